//! The programs of benches/programs, under every compiler.

use std::collections::BTreeMap;

use crate::contestant::Contestant::{self, C, Chez, Executable, Interp, Jit, Sbcl};
use crate::contestant::program;
use crate::measure::{Bench, Usage};
use crate::table::{self, Targets, figure, ratio};

pub struct Suite {
    title: &'static str,
    cases: &'static str,
    peers: &'static [Contestant],
}

pub const TWELVE: Suite = Suite {
    title: "The twelve programs",
    cases: include_str!("../programs/cases.tsv"),
    peers: &[Chez, Sbcl, C],
};
pub const FURTHER: Suite =
    Suite { title: "Further programs", cases: include_str!("../programs/further.tsv"), peers: &[Chez, Sbcl] };

struct Case {
    name: &'static str,
    value: &'static str,
    arguments: &'static str,
}

/// What each contestant needed for one program.
struct Race {
    name: &'static str,
    usages: BTreeMap<Contestant, Usage>,
}

/// `Race::seconds` or `Race::megabytes`.
type Quantity = fn(&Race, Contestant) -> Option<f64>;

impl Suite {
    fn cases(&self) -> impl Iterator<Item = Case> {
        self.cases.lines().filter(|line| !line.starts_with('#')).map(|line| {
            let [name, value, arguments] = line.split('\t').collect::<Vec<_>>()[..] else {
                panic!("a case has three fields: {line}")
            };
            Case { name, value, arguments }
        })
    }
}

impl Race {
    fn run(bench: &Bench, case: &Case, contestants: &[Contestant]) -> Race {
        let usages = contestants.iter().filter_map(|&contestant| {
            let mut command = contestant.command(bench, &program(case.name))?;
            Some((contestant, bench.measure(command.args(case.arguments.split(' ')), case.value)?))
        });
        Race { name: case.name, usages: usages.collect() }
    }

    fn seconds(&self, contestant: Contestant) -> Option<f64> {
        self.usages.get(&contestant).map(|usage| usage.seconds)
    }

    fn megabytes(&self, contestant: Contestant) -> Option<f64> {
        self.usages.get(&contestant).map(|usage| usage.megabytes)
    }

    fn ratio(&self, quantity: Quantity, ours: Contestant, peer: Contestant) -> Option<f64> {
        ratio(quantity(self, ours), quantity(self, peer))
    }

    fn ratio_to_faster_lisp(&self, ours: Contestant) -> Option<f64> {
        let lisps = [Chez, Sbcl].into_iter().filter_map(|lisp| self.seconds(lisp));
        ratio(self.seconds(ours), lisps.reduce(f64::min))
    }
}

pub fn exists(name: &str) -> bool {
    TWELVE.cases().chain(FURTHER.cases()).any(|case| case.name == name)
}

pub fn report(bench: &Bench, suite: &Suite) {
    let chosen = &bench.options.programs;
    let is_chosen = |case: &Case| chosen.is_empty() || chosen.iter().any(|name| name == case.name);
    let cases: Vec<_> = suite.cases().filter(is_chosen).collect();
    if cases.is_empty() {
        return;
    }
    table::heading(suite.title);
    let ours = if bench.options.interp { &[Jit, Executable, Interp][..] } else { &[Jit, Executable] };
    let contestants = Contestant::present(bench, &[ours, suite.peers].concat());
    let peers: Vec<_> = suite.peers.iter().copied().filter(|peer| contestants.contains(peer)).collect();

    let runs = cases.iter().map(|case| Race::run(bench, case, &contestants));
    let races = print_table("seconds", Race::seconds, &contestants, &peers, runs);
    println!();
    let races = print_table("peak MB", Race::megabytes, &contestants, &peers, races.into_iter());
    print_targets(&races);
    println!();
    for peer in peers {
        print_lead(&races, peer);
    }
}

fn print_table(
    unit: &str,
    quantity: Quantity,
    contestants: &[Contestant],
    peers: &[Contestant],
    races: impl Iterator<Item = Race>,
) -> Vec<Race> {
    let titles = contestants.iter().map(|contestant| contestant.title().to_owned());
    table::head(unit, titles.chain(peers.iter().map(|peer| format!("JIT / {}", peer.title()))));
    let print_row = |race: &Race| {
        let amounts = contestants.iter().map(|&contestant| quantity(race, contestant));
        let ratios = peers.iter().map(|&peer| race.ratio(quantity, Jit, peer));
        table::row(race.name, amounts.chain(ratios).map(figure));
    };
    let races: Vec<_> = races.inspect(print_row).collect();
    let means = peers.iter().map(|&peer| figure(mean_ratio(&races, quantity, Jit, peer)));
    table::row("geometric mean", contestants.iter().map(|_| String::new()).chain(means));
    races
}

fn mean_ratio(races: &[Race], quantity: Quantity, ours: Contestant, peer: Contestant) -> Option<f64> {
    let logs: Vec<_> =
        races.iter().filter_map(|race| race.ratio(quantity, ours, peer)).map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

fn print_targets(races: &[Race]) {
    let mut targets = Targets::default();
    for ours in [Jit, Executable] {
        let title = ours.title();
        for (peer, bound) in [(Chez, 0.6), (Sbcl, 1.0), (C, 2.0)] {
            let what = format!("{title}: time / {}'s, geometric mean", peer.title());
            targets.at_most(bound, what, mean_ratio(races, Race::seconds, ours, peer));
        }
        let mut worst = |bound, what, measure: &dyn Fn(&Race) -> Option<f64>| {
            let measured = races.iter().filter_map(|race| Some((measure(race)?, race.name)));
            if let Some((highest, name)) = measured.max_by(|a, b| a.0.total_cmp(&b.0)) {
                targets.at_most(bound, format!("{title}: {what}, at worst ({name})"), Some(highest));
            }
        };
        worst(1.1, "time / the faster Lisp's", &|race| race.ratio_to_faster_lisp(ours));
        worst(1.0, "peak memory / Chez's", &|race| race.ratio(Race::megabytes, ours, Chez));
        let derive = races.iter().find(|race| race.name == "derive");
        targets.at_most(
            64.0,
            format!("{title}: peak MB of derive"),
            derive.and_then(|race| race.megabytes(ours)),
        );
    }
    targets.print();
}

fn print_lead(races: &[Race], peer: Contestant) {
    let behind = |quantity| {
        let lost =
            races.iter().filter(|race| race.ratio(quantity, Jit, peer).is_some_and(|ratio| ratio > 1.0));
        let names: Vec<_> = lost.map(|race| race.name).collect();
        if names.is_empty() { "none".to_owned() } else { names.join(", ") }
    };
    if mean_ratio(races, Race::seconds, Jit, peer).is_some() {
        let (time, memory) = (behind(Race::seconds), behind(Race::megabytes));
        println!("- {} is ahead of the JIT in time on: {time}. In memory on: {memory}.", peer.title());
    }
}
