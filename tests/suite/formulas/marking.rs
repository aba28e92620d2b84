//! `compare REFERENCE --against FOLDER`.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::{Value as Json, json};

use crate::support::{Run, Scratch};

fn class(answers: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::with(&[("double.rec", "double(x) = 2 * x")]);
    fs::create_dir_all(scratch.path("class/late")).unwrap();
    answers.iter().for_each(|(name, text)| scratch.write(&format!("class/{name}"), text));
    scratch
}

fn mark(scratch: &Scratch, options: &[&str]) -> Run {
    scratch.murec(&[&["compare", "double.rec", "--against", "class"], options].concat())
}

#[test]
fn each_file_gets_its_verdict_whatever_the_others_do() {
    let scratch = class(&[
        (".hidden", "not an answer"),
        ("a.urm", "T(1,2) J(2,3,6) S(1) S(3) J(1,1,2)"),
        ("b.rec", "f(x) = 2 * l(pair(x, 0))"),
        ("c.s", "Y <- X * X"),
        ("d.s", "[A] IF X = 3 GOTO A\nY <- X + X"),
        ("e.rec", "f(x) = 2 * x + (min t: Prime(t * t + 0 * x))"),
        ("f.s", "Y <- <-"),
        ("g.rec", "f(x, y) = x + y"),
        ("late/h.loop", "LOOP x1 DO x0 := x0 + 2 END"),
    ]);
    scratch.write("class/i.pdf", b"%PDF-1.4\0\xff\xfe\x01");
    let run = mark(&scratch, &["--json", "--jobs", "2"]);
    let report: Json = serde_json::from_str(&run.out).unwrap();
    let rows = report["files"].as_array().unwrap().iter();
    let rows: Json = rows
        .map(|row| json!([row["file"].as_str().unwrap().replace('\\', "/"), row["verdict"], row["input"]]))
        .collect();
    let expected = json!([
        ["a.urm", "proved", null],
        ["b.rec", "agrees", null],
        ["c.s", "differs", ["1"]],
        ["d.s", "does not halt", ["3"]],
        ["e.rec", "undecided", ["0"]],
        ["f.s", "does not read", null],
        ["g.rec", "does not read", null],
        ["i.pdf", "does not read", null],
        ["late/h.loop", "proved", null],
    ]);
    assert_eq!((run.code, rows), (4, expected));
    let cost: Json =
        serde_json::from_str(scratch.murec(&["cost", "class/a.urm", "10", "--json"]).value()).unwrap();
    assert_eq!(report["steps_input"], json!(["10"]));
    for field in ["steps", "instructions"] {
        assert_eq!(report["files"][0][field], cost[field]);
    }
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let names = ["+1.s", "-2.s", "007", "=SUM(A1).s", "@cmd.s", "a, b.s", "c;=1+1.s"];
    let scratch = class(&names.map(|name| (name, "Y <- X + X")));
    // The second run finds the first one's sheet among the answers.
    for _ in 0..2 {
        mark(&scratch, &["--csv", "class/marks.csv"]).value();
        let mut sheet = csv::Reader::from_path(scratch.path("class/marks.csv")).unwrap();
        let cells: Vec<_> = sheet.records().map(|row| row.unwrap()[0].to_owned()).collect();
        assert_eq!(cells, ["'+1.s", "'-2.s", "'007", "'=SUM(A1).s", "'@cmd.s", "a, b.s", "c;'=1+1.s"]);
    }
}

#[test]
fn the_sheet_never_replaces_a_program() {
    let scratch = class(&[("a.s", "Y <- X + X")]);
    for program in ["class/a.s", "double.rec"] {
        let before = fs::read(scratch.path(program)).unwrap();
        assert_eq!(mark(&scratch, &["--csv", program]).code, 2);
        assert_eq!(fs::read(scratch.path(program)).unwrap(), before);
    }
}

#[test]
fn an_empty_folder_is_an_error() {
    let run = mark(&class(&[]), &[]);
    assert!(run.code == 2 && run.err.contains("holds no file to mark"), "{run:?}");
}
