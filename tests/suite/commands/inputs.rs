//! `--inputs` and `--jobs`, in `run` and in executables.

use std::process::Command;

use pretty_assertions::assert_eq;

use crate::support::{MUREC, Run, Scratch, root};

/// Gives the outcome of `lines` for the product in S, on which `run` and the executable must agree.
fn product() -> impl Fn(&str) -> Run {
    let (scratch, source) = (Scratch::with(&[]), root().join("examples/product.s").display().to_string());
    scratch.murec(&["build", &source]).value();
    move |lines| {
        scratch.write("in", lines);
        let run = scratch.murec(&["run", &source, "--inputs", "in"]);
        let mut built = Command::new(scratch.path("product"));
        assert_eq!(Run::of(built.current_dir(scratch.path("")).args(["--inputs", "in", "-j", "2"])), run);
        run
    }
}

#[test]
fn rows_of_spreadsheets_are_read() {
    let run = product()("\u{FEFF}3;4\r\n\"12\",\"5\"\r\n2\t8\r\n6,7,\r\n\"# a note\"\r\n\"1,000\",2\r\n");
    let refusal =
        "error: a cell holds one value; a number is digits alone, and a list needs parentheses at in:6:2";
    assert_eq!(run, Run { code: 2, out: format!("12\n60\n16\n42\n{refusal}\n"), err: String::new() });
}

#[test]
fn doubtful_lines_keep_their_outcomes_and_are_named() {
    let product = product();
    for (lines, last, warning) in [
        ("3 4\n\n12 5\n", "12\n0\n60\n", "in:2 is blank, and counts as an input of zeros"),
        ("3,4\n,\n", "12\n0\n", "in:2 is blank, and counts as an input of zeros"),
        ("1 000 2\n", "0\n", "in:1 gives input 3, but the program never reads X3"),
        (",4\n", "0\n", "in:1 has an empty cell, and the values after it move forward"),
        (
            "# sizes\nx,y\n3,4\n",
            "\n12\n",
            "in:2 looks like a header, but counts as an input; a # before it skips it",
        ),
        ("input 1\n3,4\n", "\n12\n", ""),
        (
            "\"Größe\";\"n 2\"\n3;4\n",
            "\n12\n",
            "in:1 looks like a header, but counts as an input; a # before it skips it",
        ),
    ] {
        let run = product(lines);
        let warning = if warning.is_empty() { String::new() } else { format!("warning: {warning}\n") };
        assert!(run.out.ends_with(last) && run.err == warning, "{lines:?}: {run:?}");
    }
    let failed = Scratch::with(&[("f.rec", "f(x) = x"), ("in", "#DIV/0!\n#NOTE\n\"#ЗНАЧ!\";2\n# A/B!\n7\n")]);
    let run = failed.murec(&["run", "f.rec", "--inputs", "in"]);
    let warning = |line| format!("warning: in:{line} begins with a spreadsheet's error, and is skipped\n");
    assert_eq!((run.value(), &run.err), ("7", &(warning(1) + &warning(3))));
    let many = product(&"\n".repeat(1000));
    assert_eq!((many.out.lines().count(), many.err.lines().count()), (1000, 3));
}

#[test]
fn jobs_keep_the_order_and_share_the_memory() {
    let program = "f(x) = [x = 1 -> 1 + f(x), else -> sum t <= x: t * t mod 7]";
    let lines: String = (0..300).map(|line| format!("{}\n", line * 7919 % 1000 * 300)).collect();
    let scratch = Scratch::with(&[("f.rec", program), ("in", &lines), ("deep", "1\n0\n")]);
    let run = |inputs, jobs| {
        scratch.murec(&["run", "f.rec", "--inputs", inputs, "--jobs", jobs, "--max-memory", "64M"])
    };
    let alone = run("in", "1");
    assert_eq!(alone.value().lines().count(), 300);
    for jobs in ["0", "5"] {
        assert_eq!(run("in", jobs), alone);
    }
    assert_eq!(run("deep", "4").out, "stopped: the recursion is too deep for the memory limit of 16M\n0\n");
    assert!(run("in", "many").err.contains("a count of jobs is a whole number"));
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_documented_command_for_gnu_parallel_gives_the_same_lines() {
    let page = std::fs::read_to_string(root().join("docs/limits.md")).unwrap();
    let command = page.lines().find(|line| line.starts_with("parallel ")).unwrap();
    let lines: String = (0..2500).map(|line| format!("{line};{}\n", line % 13)).collect();
    let scratch = Scratch::with(&[("inputs.csv", &lines), ("machines", "2/:\n")]);
    std::fs::copy(root().join("examples/product.s"), scratch.path("program.s")).unwrap();
    let folder = std::path::Path::new(MUREC).parent().unwrap().display();
    let mut shell = Command::new("sh");
    shell.current_dir(scratch.path("")).env("PARALLEL_HOME", scratch.path(""));
    let run = Run::of(shell.args(["-c", &format!("PATH=\"{folder}:$PATH\"\n{command}")]));
    assert_eq!(run.value(), scratch.murec(&["run", "program.s", "--inputs", "inputs.csv"]).value());
}
