//! The command line: every command, and every exit code.

mod build;
mod compare;
mod debug;
mod documents;
mod emit;
mod inputs;
mod repl;
mod run;
mod terminal;
mod trace;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use pretty_assertions::assert_eq;

use crate::support::{MUREC, Run, Scratch, murec, root};

/// Runs `murec` in the project's top folder, with `input` on a pipe.
fn piped(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(input.as_ref()).unwrap();
    let mut source = Command::new("cat").arg(file.path()).stdout(Stdio::piped()).spawn().unwrap();
    let run =
        Run::of(Command::new(MUREC).current_dir(root()).args(arguments).stdin(source.stdout.take().unwrap()));
    source.wait().unwrap();
    run
}

/// Each file of examples/, with the arguments of the `murec run` line in its opening comment.
fn examples() -> Vec<(String, Vec<String>)> {
    let files = fs::read_dir(root().join("examples")).unwrap().map(Result::unwrap);
    let files = files.filter(|entry| entry.path().is_file()).map(|entry| entry.file_name());
    let with_arguments = |file: String| {
        let text = fs::read_to_string(root().join(&file)).unwrap();
        let shown = text.lines().find_map(|line| line.split_once(&format!("murec run {file} ")));
        let words = shown.map_or("", |(_, words)| words).split('\'').enumerate().flat_map(|(index, part)| {
            if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
        });
        (file, words.map(str::to_owned).collect())
    };
    files.map(|name| with_arguments(format!("examples/{}", name.display()))).collect()
}

#[track_caller]
fn assert_fails(run: &Run, code: i32, message: &str) {
    assert_eq!(run.code, code, "{run:?}");
    assert!(run.err.contains(message), "{message:?} is not in:\n{}", run.err);
}

#[track_caller]
fn assert_shows(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

#[test]
fn wrong_usage_exits_with_2() {
    assert_fails(&murec(&[]), 2, "Usage:");
    assert_fails(&murec(&["runn"]), 2, "'run'");
    assert_fails(&murec(&["run"]), 2, "<FILE>");
    assert_fails(&murec(&["run", "missing.rec"]), 2, "missing.rec");
    assert_fails(&murec(&["run", "examples"]), 2, "directory");
    for (option, value) in [
        ("--timeout", "soon"),
        ("--max-memory", "5X"),
        ("--max-steps", "1.5"),
        ("--backend", "gpu"),
        ("--disable-pass", "x"),
    ] {
        assert_fails(&murec(&["run", "examples/copy.s", option, value]), 2, option);
    }
}

#[test]
fn completions_name_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = murec(&["completions", shell]);
        assert_shows(script.value(), "universal");
        assert_shows(script.value(), "max-memory");
    }
    let scratch = Scratch::with(&[("murec.bash", murec(&["completions", "bash"]).value())]);
    let complete =
        "source murec.bash; COMP_WORDS=(murec univ) COMP_CWORD=1; _murec murec univ murec; echo $COMPREPLY";
    assert_eq!(
        Run::of(Command::new("bash").current_dir(scratch.path("")).args(["-c", complete])).value(),
        "universal"
    );
}

#[test]
fn eval_takes_either_notation_and_files() {
    assert_eq!(murec(&["eval", "cons[A, (B C)]"]).value(), "(A B C)");
    assert_eq!(murec(&["eval", "2 < 3"]).value(), "T");
    assert_eq!(murec(&["eval", "--numeric", "2 < 3"]).value(), "1");
    assert_eq!(
        murec(&["eval", "factorial(copy(4))", "examples/factorial.rec", "examples/copy.s"]).value(),
        "24"
    );
    assert_fails(&murec(&["eval", "car[B]"]), 1, "car of the atom B");
    assert_fails(&murec(&["eval", "car[B"]), 2, "error");
}

#[test]
fn test_shows_both_sides_of_each_failure() {
    let asserts = "twice[x] <- list[x, x]\n\
                   assert twice[A] = (A B)\nassert twice[A] = (A A)\nassert twice[1]\nassert car[A] = A\n";
    let scratch = Scratch::with(&[("twice.rec", asserts)]);
    for backend in ["jit", "interp"] {
        let run = scratch.murec(&["test", "twice.rec", "--backend", backend]);
        assert_eq!(run.code, 1);
        for part in ["twice.rec:2:8", "   left: (A A)\n  right: (A B)\n", "value: (1 1)", "car of the atom A"]
        {
            assert_shows(&run.out, part);
        }
        assert!(run.out.ends_with("twice.rec: 4 asserts, 1 passed, 3 failed\n"), "{}", run.out);
    }
}

#[test]
fn test_goes_on_after_an_endless_assert_or_a_broken_file() {
    let endless = "loop[x] <- loop[x + 1]\nassert loop[0]\nassert 1 < 2";
    let scratch =
        Scratch::with(&[("endless.rec", endless), ("broken.rec", "f[x] <-"), ("good.rec", "assert T")]);
    let run = scratch.murec(&["test", "endless.rec", "--max-steps", "1000"]);
    assert_eq!(run.code, 3);
    assert_shows(&run.out, "2 asserts, 1 passed, 0 failed, 1 stopped at a limit");
    let run = scratch.murec(&["test", "broken.rec", "good.rec"]);
    assert_fails(&run, 2, "broken.rec");
    assert_eq!(run.out, "good.rec: 1 assert, 1 passed, 0 failed\n");
}

#[test]
fn the_asserts_of_the_examples_hold() {
    let files: Vec<String> = examples().into_iter().map(|(file, _)| file).collect();
    let arguments: Vec<&str> = ["test"].into_iter().chain(files.iter().map(String::as_str)).collect();
    assert_shows(murec(&arguments).value(), "examples/factorial.rec: 2 asserts, 2 passed");
}
