//! The grammar of `.s` files.

use murec_runtime::machine::place::Span;

use super::forms::KEYWORDS;
use super::{Parse, Parser};
use crate::front::source::Diagnostic;
use crate::front::source::limits::{MAX_ARITY, MAX_SUBSCRIPT};
use crate::front::syntax::form::{Operator, Word};
use crate::front::syntax::line::{Block, Head, Line, SFile, Statement};
use crate::front::syntax::token::{Bracket, Kind, Token};
use crate::s::Notation;
use crate::s::spelling::{label_key, subscript, variable_key};

const PLUS: Kind = Kind::Operator(Operator::Add);
const MINUS: Kind = Kind::Operator(Operator::Subtract);
const AT_MOST: Kind = Kind::Operator(Operator::LessOrEqual);
const EQUAL: Kind = Kind::Operator(Operator::Equal);

/// A `FUNCTION` or `MACRO` whose `END` has not come yet.
struct Open {
    keyword: Span,
    is_macro: bool,
    block: Block,
}

impl Open {
    fn close(self, file: &mut SFile) {
        if self.block.head.is_some() {
            if self.is_macro { &mut file.macros } else { &mut file.functions }.push(self.block);
        }
    }

    fn unended(&self) -> Diagnostic {
        let keyword = if self.is_macro { "MACRO" } else { "FUNCTION" };
        Diagnostic::error(self.keyword, format!("this {keyword} has no END"))
    }
}

impl Parser<'_> {
    pub(super) fn s_file(&mut self) -> SFile {
        let (mut file, mut open) = (SFile::default(), None);
        while self.peek() != Kind::End {
            let read = self.line(&mut file, &mut open).and_then(|()| {
                if self.ends_line(0) { Ok(()) } else { Err(self.unexpected("the end of the line")) }
            });
            if let Err(error) = read {
                self.report(*error);
            }
            while !self.ends_line(0) {
                self.advance();
            }
            self.advance();
        }
        if let Some(open) = open {
            self.report(open.unended());
            open.close(&mut file);
        }
        self.position = 0;
        file.has_borrowed_spellings = (0..self.tokens.len()).any(|at| match self.ahead(at).kind {
            Kind::Operator(Operator::Monus) => self.spelling(at).ends_with(['·', '⋅']),
            _ => self.is_then(at),
        });
        file
    }

    /// Whether the token at `distance` is a `THEN` between a test and its `GOTO`, and so no variable.
    fn is_then(&self, distance: usize) -> bool {
        let ends_test = |token: Token| matches!(token.kind, Kind::Number | Kind::Close(_) | Kind::Word);
        self.is_keyword(distance, "then")
            && self.is_keyword(distance + 1, "goto")
            && distance.checked_sub(1).is_some_and(|before| {
                ends_test(self.ahead(before)) && !KEYWORDS.iter().any(|word| self.is_keyword(before, word))
            })
    }

    fn ends_line(&self, distance: usize) -> bool {
        matches!(self.ahead(distance).kind, Kind::Newline | Kind::End)
    }

    fn line(&mut self, file: &mut SFile, open: &mut Option<Open>) -> Parse<()> {
        let labels = self.labels()?;
        let span = self.span();
        self.count_form(span)?;
        let block = open.as_mut().map_or(&mut file.main, |open| &mut open.block);
        self.notation = block.notation();
        let keyword = self.structure();
        let statement = if keyword.is_some() || self.ends_line(0) { None } else { Some(self.statement()?) };
        if statement.is_some() || !labels.is_empty() {
            block.lines.push(Line { labels, statement, span: self.since(span), is_step: true });
        }
        let Some(keyword) = keyword else { return Ok(()) };
        self.advance();
        match keyword {
            "use" => file.uses.push(self.use_target()?),
            "end" => match open.take() {
                Some(open) => open.close(file),
                None => {
                    let error = Diagnostic::error(span, "this END closes no FUNCTION or MACRO");
                    return Err(error
                        .help("a program halts after its last line; as a label, write `END:`")
                        .into());
                }
            },
            "program" if file.main.head.is_some() || !file.main.lines.is_empty() || open.is_some() => {
                return Err(
                    Diagnostic::error(span, "PROGRAM may stand only once, before the main program").into()
                );
            }
            "program" => file.main.head = Some(self.function_heading(span)?),
            _ => {
                if let Some(unended) = open.take() {
                    self.report(unended.unended());
                    unended.close(file);
                }
                let is_macro = keyword == "macro";
                let open = open.insert(Open { keyword: span, is_macro, block: Block::default() });
                open.block.head =
                    Some(if is_macro { self.macro_heading(span)? } else { self.function_heading(span)? });
            }
        }
        Ok(())
    }

    /// The keyword that begins this line, if the line is no instruction.
    pub(super) fn structure(&self) -> Option<&'static str> {
        let keyword = ["use", "end", "program", "function", "macro"]
            .into_iter()
            .find(|word| self.is_keyword(0, word))?;
        let fits = match (keyword, self.ahead(1).kind) {
            ("end", _) => self.ends_line(1),
            ("use", next) => matches!(next, Kind::Word | Kind::Quoted),
            // Without its brackets, such a line is more likely a title.
            ("program", next) => next == Kind::Word && self.bracket_after(1).is_some(),
            (_, next) => next == Kind::Word,
        };
        fits.then_some(keyword)
    }

    fn function_heading(&mut self, start: Span) -> Parse<Head> {
        let bracket = self.bracket_after(0);
        let name = self.take_word();
        let parameters =
            bracket.map(|bracket| self.list(bracket, |parser| parser.word("an input"))).transpose()?;
        for (position, input) in parameters.iter().flatten().enumerate() {
            if variable_key(&input.text) != format!("X{}", position + 1) || position == MAX_ARITY {
                let error = Diagnostic::error(
                    input.span,
                    format!("the inputs are X1, X2 and so on, at most {MAX_ARITY}"),
                );
                return Err(error.help("the brackets are optional, and only fix how many there are").into());
            }
        }
        let span = self.since(start);
        let has_alias = self.ahead(1).kind == Kind::Quoted && self.eat_keyword("as");
        let shown_as = has_alias.then(|| self.take_quoted().text);
        let notation = if bracket == Some(Bracket::Square) { Notation::Symbolic } else { Notation::Numeric };
        Ok(Head { name, span, notation, parameters, shown_as })
    }

    fn macro_heading(&mut self, start: Span) -> Parse<Head> {
        let name = self.take_word();
        let parameters = Some(self.macro_arguments()?.unwrap_or_default());
        Ok(Head { name, span: self.since(start), notation: Notation::Numeric, parameters, shown_as: None })
    }

    /// The words after a macro's name, or `None` if nothing follows it.
    fn macro_arguments(&mut self) -> Parse<Option<Vec<Word>>> {
        let argument = |parser: &mut Self| parser.s_word("a variable or a label", "XZABCDE");
        if let Kind::Open(bracket) = self.peek() {
            return self.list(bracket, argument).map(Some);
        }
        let mut words = Vec::new();
        while !self.ends_line(0) {
            words.push(argument(self)?);
            self.eat(Kind::Comma);
        }
        Ok(Some(words).filter(|words| !words.is_empty()))
    }

    /// A variable or label, whose subscript is limited if it begins with one of the `series`.
    fn s_word(&mut self, expected: &str, series: &str) -> Parse<Word> {
        let word = self.word(expected)?;
        if word.text.len() > 7
            && subscript(&label_key(&word.text), series).is_some_and(|index| index > MAX_SUBSCRIPT)
        {
            let message = format!("the subscript of `{}` is above the limit of {MAX_SUBSCRIPT}", word.text);
            return Err(Diagnostic::error(word.span, message).at_limit().into());
        }
        Ok(word)
    }

    fn label(&mut self) -> Parse<Word> {
        self.s_word("a label", "ABCDE")
    }

    pub(super) fn labels(&mut self) -> Parse<Vec<Word>> {
        let mut labels = Vec::new();
        loop {
            match self.peek() {
                Kind::Open(bracket) => labels.push(self.enclosed(bracket, Self::label)?),
                Kind::Word if self.ahead(1).kind == Kind::Colon => labels.push(self.label()?),
                _ => return Ok(labels),
            }
            self.count_form(self.span())?;
            self.eat(Kind::Colon);
        }
    }

    fn statement(&mut self) -> Parse<Statement> {
        let start = self.position;
        // Forms hold variables too.
        while !self.ends_line(0) {
            if self.peek() == Kind::Word && self.spelling(0).len() > 7 {
                self.s_word("", "XZ")?;
            } else {
                self.advance();
            }
        }
        let line = self.since(self.span_of(self.tokens[start]));
        self.position = start;
        match (self.peek(), self.ahead(1).kind, self.ahead(2).kind) {
            (Kind::Word, Kind::Assign | Kind::Equals, _) => self.assignment(),
            (Kind::Word, AT_MOST, _) if self.spelling(1) == "<=" => self.assignment(),
            (Kind::Word, EQUAL, Kind::Newline | Kind::End) => Ok(Statement::Skip(self.word_before(1))),
            (Kind::Word, PLUS, PLUS) => Ok(Statement::Increment(self.word_before(2))),
            (Kind::Word, MINUS, MINUS) => Ok(Statement::Decrement(self.word_before(2))),
            _ if self.eat_keyword("if") => self.conditional_jump(),
            _ if self.is_keyword(0, "goto") => {
                Ok(Statement::Macro { name: self.take_word(), arguments: self.macro_arguments()? })
            }
            _ => self.macro_use().map_err(|error| match self.peek() {
                Kind::Invalid => error,
                Kind::Number if self.tokens[start + 1].kind == Kind::Open(Bracket::Round) => error
                    .help("a macro's arguments are variables or labels; put the number in a variable first")
                    .into(),
                _ => no_instruction(line).into(),
            }),
        }
    }

    fn macro_use(&mut self) -> Parse<Statement> {
        let is_call =
            self.is_keyword(0, "call") && self.ahead(1).kind == Kind::Word && self.bracket_after(1).is_some();
        let name = self.word("an instruction")?;
        let called = is_call.then(|| self.take_word());
        let mut arguments = self.macro_arguments()?;
        arguments.iter_mut().zip(called).for_each(|(arguments, called)| arguments.insert(0, called));
        let statement = Statement::Macro { name, arguments };
        if self.ends_line(0) { Ok(statement) } else { Err(self.unexpected("the end of the line")) }
    }

    /// Takes a word, and skips `skipped` tokens after it.
    fn word_before(&mut self, skipped: usize) -> Word {
        let word = self.take_word();
        self.position += skipped;
        word
    }

    fn assignment(&mut self) -> Parse<Statement> {
        let is_same = self.ahead(2).kind == Kind::Word
            && (self.spelling(0) == self.spelling(2)
                || variable_key(self.spelling(0)) == variable_key(self.spelling(2)));
        let by_one = is_same && self.spelling(4) == "1" && self.ends_line(5);
        Ok(match self.ahead(3).kind {
            PLUS if by_one => Statement::Increment(self.word_before(4)),
            MINUS if by_one => Statement::Decrement(self.word_before(4)),
            _ if is_same && self.ends_line(3) => Statement::Skip(self.word_before(2)),
            _ => Statement::Assign(self.word_before(1), Box::new(self.form()?)),
        })
    }

    fn conditional_jump(&mut self) -> Parse<Statement> {
        let then = usize::from(self.is_then(3));
        let is_pure = self.peek() == Kind::Word
            && self.ahead(1).kind == Kind::Operator(Operator::NotEqual)
            && self.spelling(2) == "0"
            && self.is_keyword(3 + then, "goto");
        if is_pure {
            return Ok(Statement::Branch(self.word_before(3 + then), self.label()?));
        }
        let test = self.form()?;
        self.eat_keyword("then");
        self.expect_keyword("GOTO")?;
        Ok(Statement::If(Box::new(test), self.label()?))
    }
}

pub fn no_instruction(line: Span) -> Diagnostic {
    let help = "an instruction is `V <- form`, `IF form GOTO L`, `GOTO L` or a MACRO's use; a comment begins with `#`";
    Diagnostic::error(line, "this line is no instruction").help(help)
}
