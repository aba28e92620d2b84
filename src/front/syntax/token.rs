//! Cuts a text into words, numbers and signs. Comments and blanks are what lies between the tokens.

use super::form::Operator;
use crate::front::source::Language;
use crate::front::source::limits::MAX_TOKENS;
use crate::s::spelling::continues_word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    /// Text between double quotes.
    Quoted,
    Open(Bracket),
    Close(Bracket),
    Comma,
    Semicolon,
    Colon,
    Dot,
    /// `·`: the dot in a constant, and times elsewhere.
    MiddleDot,
    /// `<-`, `:=` or `⇔`.
    Assign,
    /// `=`, which both defines and compares.
    Equals,
    Arrow,
    Operator(Operator),
    /// The `_` of `(x)_i`.
    Subscript,
    /// What neither language has; the parser says why.
    Invalid,
    /// Only S has these.
    Newline,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Angle,
    Floor,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub starts_line: bool,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub fn text(self, source: &str) -> &str {
        &source[self.start as usize..self.end as usize]
    }
}

/// The tokens of `text` with [`Kind::End`] last, or `None` if there are too many.
pub fn tokens(text: &str, language: Language) -> Option<Vec<Token>> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut offset, mut starts_line) = (0, true);
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        if first == ' ' {
            offset += rest.bytes().take_while(|&byte| byte == b' ').count();
        } else if starts_comment(rest, language) {
            offset += rest.find('\n').unwrap_or(rest.len());
        } else if is_blank(first) && (first != '\n' || language == Language::Rec || starts_line) {
            starts_line |= first == '\n';
            offset += first.len_utf8();
        } else if tokens.len() == MAX_TOKENS {
            return None;
        } else {
            let (kind, length) = match first {
                '_' if text[..offset].ends_with(')') => (Kind::Subscript, 1),
                _ => token(first, rest, language),
            };
            tokens.push(Token { kind, starts_line, start: offset as u32, end: (offset + length) as u32 });
            starts_line = kind == Kind::Newline;
            offset += length;
        }
    }
    let end = tokens.last().map_or(0, |last| last.end);
    tokens.push(Token { kind: Kind::End, starts_line: true, start: end, end });
    Some(tokens)
}

fn starts_comment(rest: &str, language: Language) -> bool {
    match rest.as_bytes() {
        [b'#', ..] | [b'/', b'/', ..] | [b';', b';', ..] => true,
        [b';', ..] => language == Language::S,
        _ => false,
    }
}

pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}')
}

fn token(first: char, rest: &str, language: Language) -> (Kind, usize) {
    let word = |has_primes: bool| {
        let ends = |next| !(continues_word(next) || has_primes && plain(next) == '\'');
        let simple = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
        rest[simple..].find(ends).map_or(rest.len(), |more| simple + more)
    };
    match first {
        '\n' => (Kind::Newline, 1),
        '0'..='9' => {
            let length = word(false);
            let is_number = rest[..length].bytes().all(|byte| byte.is_ascii_digit());
            (if is_number { Kind::Number } else { Kind::Invalid }, length)
        }
        _ if first.is_alphabetic() || first == '_' => (Kind::Word, word(language == Language::S)),
        '∀' | '∃' | '∑' | '∏' => (Kind::Word, first.len_utf8()),
        '"' | '“' | '”' => {
            let mut inside = rest.char_indices().skip(1).take_while(|&(_, next)| next != '\n');
            match inside.find(|&(_, next)| matches!(next, '"' | '“' | '”')) {
                Some((offset, quote)) => (Kind::Quoted, offset + quote.len_utf8()),
                None => (Kind::Invalid, first.len_utf8()),
            }
        }
        _ => {
            let mut characters = rest.chars().map(plain);
            let (kind, count) = sign([(); 3].map(|()| characters.next().unwrap_or(' ')));
            (kind, rest.chars().take(count).map(char::len_utf8).sum())
        }
    }
}

/// Undoes what word processors do to minus signs and primes.
fn plain(character: char) -> char {
    match character {
        '−' | '–' => '-',
        '’' | '′' => '\'',
        _ => character,
    }
}

/// The sign that the three characters begin with, and how many of them it takes.
fn sign(next: [char; 3]) -> (Kind, usize) {
    use Operator::*;
    let (operator, length) = match next {
        ['<', '-', '-'] | ['<', '=', '>'] => return (Kind::Assign, 3),
        ['<', '-', _] | [':', '=', _] => return (Kind::Assign, 2),
        ['-', '-', '>'] => return (Kind::Arrow, 3),
        ['-' | '=', '>', _] => return (Kind::Arrow, 2),
        ['=', '/', '='] => (NotEqual, 3),
        ['!' | '/', '=', _] | ['<', '>', _] => (NotEqual, 2),
        ['=', '=', _] => (Equal, 2),
        ['<', '=', _] => (LessOrEqual, 2),
        ['>', '=', _] => (GreaterOrEqual, 2),
        ['|', '|', _] => (Or, 2),
        ['&', '&', _] => (And, 2),
        ['-', '.' | '·' | '⋅', _] => (Monus, 2),
        [single, ..] => return (single_sign(single), 1),
    };
    (Kind::Operator(operator), length)
}

fn single_sign(sign: char) -> Kind {
    use Operator::*;
    Kind::Operator(match sign {
        '(' => return Kind::Open(Bracket::Round),
        ')' => return Kind::Close(Bracket::Round),
        '[' => return Kind::Open(Bracket::Square),
        ']' => return Kind::Close(Bracket::Square),
        '⟨' | '〈' => return Kind::Open(Bracket::Angle),
        '⟩' | '〉' => return Kind::Close(Bracket::Angle),
        '⌊' => return Kind::Open(Bracket::Floor),
        '⌋' => return Kind::Close(Bracket::Floor),
        ',' => return Kind::Comma,
        ';' => return Kind::Semicolon,
        ':' => return Kind::Colon,
        '.' => return Kind::Dot,
        '·' | '⋅' => return Kind::MiddleDot,
        '←' | '⟵' | '⇔' | '⟺' => return Kind::Assign,
        '=' => return Kind::Equals,
        '→' | '⟶' | '⇒' => return Kind::Arrow,
        '∨' => Or,
        '∧' | '&' => And,
        '¬' | '~' => Not,
        '≠' => NotEqual,
        '<' => Less,
        '≤' | '⩽' => LessOrEqual,
        '>' => Greater,
        '≥' | '⩾' => GreaterOrEqual,
        '|' | '∣' => Divides,
        '+' => Add,
        '-' => Subtract,
        '∸' => Monus,
        '*' | '×' => Multiply,
        '/' | '÷' => Quotient,
        '%' => Remainder,
        '^' => Power,
        '\'' => Successor,
        '⁻' => Predecessor,
        '!' => Factorial,
        _ => return Kind::Invalid,
    })
}
