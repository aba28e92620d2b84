//! `murec emit`.

use pretty_assertions::assert_eq;

use super::{assert_shows, examples};
use crate::support::{Run, Scratch, murec, rows};

/// The value, or the cause without its place.
fn outcome(run: &Run) -> (i32, &str, Option<&str>) {
    (run.code, &run.out, run.err.lines().next())
}

#[track_caller]
fn assert_reads_back(file: &str, entry: &[&str], arguments: &[String]) -> i32 {
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let scratch = Scratch::with(&[("again.s", &murec(&[&["emit", "s", file], entry].concat()).out)]);
    let direct = murec(&[&["run", file], entry, &arguments].concat());
    let again = scratch.murec(&[&["run", "again.s"], &arguments[..]].concat());
    assert_eq!(outcome(&again), outcome(&direct), "{file} {entry:?} {arguments:?}");
    direct.code
}

#[test]
fn the_s_of_every_example_reads_back_with_the_same_value() {
    for (file, arguments) in examples() {
        assert_eq!(assert_reads_back(&file, &[], &arguments), 0, "{file}");
    }
}

#[test]
fn the_s_of_every_conformance_case_reads_back_with_the_same_outcome() {
    for row in rows("tests/conformance/cases.tsv") {
        let entry = if row[1] == "-" { vec![] } else { vec!["--entry", &row[1]] };
        let code = assert_reads_back(&format!("tests/conformance/{}", row[0]), &entry, &row[3..]);
        assert_eq!(code, i32::from(row[2] == "undefined"), "{row:?}");
    }
}

#[test]
fn each_stage_is_printed() {
    let emit = |stage| murec(&["emit", stage, "examples/derivative.rec"]).value().to_owned();
    for (stage, part) in [
        ("pure", " != 0 GOTO "),
        ("ir", "derivative"),
        ("clif", "brif"),
        ("asm", "ret"),
        ("sexp", "(DERIVATIVE"),
    ] {
        assert_shows(&emit(stage), part);
    }
    assert_ne!(emit("ir"), murec(&["emit", "ir", "examples/derivative.rec", "--optimised"]).value());
}

#[test]
fn the_flow_graph_has_a_box_for_each_straight_run() {
    let expected = r#"digraph program {
  node [shape=box, fontname=monospace];
  subgraph cluster_0 {
    label="almost_copy";
    start_0 [shape=oval, label=start];
    at_0_3 [shape=oval, label=halt];
    start_0 -> at_0_0;
    at_0_0 [label="[A1] X1 <- X1 - 1\lY <- Y + 1\lIF X1 != 0 GOTO A1\l"];
    at_0_0 -> at_0_0 [label=yes];
    at_0_0 -> at_0_3 [label=no];
  }
}"#;
    assert_eq!(murec(&["emit", "dot", "examples/almost_copy.s"]).value(), expected);
}

#[test]
fn names_and_constants_stay_text_in_the_flow_graph() {
    let name = r#"a"];b\.rec"#;
    let scratch = Scratch::with(&[(name, "f[x] <- cons[x, (A B)]")]);
    let graph = scratch.murec(&["emit", "dot", name]);
    assert_shows(graph.value(), r#"\"(A B)\"]\l"];"#);
    assert!(!graph.out.contains(name));
}
