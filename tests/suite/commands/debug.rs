//! `murec debug`.

use pretty_assertions::assert_eq;

use super::terminal::Terminal;
use super::{assert_shows, piped};
use crate::support::{Scratch, murec};

const PROMPT: &str = "(debug) ";
const CALLS: &str = "FUNCTION twice\n  Z <- X\n  Y <- Z + X\nEND\nZ <- twice(X)\nY <- Z + 1\n";

/// What a session prints. Its commands are separated by `;`.
fn session(arguments: &[&str], commands: &str) -> String {
    let run = piped(&[&["debug"], arguments].concat(), commands.replace(';', "\n"));
    assert_eq!((run.code, run.err.as_str()), (0, ""));
    run.out
}

/// The source lines at which a session stops.
fn lines(output: &str) -> Vec<usize> {
    let stops = output.lines().filter(|line| line.starts_with("step "));
    stops.map(|line| line.split(':').nth(1).unwrap().parse().unwrap()).collect()
}

#[test]
fn a_person_steps_breaks_and_goes_back() {
    let home = Scratch::with(&[]);
    let mut terminal = Terminal::start(&home, &["debug", "examples/copy.s", "3"], PROMPT);
    terminal.ask("step", "step 1, examples/copy.s:6: [A] IF X != 0 GOTO B\n");
    terminal.ask("", "step 2, examples/copy.s:8: [B] X <- X - 1\n");
    terminal.ask("break B if Y = 2", "breakpoint 1");
    terminal.ask("cont\t", "step 10, examples/copy.s:8: [B] X <- X - 1\n  X1 = 1  Y = 2  Z1 = 1\n");
    terminal.ask("back 3", "step 7, examples/copy.s:9: Y <- Y + 1\n  X1 = 1  Y = 1  Z1 = 1\n");
    terminal.ask("print x + 10 * y", "11\n");
    terminal.ask("list", ">  9      Y <- Y + 1\n");
    terminal.ask("nonsense", "no command `nonsense`");
    terminal.ask("delete 1", "deleted");
    terminal.ask("continue", "halted after 15 steps\nvalue: 3\n");
    terminal.quit();
}

#[test]
fn ctrl_c_stops_a_long_move() {
    let home = Scratch::with(&[]);
    let mut terminal = Terminal::start(&home, &["debug", "examples/copy.s", "100000000000000000000"], PROMPT);
    terminal.interrupt("step 10^19");
    terminal.ask("restart", "step 0,");
    terminal.quit();
}

#[test]
fn macros_are_stepped_over_or_into() {
    let product = ["examples/product.s", "1", "2"];
    assert_eq!(lines(&session(&product, "next;next;next;next;next")), [14, 15, 16, 17, 18, 14]);
    assert_eq!(lines(&session(&product, "next 2;step;step;finish;step")), [14, 16, 7, 8, 17, 7]);
    assert_shows(&session(&product, "break 17;c;s;where"), "in macro pour at examples/product.s:7:");
    assert_eq!(lines(&session(&product, "next 2;step;back;back")), [14, 16, 7, 16, 15]);
    assert_eq!(lines(&session(&["examples/product.s", "5", "2"], "break 17;c;c;c")), [14, 17, 17]);
    assert_eq!(lines(&session(&product, "break A;c;c;c")), [14, 7, 7, 7]);
    assert_shows(
        &session(&["examples/product.s"], "stepi"),
        "at pure instruction 2: Z3 <- Z3 + 1, where Z3 = 0",
    );
    assert_shows(&session(&product, "pure"), "> 1  [A1] IF X2 != 0 GOTO B1");
}

#[test]
fn functions_are_stepped_over_or_into() {
    let scratch = Scratch::with(&[("f.s", CALLS)]);
    let path = scratch.path("f.s");
    let arguments = [path.to_str().unwrap(), "4"];
    assert_eq!(lines(&session(&arguments, "next")), [5, 6]);
    assert_eq!(lines(&session(&arguments, "step;step;step;back;back;back")), [5, 2, 3, 6, 3, 2, 5]);
    scratch.write("g.s", CALLS.replace("END\n", "END\nX <- X + 1\n"));
    let later = scratch.path("g.s");
    assert_eq!(lines(&session(&[later.to_str().unwrap()], "next;next;restart;break 6;c")), [5, 6, 7, 5, 6]);
    assert_shows(&session(&arguments, "break twice;c;n;print Z * 100"), "\n400\n");
}

#[test]
fn running_on_gives_the_exact_cost_and_can_be_undone() {
    let arguments = ["examples/product.s", "1000000000000", "1000000000000"];
    let cost = murec(&[&["cost", "--json"], &arguments[..]].concat());
    let cost: serde_json::Value = serde_json::from_str(cost.value()).unwrap();
    let output = session(&arguments, "continue;back;back;back");
    assert_shows(
        &output,
        &format!("halted after {} steps\nvalue: 1{:024}\n", cost["steps"].as_str().unwrap(), 0),
    );
    assert_eq!(lines(&output), [14, 14, 18, 7]);
}

#[test]
fn going_back_retraces_going_forward() {
    let stops =
        |output: &str| output.lines().filter(|line| line.starts_with("step ")).map(str::to_owned).collect();
    let scratch =
        Scratch::with(&[("f.s", "[A] Z <- 0\nZ <- X * X\nX <- X - 1\nY <- Y + Z\nIF X > 0 GOTO A")]);
    let commands = format!("{}{}", "step;".repeat(10), "back;".repeat(10));
    let mut stops: Vec<String> = stops(&session(&[scratch.path("f.s").to_str().unwrap(), "3"], &commands));
    let back: Vec<String> = stops.split_off(11).into_iter().rev().collect();
    assert_eq!(back, stops[..10]);
}

#[test]
fn a_condition_stops_when_it_comes_to_hold() {
    let output = session(&["examples/copy.s", "10"], "break if Y > 0 and 4 | Y;c;print Y;c;print Y;c");
    let answers: Vec<&str> =
        output.lines().filter(|line| line.len() == 1 || line.starts_with("value")).collect();
    assert_eq!(answers, ["4", "8", "value: 10"]);
}

#[test]
fn an_end_without_a_value_is_explained() {
    let scratch = Scratch::with(&[("minus.s", "Y <- X - 5"), ("loop.s", "[A] X <- X + 1\nIF X != 0 GOTO A")]);
    assert_shows(&session(&[scratch.path("minus.s").to_str().unwrap(), "2"], "c"), "undefined: ");
    assert_shows(&session(&[scratch.path("loop.s").to_str().unwrap()], "c"), "never halts: ");
}

#[test]
fn definitions_show_their_own_variables_and_values() {
    let scratch = Scratch::with(&[("f.rec", "second[items] <- car[cdr[items]]")]);
    let output = session(&[scratch.path("f.rec").to_str().unwrap(), "(A B)"], "print cdr[items];continue");
    assert!(!session(&[scratch.path("f.rec").to_str().unwrap(), "(A B)"], "step").contains("= 0"));
    for part in ["items = (A B)", "\n(B)\n", "value: B\n"] {
        assert_shows(&output, part);
    }
}

#[test]
fn a_wrong_breakpoint_is_refused() {
    let run =
        piped(&["debug", "examples/copy.s", "1"], "break 2\nbreak Q\nbreak if W > 1\nbreak if X >\nbreak");
    for part in ["on line 2", "named Q", "mentions no variable"] {
        assert_shows(&run.err, part);
    }
    assert!(run.out.ends_with("there are no breakpoints\n"));
}
