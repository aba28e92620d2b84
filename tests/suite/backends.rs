//! The interpreter, the JIT and executables give the same outcomes.

mod executables;
mod faults;
mod memory;

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use pretty_assertions::assert_eq;

use crate::support::{Run, Scratch, murec_in, root, rows};

/// One program, ready to run on each of the three.
struct Everywhere {
    scratch: Scratch,
    /// The file and the options that choose its entry.
    program: Vec<String>,
}

impl Everywhere {
    fn of_text(name: &str, text: &str) -> Everywhere {
        Everywhere::build(Scratch::with(&[(name, text)]), vec![name.into()])
    }

    fn of_file(path: &Path, entry: &str) -> Everywhere {
        let mut program = vec![root().join(path).display().to_string()];
        program.extend((entry != "-").then(|| format!("--entry={entry}")));
        Everywhere::build(Scratch::with(&[]), program)
    }

    fn build(scratch: Scratch, program: Vec<String>) -> Everywhere {
        let everywhere = Everywhere { scratch, program };
        everywhere.murec("build", &["-o", "built"]).value();
        everywhere
    }

    fn murec(&self, command: &str, rest: &[&str]) -> Run {
        let program = self.program.iter().map(String::as_str);
        let arguments: Vec<_> = [command].into_iter().chain(program).chain(rest.iter().copied()).collect();
        murec_in(&self.scratch.path(""), &arguments)
    }

    /// On the JIT, and as an executable.
    fn run_native(&self, arguments: &[&str]) -> [Run; 2] {
        let mut executable = Command::new(self.scratch.path("built"));
        [self.murec("run", arguments), Run::of(executable.current_dir(self.scratch.path("")).args(arguments))]
    }

    fn run(&self, arguments: &[&str]) -> [Run; 3] {
        let [jit, executable] = self.run_native(arguments);
        [self.murec("run", &[arguments, &["--backend", "interp"]].concat()), jit, executable]
    }

    #[track_caller]
    fn gives(&self, arguments: &[&str], value: &str) {
        for run in self.run(arguments) {
            assert_eq!(run.value(), value, "{:?} on {arguments:?}", self.program);
        }
    }

    /// The report, without the calls, which all three must share.
    #[track_caller]
    fn fault(&self, arguments: &[&str]) -> String {
        let [expected, others @ ..] = self.run(arguments).map(|run| {
            assert_eq!((run.code, &*run.out), (1, ""), "{:?} on {arguments:?}: {}", self.program, run.err);
            run.err.split("  in ").next().unwrap().to_owned()
        });
        assert_eq!(others, [&*expected; 2]);
        expected
    }
}

fn strings(row: &[String]) -> Vec<&str> {
    row.iter().map(String::as_str).collect()
}

#[test]
fn every_conformance_case_has_its_outcome() {
    let mut programs = BTreeMap::new();
    for row in rows("tests/conformance/cases.tsv") {
        let build = || Everywhere::of_file(&Path::new("tests/conformance").join(&row[0]), &row[1]);
        let program = programs.entry(row[..2].to_vec()).or_insert_with(build);
        match &*row[2] {
            "undefined" => assert!(program.fault(&strings(&row[3..])).starts_with("undefined: "), "{row:?}"),
            value => program.gives(&strings(&row[3..]), value),
        }
    }
}

#[test]
fn every_benchmark_gives_its_value_natively() {
    for row in rows("benches/programs/cases.tsv") {
        let program = Everywhere::of_file(Path::new(&format!("benches/programs/{}.rec", row[0])), "-");
        for run in program.run_native(&row[2].split(' ').collect::<Vec<_>>()) {
            assert_eq!(run.value(), row[1], "{}", row[0]);
        }
    }
}

#[test]
fn counting_loops_become_arithmetic_in_native_code() {
    for row in rows("tests/conformance/costs.tsv") {
        let program = Everywhere::of_file(&Path::new("tests/conformance").join(&row[0]), "-");
        for run in program.run_native(&strings(&row[3..])) {
            assert_eq!(run.value(), row[1], "{row:?}");
        }
    }
    let text = "Z <- X * X\n[A] Z <- Z - 1\nY <- Y + X\nIF Z != 0 GOTO A\nY <- Y / X";
    for run in Everywhere::of_text("cube.s", text).run_native(&["100000000000000000000"]) {
        assert_eq!(run.value(), format!("1{}", "0".repeat(40)));
    }
}

#[test]
fn inline_arithmetic_agrees_with_the_runtime_around_every_boundary() {
    let text =
        "main[x, y] <- list[x + y, x -. y, x * y, dist(x, y), ratio(x, y), x ^ [y mod 70], [x mod 25]!,
        pair(x mod 70, y), l(x), r(x), enum[x], index[enum[x]], x < y, x <= y, x = y, y | x]
        ratio(x, y) = x / y + x mod y";
    let near = |bits: u32| [(1u128 << bits) - 1, 1 << bits, (1 << bits) + 1];
    let numbers: Vec<_> =
        [0, 2, 4, 6, 31, 32, 60, 61, 62, 63, 64].into_iter().flat_map(near).chain([20, 21]).collect();
    let lines = numbers.iter().flat_map(|x| numbers.iter().map(move |y| format!("{x} {y}\n")));
    let program = Everywhere::of_text("edges.rec", text);
    program.scratch.write("inputs", lines.collect::<String>());
    let [expected, others @ ..] = program.run(&["--inputs", "inputs"]);
    assert_eq!(expected.value().lines().count(), numbers.len().pow(2));
    others.iter().for_each(|run| assert_eq!(run.value(), expected.value()));
}

#[test]
fn a_function_too_large_for_the_analyses_runs() {
    let text = format!("{}IF Y < X GOTO A", "[A] Y <- (Y + Z) * 1\nZ <- Z + 1\n".repeat(2000));
    Everywhere::of_text("giant.s", &text).gives(&["2000000"], "7998000");
}
