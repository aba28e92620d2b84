//! Times the provers and Prolog: `cargo bench --bench provers [-- FOLDER...]`.
//!
//! A folder holds problems in TPTP's notation; `MUREC_PROBLEMS` may name one too. Without any, Pelletier's first 46
//! are timed on each prover. E and SWI-Prolog run beside murec where they are installed. `MUREC` may name another
//! binary to time.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;
use std::{env, fs};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const SECONDS_ALLOWED: u32 = 2;
const PROLOG_RATIO_ALLOWED: f64 = 30.0;

/// What a whole process printed, and its elapsed seconds. `None` if it is not installed.
fn time(command: &mut Command) -> Option<(String, f64)> {
    let start = Instant::now();
    let output = command.output().ok()?;
    Some((String::from_utf8_lossy(&output.stdout).into_owned(), start.elapsed().as_secs_f64()))
}

fn murec(program: &str, arguments: &[&str]) -> (String, f64) {
    let mut command = Command::new(env::var_os("MUREC").unwrap_or(env!("CARGO_BIN_EXE_murec").into()));
    time(command.arg("run").arg(Path::new(ROOT).join(program)).args(arguments)).expect("murec starts")
}

fn is_in_time(seconds: f64) -> bool {
    seconds <= f64::from(SECONDS_ALLOWED)
}

/// Whether every prover proves all of them.
fn pelletier() -> bool {
    println!("| prover | proved of 46 | slowest |\n|---|--:|--:|");
    let complete = ["byResolution", "byTableau", "byProve"].map(|entry| {
        let run = |k: u32| {
            murec("tests/libraries/pelletier.rec", &[&k.to_string(), "--entry", entry, "--timeout", "10"])
        };
        let times: Vec<f64> =
            (1..=46).map(run).filter(|(out, _)| out == "T\n").map(|(_, time)| time).collect();
        println!("| {entry} | {} | {:.2} s |", times.len(), times.iter().copied().fold(0.0, f64::max));
        times.len() == 46
    });
    !complete.contains(&false)
}

/// Whether one of TPTP's words for a problem's status says that it is valid, or that it is not.
fn validity(text: &str, before: &str) -> Option<bool> {
    match text.split_once(before)?.1.trim_start_matches([' ', ':']).split_whitespace().next()? {
        "Theorem" | "Unsatisfiable" | "ContradictoryAxioms" => Some(true),
        "CounterSatisfiable" | "Satisfiable" => Some(false),
        _ => None,
    }
}

/// Whether no verdict differs from E's or from the problem's own `Status` line.
fn problems(folder: &Path) -> bool {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|ending| ending == "p" || ending == "tptp"));
    files.sort();
    let (mut proofs, mut refuted, mut wrong, mut by_e) = (Vec::new(), 0, 0, None);
    println!("| not proved by murec | verdict | seconds |\n|---|---|--:|");
    for file in &files {
        let limit = SECONDS_ALLOWED.to_string();
        let (out, seconds) =
            murec("examples/prove.rec", &[&format!("@{}", file.display()), "--timeout", &limit]);
        let verdict = out.split(['(', ')', ' ']).nth(1).filter(|_| is_in_time(seconds)).unwrap_or("none");
        let e =
            time(Command::new("eprover").args(["--auto", "-s", &format!("--cpu-limit={limit}")]).arg(file));
        let e_says = e.as_ref().and_then(|(out, _)| validity(out, "SZS status"));
        by_e = e.map(|_| by_e.unwrap_or(0) + u32::from(e_says == Some(true)));
        let status = validity(&String::from_utf8_lossy(&fs::read(file).unwrap()), "% Status");
        let is_wrong = matches!(
            (verdict, status.or(e_says)),
            ("THEOREM", Some(false)) | ("COUNTERSATISFIABLE", Some(true))
        );
        wrong += u32::from(is_wrong);
        refuted += u32::from(verdict == "COUNTERSATISFIABLE");
        if verdict == "THEOREM" && !is_wrong {
            proofs.push(seconds);
        } else {
            let mark = if is_wrong { ", wrongly" } else { "" };
            println!("| {} | {verdict}{mark} | {seconds:.2} |", file.file_name().unwrap().display());
        }
    }
    proofs.sort_by(f64::total_cmp);
    let (all, proved) = (files.len(), proofs.len());
    println!(
        "\nOf {all} problems, in {SECONDS_ALLOWED} s each: {proved} proved, {refuted} refuted, {wrong} wrong."
    );
    if let Some(slowest) = proofs.last() {
        println!("The median proof took {:.2} s, and the slowest {slowest:.2} s.", proofs[proved / 2]);
    }
    println!(
        "{}",
        by_e.map_or("E (`eprover`) is not installed.".into(), |count| format!("E proved {count}."))
    );
    wrong == 0
}

const NAIVE_REVERSE: &str = "
join([], L, L).
join([X|L], M, [X|N]) :- join(L, M, N).
nrev([], []).
nrev([X|L], R) :- nrev(L, M), join(M, [X], R).
down(0, []) :- !.
down(N, [N|L]) :- M is N - 1, down(M, L).
run(Items, Rounds) :- down(Items, L), \\+ (between(1, Rounds, _), \\+ nrev(L, [1|_])).
";

/// The best seconds of murec and of SWI-Prolog, on one and the same file.
fn reverse_times(items: u32, rounds: u32) -> (f64, Option<f64>) {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("reverse.pl");
    fs::write(&file, format!("{NAIVE_REVERSE}?- run({items}, {rounds}).\n")).unwrap();
    let ours = (0..3).map(|_| murec("examples/query.rec", &[&format!("@{}", file.display())]));
    let ours = ours.inspect(|(out, _)| assert_eq!(out, "((NIL))\n")).map(|(_, seconds)| seconds);
    let theirs = (0..3).filter_map(|_| time(Command::new("swipl").args(["-q", "-g", "halt"]).arg(&file)));
    (ours.fold(f64::MAX, f64::min), theirs.map(|(_, seconds)| seconds).reduce(f64::min))
}

/// Start-up and compilation are taken off, so that the figures are those of the inferences.
fn naive_reverse() {
    let (our_start, their_start) = reverse_times(0, 0);
    println!(
        "| naive reverse, items | rounds | murec, ns an inference | SWI-Prolog | ratio |\n|--:|--:|--:|--:|--:|"
    );
    for (items, rounds) in [(200, 192), (400, 48), (800, 12), (1600, 3)] {
        let each = |seconds: f64| 1e9 * seconds / f64::from(rounds * (items + 1) * (items + 2) / 2);
        let (ours, theirs) = reverse_times(items, rounds);
        let ours = each(ours - our_start);
        let peer = theirs.zip(their_start).map(|(theirs, start)| each(theirs - start));
        let peer = peer.map_or("not installed | -".into(), |peer| format!("{peer:.0} | {:.1}", ours / peer));
        println!("| {items} | {rounds} | {ours:.0} | {peer} |");
    }
    println!("\nThe target is a ratio of at most {PROLOG_RATIO_ALLOWED}. murec starts in {our_start:.2} s.");
}

fn main() -> ExitCode {
    let named = env::args_os().skip(1).filter(|word| !word.to_string_lossy().starts_with("--"));
    let folders: Vec<PathBuf> = named.chain(env::var_os("MUREC_PROBLEMS")).map(PathBuf::from).collect();
    let mut is_right = !folders.is_empty() || pelletier();
    for folder in &folders {
        is_right &= problems(folder);
    }
    println!();
    naive_reverse();
    if is_right { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
