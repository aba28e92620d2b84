//! A cursor over a machine's text. It always stands on a sign or a line's end, past blanks and comments.

use murec_runtime::UBig;
use murec_runtime::machine::place::{FileId, Span};

use super::{Read, comments};
use crate::front::source::limits::{MAX_LITERAL, MAX_SUBSCRIPT};
use crate::front::source::{Diagnostic, Machine};
use crate::front::syntax::form::Word;
use crate::front::syntax::token::is_blank;
use crate::s::spelling::{continues_word, plain_digit};

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    text: &'a str,
    file: FileId,
    comments: &'static [&'static str],
    offset: usize,
    /// The end of what was last taken.
    taken: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, file: FileId, machine: Machine) -> Scanner<'a> {
        let mut scanner = Scanner { text, file, comments: comments::signs(machine), offset: 0, taken: 0 };
        scanner.take(0);
        scanner
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn ends_line(&self) -> bool {
        self.peek().is_none_or(|next| next == '\n')
    }

    pub fn at_digit(&self) -> bool {
        self.peek().is_some_and(is_digit)
    }

    /// The next word, or else the next sign.
    pub fn span(&self) -> Span {
        let sign = self.peek().filter(|&next| next != '\n').map_or(0, char::len_utf8);
        let length = self.run(continues_word).max(sign);
        Span { file: self.file, start: self.offset as u32, end: (self.offset + length) as u32 }
    }

    /// From `start` to the end of what was last taken.
    pub fn since(&self, start: Span) -> Span {
        Span { end: (self.taken as u32).max(start.start), ..start }
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    fn run(&self, belongs: impl Fn(char) -> bool) -> usize {
        self.rest().find(|next| !belongs(next)).unwrap_or(self.rest().len())
    }

    fn take(&mut self, length: usize) -> Word {
        let span = Span { file: self.file, start: self.offset as u32, end: (self.offset + length) as u32 };
        self.offset += length;
        if length > 0 {
            self.taken = self.offset;
        }
        self.offset += self.run(|next| is_blank(next) && next != '\n');
        if self.comments.iter().any(|sign| self.rest().starts_with(sign)) {
            self.offset += self.run(|next| next != '\n');
        }
        Word { text: self.text(span).to_owned(), span }
    }

    /// Takes the longest run of such characters, if there is one.
    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> Option<Word> {
        Some(self.run(belongs)).filter(|&length| length > 0).map(|length| self.take(length))
    }

    pub fn take_character(&mut self, fits: impl Fn(char) -> bool) -> Option<Word> {
        self.peek().filter(|&next| fits(next)).map(|next| self.take(next.len_utf8()))
    }

    /// Takes the first of `signs` that is next.
    pub fn eat(&mut self, signs: &[&str]) -> bool {
        let sign = signs.iter().find(|sign| self.rest().starts_with(**sign));
        sign.map(|sign| self.take(sign.len())).is_some()
    }

    pub fn expect(&mut self, sign: &str) -> Read<()> {
        if self.eat(&[sign]) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    /// Takes the next run of letters if it is one of `keywords`, in either case.
    pub fn eat_keyword(&mut self, keywords: &[&str]) -> bool {
        let letters = &self.rest()[..self.run(char::is_alphabetic)];
        let is_there = keywords.iter().any(|keyword| letters.eq_ignore_ascii_case(keyword));
        is_there && self.take_while(char::is_alphabetic).is_some()
    }

    pub fn word(&mut self, expected: &str) -> Read<Word> {
        self.take_while(continues_word).ok_or_else(|| self.unexpected(expected))
    }

    pub fn number(&mut self, expected: &str) -> Read<(UBig, Span)> {
        let digits = self.take_while(is_digit).ok_or_else(|| self.unexpected(expected))?;
        Ok((number(&digits)?, digits.span))
    }

    /// Moves past line ends and `separators`, and tells whether anything is left.
    pub fn goes_on(&mut self, separators: &[&str]) -> bool {
        let taken = self.taken;
        while self.eat(&["\n"]) || self.eat(separators) {}
        self.taken = taken;
        self.peek().is_some()
    }

    pub fn skip_line(&mut self) -> Word {
        self.take(self.run(|next| next != '\n'))
    }

    pub fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        let (span, found) = match self.ends_line() {
            true => {
                let end = self.taken as u32;
                (Span { file: self.file, start: end, end }, "the end of the line".to_owned())
            }
            false => (self.span(), format!("`{}`", self.text(self.span()).escape_debug())),
        };
        Diagnostic::error(span, format!("expected {expected}, but found {found}")).into()
    }
}

fn is_digit(character: char) -> bool {
    plain_digit(character).is_ascii_digit()
}

/// The number that a word of digits spells.
pub fn number(digits: &Word) -> Read<UBig> {
    if digits.text.len() > MAX_LITERAL {
        let message = format!("a number in a source file may have at most {MAX_LITERAL} characters");
        return Err(Diagnostic::error(digits.span, message).at_limit().into());
    }
    let plain: String = digits.text.chars().map(plain_digit).collect();
    let error = || Diagnostic::error(digits.span, format!("`{}` is no number", digits.text)).into();
    plain.parse().ok().filter(|_| plain.bytes().all(|byte| byte.is_ascii_digit())).ok_or_else(error)
}

/// The number of a register or an input.
pub fn index(number: &UBig, span: Span) -> Read<usize> {
    usize::try_from(number).ok().filter(|&index| index <= MAX_SUBSCRIPT).ok_or_else(|| {
        Diagnostic::error(span, format!("this number is above the limit of {MAX_SUBSCRIPT}"))
            .at_limit()
            .into()
    })
}

/// The `i` of a word that is `letter` and then a number `i`, in any of their spellings.
pub fn subscript(word: &Word, letter: char) -> Option<Read<usize>> {
    let rest = word.text.strip_prefix(|first: char| first.eq_ignore_ascii_case(&letter))?;
    let digits = Word { text: rest.strip_prefix('_').unwrap_or(rest).to_owned(), span: word.span };
    let is_number = !digits.text.is_empty() && digits.text.chars().all(is_digit);
    is_number.then(|| index(&number(&digits)?, word.span))
}
