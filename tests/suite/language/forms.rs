//! Forms, in both notations.

use murec::Program;

use super::outcome;

#[track_caller]
fn gives(head: &str, rows: &[(&str, &str)]) {
    for (form, expected) in rows {
        assert_eq!(outcome(Program::from_rec(&format!("{head} {form}")), ""), *expected, "{form}");
    }
}

#[test]
fn operators_bind_as_the_table_says() {
    gives(
        "f() =",
        &[
            ("2 + 3 * 4 ^ 2", "50"),
            ("2 ^ 3 ^ 2", "512"),
            ("20 - 5 - 3", "12"),
            ("2 ^ 3!", "64"),
            ("3'! + 3!' + 3⁻⁻", "32"),
            ("100 / 7 mod 4 * 2", "4"),
            ("not 1 = 2", "1"),
            ("not 0 and 0 or 1", "1"),
            ("1 or 0 and 0", "1"),
            ("3 | 4 + 2", "1"),
            ("1 + if 0 then 2 else 3 + 4", "8"),
            ("2 * let x = 1, y = x + 1 in x + y", "6"),
            ("6 ÷ 2 × 3 · 2 ∸ 20 + 7 % 4", "3"),
            (
                "(1 ≤ 1) + (1 ≥ 2) + (1 ≠ 2) + (1 <> 1) + (1 == 1) + (¬0 ∧ ~0) + (0 ∨ 0 || 2) + (1 & 1 && 2)",
                "6",
            ),
        ],
    );
}

#[test]
fn the_notations_differ_in_truth_and_in_division() {
    gives(
        "f() =",
        &[
            ("[7 / 0, 7 mod 0]", "2187"),
            ("T + T + F", "2"),
            ("[5 -> 1, else -> 2]", "1"),
            ("cons(1, 2)", "undefined"),
        ],
    );
    gives(
        "f() =",
        &[
            ("quotient(7, 0) + remainder(7, 0) + atom(3) + Prime(7)", "9"),
            ("1 and car(cons(A, B))", "undefined"),
        ],
    );
    gives(
        "f[] <-",
        &[
            ("7 / 0", "undefined"),
            ("7 mod 0", "undefined"),
            ("[5 -> 1]", "undefined"),
            ("[F -> 1]", "undefined"),
        ],
    );
    gives(
        "f[] <-",
        &[("list[Prime[7], 0 | 0, 0 | 1, R[7, 0], alpha[0]]", "(T T F 7 1)"), ("not 0", "undefined")],
    );
    gives(
        "f[] <-",
        &[("list[T and A, F and car[A], T or car[A], F or 3]", "(A F T 3)"), ("A and T", "undefined")],
    );
    gives(
        "f[] <-",
        &[("[T and A -> 1]", "undefined"), ("A < B", "undefined"), ("(A (1)) = (A . ((1)))", "T")],
    );
}

#[test]
fn parentheses_are_a_constant_only_around_names_and_numbers() {
    gives(
        "f[] <- let x = 2 in",
        &[
            ("list[(3), (x), (3 + x), ((3)), ((x)), ()]", "((3) 2 5 ((3)) 2 NIL)"),
            ("(R (5, 2))", "(R (5 2))"),
            ("(A # a comment (\n B . C)", "(A B . C)"),
            ("if (x = 2) then (A) else (B)", "(A)"),
        ],
    );
    gives("f() =", &[("(3)", "3"), ("(R(5, 2))", "1")]);
}

#[test]
fn bounded_operators_keep_to_their_ranges() {
    gives(
        "f() =",
        &[
            ("sum t <= 4: t", "10"),
            ("sum t < 4: t", "6"),
            ("sum 2 <= t <= 4: t", "9"),
            ("sum 2 < t < 5: t", "7"),
            ("sum 5 <= t <= 4: 1 - 2", "0"),
            ("prod 1 + 1 <= t <= 4: t", "24"),
            ("Σt≤3: Π 1 ≤ u ≤ t: u", "10"),
            ("μt: t * t > 50", "8"),
            ("(min 3 <= t <= 9: 2 | t) + 10 * (min t <= 9: t > 9)", "4"),
            ("(max t <= 9: 4 | t) + 10 * (max t < 9: t > 9)", "8"),
            ("exists t <= 9: 3 - t = 0", "1"),
            ("forall t <= 9: 3 - t", "0"),
            ("max t <= 9: 3 - t = 0", "undefined"),
            ("let sum = 2, max = 3 in sum + max", "5"),
        ],
    );
    gives(
        "f[] <-",
        &[
            ("list[∀t < 3: t < 3, ∃t < 3: t = 3]", "(T F)"),
            ("sum t <= A: 1", "undefined"),
            ("sum t <= 0: A", "undefined"),
        ],
    );
}

#[test]
fn pairs_and_sequences_have_their_brackets() {
    gives(
        "f() =",
        &[
            ("<1, <1, 1>>", "21"),
            ("⟨1, 2 > 1⟩", "5"),
            ("<1, 1>= 5", "1"),
            ("<if 1 < 2 then 1 else 0, (2 > 1)> + 1", "6"),
            ("let i = 2 in ([3, 4])_1 + 10 * ([3, 4])_i + 100 * ([3, 4, 5])_(i + 1)", "543"),
        ],
    );
}

#[test]
fn built_in_functions_have_their_values() {
    gives(
        "f[] <-",
        &[
            (
                "list[cadadr[((A B) (C D))], null[()], name[1], num[1], eq[(A), (A)], equal[A, B]]",
                "(D T F T T F)",
            ),
            (
                "list[plus[], times[], plus[1, 2, 3], times[4], difference[5, 2], expt[2, 5], greater[2, 1]]",
                "(0 1 6 4 3 32 T)",
            ),
            (
                "list[s[1], n[5], p[0], p[3], dist[2, 7], nthprime[3], godel[], Lt[20], l[5], r[5]]",
                "(2 0 0 2 5 5 1 3 1 1)",
            ),
            ("list[add1[1], sub1[1], zerop[0], numberp[A], lessp[1, 2], greaterp[1, 2]]", "(2 0 T F T F)"),
            ("list[Phi[4, 0], STP[4, 0, 0]]", "(0 T)"),
            ("plus[A]", "undefined"),
            ("n[A]", "undefined"),
            ("predecessor[0]", "undefined"),
        ],
    );
}
