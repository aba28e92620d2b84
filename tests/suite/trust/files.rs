//! No command destroys a file, and file names and source text stay text wherever they are put.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;

use pretty_assertions::assert_eq;

use super::{MUREC, assert_refused, confined};
use crate::support::{Run, Scratch};

const DOUBLE: &str = "f(x)=2*x\n";
/// Writes fail after 1024 bytes, as they do when a disk fills up.
const FULL_DISK: &str = "trap '' XFSZ; ulimit -f 2";
const ODD_NAMES: [&str; 6] = [
    "a b;touch made $(touch made) `touch made`",
    "-Wl,--version",
    "@options",
    "quote\"back\\slash'",
    "<img src=x onerror=alert(1)>&amp;<!--",
    "line\nbreak é",
];

fn contents(scratch: &Scratch) -> BTreeMap<OsString, Vec<u8>> {
    let entries = fs::read_dir(scratch.path(".")).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name(), fs::read(entry.path()).unwrap())).collect()
}

/// The command must fail, and leave the folder exactly as it was.
#[track_caller]
fn fails_harmlessly(scratch: &Scratch, setup: &str, arguments: &[&str], cause: &str) {
    let before = contents(scratch);
    let run = Run::of(confined(scratch, setup, &[MUREC]).args(arguments));
    assert!(run.code == 2 && run.err.contains(cause), "{arguments:?}: {run:?}");
    assert!(contents(scratch) == before, "{arguments:?} changed the folder");
}

#[test]
fn no_output_replaces_its_source() {
    let user = "use \"double.rec\"\ng(x) = f(x)\n";
    let scratch = Scratch::with(&[("double.rec", DOUBLE), ("bare", DOUBLE), ("user.rec", user)]);
    symlink("double.rec", scratch.path("soft")).unwrap();
    fs::hard_link(scratch.path("double.rec"), scratch.path("hard")).unwrap();
    for output in ["double.rec", "./double.rec", "soft", "hard"] {
        for source in ["double.rec", "user.rec"] {
            fails_harmlessly(&scratch, "", &["build", source, "-o", output], "source");
            fails_harmlessly(&scratch, "", &["cost", source, "1", "--html", output], "source");
        }
        fails_harmlessly(&scratch, "", &["universal", "double.rec", "1", "--html", output], "source");
    }
    fails_harmlessly(&scratch, "", &["build", "bare"], "source");
}

#[test]
fn a_failure_keeps_the_old_file() {
    let scratch = Scratch::with(&[("double.rec", DOUBLE), ("broken.rec", "f(x)=(2*x\n"), ("out", "old")]);
    fails_harmlessly(&scratch, "", &["build", "broken.rec", "-o", "out"], "broken.rec");
    fails_harmlessly(&scratch, "", &["fmt", "broken.rec"], "broken.rec");
    fails_harmlessly(&scratch, "PATH=/nowhere", &["build", "double.rec", "-o", "out"], "cc");
    fails_harmlessly(&scratch, "", &["build", "double.rec", "-o", "missing/out"], "missing/out");
}

#[test]
fn a_full_disk_leaves_no_half_written_file() {
    let long: String = (0..500).map(|index| format!("f{index}(x)=x+{index}\n")).collect();
    let scratch = Scratch::with(&[("long.rec", &long), ("out", "old")]);
    fails_harmlessly(&scratch, FULL_DISK, &["fmt", "long.rec"], "too large");
    fails_harmlessly(&scratch, FULL_DISK, &["build", "long.rec", "-o", "out"], "too large");
    fails_harmlessly(&scratch, FULL_DISK, &["cost", "long.rec", "1", "--html", "out"], "too large");
    let run = Run::of(&mut confined(&scratch, "exec >/dev/full", &[MUREC, "run", "long.rec", "1"]));
    assert_refused(&run, 2, "no space left", "printing to a full disk");
}

#[test]
fn odd_names_stay_out_of_the_linker_command() {
    let names = ODD_NAMES.map(OsStr::new).into_iter().chain([OsStr::from_bytes(b"not \xff UTF-8")]);
    for name in names {
        let scratch = Scratch::with(&[]);
        let (executable, source) = (scratch.path(".").join(name), [name, ".rec".as_ref()].join("".as_ref()));
        fs::write(scratch.path(".").join(&source), DOUBLE).unwrap();
        Run::of(confined(&scratch, "", &[MUREC, "build", "--"]).arg(&source)).value();
        assert_eq!(Run::of(confined(&scratch, "", &[executable]).arg("21")).value(), "42");
        assert_eq!(contents(&scratch).into_keys().collect::<Vec<_>>(), [name, &source]);
    }
}

#[test]
fn odd_names_and_text_stay_text_in_json_html_and_dot() {
    let comment = "# </script></style></textarea><img src=y> \"]; evil [label=\"\\";
    for name in ODD_NAMES.map(|name| format!("./{name}.s")) {
        let scratch =
            Scratch::with(&[(&name, &format!("[A] X <- X - 1 {comment}\nIF X != 0 GOTO A\nY <- Z\n"))]);

        for arguments in [&["check"][..], &["cost", "2"], &["compare", "2"]] {
            let run = scratch.murec(&[&arguments[..1], &[&name, "--json"], &arguments[1..]].concat());
            let json: serde_json::Value = serde_json::from_str(run.value()).unwrap();
            assert!(arguments[0] != "check" || holds(&json, &name), "{json} does not name {name}");
        }

        scratch.murec(&["cost", &name, "2", "--html", "page.html"]).value();
        let page = fs::read_to_string(scratch.path("page.html")).unwrap();
        assert!(
            page.contains("img src=y") && !page.contains("<img") && !page.contains("&amp;<!--"),
            "{name}"
        );

        let syntax = outside_quotes(scratch.murec(&["emit", "dot", &name]).value());
        assert!(syntax.trim_end().ends_with('}'), "{syntax}");
        assert!(
            ["evil", "img", "slash", "touch", "break"].iter().all(|word| !syntax.contains(word)),
            "{syntax}"
        );
    }
}

fn holds(json: &serde_json::Value, text: &str) -> bool {
    match json {
        serde_json::Value::Array(items) => items.iter().any(|item| holds(item, text)),
        serde_json::Value::Object(fields) => fields.values().any(|field| holds(field, text)),
        _ => json == text,
    }
}

/// What dot reads as syntax.
fn outside_quotes(graph: &str) -> String {
    graph.replace("\\\\", "").replace("\\\"", "").split('"').step_by(2).collect()
}
