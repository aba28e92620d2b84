//! Times formulas and marking, and prints Markdown: `cargo bench --bench formulas`.
//!
//! Times are of whole processes. `MUREC` may name the binary to measure.

#[path = "../tests/formulas/exercises.rs"]
mod exercises;
#[allow(dead_code, reason = "the other benchmarks use the rest")]
#[path = "peers/table.rs"]
mod table;

use std::path::Path;
use std::process::{Command, Output};
use std::time::Instant;
use std::{env, fs};

use serde_json::Value;
use table::{Targets, figure, head, heading, row};

const CLASS_SIZE: usize = 200;
/// Each is made in a right answer, wherever it applies.
const SLIPS: [(&str, &str); 8] = [
    ("+ 1", "+ 2"),
    ("- 1", "+ 1"),
    ("!= 0", "= 0"),
    ("GOTO A", "GOTO B"),
    ("S(3)", "S(4)"),
    ("R0+", "R2+"),
    ("x0 :=", "x3 :="),
    ("\n", " ?\n"),
];

fn main() {
    let scratch = tempfile::tempdir().expect("a temporary folder can be made");
    env::set_current_dir(&scratch).expect("it exists");
    let mut targets = Targets::default();
    formulas(&mut targets);
    marking(&mut targets);
    targets.print();
    env::set_current_dir(env!("CARGO_MANIFEST_DIR")).expect("the project's folder exists");
}

fn murec(arguments: &[&str]) -> (Output, f64) {
    let binary = env::var_os("MUREC").unwrap_or(env!("CARGO_BIN_EXE_murec").into());
    let started = Instant::now();
    let output = Command::new(binary).args(arguments).output().expect("murec starts");
    (output, started.elapsed().as_secs_f64())
}

fn write(path: impl AsRef<Path>, text: &str) {
    fs::write(path, text).expect("the file can be written");
}

fn formulas(targets: &mut Targets) {
    heading("Formulas");
    head("program", ["lines", "seconds"]);
    let mut times = Vec::new();
    let mut time = |name: &str, program: &[&str]| {
        let (output, seconds) = murec(&[&["emit", "formula"], program].concat());
        assert!(output.status.success(), "{name} has a formula");
        let lines = String::from_utf8_lossy(&output.stdout).lines().count();
        row(name, [lines.to_string(), figure(Some(seconds))]);
        times.push(seconds);
    };
    write("davis.s", &exercises::read("davis.s"));
    for name in ["a", "b", "c", "d", "e", "f"] {
        time(&format!("Davis's ({name})"), &["davis.s", "--entry", name]);
    }
    for file in ["multiply.s", "triangle.s", "halve.s"] {
        write(file, &exercises::read(&format!("../conformance/{file}")));
        time(file, &[file]);
    }
    for answer in exercises::answers() {
        write(&answer.file, &answer.text);
        time(&answer.name(), &answer.arguments());
    }
    times.sort_by(f64::total_cmp);
    targets.at_most(
        1.0,
        format!("seconds for the slowest of {} formulas", times.len()),
        times.last().copied(),
    );
    targets.at_most(1.0, "seconds for the median", times.get(times.len() / 2).copied());
}

/// A class is made of the answers to one exercise in all notations, as they are and with slips.
fn marking(targets: &mut Targets) {
    heading(&format!("Marking {CLASS_SIZE} answers"));
    let verdicts = ["proved", "agrees", "differs", "does not halt", "undecided", "does not read"];
    head("exercise", verdicts.into_iter().chain(["seconds"]));
    write("functions.rec", &exercises::read("functions.rec"));
    for function in ["multiply", "monus", "subtract", "parity", "third", "two_to_the"] {
        let mut class = Vec::new();
        for answer in exercises::answers().into_iter().filter(|answer| answer.function == function) {
            let text = match &answer.entry {
                Some(entry) if answer.file.ends_with(".rec") => format!("main = {entry}\n{}", answer.text),
                Some(_) => continue,
                None => answer.text,
            };
            let slips = SLIPS
                .iter()
                .flat_map(|&(old, new)| text.match_indices(old).take(2).map(move |(at, _)| (at, old, new)));
            let slips =
                slips.map(|(at, old, new)| format!("{}{new}{}", &text[..at], &text[at + old.len()..]));
            class.extend(slips.flat_map(|slip| [slip, text.clone()]).map(|text| (answer.file.clone(), text)));
        }
        fastrand::Rng::with_seed(0).shuffle(&mut class);
        fs::create_dir(function).expect("the folder can be made");
        for (index, (file, text)) in class.iter().cycle().take(CLASS_SIZE).enumerate() {
            write(format!("{function}/{index}_{file}"), text);
        }
        let (output, seconds) = murec(&[
            "compare",
            "functions.rec",
            "--entry",
            function,
            "--against",
            function,
            "--json",
            "--jobs",
            "1",
        ]);
        let report: Value = serde_json::from_slice(&output.stdout).expect("the report is JSON");
        let counts = verdicts.map(|verdict| report["counts"][verdict].to_string());
        row(function, counts.into_iter().chain([figure(Some(seconds))]));
        targets.at_most(30.0, format!("seconds to mark {function}, with one job"), Some(seconds));
    }
}
