//! How a file's notation is told.

use pretty_assertions::assert_eq;

use super::{on_file, xml};

#[test]
fn the_content_tells_the_notation() {
    let next = xml(&[("", "ASSIGNMENT", "y", "assignedVariable=x1"), ("", "INCREASE", "y", "")], &[]);
    for text in [
        "S(1)",
        "1: S 1",
        "R1- -> L1, L2\nR0+ -> L0\nR0+ -> L3",
        "1- 1 2\n0+ 0\n0+ 3",
        "1-BC_0+A_0+*",
        "x0 := x1 + 1",
        "x0 := x1; x0 := x0 + 1",
        "y := x1\nx0 := y + 1\nHALT",
        "y := x1\nIF y = 0 THEN GOTO E\nx0 := y + 1",
        "LOOP x1 DO\nx0 := x0 + 1\nEND\nx0 := x0 + 1",
        "[5/4]",
        "5/4",
        "next = Cn[s, id(1, 1)]",
        "Y <- X + 1\nHALT",
        &next,
    ] {
        let run = on_file("run", "p.txt", text, "4");
        assert_eq!((run.value(), &*run.err), ("5", ""), "{text}");
    }
}

#[test]
fn s_keeps_its_meaning_whatever_the_ending() {
    for (name, text, value) in [
        ("p.goto", "Y = X + 1", "5"),
        ("p.goto", "x0 := 9\ny := x1", "4"),
        ("p.goto", "IF X != 0 THEN GOTO A\nHALT\nA: Y++", "1"),
        ("p.urm", "f(x) = x * x", "16"),
        ("p.s", "M1: x0 := x1 + 1;\nM2: x0 := x0 + 1", "0"),
        ("p.goto", "M1: x0 := x1 + 1;\nM2: x0 := x0 + 1", "6"),
    ] {
        assert_eq!(on_file("run", name, text, "4").value(), value, "{text}");
    }
}

#[test]
fn the_option_overrules_the_ending() {
    assert_eq!(on_file("run", "p.s", "x0 := x1 + 1", "4 --notation while").value(), "5");
    assert_eq!(on_file("run", "p.loop", "x0 := x1 + 1", "4 --notation s").value(), "0");
    assert_eq!(on_file("check", "p.rec", "S(1)", "--notation urm").code, 0);
    assert_eq!(on_file("run", "p.urm", "S(1)", "--notation basic").code, 2);
}

#[test]
fn a_file_that_fits_none_gets_one_error_from_the_likeliest() {
    for (text, message) in [
        ("Z(1)\nS(2)\nJ(1,2)\nX(3)", "the instruction to jump to"),
        ("L0: R1- -> L1\nL1: R0+ -> L0\nL2: R0* -> L0", "the label to go to at 0"),
        ("LOOP x1 DO\n  x0 := x0 + 1\n", "this LOOP has no END"),
        ("[1/2, 3/0, 5/]", "positive numbers"),
        ("<S-Program><S-Instructions></S-Program>", "well-formed XML"),
        ("[A] X <- X - 1\n    Y <- Y + 1\n    IF X != 0 GOTO", "GOTO"),
        ("Dear reader\nthis is no program\nat all", "no instruction"),
    ] {
        let run = on_file("run", "p.txt", text, "");
        assert_eq!((run.code, run.err.matches("error:").count()), (2, 1), "{}", run.err);
        assert!(run.err.contains(message), "{}", run.err);
    }
}
