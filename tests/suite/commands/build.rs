//! `murec build`, the executables that it makes, and the release archive.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use pretty_assertions::assert_eq;

use super::run::FICKLE;
use super::{assert_fails, assert_shows};
use crate::support::{MUREC, Run, Scratch, root};

fn names_in(scratch: &Scratch) -> Vec<String> {
    let entries = fs::read_dir(scratch.path("")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn an_executable_behaves_as_run_does() {
    let scratch = Scratch::with(&[("f.rec", FICKLE), ("value", "12"), ("lines", "3\n0\n)\n9\n")]);
    scratch.murec(&["build", "f.rec", "--cpu", "host"]).value();
    let executable = |arguments: &[&str]| {
        Run::of(Command::new(scratch.path("f")).current_dir(scratch.path("")).args(arguments))
    };
    for (code, arguments) in [
        (0, &["5"][..]),
        (0, &["--max-memory=64M", "--", "@value"]),
        (1, &["0"]),
        (2, &[]),
        (2, &["-1"]),
        (2, &["--inputs", "lines"]),
        (3, &["7", "--timeout", "0.1"]),
    ] {
        let run = executable(arguments);
        assert_eq!(run.code, code, "{run:?}");
        assert_eq!(run, scratch.murec(&[&["run", "f.rec"], arguments].concat()));
    }
    assert_shows(executable(&["--help"]).value(), "f [OPTIONS] <ARG>\n");
    assert_fails(&executable(&["1", "--timeout"]), 2, "--timeout needs a value");
    assert_fails(&executable(&["1", "--fast"]), 2, "no option --fast");
    assert_fails(&executable(&["1", "--inputs", "lines"]), 2, "not both");
}

#[test]
fn no_source_is_overwritten() {
    let files = [("main.rec", "use \"part\"\nmain(x) = f(x)"), ("part", "f(x) = x"), ("other.s", "Y <- 1")];
    let scratch = Scratch::with(&files);
    symlink("part", scratch.path("soft")).unwrap();
    fs::hard_link(scratch.path("main.rec"), scratch.path("hard")).unwrap();
    for output in ["main.rec", "./main.rec", "part", "soft", "hard", "other.s"] {
        assert_fails(&scratch.murec(&["build", "main.rec", "-o", output]), 2, "is a source file");
    }
    assert_fails(&scratch.murec(&["build", "part"]), 2, "is a source file");
    let mut redirected = Command::new(MUREC);
    redirected.current_dir(scratch.path("")).stdin(fs::File::open(scratch.path("part")).unwrap());
    assert_fails(&Run::of(redirected.args(["build", "-", "-o", "part"])), 2, "is a source file");
    for (name, text) in files {
        assert_eq!(fs::read_to_string(scratch.path(name)).unwrap(), text);
    }
}

#[test]
fn a_failed_build_leaves_the_old_file_and_nothing_else() {
    let scratch = Scratch::with(&[("f.rec", "f(x) = x"), ("bad.rec", "f(x) ="), ("f", "old")]);
    assert_fails(&scratch.murec(&["build", "bad.rec", "-o", "f"]), 2, "bad.rec:1");
    assert_fails(&scratch.murec(&["build", "f.rec", "-o", "nowhere/f"]), 2, "cannot write nowhere/f");
    assert_fails(&scratch.murec(&["build", "f.rec", "-o", "."]), 2, "directory");
    let mut without_linker = Command::new(MUREC);
    without_linker.current_dir(scratch.path("")).env("PATH", scratch.path("")).env_remove("CC");
    assert_fails(&Run::of(without_linker.args(["build", "f.rec"])), 2, "cc");
    assert_eq!(fs::read_to_string(scratch.path("f")).unwrap(), "old");
    assert_eq!(names_in(&scratch), ["bad.rec", "f", "f.rec"]);
}

#[test]
fn cc_may_be_a_command_with_arguments_or_a_path_with_spaces() {
    let scratch = Scratch::with(&[("f.rec", "f(x) = x + 1")]);
    let script =
        "mkdir 'my tools' && printf '#!/bin/sh\\nexec cc \"$@\"' > 'my tools/cc' && chmod +x 'my tools/cc'";
    Run::of(Command::new("sh").current_dir(scratch.path("")).args(["-c", script])).value();
    let build = |compiler| {
        Run::of(
            Command::new(MUREC).current_dir(scratch.path("")).env("CC", compiler).args(["build", "f.rec"]),
        )
    };
    for compiler in ["cc -O2", "env cc", "my tools/cc", "'my tools/cc' -O2", " "] {
        build(compiler).value();
        assert_eq!(Run::of(Command::new(scratch.path("f")).arg("1")).value(), "2");
        fs::remove_file(scratch.path("f")).unwrap();
    }
    assert_fails(&build("cc --no-such-option"), 2, "--no-such-option");
    assert_fails(&build("no-such-cc -O2"), 2, "`no-such-cc` was not found");
    assert_fails(&build("'cc -O2"), 2, "inside a quote");
}

#[test]
fn a_rewritten_file_keeps_its_links_and_permissions() {
    let scratch = Scratch::with(&[("f.rec", "f(x)=x"), ("locked.rec", "f(x)=x")]);
    for (name, mode) in [("f.rec", 0o640), ("locked.rec", 0o444)] {
        fs::set_permissions(scratch.path(name), fs::Permissions::from_mode(mode)).unwrap();
    }
    symlink("f.rec", scratch.path("link.rec")).unwrap();
    assert_fails(&scratch.murec(&["fmt", "locked.rec", "link.rec"]), 2, "read-only");
    assert_eq!(fs::read_to_string(scratch.path("locked.rec")).unwrap(), "f(x)=x");
    assert_eq!(fs::read_to_string(scratch.path("f.rec")).unwrap(), "f(x) = x\n");
    assert_eq!(fs::metadata(scratch.path("f.rec")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn the_library_builds_an_executable_too() {
    let scratch = Scratch::with(&[("f.rec", "f(x) = x * x")]);
    let program = murec::Program::from_file(scratch.path("f.rec")).unwrap();
    assert_eq!(program.build(scratch.path("f.rec")).unwrap_err().kind(), murec::ErrorKind::System);
    program.build(scratch.path("square")).unwrap();
    // Through a shell, since a file that this process has just written may still be open in another test's fork.
    let script = "cp square copy && ./copy 12";
    assert_eq!(Run::of(Command::new("sh").current_dir(scratch.path("")).args(["-c", script])).value(), "144");
}

#[test]
fn the_release_archive_runs_and_builds_an_example() {
    let scratch = Scratch::with(&[]);
    let archive =
        Run::of(Command::new(root().join(".ci/release")).env("MUREC", MUREC).arg(scratch.path("out")));
    let script = "tar -xzf \"$0\" && cd murec-* && ./murec run examples/factorial.rec 5 \
                  && ./murec build examples/factorial.rec && ./factorial 6";
    let run = Run::of(Command::new("sh").current_dir(scratch.path("")).args(["-c", script, archive.value()]));
    assert_eq!(run.value(), "120\n720");
}
