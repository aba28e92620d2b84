//! `murec cost` and `murec universal`.

mod browser;
mod huge;
mod page;
mod universal;

use murec_runtime::UBig;
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::{MUREC, Run, Scratch, murec, rows};

/// Doubles `X1` for as many rounds as `X2` says.
const DOUBLING: &str = "\
MACRO drain(from, to, also)
[A] IF from = 0 GOTO E
    from <- from - 1
    to <- to + 1
    also <- also + 1
    GOTO A
END
[A] drain(X1, Z1, Z1)
    drain(Z1, X1, Y)
    X2 <- X2 - 1
    IF X2 != 0 GOTO A
";
/// Its two variables feed each other, so no rule summarises it.
const FIBONACCI: &str = "[A] Y <- Y + X1\nX1 <- X1 + Y\nX2 <- X2 - 1\nIF X2 != 0 GOTO A\n";
const COUNTLESS: &str = "1000000000000000000000000000000";

#[track_caller]
pub fn json(run: &Run) -> Value {
    serde_json::from_str(&run.out).unwrap_or_else(|error| panic!("{error}: {run:?}"))
}

#[track_caller]
fn number(field: &Value) -> UBig {
    field.as_str().expect("a large number is a string").parse().unwrap()
}

fn total(entries: &Value, field: &str) -> UBig {
    entries.as_array().unwrap().iter().map(|entry| number(&entry[field])).sum()
}

#[test]
fn the_conformance_costs_are_exact() {
    for row in rows("tests/conformance/costs.tsv") {
        let file = format!("tests/conformance/{}", row[0]);
        let inputs: Vec<_> = row[3..].iter().map(String::as_str).collect();
        let report = json(&murec(&[&["cost", "--json", &file], &inputs[..]].concat()));
        assert_eq!([&report["value"], &report["steps"]], [&json!(row[1]), &json!(row[2])], "{row:?}");
        assert_eq!(total(&report["lines"], "steps").to_string(), row[2]);
    }
}

#[test]
fn the_table_gives_each_line_its_share() {
    let run = murec(&["cost", "tests/conformance/copy.s", COUNTLESS, "--rows", "2"]);
    let expected = "\
value         1000000000000000000000000000000
steps         5000000000000000000000000000003 (about 5.00e30)
instructions  7
macros        lean

share    steps  instructions  line
20.0%  1.00e30             1  tests/conformance/copy.s:1  [A] IF X != 0 GOTO B
20.0%  1.00e30             1  tests/conformance/copy.s:4  [B] X <- X - 1
and 5 more
";
    assert_eq!((run.code, &*run.out, &*run.err), (0, expected, ""));
}

#[test]
fn shares_follow_macros_and_add_up() {
    let report =
        json(&Scratch::with(&[("double.s", DOUBLING)]).murec(&["cost", "double.s", "3", "4", "--json"]));
    let named =
        |name: &str| report["macros"].as_array().unwrap().iter().find(|entry| entry["name"] == name).unwrap();
    let line =
        |line: u64| report["lines"].as_array().unwrap().iter().find(|entry| entry["line"] == line).unwrap();
    assert_eq!(report["value"], "90");
    assert_eq!(line(3)["steps"], (45 + 90).to_string());
    assert_eq!(named("drain")["kind"], "macro");
    // Only the last two lines are outside the macro, and each is executed four times.
    assert_eq!(number(&named("drain")["steps"]) + 8u8, number(&report["steps"]));
    assert_eq!(total(&report["macros"], "own_steps"), number(&report["steps"]));
    assert_eq!(total(&report["lines"], "steps"), number(&report["steps"]));
}

#[test]
fn a_function_costs_what_its_printed_expansion_does() {
    for macros in ["lean", "book"] {
        let arguments = ["examples/factorial.rec", "--macros", macros];
        let text = murec(&[&["emit", "pure"], &arguments[..]].concat());
        let printed =
            json(&Scratch::with(&[("pure.s", text.value())]).murec(&["cost", "pure.s", "25", "--json"]));
        let report = json(&murec(&[&["cost"], &arguments[..], &["25", "--json"]].concat()));
        assert_eq!(report["value"], "15511210043330985984000000");
        assert_eq!(report["steps"], printed["steps"]);
        assert_eq!(report["instructions"], text.value().lines().count());
    }
}

#[test]
fn a_program_that_never_halts_has_its_loop_named() {
    for limit in [&[][..], &["--max-steps", COUNTLESS]] {
        let run = murec(&[&["cost", "tests/conformance/forever.s"], limit].concat());
        assert_eq!((run.code, &*run.out), (1, ""));
        assert!(run.err.starts_with("never halts") && run.err.contains("forever.s:1:"), "{}", run.err);
    }
    let report = json(&murec(&["cost", "tests/conformance/forever.s", "--json"]));
    assert_eq!([&report["outcome"], &report["steps"]], [&json!("never halts"), &Value::Null]);
}

#[test]
fn an_undefined_computation_has_its_cause_and_no_cost() {
    let run = Scratch::with(&[("f.rec", "f(x) = x - 5")]).murec(&["cost", "f.rec", "2"]);
    assert_eq!((run.code, &*run.out), (1, ""));
    assert!(run.err.starts_with("undefined") && run.err.contains("2 - 5"), "{}", run.err);
}

#[test]
fn a_step_limit_is_met_exactly() {
    let run = |limit| murec(&["cost", "tests/conformance/triangle.s", "100", "--json", "--max-steps", limit]);
    assert_eq!(json(&run("35653"))["value"], "5050");
    let stopped = run("35652");
    let report = json(&stopped);
    assert_eq!((stopped.code, &report["steps_at_least"]), (3, &json!("35652")));
    assert!(report.get("value").is_none() && report.get("steps").is_none());
}

#[test]
fn other_limits_give_a_lower_bound() {
    let scratch = Scratch::with(&[("grow.s", FIBONACCI)]);
    for (option, limit, cause) in [("--timeout", "0.3", "time limit"), ("--max-memory", "4K", "memory limit")]
    {
        let run = scratch.murec(&["cost", "grow.s", "1", COUNTLESS, option, limit]);
        assert_eq!(run.code, 3);
        assert!(run.out.starts_with("steps at least") && run.err.contains(cause), "{run:?}");
    }
}

#[test]
fn a_terminal_shows_progress_and_an_interrupt_gives_a_lower_bound() {
    let scratch = Scratch::with(&[("grow.s", FIBONACCI)]);
    let mut command = std::process::Command::new(MUREC);
    command.env("TERM", "xterm").arg("cost").arg(scratch.path("grow.s")).args(["1", COUNTLESS]);
    let mut terminal = rexpect::session::spawn_command(command, Some(60_000)).unwrap();
    terminal.exp_string("steps so far").unwrap();
    terminal.send_control('c').unwrap();
    terminal.exp_string("steps at least").unwrap();
    terminal.exp_string("interrupted").unwrap();
}
