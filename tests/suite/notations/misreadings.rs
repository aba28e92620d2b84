//! The warnings that `run` gives.

use pretty_assertions::assert_eq;

use super::{on_file, xml};
use crate::support::Scratch;

#[test]
fn a_likely_misreading_is_a_warning_beside_the_value() {
    for (name, text, value, warning) in [
        ("p.s", "M1: x0 := x1 + 1;\nM2: x0 := x0 + 1", "0", "never sets Y"),
        ("p.s", "FUNCTION f\nZ <- X\nEND\nY <- f(X)", "0", "`f` never sets Y"),
        ("p.lsp", ";; twice[x] = plus[x; x]", "0", "only comments"),
        ("p.s", "FUNCTION twice\nY <- X + X\nEND", "0", "--entry twice"),
        ("p.s", "Y <- X; Y <- Y + 1", "4", "looks like an instruction"),
        ("p.s", "Y <- X ; Y++", "4", "looks like an instruction"),
        ("p.loop", "y := x1; LOOP x1 DO y := y + 1 END", "4", "looks like an instruction"),
        ("p.s", "Y <- X // 2", "4", "nothing is divided"),
        ("p.s", "MACRO TALLY V\nV = V - 1\nY = Y + 1\nEND\nTALLY X", "0", "the macro's own Y"),
        ("p.s", "MACRO up\nX++\nEND\nup\nY <- X", "4", "the macro's own X"),
        ("p.s", "Y <- X\nY1 <- Y1 + 1", "4", "`Y1` is a local that nothing reads"),
        ("p.rec", "g(x) = x + 1  Main(x) = g(g(x))", "5", "starts at `g`"),
        ("p.s", "MACRO get V\nV <- X\nEND\nget Y", "0", "read but never set"),
        ("p.s", "MACRO skip\nGOTO B\nEND\nskip\nY++\n[B] Y++", "2", "only leaves the macro"),
        ("p.s", "Y <- n + 1", "1", "read but never set"),
        ("p.s", "GOTO finsh\nfinish: Y++", "0", "did you mean `finish`"),
        ("p.s", "GOTO A1\n[A] Y++\n[A1] Y++", "2", "used twice"),
        ("p.s", "FUNCTION twice\nY <- X + X\nEND\nY++\nGOTO twice", "1", "labels of their own"),
        ("p.s", "Z <- X\nZ1 <- 1\nY <- Z + Z1", "2", "`Z` and `Z1` are the same variable"),
        ("p.xml", "", "0", "is empty"),
        ("p.urm", "% S(1)", "4", "only comments"),
        ("p.loop", "/* x0 := x1 */", "0", "only comments"),
        ("p.urm", "T(1,2) S(2)", "4", "end with T(2, 1)"),
        ("p.urm", "J 0 1 5\nS 0\nS 1\nJ 0 0 0", "5", "no instruction 0"),
        ("p.rm", "R1- -> L1, L2\nR2+ -> L0", "0", "never adds to R0"),
        ("p.rm", "X- -> L1, L2\nR0+ -> L0", "0", "nothing adds to `X`"),
        ("p.loop", "x0 := x1 // 2", "4", "nothing is divided"),
        ("p.xml", &xml(&[("", "INCREASE", "z1", "")], &[]), "0", "never set y"),
        ("p.xml", &xml(&[("L1", "INCREASE", "y", ""); 2], &[]), "2", "`L1` is used twice"),
        ("p.rec", "half(x) = x // 2", "4", "nothing is divided"),
        ("p.rec", "f[x] <- cons[X, X]", "(X . X)", "not the variable `x`"),
        ("p.rec", "f(x) = x  f(4) = 0", "4", "never used"),
        ("p.urm", "0: S(1)\n1: S(1)", "6", "this is instruction 1, not 0"),
        ("p.rm", "start: R0+ -> agian\nagain: R0+ -> L9", "1", "did you mean `again`"),
        ("p.loop", "LOOP x1 DO x2 := x2 + 1 END", "0", "never sets x0"),
        ("p.loop", "x0 := n + 1", "1", "`n` is read but never set"),
        ("p.goto", "x0 := 1; GOTO M7; M1: x0 := 2", "1", "halts the program"),
        ("p.loop", "x0 := x1; LOOP x1 DO x0 := x0 + 1", "0", "this LOOP has no END"),
        ("p.fractran", "(3/2), (5/3)", "9", "read as a remark"),
    ] {
        let run = on_file("run", name, text, "4");
        assert_eq!(run.value(), value, "{text}");
        assert!(run.err.starts_with("warning: ") && run.err.contains(warning), "{text}\n{}", run.err);
    }
}

#[test]
fn so_is_one_in_a_used_file() {
    let main = "use \"next.s\"  use \"same.urm\"  f(x) = next(same(x))";
    let scratch = Scratch::with(&[("main.rec", main), ("next.s", "X++"), ("same.urm", "S(2)")]);
    let run = scratch.murec(&["run", "main.rec", "4"]);
    assert!(
        run.value() == "0" && run.err.contains("never sets Y") && run.err.contains("never sets R1"),
        "{run:?}"
    );
}

#[test]
fn a_first_state_among_the_fractions_is_pointed_out() {
    let run = on_file("check", "p.fractran", "72, 3/2, 55", "");
    assert_eq!(run.err.matches("is a whole number").count(), 1, "{}", run.err);
}

#[test]
fn ordinary_files_run_without_a_word() {
    for (name, text) in [
        ("p.s", ""),
        ("p.s", "PROGRAM f[X1]\nY <- cons[X1, \"X\"]"),
        ("p.s", "Y <- X ; Y = X, as given\n; Y <- Y + 1\nZ <- Y ; Z = X\nZ <- Z + Y // twice"),
        ("p.s", "MACRO copy V W\nY <- W\nV <- Y\nEND\ncopy Y X ; Y <- X"),
        ("p.s", "IF Z != 0 GOTO C\n[A] Y++\n[A] Y++"),
        ("p.rec", "f[x] <- [x = X -> 1, T -> 2] // 2 cases"),
    ] {
        let run = on_file("run", name, text, "4");
        assert_eq!((run.code, &*run.err), (0, ""), "{text}");
    }
}
