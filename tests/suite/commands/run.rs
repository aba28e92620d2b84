//! `murec run`: arguments, `--inputs`, limits and pipes.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use pretty_assertions::assert_eq;

use super::{assert_fails, piped};
use crate::support::{MUREC, Run, Scratch, interruptible, murec, root};

/// It is endless for 7, and undefined for 0.
pub const FICKLE: &str = "f(x) = [x = 7 -> min t: t * t = x, else -> x - 1]";

fn start(arguments: &[&str]) -> Child {
    let mut command = interruptible(Command::new(MUREC));
    command.current_dir(root()).args(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn options_may_stand_anywhere() {
    let [file, entry] = ["examples/product.rec", "--entry=add"];
    for arguments in [[entry, file, "3", "4"], [file, "3", entry, "4"], [file, "3", "4", entry]] {
        assert_eq!(murec(&[&["run"], &arguments[..]].concat()).value(), "7");
    }
}

#[test]
fn every_back_end_gives_the_value() {
    for backend in ["jit", "interp", "pure"] {
        assert_eq!(murec(&["run", "examples/factorial.rec", "5", "--backend", backend]).value(), "120");
    }
}

#[test]
fn a_program_may_come_from_standard_input() {
    assert_eq!(piped(&["run", "-", "4"], "f(x) = x * x").value(), "16");
    assert_eq!(piped(&["run", "-", "4"], "Y <- Y + 1\n").value(), "1");
    assert_fails(&piped(&["run", "-", "--inputs", "-"], "f(x) = x"), 2, "both");
}

#[test]
fn bad_arguments_are_named() {
    let run = |arguments: &[&str]| murec(&[&["run", "examples/factorial.rec"], arguments].concat());
    assert_fails(&run(&[]), 2, "takes 1 argument, but 0 were given");
    assert_fails(&run(&["(A B"]), 2, "argument 1:1:1");
    assert_fails(&run(&["-3"]), 2, "no negative numbers");
    assert_fails(&run(&["@missing"]), 2, "cannot read missing");
    assert_fails(&run(&["3", "--entry", "factorail"]), 2, "factorial");
    assert_fails(&run(&["A"]), 1, "undefined");
}

#[test]
fn data_files_may_be_in_any_encoding() {
    let scratch = Scratch::with(&[("same.rec", "same[x] <- x"), ("bad", "(A\n B -1)")]);
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let marked = b"\xEF\xBB\xBF(a . b)\r2\r".to_vec();
    for bytes in [utf16("\u{FEFF}(a · b)\r\n2\r\n"), b"(a\xA0\xB7 b)\r\n2".to_vec(), marked] {
        scratch.write("lines", &bytes);
        assert_eq!(scratch.murec(&["run", "same.rec", "--inputs", "lines"]).value(), "(A . B)\n2");
    }
    scratch.write("lines", b"A\nB\0\nC\n");
    let run = scratch.murec(&["run", "same.rec", "--inputs", "lines"]);
    assert_eq!((run.code, run.out.as_str()), (2, "A\nerror: the bytes at lines:2 are not text\nC\n"));
    scratch.write("value", utf16("\u{FEFF}(a\r\n b)\r\n"));
    assert_eq!(scratch.murec(&["run", "same.rec", "@value"]).value(), "(A B)");
    assert_fails(&scratch.murec(&["run", "same.rec", "@bad"]), 2, "bad:2:4");
}

#[test]
fn a_bad_or_endless_line_does_not_lose_the_others() {
    let scratch = Scratch::with(&[("f.rec", FICKLE), ("lines", "# x\n3\n0\n(1\n\n1 2\n7\n9\n")]);
    let run = scratch.murec(&["run", "f.rec", "--inputs", "lines", "--max-steps", "1000"]);
    let expected = "2\n\
                    undefined: 0 - 1 is below 0 at f.rec:1:44\n\
                    error: this `(` is never closed at lines:4:1\n\
                    error: the program takes 1 argument, but 2 were given at lines:6\n\
                    stopped: the limit of 1000 steps was reached\n\
                    8\n";
    assert_eq!((run.code, run.out.as_str()), (3, expected));
}

#[test]
fn a_timeout_stops_an_operation_that_does_not_poll() {
    // Writing this number out takes minutes.
    let scratch = Scratch::with(&[("f.rec", "f(x) = 2^x"), ("lines", "250000000\n3\n")]);
    assert_fails(&scratch.murec(&["run", "f.rec", "250000000", "--timeout", "0.2"]), 3, "time limit");
    let run = scratch.murec(&["run", "f.rec", "--inputs", "lines", "--timeout", "1"]);
    assert_eq!(run.out, "stopped: the time limit of 1 s was reached\n8\n");
}

#[test]
fn each_limit_exits_with_3() {
    let scratch = Scratch::with(&[("f.rec", FICKLE), ("grow.rec", "grow[x] <- grow[cons[x, x]]")]);
    assert_fails(&scratch.murec(&["run", "f.rec", "7", "--timeout", "0.1"]), 3, "time limit of 0.1 s");
    assert_fails(&scratch.murec(&["run", "f.rec", "7", "--max-steps", "50"]), 3, "50 steps");
    assert_fails(&scratch.murec(&["run", "grow.rec", "A", "--max-memory", "32M"]), 3, "32M");
}

#[test]
fn a_refusal_of_memory_is_a_limit_too() {
    let scratch =
        Scratch::with(&[("same.rec", "same[x] <- x"), ("list", &format!("({})", "1 ".repeat(5_000_000)))]);
    scratch.murec(&["build", "same.rec"]).value();
    for command in ["\"$0\" run same.rec", "./same"] {
        let script = format!("ulimit -v 200000 && exec {command} @list");
        let run = Run::of(Command::new("sh").current_dir(scratch.path("")).args(["-c", &script, MUREC]));
        assert_fails(&run, 3, "the system has no more memory");
    }
}

#[test]
fn lines_are_answered_as_they_arrive_until_ctrl_c() {
    let scratch = Scratch::with(&[("f.rec", FICKLE)]);
    let mut child = start(&["run", scratch.path("f.rec").to_str().unwrap(), "--inputs", "-"]);
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    // Quick answers are held for each other, but not for a line that is never sent or never ends.
    for (lines, count) in
        [("3\n".to_owned(), 1), ("3\n".repeat(500), 500), ("3\n".repeat(500) + "7\n3\n", 500)]
    {
        child.stdin.as_ref().unwrap().write_all(lines.as_bytes()).unwrap();
        assert_eq!(Vec::from_iter(answers.by_ref().take(count)), vec!["2"; count]);
    }
    // SAFETY: the process is this test's own child, and has not been waited for.
    unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGINT));
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let program = "f(x) = 2^x";
    for arguments in
        [&["run", "-", "9"][..], &["emit", "s", "-"], &["trace", "-", "9"], &["compare", "-", "2"]]
    {
        let mut child = start(arguments);
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{arguments:?}");
    }
}
