//! `emit s` and `emit sexp` keep a program's outcomes.

use pretty_assertions::assert_eq;

use super::sources_in;
use crate::support::{Scratch, murec, rows};

/// The exit code, the value and the cause.
fn interpret(program: &[&str], arguments: &[&str]) -> (i32, String, Option<String>) {
    let run = murec(&[&["run", "--backend", "interp", "--max-steps", "300000"], program, arguments].concat());
    (run.code, run.out, run.err.lines().next().map(str::to_owned))
}

/// Checks the text that `emit s` gives for `program`, a file with any options.
#[track_caller]
fn reads_back(program: &[&str], arguments: &[&str]) {
    let scratch = Scratch::with(&[("emitted.s", murec(&[&["emit", "s"], program].concat()).value())]);
    let emitted = interpret(&[scratch.path("emitted.s").to_str().unwrap()], arguments);
    assert_eq!(emitted, interpret(program, arguments), "{program:?} on {arguments:?}");
}

/// Calls `check` with each conformance case's program, outcome and arguments.
fn for_each_case(check: impl Fn(&[&str], &str, &[&str])) {
    for row in rows("tests/conformance/cases.tsv") {
        let path = format!("tests/conformance/{}", row[0]);
        let program = [&path, "--entry", &row[1]];
        check(
            &program[..if row[1] == "-" { 1 } else { 3 }],
            &row[2],
            &row[3..].iter().map(String::as_str).collect::<Vec<_>>(),
        );
    }
}

#[test]
fn the_macro_s_of_every_case_reads_back() {
    for_each_case(|program, _, arguments| reads_back(program, arguments));
}

#[test]
fn the_macro_s_of_every_example_reads_back() {
    for path in sources_in(&["examples", "benches/programs"]) {
        let path = path.to_str().unwrap();
        let emitted = murec(&["emit", "s", path]);
        let heading = emitted.value().lines().next().filter(|line| line.starts_with("PROGRAM"));
        let arity =
            heading.map_or(2, |heading| heading.split(['[', '(']).nth(1).unwrap().matches('X').count());
        reads_back(&[path], &vec!["3"; arity]);
    }
}

#[test]
fn names_that_clash_in_s_are_kept_apart() {
    let text = "use \"other.rec\"\nuse \"p.s\"\n\
                main[x] <- list[cadr[x], car[x], other[x], p[1, 2, 3], R[7, 0], Prime[7], zerop[0], x + x, keyword[x]]\n\
                car[(y1 . z)] <- let goto = y1, x1 = z, é = A in list[goto, x1, é]\n\
                m + n <- [m != 0 -> OK]\n\
                keyword[(_ 1)] <- halve(λ[[x]; x], 5)\n\
                halve(f, x) = f(x) / 2 + x / 0";
    let scratch = Scratch::with(&[
        ("a.rec", text),
        ("other.rec", "other[x] <- main[x]\nmain[(_ _)] <- B"),
        ("p.s", "Y <- X3 + X7"),
    ]);
    assert_eq!(scratch.murec(&["run", "a.rec", "(A 1)"]).value(), "(1 (A (1) A) B 3 7 T T OK 2)");
    for argument in ["(A 1)", "(A 2)", "(A B C)", "A"] {
        reads_back(&[scratch.path("a.rec").to_str().unwrap()], &[argument]);
    }
}

#[test]
fn primitive_recursion_is_a_loop_and_tests_are_jumps() {
    let text = "f(x, 0) = 1\nf(x, t + 1) = f(x, t) * g[x]\ng[x] <- x > 1 and not x = 4 or g[x']";
    let expected = "\
PROGRAM f(X1, X2)
     Y <- 1
     IF not X2 GOTO E1
     t <- 0
[A1] Z2 <- g(X1)
     Z1 <- truthtonumber(Z2)
     Y <- Y * Z1
     t <- t + 1
     IF t < X2 GOTO A1

FUNCTION g[X1]
     IF not X1 > 1 GOTO A1
     IF X1 != 4 GOTO B1
[A1] Z1 <- X1 + 1
     Y <- g[Z1]
     GOTO E1
[B1] Y <- \"T\"
END
";
    assert_eq!(Scratch::with(&[("a.rec", text)]).murec(&["emit", "s", "a.rec"]).out, expected);
}

#[test]
fn the_star_translation_is_levins() {
    let text =
        "foo[m, n] <- [m = 0 -> (A B), null[n] ∨ T -> m + n * bar[A] + cadr[n]', T -> NIL]\nbar[t] <- t - 1";
    let expected = "((FOO (M N) (COND ((EQUAL M 0) (QUOTE (A B))) ((OR (NULL N) T) \
                    (PLUS M (TIMES N (BAR (QUOTE A))) (SUCCESSOR (CADR N)))) (T NIL)))\n (BAR (T2) (DIFFERENCE T2 1)))";
    assert_eq!(Scratch::with(&[("a.rec", text)]).murec(&["emit", "sexp", "a.rec"]).value(), expected);
}

#[test]
fn apply_gives_every_case_its_outcome() {
    for_each_case(|program, outcome, arguments| {
        let translation = murec(&[&["emit", "sexp"], program].concat());
        if program[0].ends_with(".s") {
            return assert!(translation.err.contains("only definitions have a * translation"));
        }
        let arguments = format!("({})", arguments.join(" "));
        let run = murec(&[
            "run",
            "--backend",
            "interp",
            "src/library/levin.rec",
            "--entry",
            "apply",
            translation.value(),
            &arguments,
        ]);
        assert_eq!(
            if run.code == 1 { "undefined" } else { run.value() },
            outcome,
            "{program:?} on {arguments}"
        );
    });
}

#[test]
fn an_input_that_is_only_passed_and_ignored_is_still_checked() {
    let scratch = Scratch::with(&[("passes.s", "FUNCTION one\nY++\nEND\nY <- one(X2)")]);
    scratch.write("emitted.s", scratch.murec(&["emit", "s", "passes.s"]).value());
    for file in ["passes.s", "emitted.s"] {
        assert_eq!(scratch.murec(&["run", file, "A", "0"]).value(), "1");
        assert!(scratch.murec(&["run", file, "0", "A"]).err.contains("A is not a number"), "{file}");
    }
}
