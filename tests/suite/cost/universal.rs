use pretty_assertions::assert_eq;

use super::*;

const COPY_LOOP: &str = "tests/conformance/copy_loop.s";
const COPY_LOOP_NUMBER: &str = "44999999999999999999999999999999999999999999999";

fn report(arguments: &[&str]) -> Value {
    json(&murec(&[&["universal", "--json"], arguments].concat()))
}

#[test]
fn it_gives_the_program_s_value_at_the_cost_of_its_own_printed_text() {
    let simulated = report(&[COPY_LOOP, "5"]);
    assert_eq!([&simulated["value"], &simulated["direct_steps"]], ["5", "15"]);
    assert!(number(&simulated["steps"]) < UBig::from(10u8).pow(55));
    assert!(simulated["instructions"].as_u64().unwrap() < 3_714);
    for stage in ["s", "pure"] {
        let scratch = Scratch::with(&[("u.s", murec(&["universal", "--emit", stage]).value())]);
        let printed = json(&scratch.murec(&["cost", "u.s", "5", COPY_LOOP_NUMBER, "--json"]));
        for field in ["value", "steps", "instructions"] {
            assert_eq!(printed[field], simulated[field], "{field} of --emit {stage}");
        }
    }
}

#[test]
fn a_program_may_be_given_by_its_number() {
    let steps = report(&[COPY_LOOP, "2"])["steps"].clone();
    for number in [COPY_LOOP_NUMBER, "[45, 2, 46] - 1", "2^45*3^2*5^46-1"] {
        assert_eq!(report(&[number, "2"])["steps"], steps, "{number}");
    }
    let empty = report(&["0"]);
    assert_eq!([&empty["value"], &empty["direct_steps"]], ["0", "0"]);
}

#[test]
fn it_takes_any_number_of_inputs() {
    let scratch = Scratch::with(&[("second.s", "[A] X2 <- X2 - 1\nY <- Y + 1\nIF X2 != 0 GOTO A")]);
    assert_eq!(json(&scratch.murec(&["universal", "second.s", "7", "2", "--json"]))["value"], "2");
    assert_eq!(json(&scratch.murec(&["universal", "second.s", "7", "--arity", "3", "--json"]))["value"], "1");
    assert_eq!(scratch.murec(&["universal", "second.s", "7", "2", "--arity", "1"]).code, 2);
}

#[test]
fn the_book_s_macros_give_the_same_value() {
    let [lean, book] = ["lean", "book"].map(|macros| report(&["1", "1", "--macros", macros]));
    assert_eq!([&lean["value"], &book["value"], &book["direct_steps"]], ["0", "0", "1"]);
    assert!(number(&book["steps"]) > number(&lean["steps"]));
}

#[test]
fn it_never_halts_on_a_program_that_never_does() {
    let run = murec(&["universal", "tests/conformance/forever.s", "0"]);
    assert_eq!((run.code, &*run.out), (1, ""));
    assert!(run.err.contains("forever.s:1:"), "{}", run.err);
}

#[test]
fn at_a_limit_the_direct_cost_is_still_given() {
    let stopped = report(&[COPY_LOOP, "5", "--max-steps", COUNTLESS]);
    assert_eq!([&stopped["steps_at_least"], &stopped["direct_steps"]], [COUNTLESS, "15"]);
    let stopped = report(&["2^2 - 1", "--max-steps", "0"]);
    assert_eq!([&stopped["steps_at_least"], &stopped["direct_steps_at_least"]], ["0", "0"]);
}

#[test]
fn what_cannot_be_run_is_refused() {
    for (program, code, cause) in [("3x.s", 2, "3x.s"), ("2^521-2", 3, "factor")] {
        let run = murec(&["universal", program, "1"]);
        assert_eq!(run.code, code, "{run:?}");
        assert!(run.err.contains(cause), "{run:?}");
    }
}
