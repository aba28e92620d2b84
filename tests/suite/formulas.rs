//! Formulas for all inputs, the proofs of `compare`, and marking.

mod comparing;
#[path = "../formulas/exercises.rs"]
mod exercises;
mod marking;
mod oracle;
mod random;

use pretty_assertions::assert_eq;

use self::oracle::check_formula;
use crate::support::{Scratch, murec};

fn formula_of(file: &str, text: &str) -> String {
    let scratch = Scratch::with(&[(file, text)]);
    let formula = scratch.murec(&["emit", "formula", file]).value().to_owned();
    check_formula(&scratch, &[file], &formula);
    formula
}

#[test]
fn multiplication_has_one_case() {
    let run = murec(&["emit", "formula", "tests/conformance/multiply.s"]);
    assert_eq!(run.value(), "value(x1, x2) = x1 * x2\nsteps(x1, x2) = 9 * x1 * x2 + 6 * x1 + 3");
}

#[test]
fn the_programs_of_the_book_have_short_formulas() {
    let scratch = Scratch::with(&[("davis.s", &exercises::read("davis.s"))]);
    let values = [
        ("a", "value(x1) = [x1 = 0 -> 1, else -> x1]"),
        ("b", "value(x1) = x1"),
        ("c", "value(x1) = x1"),
        ("d", "value(x1, x2) = x1 + x2"),
        ("e", "value(x1, x2) = x1 * x2"),
        (
            "f",
            "# It never halts, in the loop at davis.s:58, just when x1 < x2.\nvalue(x1, x2) = [x1 >= x2 -> x1 - x2]",
        ),
    ];
    for (name, value) in values {
        for macros in ["lean", "book"] {
            let program = ["davis.s", "--entry", name, "--macros", macros];
            let run = scratch.murec(&[&["emit", "formula"], &program[..]].concat());
            assert_eq!(run.value().split("\nsteps").next(), Some(value), "{program:?}");
            check_formula(&scratch, &program, run.value());
        }
    }
}

#[test]
fn every_exercise_has_a_true_formula_and_is_proved_right() {
    let scratch = Scratch::with(&[("functions.rec", &exercises::read("functions.rec"))]);
    for answer in exercises::answers() {
        scratch.write(&answer.file, &answer.text);
        let program = answer.arguments();
        let run = scratch.murec(&[&["emit", "formula"], &program[..]].concat());
        assert_eq!(run.code, 0, "{}: {run:?}", answer.name());
        check_formula(&scratch, &program, run.value());
        let reference = ["--against", "functions.rec", "--against-entry", &answer.function, "--random", "4"];
        let run = scratch.murec(&[&["compare"], &program[..], &reference].concat());
        assert!(run.value().contains("proved equal on all inputs"), "{program:?}: {run:?}");
    }
}

#[test]
fn each_way_to_have_no_value_is_told_with_its_inputs() {
    let formula = formula_of("p.s", "[A] IF X1 = 3 GOTO A\nY <- X2 - 5");
    let remarks: Vec<_> = formula.lines().filter(|line| line.starts_with('#')).collect();
    assert_eq!(
        remarks,
        [
            "# It is undefined at p.s:2 just when x1 != 3 and x2 <= 4.",
            "# It never halts, in the loop at p.s:1, just when x1 = 3.",
        ]
    );
    let formula = formula_of("p.s", "[A] X <- X + 1\nIF X != 0 GOTO A");
    assert!(formula.starts_with("# It never halts, in the loop at p.s:1, on any input.\n"), "{formula}");
}

#[test]
fn a_loop_without_a_formula_is_named() {
    let collatz = "Y <- Y + 1\n[A] IF X < 2 GOTO E\nX <- [2 | X -> X / 2, else -> 3 * X + 1]\nGOTO A";
    let run = Scratch::with(&[("p.s", collatz)]).murec(&["emit", "formula", "p.s"]);
    assert_eq!((run.code, run.out.as_str()), (3, ""));
    assert!(run.err.starts_with("no formula: ") && run.err.contains("p.s:2:"), "{}", run.err);
}

#[test]
fn a_symbolic_function_has_a_formula_for_numbers() {
    let scratch = Scratch::with(&[("f.rec", "f[x, y] <- x + 2 * y")]);
    let run = scratch.murec(&["emit", "formula", "f.rec"]);
    assert!(run.value().contains("arguments that are numbers.\nvalue(x1, x2) = x1 + 2 * x2\n"), "{run:?}");
    scratch.write("formula.rec", &run.out);
    let cost = scratch.murec(&["cost", "f.rec", "11", "4", "--json"]);
    let cost: serde_json::Value = serde_json::from_str(cost.value()).unwrap();
    assert_eq!(cost["steps"], scratch.murec(&["run", "formula.rec", "11", "4", "--entry", "steps"]).value());
}
