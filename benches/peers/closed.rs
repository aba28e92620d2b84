//! Recursions and loops that could never be run step by step.

use std::path::Path;

use crate::measure::Bench;
use crate::table::{self, Targets, figure};

const CASES: &str = include_str!("../programs/closed.tsv");
const MILLISECONDS_ALLOWED: f64 = 20.0;

pub fn report(bench: &Bench) {
    crate::section(
        "Closed forms",
        "The textbook's functions and machines on numbers of 30 digits, 3^200 and 100!, from \
         [closed.tsv](../benches/programs/closed.tsv).\nThe second column is `--backend pure`.",
    );
    table::head("ms", ["JIT", "pure"]);
    let mut times = Vec::new();
    for line in CASES.lines().filter(|line| !line.starts_with('#')) {
        let [file, entry, value, arguments] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a case has four fields: {line}")
        };
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
        let entry = if entry == "-" { &[][..] } else { &["--entry", entry] };
        let milliseconds = |backend| {
            let mut command = bench.murec();
            command.args(["run", "--timeout", "10", "--backend", backend]).args(entry).arg(&path);
            command.args(arguments.split(' '));
            bench.measure(command, value).map(|usage| usage.seconds * 1e3)
        };
        let name = [file.rsplit('/').next(), entry.last().copied()].into_iter().flatten().collect::<Vec<_>>();
        // The pure expansion of a recursion on two arguments codes its stack, and would never finish.
        let pure = if name == ["equations.rec", "least"] { None } else { milliseconds("pure") };
        let jit = milliseconds("jit");
        table::row(&name.join(" "), [jit, pure].map(figure));
        times.extend(jit.map(|jit| (jit, name.join(" "))));
    }
    let mut targets = Targets::default();
    targets.at_worst(MILLISECONDS_ALLOWED, "JIT: ms", times.into_iter());
    targets.print();
}
