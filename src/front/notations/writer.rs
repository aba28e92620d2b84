//! Writes one program of a machine as lines of macro S, and keeps its legend.

use std::sync::Arc;

use murec_runtime::UBig;
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::front::source::limits::{MAX_INSTRUCTIONS, MAX_SUBSCRIPT};
use crate::front::syntax::form::{Form, FormKind, Operator, Word};
use crate::front::syntax::line::{Block, Head, Line, Statement};
use crate::s::spelling::{is_pure_variable, label_key, own_key, subscript, variable_key};
use crate::s::{Legend, Notation, Step};

/// A variable or a label of the program in S.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Name(String);

pub struct Writer {
    pub legend: Legend,
    lines: Vec<Line>,
    /// Those of the next line.
    labels: Vec<Word>,
    span: Span,
    begins_step: bool,
    variables: Names,
    label_names: Names,
    jumped_to: FxHashSet<String>,
    /// With where each is shown.
    registers: FxHashMap<String, (usize, String)>,
}

/// Gives each of a machine's names one of its own in S, where `A` is `A1` and `Y` is taken.
#[derive(Default)]
struct Names {
    given: FxHashMap<String, Name>,
    taken: FxHashSet<String>,
}

impl Names {
    /// The name for `key`: `wish`, with as many primes as set it apart.
    fn get(&mut self, key: String, wish: &str, key_in_s: fn(&str) -> String) -> Name {
        let name = self.given.entry(key).or_insert_with(|| {
            let mut name = wish.to_owned();
            loop {
                let key = key_in_s(&name);
                let is_too_far = subscript(&key, "ZABCDE").is_some_and(|index| index > MAX_SUBSCRIPT);
                let is_reserved = matches!(&*key, "Y" | "GOTO") || subscript(&key, "X").is_some();
                if !is_too_far && !is_reserved && self.taken.insert(key.clone()) {
                    return Name(if is_pure_variable(&key) { key } else { name });
                }
                name.push('\'');
            }
        });
        name.clone()
    }
}

impl Name {
    pub fn result() -> Name {
        Name("Y".to_owned())
    }

    pub fn input(index: usize) -> Name {
        Name(format!("X{index}"))
    }

    pub fn text(&self) -> &str {
        &self.0
    }
}

impl Writer {
    pub fn new(counts_steps: bool) -> Writer {
        let (lines, labels, span, variables, label_names, jumped_to, registers) = Default::default();
        let legend = Legend { counts_steps, ..Legend::default() };
        Writer {
            legend,
            lines,
            labels,
            span,
            begins_step: false,
            variables,
            label_names,
            jumped_to,
            registers,
        }
    }

    /// Has `variable` shown as `own`, before those of a greater `rank`.
    pub fn register(&mut self, variable: Name, own: &str, rank: usize) -> Name {
        self.registers.entry(variable.0.clone()).or_insert_with(|| (rank, own.to_owned()));
        variable
    }

    /// A register that is neither an input nor the result.
    pub fn local(&mut self, own: &str, rank: usize) -> Name {
        let variable = self.variables.get(own_key(own), own, variable_key);
        self.register(variable, own, rank)
    }

    /// A new variable that the machine does not have.
    pub fn helper(&mut self, stem: &str) -> Name {
        let number = self.variables.given.len();
        self.variables.get(format!("#{number}"), &format!("{stem}{number}"), variable_key)
    }

    /// A number `n` is the label `Ln`.
    pub fn label(&mut self, own: &str) -> Name {
        let own = if own.starts_with(char::is_alphabetic) { own.to_owned() } else { format!("L{own}") };
        self.label_names.get(own_key(&own), &own, label_key)
    }

    pub fn fresh_label(&mut self) -> Name {
        let number = self.label_names.given.len();
        self.label_names.get(format!("#{number}"), &format!("N{number}"), label_key)
    }

    /// A label that no instruction has.
    pub fn exit(&mut self) -> Name {
        self.label_names.get("#".to_owned(), "E", label_key)
    }

    /// Whether the program is too long already. Further lines are dropped, and pasting reports the limit.
    pub fn is_full(&self) -> bool {
        self.lines.len() > MAX_INSTRUCTIONS
    }

    /// What follows is one instruction of the machine.
    pub fn step(&mut self, span: Span, cycles: u8, text: &str) {
        self.legend.steps.insert(span, Step { cycles, text: text.to_owned() });
        (self.span, self.begins_step) = (span, true);
    }

    /// What follows is no step of the machine.
    pub fn aside(&mut self, span: Span) {
        (self.span, self.begins_step) = (span, false);
    }

    /// Gives the next line a label.
    pub fn mark(&mut self, label: &Name) {
        self.labels.push(self.word(label));
    }

    pub fn increment(&mut self, variable: &Name) {
        self.line(Statement::Increment(self.word(variable)));
    }

    pub fn decrement(&mut self, variable: &Name) {
        self.line(Statement::Decrement(self.word(variable)));
    }

    pub fn skip(&mut self, variable: &Name) {
        self.line(Statement::Skip(self.word(variable)));
    }

    /// Jumps unless `variable` is 0.
    pub fn branch(&mut self, variable: &Name, label: &Name) {
        let label = self.target(label);
        self.line(Statement::Branch(self.word(variable), label));
    }

    pub fn goto(&mut self, label: &Name) {
        let name = Word { text: "GOTO".to_owned(), span: self.span };
        let arguments = Some(vec![self.target(label)]);
        self.line(Statement::Macro { name, arguments });
    }

    /// Jumps if `variable` is 0.
    pub fn branch_on_zero(&mut self, variable: &Name, label: &Name) {
        let next = self.fresh_label();
        self.branch(variable, &next);
        self.goto(label);
        self.mark(&next);
    }

    pub fn assign(&mut self, variable: &Name, form: Form) {
        self.pin_step();
        self.line(Statement::Assign(self.word(variable), Box::new(form)));
    }

    pub fn jump_if(&mut self, test: Form, label: &Name) {
        self.pin_step();
        let label = self.target(label);
        self.line(Statement::If(Box::new(test), label));
    }

    /// The expansion of a form may be empty, or begin with a loop. A counted step needs a start that runs once.
    fn pin_step(&mut self) {
        if self.begins_step && self.legend.counts_steps {
            self.skip(&Name::result());
        }
    }

    pub fn value(&self, variable: &Name) -> Form {
        Form::new(FormKind::Word(self.word(variable)), self.span)
    }

    pub fn number(&self, number: impl Into<UBig>) -> Form {
        Form::new(FormKind::Constant(Value::number(number)), self.span)
    }

    pub fn operation<const N: usize>(&self, operator: Operator, operands: [Form; N]) -> Form {
        Form::new(FormKind::Operation(operator, operands.into()), self.span)
    }

    fn word(&self, name: &Name) -> Word {
        Word { text: name.0.clone(), span: self.span }
    }

    fn target(&mut self, label: &Name) -> Word {
        self.jumped_to.insert(label.0.clone());
        self.word(label)
    }

    fn line(&mut self, statement: Statement) {
        let (labels, is_step) = (std::mem::take(&mut self.labels), std::mem::take(&mut self.begins_step));
        if !self.is_full() {
            self.lines.push(Line { labels, statement: Some(statement), span: self.span, is_step });
        }
    }

    /// The program, with only the labels that a jump leads to.
    pub fn finish(mut self, name: Option<Word>) -> Block {
        self.lines
            .iter_mut()
            .for_each(|line| line.labels.retain(|label| self.jumped_to.contains(&label.text)));
        let mut registers: Vec<_> = self.registers.into_iter().collect();
        registers.sort_by(|(_, one), (_, other)| one.cmp(other));
        self.legend.registers = registers.into_iter().map(|(variable, (_, own))| (variable, own)).collect();
        let head = name.map(|name| Head {
            span: name.span,
            name,
            notation: Notation::Numeric,
            parameters: None,
            shown_as: None,
        });
        Block { head, lines: self.lines, legend: Some(Arc::new(self.legend)) }
    }
}
