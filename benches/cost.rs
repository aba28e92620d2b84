//! Times exact counting, and prints Markdown: `cargo bench --bench cost`.
//!
//! Times are of whole processes, and count only if the value was right. `MUREC` may name the binary to measure.

#[path = "cost/huge.rs"]
mod huge;
#[allow(dead_code, reason = "the other benchmark uses the rest")]
#[path = "peers/table.rs"]
mod table;

use std::env;
use std::fs;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use murec_runtime::summaries::{CounterProgram, Instruction, State};
use serde_json::Value;
use table::{Targets, figure, head, heading, row};

const COPY_LOOP: &str = "tests/conformance/copy_loop.s";
const COPY: &str = "tests/conformance/copy.s";
const SYMBOLIC: &str = "tests/conformance/symbolic.rec";
/// The seconds after which a run of the universal program is given up.
const PATIENCE: &str = "60";

fn main() {
    env::set_current_dir(env!("CARGO_MANIFEST_DIR")).expect("the project's folder exists");
    let mut targets = Targets::default();
    universal_costs(&mut targets);
    huge::costs(&mut targets);
    huge::machines(&mut targets);
    conformance_costs(&mut targets);
    pure_back_end(&mut targets);
    stepping(&mut targets);
    targets.print();
}

/// What a command printed, and its seconds.
fn timed(command: &mut Command) -> std::io::Result<(String, f64)> {
    let started = Instant::now();
    let output = command.output()?;
    let seconds = started.elapsed().as_secs_f64();
    let is_at_limit = output.status.code() == Some(3);
    assert!(
        output.status.success() || is_at_limit,
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok((String::from_utf8_lossy(&output.stdout).trim_end().to_owned(), seconds))
}

fn murec(arguments: &[&str]) -> (String, f64) {
    let binary = env::var_os("MUREC").unwrap_or(env!("CARGO_BIN_EXE_murec").into());
    timed(Command::new(binary).args(arguments)).expect("murec starts")
}

fn report(arguments: &[&str]) -> (Value, f64) {
    let (json, seconds) = murec(&[arguments, &["--json"]].concat());
    (serde_json::from_str(&json).expect("the report is JSON"), seconds)
}

fn seconds_for(value: &str, arguments: &[&str]) -> f64 {
    let (printed, seconds) = murec(arguments);
    assert_eq!(printed, value, "{arguments:?}");
    seconds
}

/// A count with its digits cut to three, so that a lower bound stays one.
fn short(count: &Value) -> String {
    match count.as_str().expect("a count is a string") {
        digits if digits.len() <= 9 => digits.to_owned(),
        digits => format!("{}.{}·10^{}", &digits[..1], &digits[1..3], digits.len() - 1),
    }
}

fn universal_costs(targets: &mut Targets) {
    heading("The universal program");
    head("program", ["input", "direct steps", "lean steps", "seconds", "book steps", "seconds"]);
    // The program, its input and value, and the seconds that each macro set may take.
    let cases = [
        ("0", "1", "0", None, Some(60.0)),
        ("1", "1", "0", None, Some(60.0)),
        ("2", "1", "0", None, Some(60.0)),
        ("3", "1", "1", None, Some(60.0)),
        ("3", "10", "1", None, None),
        ("8", "1", "1", None, None),
        (COPY_LOOP, "5", "5", Some(1.0), None),
        (COPY_LOOP, "50", "50", None, None),
        (COPY, "3", "3", Some(30.0), None),
    ];
    let mut lengths = [Value::Null, Value::Null];
    for (program, input, value, lean_target, book_target) in cases {
        let name = program.rsplit('/').next().unwrap_or(program);
        let mut cells = vec![input.to_owned()];
        for ((macros, target), length) in
            [("lean", lean_target), ("book", book_target)].into_iter().zip(&mut lengths)
        {
            let (report, seconds) =
                report(&["universal", program, input, "--macros", macros, "--timeout", PATIENCE]);
            if macros == "lean" {
                cells.push(short(&report["direct_steps"]));
            }
            cells.push(match report.get("steps_at_least") {
                Some(bound) => format!("over {}", short(bound)),
                None => {
                    assert_eq!(report["value"], value, "{program} with {macros} macros");
                    short(&report["steps"])
                }
            });
            cells.push(figure(Some(seconds)));
            if let Some(target) = target {
                targets.at_most(
                    target,
                    format!("seconds for `universal {name} {input} --macros {macros}`"),
                    Some(seconds),
                );
            }
            *length = report["instructions"].clone();
        }
        row(name, cells);
    }
    let [lean, book] = lengths.map(|length| length.to_string());
    row("instructions of U_1", ["", "", &lean, "", &book, ""].map(str::to_owned));
}

fn conformance_costs(targets: &mut Targets) {
    let cases = fs::read_to_string("tests/conformance/costs.tsv").expect("the cases exist");
    let (mut slowest_cost, mut slowest_run) = (0f64, 0f64);
    for case in cases.lines().filter(|line| !line.starts_with('#')) {
        let fields: Vec<_> = case.split('\t').collect();
        let file = format!("tests/conformance/{}", fields[0]);
        let (report, seconds) = report(&[&["cost", &file], &fields[3..]].concat());
        assert_eq!([&report["value"], &report["steps"]], [fields[1], fields[2]], "{case}");
        slowest_cost = slowest_cost.max(seconds);
        slowest_run = slowest_run.max(seconds_for(fields[1], &[&["run", &file], &fields[3..]].concat()));
    }
    targets.at_most(0.1, "seconds for `cost` on the slowest row of costs.tsv", Some(slowest_cost));
    targets.at_most(0.1, "seconds for `run` on the slowest row of costs.tsv", Some(slowest_run));
}

fn pure_back_end(targets: &mut Targets) {
    let cases: [(&str, &str, &[&str]); 4] = [
        ("subst", "(A (R S) (C (R S)))", &[SYMBOLIC, "--entry", "subst", "(R S)", "B", "(A B (C B))"]),
        ("mirror", "(((NIL . 7) C . B) . A)", &[SYMBOLIC, "--entry", "mirror", "(A (B . C) 7)"]),
        ("ackermann.rec 2 3", "9", &["benches/programs/ackermann.rec", "2", "3"]),
        ("interpret.rec 2", "1", &["benches/programs/interpret.rec", "2"]),
    ];
    for (name, value, arguments) in cases {
        let seconds = seconds_for(value, &[&["run", "--backend", "pure"], arguments].concat());
        targets.at_most(60.0, format!("seconds for {name} on `--backend pure`"), Some(seconds));
    }
}

/// A binary counter with a variable for each digit, which halts when it overflows. No path in it repeats.
fn binary_counter(digits: u32) -> Vec<Instruction> {
    let digit = |digit| {
        let (variable, carry) = (digit + 1, 4 * digit + 3);
        let jump = |target| Instruction::JumpIfNonZero { variable, target };
        [jump(carry), Instruction::Increment(variable), jump(0), Instruction::Decrement(variable)]
    };
    (0..digits).flat_map(digit).collect()
}

fn write_pure(path: &Path, instructions: &[Instruction]) {
    let line = |(index, instruction): (u32, &Instruction)| match instruction {
        Instruction::Increment(variable) => format!("[A{index}] Z{variable} <- Z{variable} + 1\n"),
        Instruction::Decrement(variable) => format!("[A{index}] Z{variable} <- Z{variable} - 1\n"),
        Instruction::JumpIfNonZero { variable, target } => {
            format!("[A{index}] IF Z{variable} != 0 GOTO A{}\n", target + 1)
        }
        other => unreachable!("the counter has no {other:?}"),
    };
    fs::write(path, (1..).zip(instructions).map(line).collect::<String>()).expect("the file can be written");
}

/// The seconds of the counter's literal run, and its steps.
fn step_through(digits: u32) -> (f64, f64) {
    let program = CounterProgram::new(binary_counter(digits), 0);
    let mut state = State::new(&program);
    let started = Instant::now();
    program.step(&mut state, u64::MAX);
    (started.elapsed().as_secs_f64(), state.steps().to_f64().value())
}

fn stepping(targets: &mut Targets) {
    const DIGITS: u32 = 26;
    const PEER_DIGITS: u32 = 19;
    heading("Stepping, where no summary applies");
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let path = folder.path().join("counter.s");
    let file = path.to_str().expect("the path is UTF-8");

    write_pure(&path, &binary_counter(PEER_DIGITS));
    let peer = match timed(Command::new("s_interpreter").args(["-b", file])) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            println!("`pip install s-interpreter` adds the comparison with that package.\n");
            None
        }
        result => {
            let (printed, seconds) = result.expect("s_interpreter starts");
            assert_eq!(printed, "Output: 0");
            Some(step_through(PEER_DIGITS).1 / seconds)
        }
    };

    write_pure(&path, &binary_counter(DIGITS));
    let (seconds, steps) = step_through(DIGITS);
    let (counted, counting_seconds) = report(&["cost", file]);
    assert_eq!(counted["steps"], steps.to_string());
    head("stepper", ["million steps a second", "times s-interpreter"]);
    let speed_row =
        |name, speed: f64| row(name, [figure(Some(speed / 1e6)), figure(table::ratio(Some(speed), peer))]);
    for (name, seconds) in [
        ("the literal stepper", seconds),
        ("`cost`", counting_seconds),
        ("`run --backend interp`", seconds_for("0", &["run", file, "--backend", "interp"])),
    ] {
        speed_row(name, steps / seconds);
        let slowness = table::ratio(peer, Some(steps / seconds));
        targets.at_most(0.01, format!("time of {name} over that of s-interpreter"), slowness);
    }
    peer.into_iter().for_each(|speed| speed_row("s-interpreter", speed));
}
