//! The grammar of LOOP, WHILE and GOTO programs. It gives a flat list, so statements may nest without limit.

use murec_runtime::machine::place::{FileId, Span};
use murec_runtime::value::Value;

use super::{Parse, Parsed, Parser, parse_tokens};
use crate::front::source::{Diagnostic, Language};
use crate::front::syntax::form::{Form, FormKind, Operator, Word};
use crate::front::syntax::token::{Kind, tokens};

const CLOSERS: [&str; 8] = ["end", "}", "od", "fi", "done", "endif", "endloop", "endwhile"];

/// A simple statement, or the start, middle or end of another.
pub struct Phrase {
    pub labels: Vec<Word>,
    pub kind: PhraseKind,
    pub span: Span,
}

pub enum PhraseKind {
    Assign(Word, Form),
    /// Its test, if it has one, and its label, which `HALT` lacks.
    Jump(Option<Form>, Option<Word>),
    Loop(Form),
    While(Form),
    If(Form),
    Else,
    End,
    /// What only has labels.
    Nothing,
}

struct Open {
    keyword: Span,
    may_have_else: bool,
    /// Whether its part began with `BEGIN`, so that an `END` comes before its `ELSE`.
    is_begun: bool,
}

pub fn parse_phrases(text: &str, file: FileId) -> Parsed<Vec<Phrase>> {
    // The tokens are those of S, but `;` begins no comment and `-` stops at 0.
    let mut tokens = tokens(&text.replace(';', ","), Language::S);
    for token in tokens.iter_mut().flatten() {
        token.kind = match (token.kind, token.text(text)) {
            (Kind::Comma, ";") => Kind::Semicolon,
            (Kind::Operator(Operator::Subtract), _) => Kind::Operator(Operator::Monus),
            (Kind::Word, word) if word.eq_ignore_ascii_case("div") => Kind::Operator(Operator::Quotient),
            (Kind::Invalid, "{" | "}") => Kind::Word,
            (kind, _) => kind,
        };
    }
    let attempt = |tokens, ends_jumps| {
        parse_tokens(text, file, Language::S, tokens, |parser| parser.phrases(ends_jumps))
    };
    // `IF ... THEN GOTO M` needs no `END`, but may have one. Only the whole text tells which.
    let first = attempt(tokens.clone(), false);
    let second = (!first.errors.is_empty()).then(|| attempt(tokens, true));
    second.filter(|second| second.errors.len() < first.errors.len()).unwrap_or(first)
}

impl Parser<'_> {
    fn phrases(&mut self, ends_jumps: bool) -> Vec<Phrase> {
        self.reserved = &["do", "then", "else", "begin", "end", "{", "}"];
        let (mut phrases, mut open) = (Vec::new(), Vec::new());
        while self.skip_breaks() != Kind::End {
            let mut labels = Vec::new();
            while matches!(self.peek(), Kind::Word | Kind::Number) && self.ahead(1).kind == Kind::Colon {
                labels.push(self.take_word());
                self.advance();
            }
            let (start, depth, opens) = (self.span(), open.len(), self.opener().is_some());
            let read = self.count_form(start).and_then(|()| self.phrase(&mut open, ends_jumps));
            let kind = read.unwrap_or_else(|error| {
                self.report(*error);
                self.skip_phrase(opens && open.len() == depth, start, &mut open)
            });
            phrases.push(Phrase { labels, kind, span: self.since(start) });
        }
        for Open { keyword, .. } in open {
            let word = &self.text[keyword.start as usize..keyword.end as usize];
            self.report(Diagnostic::error(keyword, format!("this {word} has no END")));
        }
        phrases
    }

    fn skip_breaks(&mut self) -> Kind {
        while self.eat(Kind::Newline) || self.eat(Kind::Semicolon) {}
        self.peek()
    }

    fn at_break(&self) -> bool {
        matches!(self.peek(), Kind::Newline | Kind::Semicolon | Kind::End)
    }

    fn is_assignment(&self) -> bool {
        self.peek() == Kind::Word && matches!(self.ahead(1).kind, Kind::Assign | Kind::Equals)
    }

    /// The operator of an `x++`, `x--`, `x += e` or `x -= e` that is next.
    fn update(&self) -> Option<Operator> {
        let Kind::Operator(operator @ (Operator::Add | Operator::Monus)) = self.ahead(1).kind else {
            return None;
        };
        let fits =
            self.peek() == Kind::Word && [Kind::Equals, self.ahead(1).kind].contains(&self.ahead(2).kind);
        fits.then_some(operator)
    }

    fn keyword_among(&self, keywords: &[&'static str]) -> Option<&'static str> {
        let is_name = self.is_assignment() || self.update().is_some() || self.ahead(1).kind == Kind::Colon;
        keywords.iter().copied().find(|keyword| self.is_keyword(0, keyword) && !is_name)
    }

    fn opener(&self) -> Option<&'static str> {
        self.keyword_among(&["loop", "while", "if"])
    }

    fn at_closer(&self) -> bool {
        self.keyword_among(&CLOSERS).or(self.keyword_among(&["else"])).is_some()
    }

    /// Moves past a wrong phrase. One that `opens` a statement still does, so that its `END` is no error too.
    fn skip_phrase(&mut self, opens: bool, keyword: Span, open: &mut Vec<Open>) -> PhraseKind {
        let mut jumps = false;
        while !self.at_break() && (!self.at_closer() || self.span() == keyword) {
            jumps |= self.is_keyword(0, "goto");
            self.advance();
        }
        if !opens || jumps {
            return PhraseKind::Nothing;
        }
        open.push(Open { keyword, may_have_else: true, is_begun: false });
        PhraseKind::If(Form::new(FormKind::Constant(Value::number(0u8)), keyword))
    }

    fn phrase(&mut self, open: &mut Vec<Open>, ends_jumps: bool) -> Parse<PhraseKind> {
        if self.at_break() {
            return Ok(PhraseKind::Nothing);
        } else if self.at_closer() {
            return self.closer(open);
        }
        let Some(opener) = self.opener() else { return self.simple(None) };
        let keyword = self.advance();
        let form = self.form()?;
        let follower = if opener == "if" { "THEN" } else { "DO" };
        let has_follower = self.eat_across_lines(follower);
        if opener == "if" && self.is_lone_jump(keyword, has_follower, ends_jumps) {
            return self.simple(Some(form));
        }
        let is_begun = self.eat_begin();
        if !has_follower && !is_begun && self.peek() != Kind::Newline {
            return Err(self.unexpected(&format!("`{follower}`")));
        }
        open.push(Open { keyword, may_have_else: opener == "if", is_begun });
        Ok(match opener {
            "loop" => PhraseKind::Loop(form),
            "while" => PhraseKind::While(form),
            _ => PhraseKind::If(form),
        })
    }

    fn eat_begin(&mut self) -> bool {
        self.eat_across_lines("begin") || self.eat_across_lines("{")
    }

    /// Takes `keyword` if it is next on this line or the following one.
    fn eat_across_lines(&mut self, keyword: &'static str) -> bool {
        let before = self.position;
        self.eat(Kind::Newline);
        let is_there = self.keyword_among(&[keyword]).is_some();
        self.position = if is_there { self.position + 1 } else { before };
        is_there
    }

    /// Whether a jump is next that is all of the `IF` at `keyword`, with neither `ELSE` nor `END`.
    fn is_lone_jump(&mut self, keyword: Span, has_then: bool, ends_jumps: bool) -> bool {
        let before = self.position;
        let is_jump = self.keyword_among(&["goto", "halt", "stop"]).is_some() && self.simple(None).is_ok();
        self.skip_breaks();
        let indent = |offset: u32| {
            let near = &self.text
                [self.text.floor_char_boundary((offset as usize).saturating_sub(500))..offset as usize];
            near.rsplit('\n')
                .next()
                .unwrap_or_default()
                .chars()
                .take_while(|next| next.is_whitespace())
                .count()
        };
        // An END that is indented less than the IF closes something around it.
        let is_closed =
            has_then && self.at_closer() && ends_jumps && indent(self.span().start) >= indent(keyword.start);
        self.position = before;
        is_jump && !is_closed
    }

    fn simple(&mut self, test: Option<Form>) -> Parse<PhraseKind> {
        let kind = if self.is_assignment() {
            let variable = self.take_word();
            self.advance();
            PhraseKind::Assign(variable, self.form()?)
        } else if let Some(operator) = self.update() {
            let (variable, is_step) = (self.take_word(), self.ahead(1).kind != Kind::Equals);
            self.position += 2;
            let one = Form::new(FormKind::Constant(Value::number(1u8)), variable.span);
            let amount = if is_step { one } else { self.form()? };
            let parts = vec![Form::new(FormKind::Word(variable.clone()), variable.span), amount];
            let sum = self.node(FormKind::Operation(operator, parts), variable.span)?;
            PhraseKind::Assign(variable, sum)
        } else if self.eat_keyword("skip") {
            PhraseKind::Nothing
        } else if self.eat_keyword("goto") {
            let is_label = matches!(self.peek(), Kind::Word | Kind::Number);
            PhraseKind::Jump(
                test,
                Some(is_label.then(|| self.take_word()).ok_or_else(|| self.unexpected("a label"))?),
            )
        } else if self.eat_keyword("halt") || self.eat_keyword("stop") {
            PhraseKind::Jump(test, None)
        } else {
            let help =
                "a statement is `xi := form`, LOOP, WHILE, IF, GOTO or HALT; a comment begins with `#`";
            return Err(self.unexpected("a statement").help(help).into());
        };
        if self.at_break() || self.at_closer() {
            Ok(kind)
        } else {
            Err(self.unexpected("`;` or the end of the line"))
        }
    }

    fn closer(&mut self, open: &mut Vec<Open>) -> Parse<PhraseKind> {
        let (word, mut is_else) = (self.spelling(0), self.is_keyword(0, "else"));
        let span = self.advance();
        let Some(innermost) = open.last_mut().filter(|innermost| innermost.may_have_else || !is_else) else {
            let message = if is_else { "belongs to no IF" } else { "closes no LOOP, WHILE or IF" };
            return Err(Diagnostic::error(span, format!("this {word} {message}")).into());
        };
        is_else |= !is_else && innermost.is_begun && innermost.may_have_else && self.eat_across_lines("else");
        if is_else {
            (innermost.may_have_else, innermost.is_begun) = (false, self.eat_begin());
            return Ok(PhraseKind::Else);
        }
        // As in `END WHILE`.
        if self.opener().is_some()
            && matches!(self.ahead(1).kind, Kind::Newline | Kind::Semicolon | Kind::End)
        {
            self.advance();
        }
        open.pop();
        Ok(PhraseKind::End)
    }
}
