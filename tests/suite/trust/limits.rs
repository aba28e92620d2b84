//! Past a stated limit comes a clear refusal, and below the limits large jobs work.

use murec_runtime::UBig;

use super::{MUREC, ONE_GIGABYTE, assert_refused, back_ends, confined, run_on};
use crate::support::{Run, Scratch};

/// `murec` must refuse, with and without a cap on its address space.
#[track_caller]
fn refuses(scratch: &Scratch, arguments: &[&str], code: i32, cause: &str) {
    for setup in ["", ONE_GIGABYTE] {
        let run = Run::of(confined(scratch, setup, &[MUREC]).args(arguments));
        assert_refused(&run, code, cause, (arguments[0], setup));
    }
}

#[track_caller]
fn refuses_source(name: &str, text: &str, code: i32, cause: &str) {
    let scratch = Scratch::with(&[(name, text)]);
    refuses(&scratch, &["check", name], code, cause);
    refuses(&scratch, &["run", name, "1"], code, cause);
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + inside + &close.repeat(depth)
}

#[test]
fn forms_nested_100_000_deep() {
    for (open, close) in
        [("[", "]"), ("(", ")"), ("s(", ")"), ("not ", ""), ("2 ^ ", ""), ("let y = x in ", "")]
    {
        refuses_source("deep.rec", &format!("f(x) = {}", nested(open, "x", close, 100_000)), 3, "nest");
    }
    refuses_source("deep.rec", &format!("f[{}] <- x", nested("(", "x", ")", 100_000)), 3, "nest");
    refuses_source("deep.rec", &format!("f = {}", nested("comp(s, ", "s", ")", 100_000)), 3, "nest");
    refuses_source("deep.s", &format!("Y <- {}", nested("(", "X", ")", 100_000)), 3, "nest");
}

#[test]
fn forms_just_within_the_limit_on_nesting() {
    let scratch = Scratch::with(&[("deep.rec", &format!("f(x) = {}", nested("s(", "x", ")", 990)))]);
    for back_end in back_ends(&scratch, "deep.rec", &[]) {
        assert_eq!(run_on(&scratch, ONE_GIGABYTE, &back_end, &["10"]).value(), "1000");
    }
}

#[test]
fn macros_that_double_60_times() {
    let doubling = |level: usize| format!("MACRO m{}(V)\nm{level}(V)\nm{level}(V)\nEND\n", level + 1);
    let doublings: String = (0..60).map(doubling).collect();
    for innermost in ["V <- V + 1\n", ""] {
        refuses_source("double.s", &format!("MACRO m0(V)\n{innermost}END\n{doublings}m60(Y)\n"), 3, "limit");
    }
}

#[test]
fn an_expansion_that_doubles_60_times() {
    let doubling = |level: usize| format!("f{level}(x) = f{0}(f{0}(x))\n", level + 1);
    let text = (0..60).map(doubling).collect::<String>() + "f60(x) = x + 1\n";
    let scratch = Scratch::with(&[("double.rec", &text)]);
    refuses(&scratch, &["emit", "pure", "double.rec"], 3, "instructions");
    refuses(&scratch, &["run", "double.rec", "1", "--timeout", "0.2"], 3, "time limit");
}

#[test]
fn a_macro_or_file_that_uses_itself() {
    refuses_source("self.s", "MACRO m(V)\nm(V)\nEND\nm(Y)\n", 2, "itself");
    refuses_source("self.s", "MACRO a(V)\nb(V)\nEND\nMACRO b(V)\na(V)\nEND\na(Y)\n", 2, "itself");
    refuses_source("self.rec", "use \"self.rec\"\nf(x) = x\n", 2, "itself");
    refuses_source("self.s", "use \"./self.s\"\nY <- X\n", 2, "itself");
}

#[test]
fn a_chain_of_1000_files() {
    let scratch = Scratch::with(&[("1000.rec", "f(x) = x\n")]);
    for link in 0..1000 {
        scratch.write(&format!("{link}.rec"), format!("use \"{}.rec\"\nf(x) = x\n", link + 1));
    }
    refuses(&scratch, &["run", "0.rec", "1"], 3, "limit");
}

#[test]
fn numbers_too_large_to_hold() {
    let text = "f(0, x) = 2 ^ 2 ^ x\nf(1, x) = (10 ^ 12)!\nf(2, x) = <2 ^ x, 1>\nf(3, x) = [1, 10 ^ x]\n\
                f(4, x) = 3 ^ (x * 10 ^ 7)\n";
    let scratch = Scratch::with(&[("huge.rec", text)]);
    for back_end in back_ends(&scratch, "huge.rec", &[]) {
        for (case, setup) in
            ["0", "1", "2", "3", "4"].into_iter().flat_map(|case| [(case, ""), (case, ONE_GIGABYTE)])
        {
            assert_refused(
                &run_on(&scratch, setup, &back_end, &[case, "100"]),
                3,
                "bits",
                (&back_end, case, setup),
            );
        }
    }
    refuses(&scratch, &["eval", "2^2^100"], 3, "bits");
    refuses(&scratch, &["decode", "2^2^100"], 3, "bits");
}

#[test]
fn decoding_one_below_a_prime_of_1000_digits() {
    // 10^999 + 7 is the least such prime.
    let number = (UBig::from(10u8).pow(999) + 6u8).to_string();
    refuses(&Scratch::with(&[]), &["decode", &number], 3, "too hard to factor");
}

#[test]
fn a_variable_with_a_huge_subscript() {
    refuses_source("far.s", "X99999999999 <- X99999999999 + 1\n", 3, "X99999999999");
}

#[test]
fn files_that_hold_no_program_or_value() {
    let scratch = Scratch::with(&[("same.rec", "f[x] <- x")]);
    scratch.write("binary.rec", (0..=255).cycle().take(100_000).collect::<Vec<u8>>());
    std::fs::create_dir(scratch.path("folder")).unwrap();
    for (file, cause) in
        [("binary.rec", "not a text file"), ("folder", "directory"), ("missing.rec", "no such file")]
    {
        for command in ["run", "check", "build", "fmt", "cost", "encode"] {
            refuses(&scratch, &[command, file], 2, cause);
        }
        refuses(&scratch, &["run", "same.rec", &format!("@{file}")], 2, cause);
        refuses(&scratch, &["run", "same.rec", "--inputs", file], 2, cause);
    }
}

#[test]
fn files_that_never_end() {
    let scratch = Scratch::with(&[("same.rec", "f[x] <- x"), ("user.rec", "use \"/dev/zero\"\nf[x] <- x")]);
    refuses(&scratch, &["run", "/dev/zero"], 3, "larger");
    refuses(&scratch, &["run", "user.rec", "1"], 2, "no ordinary file");
    refuses(&scratch, &["run", "same.rec", "@/dev/zero"], 3, "larger");
}

/// A value is read twice, compared, copied through several collections and printed.
fn survives(value: &str) {
    let echo = "f[x, y] <- [x = y -> copy[x]]\ncopy[(a . d)] <- cons[copy[a], copy[d]]\ncopy[x] <- x\n";
    let scratch = Scratch::with(&[("echo.rec", echo), ("value", value)]);
    for back_end in back_ends(&scratch, "echo.rec", &[]) {
        assert!(run_on(&scratch, "", &back_end, &["@value", "@value"]).value() == value, "{back_end:?}");
    }
}

#[test]
fn a_value_nested_a_million_deep() {
    survives(&nested("(", "A", ")", 1_000_000));
}

#[test]
#[ignore = "slow"]
fn a_list_of_ten_million_items() {
    survives(&format!("({}A)", "7 ".repeat(10_000_000)));
}
