//! `murec compare`.

use pretty_assertions::assert_eq;
use serde_json::{Value as Json, json};

use super::{assert_fails, assert_shows};
use crate::support::{Scratch, murec};

/// The exit code and the JSON of a comparison of two programs.
fn mark(reference: &str, (name, answer): (&str, &str), options: &[&str]) -> (i32, Json) {
    let scratch = Scratch::with(&[("reference.rec", reference), (name, answer)]);
    let run = scratch.murec(&[&["compare", "reference.rec", "--against", name, "--json"], options].concat());
    (run.code, serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}")))
}

#[test]
fn the_back_ends_agree_on_values_and_on_faults() {
    for (argument, outcome) in [("5", "  120"), ("A", "  undefined: ")] {
        let run = murec(&["compare", "examples/factorial.rec", argument, "--backends", "interp,jit,pure"]);
        let lines: Vec<&str> = run.value().lines().collect();
        for (line, backend) in lines.iter().zip(["interp", "jit", "pure"]) {
            assert!(line.starts_with(backend) && line.contains(outcome), "{line}");
        }
        assert_eq!(lines.last(), Some(&"they agree on 1 input"));
    }
}

#[test]
fn given_inputs_are_listed_with_their_outcomes() {
    let scratch = Scratch::with(&[("f.rec", "f(x) = x * x"), ("g.s", "Y <- X + X"), ("lines", "5\n2\n3\n")]);
    let run = scratch.murec(&["compare", "f.rec", "--against", "g.s", "--inputs", "lines"]);
    assert_eq!(run.code, 4);
    for part in
        ["DIFFERENT  f.rec: 25; g.s: 10\n", "ms  4\n", "smallest difference: 3\n", "differ on 2 of 3 inputs"]
    {
        assert_shows(&run.out, part);
    }
    scratch.write("lines", "1\n(\n");
    assert_fails(&scratch.murec(&["compare", "f.rec", "--inputs", "lines"]), 2, "lines:2:1");
}

#[test]
fn a_right_answer_agrees_with_its_reference() {
    let run = murec(&["compare", "examples/product.rec", "--against", "examples/product.s"]);
    assert!(run.value().ends_with("they agree on 200 inputs"), "{run:?}");
}

#[test]
fn a_difference_beyond_the_first_inputs_is_cut_down_to_the_smallest() {
    let (code, report) = mark("f(x, y) = x + y", ("g.rec", "g(x, y) = [x > 17 -> 0, else -> x + y]"), &[]);
    assert_eq!((code, &report["smallest_difference"]["arguments"]), (4, &json!(["18", "0"])));
    assert_eq!(report["smallest_difference"]["outcomes"][0]["value"], "18");
}

#[test]
fn symbolic_functions_get_symbolic_inputs_and_numbers_where_they_count() {
    let reference = "drop[0, x] <- x\ndrop[n + 1, (_ . rest)] <- drop[n, rest]\ndrop[_, x] <- x";
    let (code, report) = mark(reference, ("g.rec", "g[n, x] <- [n = 0 or atom[x] -> x, T -> cdr[x]]"), &[]);
    assert_eq!((code, &report["smallest_difference"]["arguments"]), (4, &json!(["2", "(NIL NIL)"])));
    let counts =
        report["inputs"].as_array().unwrap().iter().map(|input| input["arguments"][0].as_str().unwrap());
    assert!(counts.into_iter().all(|count| count.parse::<u64>().is_ok()));
}

#[test]
fn running_out_of_time_is_no_difference() {
    let answer = ("g.rec", "g(x) = [x = 1 -> min t: Prime(t * t), else -> x]");
    let (code, report) = mark("f(x) = x", answer, &["--random", "4", "--timeout", "0.5"]);
    assert_eq!((code, &report["verdict"], &report["differ"]), (3, &json!("undecided"), &json!(0)));
    assert_eq!(report["inputs"][1]["outcomes"][1]["outcome"], "timeout");
}

#[test]
fn an_undefined_answer_differs_from_a_value() {
    let (code, report) = mark("f(x, y) = x -. y", ("g.s", "Y <- X1 - X2"), &[]);
    assert_eq!((code, &report["smallest_difference"]["arguments"]), (4, &json!(["0", "1"])));
}

#[test]
fn programs_of_different_arities_are_refused() {
    let run = murec(&["compare", "examples/product.rec", "--against", "examples/factorial.rec"]);
    assert_fails(&run, 2, "`product` takes 2 and `factorial` takes 1");
}
