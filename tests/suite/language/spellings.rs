//! The spellings of the books and of other tools.

use murec::Program;
use pretty_assertions::assert_eq;

use super::check_rows;
use crate::support::Scratch;

#[test]
fn s_as_other_tools_spell_it() {
    check_rows(
        Program::from_s,
        &[
            ("Y <= Y + 1", "3", "1"),
            ("(A1) X1==\nNOP\nY++", "3", "1"),
            ("Y <- X -· 5", "2", "0"),
            ("IF X != 0 THEN GOTO A\nY++\n[A] IF X > 5 THEN GOTO E\nY++", "3", "1"),
            ("MACRO quit\nHALT\nEND\nY++\nquit\nY++\nSTOP", "", "1"),
            ("MACRO TWICE\nT1 ++\nT1 ++\nEND\nCALL TWICE Y\ncall twice(Y)\nTWICE Y", "", "6"),
            ("MACRO unless\nIF T1 = 0 GOTO T2\nEND\nCALL unless X A\nY++\n[A] Y++", "0", "1"),
        ],
    );
}

#[test]
fn what_a_file_defines_keeps_its_meaning() {
    check_rows(
        Program::from_s,
        &[
            ("MACRO HALT\nEND\nMACRO NOP V\nV++\nEND\nHALT\nNOP Y", "", "1"),
            ("MACRO CALL V W\nV <- W\nEND\nCALL Y X", "4", "4"),
            ("THEN <- 1\nIF THEN GOTO HALT\nY++\n[HALT] NOP <- 2\nY <- Y + NOP", "", "2"),
            ("p_2 <- 7\nY <- p_2", "", "7"),
        ],
    );
    check_rows(
        Program::from_rec,
        &[
            ("f = comp(z, id)  z(x) = x + 10  id(x) = 2 * x", "1", "12"),
            ("f[x] <- rem[x, 2]  rem[x, y] <- x + y", "5", "7"),
            ("f(p_i, i) = p_i + i", "7, 1", "8"),
            ("f[(2 · x)] <- x", "(2 . A)", "A"),
        ],
    );
}

#[test]
fn lisp_has_its_connectives_and_predicates() {
    check_rows(
        Program::from_rec,
        &[
            ("between[n] = and[lessp[1; n]; lessp[n; 5]]", "3", "T"),
            ("f[x] = or[atom[x]; null[cdr[x]]; and[consp[x]]]", "A", "T"),
            ("f[a; b] = list[rem[a; b]; eqlessp[a; a]; eqgreaterp[b; a]; consp[a]]", "17, 5", "(2 T F F)"),
        ],
    );
}

#[test]
fn davis_reads_as_he_prints() {
    let halves = "f(0) = 0  f(2*t) = f(t)  f(2·t + 1) = f(t) + 1";
    let thirds = "f[3*t + 4] <- t  f[3*_] <- A  f[x] <- B";
    check_rows(
        Program::from_rec,
        &[
            ("0! = 1\n(x + 1)! = x! · (x + 1) + 1", "3", "16"),
            ("x^0 = 1\nx^(y+1) = x^y · x + 1", "2, 3", "15"),
            ("x · 0 = 0\nx · (y + 1) = (x · y) + x\nx + 0 = x\nx + (y + 1) = (x + y) + 1", "6, 7", "42"),
            ("f(x) = ⌊x/2⌋ + ⌊(⌊x/2⌋ + 1)/2⌋ + α(x) + Φ(x, 0)", "7", "5"),
            ("f(i) = p_i + p_1 + p_(i + 1) + p₂", "3", "17"),
            ("P(x) ⇔ x > 1 & (∀t)≤x {t = 1 ∨ t = x ∨ ~(t | x)}", "7", "1"),
            ("P(y, x) ⇔ (∃t)≤x(y · t = x) & y > 0", "3, 12", "1"),
            ("P(x) ⇔ (∃t)<x (∃u)≤Lt(x) [t + u = 9]", "6", "0"),
            ("P(x) ⇔ (∃t)<x t = 5 ∨ 1", "0", "1"),
            (halves, "22", "3"),
            (thirds, "10", "2"),
            (thirds, "9", "A"),
            (thirds, "1", "B"),
            (thirds, "C", "B"),
        ],
    );
    assert!(Program::from_rec("f(x) = ⌊x / 2 * 3⌋").is_err());
}

#[test]
fn boolos_and_jeffrey_have_their_own_order_and_search() {
    let sum = "sum = Pr[id(1, 1), Cn[s, id(3, 3)]];\n";
    let product = format!("product = Pr[z, Cn[sum, id_1^3, id_3^3]];\n{sum}");
    let monus = "monus = Pr[id_1^1, Cn[pred, id_3^3]]  pred = Pr[z, id_1^2]";
    check_rows(
        Program::from_rec,
        &[
            (sum, "2, 3", "5"),
            (&product, "6, 7", "42"),
            (&format!("fact = Pr[const_1, Cn[product, Cn[s, id_1^2], id_2^2]]\n{product}"), "5", "120"),
            (&format!("same = Mn[monus]  {monus}"), "4", "4"),
            ("counter = Pr[z, id(2, 3)]", "9, 4", "3"),
            ("two = Cn[s, Cn[s, z]]", "9", "2"),
        ],
    );
}

#[test]
fn a_hint_never_changes_the_meaning() {
    let hint = |name: &str| {
        let text = format!("f[x] <- {name}[x]  length2[x] <- x  sorted[x] <- x");
        let message = Program::from_rec(&text).unwrap_err().to_string();
        message.split_once("did you mean `").map(|(_, rest)| rest.split('`').next().unwrap().to_owned())
    };
    for relative in
        ["lesseqp", "greatereqp", "nequal", "neq", "add2", "sub", "lt", "lisp", "length3", "unsorted"]
    {
        assert_eq!(hint(relative), None, "{relative}");
    }
    for (slip, name) in [("prime", "Prime"), ("nul", "null"), ("succesor", "successor"), ("sotred", "sorted")]
    {
        assert_eq!(hint(slip).as_deref(), Some(name));
    }
}

#[test]
fn a_used_files_names_hide_a_librarys() {
    let scratch = Scratch::with(&[
        ("mine.rec", "length[x] <- MINE"),
        ("other.rec", "length[x] <- OTHER"),
        ("main.rec", "use lists  use \"mine.rec\"  f[x] <- length[x]"),
        ("both.rec", "use lists  use \"mine.rec\"  use \"other.rec\"  f[x] <- length[x]"),
    ]);
    assert_eq!(scratch.murec(&["run", "main.rec", "(A)"]).value(), "MINE");
    assert!(scratch.murec(&["run", "both.rec", "(A)"]).err.contains("both by `mine.rec` and by `other.rec`"));
}
