//! Every command, on a program in each notation.

use std::fs;

use pretty_assertions::assert_eq;

use super::on_file;
use crate::support::{Scratch, murec, root};

const PRODUCTS: [&str; 4] =
    ["examples/product.urm", "examples/product.rm", "examples/product.loop", "examples/product.xml"];

#[test]
fn the_products_agree_with_the_definition_and_with_their_macro_s() {
    for path in PRODUCTS {
        murec(&["compare", path, "--against", "examples/product.rec", "--random", "12"]).value();
        let emitted = murec(&["emit", "s", path]).out;
        assert_eq!(on_file("run", "emitted.s", &emitted, "6 7").value(), "42", "{path}");
    }
}

#[test]
fn numbers_of_thirty_digits_are_multiplied_by_arithmetic() {
    let (factor, square) = ("1".to_owned() + &"0".repeat(29), "1".to_owned() + &"0".repeat(58));
    for path in PRODUCTS {
        assert_eq!(murec(&["run", path, &factor, &factor, "--timeout", "20"]).value(), square, "{path}");
        assert!(
            murec(&["cost", path, &factor, &factor, "--timeout", "20"]).value().contains(&square),
            "{path}"
        );
    }
}

#[test]
fn a_trace_has_a_row_for_each_step_in_the_machines_own_names() {
    let rows = |name, text, arguments| {
        let without_step = |line: &str| line.split_whitespace().skip(1).collect::<Vec<_>>().join(" ");
        on_file("trace", name, text, arguments).value().lines().map(without_step).collect::<Vec<_>>()
    };
    assert_eq!(
        rows("p.urm", "Z(2) T(1,3)\nS(1)", "4"),
        ["line R1 R2 R3 next", "1 4 0 0 Z(2)", "1 4 0 0 T(1,3)", "2 4 0 4 S(1)", "5 0 4 halt"]
    );
    assert_eq!(rows("p.rm", "1-A*", "1"), ["line R0 R1 next", "1 0 1 1-A*", "1 0 0 1-A*", "0 0 halt"]);
    assert_eq!(rows("p.fractran", "[3/2]", "4"), ["line p2 p3 next", "1 2 0 3/2", "1 1 1 3/2", "0 2 halt"]);
    assert_eq!(
        rows("p.loop", "LOOP x1 DO y := 5 END; x0 := y", "1"),
        [
            "line x0 x1 y next",
            "1 0 1 0 LOOP x1 DO",
            "1 0 1 0 y := 5",
            "1 0 1 5 END",
            "1 0 1 5 x0 := y",
            "5 1 5 halt"
        ]
    );
}

#[test]
fn other_files_use_a_machine_by_its_name() {
    let scratch = Scratch::with(&[
        ("next.urm", "S(1)"),
        ("twice.loop", "x0 := x1 + x1"),
        ("main.rec", "use \"next.urm\"  use \"twice.loop\"  f(x) = twice(next(x))"),
    ]);
    assert_eq!(scratch.murec(&["run", "main.rec", "4"]).value(), "10");
}

#[test]
fn only_a_loop_program_is_primitive_recursive() {
    let is_primitive = |text| on_file("check", "p.loop", text, "").value().contains("primitive recursive");
    assert!(is_primitive("LOOP x1 DO LOOP x0 DO x0 := x0 - x2 END; IF x1 = 2 THEN x0 := 1 END END"));
    assert!(!is_primitive("WHILE x1 DO x0 := x0 + 1 END"));
    assert!(!is_primitive("LOOP x1 DO A: x0 := x0 + 1; GOTO A END"));
}

#[test]
fn check_quotes_the_machines_own_instruction() {
    for (path, quoted) in [("examples/product.fractran", "`455/33`"), ("examples/product.xml", "`GOTO L1`")] {
        assert!(murec(&["check", path]).value().contains(&format!("{quoted} makes a loop")), "{path}");
    }
}

#[test]
fn macro_s_and_the_graph_carry_the_machines_own_text() {
    let emitted = |stage| on_file(stage, "p.urm", "S(2) T(2,\t1)", "").out;
    let expected = "# R1 is X1, R2 is X2\n     X2 <- X2 + 1  # S(2)\n     Y <- Y  # T(2, 1)\n     X1 <- X2\n     Y <- X1\n";
    assert_eq!(emitted("emit s"), expected);
    assert!(emitted("emit dot").contains("X2 <- X2 + 1  # S(2)\\l"));
}

#[test]
fn fmt_leaves_a_machine_as_it_is() {
    for path in PRODUCTS.into_iter().chain(["examples/product.fractran"]) {
        let text = fs::read_to_string(root().join(path)).unwrap().replace('\n', "  \n\n\n");
        let scratch = Scratch::with(&[("p", &text)]);
        scratch.murec(&["fmt", "p"]).value();
        assert_eq!(fs::read_to_string(scratch.path("p")).unwrap(), text);
    }
}

#[test]
fn the_stated_limits_apply() {
    let deep = "<a>".repeat(100_000);
    let nested = super::xml(
        &[("", "QUOTE", "y", &format!("functionName=s functionArguments={}", "(s,".repeat(3000)))],
        &[],
    );
    for (name, text) in [
        ("p.urm", "S(10000001)"),
        ("p.rm", "R99999999999999999999+ -> L1"),
        ("p.loop", "LOOP x10000001 DO x0 := 1 END"),
        ("p.fractran", "[2^99999999999/3]"),
        ("p.fractran", &format!("[1{}1/2]", "0".repeat(100_000))),
        ("p.xml", &deep),
        ("p.xml", &nested),
    ] {
        let run = on_file("run", name, text, "");
        assert_eq!(run.code, 3, "{name}: {}", run.err);
    }
}

#[test]
fn no_entity_is_read() {
    let text = "<!DOCTYPE S-Program [<!ENTITY name SYSTEM \"secret\">]><S-Program>&name;</S-Program>";
    let run = Scratch::with(&[("p.xml", text), ("secret", "hidden words")]).murec(&["run", "p.xml"]);
    assert!(
        run.code == 2 && run.err.contains("entities are not read") && !run.err.contains("hidden"),
        "{run:?}"
    );
}
