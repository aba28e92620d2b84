//! Tells the two languages apart when a file's name does not.

use murec_runtime::machine::place::FileId;

use super::{Parser, parse};
use crate::front::source::{Input, Language};
use crate::front::syntax::form::Operator;
use crate::front::syntax::token::{Bracket, Kind};
use crate::s::spelling::{is_pure_variable, variable_key};

/// The language that the input's name tells, or else the one that more of its lines can only belong to.
pub fn language_of(input: &Input) -> Language {
    let lines_like = |language, is_like: fn(&Parser) -> bool| {
        let count = |parser: &mut Parser| {
            let mut count = 0usize;
            while parser.peek() != Kind::End {
                count += usize::from(is_like(parser));
                parser.advance();
            }
            count
        };
        parse(&input.text, FileId::default(), language, count).tree
    };
    input.language.unwrap_or_else(|| {
        let is_rec = lines_like(Language::Rec, |parser| parser.is_like_rec())
            > lines_like(Language::S, |parser| parser.is_like_s());
        if is_rec { Language::Rec } else { Language::S }
    })
}

impl Parser<'_> {
    fn is_like_rec(&self) -> bool {
        let starts_scheme = |distance| {
            matches!(self.spelling(distance), "u" | "comp" | "rec" | "mu" | "lambda" | "λ" | "label")
                && self.bracket_after(distance).is_some()
                || matches!(self.spelling(distance), "Cn" | "Pr" | "Mn")
                    && self.bracket_after(distance) == Some(Bracket::Square)
        };
        self.ahead(0).starts_line
            && (self.function_head().is_some()
                || self.operator_head().is_some() && !self.is_keyword(0, "not")
                || self.directive().is_some_and(|keyword| keyword != "use")
                || starts_scheme(0)
                || matches!(self.ahead(1).kind, Kind::Assign | Kind::Equals) && starts_scheme(2))
    }

    fn is_like_s(&self) -> bool {
        let is_set = match self.ahead(1).kind {
            Kind::Assign => true,
            Kind::Equals => self.ahead(0).starts_line && self.is_at_margin(),
            Kind::Operator(Operator::Add | Operator::Subtract) => self.ahead(1).kind == self.ahead(2).kind,
            _ => false,
        };
        self.is_keyword(0, "goto") && self.ahead(1).kind == Kind::Word
            || self.ahead(0).starts_line && self.structure().is_some_and(|keyword| keyword != "use")
            || is_set && is_pure_variable(&variable_key(self.spelling(0)))
    }
}
