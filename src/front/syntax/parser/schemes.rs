//! The grammar of schemes without variables, as Davis writes them and as Boolos and Jeffrey do.

use super::{Parse, Parser};
use crate::front::source::Diagnostic;
use crate::front::source::limits::MAX_ARITY;
use crate::front::syntax::definition::{Book, ItemKind, Scheme, SchemeKind};
use crate::front::syntax::form::{Operator, Word};
use crate::front::syntax::token::Kind;
use crate::s::spelling::plain_digit;

/// The words that take parts.
const COMBINERS: [&str; 8] = ["u", "comp", "rec", "mu", "id", "Cn", "Pr", "Mn"];

impl Parser<'_> {
    pub(super) fn named_scheme(&mut self, name: Word) -> Parse<ItemKind> {
        let hint = format!(
            "a definition without parameters is a scheme or a lambda; for a constant, write `{0}[] <- ...` or `{0}() = ...`",
            name.text
        );
        let is_scheme = self.peek() == Kind::Word
            && (self.bracket_after(0).is_none() || COMBINERS.contains(&self.spelling(0)));
        if !is_scheme {
            return Err(self.unexpected("a scheme").help(hint).into());
        }
        let scheme = self.scheme()?;
        if self.operator_at(0).is_some() && !self.ahead(0).starts_line {
            return Err(self.unexpected("the end of the scheme").help(hint).into());
        }
        Ok(ItemKind::Scheme(name, scheme))
    }

    fn scheme(&mut self) -> Parse<Scheme> {
        let start = self.span();
        let combined = match (self.peek(), self.bracket_after(0)) {
            (Kind::Number, _) => Ok(SchemeKind::Number(self.number()?)),
            (Kind::Word, Some(bracket)) => {
                let word = self.take_word();
                combine(&word.text, self.nested(|parser| parser.list(bracket, Self::scheme))?)
            }
            (Kind::Word, None) if let Some(index) = self.projection_index() => {
                self.position += 2;
                let arity = usize::try_from(self.number()?).ok();
                projection("id", Some(index), arity)
            }
            _ => Ok(SchemeKind::Function(self.word("a scheme")?)),
        };
        let span = self.since(start);
        let kind = combined.map_err(|(message, help)| Diagnostic::error(span, message).help(help))?;
        Ok(Scheme { kind, span })
    }

    /// The `i` of an `id_i^m` that is next.
    fn projection_index(&self) -> Option<usize> {
        let subscript =
            self.spelling(0).strip_prefix("id").filter(|_| self.operator_at(1) == Some(Operator::Power))?;
        subscript.trim_start_matches('_').chars().map(plain_digit).collect::<String>().parse().ok()
    }
}

/// A scheme, or a message and a hint.
type Combined = Result<SchemeKind, (String, String)>;

fn misused(word: &str, usage: String) -> Combined {
    Err((format!("`{word}` does not take these parts"), usage))
}

fn projection(word: &str, index: Option<usize>, arity: Option<usize>) -> Combined {
    match index.zip(arity) {
        Some((index @ 1.., arity @ ..=MAX_ARITY)) if index <= arity => {
            Ok(SchemeKind::Projection { index, arity })
        }
        _ => {
            misused(word, format!("{word}(i, m) is the i-th of m arguments, with 1 <= i <= m <= {MAX_ARITY}"))
        }
    }
}

fn combine(word: &str, mut parts: Vec<Scheme>) -> Combined {
    let small = |position: usize| match &parts[..] {
        both @ [_, _] if let SchemeKind::Number(number) = &both[position].kind => {
            usize::try_from(number).ok()
        }
        _ => None,
    };
    let book = if word.starts_with(char::is_uppercase) { Book::BoolosJeffrey } else { Book::Davis };
    let usage = match (word, parts.len()) {
        ("u" | "id", _) => return projection(word, small(0), small(1)),
        ("comp" | "Cn", 2..) => return Ok(SchemeKind::Composition(Box::new(parts.remove(0)), parts)),
        ("comp", _) => "comp(f, g1, ..., gk) is f(g1(xs), ..., gk(xs))",
        ("Cn", _) => "Cn[f, g1, ..., gk] is f(g1(xs), ..., gk(xs))",
        ("rec" | "Pr", _) => match <[Scheme; 2]>::try_from(parts) {
            Ok(both) => return Ok(SchemeKind::Recursion(Box::new(both), book)),
            Err(_) if book == Book::Davis => "rec(f, g) has the base f and the step g",
            Err(_) => "Pr[f, g] has the base f and the step g",
        },
        ("mu" | "Mn", 1) => return Ok(SchemeKind::Minimalization(Box::new(parts.remove(0)), book)),
        ("mu", _) => "mu(p) is the least y with p(xs, y)",
        ("Mn", _) => "Mn[f] is the least y with f(xs, y) = 0",
        _ => {
            let help = format!(
                "only {} take parts; to apply `{word}`, write comp({word}, ...)",
                COMBINERS.join(", ")
            );
            return Err((format!("`{word}(...)` is no scheme"), help));
        }
    };
    misused(word, usage.to_owned())
}
