//! Whatever a computation does, on any back end, the user can stop it.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use pretty_assertions::assert_eq;

use super::{MUREC, ONE_GIGABYTE, assert_refused, back_ends, confined, owned, run_on};
use crate::support::{Scratch, interruptible};

/// Its argument chooses a way to run on and on.
const RUNAWAY: &str = "\
main[DONE] <- 1
main[FAULT] <- car[A]
main[SPIN] <- spin[0]
main[SEARCH] <- min t: t mod 2 = 2
main[CALLS] <- calls[200]
main[MULTIPLY] <- multiply[3 ^ 200000, 0]
main[POWER] <- 3 ^ 100000000 mod 7
main[PRIME] <- nthprime[2 * 10 ^ 11]
main[COMPARE] <- shared[200] = shared[200]
main[RECURSE] <- recurse[0]
main[PAIRS] <- pairs[NIL]
main[CONS] <- endless[]
main[UNREAD] <- let unread = upto[1, 0] in 1
main[NUMBERS] <- numbers[2 ^ 100000, NIL]
main[PRINT] <- shared[200]
spin[x] <- spin[x]
calls[x] <- [x = 0 -> 1, T -> calls[x - 1] -. calls[x -. 2]]
multiply[x, y] <- multiply[x, [x * [x + y]] mod 7]
shared[0] <- A
shared[depth'] <- let half = shared[depth] in cons[half, half]
recurse[x] <- x -. recurse[x]
pairs[xs] <- [xs = A -> xs, T -> pairs[cons[A, xs]]]
endless[] <- cons[A, endless[]]
upto[x, y] <- [x = y -> NIL, T -> cons[x, upto[x + 1, y]]]
numbers[x, xs] <- [xs = A -> xs, T -> numbers[x + 1, cons[x, xs]]]
";
const BUSY: [&str; 7] = ["SPIN", "SEARCH", "CALLS", "MULTIPLY", "POWER", "PRIME", "COMPARE"];
const GREEDY: [&str; 6] = ["RECURSE", "PAIRS", "CONS", "UNREAD", "NUMBERS", "PRINT"];

/// No loop summary ends this: the search for an odd perfect number.
const SEARCH: &str =
    "f(go) = if go then min t: (sum 1 <= d <= 2 * t: d * (d | 2 * t + 1)) = 2 * t + 1 else 1";

fn runaway() -> (Scratch, Vec<Vec<String>>) {
    let scratch = Scratch::with(&[("runaway.rec", RUNAWAY), ("search.rec", SEARCH)]);
    let back_ends = back_ends(&scratch, "runaway.rec", &[]);
    (scratch, back_ends)
}

fn pure_search() -> Vec<String> {
    owned(&[MUREC, "run", "search.rec", "--backend", "pure"])
}

#[test]
fn a_timeout_stops_any_computation() {
    let (scratch, back_ends) = runaway();
    let busy = back_ends.iter().flat_map(|back_end| BUSY.map(|way| (back_end.clone(), way)));
    for (back_end, way) in busy.chain([(pure_search(), "1"), (owned(&[MUREC, "cost", "search.rec"]), "1")]) {
        let run = run_on(&scratch, "", &back_end, &[way, "--timeout", "0.15"]);
        assert!(run.code == 3 && run.err.contains("time limit"), "{back_end:?} {way}: {run:?}");
    }
}

#[test]
fn a_memory_limit_stops_any_growth() {
    let (scratch, back_ends) = runaway();
    for (back_end, way) in back_ends.iter().flat_map(|back_end| GREEDY.map(|way| (back_end, way))) {
        // Under the cap, a limit that was overrun by far would end in another way.
        let run = run_on(&scratch, ONE_GIGABYTE, back_end, &[way, "--max-memory", "32M"]);
        assert_refused(&run, 3, "memory limit of 32M", (back_end, way));
    }
}

fn growth_ends_with_default_settings(setup: &str) {
    let (scratch, back_ends) = runaway();
    for (back_end, way) in back_ends.iter().flat_map(|back_end| GREEDY.map(|way| (back_end, way))) {
        assert_refused(&run_on(&scratch, setup, back_end, &[way]), 3, "memory", (back_end, way));
    }
}

#[test]
fn growth_ends_within_a_small_address_space() {
    growth_ends_with_default_settings("ulimit -v 400000");
}

#[test]
#[ignore = "fills a third of the machine's memory, many times"]
fn growth_ends_before_the_machine_suffers() {
    growth_ends_with_default_settings(ONE_GIGABYTE);
    growth_ends_with_default_settings("");
}

#[test]
fn control_c_stops_any_computation() {
    let (scratch, back_ends) = runaway();
    let busy =
        back_ends.iter().flat_map(|back_end| ["SPIN", "MULTIPLY"].map(|way| (back_end.clone(), "DONE", way)));
    for (back_end, quick, endless) in busy.chain([(pure_search(), "0", "1")]) {
        let mut command = interruptible(confined(&scratch, "", &back_end));
        command.args(["--inputs", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut inputs = child.stdin.take().unwrap();
        writeln!(inputs, "{quick}\n{endless}").unwrap();
        let mut outcomes = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(outcomes.next().unwrap().unwrap(), "1");
        thread::sleep(Duration::from_millis(50));
        assert!(
            Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap().success()
        );
        assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGINT), "{back_end:?} {endless}");
    }
}

#[test]
fn large_arithmetic_stops_with_its_line() {
    const SLOW: &str = "\
main[POWER] <- 3 ^ 160000000 mod 7
main[DIVIDE] <- 2 ^ 250000000 / [2 ^ 120000000 - 12345] mod 7
main[PRINT] <- 2 ^ 250000000
main[SPELL] <- enum[2 ^ 200000000]
main[CODE] <- godel[0, 160000000] mod 7
main[DONE] <- 1";
    let lines =
        format!("{}{}\nDONE\n", "POWER\nDIVIDE\nPRINT\nSPELL\nCODE\n".repeat(2), "9".repeat(40_000_000));
    let scratch = Scratch::with(&[("slow.rec", SLOW), ("lines", &lines)]);
    for back_end in &back_ends(&scratch, "slow.rec", &[])[1..] {
        // To their ends, these would take minutes. Left running, they would not fit in the memory together.
        let setup = "ulimit -t 12; ulimit -d 500000";
        let run = run_on(
            &scratch,
            setup,
            back_end,
            &["--inputs", "lines", "--timeout", "0.05", "--max-memory", "1G"],
        );
        assert_eq!(
            run.out,
            "stopped: the time limit of 0.05 s was reached\n".repeat(11) + "1\n",
            "{}",
            run.err
        );
    }
}

#[test]
fn large_arithmetic_is_refused_before_it_takes_the_memory() {
    let scratch = Scratch::with(&[]);
    let square = "let x = 2 ^ 100000000 - 1 in x * x";
    let quotient = "2 ^ 200000000 / (2 ^ 100000000 - 1)";
    for form in ["3 ^ 160000000", "10000000!", square, quotient, "[0, 160000000]", "[0, 60000000, 40000000]"]
    {
        let words = owned(&[MUREC, "eval", "--numeric", &format!("({form}) mod 7"), "--max-memory", "64M"]);
        assert_refused(&run_on(&scratch, "ulimit -d 100000", &words, &[]), 3, "memory limit of 64M", form);
    }
    let words = owned(&[MUREC, "eval", "2 ^ 250000000", "--max-memory", "64M"]);
    assert_refused(
        &run_on(&scratch, "ulimit -d 100000", &words, &[]),
        3,
        "memory limit of 64M",
        "its digits",
    );
}

#[test]
fn primes_keep_to_the_limits() {
    let eval = |form, memory| Scratch::with(&[]).murec(&["eval", form, "--max-memory", memory]);
    assert_refused(&eval("nthprime[2 * 10 ^ 11]", "8M"), 3, "memory limit of 8M", "a count");
    // The factors of a Mersenne number exceed its exponent, so none is found by trial.
    assert_refused(&eval("Prime[2 ^ 82589933 - 1]", "1G"), 3, "tested only up to 4194304 bits", "a test");
    assert_eq!(eval("Prime[2 ^ 82589932 - 1]", "1G").value(), "F");
}

#[test]
fn reserved_addresses_take_nothing_from_the_allocator() {
    let words = owned(&[MUREC, "eval", "3 ^ 30000000 mod 7", "--max-memory", "8G"]);
    for kilobytes in [300_000, 1_060_000, 2_110_000, 4_210_000] {
        assert_eq!(run_on(&Scratch::with(&[]), &format!("ulimit -d {kilobytes}"), &words, &[]).value(), "1");
    }
}

#[test]
fn one_bad_line_of_inputs_loses_no_other() {
    let (scratch, back_ends) = runaway();
    let lines = [
        ("SPIN", "stopped: the time limit"),
        ("(A", "error: "),
        ("RECURSE", "stopped: the recursion is too deep"),
        ("A B", "error: "),
        ("PAIRS", "stopped: the memory limit"),
        ("FAULT", "undefined: car of the atom A"),
    ];
    scratch.write("inputs", lines.map(|(line, _)| format!("{line}\nDONE\n")).concat());
    for back_end in back_ends {
        let run =
            run_on(&scratch, "", &back_end, &["--inputs", "inputs", "--timeout", "1", "--max-memory", "16M"]);
        let expected: Vec<_> = lines.iter().flat_map(|&(_, outcome)| [outcome, "1"]).collect();
        let is_expected = run.out.lines().zip(&expected).all(|(line, start)| line.starts_with(start));
        assert!(is_expected && run.out.lines().count() == expected.len(), "{back_end:?}: {run:?}");
        assert_eq!(run.code, 3);
    }
}
