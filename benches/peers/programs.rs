//! The programs of benches/programs, under every compiler.

use std::collections::BTreeMap;

use crate::contestant::Contestant::{self, C, Chez, Executable, Interp, Jit, Ocaml, Sbcl};
use crate::contestant::program;
use crate::measure::{Bench, Usage};
use crate::table::{self, Targets, figure, ratio};

pub struct Suite {
    title: &'static str,
    explanation: &'static str,
    cases: &'static str,
    peers: &'static [Contestant],
    /// The most that murec's time should be of a peer's: in the geometric mean, and on any program.
    mean_bounds: &'static [(Contestant, f64)],
    bounds: &'static [(Contestant, f64)],
}

pub const TWELVE: Suite = Suite {
    title: "The twelve programs",
    explanation: "Each is in [benches/programs](../benches/programs), beside the same algorithm for the peers. Times are in \
        seconds.\nThe JIT's include compilation, as Chez's and SBCL's do. The last three columns are peak memory.",
    cases: include_str!("../programs/cases.tsv"),
    peers: &[Chez, Ocaml, Sbcl, C],
    mean_bounds: &[(Chez, 0.38), (C, 1.15)],
    bounds: &[(Chez, 0.7), (Ocaml, 0.95), (Sbcl, 1.0)],
};
pub const FURTHER: Suite = Suite {
    title: "Further programs",
    explanation: "Data that lives a while, loops of arithmetic, and dispatch among patterns.",
    cases: include_str!("../programs/further.tsv"),
    peers: &[Chez, Ocaml, Sbcl],
    mean_bounds: &[(Chez, 0.45)],
    bounds: &[(Chez, 0.9), (Ocaml, 1.1)],
};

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
        let commands = Contestant::commands(bench, contestants, &program(case.name), case.arguments);
        Race {
            name: case.name,
            usages: bench.race(commands, &bench.expecting(case.value), bench.options.runs),
        }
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
    crate::section(suite.title, suite.explanation);
    let ours = if bench.options.interp { &[Jit, Executable, Interp][..] } else { &[Jit, Executable] };
    let peers: Vec<_> =
        suite.peers.iter().copied().filter(|peer| !bench.options.without.contains(peer)).collect();
    let contestants = [ours, &peers].concat();
    let races =
        print_table(&contestants, &peers, cases.iter().map(|case| Race::run(bench, case, &contestants)));
    print_targets(suite, &races);
    println!();
    peers.into_iter().for_each(|peer| print_lead(&races, peer));
}

fn print_table(
    contestants: &[Contestant],
    peers: &[Contestant],
    races: impl Iterator<Item = Race>,
) -> Vec<Race> {
    const WEIGHED: [Contestant; 3] = [Jit, Executable, Chez];
    let titles = contestants.iter().map(|contestant| contestant.title().to_owned());
    let titles = titles.chain(peers.iter().map(|peer| format!("JIT / {}", peer.title())));
    table::head("program", titles.chain(WEIGHED.map(|each| format!("{} MB", each.title()))));
    let print_row = |race: &Race| {
        let times = contestants.iter().map(|&contestant| race.seconds(contestant));
        let ratios = peers.iter().map(|&peer| race.ratio(Race::seconds, Jit, peer));
        table::row(
            race.name,
            times.chain(ratios).chain(WEIGHED.map(|each| race.megabytes(each))).map(figure),
        );
    };
    let races: Vec<_> = races.inspect(print_row).collect();
    let means = peers.iter().map(|&peer| figure(mean_ratio(&races, Race::seconds, Jit, peer)));
    let blanks = |count| vec![String::new(); count].into_iter();
    table::row("geometric mean", blanks(contestants.len()).chain(means).chain(blanks(WEIGHED.len())));
    races
}

fn mean_ratio(races: &[Race], quantity: Quantity, ours: Contestant, peer: Contestant) -> Option<f64> {
    let logs: Vec<_> =
        races.iter().filter_map(|race| race.ratio(quantity, ours, peer)).map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

fn print_targets(suite: &Suite, races: &[Race]) {
    let mut targets = Targets::default();
    for ours in [Jit, Executable] {
        let title = ours.title();
        let ratios = |quantity, peer| {
            races.iter().filter_map(move |race| Some((race.ratio(quantity, ours, peer)?, race.name)))
        };
        for &(peer, bound) in suite.mean_bounds {
            let what = format!("{title}: time / {}'s, geometric mean", peer.title());
            targets.at_most(bound, what, mean_ratio(races, Race::seconds, ours, peer));
        }
        for &(peer, bound) in suite.bounds {
            targets.at_worst(
                bound,
                &format!("{title}: time / {}'s", peer.title()),
                ratios(Race::seconds, peer),
            );
        }
        targets.at_worst(1.0, &format!("{title}: peak memory / Chez's"), ratios(Race::megabytes, Chez));
    }
    targets.print();
}

fn print_lead(races: &[Race], peer: Contestant) {
    let lost =
        races.iter().filter(|race| race.ratio(Race::seconds, Jit, peer).is_some_and(|ratio| ratio > 1.0));
    let names: Vec<_> = lost.map(|race| race.name).collect();
    if !names.is_empty() {
        println!("{} is ahead of the JIT on {}.", peer.title(), names.join(", "));
    }
}
