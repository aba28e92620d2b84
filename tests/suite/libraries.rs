//! The bundled libraries. The books' worked examples are `assert`s in `tests/libraries`.

mod mistakes;
mod texts;

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::{Run, Scratch, murec, root};

const BACKENDS: [&str; 2] = ["interp", "jit"];

/// The files of a folder that have this ending, each as its stem and its text.
fn files(folder: &str, ending: &str) -> Vec<(String, String)> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let with_ending = paths.filter(|path| path.extension().is_some_and(|found| found == ending));
    with_ending
        .map(|path| (path.file_stem().unwrap().display().to_string(), fs::read_to_string(&path).unwrap()))
        .collect()
}

#[track_caller]
fn asserts_hold(file: &str) {
    for backend in BACKENDS {
        let run = murec(&["test", file, "--backend", backend, "--timeout", "120"]);
        assert_eq!(run.code, 0, "on {backend}:\n{}{}", run.out, run.err);
        assert!(!run.out.contains(" 0 passed"), "{file} asserts nothing");
    }
}

macro_rules! worked_examples {
    ($($file:ident),*) => {$(
        #[test]
        fn $file() {
            asserts_hold(concat!("tests/libraries/", stringify!($file), ".rec"));
        }
    )*};
}

worked_examples!(lists, levin, propositional, logic, provers, prolog, davis, hyperlisp, formal, environments);
worked_examples!(deduction, models, refutation, arithmetic, definitions, recursion, sequents);

/// The searches in FOT take the interpreter ten times as long.
#[test]
fn fot() {
    let run = murec(&["test", "tests/libraries/fot.rec", "--timeout", "120"]);
    assert_eq!(run.code, 0, "{}{}", run.out, run.err);
}

/// The tests of the commands run the examples.
#[test]
fn each_library_has_an_example_whose_asserts_hold() {
    for (library, _) in files("src/library", "rec") {
        murec(&["test", &format!("examples/{library}.rec"), "--backend", "interp"]).value();
    }
}

#[test]
fn the_quine_gives_its_own_code() {
    asserts_hold("examples/quine.rec");
    let scratch = with_apply();
    scratch.write("same.rec", "main[x] <- x");
    scratch.write("code", translation("examples/quine.rec", "main"));
    let given = murec(&["run", "examples/quine.rec"]);
    assert_eq!(given.value(), scratch.murec(&["run", "same.rec", "@code"]).value());
    assert_eq!(given.value(), scratch.murec(&["run", "apply.rec", "@code", "NIL"]).value());
}

#[test]
fn the_libraries_can_be_used_together_and_the_manual_names_their_functions() {
    let mut program = String::new();
    let mut names = Vec::new();
    let overview = fs::read_to_string(root().join("docs/libraries.md")).unwrap();
    for (library, text) in files("src/library", "rec") {
        assert!(overview.contains(&format!("[{library}](")), "the overview leaves out {library}");
        program.push_str(&format!("use {library}\n"));
        let exports = text.lines().filter_map(|line| line.strip_prefix("export "));
        names.extend(exports.flat_map(|list| list.split(", ")).map(str::to_owned));
    }
    let manual: String = files("docs/libraries", "md").into_iter().map(|(_, text)| text).collect();
    for name in &names {
        assert_eq!(names.iter().filter(|other| *other == name).count(), 1, "two libraries give {name}");
        let described = ['[', '(', '`'].iter().any(|next| manual.contains(&format!("`{name}{next}")));
        assert!(described, "the manual leaves out {name}");
    }
    program.push_str("main[] <- append[unify[X, 1], list[taut[A], diagonal(0)]]\n");
    let scratch = Scratch::with(&[("all.rec", &program)]);
    assert_eq!(scratch.murec(&["run", "all.rec"]).value(), "((1 X) F 2)");
}

/// A folder where `apply.rec` runs Levin's universal function.
fn with_apply() -> Scratch {
    Scratch::with(&[("apply.rec", "use levin\nmain[fa, args] <- apply[fa, args]\n")])
}

fn translation(file: &str, entry: &str) -> String {
    murec(&["emit", "sexp", file, "--entry", entry]).value().to_owned()
}

fn outcome(run: &Run) -> (i32, &str) {
    (run.code, &run.out)
}

#[test]
fn the_translation_is_the_books() {
    let program = "foo[x, y] <- list[x, glitch[y]]\nglitch[x] <- list[x, C]\n";
    let scratch = Scratch::with(&[("foo.rec", program)]);
    scratch.write("fa", scratch.murec(&["emit", "sexp", "foo.rec"]).value());
    scratch.write("same.rec", "main[x] <- x");
    assert_eq!(
        scratch.murec(&["run", "same.rec", "@fa"]).value(),
        "((FOO (X Y) (LIST X (GLITCH Y))) (GLITCH (X) (LIST X (QUOTE C))))"
    );
}

#[test]
fn apply_on_a_translation_equals_running_the_program() {
    let symbolic = "tests/conformance/symbolic.rec";
    let cases: [(&str, &str, &[&[&str]]); 9] = [
        ("tests/libraries/translated.rec", "main", &[&["(C (B 2) . A)", "5"], &["A", "0"], &["A", "B"]]),
        (symbolic, "subst", &[&["(R S)", "B", "(A B (C B))"]]),
        (symbolic, "halve", &[&["10"], &["7"], &["A"]]),
        (symbolic, "choose", &[&["T"], &["F"], &["0"]]),
        (symbolic, "strict", &[&["(A)"], &["A"]]),
        ("tests/conformance/operators.rec", "main", &[&["3", "4"]]),
        ("tests/conformance/mccarthy.rec", "tails", &[&["(A B)", "X"]]),
        ("examples/logic.rec", "main", &[&[]]),
        ("examples/environments.rec", "main", &[&[]]),
    ];
    let scratch = with_apply();
    for (file, entry, inputs) in cases {
        scratch.write("fa", translation(file, entry));
        for arguments in inputs {
            let direct =
                murec(&[&["run", file, "--entry", entry, "--backend", "interp"], *arguments].concat());
            assert!(direct.code <= 1, "{}", direct.err);
            let list = format!("({})", arguments.join(" "));
            for backend in BACKENDS {
                let applied = scratch.murec(&["run", "apply.rec", "@fa", &list, "--backend", backend]);
                assert_eq!(outcome(&applied), outcome(&direct), "{entry} on {list}: {}", applied.err);
            }
        }
    }
}

#[test]
fn apply_runs_its_own_translation_running_a_program() {
    let scratch = with_apply();
    scratch.write("apply", scratch.murec(&["emit", "sexp", "apply.rec"]).value());
    let subst = translation("tests/conformance/symbolic.rec", "subst");
    scratch.write("arguments", format!("({subst} ((R S) B (A B (C B))))"));
    for backend in BACKENDS {
        let run = scratch.murec(&["run", "apply.rec", "@apply", "@arguments", "--backend", backend]);
        assert_eq!(run.value(), "(A (R S) (C (R S)))");
    }
}

#[test]
fn the_complete_semantics_agrees_wherever_a_program_has_a_value() {
    let file = "tests/libraries/translated.rec";
    let scratch = Scratch::with(&[("complete.rec", "use levin\nmain[fa, args] <- complete[fa, args]\n")]);
    scratch.write("fa", translation(file, "main"));
    let direct = murec(&["run", file, "(B . A)", "3", "--backend", "interp"]);
    assert_eq!(scratch.murec(&["run", "complete.rec", "@fa", "((B . A) 3)"]).value(), direct.value());
    let undefined = scratch.murec(&["run", "complete.rec", "((G (X) (OR (CAR X) F)))", "(A)"]);
    assert_eq!(undefined.code, 1, "{}", undefined.err);
}

/// `tests/libraries/environments.rec` shows theory R answering the same query.
#[test]
fn prolog_never_gets_past_an_endless_first_clause() {
    let program = "use prolog\nmain[clauses] <- prolog[clauses, ((EITHER X)), 1]\n";
    let scratch = Scratch::with(&[("ask.rec", program)]);
    let ask = |clauses| scratch.murec(&["run", "ask.rec", clauses, "--max-steps", "1000000"]);
    assert_eq!(ask("(((EITHER 1)) ((EITHER X) (LOOP X)) ((LOOP X) (LOOP X)))").value(), "(((X 1)))");
    assert_eq!(ask("(((EITHER X) (LOOP X)) ((EITHER 1)) ((LOOP X) (LOOP X)))").code, 3);
}
