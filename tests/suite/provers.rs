//! The provers and Prolog, on files in their own notations.

use pretty_assertions::assert_eq;

use crate::support::{Run, Scratch, murec, root};

/// Runs an example in a folder of files. The interpreter starts sooner than the JIT.
fn example(name: &str, files: &[(&str, &str)], arguments: &[&str]) -> Run {
    let path = root().join("examples").join(name);
    Scratch::with(files).murec(&[&["run", path.to_str().unwrap(), "--backend", "interp"], arguments].concat())
}

#[test]
fn proofs_and_countermodels_are_found_and_checked() {
    for file in ["tests/libraries/prove.rec", "tests/libraries/prove_random.rec"] {
        assert!(murec(&["test", file, "--timeout", "120"]).value().ends_with(" 0 failed"), "{file}");
    }
}

#[test]
fn a_tptp_problem_is_proved_or_refuted() {
    let axioms = "fof(left, axiom, ![X]: times(one, X) = X).\ncnf(right, axiom, times(X, unit) = X).";
    let verdict = |goal: &str| {
        let problem = format!("include('units.ax').\nfof(goal, conjecture, {goal}).");
        example("prove.rec", &[("a.p", &problem), ("units.ax", axioms)], &["@a.p"]).value().to_owned()
    };
    let proof = verdict("one = unit");
    assert!(proof.starts_with("(THEOREM ((1 ") && proof.contains("(EQUAL (TIMES (ONE) X) X)"), "{proof}");
    assert!(verdict("![X]: X = one").starts_with("(COUNTERSATISFIABLE (MODEL 2 "));
}

#[test]
fn a_mistake_in_an_included_file_is_shown_there() {
    let files = [("a.p", "include('b.ax')."), ("b.ax", "% Two\nfof(a, axiom, p & q | r).")];
    let run = example("prove.rec", &files, &["@a.p"]);
    assert_eq!(run.code, 2);
    assert!(run.err.contains("needs parentheses") && run.err.contains("b.ax:2:21"), "{}", run.err);
}

#[test]
fn symbols_that_would_be_confused_stay_apart() {
    let run = example("prove.rec", &[("a.p", "fof(a, conjecture, a_b => ab).")], &["@a.p"]);
    assert_eq!(run.out, "(COUNTERSATISFIABLE (MODEL 1 ((AB1) T)))\n");
    assert!(run.err.contains("`a_b` is read as AB1"), "{}", run.err);
}

#[test]
fn prolog_text_answers_its_queries() {
    let program = "
        max(X, Y, X) :- X >= Y, !.
        max(_, Y, Y).
        size(N, S) :- ( N < 3 -> S = small ; N =:= 3 -> S = three ; S = big ).
        all(_, []).
        all(P, [X|L]) :- call(P, X), all(P, L).
        even(N) :- 0 is N mod 2.
        and(true, true).";
    for (query, answers) in [
        ("member(X, [a,b,c])", "((X (A))) ((X (B))) ((X (C)))"),
        ("max(3, 2, M), max(M, 7, N)", "((M 3) (N 7))"),
        ("between(2, 4, _N), size(_N, S)", "((S (SMALL))) ((S (THREE))) ((S (BIG)))"),
        ("all(even, [2, 4]), \\+ all(even, [2, 3])", "NIL"),
        ("append(_, [Last], [1, 2]) ; Last = []", "((LAST 2)) ((LAST NIL))"),
        ("select(X, [1, 2], L), X \\= 1, length(L, N)", "((X 2) (L (CONS 1 NIL)) (N 1))"),
        ("_G = (member(X, [1, 2, 3]), X > 1 -> Y = X ; fail), _G", "((X 2) (Y 2))"),
        ("all(=(X), [Y, 1]), _G = (fail ; \\+ X == 2), _G", "((X 1) (Y 1))"),
        (
            "findall(_X-_Y, (member(_X, [1, 2]), !), [A]), findall(_X, fail, B)",
            "((A (DIFFERENCE 1 V1)) (B NIL))",
        ),
        ("findall(_X, member(_, [1, 2]), [1, B]), var(_X)", "((B B))"),
        (
            "A is -7 // 2, B is -7 div 2, C is 7 mod -2, D is abs(2 - 5), A < -2",
            "((A (MINUS 3)) (B (MINUS 4)) (C (MINUS 1)) (D 3))",
        ),
        (
            "reverse(L, [1, 2]), nth1(N, L, 1), permutation(L, [X, _])",
            "((L (CONS 2 (CONS 1 NIL))) (N 2) (X 2)) ((L (CONS 2 (CONS 1 NIL))) (N 2) (X 1))",
        ),
        (
            "numlist(1, 3, _L), maplist(number, _L), forall(member(_X, _L), _X > 0), sum_list(_L, S)",
            "((S 6))",
        ),
        ("member(X, [_, a, -1, f(a)]), atomic(X)", "((X (A))) ((X (MINUS 1)))"),
        ("once(member(X, [Y, b])), X == Y, var(X), and(Z, Z)", "((X X) (Y X) (Z (TRUE)))"),
    ] {
        let run = example("query.rec", &[("a.pl", &format!("{program}\n?- {query}."))], &["@a.pl"]);
        assert_eq!(run.value(), format!("(({answers}))"), "{query}");
    }
}

#[test]
fn output_goals_succeed_with_a_note() {
    let run = example("query.rec", &[("a.pl", "p(1) :- write(\"one\"), nl.\n?- p(X).")], &["@a.pl"]);
    assert_eq!(run.out, "((((X 1))))\n");
    assert!(run.err.contains("print nothing"), "{}", run.err);
}

/// Steps stand in for time, which a test cannot measure. Twice the items take four times the inferences.
#[test]
fn the_work_of_naive_reverse_follows_its_inferences() {
    let program = "
        reverse([], []).
        reverse([X|L], R) :- reverse(L, M), append(M, [X], R).
        down(0, []) :- !.
        down(N, [N|L]) :- M is N - 1, down(M, L).
        last(N, X) :- down(N, L), reverse(L, [X|_]).";
    for items in [60, 240] {
        let (goal, steps) = (format!("((LAST {items} X))"), (1000 * items * items / 2).to_string());
        let run = example(
            "query.rec",
            &[("a.pl", program)],
            &["@a.pl", &goal, "--entry", "ask", "--max-steps", &steps],
        );
        assert_eq!(run.value(), "(((X 1)))");
    }
}

#[test]
fn malformed_input_is_named() {
    let scratch = Scratch::with(&[("all.rec", "use logic\nuse prolog\nuse prove\nuse environments\n")]);
    for (form, mistake) in [
        ("solutions[NIL, (P X), 1]", "P has no definition"),
        ("solutions[((P (X) (EQUAL X 0))), (P 0 0), 1]", "P has arity 1 but is given 2"),
        ("solutions[((P (X) (EQUAL X Y))), (P 0), 1]", "Y is free in a definition"),
        ("solutions[((P X Q)), (P 0), 1]", "X is no list of variables"),
        ("solutions[NIL, (EQUAL (G X) 0), 1]", "(G X) is no term of this theory"),
        ("solutions[NIL, (EQUAL X), 1]", "EQUAL takes two terms"),
        ("prolog[(P), (P), 1]", "P is no clause"),
        ("prolog[((5)), (P), 1]", "5 is no head of a clause"),
        ("prolog[NIL, P, 1]", "P is no list of goals"),
        ("prolog[NIL, ((P (1 X))), 1]", "(1 X) is no term"),
        ("prolog[NIL, ((NOT (IMPLIES P Q))), 1]", "(IMPLIES P Q) is no goal that can be run"),
        ("prolog[NIL, (((IS) X (PLUS X 1))), 1]", "ARITHMETIC meets a variable that has no value yet"),
        ("prolog[NIL, (P), ALL]", "ALL is no number"),
        ("prove[(OR P (NOT P Q))]", "(NOT P Q) has the wrong number of operands"),
        ("nnf[(FORALL NIL P)]", "(FORALL NIL P) needs one variable and one formula"),
        ("sub[((X 1)), P]", "1 is no variable"),
        ("unify[(P . X), Y]", "(P . X) is no term"),
        ("tableau[P, DEEP]", "DEEP is no number"),
    ] {
        let run = scratch.murec(&["eval", form, "all.rec", "--backend", "interp"]);
        assert_eq!((run.code, run.err.lines().next()), (1, Some(format!("undefined: {mistake}").as_str())));
    }
}
