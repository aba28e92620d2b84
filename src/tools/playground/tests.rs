//! The replies, without a browser. `playground/test/` has the page's side.

use std::time::Duration;

use pretty_assertions::assert_eq;
use serde_json::{Value as Json, json};

use super::Playground;

const LOOP: &str = "[A] X <- X - 1\n    Y <- Y + 1\n    IF X != 0 GOTO A";

struct Page {
    playground: Playground,
    job: Json,
}

impl Page {
    /// The first file is the main one.
    fn with(files: &[(&str, &str)], inputs: &str) -> Page {
        let sources: Json = files.iter().map(|(name, text)| json!({ "name": name, "text": text })).collect();
        let job = json!({ "files": sources, "main": files[0].0, "inputs": inputs, "macros": "lean" });
        Page { playground: Playground::new(|| Duration::ZERO), job }
    }

    fn reply(&mut self, question: Json) -> Json {
        let request = json!({ "job": self.job, "question": question });
        let is_counting =
            ["step", "cost", "plot", "formula", "compare"].iter().any(|name| question["ask"] == *name);
        let reply = if is_counting { Playground::reply_by_counting } else { Playground::reply };
        serde_json::from_str(&reply(&mut self.playground, &request.to_string())).unwrap()
    }

    fn ask(&mut self, question: &str) -> Json {
        self.reply(json!({ "ask": question }))["Ok"].take()
    }

    fn step(&mut self, motion: Json, breakpoints: &[usize]) -> Json {
        self.reply(json!({ "ask": "step", "move": motion, "step": "0", "breakpoints": breakpoints }))["Ok"]
            .take()
    }
}

#[test]
fn files_use_each_other_and_wrong_inputs_are_named() {
    let files = [("f.rec", "use \"lib/p.s\"\nf(k) = 2 * p(k)"), ("p.s", LOOP)];
    let mut page = Page::with(&files, "21");
    assert_eq!(page.ask("run"), "42");
    let checked = page.ask("check");
    assert_eq!(
        (&checked["files"], &checked["program"]["parameters"]),
        (&json!(["f.rec", "p.s"]), &json!(["k"]))
    );
    for (inputs, report) in
        [("1 2", "takes 1 argument, but 2 were given"), ("1 )", "at character 3 of the inputs")]
    {
        let failure = &Page::with(&files, inputs).reply(json!({ "ask": "run" }))["Err"];
        assert!(failure["code"] == 2 && failure["report"].as_str().unwrap().contains(report), "{failure}");
    }
    assert_eq!(page.reply(json!({ "ask": "dance" }))["Err"]["code"], 2);
}

#[test]
fn an_input_may_name_a_file_of_data() {
    let (program, facts) = (
        (
            "f.rec",
            "f[x, y, z] <- list[x, length[y], z]\nlength[x] <- [null[x] -> 0, T -> 1 + length[cdr[x]]]",
        ),
        ("a.pl", "p(a).\np(b)."),
    );
    assert_eq!(Page::with(&[program, facts], "(A B) @a.pl 7").ask("run"), "((A B) 2 7)");
    let missing = Page::with(&[program], "A @a.pl 7").reply(json!({ "ask": "run" }));
    assert!(missing["Err"]["report"].as_str().unwrap().contains("cannot read a.pl"), "{missing}");
    let checked = Page::with(&[("a.pl", "p(a).\np(b")], "").ask("check");
    assert_eq!(
        (&checked["program"], &checked["problems"][0]["range"]["start"]["line"]),
        (&Json::Null, &json!(1))
    );
}

#[test]
fn a_used_file_is_linked_to_its_call() {
    let mut page = Page::with(&[("f.rec", "use \"p.s\"\n\nf(k) ← p(k)"), ("p.s", LOOP)], "");
    let pure = page.ask("pure");
    assert!(
        pure["lines"].as_array().unwrap().iter().all(|line| line["place"]["start"]["line"] == 2),
        "{pure}"
    );
}

#[test]
fn a_graph_runs_from_start_to_halt() {
    let graph = Page::with(&[("p.s", LOOP)], "").ask("graph");
    let edges: Json =
        graph[0]["blocks"].as_array().unwrap().iter().map(|block| block["edges"].clone()).collect();
    let edge = |to, label| json!({ "to": to, "label": label });
    assert_eq!(edges, json!([[edge(1, "")], [edge(1, "yes"), edge(2, "no")], []]));
}

#[test]
fn the_stepper_slides_and_rewinds_to_the_last_breakpoint() {
    let mut page = Page::with(&[("p.s", LOOP)], "1000000000000");
    assert_eq!(page.step(json!("measure"), &[])["length"], "3000000000000");
    let middle = page.step(json!({ "notch": 5000 }), &[]);
    assert_eq!(middle["variables"], json!([["X1", "500000000000"], ["Y", "500000000000"]]));
    assert_eq!(page.step(json!("rewind"), &[2])["step"], "1499999999998");
    assert_eq!(page.step(json!("rewind"), &[2])["step"], "1499999999995");
    assert_eq!(page.step(json!("resume"), &[99])["note"], "Halted with 1000000000000");
    assert_eq!(page.step(json!("rewind"), &[])["step"], "0");
}

#[test]
fn a_cost_has_its_flames_and_its_plot() {
    let mut page = Page::with(&[("p.s", LOOP)], "40");
    let cost = page.ask("cost");
    assert_eq!((&cost["steps"]["exact"], &cost["flames"][2]["name"]), (&json!("120"), &json!("Y <- Y + 1")));
    assert_eq!(cost["flames"][2]["share"], 1.0 / 3.0);
    let last = &page.reply(json!({ "ask": "plot", "position": 0 }))["Ok"][40];
    assert_eq!((&last["x"], &last["count"]["brief"]), (&json!(40), &json!("120")));
}

#[test]
fn a_machine_has_as_many_inputs_as_are_given() {
    let mut page = Page::with(&[("p.urm", "1: T(1, 3)\n2: S(3)\n3: T(3, 1)")], "5");
    assert!(page.ask("formula").as_str().unwrap().contains("value(x1) = x1 + 1\n"));
}

#[test]
fn a_comparison_leads_with_the_smallest_difference() {
    let mut page = Page::with(&[("p.s", LOOP), ("same.rec", "f(x) = x")], "5");
    let found = &page.reply(json!({ "ask": "compare", "against": "same.rec" }))["Ok"];
    assert_eq!(found["grade"], "differs");
    assert_eq!(found["rows"][0], json!({ "cells": ["0", "1", "0"], "decides": true }));
    assert_eq!(found["rows"][1], json!({ "cells": ["5", "5", "5"], "decides": false }));
}
