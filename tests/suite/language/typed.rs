//! Files as people really type them.

use murec::Program;

use super::check_rows;
use crate::support::Scratch;

#[test]
fn every_encoding_and_line_ending_reads_the_same() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let windows = |text: &str| {
        text.chars()
            .map(|letter| match letter {
                '–' => 0x96,
                '’' => 0x92,
                _ => letter as u8,
            })
            .collect()
    };
    let rec = "# größe\nf(0)\u{A0}=\t1\nf(t’) = f(t) × (t + 2 – 1) # ok\n";
    let s = "; größe\n[A]\tY\u{A0}<- Y + 8\nX <- X – 1\nIF X <> 0 GOTO A\nY’ <- 3\nY <- Y + Y’ × 0 – 2 × 4";
    for (name, text) in [("f.rec", rec), ("f.s", s), ("rec.txt", rec), ("s.txt", s)] {
        for text in ["\n", "\r\n", "\r"].map(|ending| text.replace('\n', ending)) {
            let marked = format!("\u{FEFF}{text}").into_bytes();
            for bytes in [
                text.clone().into_bytes(),
                marked,
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
                windows(&text),
            ] {
                let scratch = Scratch::with(&[]);
                scratch.write(name, bytes);
                assert_eq!(
                    super::outcome(Program::from_file(scratch.path(name)), "4"),
                    "24",
                    "{name}: {text}"
                );
            }
        }
    }
}

#[test]
fn the_spellings_of_pure_s_are_one_program() {
    let number = |text: &str| {
        Scratch::with(&[("p.s", text)]).murec(&["encode", "--factored", "p.s"]).value().to_owned()
    };
    let clean = number("[A1] X1 <- X1 - 1\nY <- Y + 1\nZ2 <- Z2\nIF X1 != 0 GOTO A1\n");
    for typed in [
        "(a) x--\ny ++\nz_2=Z₂\nif x≠0 goto a",
        "A:x:=x−1 ; down\nY←Y+1 // up\nZ2 ← Z2 # stay\nIf X_1 /= 0 Goto A₁",
        "[ A ]\n\nX - -\nY+ +\nZ02<-Z2\nIF X=/=0 GOTO A_1",
    ] {
        assert_eq!(number(typed), clean, "{typed}");
    }
}

#[test]
fn s_takes_primes_bare_macros_and_its_own_goto() {
    check_rows(
        Program::from_s,
        &[
            ("V <- 1\nV' <- 2\nX' <- 4\nY <- V + v’ + X' + X", "8", "15"),
            ("GOTO END\nY <- 5\nEND: Y++", "", "1"),
            ("MACRO add A B\nA <- A + B\nEND\nadd Y X\nADD Y, X", "4", "8"),
            ("MACRO GOTO L\nZ <- Z + 1\nIF Z != 0 GOTO L\nEND\ngoto A\nY <- 5\n[A] Y++", "", "1"),
        ],
    );
}

#[test]
fn m_expressions_read_as_in_lisp() {
    check_rows(
        Program::from_rec,
        &[
            ("f[x] = [null[x] ⟶ nil; T => (A · (B nil))] ;; done", "1", "(A B NIL)"),
            ("f[nil] = list[nil; (nil)]", "A", "(A A)"),
            ("f[nil] = EMPTY  f[(x · nil)] = ONE  f[x] = MORE", "(A)", "ONE"),
            ("f[nil] = EMPTY  f[x] = MORE", "(A B)", "MORE"),
        ],
    );
}

#[test]
fn the_content_tells_the_language_when_the_ending_does_not() {
    for (text, value) in [
        ("Y = X + 1", "4"),
        ("y = s(x)", "4"),
        ("f(x) = x + 1", "4"),
        ("f = comp(s, u(1, 1))", "4"),
        ("use lists\nf[x] <- length[list[x]] + x", "4"),
        ("use lists\nY <- length(list(X)) + X", "4"),
        ("label[f; λ[[x]; add1[x]]]", "4"),
        ("# nothing", "0"),
    ] {
        assert_eq!(
            Scratch::with(&[("program", text)]).murec(&["run", "program", "3"]).value(),
            value,
            "{text}"
        );
    }
}
