//! The grammar of `.rec` files.

use super::heads::Head;
use super::{Parse, Parser};
use crate::front::source::limits::MAX_FORMS;
use crate::front::source::{Diagnostic, Language};
use crate::front::syntax::definition::{Equation, Item, ItemKind, Pattern};
use crate::front::syntax::form::{self, Lambda, Word};
use crate::front::syntax::token::{Bracket, Kind};
use crate::s::Notation;

impl Parser<'_> {
    pub(super) fn items(&mut self) -> Vec<Item> {
        while self.peek() != Kind::End {
            if self.defines_keyword() && !self.redefined_keywords.contains(&self.spelling(0)) {
                self.redefined_keywords.push(self.spelling(0));
            }
            self.advance();
        }
        self.position = 0;
        let mut items = Vec::new();
        while self.peek() != Kind::End {
            let (start, first) = (self.span(), self.position);
            (self.nil_is_bound, self.defines_sum) = (false, false);
            match self.item() {
                Ok(kind) => items.push(Item { kind, span: self.since(start) }),
                Err(error) => {
                    self.report(*error);
                    items.extend(
                        self.recover(first).map(|name| Item { kind: ItemKind::Broken(name), span: start }),
                    );
                }
            }
            self.eat_separator();
        }
        items
    }

    /// Moves past the wrong item that begins at token `first`, and gives the name that it was to define.
    fn recover(&mut self, first: usize) -> Option<Word> {
        let reached = std::mem::replace(&mut self.position, first);
        if self.at_lambda() && self.is_keyword(0, "label") {
            self.position += 2;
        }
        let defines = self.position > first
            || self.bracket_after(0).is_some()
            || matches!(self.ahead(1).kind, Kind::Assign | Kind::Equals);
        let name = self.word("").ok().filter(|_| defines && reached > first);
        self.position = if self.forms > MAX_FORMS { reached } else { first + 1 };
        // A form with a bracket left open runs into the next head, so that head may lie before the error.
        while self.peek() != Kind::End
            && !(self.starts_line_with_item() && (self.position >= reached || self.is_at_margin()))
        {
            self.advance();
        }
        name
    }

    /// Whether the next token begins both a line and, to all appearances, a top-level item.
    pub(super) fn starts_line_with_item(&self) -> bool {
        let head_end = self.function_head().or(Some(1).filter(|_| self.peek() == Kind::Word));
        let defines = match head_end.map(|end| self.ahead(end).kind) {
            Some(Kind::Assign) => true,
            Some(Kind::Equals) => self.is_at_margin(),
            _ => self.is_at_margin() && (self.operator_head().is_some() || self.at_lambda()),
        };
        self.language == Language::Rec && self.ahead(0).starts_line && (defines || self.directive().is_some())
    }

    pub(super) fn is_typed_item(&self) -> bool {
        if let Some(end) = self.function_head() {
            let has_variable =
                (2..end).any(|at| self.ahead(at).kind == Kind::Word && form::is_variable(self.spelling(at)));
            // `car[(A B)] = A` is a question, but `fact(0) = 1` is an equation.
            let asks = self.bracket_after(0) == Some(Bracket::Square) && end > 3 && !has_variable;
            return self.ahead(end).kind == Kind::Assign || !asks;
        }
        let names_scheme = self.peek() == Kind::Word
            && self.ahead(1).kind == Kind::Equals
            && !form::is_name(self.spelling(0))
            && self.spelling(0) != "nil";
        let is_label = self.is_keyword(0, "label")
            && self.at_lambda()
            && !self.tokens.windows(2).any(|two| {
                matches!(
                    (two[0].kind, two[1].kind),
                    (Kind::Close(Bracket::Square), Kind::Open(Bracket::Square))
                )
            });
        let is_operator = self.operator_head().is_some()
            && (self.tokens.iter().any(|token| token.kind == Kind::Assign)
                || self.peek() == Kind::Word
                    && form::is_variable(self.spelling(0))
                    && !self.is_keyword(0, "not"));
        self.directive().is_some()
            || names_scheme
            || is_label
            || is_operator
            || self.ahead(1).kind == Kind::Assign
    }

    /// The keyword that begins an item here, unless the file is defining a function of that name.
    pub(super) fn directive(&self) -> Option<&'static str> {
        let keyword = ["use", "export", "assert"].into_iter().find(|keyword| self.is_keyword(0, keyword))?;
        let defines = self.touches_next() && self.function_head().is_some()
            || matches!(self.ahead(1).kind, Kind::Assign | Kind::Equals);
        (!defines).then_some(keyword)
    }

    fn item(&mut self) -> Parse<ItemKind> {
        if let Some(keyword) = self.directive() {
            self.advance();
            self.notation = Notation::Symbolic;
            return match keyword {
                "use" => self.use_target().map(ItemKind::Use),
                "export" => self.exports().map(ItemKind::Export),
                _ => self.form().map(ItemKind::Assert),
            };
        }
        if self.is_keyword(0, "label") && self.at_lambda() {
            self.notation = Notation::Symbolic;
            let mut lambda = self.lambda()?;
            return Ok(named_lambda(lambda.label.take().expect("it began with `label`"), lambda));
        }
        let is_bare = self.peek() == Kind::Word && matches!(self.ahead(1).kind, Kind::Assign | Kind::Equals);
        if is_bare && self.operator_head().is_none() {
            let name = self.take_word();
            self.advance();
            self.notation = Notation::Symbolic;
            return if self.at_lambda() {
                Ok(named_lambda(name, self.lambda()?))
            } else {
                self.named_scheme(name)
            };
        }
        let start = self.span();
        let Head { name, notation, patterns } = self.head()?;
        let head = self.since(start);
        self.advance();
        if self.function_head().is_some_and(|end| self.ahead(end).kind == Kind::Assign) {
            return Err(
                Diagnostic::error(head, format!("the definition of `{}` has no body", name.text)).into()
            );
        }
        let body = self.form()?;
        if self.peek() == Kind::Assign {
            let error = self.unexpected("an operator or the next definition");
            return Err(error
                .note(head, "this definition runs on into the next head; is its end missing?")
                .into());
        }
        Ok(ItemKind::Equation(Equation { name, label: None, notation, head, patterns, body }))
    }

    fn exports(&mut self) -> Parse<Vec<Word>> {
        let mut names = vec![self.word("a function's name")?];
        while self.eat(Kind::Comma) {
            names.push(self.word("a function's name")?);
        }
        Ok(names)
    }
}

fn named_lambda(name: Word, lambda: Lambda) -> ItemKind {
    let Lambda { label, parameters, body, .. } = lambda;
    let pattern = |parameter: Word| Pattern::Any(Some(parameter).filter(|word| word.text != "_"));
    let patterns = parameters.into_iter().map(pattern).collect();
    ItemKind::Equation(Equation {
        head: name.span,
        name,
        label,
        notation: Notation::Symbolic,
        patterns,
        body,
    })
}
