//! A checker has a value on any input. Another function names the mistake, and never its own insides.

use std::fmt::Write;
use std::fs;
use std::ops::Range;

use crate::support::{Scratch, root};

const LIBRARIES: &str =
    "use levin\nuse propositional\nuse deduction\nuse models\nuse refutation\nuse arithmetic
use recursion\nuse davis\nuse hyperlisp\nuse formal\nuse fot\nuse environments\nuse sequents\n";

#[test]
fn a_mistake_is_named() {
    let cases = [
        ("apply[((G (X) (H X))), (1)]", "H is no known function of arity 1"),
        ("apply[((G (X) Y)), (1)]", "Y is a variable without a value"),
        ("apply[((G (X) X)), (1 2)]", "G is given the wrong number of arguments"),
        ("apply[((G X)), (1)]", "(G X) is no definition"),
        ("apply[(G (X) X), (1)]", "G is no definition"),
        ("eval[(COND (F 1)), NIL, NIL]", "COND has no true test"),
        ("complete[5, NIL]", "5 is no list of definitions"),
        ("complete[((G (X) (CAR X))), (1)]", "(G (QUOTE 1)) has no value at any depth"),
        ("propeval[(AND A B), ((A T))]", "B has no truth value in the interpretation"),
        ("self[((G () 1))]", "G takes no argument"),
        ("srun[((ADD Y)), NIL]", "(ADD Y) is no instruction"),
        ("findmodel[(OR P (NOT)), 2]", "(NOT) has the wrong number of operands"),
        ("herbrand[(FORALL T (P T))]", "T is an object and cannot be bound"),
        ("mgu[((AND P Q))]", "(AND P Q) is no literal"),
        ("defn[PLUS, A]", "A is no theory that extension gave"),
        ("hyperlisp[(SQ CAR 7), NIL]", "7 is no form"),
        ("hyperlisp[0, ((G Y))]", "(G Y) is no definition"),
        ("fotproof[SA, (AXIOM 23)]", "(AXIOM 23) is no axiom with its witnesses"),
        ("fotproof[SA, (BY 10 (S))]", "(S) is no list of one term for each variable"),
        ("fotproof[SA, (IMPLYE (AXIOMID X))]", "(IMPLYE (EQ X X)) is a rule on premises that do not fit it"),
        ("fotproof[bsa[], (AXIOM 15)]", "(EQ (QUOTE NIL) NIL) is no axiom of the theory"),
        ("contextual[(HEAD 1), W]", "(HEAD 1) is no term or formula of the calculus"),
    ];
    let asserts = cases.map(|(form, _)| format!("assert {form} = 0\n")).concat();
    let scratch = Scratch::with(&[("wrong.rec", &format!("{LIBRARIES}{asserts}"))]);
    let run = scratch.murec(&["test", "wrong.rec", "--backend", "interp"]);
    let report = run.out + &run.err;
    for (form, sentence) in cases {
        assert!(report.contains(sentence), "{form} does not say {sentence}:\n{report}");
    }
}

#[test]
fn the_users_own_call_is_marked() {
    let scratch =
        Scratch::with(&[("ask.rec", "use environments\nmain[] <- car[solutions[NIL, (P X), 1]]\n")]);
    for backend in super::BACKENDS {
        let run = scratch.murec(&["run", "ask.rec", "--backend", backend]);
        assert_eq!(run.code, 1);
        assert!(run.err.starts_with("undefined: P has no definition\n --> ask.rec:2:15\n"), "{}", run.err);
        assert!(!run.err.contains("<library>"), "{}", run.err);
    }
}

/// Where each atom and each list of a value stands in its text.
fn parts(text: &str) -> Vec<Range<usize>> {
    let (mut parts, mut open) = (Vec::<Range<usize>>::new(), Vec::new());
    let mut in_atom = false;
    for (at, character) in text.char_indices() {
        match character {
            '(' => open.push(at),
            ')' => parts.push(open.pop().unwrap()..at + 1),
            ' ' | '.' => {}
            _ if in_atom => parts.last_mut().unwrap().end += 1,
            _ => parts.push(at..at + 1),
        }
        in_atom = character.is_alphanumeric();
    }
    parts
}

/// The value with each of its parts replaced in turn, by a name and by a list that does not end.
fn damaged(text: &str) -> impl Iterator<Item = String> {
    let with =
        move |part: &Range<usize>, other| format!("{}{other}{}", &text[..part.start], &text[part.end..]);
    parts(text).into_iter().flat_map(move |part| [with(&part, "ZZ"), with(&part, "(QUOTE . 7)")])
}

#[test]
fn damaged_input_never_shows_a_librarys_insides() {
    let table = fs::read_to_string(root().join("tests/libraries/calls.txt")).unwrap();
    let mut program = format!("{LIBRARIES}theory[x] <- if x = THEORY then extension[A, NIL, NIL] else x\n");
    // Each input, its function, and whether it must have a value.
    let mut cases = Vec::new();
    for (number, line) in table.lines().filter(|line| line.contains(" | ")).enumerate() {
        let (heading, arguments) = line.split_once(" | ").unwrap();
        let function = heading.trim_start_matches("total ");
        let arguments: Vec<&str> = arguments.split(" | ").collect();
        let names: Vec<String> = (0..arguments.len()).map(|place| format!("x{place}")).collect();
        let passed: Vec<String> = names.iter().map(|name| format!("theory[{name}]")).collect();
        writeln!(program, "main[{number}, ({})] <- atom[{function}[{}]]", names.join(" "), passed.join(", "))
            .unwrap();
        let input = |arguments: &[&str]| format!("{number} ({})\n", arguments.join(" "));
        cases.push((input(&arguments), function, true));
        for (place, argument) in arguments.iter().enumerate() {
            for other in damaged(argument) {
                let changed = [&arguments[..place], &[&other], &arguments[place + 1..]].concat();
                cases.push((input(&changed), function, function != heading));
            }
        }
    }
    let inputs: String = cases.iter().map(|case| case.0.as_str()).collect();
    let scratch = Scratch::with(&[("calls.rec", &program), ("inputs", &inputs)]);
    let run = scratch.murec(&["run", "calls.rec", "--inputs", "inputs", "--max-steps", "1000000"]);
    assert_eq!(run.out.lines().count(), cases.len(), "{}", run.err);
    for ((input, function, has_value), outcome) in cases.iter().zip(run.out.lines()) {
        // A program that a function runs may itself be undefined, or endless.
        let runs_programs = ["apply", "eval", "srun", "hyperlisp"].contains(function);
        let is_named = outcome.contains(" at calls.rec")
            || outcome.contains("is not a number")
            || runs_programs && !outcome.contains("no equation");
        assert!(outcome == "T" || outcome == "F" || !has_value && is_named, "{function} on {input}{outcome}");
    }
}
