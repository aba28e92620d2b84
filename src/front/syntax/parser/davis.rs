//! Forms as Davis prints them: `⌊x/y⌋`, and `(∃t)≤y P`.

use super::{Parse, Parser};
use crate::front::source::Diagnostic;
use crate::front::syntax::form::{Bounded, Form, FormKind, Level, Operator, Quantifier};
use crate::front::syntax::token::{Bracket, Kind};

impl Parser<'_> {
    /// `/` rounds down by itself, so the brackets only group. They would mean more around any other division.
    pub(super) fn floor(&mut self) -> Parse<FormKind> {
        let inner = self.enclosed(Bracket::Floor, Self::form)?;
        match &inner.kind {
            FormKind::Operation(Operator::Quotient, parts)
                if !parts.iter().any(|part| self.has_bare_quotient(part)) =>
            {
                Ok(FormKind::Group(Box::new(inner)))
            }
            _ => {
                let error = Diagnostic::error(inner.span, "`⌊ ⌋` holds one division, of one form by another");
                Err(error.help("there are no fractions: write it as in ⌊(x * z) / (y + 1)⌋").into())
            }
        }
    }

    fn has_bare_quotient(&self, form: &Form) -> bool {
        match &form.kind {
            FormKind::Operation(Operator::Quotient, _) => true,
            FormKind::Operation(_, parts) => parts.iter().any(|part| self.has_bare_quotient(part)),
            FormKind::Group(inner) => {
                !self.text[form.span.start as usize..].starts_with('⌊') && self.has_bare_quotient(inner)
            }
            _ => false,
        }
    }

    /// The quantifier of a `(∃t)` or `(∀t)` that is next.
    pub(super) fn enclosed_quantifier(&self) -> Option<Quantifier> {
        let is_enclosed =
            self.ahead(2).kind == Kind::Word && self.ahead(3).kind == Kind::Close(Bracket::Round);
        let signs = [("∃", Quantifier::Exists), ("∀", Quantifier::ForAll)];
        signs.into_iter().find(|(sign, _)| is_enclosed && self.spelling(1) == *sign).map(|(_, found)| found)
    }

    /// Unlike `exists t <= y:`, it reaches no further than `not` does.
    pub(super) fn quantified(&mut self, operator: Quantifier) -> Parse<FormKind> {
        self.position += 2;
        let counter = self.variable()?;
        self.advance();
        self.eat(Kind::Subscript);
        let outer = std::mem::replace(&mut self.in_bound, true);
        let to = self.bound();
        self.in_bound = outer;
        let Some(to) = to? else {
            return Err(self.unexpected("`≤` or `<`").help("only `min` may go without a bound").into());
        };
        self.eat(Kind::Colon);
        let body = if self.spelling(0) == "{" { self.braced()? } else { self.operation(Level::Not)? };
        Ok(FormKind::Bounded(Box::new(Bounded { operator, counter, from: None, to: Some(to), body })))
    }

    fn braced(&mut self) -> Parse<Form> {
        let open = self.advance();
        let inner = self.form()?;
        if self.spelling(0) != "}" {
            return Err(self.unexpected("`}`").note(open, "it must close this bracket").into());
        }
        self.advance();
        self.node(FormKind::Group(Box::new(inner)), open)
    }

    /// Whether the next word ends a bound, so that the bracket after it begins the body and no call.
    pub(super) fn ends_bound(&self) -> bool {
        let mut depth = 0usize;
        let mut closes = |&at: &usize| {
            match self.ahead(at).kind {
                Kind::Open(_) => depth += 1,
                Kind::Close(_) => depth -= 1,
                _ => {}
            }
            depth == 0 || self.ahead(at).kind == Kind::End
        };
        let body_follows = |after: usize| match (self.operator_at(after), self.ahead(after).kind) {
            (Some(operator), _) => operator == Operator::Not || operator.level() > Level::Comparison,
            (None, Kind::Word) => !self.ahead(after).starts_line && !self.is_reserved(after),
            (None, kind) => matches!(kind, Kind::Open(_) | Kind::Colon | Kind::Number | Kind::Invalid),
        };
        self.in_bound
            && !(self.touches_next() && (1..).find(|at| closes(at)).is_some_and(|end| body_follows(end + 1)))
    }
}
