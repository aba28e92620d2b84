//! The reference interpreter beside CPython.

use crate::contestant::Contestant::{self, Interp, Python};
use crate::contestant::program;
use crate::measure::Bench;
use crate::table::{self, Targets, figure, ratio};

/// A program, its argument and its value.
const CASES: [(&str, &str, &str); 2] = [("fib", "35", "9227465"), ("queens", "11", "2680")];

pub fn report(bench: &Bench) {
    crate::section("The reference interpreter", "`--backend interp`, beside CPython.");
    table::head("seconds", [Interp.title(), Python.title()]);
    let mut targets = Targets::default();
    for (name, argument, value) in CASES {
        let commands = Contestant::commands(bench, &[Interp, Python], &program(name), argument);
        let usages = bench.race(commands, &bench.expecting(value), bench.options.runs);
        let [ours, python] = [Interp, Python].map(|each| usages.get(&each).map(|usage| usage.seconds));
        table::row(&format!("{name} {argument}"), [ours, python].map(figure));
        targets.at_most(1.0, format!("time / CPython's on {name}"), ratio(ours, python));
    }
    targets.print();
}
