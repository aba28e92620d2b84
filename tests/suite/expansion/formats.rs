//! People keep program numbers, costs and codes. A failure here means that theirs would no longer hold.

use pretty_assertions::assert_eq;

use crate::support::{Scratch, murec, rows};

#[test]
fn codes_never_change() {
    // (A . B) is 3 <1, 0x411> + 2: the code of B, that of A, and the length of that.
    let codes = [
        ("0", "0"),
        ("7", "21"),
        ("A", "1"),
        ("B", "4"),
        ("NIL", "54328"),
        ("(0 . 0)", "2"),
        ("(A . B)", "12497"),
    ];
    for (value, code) in codes {
        assert_eq!(murec(&["code", value]).value(), code);
        assert_eq!(murec(&["code", "--read", code]).value(), value);
    }
}

#[test]
fn goto_and_assignment_expand_as_documented() {
    let scratch = Scratch::with(&[("p.s", "[again] Y <- X\nGOTO again\n")]);
    let lean = "\
[A1] Y <- Y - 1
     IF Y != 0 GOTO A1
     X1 <- X1 + 1
[B1] X1 <- X1 - 1
     Y <- Y + 1
     Z2 <- Z2 + 1
     IF X1 != 0 GOTO B1
[C1] Z2 <- Z2 - 1
     X1 <- X1 + 1
     IF Z2 != 0 GOTO C1
     X1 <- X1 - 1
     Y <- Y - 1
     Z1 <- Z1 + 1
     IF Z1 != 0 GOTO A1
";
    assert_eq!(scratch.murec(&["emit", "pure", "p.s"]).out, lean);
}

/// The number of lines, and the 64-bit FNV-1a hash.
fn fingerprint(text: &str) -> String {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{} {:016x}", text.lines().count(), text.bytes().fold(0xcbf2_9ce4_8422_2325, mix))
}

#[test]
fn expansions_never_change() {
    let table = rows("tests/suite/expansion/fingerprints.tsv");
    let found = table.iter().map(|row| {
        let under = |macros| {
            let words: Vec<_> = row[0].split(' ').chain(["--macros", macros]).collect();
            fingerprint(murec(&words).value())
        };
        vec![row[0].clone(), under("lean"), under("book")]
    });
    assert_eq!(found.collect::<Vec<_>>(), table);
}
