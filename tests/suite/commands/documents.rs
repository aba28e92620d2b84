//! The commands that the documents and `--help` show do what they are shown to do.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::support::{MUREC, Run, Scratch, murec, root};

/// Runs a line of shell among copies of the examples. Both streams come out together, as on a terminal.
fn shell(scratch: &Scratch, command: &str) -> Run {
    let path = format!("{}:{}", Path::new(MUREC).parent().unwrap().display(), env::var("PATH").unwrap());
    let script = format!("exec 2>&1\n{}", command.replace("cargo run --release --", "murec"));
    Run::of(Command::new("sh").current_dir(scratch.path("")).env("PATH", path).args(["-c", &script]))
}

fn beside_examples() -> Scratch {
    let scratch = Scratch::with(&[]);
    Run::of(Command::new("cp").arg("-R").arg(root().join("examples")).arg(scratch.path(""))).value();
    scratch
}

/// Whether `output` reads as `shown`, where `...` stands for any text and runs of spaces are alike.
fn fits(shown: &str, output: &str) -> bool {
    let squeeze = |text: &str| {
        let lines = text.trim().lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
        lines.collect::<Vec<_>>().join("\n")
    };
    let (shown, output) = (squeeze(shown), squeeze(output));
    let Some((first, others)) = shown.split_once("...") else { return shown == output };
    let (middle, last) = others.rsplit_once("...").unwrap_or(("", others));
    let between = output.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    between
        .and_then(|rest| middle.split("...").try_fold(rest, |rest, part| Some(rest.split_once(part)?.1)))
        .is_some()
}

/// Runs each `$` line of the `console` blocks, in order and in one folder.
fn wrong_commands(document: &Path) -> Vec<String> {
    let (text, scratch) = (fs::read_to_string(document).unwrap(), beside_examples());
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let entries: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert_eq!(entries.is_empty(), !text.contains("```console"), "{} shows no command", document.display());
    let wrong = entries.iter().filter_map(|entry| {
        let (command, shown) = entry.split_once('\n').unwrap_or((entry, ""));
        let output = shell(&scratch, command).out;
        (!fits(shown, &output)).then(|| format!("{}\n$ {command}\n{output}", document.display()))
    });
    wrong.collect()
}

#[test]
fn shown_output_is_matched_strictly() {
    assert!(fits("a  ... ms\n...\nend", "a 1.5 ms\nb\nc\nend\n"));
    for (shown, output) in
        [("12", "120"), ("a ... c", "a b d"), ("a ... b ... c", "a x y c"), ("ab...ba", "aba")]
    {
        assert!(!fits(shown, output), "{shown}");
    }
}

/// The README and the pages under `docs`.
fn documents() -> Vec<PathBuf> {
    let listed = |folder| fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let pages = listed("docs").chain(listed("docs/libraries"));
    pages
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([root().join("README.md")])
        .collect()
}

#[test]
fn every_document_is_true() {
    let wrong: Vec<String> = documents().iter().flat_map(|path| wrong_commands(path)).collect();
    assert!(wrong.is_empty(), "these commands print something else than is shown:\n{}", wrong.concat());
}

#[test]
fn every_link_leads_somewhere() {
    let anchor = |heading: &str| -> String {
        let kept = heading.chars().filter(|&letter| letter.is_alphanumeric() || " -_".contains(letter));
        kept.collect::<String>().trim().to_lowercase().replace(' ', "-")
    };
    let mut broken = Vec::new();
    for path in documents() {
        let text = fs::read_to_string(&path).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, part) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_part =
                |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == part);
            let leads =
                target.exists() && (part.is_empty() || fs::read_to_string(target).is_ok_and(has_part));
            if !leads && !link.starts_with("http") {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn every_command_has_an_example_that_works() {
    let (overview, scratch) = (murec(&["--help"]), beside_examples());
    let listed = overview.value().lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<&str> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"universal"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = murec(&[command, "--help"]);
        let (_, examples) = help.value().split_once("Example:\n").expect(command);
        for example in examples.lines() {
            assert!(example.contains(&format!("murec {command} ")), "{example}");
            let run = shell(&scratch, example);
            // The class has wrong answers too.
            let code = if example.ends_with("examples/answers") { 4 } else { 0 };
            assert_eq!(run.code, code, "{example}\n{}", run.out);
        }
    }
}
