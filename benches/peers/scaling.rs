//! How time and memory grow when the job is ten times as large.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use crate::contestant::{Contestant, program};
use crate::measure::{Bench, Usage};
use crate::table::{self, Targets, figure, ratio};

/// What sort.rec gives for each size.
const CHECKSUMS: [(usize, &str); 3] =
    [(200_000, "24490527"), (2_000_000, "23104422"), (20_000_000, "895673544")];

/// Gives `x` after comparing it with `y` and copying it, so that it lives through collections.
const ECHO: &str = "\
main[x, y] <- [x = y -> copy[x]]
copy[(a . d)] <- cons[copy[a], copy[d]]
copy[x] <- x
";

struct Job {
    title: &'static str,
    usual_size: usize,
    run: fn(&Bench, usize) -> Option<Usage>,
    /// The most that ten times the size should multiply the time by.
    bound: Option<f64>,
}

const JOBS: [Job; 4] = [
    Job { title: "deep.rec", usual_size: 10_000_000, run: deep, bound: Some(13.0) },
    Job { title: "sort.rec", usual_size: 2_000_000, run: sort, bound: Some(16.0) },
    Job { title: "a long list, read, compared and printed", usual_size: 10_000_000, run: long, bound: None },
    Job {
        title: "a nested value, read, compared and printed",
        usual_size: 1_000_000,
        run: nested,
        bound: None,
    },
];

pub fn report(bench: &Bench) {
    crate::section("Ten times the size", "On the JIT. The last two jobs read the value twice.");
    table::head("job", ["size", "seconds", "at ten times", "growth", "peak MB", "at ten times", "growth"]);
    let mut targets = Targets::default();
    for job in JOBS {
        let size = if bench.options.large { job.usual_size } else { job.usual_size / 10 };
        let usages = [size, 10 * size].map(|size| (job.run)(bench, size));
        let with_growth = |quantity: fn(Usage) -> f64| {
            let [small, large] = usages.map(|usage| usage.map(quantity));
            [small, large, ratio(large, small)]
        };
        let (time, memory) = (with_growth(|usage| usage.seconds), with_growth(|usage| usage.megabytes));
        table::row(
            job.title,
            [size.to_string()].into_iter().chain(time.into_iter().chain(memory).map(figure)),
        );
        if let (Some(bound), [.., growth]) = (job.bound, time) {
            targets.at_most(bound, format!("growth of the time of {}", job.title), growth);
        }
    }
    targets.print();
}

fn deep(bench: &Bench, size: usize) -> Option<Usage> {
    run_program(bench, "deep", size, &(2 * size).to_string())
}

fn sort(bench: &Bench, size: usize) -> Option<Usage> {
    let (_, checksum) = CHECKSUMS.into_iter().find(|&(known, _)| known == size)?;
    run_program(bench, "sort", size, checksum)
}

fn run_program(bench: &Bench, name: &str, size: usize, value: &str) -> Option<Usage> {
    let (_, command) =
        Contestant::commands(bench, &[Contestant::Jit], &program(name), &size.to_string()).pop()?;
    bench.measure(command, value)
}

fn long(bench: &Bench, items: usize) -> Option<Usage> {
    echo(bench, |out| {
        write!(out, "(A")?;
        (1..items).try_for_each(|item| write!(out, " {}", item % 1000))?;
        writeln!(out, ")")
    })
}

fn nested(bench: &Bench, depth: usize) -> Option<Usage> {
    echo(bench, |out| {
        (0..depth).try_for_each(|_| write!(out, "("))?;
        write!(out, "A")?;
        (0..depth).try_for_each(|_| write!(out, ")"))?;
        writeln!(out)
    })
}

fn echo(bench: &Bench, write_value: impl Fn(&mut dyn Write) -> io::Result<()>) -> Option<Usage> {
    let value = bench.path("value");
    let written = File::create(&value).map(BufWriter::new).and_then(|mut out| {
        write_value(&mut out)?;
        out.flush()
    });
    written.expect("a temporary file can be written");
    let argument = format!("@{}", value.display());
    let mut command = Contestant::Jit.command(bench, &bench.write("echo.rec", ECHO))?;
    command.args([&argument, &argument]);
    bench.race([((), command)], &value, bench.options.runs).remove(&())
}
