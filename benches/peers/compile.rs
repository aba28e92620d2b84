//! Very large programs that compute little, so that their time is the JIT's compile time.

use std::fmt::Write;
use std::process::Command;

use crate::contestant::Contestant::{Earlier, Jit};
use crate::measure::{Bench, Usage};
use crate::table::{self, Targets, figure, ratio};

const SECONDS_ALLOWED: f64 = 10.0;
const INPUT: usize = 3;
/// How many lines of macro S are expanded to learn how long a line's expansion is.
const SAMPLE_LINES: usize = 20;

/// What the JIT needs for a program, and what the earlier one did.
struct Measured {
    title: String,
    usage: Usage,
    earlier: Option<Usage>,
}

pub fn report(bench: &Bench) {
    crate::section(
        "Compile time",
        "`murec run` of large programs that compute little. The earlier murec is that of `--earlier`.",
    );
    table::head("program", ["seconds", "peak MB", "earlier seconds"]);
    let mut targets = Targets::default();
    for (measure, size) in [(definitions as fn(&Bench, usize) -> _, 10_000), (expansion, 100_000)] {
        for scaled in [size / 10, size] {
            let Some(Measured { title, usage, earlier }) = measure(bench, scaled) else { continue };
            let earlier = earlier.map(|earlier| earlier.seconds);
            table::row(&title, [Some(usage.seconds), Some(usage.megabytes), earlier].map(figure));
            if scaled == size {
                targets.at_most(SECONDS_ALLOWED, format!("seconds for {title}"), Some(usage.seconds));
                targets.at_most(
                    1.0,
                    format!("time / the earlier one's for {title}"),
                    ratio(Some(usage.seconds), earlier),
                );
            }
        }
    }
    targets.print();
}

/// A chain of definitions, each of which runs. `count` is even.
fn definitions(bench: &Bench, count: usize) -> Option<Measured> {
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
    run(bench, format!("{count} small definitions"), "definitions.rec", &text, value)
}

/// The pure expansion of a list of assignments, of at least about `instructions` instructions.
fn expansion(bench: &Bench, instructions: usize) -> Option<Measured> {
    let expand = |lines: usize| {
        let text: String = (0..lines).map(|line| format!("Y <- (Y * X + {}) mod 11\n", line % 5)).collect();
        bench.prepare(bench.murec().args(["emit", "pure"]).arg(bench.write("macros.s", &text)))
    };
    let lines = (instructions * SAMPLE_LINES).div_ceil(expand(SAMPLE_LINES)?.lines().count());
    let pure = expand(lines)?;
    let value = (0..lines).fold(0, |y, line| (y * INPUT + line % 5) % 11);
    run(bench, format!("{} pure instructions", pure.lines().count()), "expansion.s", &pure, value)
}

fn run(bench: &Bench, title: String, name: &str, text: &str, value: usize) -> Option<Measured> {
    let path = bench.write(name, text);
    let murecs = [(Jit, Some(bench.murec())), (Earlier, bench.options.earlier.as_ref().map(Command::new))];
    let commands = murecs.into_iter().filter_map(|(contestant, murec)| {
        let mut murec = murec?;
        murec.args(["run", "--backend", "jit"]).arg(&path).arg(INPUT.to_string());
        Some((contestant, murec))
    });
    let mut usages = bench.race(commands, &bench.expecting(&value.to_string()), bench.options.runs);
    Some(Measured { title, usage: usages.remove(&Jit)?, earlier: usages.remove(&Earlier) })
}
