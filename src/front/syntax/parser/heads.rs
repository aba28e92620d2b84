//! The heads of equations: their patterns, and how to tell one from a form.

use murec_runtime::UBig;
use murec_runtime::value::Value;
use murec_runtime::value::name::Name;

use super::forms::KEYWORDS;
use super::{Parse, Parser, check_literal};
use crate::front::source::limits::MAX_NESTING;
use crate::front::source::{Diagnostic, Language};
use crate::front::syntax::definition::Pattern;
use crate::front::syntax::form::{self, Level, Operator, Word};
use crate::front::syntax::token::{Bracket, Kind};
use crate::s::Notation;

/// How many tokens a head may have. Matching recurses once for each of its tests.
const MAX_HEAD: usize = 2 * MAX_NESTING;

pub(super) struct Head {
    pub name: Word,
    pub notation: Notation,
    pub patterns: Vec<Pattern<Word>>,
}

impl Parser<'_> {
    fn separates(&self, distance: usize) -> bool {
        matches!(self.ahead(distance).kind, Kind::Assign | Kind::Equals)
    }

    /// The length of a head such as `f[x, y]` that begins here, if a separator follows it.
    pub(super) fn function_head(&self) -> Option<usize> {
        self.bracket_after(0).filter(|_| self.peek() == Kind::Word)?;
        let mut depth = 0;
        for distance in 1..MAX_HEAD {
            match self.ahead(distance).kind {
                Kind::Open(Bracket::Square) if distance > 1 => return None,
                Kind::Open(_) => depth += 1,
                Kind::Close(_) if depth == 1 => return self.separates(distance + 1).then_some(distance + 1),
                Kind::Close(_) => depth -= 1,
                Kind::Assign | Kind::Equals | Kind::Arrow | Kind::End => return None,
                _ => {}
            }
        }
        None
    }

    /// Where the operator of a head such as `m + n`, `n!` or `¬p` stands, if one begins here.
    pub(super) fn operator_head(&self) -> Option<usize> {
        let is_prime = |at| self.ahead(at).kind == Kind::Operator(Operator::Successor);
        let operand_end = |start: usize| {
            if let Some(length) = self.enclosed_pattern(start) {
                return Some(start + length);
            }
            let is_simple = matches!(self.ahead(start).kind, Kind::Word | Kind::Number);
            (start + 1..start + MAX_HEAD).find(|&at| !is_prime(at)).filter(|_| is_simple)
        };
        if self.peek() == Kind::Operator(Operator::Not) || self.is_keyword(0, "not") {
            return operand_end(1).filter(|&end| self.separates(end)).map(|_| 0);
        }
        let at = operand_end(0)?;
        if at == 2 && self.ahead(at).kind == Kind::Assign {
            return Some(1);
        }
        let end = match self.operator_at(at)?.level() {
            Level::Suffix => at + 1,
            _ => operand_end(at + 1)?,
        };
        // `f = g` before a line that begins with `=` does not occur, but `x = y = z` is an error of its own.
        let is_plain_equals = self.ahead(at).kind == Kind::Equals && self.ahead(end).kind == Kind::Equals;
        (self.separates(end) && !is_plain_equals).then_some(at)
    }

    /// The length of an operand such as `(x + 1)`, `(x')` or `(2 * x + 1)` at `start`.
    fn enclosed_pattern(&self, start: usize) -> Option<usize> {
        const PLUS: Kind = Kind::Operator(Operator::Add);
        const TIMES: Kind = Kind::Operator(Operator::Multiply);
        const PRIME: Kind = Kind::Operator(Operator::Successor);
        const CLOSE: Kind = Kind::Close(Bracket::Round);
        if self.ahead(start).kind != Kind::Open(Bracket::Round) {
            return None;
        }
        match [1, 2, 3, 4, 5, 6].map(|distance| self.ahead(start + distance).kind) {
            [Kind::Word, PRIME, CLOSE, ..] => Some(4),
            [Kind::Word, PLUS, Kind::Number, CLOSE, ..] | [Kind::Number, TIMES, Kind::Word, CLOSE, ..] => {
                Some(5)
            }
            [Kind::Number, TIMES, Kind::Word, PLUS, Kind::Number, CLOSE] => Some(7),
            _ => None,
        }
    }

    /// Whether a line begins here, not indented, with a head such as `mod(x, y) =`.
    pub(super) fn defines_keyword(&self) -> bool {
        self.language == Language::Rec
            && self.is_at_margin()
            && KEYWORDS.contains(&self.spelling(0))
            && self.touches_next()
            && self.function_head().is_some()
    }

    pub(super) fn is_at_margin(&self) -> bool {
        let before = &self.text[..self.ahead(0).start as usize];
        before.is_empty() || before.ends_with('\n')
    }

    pub(super) fn head(&mut self) -> Parse<Head> {
        let (start, first) = (self.span(), self.position);
        let head = match (self.operator_head(), self.bracket_after(0)) {
            (Some(at), _) => self.operands(at)?,
            (None, Some(bracket)) if self.peek() == Kind::Word => {
                self.notation =
                    if bracket == Bracket::Round { Notation::Numeric } else { Notation::Symbolic };
                let name = self.take_word();
                let patterns = self.list(bracket, |parser| parser.parameter(first))?;
                Head { name, notation: self.notation, patterns }
            }
            _ => return Err(self.no_definition()),
        };
        if !self.separates(0) {
            let error = self
                .unexpected("`<-` or `=`")
                .note(self.since(start), "this is read as the head of a definition");
            return Err(error.into());
        }
        Ok(head)
    }

    fn no_definition(&self) -> Box<Diagnostic> {
        match self.peek() {
            Kind::Close(_) => {
                Diagnostic::error(self.span(), format!("this `{}` closes no bracket", self.spelling(0)))
                    .into()
            }
            _ if self.ahead(0).starts_line => {
                let help = "a definition is `f[x] <- form` or `f(x) = form`, and a comment begins with `#`";
                self.unexpected("a definition").help(help).into()
            }
            _ => self.unexpected("an operator or the next definition"),
        }
    }

    fn operands(&mut self, operator_at: usize) -> Parse<Head> {
        self.notation = Notation::Symbolic;
        let operator = self.operator_at(operator_at).unwrap_or(Operator::Not);
        let sign = self.position + operator_at;
        let mut patterns = Vec::new();
        if operator_at > 0 {
            patterns.push(self.operand_pattern(operator, sign)?);
        }
        let name = Word { text: operator.sign().to_owned(), span: self.advance() };
        if operator.level() != Level::Suffix {
            patterns.push(self.operand_pattern(operator, usize::MAX)?);
        }
        Ok(Head { name, notation: Notation::Symbolic, patterns })
    }

    /// An operand of a head, whose primes stop before the token `end`.
    fn operand_pattern(&mut self, operator: Operator, end: usize) -> Parse<Pattern<Word>> {
        if self.enclosed_pattern(0).is_none() {
            return self.counted(|parser| parser.position < end && parser.eat_prime());
        }
        self.defines_sum = operator == Operator::Add;
        self.enclosed(Bracket::Round, |parser| parser.parameter(parser.position))
    }

    /// The rest of `a * t + k`.
    fn multiple(&mut self) -> Parse<Pattern<Word>> {
        let (start, factor) = (self.span(), self.number()?);
        self.advance();
        let variable = if self.spelling(0) == "_" {
            self.advance();
            None
        } else {
            Some(self.variable()?)
        };
        let least = if self.eat(Kind::Operator(Operator::Add)) { self.number()? } else { UBig::ZERO };
        if factor > UBig::ONE {
            return Ok(Pattern::Multiple { variable, factor, least });
        }
        Err(Diagnostic::error(self.since(start), "in the pattern `a * t + k`, a is at least 2").into())
    }

    fn eat_prime(&mut self) -> bool {
        self.eat(Kind::Operator(Operator::Successor))
    }

    fn parameter(&mut self, head_start: usize) -> Parse<Pattern<Word>> {
        self.count_form(self.span())?;
        if self.position - head_start > MAX_HEAD {
            let message = format!("a head may have at most {MAX_HEAD} words and signs");
            return Err(Diagnostic::error(self.span(), message).at_limit().into());
        }
        if self.peek() == Kind::Open(Bracket::Round) {
            return self
                .nested(|parser| parser.enclosed(Bracket::Round, |parser| parser.list_pattern(head_start)));
        }
        if self.notation == Notation::Numeric && self.peek() == Kind::Word && self.bracket_after(0).is_some()
        {
            let error = Diagnostic::error(self.span(), "a parameter cannot be a call");
            return Err(error.help("write the successor of t as `t + 1` or `t'`").into());
        }
        // In a symbolic pattern, `·` is the dot.
        let is_times = self.operator_at(1) == Some(Operator::Multiply)
            && (self.notation == Notation::Numeric || self.ahead(1).kind != Kind::MiddleDot);
        let is_multiple = self.peek() == Kind::Number && is_times;
        let pattern = if is_multiple { self.multiple()? } else { self.counted(Self::eat_prime)? };
        let pattern = match pattern {
            Pattern::Any(variable) if self.eat(Kind::Operator(Operator::Add)) => match self.number()? {
                least if least.is_zero() => {
                    let error = Diagnostic::error(
                        self.since(self.span_of(self.tokens[self.position - 1])),
                        "`t + 0` is no pattern",
                    );
                    return Err(error.help("write `t` alone").into());
                }
                least => Pattern::AtLeast(variable, least),
            },
            _ => pattern,
        };
        if self.operator_at(0).is_some() && self.peek() != Kind::MiddleDot && !self.separates(0) {
            let error =
                Diagnostic::error(self.span(), format!("a parameter cannot hold `{}`", self.spelling(0)));
            return Err(error
                .help("a parameter is a variable, `_`, a number, `t + k`, `t'` or `a * t + k`")
                .into());
        }
        Ok(pattern)
    }

    /// What stands between the parentheses of a pattern.
    fn list_pattern(&mut self, head_start: usize) -> Parse<Pattern<Word>> {
        if self.notation == Notation::Numeric {
            let start = self.span();
            let inner = self.parameter(head_start)?;
            if self.peek() != Kind::Close(Bracket::Round) {
                let error = Diagnostic::error(start, "a numeric definition cannot take a list apart");
                return Err(error.help("write its head with square brackets").into());
            }
            return Ok(inner);
        }
        let (mut items, mut tail) = (Vec::new(), Pattern::Atom(Value::nil()));
        while matches!(self.peek(), Kind::Word | Kind::Number | Kind::Subscript | Kind::Open(Bracket::Round))
        {
            items.push(self.parameter(head_start)?);
            self.eat(Kind::Comma);
        }
        if !items.is_empty() && (self.eat(Kind::Dot) || self.eat(Kind::MiddleDot)) {
            tail = self.parameter(head_start)?;
        }
        Ok(items.into_iter().rev().fold(tail, |cdr, car| Pattern::pair(car, cdr)))
    }

    /// An atom, or a variable with the primes that `prime` takes.
    fn counted(&mut self, mut prime: impl FnMut(&mut Self) -> bool) -> Parse<Pattern<Word>> {
        let word = self.spelling(0);
        let variable = match self.peek() {
            Kind::Number => return Ok(Pattern::Atom(Value::number(self.number()?))),
            Kind::Word if !form::is_variable(word) => return self.name_pattern(),
            Kind::Word | Kind::Subscript if word == "_" => {
                self.advance();
                None
            }
            Kind::Word => Some(self.variable()?),
            _ => return Err(self.unexpected("a parameter")),
        };
        Ok(match std::iter::from_fn(|| prime(self).then_some(())).count() {
            0 => Pattern::Any(variable),
            primes => Pattern::AtLeast(variable, primes.into()),
        })
    }

    fn name_pattern(&mut self) -> Parse<Pattern<Word>> {
        let word = self.take_word();
        check_literal(&word.text, word.span)?;
        let name = Name::parse(&word.text).filter(|_| form::is_name(&word.text));
        match (self.notation, word.text.as_str(), name) {
            (Notation::Numeric, "T" | "F", _) => Ok(Pattern::Atom(Value::number(word.text == "T"))),
            (Notation::Symbolic, _, Some(name)) => Ok(Pattern::Atom(Value::name(name))),
            _ => {
                let error = Diagnostic::error(word.span, format!("`{}` cannot be a parameter", word.text));
                Err(error
                    .help(format!("a variable begins in lower case: write `{}`", word.text.to_lowercase()))
                    .into())
            }
        }
    }
}
