//! What formulas add to `compare --against FILE`.

use pretty_assertions::assert_eq;
use serde_json::{Value as Json, json};

use crate::support::{Run, Scratch};

fn compare(reference: &str, (name, answer): (&str, &str), options: &[&str]) -> Run {
    let scratch = Scratch::with(&[("reference.rec", reference), (name, answer)]);
    scratch.murec(&[&["compare", "reference.rec", "--against", name], options].concat())
}

fn report(reference: &str, answer: (&str, &str), options: &[&str]) -> (i32, Json) {
    let run = compare(reference, answer, &[options, &["--json"]].concat());
    (run.code, serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}")))
}

#[test]
fn a_proof_comes_with_the_samples() {
    let answer = ("p.loop", "LOOP x1 DO LOOP x2 DO x0 := x0 + 1 END END");
    let (code, report) = report("f(x, y) = y * x", answer, &["--jobs", "2"]);
    assert_eq!((code, &report["proved"], &report["agree"]), (0, &json!(true), &json!(200)));
}

#[test]
fn a_difference_that_no_sample_shows_is_found_and_run() {
    let cases = [
        ("IF X1 = 987654321 + X2 GOTO E\nY <- X1 + X2", ["987654321", "0"]),
        ("IF X1 = 10^30 + 7 * X2 and X2 > 4 GOTO E\nY <- X1 + X2", ["1000000000000000000000000000035", "5"]),
        ("Y <- X1 + X2 + X1 / 123456789123", ["123456789123", "0"]),
        ("Y <- X1 + X2 + (X2 mod 1000003 = 999999)", ["0", "999999"]),
        ("Y <- X1 + X2 + (X1 * X1 = 152399025)", ["12345", "0"]),
        ("Y <- X1 + X2 + (X1 > 5000 and Prime(X2))", ["5001", "2"]),
        ("[A] IF X2 = 5000000000 GOTO A\nY <- X1 + X2", ["0", "5000000000"]),
    ];
    let slow = "add(x, 0) = x\nadd(x, t + 1) = add(x, t) + 1";
    for (answer, input) in cases {
        let (code, report) = report(slow, ("p.s", answer), &[]);
        let smallest = &report["smallest_difference"];
        assert_eq!(
            (code, &report["proved"], &smallest["arguments"]),
            (4, &json!(false), &json!(input)),
            "{answer}"
        );
        assert_eq!(smallest["outcomes"][0]["outcome"], "value");
        assert_ne!(smallest["outcomes"][0]["value"], smallest["outcomes"][1]["value"]);
    }
}

#[test]
fn programs_that_lack_a_value_on_the_same_inputs_are_equal() {
    let answer = ("p.urm", "J(1,2,6) S(2) S(3) J(1,2,6) J(1,1,2) T(3,1)");
    let (code, report) = report("f(x, y) = x - y", answer, &[]);
    assert_eq!((code, &report["proved"], &report["undecided"]), (0, &json!(true), &json!(0)));
}

#[test]
fn samples_say_when_they_are_all_there_is() {
    let gcd = "f(x, y) = if y = 0 then x else f(y, x mod y)";
    let run = compare(gcd, ("g.rec", "g(x, y) = if x = 0 then y else g(y mod x, x)"), &[]);
    assert!(run.value().contains("no proof was found: these inputs are only samples"), "{run:?}");
}

#[test]
fn equality_on_numbers_is_no_proof_for_other_values() {
    let (_, report) = report("f[x] <- x", ("g.rec", "g[x] <- [x = (A B C D E) -> NIL, T -> x]"), &[]);
    assert_eq!(report["proved"], false);
}

#[test]
fn given_inputs_decide_the_exit_code() {
    let run = compare("f(x) = x", ("p.s", "Y <- X mod 1000"), &["5"]);
    assert!(run.value().contains("they differ on 1000, which was not given"), "{run:?}");
}
