use pretty_assertions::assert_eq;

use super::{hyperlisp, systems};
use crate::value::data::Data;
use crate::value::data::scan::Scanned;

type Read = fn(&str) -> Scanned<Data>;

#[track_caller]
fn assert_reads(read: Read, cases: &[(&str, &str)]) {
    for (typed, value) in cases {
        assert_eq!(read(typed).unwrap().value.to_string(), *value, "{typed}");
    }
}

/// In each text, `^` marks the place of the error.
#[track_caller]
fn assert_refused(read: Read, cases: &[(&str, &str)]) {
    for (marked, cause) in cases {
        let error = read(&marked.replace('^', "")).unwrap_err();
        assert_eq!(Some(error.offset), marked.find('^'), "{marked}: {error}");
        assert!(error.cause.contains(cause), "{marked}: {error}");
    }
}

#[test]
fn the_reference_language_becomes_forms() {
    assert_reads(
        hyperlisp::read,
        &[
            ("\\([X,Y]; 1[(Y . X)])[a,b]", "(SQ (LAMBDA (X Y) (SQ 1 (Y . X))) A B)"),
            (
                "Λ(F; λ([X = (X1 · 0)]; ’x: F(X1)))",
                "(LABEL F (LAMBDA ((AS X1 (X11 . 0))) ((QUOTE X) (F X11))))",
            ),
            ("quote(a . 'b) % a literal, and a tail", "(RND QUOTE A 2 (QUOTE B))"),
            ("[[], (. a), f[]]", "(SQ 0 A (SQ F))"),
            ("sq", "(SQ (SQ 1 1 1 0 0 1 1) (SQ 1 1 1 0 0 0 1))"),
            ("Def{ null[X] = eq[X, 0]; it[As] = 'As }", "((NULL (X) (SQ EQ X 0)) (IT (AS1) (QUOTE AS1)))"),
        ],
    );
}

#[test]
fn mistakes_in_the_reference_language_have_a_place() {
    assert_refused(
        hyperlisp::read,
        &[
            ("cons[λ([X]; X), ^X]", "`X` is free"),
            ("Def{f[X] = X; g[Y] = ^X}", "`X` is free"),
            ("λ([^x]; x)", "a metaliteral"),
            ("f[a ^b]", "`,` or `]`"),
            ("f[a^)", "`,` or `]`"),
            ("f[^2]", "0 and 1"),
            ("f[a,^", "the file ends"),
            ("a: b^: c", "the end of the file"),
            ("Def{f ^= a}", "parameters"),
        ],
    );
}

#[test]
fn sexps_keep_their_meaning() {
    assert_reads(
        systems::read,
        &[
            (
                "+ member | x, [x . L] | x, [y . L] -- member[x, L]",
                "((MEMBER ((X (X . L))) ((X (Y . L)) (MEMBER X L))))",
            ),
            ("+ yes | ; + no ; + any | . x", "((YES (NIL)) (NO) (ANY (X)))"),
            (
                "[*, (apple . *), (: x), 'x, #x, and_I[. P]]",
                "(NIL (ATOM APPLE NIL) (SNOC X NIL) (QUOTE X) (ATOM FREE X) (ANDI . P))",
            ),
            ("+ part | x % 1 % - part[x] % 50% of | y\n | 2 % no 3 % | z", "((PART ((X) (PART X)) ((2))))"),
            ("all(x; exist(y; all[x] = 0))", "(ALL (ATOM ABS ((X) (EX (ATOM ABS ((Y) (EQ (ALL X) NIL)))))))"),
            ("[x, cons, y, z]", "(X CONS CONS (Y Z))"),
            ("`(: /s . /t)", "(SNOC SNOC (S T))"),
            ("`[(* . *), (* . /s), x]", "((ATOM NIL NIL) (SNOC NIL S) (QUOTE X))"),
            (
                "s <= t <-> ~⊥",
                "(AND (IMPLY ((OR (LT S T) (EQ S T))) (IMPLY ((OR)) (OR))) (IMPLY ((IMPLY ((OR)) (OR))) (OR (LT S T) (EQ S T))))",
            ),
            (
                "∀(x, y; x < y, x ≠ y → a ∧ b ∨ c)",
                "(ALL (ATOM ABS ((X Y) (IMPLY ((LT X Y) (IMPLY ((EQ X Y)) (OR))) (OR (AND A B) C)))))",
            ),
        ],
    );
}

#[test]
fn words_that_differ_stay_different() {
    let data = systems::read("+ pp | 'X, x, Xs | 'x, X1, x1").unwrap();
    assert_eq!(data.value.to_string(), "((PP (((QUOTE X1) X N)) (((QUOTE X) X3 X2))))");
    assert_eq!(data.notes[1], "`Xs` is read as N in rule 0 of `pp`");
    let (a, b, bar) = ("(1 1 0 0 0 0 1)", "(1 1 0 0 0 1 0)", "(1 0 1 1 1 1 1)");
    assert_reads(systems::read, &[("[a_b, ab]", &format!("((ATOM NIL (NIL {a} {bar} {b})) AB)"))]);
}

#[test]
fn mistakes_in_rule_blocks_have_a_place() {
    assert_refused(
        systems::read,
        &[
            ("+ part | x ; ^-- part[x] ;", "`+` and a predicate"),
            ("+ part | x ^y", "`|` and a rule"),
            ("+ part | [x . y^, z]", "`]`"),
            ("+ ^p | x", "is a variable"),
            ("+ part | x + ^part | y", "has a block already"),
            ("+ part | ^3x", "a number"),
            ("[^65536]", "at most 65535"),
            ("+ part | x % 1 % ^y", "`|` and a rule"),
            ("(s, t^)", "`→`"),
            ("`[^`x]", "backquote"),
            ("^", "the file ends"),
        ],
    );
}

#[test]
fn size_is_limited_before_it_does_harm() {
    let doubling = format!("{}x{}", "(".repeat(40), " ↔ x)".repeat(40));
    assert!(systems::read(&doubling).unwrap_err().cause.contains("limit"));
    for read in [systems::read, hyperlisp::read] {
        for nested in ["[", "'", "[]"].map(|part| part.repeat(100_000)) {
            assert!(read(&nested).unwrap_err().cause.contains("nested"));
        }
        assert!(read(&format!("[{}]", ["cons"; 100_000].join(","))).is_ok());
    }
}
