//! A function and its expansion have the same outcome: the same value, or the same cause and place.

use fastrand::Rng;
use pretty_assertions::assert_eq;

use super::MACRO_SETS;
use crate::support::{Scratch, murec, rows};

const ATOMS: [&str; 12] = ["0", "1", "2", "7", "40", "A", "Z", "T", "F", "NIL", "X3", "B0A"];

fn assert_agrees(file: &str, text: &str, inputs: &[String], macros: &str) {
    let scratch = Scratch::with(&[(file, text), ("inputs", &inputs.join("\n"))]);
    let outcomes = |backend| {
        let options = ["--backend", backend, "--macros", macros, "--timeout", "100"];
        let run = scratch.murec(&[&["run", file, "--inputs", "inputs"], &options[..]].concat());
        assert!(run.code <= 1, "{text} under {macros}: {run:?}");
        assert_eq!(run.out.lines().count(), inputs.len(), "{text} under {macros}: {run:?}");
        inputs.iter().zip(run.out.lines()).map(|(input, line)| format!("{input}: {line}")).collect::<Vec<_>>()
    };
    assert_eq!(outcomes("interp"), outcomes("pure"), "{text} under {macros}");
}

/// Every two numbers below 3, and some below `bound`.
fn numbers(random: &mut Rng, bound: u32) -> Vec<String> {
    let edges = (0..9).map(|both| (both / 3, both % 3));
    let others = (0..6).map(|_| (random.u32(..bound), random.u32(..bound)));
    edges.chain(others).map(|(x, y)| format!("{x} {y}")).collect()
}

fn value(random: &mut Rng, depth: u32) -> String {
    match random.u32(..2 + depth) {
        0 | 1 => ATOMS[random.usize(..ATOMS.len())].to_owned(),
        _ => format!("({} . {})", value(random, depth - 1), value(random, depth - 1)),
    }
}

/// Each atom twice over, and some values of any kind.
fn values(random: &mut Rng) -> Vec<String> {
    let others = (0..12).map(|_| format!("{} {}", value(random, 2), value(random, 1)));
    ATOMS.iter().map(|atom| format!("{atom} {atom}")).chain(others).collect()
}

#[test]
fn every_numeric_operation_agrees() {
    // The bounds on the inputs under the lean macros, and under the book's, which search where the lean ones divide.
    let forms = [
        ("x + y", 100_000, 30),
        ("x - y", 100_000, 30),
        ("x -. y", 100_000, 30),
        ("x * y", 100_000, 20),
        ("x / y", 300, 12),
        ("x mod y", 300, 12),
        ("x ^ y", 40, 5),
        ("x!", 40, 6),
        ("dist(x, y)", 100_000, 30),
        ("p(x) + 2 * alpha(y) + (y -. 3) + (x - 2)", 30, 8),
        ("(x = y) + 2 * (x < y) + 4 * (x <= y) + 8 * (x > y) + 16 * (x >= y)", 6, 6),
        ("(x = 2) + 2 * (x < 3) + 4 * (4 <= y) + 8 * (y > 4) + 16 * (1 != y)", 7, 7),
        ("x | y", 20, 9),
        ("Prime(x)", 200, 10),
        ("nthprime(x)", 30, 4),
        ("<x, y>", 100, 5),
        ("l(x)", 1000, 6),
        ("r(x)", 1000, 6),
        ("[x, y, 1]", 30, 3),
        ("at(x * 12, y mod 4)", 1000, 1),
        ("(x)_y", 30, 4),
        ("Lt(x)", 200, 4),
    ];
    let mut random = Rng::with_seed(1);
    for (form, lean, book) in forms {
        for (macros, bound) in MACRO_SETS.into_iter().zip([lean, book]) {
            assert_agrees("f.rec", &format!("f(x, y) = {form}"), &numbers(&mut random, bound), macros);
        }
    }
}

#[test]
fn every_symbolic_operation_agrees() {
    let forms = [
        "car[x]",
        "cdr[x]",
        "cons[x, y]",
        "list[atom[x], name[x], num[x], null[x], x = y, x = 2, (A . 1) = y]",
        "[x -> y]",
        "[not x -> 1, y -> (A B)]",
        "enum[x]",
        "index[x]",
        "concat[x, y]",
        "explode[x]",
        "x - y",
        "x / y",
        "x mod y",
        "x < y",
        "x' + A",
        "unused[x, y]\nunused[0, _] <- NIL",
        "numeric(x, y)\nnumeric(x, y) = x + y",
        "truth(1)\ntruth(n) = same[n] + small[n]\nsame[x] <- x\nsmall[x] <- x < 3",
        "pick[x, y]\npick[(a . b), 0] <- a\npick[A, t + 1] <- t\npick[7, _] <- SEVEN",
    ];
    let mut random = Rng::with_seed(2);
    for form in forms {
        for macros in MACRO_SETS {
            assert_agrees("f.rec", &format!("f[x, y] <- {form}"), &values(&mut random), macros);
        }
    }
}

#[test]
fn the_functions_of_program_numbers_agree() {
    // The last two are copy_loop.s, and a jump to a missing label before `Y <- Y + 1`.
    let programs =
        ["0", "1", "3", "199", "1023", "44999999999999999999999999999999999999999999999", "633318697598975"];
    let lean: Vec<_> =
        (0..14).map(|case| format!("{} {} {}", case % 3, programs[case / 2], case % 5)).collect();
    let book = ["1 0 1", "0 1 0", "0 1 1"].map(str::to_owned);
    for form in ["Phi(x, y)", "STP(x, y, t)", "SNAP(x, y, t)"] {
        assert_agrees("f.rec", &format!("f(x, y, t) = {form}"), &lean, "lean");
        assert_agrees("f.rec", &format!("f(x, y, t) = {form}"), &book, "book");
    }
    assert_agrees("f.rec", "f(x, y, t) = SNAP(t, x, y, 2)", &lean, "lean");
}

#[test]
fn recursion_agrees() {
    let programs = [
        "f(0, n) = n + 1\nf(m + 1, 0) = f(m, 1)\nf(m + 1, n + 1) = f(m, f(m + 1, n))",
        "f(x, y) = if x = 0 then y else f(y, x - 1)",
        "f(x, y) = if x < 2 then x else g(x - 1, x - 1) + y\ng(x, y) = if y then f(x, 0) + f(y - 1, x) else 3",
        "f(x, y) = even(x) + 2 * odd(y)\neven(0) = 1\neven(n') = odd(n)\nodd(0) = 0\nodd(n') = even(n)",
        "f[x, y] <- [x = 0 -> NIL, T -> cons[g[y], f[x - 1, y]]]\ng[0] <- A\ng[n + 1] <- list[f[n, n]]",
    ];
    let inputs = numbers(&mut Rng::with_seed(3), 3);
    for (text, macros) in programs.into_iter().flat_map(|text| MACRO_SETS.map(|macros| (text, macros))) {
        assert_agrees("f.rec", text, &inputs[..9], macros);
    }
}

/// Assignments whose variables overlap in every way, in a loop and around a recursive call.
#[test]
fn random_macro_programs_agree() {
    let mut random = Rng::with_seed(4);
    let body = |random: &mut Rng, call: &str| {
        let line = |_| {
            let [a, b, c] = [(); 3].map(|()| ["Y", "X1", "X2", "Z1", "Z2"][random.usize(..5)]);
            match random.u8(..9) {
                0 => format!("{a} <- {b}\n"),
                1 => format!("{a} <- {b} + {c}\n"),
                2 => format!("{a} <- {b} -. {c}\n"),
                3 => format!("{a} <- {a} + 1\n"),
                4 => format!("{a} <- {a} - 1\n"),
                5 => format!("{a} <- {}\n", random.u8(..20)),
                6 => format!("IF {a} = {} GOTO B\n", random.u8(..3)),
                _ => format!("{a} <- {call}({b}, {c}, X3)\n"),
            }
        };
        (0..4).map(line).collect::<String>()
    };
    for round in 0..40 {
        let [lone, recursive, main] = ["dist3", "f", "f"].map(|call| body(&mut random, call));
        let text = format!(
            "FUNCTION dist3\nY <- dist(X1, X2)\nEND\nFUNCTION g\n{lone}END\n\
             FUNCTION f\nIF X3 = 0 GOTO B\nX3 <- X3 - 1\n{recursive}[B] Y <- g(X1, Y) + X2\nEND\n\
             [A] {main}[B] X3 <- X3 - 1\nIF X3 != 0 GOTO A\n"
        );
        let inputs = ["0 0 0", "3 1 1", "1 4 2"].map(str::to_owned);
        assert_agrees("f.s", &text, &inputs, MACRO_SETS[usize::from(round % 4 == 0)]);
    }
}

#[test]
fn the_conformance_cases_hold() {
    for row in rows("tests/conformance/cases.tsv") {
        let file = format!("tests/conformance/{}", row[0]);
        let mut words = vec!["run", &file, "--backend", "pure"];
        words.extend(["--entry", &row[1]].into_iter().filter(|_| row[1] != "-"));
        words.extend(row[3..].iter().map(String::as_str));
        let run = murec(&words);
        match row[2].as_str() {
            "undefined" => assert!(run.code == 1 && run.err.starts_with("undefined"), "{row:?}: {run:?}"),
            value => assert_eq!(run.value(), value, "{row:?}"),
        }
    }
}
