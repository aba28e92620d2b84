//! Files that are not UTF-8.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::Scratch;

/// A comment's bytes, and its text.
const COMMENTS: [(&[u8], &str); 4] = [
    (b"\xEF\xF0\xEE\xE3\xF0\xE0\xEC\xEC\xE0 \xF3\xE2\xE5\xEB\xE8\xF7\xE8\xE2\xE0\xE5\xF2 \xF7\xE8\xF1\xEB\xEE", "программа увеличивает число"),
    (b"\xE4\xFA\xE5\xEB\xF0\xE9\xFA \xEE\xE5\xF1\xE9\xF4\xE4 \xE0\xE7\xE3 \xEC\xEE\xF1\xF4\xF8", "התוכנית מוסיפה אחד למספר"),
    (b"\xD5\xE2\xB8\xF6\xB3\xCC\xD0\xF2\xB0\xD1\xCA\xE4\xC8\xEB\xBC\xD3\xD2\xBB", "这个程序把输入加一"),
    (b"gr\xF6\xDFer als \xFCblich", "größer als üblich"),
];

#[test]
fn fmt_changes_nothing_but_blanks() {
    let utf16 = |text: &str| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let with = |code: &[u8], comment: &[u8]| [b"# ", comment, b"\r\n", code, b"\r\n"].concat();
    let legacy = COMMENTS.map(|(comment, _)| (with(b"Y<-X+1", comment), with(b"Y <- X + 1", comment)));
    let marked = [
        (utf16("Y←X # é\r"), utf16("Y ← X  # é\r")),
        ("\u{FEFF}Y←X\n".into(), "\u{FEFF}Y ← X\n".into()),
        (with(b"Y<-X", b"\xAA\xE0\xA0"), with(b"Y <- X", b"\xAA\xE0\xA0")),
    ];
    for (before, after) in legacy.into_iter().chain(marked) {
        let scratch = Scratch::with(&[]);
        scratch.write("p.s", before);
        scratch.murec(&["fmt", "p.s"]).value();
        assert_eq!(fs::read(scratch.path("p.s")).unwrap(), after);
    }
}

#[test]
fn messages_show_the_text_as_it_was_typed() {
    for (bytes, text) in COMMENTS {
        for start in [&b"Y <- # "[..], b""] {
            let scratch = Scratch::with(&[]);
            scratch.write("p.s", [start, bytes].concat());
            let run = scratch.murec(&["run", "p.s"]);
            assert!(run.code == 2 && run.err.contains(text), "{}", run.err);
        }
    }
}

#[test]
fn a_comment_in_another_script_leaves_an_operator_alone() {
    let scratch = Scratch::with(&[]);
    scratch.write("p.s", [b"Y <- X \xD7 3 # ", COMMENTS[0].0].concat());
    assert_eq!(scratch.murec(&["run", "p.s", "2"]).value(), "6");
}
