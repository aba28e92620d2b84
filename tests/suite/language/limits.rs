//! The stated limits on source text, and large files within them.

use murec::Program;

use super::outcome;
use crate::support::Scratch;

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn doubling(times: usize, first: &str) -> String {
    let macros = repeated(times, |n| format!("MACRO m{} V\nm{n} V\nm{n} V\nEND\n", n + 1));
    format!("MACRO m0 V\n{first}\nEND\n{macros}m{times} Y")
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let nested = |open: &str, inner: &str, close: &str| {
        format!("{}{inner}{}", open.repeat(100_000), close.repeat(100_000))
    };
    for (name, text, cause) in [
        ("a.rec", format!("f[x] <- {}", nested("[", "x", "]")), "nested more deeply"),
        ("a.rec", format!("f(x) = {}", nested("", "x", " + x")), "nested more deeply"),
        ("a.rec", format!("f(x) = {}", nested("not ", "x", "")), "nested more deeply"),
        ("a.rec", format!("f = {}", nested("mu(", "s", ")")), "nested more deeply"),
        ("a.rec", format!("f[({})] <- 1", "A ".repeat(100_000)), "a head may have at most"),
        ("a.rec", format!("f() = {}", "9".repeat(1_000_001)), "at most 1000000 characters"),
        ("a.rec", " ".repeat((32 << 20) + 1), "limit of 32 MiB"),
        ("a.s", "Y <- X99999999999".to_owned(), "subscript of `X99999999999`"),
        ("a.s", "GOTO A99999999999".to_owned(), "subscript of `A99999999999`"),
        ("a.s", doubling(60, "V++"), "limit of 1000000 instructions"),
        ("a.s", doubling(60, ""), "limit of 1000000 instructions"),
        (
            "a.s",
            doubling(12, &format!("V <- \"({})\"", "A ".repeat(10_000))),
            "limit of 1000000 instructions",
        ),
        (
            "a.s",
            repeated(300, |n| format!("MACRO m{n}\nm{}\nEND\n", n + 1)) + "MACRO m300\nEND",
            "limit of 200 levels",
        ),
    ] {
        let run = Scratch::with(&[(name, &text)]).murec(&["check", name]);
        assert!(run.code == 3 && run.err.contains(cause) && run.err.len() < 2000, "{cause}: {run:?}");
    }
}

#[test]
fn a_chain_of_uses_is_limited() {
    let scratch = Scratch::with(&[("150.rec", "")]);
    (0..150).for_each(|n| scratch.write(&format!("{n}.rec"), format!("use \"{}.rec\"", n + 1)));
    assert_eq!(scratch.murec(&["check", "60.rec"]).code, 0);
    let run = scratch.murec(&["check", "0.rec"]);
    assert!(run.code == 3 && run.err.contains("limit of 100 levels"), "{run:?}");
}

#[test]
fn what_is_no_source_is_refused() {
    let scratch =
        Scratch::with(&[("a.rec", "use \"b.s\""), ("b.s", "use \"a.rec\""), ("binary", "\u{7F}ELF\0\0")]);
    for (path, cause) in [
        ("a.rec", "cannot use itself"),
        ("binary", "not a text file"),
        (".", "a directory"),
        ("none.s", "no such file"),
    ] {
        let run = scratch.murec(&["check", path]);
        assert!(run.code == 2 && run.err.contains(cause), "{run:?}");
    }
}

#[test]
fn large_files_within_the_limits_compile() {
    let chain = repeated(10_000, |n| format!("f{n}(x) = f{}(x) + 1\n", n + 1)) + "f10000(x) = x";
    assert_eq!(outcome(Program::from_rec(&chain), "1"), "10001");
    let schemes = repeated(10_000, |n| format!("f{n} = f{}\n", n + 1)) + "f10000 = s";
    assert_eq!(outcome(Program::from_rec(&schemes), "1"), "2");
    let deep = format!("f(x) = {}x{}", "s(".repeat(1900), ")".repeat(1900));
    assert_eq!(outcome(Program::from_rec(&deep), "1"), "1901");
    assert_eq!(outcome(Program::from_s(&doubling(16, "V++")), ""), "65536");
    let long = format!("use lists\nf[] <- length[({})]", "A ".repeat(1_000_000));
    assert_eq!(
        Scratch::with(&[("long.rec", &long)]).murec(&["run", "--backend", "interp", "long.rec"]).value(),
        "1000000"
    );
}
