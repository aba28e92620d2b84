//! `murec trace`.

use pretty_assertions::assert_eq;

use super::{assert_fails, assert_shows};
use crate::support::{Scratch, murec};

/// The cells of a table, without its last column.
fn cells(table: &str, columns: usize) -> Vec<String> {
    table.lines().map(|line| line.split_whitespace().take(columns).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn a_pure_program_shows_its_snapshots() {
    let expected = "\
step  i  X1  Y  next
   0  1   2  0  [A1] X1 <- X1 - 1
   1  2   1  0       Y <- Y + 1
   2  3   1  1       IF X1 != 0 GOTO A1
   3  1   1  1  [A1] X1 <- X1 - 1
   4  2   0  1       Y <- Y + 1
   5  3   0  2       IF X1 != 0 GOTO A1
   6  4   0  2       halt";
    assert_eq!(murec(&["trace", "examples/almost_copy.s", "2"]).value(), expected);
}

#[test]
fn a_program_with_macros_shows_its_own_lines_and_variables() {
    let scratch = Scratch::with(&[("f.s", "square <- X * X\nY <- square + 1\nX <- 0")]);
    let run = scratch.murec(&["trace", "f.s", "3"]);
    let without_steps =
        cells(run.value(), 5).into_iter().map(|row| row.split_once(' ').unwrap().1.to_owned());
    assert_eq!(
        without_steps.collect::<Vec<_>>(),
        ["line X1 Y square", "1 3 0 0", "2 3 0 9", "3 3 10 9", "0 10 9 halt"]
    );
    assert_shows(scratch.murec(&["trace", "f.s", "1", "--pure", "--lines", "9999"]).value(), "Y <- Y + 1");
}

#[test]
fn snapshots_may_start_at_any_step() {
    let run = murec(&[
        "trace",
        "examples/almost_copy.s",
        "100000000000000000000",
        "--from",
        "299999999999999999999",
    ]);
    let expected = [
        "299999999999999999999 3 0 100000000000000000000",
        "300000000000000000000 4 0 100000000000000000000",
    ];
    assert_eq!(cells(run.value(), 4)[1..], expected);
}

#[test]
fn definitions_show_their_calls_and_results() {
    let expected = "factorial(2)\n| factorial(1)\n| | factorial(0)\n| | = 1\n| = 1\n= 2";
    assert_eq!(murec(&["trace", "examples/factorial.rec", "2"]).value(), expected);
    assert_eq!(
        murec(&["trace", "examples/factorial.rec", "4", "--depth", "1"]).value(),
        "factorial(4)\n| factorial(3)\n| = 6\n= 24"
    );

    let scratch = Scratch::with(&[("last.rec", "last[x] <- [null[cdr[x]] -> car[x], T -> last[cdr[x]]]")]);
    assert_eq!(scratch.murec(&["trace", "last.rec", "(A B)"]).value(), "last[(A B)]\n= last[(B)]\n= B");
    let run = scratch.murec(&["trace", "last.rec", "(A . B)"]);
    assert_fails(&run, 1, "cdr of the atom B");
    assert_eq!(run.out, "last[(A . B)]\n= last[B]\n");
}

#[test]
fn a_trace_is_bounded() {
    for (file, lines) in [("examples/factorial.rec", 200), ("examples/copy.s", 201)] {
        let run = murec(&["trace", file, "1000000000"]);
        assert_fails(&run, 3, "--lines");
        assert_eq!(run.out.lines().count(), lines);
    }
    assert_fails(&murec(&["trace", "examples/copy.s", "9", "--max-steps", "5"]), 3, "5 steps");
}
