//! Times `--jobs 2` against one job, and prints Markdown: `cargo bench --bench jobs`.
//!
//! Times are of whole processes, the best of several. `MUREC` may name the binary to measure.

#[allow(dead_code, reason = "another benchmark uses the rest")]
#[path = "peers/table.rs"]
mod table;

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use table::{figure, head, heading, row};

const ROUNDS: usize = 3;
const LEAST_GAIN: f64 = 1.7;

const COLLATZ: &str = "\
main(n) = sum 1 <= t <= n: steps(t)
steps(x) = if x = 1 then 0 else 1 + steps(if x mod 2 = 0 then x / 2 else 3 * x + 1)";
const TREES: &str = "\
main[n] <- size[tree[n]]
tree[n] <- [n < 2 -> A, T -> cons[tree[n / 2], tree[n - n / 2]]]
size[t] <- [atom[t] -> 1, T -> size[car[t]] + size[cdr[t]]]";

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let folder = folder.path();
    let numbers = |count: usize, least: usize| (0..count).map(move |line| least + line * 7919 % least);
    let lines = |count, least| numbers(count, least).map(|number| format!("{number}\n")).collect();
    let program = |limit| format!("main() = sum 1 <= t <= {limit}: t * t mod 7 = 2\n");
    for (name, text) in [
        ("collatz.rec", COLLATZ.to_owned()),
        ("trees.rec", TREES.to_owned()),
        ("long", lines(200, 10_000)),
        ("large", lines(100, 500_000)),
        ("short", lines(100_000, 20)),
        ("compared", lines(200, 400)),
        ("list.rec", numbers(200, 300).map(program).collect()),
    ] {
        fs::write(folder.join(name), text).expect("the temporary folder is writable");
    }
    run(folder, "murec build collatz.rec");

    heading("Two jobs against one");
    head("work", ["one job, s", "two jobs, s", "gain", &format!("at least {LEAST_GAIN}")]);
    for (work, command) in [
        ("`run --inputs`, 200 lines of arithmetic", "murec run collatz.rec --inputs long"),
        ("`run --inputs`, 100 lines that build trees", "murec run trees.rec --inputs large"),
        ("`run --inputs`, 100,000 short lines", "murec run collatz.rec --inputs short"),
        ("an executable's `--inputs`, 200 lines", "collatz --inputs long"),
        ("`cost --each`, 200 programs", "murec cost --each list.rec"),
        ("`compare`, 200 inputs", "murec compare collatz.rec --inputs compared --backends interp,jit"),
    ] {
        let mut best = [f64::INFINITY; 2];
        for _ in 0..ROUNDS {
            let [one, two] = [1, 2].map(|jobs| run(folder, &format!("{command} --jobs {jobs}")));
            assert!(untimed(&one.0) == untimed(&two.0), "two jobs changed the output of {command}");
            best = [best[0].min(one.1), best[1].min(two.1)];
        }
        let gain = best[0] / best[1];
        let verdict = if gain >= LEAST_GAIN { "yes" } else { "**no**" };
        row(work, [best[0], best[1], gain].map(Some).map(figure).into_iter().chain([verdict.to_owned()]));
    }
}

/// What a command line printed, and its elapsed seconds.
fn run(folder: &Path, line: &str) -> (Vec<u8>, f64) {
    let (name, arguments) = line.split_once(' ').expect("it has arguments");
    let mut command = Command::new(match name {
        "murec" => env::var_os("MUREC").unwrap_or(env!("CARGO_BIN_EXE_murec").into()),
        _ => folder.join(name).into(),
    });
    let started = Instant::now();
    let output = command.current_dir(folder).args(arguments.split(' ')).output().expect("it starts");
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    (output.stdout, started.elapsed().as_secs_f64())
}

/// The words of an output, without the times in the table of `compare`.
fn untimed(output: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(output);
    let words: Vec<_> = text.split_whitespace().collect();
    let is_time = |at: usize| words[at..].iter().take(2).any(|word| ["ms", "s"].contains(word));
    (0..words.len()).filter(|&at| !is_time(at)).map(|at| words[at].to_owned()).collect()
}
