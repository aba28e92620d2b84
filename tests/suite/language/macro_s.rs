//! Pure and macro S.

use murec::Program;

use super::check_rows;
use crate::support::Scratch;

#[test]
fn pure_programs_follow_davis() {
    check_rows(
        Program::from_s,
        &[
            ("", "1, 2", "0"),
            ("Y <- Y - 1\nY <- Y + 1\nY <- Y", "", "1"),
            ("IF X3 != 0 GOTO A\nY <- Y + 1\n[A]\n\n[B] Y <- Y + 1\n[A] Y <- Y + 1", "0, 0, 1", "2"),
            ("IF X != 0 GOTO C7\nY <- Y + 1", "1", "0"),
        ],
    );
}

#[test]
fn only_the_exact_step_stops_at_zero() {
    check_rows(
        Program::from_s,
        &[
            ("x <- X1 - 1\nY <- 5", "0", "5"),
            ("Y <- X - 1", "0", "undefined"),
            ("X <- (X - 1)", "0", "undefined"),
            ("X <- X - 2", "1", "undefined"),
        ],
    );
}

#[test]
fn forms_are_numeric_and_any_word_is_a_variable() {
    check_rows(
        Program::from_s,
        &[
            ("T <- 5\nF <- T * 2\nin <- 1\nsum <- 2\nEND <- 3\nY <- t + f + IN + Sum + end", "", "21"),
            ("Y <- 3\nY <- SUM t <= Y: t * Y", "", "18"),
            ("Y <- 2\nY <- min t <= 9: t > Y", "", "3"),
            ("IF X AND NOT X2 GOTO yes\nGOTO E\n[yes] Y <- <X, 1> + X / 0", "1", "5"),
            ("use lists\nZ <- cons(X, \"(A B)\")\nY <- length(Z) + member(X, Z)", "4", "4"),
            ("Y <- cons(1, 2)\nIF X GOTO E\nY <- 1", "1", "undefined"),
        ],
    );
}

#[test]
fn a_function_has_its_own_variables_and_may_recur() {
    let fact = "Z <- 7\nY <- fact(X, 99) + Z + fact()\nFUNCTION fact\nY <- Z + 1\nIF X = 0 GOTO E\nZ <- 5\nY <- X * fact(X - 1)\nEND";
    check_rows(Program::from_s, &[(fact, "5", "128")]);
}

#[test]
fn a_macro_is_pasted_with_fresh_locals() {
    let macros = "MACRO bump(V)\nY++\nV <- V + Y\nEND\n\
                  MACRO unless(V, L)\nIF V != 0 GOTO out\nGOTO L\nEND\n\
                  MACRO drain(V, W)\n[A] unless(V, E)\nV--\nbump(W)\nGOTO A\nEND\n";
    check_rows(
        Program::from_s,
        &[
            (&format!("{macros}bump(Y)\nbump(Y)"), "", "2"),
            (&format!("{macros}unless(X, A)\nY <- 10\n[out] Y++\n[A] Y++"), "1", "12"),
            (&format!("{macros}unless(X, A)\nY <- 10\n[A] Y++"), "0", "1"),
            (&format!("{macros}[A] drain(X, Y)\ndrain(X2, Y)\nY <- Y * 10\n[E] Y++"), "3, 2", "91"),
        ],
    );
}

#[test]
fn an_s_file_gives_its_macros_to_one_that_uses_it() {
    let scratch = Scratch::with(&[
        ("main.s", "use \"tools.s\"\nY <- X\nsquare Y"),
        ("tools.s", "use \"sq.rec\"\nMACRO square V\nV <- sq(V)\nEND"),
        ("sq.rec", "sq(x) = x * x"),
    ]);
    assert_eq!(scratch.murec(&["run", "main.s", "9"]).value(), "81");
}
