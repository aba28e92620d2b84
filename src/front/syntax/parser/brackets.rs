//! The forms that begin with a bracket: constants, groups, conditionals, pairs and Gödel numbers.

use murec_runtime::machine::operation::Primitive;
use murec_runtime::machine::place::Span;
use murec_runtime::value::{ReadError, Value};

use super::{Parse, Parser, check_literal};
use crate::front::source::{Diagnostic, Language};
use crate::front::syntax::form::{self, Form, FormKind, Operator};
use crate::front::syntax::token::{Bracket, Kind, Token};
use crate::s::Notation;

/// For each token, whether it is a `(` that holds only names, numbers, dots, commas and such parentheses.
pub(super) fn constants(text: &str, tokens: &[Token]) -> Vec<bool> {
    let mut opens_constant = vec![false; tokens.len()];
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open(Bracket::Round) => open.push(index),
            Kind::Close(Bracket::Round) => open.pop().into_iter().for_each(|at| opens_constant[at] = true),
            _ if may_be_in_constant(*token, text) => {}
            _ => open.clear(),
        }
    }
    opens_constant
}

fn may_be_in_constant(token: Token, text: &str) -> bool {
    match token.kind {
        Kind::Number | Kind::Dot | Kind::MiddleDot | Kind::Comma | Kind::Close(Bracket::Round) => true,
        Kind::Word => form::is_name(token.text(text)) || token.text(text) == "nil",
        _ => false,
    }
}

impl Parser<'_> {
    pub(super) fn at_constant(&self) -> bool {
        let groups_variable = self.nil_is_bound
            && self.spelling(1) == "nil"
            && self.ahead(2).kind == Kind::Close(Bracket::Round);
        self.opens_constant.get(self.position) == Some(&true) && !groups_variable
    }

    /// Hands the constant, with its comments blanked, to the reader of values.
    pub(super) fn constant(&mut self) -> Parse<FormKind> {
        let start = self.span();
        let (mut text, mut depth) = (String::new(), 0usize);
        while text.is_empty() || depth > 0 {
            let (token, spelling) = (self.ahead(0), self.spelling(0));
            check_literal(spelling, self.advance())?;
            depth += usize::from(token.kind == Kind::Open(Bracket::Round));
            depth -= usize::from(token.kind == Kind::Close(Bracket::Round));
            text.extend(std::iter::repeat_n(' ', (token.start - start.start) as usize - text.len()));
            text.push_str(if token.kind == Kind::MiddleDot { "·" } else { spelling });
        }
        text.parse().map(FormKind::Constant).map_err(|error: ReadError| {
            let at = start.start + error.offset as u32;
            let end = self.text.ceil_char_boundary(at as usize + 1) as u32;
            Diagnostic::error(Span { start: at, end, ..start }, error.cause).into()
        })
    }

    /// The error for parentheses, opened at token `first`, that hold several items but are no constant.
    fn no_constant(&mut self, first: usize) -> Box<Diagnostic> {
        let open = self.span_of(self.tokens[first]);
        self.position = first;
        while (self.peek() == Kind::Open(Bracket::Round) || may_be_in_constant(self.ahead(0), self.text))
            && !self.starts_line_with_item()
        {
            self.advance();
        }
        if matches!(self.peek(), Kind::End | Kind::Close(_)) || self.starts_line_with_item() {
            return Diagnostic::error(open, "this `(` is never closed").help("a `)` is missing").into();
        }
        let message =
            format!("a constant may hold only names and numbers, but this one holds `{}`", self.spelling(0));
        let help = "names are written in capitals; build a list of other values with list[...] or cons[...]";
        Diagnostic::error(self.span(), message).help(help).into()
    }

    fn group(&mut self) -> Parse<Form> {
        let first = self.position - 1;
        let is_symbolic = self.notation == Notation::Symbolic && self.language == Language::Rec;
        let starts_like_list = form::is_name(self.spelling(0)) && !self.touches_next();
        let inner = self.form();
        let goes_on =
            matches!(self.peek(), Kind::Word | Kind::Number | Kind::Dot | Kind::Comma | Kind::Open(_))
                && !self.starts_line_with_item();
        match inner {
            Ok(_) if goes_on && !is_symbolic => {
                Err(self.unexpected("`)`").help("in a numeric form, parentheses only group").into())
            }
            _ if goes_on && is_symbolic && (inner.is_ok() || starts_like_list) => {
                Err(self.no_constant(first))
            }
            _ => inner,
        }
    }

    pub(super) fn parenthesised(&mut self) -> Parse<FormKind> {
        let inner = self.enclosed(Bracket::Round, Self::group)?;
        if self.peek() != Kind::Subscript {
            return Ok(FormKind::Group(Box::new(inner)));
        }
        if self.notation == Notation::Symbolic {
            let error = Diagnostic::error(self.span(), "(x)_i belongs to numeric definitions");
            return Err(error.help("here, write at[x, i]").into());
        }
        self.advance();
        let start = self.span();
        let index = match self.peek() {
            Kind::Number => FormKind::Constant(Value::number(self.number()?)),
            Kind::Open(bracket) => FormKind::Group(Box::new(self.enclosed(bracket, Self::form)?)),
            _ => FormKind::Word(self.word("a number, a variable or a group")?),
        };
        Ok(FormKind::Coding(Primitive::At, vec![inner, self.node(index, start)?]))
    }

    /// A conditional form, a group or a Gödel number.
    pub(super) fn bracketed(&mut self) -> Parse<FormKind> {
        let start = self.span();
        let mut is_conditional = None;
        let clauses = self.list(Bracket::Square, |parser| {
            let is_else = parser.is_keyword(0, "else") && parser.ahead(1).kind == Kind::Arrow;
            let first = if is_else && parser.eat(Kind::Word) { None } else { Some(parser.form()?) };
            match (*is_conditional.get_or_insert(parser.peek() == Kind::Arrow), first) {
                (false, Some(item)) => Ok((None, item)),
                (_, test) => parser.expect(Kind::Arrow, "`->`").and_then(|_| Ok((test, parser.form()?))),
            }
        })?;
        if is_conditional == Some(true) {
            return Ok(FormKind::Conditional(clauses));
        }
        let mut items: Vec<Form> = clauses.into_iter().map(|(_, item)| item).collect();
        let help = match (items.len(), self.notation) {
            (1, _) => return Ok(FormKind::Group(Box::new(items.remove(0)))),
            (2.., Notation::Numeric) => return Ok(FormKind::Coding(Primitive::Godel, items)),
            (_, Notation::Numeric) => "the Gödel number of no numbers is 1",
            (0, _) => "the empty list is NIL or ()",
            _ => "a list is list[a, b], and a clause is `test -> result`",
        };
        Err(Diagnostic::error(self.since(start), "these brackets hold neither one form nor clauses")
            .help(help)
            .into())
    }

    pub(super) fn pair(&mut self) -> Parse<FormKind> {
        let outer = std::mem::replace(
            &mut self.in_pair,
            self.tokens[self.position].kind != Kind::Open(Bracket::Angle),
        );
        self.advance();
        let halves = self.form().and_then(|left| {
            self.expect(Kind::Comma, "`,`")?;
            Ok(vec![left, self.form()?])
        });
        self.in_pair = outer;
        let halves = halves?;
        if self.spelling(0) == ">=" {
            // In `<x, y>= z` the lexer has joined two signs.
            let token = &mut self.tokens[self.position];
            (token.kind, token.start) = (Kind::Equals, token.start + 1);
        } else if !self.eat(Kind::Close(Bracket::Angle)) {
            self.expect(Kind::Operator(Operator::Greater), "`>`")?;
        }
        Ok(FormKind::Coding(Primitive::Pair, halves))
    }
}
