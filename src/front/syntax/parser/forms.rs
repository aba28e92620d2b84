//! The grammar of forms, in both notations and both languages.

use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;

use super::{Parse, Parser, check_literal, too_deep};
use crate::front::source::limits::MAX_NESTING;
use crate::front::source::{Diagnostic, Language};
use crate::front::syntax::form::{
    self, Bound, Bounded, Form, FormKind, Lambda, Level, Operator, Quantifier, Word,
};
use crate::front::syntax::token::{Bracket, Kind};
use crate::s::Notation;

/// The words that cannot be variables in `.rec`.
pub(super) const KEYWORDS: [&str; 9] = ["let", "in", "if", "then", "else", "and", "or", "not", "mod"];

fn quantifier(word: &str) -> Option<Quantifier> {
    Some(match word {
        "sum" | "Σ" | "∑" => Quantifier::Sum,
        "prod" | "Π" | "∏" => Quantifier::Product,
        "forall" | "∀" => Quantifier::ForAll,
        "exists" | "∃" => Quantifier::Exists,
        "min" | "μ" | "µ" => Quantifier::Min,
        "max" => Quantifier::Max,
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn form(&mut self) -> Parse<Form> {
        self.operation(Level::Or)
    }

    pub(super) fn node(&mut self, kind: FormKind, start: Span) -> Parse<Form> {
        let form = Form::new(kind, self.since(start));
        self.count_form(form.span)?;
        if form.height as usize > MAX_NESTING { Err(too_deep(form.span)) } else { Ok(form) }
    }

    /// The operator that the token at `distance` spells.
    pub(super) fn operator_at(&self, distance: usize) -> Option<Operator> {
        match self.ahead(distance).kind {
            Kind::Operator(operator) => Some(operator),
            Kind::Equals => Some(Operator::Equal),
            Kind::MiddleDot => Some(Operator::Multiply),
            Kind::Word => {
                let words = [("or", Operator::Or), ("and", Operator::And), ("mod", Operator::Remainder)];
                words
                    .into_iter()
                    .find(|(word, _)| self.is_keyword(distance, word))
                    .map(|(_, operator)| operator)
            }
            _ => None,
        }
    }

    /// The infix or suffix operator that continues a form here.
    fn continuation(&self) -> Option<Operator> {
        self.operator_at(0).filter(|operator| match operator {
            Operator::Not => false,
            Operator::Greater | Operator::GreaterOrEqual => !self.in_pair,
            _ => !self.defines_keyword(),
        })
    }

    /// A form whose operators bind at least as tightly as `loosest`.
    pub(super) fn operation(&mut self, loosest: Level) -> Parse<Form> {
        self.nested(|parser| {
            let start = parser.span();
            let mut left = parser.operand()?;
            while let Some(operator) = parser.continuation().filter(|operator| operator.level() >= loosest) {
                parser.advance();
                let mut operands = Vec::with_capacity(2);
                operands.push(left);
                match operator.level() {
                    Level::Or => operands.push(parser.operation(Level::And)?),
                    Level::And | Level::Not => operands.push(parser.operation(Level::Not)?),
                    Level::Comparison => operands.push(parser.compared()?),
                    Level::Sum => operands.push(parser.operation(Level::Product)?),
                    Level::Product | Level::Power => operands.push(parser.operation(Level::Power)?),
                    Level::Suffix => {}
                }
                let is_one = |last: &mut Form| matches!(&last.kind, FormKind::Constant(value) if *value == Value::number(1u8));
                let is_successor = parser.defines_sum && operator == Operator::Add && operands.pop_if(is_one).is_some();
                let operator = if is_successor { Operator::Successor } else { operator };
                left = parser.node(FormKind::Operation(operator, operands), start)?;
            }
            Ok(left)
        })
    }

    fn compared(&mut self) -> Parse<Form> {
        let right = self.operation(Level::Sum)?;
        if self.continuation().is_some_and(|next| next.level() == Level::Comparison) {
            let error = Diagnostic::error(self.span(), "comparisons do not chain");
            return Err(error.help("join two comparisons with `and`, or put one in brackets").into());
        }
        Ok(right)
    }

    fn operand(&mut self) -> Parse<Form> {
        let start = self.span();
        let is_numeric = self.notation == Notation::Numeric;
        let kind = match self.peek() {
            Kind::Number => FormKind::Constant(Value::number(self.number()?)),
            Kind::Word => self.worded()?,
            Kind::Operator(Operator::Not) => self.negation()?,
            Kind::Open(Bracket::Floor) => self.floor()?,
            Kind::Open(Bracket::Round) if let Some(operator) = self.enclosed_quantifier() => {
                self.quantified(operator)?
            }
            Kind::Open(Bracket::Round) if !is_numeric && self.at_constant() => self.constant()?,
            Kind::Open(Bracket::Round) => self.parenthesised()?,
            Kind::Open(Bracket::Square) => self.bracketed()?,
            Kind::Open(Bracket::Angle) | Kind::Operator(Operator::Less) if is_numeric => self.pair()?,
            Kind::Quoted if self.language == Language::S => {
                let quoted = self.take_quoted();
                let error = |error| Diagnostic::error(quoted.span, format!("this is no value: {error}"));
                FormKind::Constant(quoted.text.parse().map_err(error)?)
            }
            _ => return Err(self.no_form()),
        };
        self.node(kind, start)
    }

    fn no_form(&self) -> Box<Diagnostic> {
        let help = match self.peek() {
            Kind::Operator(Operator::Subtract) => "there are no negative numbers",
            Kind::Operator(Operator::Divides) => "write |x - y| as dist(x, y)",
            Kind::Operator(Operator::Successor) | Kind::Quoted => {
                "a constant needs no quote: write A, or (A B)"
            }
            Kind::Operator(Operator::Factorial) => "negation is `not`, `¬` or `~`",
            Kind::Open(Bracket::Angle) | Kind::Operator(Operator::Less) => {
                "<x, y> belongs to numeric definitions; here, write pair[x, y]"
            }
            _ => return self.unexpected("a form"),
        };
        self.unexpected("a form").help(help).into()
    }

    fn negation(&mut self) -> Parse<FormKind> {
        self.advance();
        Ok(FormKind::Operation(Operator::Not, vec![self.operation(Level::Not)?]))
    }

    /// A form that begins with a word.
    fn worded(&mut self) -> Parse<FormKind> {
        if self.at_prefix("not") {
            return self.negation();
        } else if self.at_prefix("let") {
            return self.let_form();
        } else if self.at_prefix("if") {
            return self.if_form();
        } else if let Some(operator) = self.eat_quantifier() {
            return self.bounded(operator);
        } else if self.at_lambda() {
            let lambda = Box::new(self.lambda()?);
            return Ok(match self.peek() {
                Kind::Open(bracket) => FormKind::Application(lambda, self.list(bracket, Self::form)?),
                _ => FormKind::Lambda(lambda),
            });
        }
        match self.bracket_after(0).filter(|_| !self.ends_bound()) {
            Some(bracket) => Ok(FormKind::Call(self.take_word(), self.list(bracket, Self::form)?)),
            None if self.is_reserved(0) => Err(self.unexpected("a form")),
            None => {
                check_literal(self.spelling(0), self.span())?;
                Ok(FormKind::Word(self.take_word()))
            }
        }
    }

    /// Whether the word at `distance` cannot be a variable.
    pub(super) fn is_reserved(&self, distance: usize) -> bool {
        match self.language {
            Language::Rec => KEYWORDS.contains(&self.spelling(distance)),
            Language::S => {
                self.is_keyword(distance, "goto") && self.ahead(distance + 1).kind == Kind::Word
                    || self.reserved.iter().any(|word| self.is_keyword(distance, word))
            }
        }
    }

    /// Whether `keyword` is next, and is neither a function of the file's own nor, in S, a variable.
    fn at_prefix(&self, keyword: &str) -> bool {
        self.is_keyword(0, keyword)
            && match (self.language, self.ahead(1).kind) {
                (Language::Rec, Kind::Open(_)) => {
                    !(self.touches_next() && self.redefined_keywords.contains(&keyword))
                }
                (Language::Rec, _) => true,
                (Language::S, Kind::Word) => !self.is_reserved(1),
                (Language::S, next) => {
                    matches!(
                        next,
                        Kind::Number | Kind::Quoted | Kind::Open(_) | Kind::Operator(Operator::Not)
                    )
                }
            }
    }

    fn is_variable(&self, distance: usize) -> bool {
        self.ahead(distance).kind == Kind::Word
            && !self.is_reserved(distance)
            && (self.language == Language::S || form::is_variable(self.spelling(distance)))
    }

    pub(super) fn variable(&mut self) -> Parse<Word> {
        if self.is_variable(0) {
            self.nil_is_bound |= self.spelling(0) == "nil";
            return Ok(self.take_word());
        }
        let error = self.unexpected("a variable");
        Err(match self.peek() {
            Kind::Word if self.is_reserved(0) => error.help("this word is a keyword; choose another").into(),
            Kind::Word => error.help("a variable begins in lower case").into(),
            _ => error,
        })
    }

    fn let_form(&mut self) -> Parse<FormKind> {
        self.advance();
        let mut bindings = Vec::new();
        loop {
            let variable = self.variable()?;
            if !self.eat(Kind::Assign) {
                self.expect(Kind::Equals, "`=`")?;
            }
            bindings.push((variable, self.form()?));
            if !self.eat_separator() || self.is_keyword(0, "in") {
                break;
            }
        }
        self.expect_keyword("in")?;
        Ok(FormKind::Let(bindings, Box::new(self.form()?)))
    }

    fn if_form(&mut self) -> Parse<FormKind> {
        let mut clauses = Vec::new();
        while self.at_prefix("if") {
            self.advance();
            let test = self.form()?;
            self.expect_keyword("then")?;
            clauses.push((Some(test), self.form()?));
            self.expect_keyword("else")?;
        }
        clauses.push((None, self.form()?));
        clauses.shrink_to_fit();
        Ok(FormKind::Conditional(clauses))
    }

    fn eat_quantifier(&mut self) -> Option<Quantifier> {
        let word = self.spelling(0);
        let found = match self.language {
            Language::Rec => quantifier(word),
            Language::S => quantifier(&word.to_ascii_lowercase()),
        };
        if let Some(found) = found {
            let is_operator =
                self.operator_at(1).is_some() || KEYWORDS.iter().any(|word| self.is_keyword(1, word));
            let counts = self.ahead(1).kind == Kind::Number || self.is_variable(1) && !is_operator;
            return (counts && !self.ahead(1).starts_line && self.eat(Kind::Word)).then_some(found);
        }
        // Greek letters are letters, so `Σt` and `μt` arrive as one word.
        let (sign, counter) = word.split_at(word.chars().next()?.len_utf8());
        let found = quantifier(sign).filter(|_| counter.starts_with(char::is_alphabetic))?;
        let has_bound = matches!(self.operator_at(1), Some(Operator::Less | Operator::LessOrEqual))
            && (found != Quantifier::Min || self.ahead(3).kind == Kind::Colon);
        if !has_bound && self.ahead(1).kind != Kind::Colon {
            return None;
        }
        self.tokens[self.position].start += sign.len() as u32;
        Some(found)
    }

    fn bounded(&mut self, operator: Quantifier) -> Parse<FormKind> {
        let first = self.operation(Level::Sum)?;
        let (from, counter, to) = match (self.bound()?, self.bound()?) {
            (Some(middle), Some(to)) => {
                (Some(Bound { value: first, is_left_out: middle.is_left_out }), middle.value, Some(to))
            }
            (to, _) => (None, first, to),
        };
        let counter = match counter.kind {
            FormKind::Word(word) if self.language == Language::S || word.is_variable() => word,
            _ => {
                let error = Diagnostic::error(counter.span, "expected the variable that counts");
                return Err(error.help("write the range as `t <= y` or `a <= t <= y`").into());
            }
        };
        if to.is_none() && operator != Quantifier::Min {
            return Err(self.unexpected("`<=` or `<`").help("only `min` may go without a bound").into());
        }
        self.expect(Kind::Colon, "`:`")?;
        Ok(FormKind::Bounded(Box::new(Bounded { operator, counter, from, to, body: self.form()? })))
    }

    pub(super) fn bound(&mut self) -> Parse<Option<Bound<Form>>> {
        let is_left_out = self.eat(Kind::Operator(Operator::Less));
        if !is_left_out && !self.eat(Kind::Operator(Operator::LessOrEqual)) {
            return Ok(None);
        }
        Ok(Some(Bound { value: self.operation(Level::Sum)?, is_left_out }))
    }

    fn is_lambda_word(&self, distance: usize) -> bool {
        matches!(self.spelling(distance), "lambda" | "λ")
            && matches!(self.ahead(distance + 1).kind, Kind::Open(_))
    }

    /// A file may have functions of its own called `lambda` and `label`, so this looks past the word.
    pub(super) fn at_lambda(&self) -> bool {
        self.language == Language::Rec
            && (self.is_lambda_word(0)
                && matches!(self.ahead(2).kind, Kind::Open(_))
                && self.lists_variables(3)
                || self.is_keyword(0, "label")
                    && self.bracket_after(0).is_some()
                    && self.ahead(2).kind == Kind::Word
                    && self.is_lambda_word(4))
    }

    fn lists_variables(&self, from: usize) -> bool {
        let is_listed = |&at: &usize| {
            self.is_variable(at) || matches!(self.ahead(at).kind, Kind::Comma | Kind::Semicolon)
        };
        (from..).find(|at| !is_listed(at)).is_some_and(|end| matches!(self.ahead(end).kind, Kind::Close(_)))
    }

    fn opening(&self) -> Parse<Bracket> {
        match self.peek() {
            Kind::Open(bracket) => Ok(bracket),
            _ => Err(self.unexpected("`[`")),
        }
    }

    pub(super) fn lambda(&mut self) -> Parse<Lambda> {
        let is_label = self.is_keyword(0, "label");
        let start = self.advance();
        self.enclosed(self.opening()?, |parser| {
            let label = if is_label { Some(parser.take_word()) } else { None };
            let parameters =
                if is_label { Vec::new() } else { parser.list(parser.opening()?, Self::variable)? };
            let head = parser.since(start);
            if !parser.eat_separator() {
                return Err(parser.unexpected("`;`"));
            }
            match label {
                Some(_) => Ok(Lambda { label, head, ..parser.lambda()? }),
                None => Ok(Lambda { label, parameters, body: parser.form()?, head }),
            }
        })
    }
}
