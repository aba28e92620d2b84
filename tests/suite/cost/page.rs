//! The HTML page. `.ci/browser` runs the tests that need Chromium.

use std::fs;

use pretty_assertions::assert_eq;

use super::browser::Browser;
use super::*;

const MARKUP: &str = "\"><img src=x><script>document.title='&amp;'</script>";
const MARKUP_FILE: &str = "<i>\"&.s";

/// A folder that holds `cost.html`.
fn page_of(file: &str, source: &str, inputs: &[&str]) -> (Scratch, Value) {
    let scratch = Scratch::with(&[(file, source)]);
    let report = json(&scratch.murec(&[&["cost", "--json", "--html", "cost.html", file], inputs].concat()));
    (scratch, report)
}

fn long_program() -> String {
    "Y <- Y + 1\n".repeat(30_000) + "[A] X <- X - 1\nIF X != 0 GOTO A\n"
}

#[test]
fn the_page_never_replaces_a_source() {
    let scratch = Scratch::with(&[("double.s", DOUBLING)]);
    assert_eq!(scratch.murec(&["cost", "double.s", "--html", "double.s"]).code, 2);
    assert_eq!(fs::read_to_string(scratch.path("double.s")).unwrap(), DOUBLING);
}

#[test]
fn the_page_of_a_long_program_is_short_and_keeps_the_costly_part() {
    let (scratch, _) = page_of("long.s", &long_program(), &["1000000"]);
    let page = fs::read_to_string(scratch.path("cost.html")).unwrap();
    assert!(page.len() < 1_500_000 && page.contains("id=instruction-30002>"));
}

#[test]
fn the_page_shows_the_formula_where_there_is_one() {
    let page = |file, source: &str| {
        fs::read_to_string(page_of(file, source, &["3", "4"]).0.path("cost.html")).unwrap()
    };
    let multiply = include_str!("../../conformance/multiply.s");
    assert!(page("multiply.s", multiply).contains("9 * x1 * x2 + 6 * x1 + 3"));
    assert!(!page("prime.s", "Y <- nthprime(X1)").contains("id=formula"));
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_boxes_are_as_wide_as_their_shares() {
    let (scratch, report) = page_of("double.s", DOUBLING, &["3", "4"]);
    let mut browser = Browser::open(&scratch.path("cost.html"));
    assert_eq!(browser.evaluate("document.querySelectorAll('dd')[1].innerText"), report["steps"]);
    let drain = report["macros"].as_array().unwrap().iter().find(|entry| entry["name"] == "drain").unwrap();
    let drawn = |browser: &mut Browser, graph: &str| {
        let uses = format!("[...document.querySelectorAll('#{graph} .macro')]");
        let whole = format!("document.querySelector('#{graph} a').offsetWidth");
        browser.evaluate(&format!("{uses}.reduce((sum, box) => sum + box.offsetWidth, 0) / {whole}")).as_f64()
    };
    assert!((drawn(&mut browser, "steps").unwrap() - drain["share"].as_f64().unwrap()).abs() < 0.005);

    browser.click("#by-instructions");
    let length = drain["instructions"].as_f64().unwrap() / report["instructions"].as_f64().unwrap();
    assert!((drawn(&mut browser, "instructions").unwrap() - length).abs() < 0.005);
    assert_eq!(drawn(&mut browser, "steps"), None);
    let wrapped = "[...document.querySelectorAll('.graph div + div')].filter(box => box.offsetTop != box.previousElementSibling.offsetTop)";
    assert_eq!(browser.evaluate(&format!("{wrapped}.length")), 0);
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_links_lead_from_the_graph_to_the_source_and_the_expansion() {
    let (scratch, _) = page_of("long.s", &long_program(), &["1000000"]);
    let mut browser = Browser::open(&scratch.path("cost.html"));
    let broken = "[...document.links].filter(link => !document.querySelector(link.hash)).length";
    assert_eq!(browser.evaluate(broken), 0);
    let visible_target = "(row => {
        const { left, top } = row.getBoundingClientRect();
        return row.contains(document.elementFromPoint(left + 2, top + 2)) && row.cells[3].innerText;
    })(document.querySelector(':target'))";
    browser.click("#steps .line");
    assert_eq!(browser.evaluate(visible_target), "[A] X <- X - 1");
    browser.click(":target a");
    assert_eq!(browser.evaluate(visible_target), "[A1] X1 <- X1 - 1");
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_names_and_source_stay_text() {
    let line = format!("Y <- Y + 1 # {MARKUP}");
    let (scratch, _) = page_of(MARKUP_FILE, &line, &[]);
    let mut browser = Browser::open(&scratch.path("cost.html"));
    assert_eq!(browser.evaluate("document.title"), format!("The cost of {MARKUP_FILE}"));
    assert_eq!(browser.evaluate("document.querySelector('#line-0-1 a').innerText"), line);
    assert_eq!(browser.evaluate("document.querySelectorAll('script, img, i, link, [src]').length"), 0);
}
