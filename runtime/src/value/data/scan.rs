//! What the readers of TPTP and Prolog share: both have `%` and `/* */` comments, words and quotations.

mod tree;

use crate::machine::limits::MAX_DIGITS;
use crate::value::ReadError;
pub(super) use tree::{Names, Tree};

/// The readers recurse, so nesting is limited to what any thread's stack holds.
const MAX_DEPTH: usize = 1000;

pub(super) type Scanned<T> = Result<T, ReadError>;

pub(super) fn fail<T>(offset: usize, cause: impl Into<String>) -> Scanned<T> {
    Err(ReadError { offset, cause: cause.into() })
}

/// A place in a text. Between tokens it rests on the next one.
pub(super) struct Scanner<'a> {
    text: &'a str,
    pub offset: usize,
    /// The end of the last token, where a missing one belongs.
    pub last_end: usize,
    pub depth: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Scanned<Scanner<'a>> {
        let mut scanner = Scanner { text, offset: 0, last_end: 0, depth: 0 };
        scanner.take(0)?;
        Ok(scanner)
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// Takes a token of this many bytes, and the blanks and comments after it.
    pub fn take(&mut self, length: usize) -> Scanned<&'a str> {
        let token = &self.rest()[..length];
        self.offset += length;
        self.last_end = self.offset;
        loop {
            let rest = self.rest().trim_start();
            self.offset = self.text.len() - rest.len();
            self.offset += if rest.starts_with('%') {
                rest.find(['\n', '\r']).unwrap_or(rest.len())
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let Some(end) = comment.find("*/") else { return self.fail("this comment is never closed") };
                end + "/**/".len()
            } else {
                return Ok(token);
            };
        }
    }

    /// The characters from here on that pass the test.
    pub fn run(&self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|next| !test(next)).unwrap_or(rest.len())]
    }

    pub fn peek_word(&self) -> &'a str {
        self.run(|next| next.is_alphanumeric() || next == '_')
    }

    pub fn word(&mut self) -> Scanned<&'a str> {
        self.take_name(self.peek_word().len())
    }

    fn take_name(&mut self, length: usize) -> Scanned<&'a str> {
        if length > MAX_DIGITS {
            return self.fail(format!("a number or name may have at most {MAX_DIGITS} characters"));
        }
        self.take(length)
    }

    pub fn number(&mut self) -> Scanned<Tree> {
        let word = self.peek_word();
        let mut after = self.rest()[word.len()..].chars();
        let is_natural = word.bytes().all(|byte| byte.is_ascii_digit())
            && !matches!((after.next(), after.next()), (Some('.'), Some('0'..='9')) | (Some('\''), _));
        let start = self.offset;
        match self.word()?.parse() {
            Ok(number) if is_natural => Ok(Tree::Number(number)),
            _ => fail(start, "the only numbers are whole numbers, in decimal"),
        }
    }

    /// What stands between the quotation mark here and its partner. A backslash or a doubled mark escapes.
    pub fn quotation(&mut self) -> Scanned<String> {
        let mut characters = self.rest().char_indices().peekable();
        let mark = characters.next().map(|(_, mark)| mark);
        let mut inside = String::new();
        while let Some((at, next)) = characters.next().filter(|&(_, next)| next != '\n') {
            let is_mark = Some(next) == mark;
            match characters.next_if(|&(_, after)| next == '\\' || is_mark && after == next) {
                Some((_, escaped @ ('\\' | '\'' | '"'))) => inside.push(escaped),
                Some((_, other)) => inside.extend([next, other]),
                None if is_mark => return self.take_name(at + 1).map(|_| inside),
                None => inside.push(next),
            }
        }
        self.fail("this quotation is not closed on its line")
    }

    /// Takes the token if it comes next.
    pub fn eat(&mut self, token: &str) -> Scanned<bool> {
        if self.rest().starts_with(token) { self.take(token.len()).map(|_| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, token: &str) -> Scanned<()> {
        if self.eat(token)? { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    pub fn expected<T>(&self, wanted: &str) -> Scanned<T> {
        let found: String = match (self.peek(), self.peek_word()) {
            (None, _) => return fail(self.last_end, format!("expected {wanted}, but the file ends")),
            (Some(first), "") if first.is_control() => first.escape_debug().collect(),
            (Some(first), "") => first.into(),
            (_, word) => word.chars().take(40).collect(),
        };
        self.fail(format!("expected {wanted}, found `{found}`"))
    }

    /// Goes one level deeper. The caller restores `depth`.
    pub fn descend(&mut self) -> Scanned<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return self
                .fail(format!("this is nested more than {MAX_DEPTH} deep, the limit for this notation"));
        }
        Ok(())
    }

    pub fn fail<T>(&self, cause: impl Into<String>) -> Scanned<T> {
        fail(self.offset, cause)
    }
}
