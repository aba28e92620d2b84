//! LOOP, WHILE and GOTO programs. `x0` is `Y`, and `xi` is the input `Xi`. Their grammar is with that of forms.

use murec_runtime::machine::place::{FileId, Span};
use rustc_hash::FxHashMap;

use super::scanner::subscript;
use super::writer::{Name, Writer};
use super::{Listing, Read};
use crate::front::s_file::{is_exit, misspelt_label};
use crate::front::source::Diagnostic;
use crate::front::source::limits::MAX_SHOWN;
use crate::front::syntax::form::{Form, FormKind, Operator, Word};
use crate::front::syntax::{Phrase, PhraseKind, division_in_comment, parse_phrases};
use crate::s::spelling::own_key;

/// A statement whose `END` has not come yet.
enum Open {
    Loop { rounds: Name, body: Name, exit: Name },
    While { test: Name, exit: Name },
    If { exit: Name },
}

struct Program {
    out: Writer,
    open: Vec<Open>,
    /// The variables that are set, and where each other one is first read.
    uses: FxHashMap<String, Option<Word>>,
    jumps: Vec<Word>,
}

pub fn read(text: &str, file: FileId, listing: &mut Listing) -> Read<()> {
    let parsed = parse_phrases(text, file);
    listing.errors = parsed.errors;
    let mut program =
        Program { out: Writer::new(false), open: Vec::new(), uses: FxHashMap::default(), jumps: Vec::new() };
    program.out.register(Name::result(), "x0", 0);
    let mut labels = FxHashMap::<String, Word>::default();
    let first = parsed.tree.first().map(|phrase| phrase.span);
    for Phrase { labels: own, kind, span } in parsed.tree {
        for word in own {
            let label = program.out.label(&word.text);
            program.out.mark(&label);
            if let Some(first) = labels.insert(label.text().to_owned(), word.clone()) {
                let error = Diagnostic::error(word.span, format!("the label `{}` is used twice", word.text));
                error.note(first.span, "it is first used here").add_to(&mut listing.errors);
            }
        }
        if !matches!(kind, PhraseKind::Nothing | PhraseKind::End | PhraseKind::Jump(None, _)) {
            listing.recognise(span)?;
        }
        if let PhraseKind::Assign(_, form) = &kind
            && !matches!(form.kind, FormKind::Constant(_))
        {
            let is_input = &mut |word: &str| subscript(&Word { text: word.to_owned(), span }, 'x').is_some();
            division_in_comment(text, span, is_input).into_iter().for_each(|warning| listing.warn(warning));
        }
        program.phrase(kind, span, &text[span.start as usize..span.end as usize])?;
    }
    let Program { mut out, uses, jumps, .. } = program;
    let is_missing = |word: &Word| !labels.contains_key(out.label(&word.text).text()) && !is_exit(word);
    for word in jumps.into_iter().filter(is_missing).take(MAX_SHOWN) {
        let message = format!("no statement has the label `{}`, so this jump halts the program", word.text);
        let near = misspelt_label(&word, labels.values(), "halts the program");
        listing.warn(near.unwrap_or_else(|| Diagnostic::warning(word.span, message)));
    }
    if let Some(span) = first.filter(|_| !matches!(uses.get("Y"), Some(None))) {
        let warning = Diagnostic::warning(span, "this program never sets x0, so its result is 0");
        listing.warn(warning.help("the inputs are x1, x2 and so on, and the result is x0"));
    }
    for word in uses.into_values().flatten().filter(|word| subscript(word, 'x').is_none()) {
        let message = format!("`{}` is read but never set, so it is always 0", word.text);
        listing.warn(Diagnostic::warning(word.span, message).help("the inputs are x1, x2 and so on"));
    }
    listing.file.main = out.finish(None);
    Ok(())
}

impl Program {
    fn variable(&mut self, word: &Word) -> Read<Name> {
        Ok(match subscript(word, 'x').transpose()? {
            Some(0) => Name::result(),
            Some(index) => self.out.register(Name::input(index), &format!("x{index}"), index),
            None => self.out.local(&word.text, usize::MAX),
        })
    }

    /// The form, with the names that its variables have in S.
    fn form(&mut self, mut form: Form) -> Read<Form> {
        let mut renamed = Ok(());
        form.for_each_variable_mut(&mut |word, is_bound| match self.variable(word) {
            Ok(name) => {
                let first = self.uses.entry(name.text().to_owned()).or_insert_with(|| Some(word.clone()));
                first.take_if(|_| is_bound);
                name.text().clone_into(&mut word.text);
            }
            Err(error) => renamed = Err(error),
        });
        renamed.map(|()| form)
    }

    fn unless(&mut self, test: Form) -> Read<Name> {
        let (test, exit) = (self.form(test)?, self.out.fresh_label());
        self.out.jump_if(self.out.operation(Operator::Not, [test]), &exit);
        Ok(exit)
    }

    fn phrase(&mut self, kind: PhraseKind, span: Span, text: &str) -> Read<()> {
        self.out.step(span, 0, text);
        match kind {
            PhraseKind::Nothing => {}
            PhraseKind::Assign(word, form) => self.assignment(&word, form)?,
            PhraseKind::Jump(test, word) => {
                let target = match &word {
                    Some(word) => self.out.label(&word.text),
                    None => self.out.exit(),
                };
                self.jumps.extend(word);
                match test.map(|test| self.form(test)).transpose()? {
                    Some(test) => self.out.jump_if(test, &target),
                    None => self.out.goto(&target),
                }
            }
            PhraseKind::Loop(form) => {
                let (form, out) = (self.form(form)?, &mut self.out);
                let (rounds, body, exit) = (out.helper("rounds"), out.fresh_label(), out.fresh_label());
                out.assign(&rounds, form);
                out.branch(&rounds, &body);
                out.goto(&exit);
                out.mark(&body);
                self.open.push(Open::Loop { rounds, body, exit });
            }
            PhraseKind::While(form) => {
                let test = self.out.fresh_label();
                self.out.mark(&test);
                let exit = self.unless(form)?;
                self.open.push(Open::While { test, exit });
            }
            PhraseKind::If(form) => {
                let exit = self.unless(form)?;
                self.open.push(Open::If { exit });
            }
            PhraseKind::Else => {
                if let Some(Open::If { exit }) = self.open.last_mut() {
                    let otherwise = std::mem::replace(exit, self.out.fresh_label());
                    self.out.aside(span);
                    self.out.goto(exit);
                    self.out.mark(&otherwise);
                }
            }
            PhraseKind::End => self.end(span),
        }
        Ok(())
    }

    fn end(&mut self, span: Span) {
        let out = &mut self.out;
        match self.open.pop() {
            Some(Open::Loop { rounds, body, exit }) => {
                out.decrement(&rounds);
                out.branch(&rounds, &body);
                out.legend.bounded_loops.insert(span);
                out.mark(&exit);
            }
            Some(Open::While { test, exit }) => {
                out.goto(&test);
                out.mark(&exit);
            }
            Some(Open::If { exit }) => out.mark(&exit),
            None => {}
        }
    }

    /// Some courses write `succ(x)` and `pred(x)`.
    fn with_operators(&self, mut form: Form) -> Form {
        let FormKind::Call(name, parts) = &mut form.kind else { return form };
        let operator = match (&*name.text.to_lowercase(), parts.len()) {
            ("succ", 1) => Operator::Add,
            ("pred", 1) => Operator::Monus,
            _ => return form,
        };
        self.out.operation(operator, [self.with_operators(parts.remove(0)), self.out.number(1u8)])
    }

    /// `xi := xi + 1` and `xi := xi - 1` are the two steps of S, and `xi := xj + 0` is a copy.
    fn assignment(&mut self, word: &Word, form: Form) -> Read<()> {
        let variable = self.variable(word)?;
        self.uses.insert(variable.text().to_owned(), None);
        let is_own = |form: &Form| matches!(&form.kind, FormKind::Word(read) if own_key(&read.text) == own_key(&word.text));
        let is = |form: &Form, number: u8| matches!(&form.kind, FormKind::Constant(value) if value.as_number() == Some(&number.into()));
        let form = self.with_operators(form);
        let form = match form.kind {
            FormKind::Operation(Operator::Add | Operator::Monus, mut parts) if is(&parts[1], 0) => {
                parts.swap_remove(0)
            }
            FormKind::Operation(operator @ (Operator::Add | Operator::Monus), parts)
                if is_own(&parts[0]) && is(&parts[1], 1) =>
            {
                if operator == Operator::Add {
                    self.out.increment(&variable)
                } else {
                    self.out.decrement(&variable)
                }
                return Ok(());
            }
            kind => Form::new(kind, form.span),
        };
        if is_own(&form) {
            self.out.skip(&variable);
        } else {
            let form = self.form(form)?;
            self.out.assign(&variable, form);
        }
        Ok(())
    }
}
