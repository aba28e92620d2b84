//! What a one-line program costs.

use std::collections::BTreeMap;
use std::fs;

use crate::contestant::Contestant::{self, C, Chez, Earlier, Executable, Jit};
use crate::measure::Bench;
use crate::table::{self, Targets, figure, ratio};

/// These runs are short, so each of `--runs` stands for this many.
const REPEATS: u32 = 30;

pub fn report(bench: &Bench) {
    crate::section("Start-up", "A program of one line that prints 1.");
    bench.write("one.rec", "main[] <- 1\n");
    bench.write("one.ss", "(display \"1\\n\")\n");
    bench.write("one.c", "#include <stdio.h>\nint main(void) { puts(\"1\"); }\n");
    let one = bench.write("one", "1\n");

    // Chez runs apart, or it would leave the caches cold for whichever came next.
    let usages = [&[Jit, Earlier, Executable, C][..], &[Chez]].map(|contestants| {
        bench.race(Contestant::commands(bench, contestants, &one, ""), &one, REPEATS * bench.options.runs)
    });
    let usages: BTreeMap<_, _> = usages.into_iter().flatten().collect();
    table::head("one line", ["ms", "peak MB"]);
    for (contestant, usage) in &usages {
        table::row(contestant.title(), [usage.seconds * 1e3, usage.megabytes].map(Some).map(figure));
    }

    let seconds = |contestant| usages.get(&contestant).map(|usage| usage.seconds);
    let against = |ours, peer| ratio(seconds(ours), seconds(peer));
    let executable_megabytes =
        fs::metadata(bench.path(Executable.title())).ok().map(|file| file.len() as f64 / 1e6);
    let mut targets = Targets::default();
    targets.at_most(0.1, "`murec run` / Chez", against(Jit, Chez));
    targets.at_most(1.0, "`murec run` / the earlier one", against(Jit, Earlier));
    targets.at_most(2.0, "executable / C", against(Executable, C));
    targets.at_most(3.0, "size of the executable, MB", executable_megabytes);
    targets.print();
}
