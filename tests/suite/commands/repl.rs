//! `murec repl`.

use pretty_assertions::assert_eq;

use super::terminal::Terminal;
use super::{assert_shows, piped};
use crate::support::{Scratch, murec};

const PROMPT: &str = "murec> ";
const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";

/// The last line that these entries print.
fn last_answer(entries: &[&str]) -> String {
    let run = piped(&["repl"], entries.join("\n"));
    run.value().lines().last().unwrap_or_else(|| panic!("{run:?}")).to_owned()
}

#[test]
fn lines_are_edited_completed_continued_and_remembered() {
    let home = Scratch::with(&[]);
    let mut terminal = Terminal::start(&home, &["repl", "examples/factorial.rec"], PROMPT);
    terminal.ask("facto\t(6)", "720\n");
    terminal.ask(&format!("{UP}{LEFT}\x7f7"), "5040\n");
    terminal.press("last[x] <- [null[cdr[x]] -> car[x],\r");
    terminal.expect("...> ");
    terminal.ask("T -> last[cdr[x]]]", "defined last\n");
    terminal.ask("last[(A B C)]", "C\n");
    terminal.ask("6 * 7", "42\n");
    terminal.quit();

    let mut terminal = Terminal::start(&home, &["repl"], PROMPT);
    terminal.ask(UP, "42\n");
    terminal.quit();
}

#[test]
fn ctrl_c_stops_the_computation_and_keeps_the_definitions() {
    let home = Scratch::with(&[]);
    let mut terminal = Terminal::start(&home, &["repl"], PROMPT);
    terminal.ask("root(x) = min t: t * t = x", "defined root\n");
    terminal.interrupt("root(2)");
    // Writing this number out takes minutes, and does not poll.
    terminal.interrupt("2^250000000");
    terminal.press("half a line\x03");
    terminal.expect(PROMPT);
    terminal.ask("root(144)", "12\n");
    terminal.quit();
}

#[test]
fn equations_join_and_replace_by_case() {
    let fibonacci = ["f(0) = 0", "f(1) = 1", "f(n) = f(n - 1) + f(n - 2)"];
    assert_eq!(last_answer(&[&fibonacci[..], &["f(10)"]].concat()), "55");
    assert_eq!(last_answer(&[&fibonacci[..], &["f(1)", "f(0) = 2", "f(4)"]].concat()), "7");
    assert_eq!(last_answer(&[&fibonacci[..], &["f(1)", "f(2) = 100", "f(3)"]].concat()), "101");
    assert_eq!(last_answer(&["f(0) = 1", "f(t + 1) = 5", "f(k') = 6", "f(3)"]), "6");
    assert_eq!(last_answer(&["f(0) = 1", "f(t + 1) = 5", "f(3)", "f(x) = 9", "f(0)"]), "9");
    assert_eq!(last_answer(&["f(x) = 1", "g(x) = f(x)", "f(y) = 2", "g(0)"]), "2");
    assert_eq!(last_answer(&["f(0) = 1", "f[x, y] <- y", "f[A, B]"]), "B");
}

#[test]
fn a_definition_waits_for_the_functions_that_it_calls() {
    let entries =
        ["slip[x] <- lost[x]", "even[n] <- n = 0 or odd[n - 1]", "odd[n] <- n > 0 and even[n - 1]", "odd[7]"];
    assert_eq!(last_answer(&entries), "T");
}

#[test]
fn mistakes_lose_nothing() {
    let entries =
        "f(x) = x + 1\ng(x) = f(x)\nf(x) = +\n\nf(x, y) = 0\n:forget f\n:load missing\n:what\ncar[A]\ng(1)";
    let run = piped(&["repl"], entries);
    assert_eq!(run.value(), "defined f\ndefined g\n2");
    for part in ["missing", "no command `:what`", "car of the atom A"] {
        assert_shows(&run.err, part);
    }
}

#[test]
fn commands_show_a_function_s_and_its_cost() {
    assert_eq!(
        last_answer(&[":load examples/almost_copy.s", ":cost almost_copy(5)"]),
        "5, in 15 steps of 3 instructions"
    );
    for stage in ["s", "pure"] {
        let shown = piped(&["repl", "examples/factorial.rec"], format!(":{stage} factorial"));
        assert_eq!(shown.value(), murec(&["emit", stage, "examples/factorial.rec"]).value());
    }
    assert_eq!(last_answer(&[":numeric 2 < 3"]), "1");
    assert_eq!(last_answer(&["<2, 1>"]), "11");
}

#[test]
fn a_saved_session_runs_and_replaces_no_other_file() {
    let scratch = Scratch::with(&[("kept.rec", "f(x) = 1")]);
    let [kept, saved] = ["kept.rec", "saved.rec"].map(|name| scratch.path(name).display().to_string());
    let entries = format!("use lists\ng[x] <- factorial(x) + length[(A B)]\n:save {kept}\n:save {saved}");
    assert_shows(&piped(&["repl", "examples/factorial.rec"], entries).err, "exists already");
    assert_eq!(scratch.murec(&["run", "saved.rec", "3"]).value(), "8");
    assert_eq!(scratch.murec(&["run", "kept.rec", "3"]).value(), "1");
}

#[test]
fn the_usual_words_need_no_colon() {
    assert_eq!(last_answer(&["1", "exit", "2"]), "1");
    assert_eq!(last_answer(&["help"]), last_answer(&[":help"]));
}
