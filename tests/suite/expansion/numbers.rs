//! `encode`, `decode` and `code`.

use pretty_assertions::assert_eq;

use crate::support::{Run, Scratch, murec, rows};

#[track_caller]
fn assert_refused(run: &Run, code: i32, cause: &str) {
    assert!(run.code == code && run.out.is_empty() && run.err.contains(cause), "{run:?}");
}

#[test]
fn the_conformance_numbers_hold_both_ways() {
    for row in rows("tests/conformance/numbers.tsv") {
        let file = format!("tests/conformance/{}", row[0]);
        assert_eq!(murec(&["encode", &file, "--factored"]).value(), row[1]);
        assert_eq!(murec(&["encode", &file]).value(), row[2]);
        for number in &row[1..] {
            assert_eq!(murec(&["decode", number]).value(), murec(&["emit", "pure", &file]).value());
        }
    }
}

#[test]
fn the_programs_of_the_book_decode() {
    assert_eq!(murec(&["decode", "199"]).out, "[B1] Y <- Y\n     Y <- Y\n     Y <- Y + 1\n");
    assert_eq!(murec(&["decode", "0"]).value(), "");
    let forever = "[A1] X1 <- X1 + 1\n     IF X1 != 0 GOTO A1\n";
    for form in ["2^21*3^46-1", "[21,46,0]-1", "[<1, <1, 1>>, 46] − 1", "[20 + 1, 46] - 1"] {
        assert_eq!(murec(&["decode", form]).out, forever, "{form}");
    }
    assert_eq!(murec(&["decode", "[21,", "46]", "-", "1"]).out, forever);
    for listed in [["21", "46"], ["21,", "46"]] {
        assert_eq!(murec(&["decode", listed[0], listed[1]]).out, forever);
    }
}

#[test]
fn a_number_too_long_to_write_is_given_factored() {
    let text = "[A1] X9999999 <- X9999999 - 1\n";
    let scratch = Scratch::with(&[("p.s", text), ("q.s", &"[A9999999] Y <- Y\n".repeat(6))]);
    // The instruction has the number <1, <2, 19999997>> = 639999917, and log 2 is 0.30103.
    assert_refused(&scratch.murec(&["encode", "p.s"]), 3, "about 192659172 digits");
    scratch.write("number", scratch.murec(&["encode", "p.s", "--factored"]).value());
    assert_eq!(scratch.murec(&["decode", "@number"]).out, text);
    let parts = format!("[{}] - 1", ["<49999991, <0, 0>>"; 6].join(", "));
    assert_eq!(scratch.murec(&["encode", "q.s", "--factored"]).value(), parts);
}

#[test]
fn a_number_of_over_a_million_digits_reads_back() {
    let text = "[E3] IF X2 != 0 GOTO A1\n";
    let scratch = Scratch::with(&[("p.s", text)]);
    let number = scratch.murec(&["encode", "p.s"]).out;
    assert!(number.len() > 1_000_001);
    scratch.write("number", number);
    assert_eq!(scratch.murec(&["decode", "@number"]).out, text);
}

#[test]
fn a_number_that_cannot_be_decoded_is_refused() {
    // 10^999 + 7 is the least prime of 1,000 digits.
    assert_refused(&murec(&["decode", "10^999 + 6"]), 3, "too hard to factor");
    assert_refused(&murec(&["decode", &format!("[{}] - 1", "2".repeat(40))]), 3, "variable or label");
    assert_refused(&murec(&["decode", "2^2^100"]), 3, "bits");
    assert_refused(&murec(&["decode", "12 +"]), 2, "error");
}

#[test]
fn a_last_instruction_with_the_number_0_is_pointed_out() {
    let run = Scratch::with(&[("p.s", "Y <- Y + 1\nY <- Y\n")]).murec(&["encode", "p.s"]);
    assert_eq!(run.value(), "3");
    assert!(run.err.contains("Y <- Y"), "{run:?}");
}

#[test]
fn what_is_no_code_is_refused() {
    assert_refused(&murec(&["code", "--read", "5"]), 2, "5 is not the code of a value");
    assert_refused(&murec(&["code", "--read", "A"]), 2, "A is not the code of a value");
    let scratch = Scratch::with(&[("long", &format!("({})", "A ".repeat(100_000)))]);
    assert_refused(&scratch.murec(&["code", "@long"]), 3, "500000 bits");
}

#[test]
fn a_program_that_may_not_read_back_is_printed_with_a_warning() {
    // One more than these are the 250,000th prime and the next.
    let [within, past] = ["3497860", "3497866"].map(|number| murec(&["decode", number]));
    assert_eq!([&within, &past].map(|run| run.value().lines().count()), [250_000, 250_001]);
    assert!(within.err.is_empty() && past.err.contains("250001 instructions"), "{}", past.err);
}
