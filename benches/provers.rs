//! Times both provers of the `logic` library on Pelletier's problems: `cargo bench --bench provers`.
//!
//! Each time is that of a whole `murec run`, compilation included. `-- --all` adds the problems after the 25th.

use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

const PROBLEMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/libraries/pelletier.rec");
const PROVERS: [&str; 2] = ["byResolution", "byTableau"];
const TIMEOUT_SECONDS: &str = "10";

/// How long the proof took, or `None` if the prover gave up or ran out of time.
fn time(prover: &str, problem: u32) -> Option<Duration> {
    let start = Instant::now();
    let output = Command::new(env!("CARGO_BIN_EXE_murec"))
        .args(["run", PROBLEMS, &problem.to_string(), "--entry", prover, "--timeout", TIMEOUT_SECONDS])
        .output()
        .expect("murec starts");
    eprint!("{}", String::from_utf8_lossy(&output.stderr));
    (output.stdout == b"T\n").then(|| start.elapsed())
}

fn main() -> ExitCode {
    let last = if std::env::args().any(|argument| argument == "--all") { 46 } else { 25 };
    let mut all_proved = true;
    println!("| problem | `resolution`, limit 20000 | `tableau`, depth 30 |");
    println!("|---:|---:|---:|");
    for problem in 1..=last {
        let times = PROVERS.map(|prover| time(prover, problem));
        all_proved &= times.iter().all(Option::is_some);
        let cells =
            times.map(|time| time.map_or("not proved".into(), |time| format!("{} ms", time.as_millis())));
        println!("| {problem} | {} |", cells.join(" | "));
    }
    if all_proved { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
