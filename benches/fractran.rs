//! Times `cost` on lists of FRACTRAN programs, and prints Markdown: `cargo bench --bench fractran -- LIST...`.
//!
//! A list has one program a line. One that halts is followed by its steps, which murec must match; the others
//! never halt. Times are of whole processes. `MUREC` may name the binary to measure.

#[allow(dead_code, reason = "another benchmark uses the rest")]
#[path = "peers/table.rs"]
mod table;

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use serde_json::Value;
use table::{figure, head, heading, row};

const SECONDS_FOR_A_COUNT: f64 = 1.0;
const SECONDS_FOR_A_PROOF: f64 = 0.5;

fn main() {
    let lists: Vec<String> = env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    if lists.is_empty() {
        return eprintln!("name a list of programs: cargo bench --bench fractran -- LIST");
    }
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let file = folder.path().join("program.fractran");
    heading("FRACTRAN programs, from 2");
    head("list", ["programs", "counted in 1 s", "proved endless in 0.5 s", "median, s", "slowest answer, s"]);
    for list in lists {
        let text = fs::read_to_string(&list).unwrap_or_else(|error| panic!("{list}: {error}"));
        let programs: Vec<&str> = text.lines().filter(|line| line.contains(']')).collect();
        let (mut seconds, mut counted) = (Vec::new(), 0);
        for line in &programs {
            fs::write(&file, line).expect("the temporary folder is writable");
            let steps = line.rsplit(']').next().map(str::trim).filter(|steps| !steps.is_empty());
            if let Some(time) = seconds_to_answer(&file, line, steps) {
                seconds.push(time);
                counted += usize::from(steps.is_some());
            }
        }
        seconds.sort_by(f64::total_cmp);
        let counts = [programs.len(), counted, seconds.len() - counted].map(|count| count.to_string());
        let times = [seconds.get(seconds.len() / 2), seconds.last()].map(|time| figure(time.copied()));
        row(
            &Path::new(&list).file_name().unwrap_or_default().to_string_lossy(),
            counts.into_iter().chain(times),
        );
    }
}

/// There are none if the time ran out. A wrong answer ends the benchmark.
fn seconds_to_answer(file: &Path, line: &str, steps: Option<&str>) -> Option<f64> {
    let limit = if steps.is_some() { SECONDS_FOR_A_COUNT } else { SECONDS_FOR_A_PROOF };
    let mut command = Command::new(env::var_os("MUREC").unwrap_or(env!("CARGO_BIN_EXE_murec").into()));
    command.arg("cost").arg(file).args(["--json", "--timeout", &limit.to_string()]);
    let started = Instant::now();
    let output = command.output().expect("murec starts");
    let seconds = started.elapsed().as_secs_f64();
    let report: Value = serde_json::from_slice(&output.stdout).expect("the report is JSON");
    match steps {
        _ if output.status.code() == Some(3) && report["machine_steps"].is_null() => return None,
        Some(steps) => assert_eq!(report["machine_steps"], steps, "{line}"),
        None => assert_eq!(report["outcome"], "never halts", "{line}"),
    }
    (seconds <= limit).then_some(seconds)
}
