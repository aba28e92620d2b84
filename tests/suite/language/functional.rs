//! `lambda`, `label` and functional arguments.

use murec::Program;

use super::{check_rows, outcome};

const MAP: &str = "map[x; f] = [null[x] -> NIL; T -> cons[f[car[x]]; map[cdr[x]; f]]]";

#[track_caller]
fn with_map(text: &str, arguments: &str) -> String {
    outcome(Program::from_rec(&format!("{text}\n{MAP}")), arguments)
}

#[test]
fn scope_is_lexical() {
    assert_eq!(with_map("g[x] = map[(1 2); λ[[y]; cons[y; x]]]", "A"), "((1 . A) (2 . A))");
    assert_eq!(
        with_map("g[x] = map[x; λ[[r]; map[r; λ[[y]; list[y; r; car[x]]]]]]", "((A) (B))"),
        "(((A (A) (A))) ((B (B) (A))))"
    );
    assert_eq!(with_map("g[x] = let h = λ[[y]; x + y], x = 0 in map[(1 2); h]", "10"), "(11 12)");
    assert_eq!(with_map("g[(x . _)] = map[(1); λ[[y]; let x = y in x]]", "(A)"), "(1)");
    check_rows(Program::from_rec, &[("f[x; y] = λ[[x; y]; list[x; y]][y; x]", "A, B", "(B A)")]);
}

#[test]
fn any_function_can_be_passed() {
    assert_eq!(
        with_map("g[x] = list[map[x; list]; map[x; Prime]; map[x; sq]; map[x; s]]  sq(x) = x * x", "(3 4)"),
        "(((3) (4)) (T F) (9 16) (4 5))"
    );
    let count = "label[c; λ[[l]; [null[l] -> k; T -> add1[c[cdr[l]]]]]]";
    assert_eq!(with_map(&format!("g[k] = map[((A) (A B)); {count}]"), "10"), "(11 12)");
    assert_eq!(with_map(&format!("g[k] = {count}[(A B C)]"), "10"), "13");
    assert_eq!(
        with_map("size = label[c; lambda[[x]; [atom[x] -> x; T -> map[x; c]]]]", "(A (B))"),
        "(A (B))"
    );
}

#[test]
fn a_recursion_may_wrap_its_function_again_and_again() {
    check_rows(
        Program::from_rec,
        &[
            (
                "f[n] = k[n; λ[[v]; v]]  k[n; c] = [n = 0 -> c[1]; T -> k[n⁻; λ[[v]; c[n * v]]]]",
                "20",
                "2432902008176640000",
            ),
            (
                "f[n] = go[λ[[self; n]; [n = 0 -> 0; T -> n + self[self; n⁻]]]; n]  go[g; n] = g[g; n]",
                "10",
                "55",
            ),
            ("f[x] = on[λ[[g]; g[g[x]]]]  on[h] = h[cdr]", "(A B C)", "(C)"),
        ],
    );
}

#[test]
fn numeric_definitions_take_functions_too() {
    let iterate = "main[x] <- list[repeat(s, 3, x), repeat(atom, 1, 0)]\nrepeat(f, 0, x) = x\nrepeat(f, t + 1, x) = f(repeat(f, t, x))";
    check_rows(Program::from_rec, &[(iterate, "4", "(7 1)"), (iterate, "A", "undefined")]);
}

#[test]
fn a_variable_hides_a_function_only_if_it_holds_one() {
    check_rows(
        Program::from_rec,
        &[
            ("f(r, p) = r(r) + p(p) + r", "5, 3", "8"),
            ("f[list] <- list[car[list], list]", "(A)", "(A (A))"),
            ("main[x] <- g[x, cdr]  g[x, car] <- car[x]", "(A B)", "(B)"),
        ],
    );
}

#[test]
fn passing_a_function_to_a_broken_definition_adds_no_error() {
    for text in ["f[x] <- g[x, car]\ng[x, h] <- h[x $", "g = unknown\nf[] <- g[car]"] {
        let message = Program::from_rec(text).unwrap_err().to_string();
        assert_eq!(message.matches("error: ").count(), 1, "{message}");
    }
}
