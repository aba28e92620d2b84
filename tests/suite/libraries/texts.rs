//! Sato's notations, read by `@path` and put to work.

use pretty_assertions::assert_eq;

use crate::support::{Run, Scratch, root};

const PROGRAM: &str = "use hyperlisp\nuse formal\nuse fot
value[form, definitions] <- hyperlisp[form, definitions]
same[x, y]               <- sexp[x] = sexp[y]
holds[p, a, system]      <- proves[p, a, system]
isUniv[system]           <- system = univ[]
checked[p]               <- fotfault[SA, NIL, p, car[p]]
sketched[a, sketch]      <- fotfault[SA, NIL, fotproof[SA, sketch], a]
";

/// Runs an entry of the program on files with this ending and these texts.
fn run(entry: &str, ending: &str, texts: &[&str]) -> Run {
    let scratch = Scratch::with(&[("main.rec", PROGRAM)]);
    let mut arguments = Vec::new();
    for (place, text) in texts.iter().enumerate() {
        scratch.write(&format!("{place}.{ending}"), *text);
        arguments.push(format!("@{place}.{ending}"));
    }
    let command = ["run", "main.rec", "--backend", "interp", "--entry", entry];
    scratch.murec(&command.into_iter().chain(arguments.iter().map(String::as_str)).collect::<Vec<_>>())
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/libraries/sato").join(name)).unwrap()
}

#[test]
fn forms_of_the_reference_language_have_their_values() {
    let append =
        "Λ(Append; λ([X = [X1 . X2], Y]; cond[eq[X, 0]: 'Y; '1: λ([A, B]; '(A . B))('X1, Append[X2, Y])]))";
    for (form, value) in [
        (r"\([X,Y]; 1[(Y . X)])[a,b]", "(B . A)"),
        ("λ([X]; 'λ([Y]; '(X · Y)))[a][b]", "(A . B)"),
        ("λ([X]; '(x . X))[y]", "(X . Y)"),
        (&format!("{append}[(a, b), (c)]"), "(A B C)"),
    ] {
        assert_eq!(run("value", "hl", &[form, "Def{}"]).value(), value);
        assert_eq!(run("value", "hl", &[&format!("eval[{form}]"), &sample("evaluator.hl")]).value(), value);
    }
}

/// Example 4.5, and section 5.1.1.
#[test]
fn the_identities_between_forms_hold() {
    for (left, right, answer) in [
        ("(x, y, z)", "(x . (y . (z . 0)))", "T"),
        ("x: y", "(x, y)", "T"),
        ("f[x, y]", "[f, x, y]", "T"),
        ("'x", "1[x]", "T"),
        ("'1: f[x]", "('1, f[x])", "T"),
        ("f[x][y]", "[[f, x], y]", "T"),
        ("λ([X, Y]; 1[(Y . X)])", "λ([U, V]; 1[(V . U)])", "T"),
        ("λ([X, Y]; 1[(Y . X)])", "lambda(0(([(0, 1)] . [(1)])), 1[0])", "T"),
        ("quote(x)", "'x", "F"),
        ("nil", "0", "F"),
    ] {
        let texts = [left, right].map(|form| format!("{form} % a form"));
        assert_eq!(run("same", "hl", &[&texts[0], &texts[1]]).value(), answer, "{left}");
    }
}

#[test]
fn rule_blocks_are_formal_systems() {
    let member = "+ member\n| x, [x . L]\n| x, [y . L]\n  - member[x, L]\n;\n";
    let proof = "[[member, [*], [[x . orange], [y . apple], [L . [orange]]]], [[member, *, [[x . orange], [L . [ ]]]]]]";
    assert_eq!(run("holds", "sato", &[proof, "member[orange, [apple, orange]]", member]).value(), "T");
    assert_eq!(run("holds", "sato", &[proof, "member[apple, [apple, orange]]", member]).value(), "F");
    let univ = run("isUniv", "sato", &[&sample("univ.sato")]);
    assert_eq!((univ.code, univ.out.trim()), (0, "T"));
    assert!(univ.err.contains("`P` is read as P1 in rule 1 of `lproves`"), "{}", univ.err);
}

#[test]
fn a_proof_may_be_typed_as_sato_writes_it() {
    let proof = "[∀(x; x = x → x ≤ x), all_I[[[x], [y]], [y = y → y ≤ y, imply_I[[y ≤ y, or_I[[y = y, assumption[]]]]]]]]";
    assert_eq!(run("checked", "sato", &[proof]).value(), "NIL");
    let wrong = proof.replace("assumption", "and_I");
    assert_eq!(run("checked", "sato", &[&wrong]).value(), "((EQ Y Y) (DOES NOT FOLLOW BY ANDI))");
}

#[test]
fn theorem_6_1_1_is_checked_from_its_text() {
    let (theorem, sketch) = ("s ≤ t ↔ s < [t . t]", sample("theorem.sato"));
    assert_eq!(run("sketched", "sato", &[theorem, &sketch]).value(), "NIL");
    let with_a_case_missing = sketch.replacen("or_I[s ≤ t, assumption[s = t]],", "", 1);
    let refused = run("sketched", "sato", &[theorem, &with_a_case_missing]);
    assert_eq!(refused.value(), "((OR (LT S T) (EQ S T)) (DOES NOT FOLLOW BY ORE))");
}

#[test]
fn a_plain_value_stays_one_with_a_note_where_sato_means_another() {
    for (text, is_noted) in [("(a . b)", false), ("(quote, a)", true), ("X", true)] {
        let run = run("same", "hl", &[text, text]);
        assert_eq!((run.value(), run.err.contains("ordinary value")), ("T", is_noted), "{text}");
    }
}

#[test]
fn an_error_names_its_file_line_and_column() {
    for (run, place, cause) in [
        (run("value", "hl", &["cons[a,\n     X]", "Def{}"]), "0.hl:2:6", "`X` is free"),
        (run("isUniv", "sato", &["+ part\n| x\n;\n- part[x]\n"]), "0.sato:4:1", "`+`"),
    ] {
        assert_eq!(run.code, 2);
        assert!(run.err.contains(place) && run.err.contains(cause), "{}", run.err);
    }
}
