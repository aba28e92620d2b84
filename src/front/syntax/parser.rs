//! A recursive-descent parser. This file is its cursor; the grammar is in `parser/`, one function a symbol.

mod brackets;
mod davis;
mod definitions;
mod forms;
mod heads;
mod language;
mod lines;
mod phrases;
mod schemes;

use murec_runtime::UBig;
use murec_runtime::machine::place::{FileId, Span};

use super::definition::{Item, Use};
use super::form::{Form, Word};
use super::line::SFile;
use super::token::{Bracket, Kind, Token, tokens};
use crate::front::source::limits::{MAX_FORMS, MAX_LITERAL, MAX_NESTING, MAX_TOKENS};
use crate::front::source::{Diagnostic, Language};
use crate::s::Notation;
pub use language::language_of;
pub use lines::no_instruction;
pub use phrases::{Phrase, PhraseKind, parse_phrases};

type Parse<T> = Result<T, Box<Diagnostic>>;

/// As much of a text as could be read, and what is wrong with the rest.
pub struct Parsed<T> {
    pub tree: T,
    pub errors: Vec<Diagnostic>,
    /// Whether the first error is that the text ended too soon.
    pub is_incomplete: bool,
}

pub fn parse_rec(text: &str, file: FileId) -> Parsed<Vec<Item>> {
    parse(text, file, Language::Rec, |parser| parser.items())
}

pub fn parse_s(text: &str, file: FileId) -> Parsed<SFile> {
    parse(text, file, Language::S, |parser| parser.s_file())
}

pub fn parse_form(text: &str, file: FileId, notation: Notation) -> Parsed<Option<Form>> {
    parse(text, file, Language::Rec, |parser| {
        parser.notation = notation;
        let form =
            parser.form().and_then(|form| parser.expect(Kind::End, "the end of the form").map(|_| form));
        form.map_err(|error| parser.report(*error)).ok()
    })
}

/// Whether a text typed at a prompt is meant as part of a file, and not as a form.
pub fn starts_with_item(text: &str) -> bool {
    parse(text, FileId::default(), Language::Rec, |parser| parser.is_typed_item()).tree
}

fn parse<T: Default>(
    text: &str,
    file: FileId,
    language: Language,
    read: impl FnOnce(&mut Parser) -> T,
) -> Parsed<T> {
    parse_tokens(text, file, language, tokens(text, language), read)
}

fn parse_tokens<T: Default>(
    text: &str,
    file: FileId,
    language: Language,
    tokens: Option<Vec<Token>>,
    read: impl FnOnce(&mut Parser) -> T,
) -> Parsed<T> {
    let Some(tokens) = tokens else {
        let message = format!("this file has more than the limit of {MAX_TOKENS} words and signs");
        let error = Diagnostic::error(Span { file, start: 0, end: 0 }, message).at_limit();
        return Parsed { tree: T::default(), errors: vec![error], is_incomplete: false };
    };
    let mut parser = Parser {
        text,
        file,
        language,
        opens_constant: if language == Language::Rec {
            brackets::constants(text, &tokens)
        } else {
            Vec::new()
        },
        tokens,
        position: 0,
        notation: Notation::Numeric,
        depth: 0,
        forms: 0,
        in_pair: false,
        in_bound: false,
        defines_sum: false,
        nil_is_bound: false,
        redefined_keywords: Vec::new(),
        reserved: &[],
        errors: Vec::new(),
        is_incomplete: false,
    };
    let tree = read(&mut parser);
    Parsed { tree, errors: parser.errors, is_incomplete: parser.is_incomplete }
}

struct Parser<'a> {
    text: &'a str,
    file: FileId,
    language: Language,
    tokens: Vec<Token>,
    /// For each token, whether it is a `(` that holds only what a constant may.
    opens_constant: Vec<bool>,
    position: usize,
    notation: Notation,
    depth: usize,
    /// How many forms have been read.
    forms: usize,
    /// Directly within `<x, y>`, where `>` is no comparison.
    in_pair: bool,
    /// Directly within the bound of `(∃t)≤y`, which a body in brackets may follow.
    in_bound: bool,
    /// Within `x + (y + 1) = ...`, where `+ 1` is the successor as it is in the head.
    defines_sum: bool,
    /// Whether this definition has a variable called `nil`.
    nil_is_bound: bool,
    /// Keywords, such as `not`, that the file defines as functions.
    redefined_keywords: Vec<&'a str>,
    /// The words that end a form in a LOOP program.
    reserved: &'static [&'static str],
    errors: Vec<Diagnostic>,
    is_incomplete: bool,
}

impl<'a> Parser<'a> {
    fn ahead(&self, distance: usize) -> Token {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> Kind {
        self.ahead(0).kind
    }

    fn spelling(&self, distance: usize) -> &'a str {
        self.ahead(distance).text(self.text)
    }

    fn span_of(&self, token: Token) -> Span {
        Span { file: self.file, start: token.start, end: token.end }
    }

    fn span(&self) -> Span {
        self.span_of(self.ahead(0))
    }

    /// From `start` to the end of the last token taken.
    fn since(&self, start: Span) -> Span {
        Span { end: self.tokens[self.position.saturating_sub(1)].end.max(start.start), ..start }
    }

    fn advance(&mut self) -> Span {
        let span = self.span();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        span
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let is_there = self.peek() == kind;
        if is_there {
            self.advance();
        }
        is_there
    }

    fn eat_separator(&mut self) -> bool {
        self.eat(Kind::Comma) || self.eat(Kind::Semicolon)
    }

    fn expect(&mut self, kind: Kind, expected: &str) -> Parse<Span> {
        if self.peek() == kind { Ok(self.advance()) } else { Err(self.unexpected(expected)) }
    }

    #[inline(always)]
    fn is_keyword(&self, distance: usize, keyword: &str) -> bool {
        let token = self.ahead(distance);
        token.kind == Kind::Word
            && (token.end - token.start) as usize == keyword.len()
            && match self.language {
                Language::Rec => self.spelling(distance) == keyword,
                Language::S => self.spelling(distance).eq_ignore_ascii_case(keyword),
            }
    }

    fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.is_keyword(0, keyword) && self.eat(Kind::Word)
    }

    fn expect_keyword(&mut self, keyword: &str) -> Parse<()> {
        if self.eat_keyword(keyword) { Ok(()) } else { Err(self.unexpected(&format!("`{keyword}`"))) }
    }

    /// The bracket that follows the token at `distance` on its line, making it a function's name.
    fn bracket_after(&self, distance: usize) -> Option<Bracket> {
        match self.ahead(distance + 1) {
            Token {
                kind: Kind::Open(bracket @ (Bracket::Round | Bracket::Square)),
                starts_line: false,
                ..
            } => Some(bracket),
            _ => None,
        }
    }

    /// Whether no blank parts the next token from the one after it.
    fn touches_next(&self) -> bool {
        self.ahead(0).end == self.ahead(1).start
    }

    fn take_word(&mut self) -> Word {
        Word { text: self.spelling(0).to_owned(), span: self.advance() }
    }

    fn word(&mut self, expected: &str) -> Parse<Word> {
        if self.peek() == Kind::Word { Ok(self.take_word()) } else { Err(self.unexpected(expected)) }
    }

    /// What stands between the quotes of the next token.
    fn take_quoted(&mut self) -> Word {
        let mut inside = self.spelling(0).chars();
        inside.next();
        inside.next_back();
        Word { text: inside.as_str().to_owned(), span: self.advance() }
    }

    fn number(&mut self) -> Parse<UBig> {
        let digits = self.spelling(0);
        let span = self.expect(Kind::Number, "a number")?;
        check_literal(digits, span)?;
        Ok(digits.parse().expect("a number token is digits"))
    }

    /// The rest of `use "path"` or `use word`.
    fn use_target(&mut self) -> Parse<Use> {
        if self.peek() == Kind::Quoted {
            return Ok(Use::Path(self.take_quoted()));
        }
        let library = self.word("a library's name, or a path in quotes")?;
        if self.peek() == Kind::Dot {
            let error = Diagnostic::error(library.span, "a file's path needs quotes");
            return Err(error.help(format!("write use \"{}.{}\"", library.text, self.spelling(1))).into());
        }
        Ok(Use::Library(library))
    }

    /// Counts a form or a line of S. Past the limit, the rest of the text is skipped.
    fn count_form(&mut self, span: Span) -> Parse<()> {
        self.forms += 1;
        if self.forms <= MAX_FORMS {
            return Ok(());
        }
        self.position = self.tokens.len() - 1;
        let message = format!("this file has more than the limit of {MAX_FORMS} forms");
        Err(Diagnostic::error(span, message).at_limit().into())
    }

    /// Runs `read` one level deeper.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth == MAX_NESTING {
            return Err(too_deep(self.span()));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Reads an opening bracket, what `read` takes, and the closing bracket.
    fn enclosed<T>(&mut self, bracket: Bracket, read: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let (opening, closing) = match bracket {
            Bracket::Round => ("`(`", "`)`"),
            Bracket::Square => ("`[`", "`]`"),
            Bracket::Angle => ("`⟨`", "`⟩`"),
            Bracket::Floor => ("`⌊`", "`⌋`"),
        };
        let open = self.expect(Kind::Open(bracket), opening)?;
        let outer = (std::mem::take(&mut self.in_pair), std::mem::take(&mut self.in_bound));
        let inside = read(self);
        (self.in_pair, self.in_bound) = outer;
        let inside = inside?;
        if self.eat(Kind::Close(bracket)) {
            return Ok(inside);
        }
        Err(match self.peek() {
            _ if matches!(self.peek(), Kind::End | Kind::Newline) || self.starts_line_with_item() => {
                let error = Diagnostic::error(open, format!("this {opening} is never closed"));
                error.help(format!("a {closing} is missing")).into()
            }
            Kind::Close(_) => self.unexpected(closing).note(open, "it must close this bracket").into(),
            _ => self.unexpected(&format!("`,` or {closing}")),
        })
    }

    /// Items between brackets, parted by `,` or `;`.
    fn list<T>(&mut self, bracket: Bracket, mut item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        self.enclosed(bracket, |parser| {
            let mut items = Vec::new();
            while parser.peek() != Kind::Close(bracket) {
                items.push(item(parser)?);
                if !parser.eat_separator() {
                    break;
                }
            }
            items.shrink_to_fit();
            Ok(items)
        })
    }

    fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        if self.position > 0 && self.starts_line_with_item() {
            let end = self.span_of(self.tokens[self.position - 1]);
            let message = format!("expected {expected} after this, but the next definition begins");
            return Diagnostic::error(end, message).into();
        }
        let found = match self.peek() {
            Kind::Invalid => return self.invalid().into(),
            Kind::End if self.language == Language::Rec => "the end of the text".to_owned(),
            Kind::End | Kind::Newline => "the end of the line".to_owned(),
            _ => format!("`{}`", self.spelling(0)),
        };
        let error = Diagnostic::error(self.span(), format!("expected {expected}, but found {found}"));
        Box::new(match (self.peek(), self.ahead(1).kind) {
            (Kind::Dot, Kind::Number) => error.help("numbers are whole"),
            _ => error,
        })
    }

    fn invalid(&self) -> Diagnostic {
        let text = self.spelling(0);
        let error = |message: String| Diagnostic::error(self.span(), message);
        let first = text.chars().next().unwrap_or_default();
        if first.is_ascii_digit() {
            let error = error(format!("`{text}` is neither a number nor a word"));
            return error.help("put a space or an operator after the number; a product needs `*`");
        }
        if matches!(first, '"' | '“' | '”') {
            return error("this quotation mark is never closed".to_owned());
        }
        let code =
            if first.is_ascii_graphic() { String::new() } else { format!(" (U+{:04X})", first as u32) };
        let error = error(format!("the character `{}`{code} has no meaning here", first.escape_debug()));
        match first {
            '¹' | '²' | '³' | '⁰'..='⁹' => error.help("write a power with `^`"),
            '{' | '}' => error.help("group with `[ ]` or `( )`"),
            '—' | '‐' | '‑' => error.help("write minus as `-`"),
            '?' => error.help("if this was an arrow or `≠`, the file was saved in an encoding that lacks it"),
            _ => error,
        }
    }

    fn report(&mut self, error: Diagnostic) {
        self.is_incomplete |= self.errors.is_empty() && self.peek() == Kind::End;
        error.add_to(&mut self.errors);
    }
}

fn too_deep(span: Span) -> Box<Diagnostic> {
    let error =
        Diagnostic::error(span, format!("this is nested more deeply than the limit of {MAX_NESTING} levels"));
    error.help("move a part into a function of its own").at_limit().into()
}

fn check_literal(spelling: &str, span: Span) -> Parse<()> {
    if spelling.len() <= MAX_LITERAL {
        return Ok(());
    }
    let message = format!("a number or name in a source file may have at most {MAX_LITERAL} characters");
    Err(Diagnostic::error(span, message).at_limit().into())
}
