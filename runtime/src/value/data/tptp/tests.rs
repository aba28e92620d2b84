use std::path::Path;

use pretty_assertions::assert_eq;

use crate::value::data::{Data, DataError, File, Includes, read};

/// Reads the first of these files.
fn problem(files: &[(&str, &str)]) -> Result<Data, DataError> {
    let mut load = |path: &Path| {
        let found = files.iter().find(|(name, _)| Path::new(name) == path);
        found.map(|(_, text)| text.to_string()).ok_or(format!("cannot read {}", path.display()))
    };
    let file = File { path: files[0].0.into(), text: files[0].1.into() };
    read(file, &mut Includes { load: &mut load, library: Some("library".into()) })
}

fn value(text: &str) -> String {
    problem(&[("a.p", text)]).unwrap().value.to_string()
}

#[test]
fn formulas_keep_their_meaning() {
    for (typed, formula) in [
        ("p & q & ~ r", "(AND (P) (Q) (NOT (R)))"),
        ("(p <= q) <~> (p ~| 'q')", "(NOT (EQUIV (IMPLIES (Q) (P)) (NOT (OR (P) (Q)))))"),
        ("$true ~& $false", "(NOT (AND (AND) (OR)))"),
        ("! [X,Y] : p(X,Y) => q", "(IMPLIES (FORALL X (FORALL Y (P X Y))) (Q))"),
        ("? [X] : ~ f(X) = X | a!=X", "(FORALL X (OR (EXISTS X (NOT (EQUAL (F X) X))) (NOT (EQUAL (A) X))))"),
        ("big_p(/* ) */ 7) % )\n, file('a)', [b(c)])", "(BIGP 7)"),
    ] {
        assert_eq!(value(&format!("fof(1, conjecture, {typed}).")), formula);
    }
}

#[test]
fn premises_imply_all_conjectures_or_are_contradictory() {
    let clauses = "cnf(a, axiom, p(X)). cnf(b, negated_conjecture, ~p(a) | q).";
    assert_eq!(value(clauses), "(NOT (AND (FORALL X (P X)) (OR (NOT (P (A))) (Q))))");
    let goals = "fof(a, conjecture, p). fof(b, lemma, q). fof(c, conjecture, r).";
    assert_eq!(value(goals), "(IMPLIES (Q) (AND (P) (R)))");
    let objects = "fof(a, conjecture, \"a\" != 1).";
    assert_eq!(value(objects), "(IMPLIES (NOT (EQUAL (QUOTE A) 1)) (NOT (EQUAL (QUOTE A) 1)))");
    assert_eq!(value("(or p q)"), "(OR P Q)");
}

#[test]
fn different_symbols_get_different_names() {
    let text =
        "fof(a, conjecture, ![Nil, Xa, XA]: (or(a_b, ab, ab1, aB, '+') | equal(Nil, quote(Xa)) | p(XA))).";
    let data = problem(&[("a.p", text)]).unwrap();
    let body = "(OR (OR1 (AB2) (AB) (AB1) (AB3) (SYMBOL1)) (EQUAL1 NIL1 (QUOTE1 XA)) (P XA1))";
    assert_eq!(data.value.to_string(), format!("(FORALL NIL1 (FORALL XA (FORALL XA1 {body})))"));
    assert_eq!(data.notes.len(), 8);
    assert!(data.notes.contains(&"`a_b` is read as AB2".to_owned()));
}

#[test]
fn includes_are_found_and_selected_from() {
    let data = problem(&[
        ("P/S/a.p", "include('near.ax', [b, 'c']). include('Axioms/up.ax'). include('far.ax')."),
        ("P/S/near.ax", "cnf(a, axiom, a). cnf(b, axiom, b). cnf(c, axiom, c)."),
        ("P/S/../../Axioms/up.ax", "cnf(d, axiom, d)."),
        ("library/far.ax", "cnf(e, axiom, e)."),
    ]);
    assert_eq!(data.unwrap().value.to_string(), "(NOT (AND (B) (C) (D) (E)))");
}

#[test]
fn mistakes_are_named_at_their_places() {
    let deep = format!("fof(a, axiom, {}p).", "(~".repeat(100_000));
    for (text, path, rest, cause) in [
        ("tff(a, type, p: $o).", "a.p", "tff", "dialect `tff`"),
        ("fof(a, axiom, p & q | r).", "a.p", "| r", "needs parentheses"),
        ("fof(a, axiom, p => q => r).", "a.p", "=> r", "needs parentheses"),
        ("fof(a, axiom, p)\nfof(b, axiom, q).", "a.p", "\nfof(b", "`.` is missing"),
        ("fof(a, conjectur, p).", "a.p", "conjectur", "a role"),
        ("fof(a, axiom, ![x]: p).", "a.p", "x]", "a variable"),
        ("fof(a, axiom, P).", "a.p", "P)", "a formula is needed"),
        ("fof(a, axiom, p(1.5)).", "a.p", "1.5", "whole numbers"),
        ("fof(a, axiom, $less(1, 2)).", "a.p", "$less", "`$less`"),
        ("fof(a, axiom, p('a)).", "a.p", "'a", "not closed"),
        ("fof(a, axiom, p(", "a.p", "", "the file ends"),
        ("% nothing", "a.p", "%", "no `fof`"),
        ("include('none.ax').", "a.p", "'none", "cannot read none.ax"),
        ("include('a.p').", "a.p", "'a.p", "includes itself"),
        ("include('good.ax', [z]).", "a.p", "'good", "no formula named `z`"),
        ("include('bad.ax').", "bad.ax", "/*", "never closed"),
        (&deep, "a.p", "(~", "nested more than"),
    ] {
        let files = [("a.p", text), ("good.ax", "cnf(a, axiom, p)."), ("bad.ax", "cnf(a, /* axiom, p).")];
        let DataError { file, error } = problem(&files).unwrap_err();
        assert_eq!(file.path, Path::new(path));
        assert!(file.text[error.offset..].starts_with(rest) && error.cause.contains(cause), "{error:?}");
    }
}
