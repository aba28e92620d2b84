//! Lays out a source text. It changes only blanks: every token, comment and line break stays, so that what the
//! author set side by side remains so.

mod outline;

use murec_runtime::machine::place::Sources;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::form::{Level, Operator};
use super::language_of;
use super::token::{Bracket, Kind, Token, is_blank, tokens};
use crate::front::source::{Diagnostic, Diagnostics, Input, Language, with_stack};
use outline::{Natural, Node, Outline, Shape};

const INDENT: usize = 2;
/// Nothing is indented further, so that deep nesting cannot make a text grow without bound.
const MAX_INDENT: usize = 100;

/// The text laid out. It fails on a syntax error.
pub fn layout(input: &Input) -> Result<String, Diagnostics> {
    let language = language_of(input);
    let mut sources = Sources::default();
    let file = sources.add(input.name.clone(), input.text.clone());
    with_stack(|| {
        let outline =
            Outline::of(&input.text, file, language).map_err(|errors| Diagnostics::new(sources, errors))?;
        let before = tokens(&input.text, language).unwrap_or_default();
        let natural = Writer::new(&input.text, language, &outline, FxHashMap::default()).write(&before).1;
        let text = Writer::new(&input.text, language, &outline, outline.align(&natural)).write(&before).0;

        let shapes = |outline: &Outline| outline.nodes.iter().map(|node| node.shape).collect::<Vec<_>>();
        let after = tokens(&text, language).unwrap_or_default();
        let is_same = spellings(&before, &input.text).eq(spellings(&after, &text))
            && Outline::of(&text, file, language).is_ok_and(|again| shapes(&again) == shapes(&outline));
        if is_same {
            return Ok(text);
        }
        Err(Diagnostic::general(format!(
            "{} is left as it is: laid out, it would read differently",
            input.name
        ))
        .into())
    })
}

fn spellings<'a>(tokens: &'a [Token], text: &'a str) -> impl Iterator<Item = (&'a str, bool)> {
    tokens
        .iter()
        .filter(|token| token.kind != Kind::Newline)
        .map(|token| (token.text(text), token.starts_line))
}

#[derive(Default)]
struct Line {
    code: String,
    width: usize,
    comment: String,
}

/// A node or a bracket that has begun and not ended.
#[derive(Clone, Copy)]
struct Begun<T> {
    what: T,
    offset: u32,
    column: usize,
}

struct Writer<'a> {
    text: &'a str,
    language: Language,
    outline: &'a Outline,
    /// The column of each token that is aligned with others, by its offset.
    stops: FxHashMap<u32, usize>,
    lines: Vec<Line>,
    line: Line,
    indent: usize,
    nodes: Vec<Begun<&'a Node>>,
    /// Each with the indentation of its line, if nothing follows it there.
    brackets: Vec<Begun<Option<usize>>>,
}

impl<'a> Writer<'a> {
    fn new(
        text: &'a str,
        language: Language,
        outline: &'a Outline,
        stops: FxHashMap<u32, usize>,
    ) -> Writer<'a> {
        let (lines, line, nodes, brackets) = Default::default();
        Writer { text, language, outline, stops, lines, line, indent: 0, nodes, brackets }
    }

    /// The text, and where each token that may be aligned stands in it.
    fn write(mut self, tokens: &[Token]) -> (String, Vec<Natural>) {
        let tokens: Vec<Token> = tokens.iter().copied().filter(|token| token.kind != Kind::Newline).collect();
        let mut upcoming = self.outline.nodes.iter().peekable();
        let (mut columns, mut previous, mut binds_next) = (Vec::new(), None::<Token>, false);
        for (index, &token) in tokens.iter().enumerate() {
            while self.nodes.pop_if(|begun| begun.what.end <= token.start).is_some() {}
            let begins_node = upcoming.peek().is_some_and(|node| node.start < token.end);
            let origin = self.nodes.last().map_or(0, |begun| begun.column);
            let stop = self.stops.get(&token.start).map(|place| origin + place);
            let column = if token.starts_line {
                self.indent = stop.unwrap_or_else(|| self.indentation(token, previous).min(MAX_INDENT));
                let end = if token.kind == Kind::End { self.text.len() } else { token.start as usize };
                self.gap(
                    &self.text[previous.map_or(0, |previous| previous.end as usize)..end],
                    previous.is_some(),
                );
                self.indent
            } else {
                let is_attached = binds_next
                    || !begins_node && previous.is_some_and(|previous| self.attaches(previous, token));
                (self.line.width + usize::from(!is_attached)).max(stop.unwrap_or(0).min(MAX_INDENT))
            };
            while let Some(node) = upcoming.next_if(|node| node.start < token.end) {
                self.nodes.push(Begun { what: node, offset: token.start, column });
            }
            if self.outline.stops.contains_key(&token.start) {
                columns.push((token.start, column.saturating_sub(origin), self.lines.len()));
            }
            self.line.code.extend(std::iter::repeat_n(' ', column - self.line.width));
            self.line.code.push_str(token.text(self.text));
            self.line.width = column + token.text(self.text).width();
            match token.kind {
                Kind::Open(_) => {
                    let hangs = tokens[index + 1].starts_line.then_some(self.indent);
                    self.brackets.push(Begun { what: hangs, offset: token.start, column });
                }
                Kind::Close(_) => _ = self.brackets.pop(),
                _ => {}
            }
            binds_next = match token.kind {
                Kind::Open(_) | Kind::Operator(Operator::Not) => true,
                // As in `id_1^3` and `(∃t)`.
                Kind::Operator(Operator::Power) => self.shape() == Some(Shape::Call),
                Kind::Word if matches!(token.text(self.text), "∃" | "∀") => {
                    tokens.get(index + 2).is_some_and(|after| after.kind == Kind::Close(Bracket::Round))
                }
                Kind::Subscript => self.shape() == Some(Shape::Element),
                Kind::Operator(Operator::Less) => self.shape() == Some(Shape::Pair),
                Kind::Operator(Operator::Add | Operator::Subtract) => self.shape() == Some(Shape::ShortStep),
                _ => false,
            };
            previous = Some(token);
        }
        let natural = |(offset, place, line): (u32, usize, usize)| Natural {
            offset,
            place,
            line_width: self.lines.get(line).map_or(0, |line| line.width),
        };
        (join(&self.lines), columns.into_iter().map(natural).collect())
    }

    /// The column at which `offset` stands in the text as it came, up to a distance that no layout needs.
    fn typed_column(&self, offset: u32) -> usize {
        self.text[..offset as usize]
            .chars()
            .rev()
            .take_while(|&before| before != '\n')
            .take(10 * MAX_INDENT)
            .count()
    }

    fn shape(&self) -> Option<Shape> {
        self.nodes.last().map(|begun| begun.what.shape)
    }

    /// Whether `token`, which begins no form, follows `previous` without a space.
    fn attaches(&self, previous: Token, token: Token) -> bool {
        let follows_callee = matches!(previous.kind, Kind::Word | Kind::Close(_));
        match (token.kind, self.shape()) {
            (Kind::Close(_) | Kind::Comma | Kind::Semicolon | Kind::Colon | Kind::Subscript, _) => true,
            (Kind::Operator(operator), _) if operator.level() == Level::Suffix => true,
            (Kind::Operator(_), Some(Shape::Pair | Shape::ShortStep)) => true,
            (Kind::Operator(Operator::Power), Some(Shape::Call)) => true,
            (Kind::Open(_), Some(Shape::Call)) => follows_callee,
            (Kind::Open(bracket), Some(Shape::Item)) => {
                follows_callee && (self.brackets.is_empty() || bracket == Bracket::Square)
            }
            (Kind::Open(_), None) => previous.kind == Kind::Word,
            _ => false,
        }
    }

    fn indentation(&self, token: Token, previous: Option<Token>) -> usize {
        let Some(parent) = self.nodes.last() else { return 0 };
        if parent.what.shape == Shape::Constant {
            // Only its author knows what a constant stands for, so its lines move as one.
            return parent.column
                + self.typed_column(token.start).saturating_sub(self.typed_column(parent.offset));
        }
        if let Some(bracket) = self.brackets.last().filter(|bracket| bracket.offset >= parent.offset) {
            return match (bracket.what, token.kind) {
                (Some(indent), Kind::Close(_)) => indent,
                (Some(indent), _) => indent + INDENT,
                (None, Kind::Close(_)) => bracket.column,
                (None, _) => bracket.column + 1,
            };
        }
        let (word, after) = (token.text(self.text), previous.map_or("", |previous| previous.text(self.text)));
        parent.column
            + match parent.what.shape {
                Shape::Operation => 0,
                Shape::Conditional if word == "else" => 0,
                Shape::Let if word == "in" || after == "in" => 0,
                Shape::Let if matches!(after, "," | ";" | "let") => "let ".len(),
                Shape::Let => "let ".len() + INDENT,
                _ => INDENT,
            }
    }

    /// Ends the line, and keeps the comments and one of each run of empty lines in the `gap` before the next.
    fn gap(&mut self, gap: &str, has_line: bool) {
        let mut lines = gap.split('\n').peekable();
        if has_line {
            self.line.comment = comment_in(lines.next().unwrap_or_default()).to_owned();
            self.lines.push(std::mem::take(&mut self.line));
        }
        while let Some(line) = lines.next() {
            let comment = comment_in(line);
            let is_at_margin = self.language == Language::S && !line.starts_with(is_blank);
            let indent = if is_at_margin { 0 } else { self.indent };
            if !comment.is_empty() {
                self.lines.push(Line { code: format!("{:indent$}{comment}", ""), ..Line::default() });
            } else if lines.peek().is_some() && self.lines.last().is_some_and(|last| !last.code.is_empty()) {
                self.lines.push(Line::default());
            }
        }
    }
}

/// What looks like a no-break space at a comment's end may be half a letter of an encoding that was not recognised.
fn comment_in(line: &str) -> &str {
    line.trim_start_matches(is_blank).trim_ascii_end()
}

/// The lines as one text, with the comments at the ends of neighbouring lines in one column.
fn join(lines: &[Line]) -> String {
    let mut text = String::new();
    for run in lines.chunk_by(|one, next| !one.comment.is_empty() && !next.comment.is_empty()) {
        let column =
            run.iter().map(|line| line.width).filter(|&width| width <= MAX_INDENT).max().unwrap_or(0);
        for Line { code, width, comment } in run {
            let padding = if comment.is_empty() { 0 } else { column.saturating_sub(*width) + 2 };
            text += &format!("{code}{:padding$}{comment}\n", "");
        }
    }
    text.truncate(text.trim_end_matches('\n').len());
    if text.is_empty() { text } else { text + "\n" }
}
