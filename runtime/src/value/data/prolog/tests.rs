use pretty_assertions::assert_eq;

use super::read;

#[test]
fn clauses_keep_their_meaning() {
    for (typed, program) in [
        ("% none", "NIL"),
        ("p([], [a, 1|T], _, _).", "(((P NIL (CONS (A) (CONS 1 T)) ANY ANY1)))"),
        ("p :- !, \\+ p, X = 'New York'./* . */", "(((P) CUT (NOT (P)) (EQUAL X (NEWYORK))))"),
        ("p :- p, p ; p -> true ; fail.", "(((P) ((OR) ((AND) (P) (P)) ((IF) (P) ((AND)) ((OR))))))"),
        ("p(X) :- X is 1 - 2 - 3 * 4.", "(((P X) ((IS) X (DIFFERENCE (DIFFERENCE 1 2) (TIMES 3 4)))))"),
        ("p(-1 ^ 2, - X, \"a b\").", "(((P (EXPT (MINUS 1) 2) (MINUS X) (AB))))"),
        ("p.?- p.", "(((P)) (((QUERY)) (P)))"),
        (":- dynamic p/1. p(a). ?- p(X), p(_Y).", "(((P (A))) (((QUERY) X) (P X) (P Y)))"),
    ] {
        let data = read(typed).unwrap();
        assert_eq!((data.value.to_string(), data.notes), (program.to_owned(), vec![]));
    }
}

#[test]
fn a_program_cannot_collide_with_the_notation() {
    let data = read("equal(cons(Nil, nil), [cut]) :- mised.").unwrap();
    assert_eq!(data.value.to_string(), "(((EQUAL1 (CONS1 NIL1 (NIL)) (CONS (CUT1) NIL)) (MISED)))");
    assert!(data.notes.contains(&"`equal` is read as EQUAL1".to_owned()));
    assert_eq!(read("père.").unwrap().notes, ["`père` is read as PRE"]);
    assert_eq!(data.notes[4], "`mised/0` has no clauses, so it fails");
}

#[test]
fn a_list_may_be_long() {
    let data = read(&format!("p([{}]).", ["1"; 100_000].join(","))).unwrap();
    assert_eq!(data.value.to_string().matches("(CONS 1").count(), 100_000);
}

#[test]
fn mistakes_are_named_at_their_places() {
    let (deep, wide) = ("f([".repeat(100_000), "1+".repeat(100_000));
    for (text, rest, cause) in [
        ("p(a)\nq(b).", "q(b)", "the `.` that ends a clause"),
        ("p(a, ).", ").", "expected a term"),
        ("p([a|b, c]).", ", c", "expected `]`"),
        ("p (a).", "(a)", "no space"),
        ("X :- p.", "X", "begin with a predicate"),
        ("p :- 3.", "3", "no goal"),
        ("p, q.", ", q", "is built in"),
        ("p(-1.5).", "1.5", "the only numbers"),
        ("p(\"a).", "\"a", "not closed"),
        ("p :- a = b = c.", "= c", "needs parentheses"),
        ("p :- assert(a).", "assert", "`assert/1` is not built in"),
        ("s --> t.", "-->", "grammar rules"),
        (":- p.", ":-", "`?-`"),
        (&deep, "f([", "nested more than"),
        (&wide, "1+", "nested more than"),
    ] {
        let error = read(text).unwrap_err();
        assert!(text[error.offset..].starts_with(rest) && error.cause.contains(cause), "{error:?}");
    }
}
