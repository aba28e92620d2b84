//! The warnings that `run` gives.

use pretty_assertions::assert_eq;

use super::on_file;

#[test]
fn a_likely_misreading_is_a_warning_beside_the_value() {
    for (name, text, value, warning) in [
        ("p.s", "M1: x0 := x1 + 1;\nM2: x0 := x0 + 1", "0", "never sets Y"),
        ("p.s", "FUNCTION f\nZ <- X\nEND\nY <- f(X)", "0", "`f` never sets Y"),
        ("p.lsp", ";; twice[x] = plus[x; x]", "0", "only comments"),
        ("p.s", "FUNCTION twice\nY <- X + X\nEND", "0", "--entry twice"),
        ("p.s", "Y <- X; Y <- Y + 1", "4", "looks like an instruction"),
        ("p.s", "Y <- X ; Y++", "4", "looks like an instruction"),
        ("p.s", "Y <- X // 2", "4", "nothing is divided"),
        ("p.s", "MACRO TALLY V\nV = V - 1\nY = Y + 1\nEND\nTALLY X", "0", "the macro's own Y"),
        ("p.s", "MACRO get V\nV <- X\nEND\nget Y", "0", "read but never set"),
        ("p.s", "MACRO skip\nGOTO B\nEND\nskip\nY++\n[B] Y++", "2", "only leaves the macro"),
        ("p.s", "Y <- n + 1", "1", "read but never set"),
        ("p.s", "GOTO finsh\nfinish: Y++", "0", "did you mean `finish`"),
        ("p.s", "GOTO A1\n[A] Y++\n[A1] Y++", "2", "used twice"),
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
fn ordinary_files_run_without_a_word() {
    for (name, text) in [
        ("p.s", ""),
        ("p.s", "Y <- X ; Y = X, as given\n; Y <- Y + 1\nZ <- Y ; Z = X\nZ <- Z + Y // twice"),
        ("p.s", "MACRO copy V W\nY <- W\nV <- Y\nEND\ncopy Y X ; Y <- X"),
        ("p.s", "IF Z != 0 GOTO C\n[A] Y++\n[A] Y++"),
        ("p.rec", "f[x] <- [x = X -> 1, T -> 2] // 2 cases"),
    ] {
        let run = on_file("run", name, text, "4");
        assert_eq!((run.code, &*run.err), (0, ""), "{text}");
    }
}
