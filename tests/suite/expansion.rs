//! The expansion to pure S, program numbers, and the coding of values.

mod agreement;
mod formats;
mod numbers;

use pretty_assertions::assert_eq;

use crate::support::{Scratch, murec};

const MACRO_SETS: [&str; 2] = ["lean", "book"];

/// Whether the line is one of the four statements, over the variables and labels of pure S.
fn is_pure(line: &str) -> bool {
    let is_subscripted = |word: &str, letters: &str| {
        word.strip_prefix(|first| letters.contains(first)).is_some_and(|rest| rest.parse::<u64>().is_ok())
    };
    let is_variable = |word| word == "Y" || is_subscripted(word, "XZ");
    let (label, statement) =
        line.strip_prefix('[').and_then(|rest| rest.split_once("] ")).unwrap_or(("A1", line));
    is_subscripted(label, "ABCDE")
        && match statement.split_whitespace().collect::<Vec<_>>()[..] {
            [left, "<-", right] | [left, "<-", right, "+" | "-", "1"] => left == right && is_variable(left),
            ["IF", tested, "!=", "0", "GOTO", target] => {
                is_variable(tested) && is_subscripted(target, "ABCDE")
            }
            _ => false,
        }
}

#[test]
fn a_pure_program_passes_through_unchanged() {
    let text =
        "[C7] X3 <- X3 - 1\n[B1] Z9 <- Z9\n[C7] IF X3 != 0 GOTO C7\n     IF Z2 != 0 GOTO E4\n     Y <- Y\n";
    let scratch = Scratch::with(&[("p.s", text), ("empty.s", "")]);
    for macros in MACRO_SETS {
        assert_eq!(scratch.murec(&["emit", "pure", "p.s", "--macros", macros]).out, text);
        assert_eq!(scratch.murec(&["emit", "pure", "empty.s", "--macros", macros]).value(), "");
    }
}

#[test]
fn an_expansion_is_pure_text_that_runs_on_plain_numbers() {
    let scratch = Scratch::with(&[]);
    let cases = [
        (&["benches/programs/ackermann.rec"][..], &["1", "1"][..], "3"),
        (&["tests/conformance/macros.s"], &["3", "5"], "35"),
        (&["tests/conformance/numeric.rec", "--entry", "crossing"], &["1"], "2"),
    ];
    for (macros, (program, inputs, value)) in
        MACRO_SETS.into_iter().flat_map(|set| cases.map(|case| (set, case)))
    {
        let text = murec(&[&["emit", "pure", "--macros", macros], program].concat()).out;
        assert_eq!(text.lines().find(|line| !is_pure(line)), None);
        scratch.write("p.s", &text);
        assert_eq!(scratch.murec(&["emit", "pure", "p.s"]).out, text);
        assert_eq!(scratch.murec(&[&["run", "p.s", "--backend", "pure"], inputs].concat()).value(), value);
    }
}

#[test]
fn the_expansion_of_a_symbolic_function_runs_on_codes() {
    let text = murec(&["emit", "pure", "tests/conformance/symbolic.rec", "--entry", "mirror"]).out;
    let scratch = Scratch::with(&[("p.s", &text)]);
    let code = murec(&["code", "(A . 7)"]);
    let result = scratch.murec(&["run", "p.s", "--backend", "pure", code.value()]);
    assert_eq!(murec(&["code", "--read", result.value()]).value(), "(7 . A)");
}

#[test]
fn an_undefined_computation_is_a_loop_that_never_ends() {
    let scratch = Scratch::with(&[("f.rec", "f(x) = g(x) + 1\ng(x) = x - 5\n")]);
    let run = scratch.murec(&["run", "f.rec", "2", "--backend", "pure"]);
    assert_eq!(run, scratch.murec(&["run", "f.rec", "2", "--backend", "interp"]));
    assert!(run.code == 1 && run.err.contains("2 - 5"), "{run:?}");

    scratch.write("p.s", scratch.murec(&["emit", "pure", "f.rec"]).out);
    let run = scratch.murec(&["run", "p.s", "2", "--backend", "pure"]);
    assert!(run.code == 1 && run.err.starts_with("never halts"), "{run:?}");
}

#[test]
fn a_large_constant_is_built_by_doubling() {
    let constant = "1234567890".repeat(10);
    let scratch = Scratch::with(&[("f.rec", &format!("f() = {constant}"))]);
    for macros in MACRO_SETS {
        assert!(
            scratch.murec(&["emit", "pure", "f.rec", "--macros", macros]).value().lines().count() < 5 * 333
        );
        assert_eq!(
            scratch.murec(&["run", "f.rec", "--backend", "pure", "--macros", macros]).value(),
            constant
        );
    }
}

#[test]
fn an_expansion_past_the_limit_is_refused_before_it_is_built() {
    let doubling = |last: &str| {
        let levels = (0..60).map(|level| format!("f{level}(x) = f{next}(f{next}(x))\n", next = level + 1));
        levels.chain([format!("f60(x) = {last}\n")]).collect::<String>()
    };
    let scratch = Scratch::with(&[("double.rec", &doubling("x + 1")), ("empty.rec", &doubling("0"))]);
    for (file, macros) in [("double.rec", "lean"), ("double.rec", "book"), ("empty.rec", "lean")] {
        let run = scratch.murec(&["emit", "pure", file, "--macros", macros]);
        assert!(run.code == 3 && run.err.contains("instructions; the limit is 4000000"), "{run:?}");
    }
}

#[test]
fn a_long_chain_of_calls_expands() {
    let chain = (0..5000).map(|level| format!("f{level}(x) = f{}(x) + 1\n", level + 1));
    let scratch = Scratch::with(&[("chain.rec", &(chain.collect::<String>() + "f5000(x) = x\n"))]);
    assert_eq!(scratch.murec(&["run", "chain.rec", "7", "--backend", "pure"]).value(), "5007");
}

#[test]
fn hundreds_of_variables_are_saved_across_a_recursive_call() {
    let sets: String = (1..150).map(|index| format!("v{index} <- {}\n", index % 3)).collect();
    let sums: String = (1..150).map(|index| format!("Y <- Y + v{index}\n")).collect();
    let text = format!("FUNCTION f\nIF X = 0 GOTO E\n{sets}Y <- f(X -. 1)\n{sums}END\nY <- f(X)\n");
    assert_eq!(
        Scratch::with(&[("f.s", &text)]).murec(&["run", "f.s", "2", "--backend", "pure"]).value(),
        "300"
    );
}

#[test]
fn the_universal_program_takes_any_number_of_inputs() {
    // Program 3 is `Y <- Y + 1`.
    let second_is_zero =
        Scratch::with(&[("p.s", "IF X2 != 0 GOTO A\nY <- Y + 1\n")]).murec(&["encode", "p.s"]);
    for (inputs, value) in [
        (&["3"][..], "1"),
        (&["5", "0", second_is_zero.value()], "1"),
        (&["0", "2", "1", second_is_zero.value()], "0"),
    ] {
        let arity = (inputs.len() - 1).to_string();
        let scratch = Scratch::with(&[("u.s", &murec(&["universal", "--emit", "s", "--arity", &arity]).out)]);
        for backend in ["interp", "pure"] {
            assert_eq!(
                scratch.murec(&[&["run", "u.s", "--backend", backend], inputs].concat()).value(),
                value
            );
        }
    }
}
