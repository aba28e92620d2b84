//! Counts that cannot be written out.

use std::collections::HashMap;
use std::fs;

use pretty_assertions::assert_eq;

use super::*;

const PRIME: u128 = (1 << 61) - 1;
const POWER: &str = "Y <- 2 ^ X\n";

/// Works out a formula modulo [`PRIME`]. It shares no code with murec.
struct Residues<'a> {
    text: &'a str,
    names: HashMap<&'a str, u128>,
}

fn modulo(digits: &str, modulus: u128) -> u128 {
    digits.bytes().fold(0, |number, digit| (10 * number + u128::from(digit - b'0')) % modulus)
}

fn power(base: u128, exponent: u128) -> u128 {
    let step = |power: u128, bit: u32| {
        power * power % PRIME * if exponent >> bit & 1 == 1 { base } else { 1 } % PRIME
    };
    (0..61).rev().fold(1, step)
}

impl<'a> Residues<'a> {
    fn of(formula: &'a Value) -> u128 {
        let mut reader = Residues { text: formula.as_str().unwrap(), names: HashMap::new() };
        while reader.takes("let ") || reader.takes(", ") {
            let name = reader.word();
            assert!(reader.takes(" = "));
            let value = reader.sum();
            reader.names.insert(name, value);
        }
        reader.takes(" in ");
        let value = reader.sum();
        assert_eq!(reader.text, "");
        value
    }

    fn takes(&mut self, sign: &str) -> bool {
        self.text.strip_prefix(sign).map(|rest| self.text = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let end = self.text.find(|next: char| !next.is_alphanumeric()).unwrap_or(self.text.len());
        let (word, rest) = self.text.split_at(end);
        self.text = rest;
        word
    }

    fn sum(&mut self) -> u128 {
        let mut sum = self.product();
        while let Some((_, sign)) =
            [(" + ", 1), (" - ", PRIME - 1)].into_iter().find(|sign| self.takes(sign.0))
        {
            sum = (sum + sign * self.product()) % PRIME;
        }
        sum
    }

    fn product(&mut self) -> u128 {
        let mut product = self.factor();
        while let Some((_, exponent)) =
            [("*", 1), ("/", PRIME - 2)].into_iter().find(|sign| self.takes(sign.0))
        {
            product = product * power(self.factor(), exponent) % PRIME;
        }
        product
    }

    fn factor(&mut self) -> u128 {
        if self.takes("(") {
            return Some(self.sum()).filter(|_| self.takes(")")).unwrap();
        }
        let word = self.word();
        let base = self.names.get(word).copied().unwrap_or_else(|| modulo(word, PRIME));
        if self.takes("^") { power(base, modulo(self.word(), PRIME - 1)) } else { base }
    }
}

/// A logarithm in millionths, rounded.
fn millionths(logarithm: &str) -> UBig {
    let (whole, places) = logarithm.split_once('.').unwrap();
    (format!("{whole}{places:0<8}").parse::<UBig>().unwrap() + 50u8) / 100u8
}

fn universal(arguments: &[&str]) -> (i32, Value) {
    let run = murec(&[&["universal", "--json"], arguments].concat());
    (run.code, json(&run))
}

fn longest_number(text: &str) -> usize {
    text.split(|next: char| !next.is_ascii_digit()).map(str::len).max().unwrap()
}

#[test]
fn the_conformance_costs_are_exact() {
    for row in rows("tests/conformance/huge.tsv") {
        let file = format!("tests/conformance/{}", row[0]);
        let (code, report) =
            universal(&Vec::from_iter([&file].into_iter().chain(&row[4..]).map(String::as_str)));
        assert_eq!((code, &report["value"], &report["exact"]), (0, &json!(row[1]), &json!(true)), "{row:?}");
        assert_eq!(Residues::of(&report["steps_formula"]).to_string(), row[2], "{row:?}");
        assert_eq!(millionths(report["steps_log10"].as_str().unwrap()), millionths(&row[3]), "{row:?}");
        let shares = report["lines"].as_array().unwrap().iter().map(|line| line["share"].as_f64().unwrap());
        assert!((shares.sum::<f64>() - 1.0).abs() < 1e-9, "{row:?}");
        let is_writable = millionths(&row[3]) < UBig::from(10u8).pow(12);
        assert_eq!(
            report["steps"].as_str().map(|steps| modulo(steps, PRIME).to_string()),
            is_writable.then(|| row[2].clone())
        );
    }
}

#[test]
fn a_formula_is_a_numeric_form_with_the_value_of_the_count() {
    let report = universal(&["tests/conformance/addition.s", "2", "3"]).1;
    let formula = report["steps_formula"].as_str().unwrap();
    assert!(formula.starts_with("let "), "{formula}");
    assert_eq!(murec(&["eval", "--numeric", formula]).value(), report["steps"]);
}

#[test]
fn the_text_is_short_unless_all_is_asked_for() {
    let scratch = Scratch::with(&[]);
    let page = scratch.path("cost.html");
    let text = murec(&["universal", "examples/factorial.rec", "3", "--html", page.to_str().unwrap()]);
    for expected in ["about 9.77 × 10^3986540898896\n", "times the program's number\n", "K <- min i"] {
        assert!(text.value().contains(expected), "{}", text.out);
    }
    assert!(fs::read_to_string(page).unwrap().contains("9.77 × 10^3986540898896"));
    let addition = ["universal", "tests/conformance/addition.s", "2", "3"];
    assert!(longest_number(murec(&addition).value()) <= 100);
    assert!(longest_number(&murec(&[&addition[..], &["--max-steps", "10^999"]].concat()).out) <= 100);
    assert_eq!(longest_number(murec(&[&addition[..], &["--full"]].concat()).value()), 188_663);
}

#[test]
fn a_long_computation_of_a_long_program_gets_close_bounds() {
    let (code, report) =
        universal(&["tests/conformance/symbolic.rec", "--entry", "subst", "(R S)", "B", "(A B)"]);
    assert_eq!((code, &report["value"], &report["exact"]), (0, &json!("(A (R S))"), &json!(false)));
    let [least, most] = [0, 1].map(|side| millionths(report["steps_log10_bounds"][side].as_str().unwrap()));
    assert!(least < most && most - least < UBig::from(10_000u16));
    assert!(report.get("steps_log10").is_none() && report["lines"][0].get("steps").is_none());
}

#[test]
fn the_book_s_macros_give_a_lower_bound_and_the_reason() {
    let run = murec(&["universal", "examples/factorial.rec", "3", "--macros", "book", "--json"]);
    let report = json(&run);
    assert_eq!((run.code, &report["value"]), (3, &json!("6")));
    assert!(report["steps_at_least_log10"].is_string() && run.err.contains("every prime"), "{}", run.err);
}

#[test]
fn every_limit_gives_json() {
    for arguments in [&["2^521-2"][..], &["2^2^100"], &["examples/factorial.rec", "9", "--timeout", "0.01"]] {
        let (code, report) = universal(arguments);
        assert_eq!((code, &report["outcome"]), (3, &json!("limit")), "{arguments:?}");
    }
}

#[test]
fn a_power_is_taken_at_once() {
    let scratch = Scratch::with(&[("power.s", POWER), ("rest.s", "Y <- 2 ^ X mod 1000\n")]);
    let report = json(&scratch.murec(&["cost", "power.s", COUNTLESS, "--json"]));
    assert_eq!(report["value_formula"], format!("2^{COUNTLESS}"));
    assert_eq!(scratch.murec(&["run", "rest.s", COUNTLESS, "--backend", "pure"]).value(), "376");
    // Three small counts fix a * 2^n + b * n + c.
    let [first, second, third] = ["1", "2", "3"].map(|n| {
        modulo(json(&scratch.murec(&["cost", "power.s", n, "--json"]))["steps"].as_str().unwrap(), PRIME)
    });
    let a = (first + third - 2 * second) / 2;
    let b = second - first - 2 * a;
    let rest = a * power(2, modulo(COUNTLESS, PRIME - 1)) + b * modulo(COUNTLESS, PRIME);
    assert_eq!(Residues::of(&report["steps_formula"]), (rest + first - 2 * a - b) % PRIME);
}

#[test]
fn the_trace_and_the_debugger_leap_too() {
    let scratch = Scratch::with(&[("power.s", POWER), ("moves", "continue\nback\nquit\n")]);
    let trace =
        scratch.murec(&["trace", "power.s", COUNTLESS, "--pure", "--from", "10^60000", "--lines", "1"]);
    assert!(trace.err.contains("cut at 1 lines") && trace.out.contains(&"0".repeat(60_000)), "{}", trace.err);
    let mut debug = std::process::Command::new(MUREC);
    debug
        .arg("debug")
        .arg(scratch.path("power.s"))
        .arg(COUNTLESS)
        .stdin(fs::File::open(scratch.path("moves")).unwrap());
    let session = Run::of(&mut debug);
    assert!(session.value().contains(&format!("value: 2^{COUNTLESS}\nstep 0,")), "{}", session.out);
}

#[test]
fn a_loop_that_climbs_until_two_variables_are_equal_is_summarised() {
    let [x, y] = ["123456789012345678901234567890", "987654321098765432109876543210"];
    let product = (x.parse::<UBig>().unwrap() * y.parse::<UBig>().unwrap()).to_string();
    let limit = ["--timeout", "60"];
    assert_eq!(
        json(&murec(&[&["cost", "examples/product.urm", x, y, "--json"][..], &limit].concat()))["value"],
        product
    );
    assert_eq!(
        murec(&[&["run", "examples/product.urm", x, y, "--backend", "pure"][..], &limit].concat()).value(),
        product
    );
}

#[test]
fn phi_stp_and_snap_agree_with_their_definitions() {
    let source = "\
use davis
agrees(y) = forall t <= 2: SNAP1(1, y, 3 * t) = SNAP(1, y, 3 * t) and STP1(1, y, t) = STP(1, y, t)
              and SNAP2(0, 2, y, t) = SNAP(0, 2, y, t) and (not STP(1, y, 9) or Phi1(1, y) = Phi(1, y))
# Small numbers have long programs of few kinds of instruction, so those of two instructions of any kind are added.
main() = (sum y <= 1000: agrees(y)) + (sum a <= 59: sum b <= 59: agrees([a, b] - 1))
";
    assert_eq!(Scratch::with(&[("sweep.rec", source)]).murec(&["run", "sweep.rec"]).value(), "4601");
    assert_eq!(murec(&["eval", "--numeric", "SNAP(0, 255, 0)"]).value(), "5");
}
