//! What a one-line program costs.

use std::collections::BTreeMap;
use std::fs;

use crate::contestant::Contestant::{self, C, Chez, Executable, Jit};
use crate::measure::Bench;
use crate::table::{self, Targets, figure, ratio};

/// These runs are short, so each of `--runs` stands for this many.
const REPEATS: u32 = 10;

pub fn report(bench: &Bench) {
    table::heading("Start-up");
    bench.write("one.rec", "main[] <- 1\n");
    bench.write("one.ss", "(display \"1\\n\")\n");
    bench.write("one.c", "int main(void) { return 0; }\n");
    let (one, nothing) = (bench.write("one", "1\n"), bench.write("nothing", ""));

    let contestants = Contestant::present(bench, &[Jit, Executable, Chez, C]);
    table::head("one line", ["ms", "peak MB"]);
    let mut times = BTreeMap::new();
    let mut executable_megabytes = None;
    for contestant in contestants {
        let Some(mut command) = contestant.command(bench, &one) else { continue };
        let expected = if contestant == C { &nothing } else { &one };
        let Some(usage) = bench.best(&mut command, expected, REPEATS * bench.options.runs) else { continue };
        table::row(contestant.title(), [usage.seconds * 1e3, usage.megabytes].map(Some).map(figure));
        times.insert(contestant, usage.seconds);
        if contestant == Executable {
            executable_megabytes =
                fs::metadata(command.get_program()).ok().map(|file| file.len() as f64 / 1e6);
        }
    }

    let against = |ours, peer| ratio(times.get(&ours).copied(), times.get(&peer).copied());
    let mut targets = Targets::default();
    targets.at_most(0.1, "`murec run` / Chez", against(Jit, Chez));
    targets.at_most(2.0, "executable / an empty C program", against(Executable, C));
    targets.at_most(3.0, "size of the executable, MB", executable_megabytes);
    targets.print();
}
