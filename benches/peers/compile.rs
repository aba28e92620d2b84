//! Very large programs that compute little, so that their time is the JIT's compile time.

use std::fmt::Write;

use crate::measure::{Bench, Usage};
use crate::table::{self, Targets, figure};

const SECONDS_ALLOWED: f64 = 10.0;
const INPUT: usize = 3;
/// How many lines of macro S are expanded to learn how long a line's expansion is.
const SAMPLE_LINES: usize = 20;

pub fn report(bench: &Bench) {
    table::heading("Compile time");
    table::head("program", ["seconds", "peak MB"]);
    let mut targets = Targets::default();
    for (measure, size) in [(definitions as fn(&Bench, usize) -> _, 10_000), (expansion, 100_000)] {
        for scaled in [size / 10, size] {
            let Some((title, usage)) = measure(bench, scaled) else { continue };
            table::row(&title, [usage.seconds, usage.megabytes].map(Some).map(figure));
            if scaled == size {
                targets.at_most(SECONDS_ALLOWED, format!("seconds for {title}"), Some(usage.seconds));
            }
        }
    }
    targets.print();
}

/// A chain of definitions, each of which runs. `count` is even.
fn definitions(bench: &Bench, count: usize) -> Option<(String, Usage)> {
    let mut text = String::new();
    for this in 0..count {
        let next = this + 1;
        let _ = writeln!(
            text,
            "f{this}[x] <- [atom[x] -> f{next}[cons[x, {this}]], T -> f{next}[car[x] + cdr[x]] + 1]"
        );
    }
    let _ = writeln!(text, "f{count}[x] <- x");
    let value = INPUT + (0..count).step_by(2).map(|even| even + 1).sum::<usize>();
    Some((format!("{count} small definitions"), run(bench, "definitions.rec", &text, value)?))
}

/// The pure expansion of a list of assignments, of at least about `instructions` instructions.
fn expansion(bench: &Bench, instructions: usize) -> Option<(String, Usage)> {
    let expand = |lines: usize| {
        let text: String = (0..lines).map(|line| format!("Y <- (Y * X + {}) mod 11\n", line % 5)).collect();
        bench.prepare(bench.murec().args(["emit", "pure"]).arg(bench.write("macros.s", &text)))
    };
    let lines = (instructions * SAMPLE_LINES).div_ceil(expand(SAMPLE_LINES)?.lines().count());
    let pure = expand(lines)?;
    let value = (0..lines).fold(0, |y, line| (y * INPUT + line % 5) % 11);
    Some((format!("{} pure instructions", pure.lines().count()), run(bench, "expansion.s", &pure, value)?))
}

fn run(bench: &Bench, name: &str, text: &str, value: usize) -> Option<Usage> {
    let mut command = bench.murec();
    command.args(["run", "--backend", "jit"]).arg(bench.write(name, text)).arg(INPUT.to_string());
    bench.measure(&mut command, &value.to_string())
}
