//! What a word is: its definition, its class and its comment.

use murec_runtime::machine::place::Span;
use serde::Serialize;

use super::index::Mention;
use super::{Document, Kind, Position, Range};
use crate::tools::text::shorten;

const SHOWN_LINES: usize = 16;
const SHOWN_CHARACTERS: usize = 160;

#[derive(Debug, Default, Serialize)]
pub struct Description {
    /// Of the word.
    pub range: Range,
    /// Source text.
    pub definition: String,
    /// A sentence, with source text between backquotes.
    pub class: String,
    pub comment: String,
}

/// The words, their parameters and their meaning.
static BUILTINS: &[(&[&str], &str, &str)] = &[
    (&["car"], "[x]", "The first half of a pair. Undefined on an atom."),
    (&["cdr"], "[x]", "The second half of a pair. Undefined on an atom."),
    (&["cons"], "[x, y]", "The pair (x . y)."),
    (&["list"], "[x1, ..., xn]", "The list of its arguments."),
    (&["atom"], "[x]", "Whether x is a name or a number."),
    (&["consp"], "[x]", "Whether x is a pair."),
    (&["null"], "[x]", "Whether x is NIL."),
    (&["name"], "[x]", "Whether x is a name."),
    (&["num", "numberp"], "[x]", "Whether x is a number."),
    (&["equal", "eq"], "[x, y]", "Whether x and y are the same value, by structure."),
    (&["enum"], "[n]", "The n-th name, from 0: A, B, ..., Z, AA, ..."),
    (&["index"], "[x]", "The place of the name x: the inverse of enum."),
    (&["concat"], "[x, y]", "The name spelt as x and then y."),
    (&["explode"], "[x]", "The list of the characters of the name x."),
    (&["successor", "s", "add1"], "(x)", "x + 1."),
    (&["predecessor", "sub1"], "[x]", "x - 1. Undefined at 0."),
    (&["plus"], "[x1, ..., xn]", "The sum of its arguments."),
    (&["times"], "[x1, ..., xn]", "The product of its arguments."),
    (&["difference"], "[x, y]", "x - y. Undefined when y > x."),
    (&["quotient"], "[x, y]", "x / y, rounded down."),
    (&["remainder", "rem"], "[x, y]", "x mod y."),
    (&["expt"], "[x, y]", "x to the power y."),
    (&["greater", "greaterp"], "[x, y]", "Whether x > y."),
    (&["lessp"], "[x, y]", "Whether x < y."),
    (&["eqgreaterp"], "[x, y]", "Whether x >= y."),
    (&["eqlessp"], "[x, y]", "Whether x <= y."),
    (&["zerop"], "[x]", "Whether x is 0."),
    (&["n"], "(x)", "0."),
    (&["p"], "(x)", "x - 1, and 0 at 0."),
    (&["alpha", "α"], "(x)", "1 if x is 0, and otherwise 0."),
    (&["dist"], "(x, y)", "The distance between x and y."),
    (&["R"], "(x, y)", "The remainder of x divided by y; x if y is 0."),
    (&["Prime"], "(x)", "Whether x is prime."),
    (&["nthprime"], "(n)", "The n-th prime: 0, 2, 3, 5, ..."),
    (&["pair"], "(x, y)", "The number <x, y> = 2^x (2y + 1) - 1."),
    (&["l"], "(z)", "The x of z = <x, y>."),
    (&["r"], "(z)", "The y of z = <x, y>."),
    (&["godel"], "(a1, ..., an)", "The Gödel number 2^a1 3^a2 5^a3 ..."),
    (&["at"], "(x, i)", "The exponent of the i-th prime in x."),
    (&["Lt"], "(x)", "The length of the sequence whose Gödel number is x."),
    (&["Phi", "Φ"], "(x1, ..., xn, y)", "The value of program number y on those inputs."),
    (&["STP"], "(x1, ..., xn, y, t)", "Whether program number y halts on those inputs within t steps."),
    (&["SNAP"], "(x1, ..., xn, y, t)", "The snapshot of program number y on those inputs after t steps."),
];

/// The head and the meaning of a built-in function.
pub fn builtin(word: &str) -> (String, &'static str) {
    match BUILTINS.iter().find(|(words, ..)| words.contains(&word)) {
        Some((_, parameters, meaning)) => (format!("{word}{parameters}"), meaning),
        None if word.starts_with('c') => {
            (format!("{word}[x]"), "car for each a and cdr for each d, from the right.")
        }
        None => (word.to_owned(), ""),
    }
}

impl Document {
    pub fn describe(&self, position: Position) -> Option<Description> {
        let mention = self.mention_at(position)?;
        let (word, range) = (self.text(mention.span), self.range(mention.span));
        let Some(definition) = mention.definition else {
            let (definition, meaning) = builtin(word);
            return Some(Description {
                range,
                definition,
                class: "Built in.".into(),
                comment: meaning.into(),
            });
        };
        let declared = self.index.declaration(definition.file, mention.kind, self.text(definition));
        let (definition, comment) = match declared {
            _ if mention.kind == Kind::Variable => return None,
            Some((_, whole)) => (self.excerpt(whole), self.comment_above(whole)),
            None if mention.kind == Kind::Label => (self.excerpt(definition), self.comment_above(definition)),
            None => {
                let file = self.analysis.sources.file(definition.file);
                (format!("use \"{}\"", file.name), prose(file.text.lines().map_while(comment)))
            }
        };
        Some(Description { range, definition, class: self.class(mention).unwrap_or_default(), comment })
    }

    fn class(&self, mention: &Mention) -> Option<String> {
        let classed = self.analysis.class(mention.function?)?;
        let class = if classed.breach.is_some() { "General" } else { "Primitive" };
        Some(format!("{class} recursive: {}.", classed.reason))
    }

    /// The whole lines that `span` touches.
    fn excerpt(&self, span: Span) -> String {
        let text = &self.analysis.sources.file(span.file).text;
        let start = text[..span.start as usize].rfind('\n').map_or(0, |end| end + 1);
        let count = self.text(span).lines().count().max(1);
        let lines = text[start..].lines().take(count.min(SHOWN_LINES));
        let shown = lines.map(|line| shorten(line, SHOWN_CHARACTERS));
        shown.chain((count > SHOWN_LINES).then(|| "...".to_owned())).collect::<Vec<_>>().join("\n")
    }

    fn comment_above(&self, span: Span) -> String {
        let before = &self.analysis.sources.file(span.file).text[..span.start as usize];
        let lines: Vec<&str> = before.rsplit('\n').skip(1).map_while(comment).collect();
        prose(lines.into_iter().rev())
    }
}

/// What a line says, if it is a comment.
pub fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let said = line.trim_start_matches(['#', ';']);
    let said = if said.len() < line.len() { said } else { line.strip_prefix("//")? };
    Some(said.strip_prefix(' ').unwrap_or(said))
}

fn prose<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    lines.take(2 * SHOWN_LINES).collect::<Vec<_>>().join("\n").trim().to_owned()
}
