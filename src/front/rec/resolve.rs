//! Turns forms into terms: finds what each word means, and checks the number of arguments.

mod equations;
mod lambdas;
mod schemes;
mod unknown;
mod zero;

use murec_runtime::UBig;
use murec_runtime::machine::operation::Primitive;
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;
use murec_runtime::value::name::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::builtin;
use super::scope::Scope;
use super::term::{Builtin, Callee, Definitions, Kind, Local, Operation, Passed, Term};
use crate::front::source::{Diagnostic, Language};
use crate::front::syntax::form::{self, Bound, Bounded, Form, FormKind, Operator, Word};
use crate::s::spelling::{plain_digit, variable_key};
use crate::s::{FunctionId, Notation};
pub use equations::declare;
pub(super) use equations::zero_case;
pub(super) use unknown::no_value;
pub(super) use zero::zero_test;

/// Resolves the forms of one file. After an error it goes on with a placeholder, to find the others.
pub struct Resolver<'a> {
    definitions: &'a mut Definitions,
    scope: &'a Scope,
    errors: &'a mut Vec<Diagnostic>,
    language: Language,
    notation: Notation,
    /// The bindings of each word, innermost last.
    bindings: FxHashMap<String, Vec<Binding>>,
    /// The bound words, in the order of their binding.
    bound: Vec<String>,
    nonzero: FxHashSet<Local>,
    /// In S, the variables of the current program or macro.
    free: FxHashMap<String, Local>,
    /// How many variables the file's schemes have been spelt out with.
    scheme_size: usize,
    /// How many placeholders and errors there have been.
    faults: usize,
}

#[derive(Clone)]
enum Binding {
    Local(Local),
    /// The name that `label` gives, with the variables that its function captures.
    Label(FunctionId, Vec<Local>),
}

impl<'a> Resolver<'a> {
    pub fn new(
        definitions: &'a mut Definitions,
        scope: &'a Scope,
        language: Language,
        errors: &'a mut Vec<Diagnostic>,
    ) -> Resolver<'a> {
        let (bindings, bound, nonzero, free) = Default::default();
        Resolver {
            definitions,
            scope,
            errors,
            language,
            notation: Notation::Numeric,
            bindings,
            bound,
            nonzero,
            free,
            scheme_size: 0,
            faults: 0,
        }
    }

    /// Begins a program or macro in S, where every word that a form does not bind is a variable.
    pub fn begin_block(&mut self, notation: Notation) {
        (self.notation, self.free) = (notation, FxHashMap::default());
    }

    /// A variable of the current program or macro.
    pub fn free_variable(&mut self, word: &Word) -> Local {
        let entry = self.free.entry(variable_key(&word.text));
        *entry.or_insert_with(|| self.definitions.local(&word.text, word.span, false))
    }

    pub fn free_variables(&self) -> impl Iterator<Item = Local> {
        self.free.values().copied()
    }

    pub fn knows_function(&self, word: &str) -> bool {
        self.callee(word).is_some()
    }

    /// The function that an `export` names.
    pub fn exported(&mut self, word: &Word) -> Option<FunctionId> {
        match self.required_callee(word)? {
            Callee::Defined(id) => return Some(id),
            Callee::Builtin(_) => self.report(Diagnostic::error(
                word.span,
                format!("`{}` is built in, and needs no export", word.text),
            )),
        }
        None
    }

    pub fn report(&mut self, error: Diagnostic) {
        self.faults += 1;
        error.add_to(self.errors);
    }

    fn fail(&mut self, span: Span, error: Diagnostic) -> Term {
        self.report(error);
        Term::number(0u8, span)
    }

    fn key(&self, word: &str) -> String {
        if self.language == Language::S { variable_key(word) } else { word.to_owned() }
    }

    fn binding(&self, word: &str) -> Option<&Binding> {
        match self.language {
            Language::Rec => self.bindings.get(word)?.last(),
            Language::S => self.bindings.get(&variable_key(word))?.last(),
        }
    }

    fn bind(&mut self, word: &str, binding: Binding) {
        let key = self.key(word);
        self.bindings.entry(key.clone()).or_default().push(binding);
        self.bound.push(key);
    }

    fn bind_local(&mut self, word: &Word, is_number: bool) -> Local {
        let local = self.definitions.local(&word.text, word.span, is_number);
        self.bind(&word.text, Binding::Local(local));
        local
    }

    /// Runs `resolve`, then forgets the bindings that it made.
    fn scoped<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        let result = resolve(self);
        for key in self.bound.drain(outer..) {
            self.bindings.get_mut(&key).and_then(Vec::pop);
        }
        result
    }

    pub fn term(&mut self, form: &Form) -> Term {
        let span = form.span;
        let kind = match &form.kind {
            FormKind::Constant(value) => Kind::Constant(value.clone()),
            FormKind::Word(word) => return self.word(word),
            FormKind::Group(inner) => return self.term(inner),
            FormKind::Call(word, arguments) => return self.call(word, arguments, span),
            FormKind::Operation(operator, operands) => return self.operation(*operator, operands, span),
            FormKind::Coding(primitive, parts) => {
                Kind::Apply(Operation::Primitive(*primitive), self.terms(parts))
            }
            FormKind::Conditional(clauses) => self.conditional(clauses),
            FormKind::Let(bindings, body) => self.scoped(|resolver| {
                let bind = |(word, form): &(Word, Form)| {
                    let value = resolver.argument(form);
                    (resolver.bind_value(word, &value), value)
                };
                Kind::Let(bindings.iter().map(bind).collect(), Box::new(resolver.term(body)))
            }),
            FormKind::Bounded(bounded) => self.bounded(bounded),
            FormKind::Application(lambda, arguments) => return self.application(lambda, arguments, span),
            FormKind::Lambda(lambda) => return self.fail(span, no_value(lambda.head, "this lambda")),
        };
        Term { kind, span }
    }

    fn terms(&mut self, forms: &[Form]) -> Vec<Term> {
        forms.iter().map(|form| self.term(form)).collect()
    }

    fn bind_value(&mut self, word: &Word, value: &Term) -> Local {
        self.bind_local(word, self.definitions.is_number(value, self.notation))
    }

    fn variable(&mut self, local: Local, span: Span) -> Term {
        self.definitions.locals[local].is_used = true;
        Term { kind: Kind::Variable { local, is_nonzero: self.nonzero.contains(&local) }, span }
    }

    fn word(&mut self, word: &Word) -> Term {
        let Word { text, span } = word;
        let value = match (self.binding(text), text.as_str()) {
            (Some(&Binding::Local(local)), _) => return self.variable(local, *span),
            (Some(Binding::Label(..)), _) => return self.fail(*span, no_value(*span, &format!("`{text}`"))),
            _ if self.language == Language::S => {
                let local = self.free_variable(word);
                return self.variable(local, *span);
            }
            (_, "T" | "F") => return Term::truth(text == "T", self.notation, *span),
            (_, "nil") => Some(Value::nil()),
            _ => Name::parse(text).filter(|_| form::is_name(text)).map(Value::name),
        };
        let Some(value) = value else {
            return self.nth_prime(word).unwrap_or_else(|| self.fail(*span, self.unknown_word(word)));
        };
        if let Some(&Binding::Local(local)) = self.binding(&text.to_lowercase()) {
            let parameter = &self.definitions.locals[local].name;
            let message = format!("`{text}` is a name, not the variable `{parameter}`, which is never used");
            let warning =
                Diagnostic::warning(*span, message).help("case matters: a variable begins in lower case");
            self.definitions.slips.push((warning.fix(*span, parameter).misreading(), Some(local)));
        }
        Term { kind: Kind::Constant(value), span: *span }
    }

    /// Davis's `p_i`, where `i` is a number or a variable and the whole is none.
    fn nth_prime(&mut self, word: &Word) -> Option<Term> {
        let Word { text, span } = word;
        let lowered =
            || text.strip_prefix('p').filter(|rest| rest.starts_with(|next| plain_digit(next) != next));
        let index: String = text.strip_prefix("p_").or_else(lowered)?.chars().map(plain_digit).collect();
        let index = match self.binding(&index) {
            Some(&Binding::Local(local)) => self.variable(local, *span),
            _ if index.bytes().all(|byte| byte.is_ascii_digit()) => {
                Term::number(index.parse::<UBig>().ok()?, *span)
            }
            _ => return None,
        };
        Some(Term::primitive(Primitive::NthPrime, vec![index], *span))
    }

    /// The function that `word` names outside all bindings.
    fn callee(&self, word: &str) -> Option<Callee> {
        match self.scope.find(word).ok()? {
            Some(function) => Some(Callee::Defined(function)),
            None => Builtin::named(word, self.language).map(Callee::Builtin),
        }
    }

    fn call(&mut self, word: &Word, forms: &[Form], span: Span) -> Term {
        let binding = self.binding(&word.text).filter(|_| self.language == Language::Rec).cloned();
        let callee = match binding {
            Some(Binding::Label(function, captured)) => {
                return self.call_lifted(function, &captured, forms, span);
            }
            Some(Binding::Local(local)) => {
                self.definitions.locals[local].is_used = true;
                self.definitions.has_invocations = true;
                let hides = self.callee(&word.text).map(Box::new);
                let kind = Kind::Invoke { local, hides, arguments: self.arguments(forms) };
                return builtin::received(Term { kind, span }, self.notation);
            }
            None => self.required_callee(word),
        };
        let is_builtin = matches!(callee, Some(Callee::Builtin(_)));
        let arguments = if is_builtin { self.terms(forms) } else { self.arguments(forms) };
        match callee {
            Some(Callee::Defined(id)) if self.definitions.functions[id].takes_functions() => {
                let message = format!("`{}` takes a function, which S cannot pass", word.text);
                self.fail(span, Diagnostic::error(span, message))
            }
            Some(callee) => self.checked_call((&word.text, &callee), arguments, span),
            None => Term::number(0u8, span),
        }
    }

    fn checked_call(&mut self, callee: (&str, &Callee), arguments: Vec<Term>, span: Span) -> Term {
        self.definitions
            .call(callee, arguments, self.notation, span)
            .unwrap_or_else(|error| self.fail(span, *error))
    }

    fn arguments(&mut self, forms: &[Form]) -> Vec<Term> {
        forms.iter().map(|form| self.argument(form)).collect()
    }

    /// A form in a place where a function may be passed.
    fn argument(&mut self, form: &Form) -> Term {
        let span = form.span;
        let (callee, captured, word) = match &form.ungrouped().kind {
            FormKind::Lambda(lambda) => {
                let (function, captured) = self.lift(lambda);
                (Callee::Defined(function), captured, None)
            }
            FormKind::Word(Word { text, .. }) if self.language == Language::Rec && !form::is_name(text) => {
                match (self.binding(text).cloned(), self.callee(text)) {
                    (Some(Binding::Label(function, captured)), _) => {
                        (Callee::Defined(function), captured, None)
                    }
                    (None, Some(callee)) if text != "nil" => (callee, Vec::new(), Some(text.clone())),
                    _ => return self.term(form),
                }
            }
            _ => return self.term(form),
        };
        self.definitions.passed.push(Passed { callee, captured, word, span });
        Term { kind: Kind::Function(self.definitions.passed.len() - 1), span }
    }

    fn operation(&mut self, operator: Operator, forms: &[Form], span: Span) -> Term {
        let operands = self.terms(forms);
        match self.scope.own.get(operator.sign()) {
            Some(&redefined) if self.notation == Notation::Symbolic => {
                return Term { kind: Kind::Call(redefined, operands), span };
            }
            Some(&redefined) => {
                let message =
                    format!("this is the built-in `{}`, not the one that the file defines", operator.sign());
                let warning = Diagnostic::warning(span, message)
                    .note(
                        self.definitions.functions[redefined].span,
                        "this reaches only the symbolic definitions",
                    )
                    .help("to use it, write the head of this definition with square brackets");
                self.definitions.slips.push((warning, None));
            }
            None => {}
        }
        builtin::operator(operator, operands, self.notation, span)
    }

    fn conditional(&mut self, clauses: &[(Option<Form>, Form)]) -> Kind {
        let (mut resolved, mut learnt) = (Vec::new(), Vec::new());
        for (test, result) in clauses {
            let test = match test {
                Some(test) => self.term(test),
                None => Term::truth(true, self.notation, result.span),
            };
            let split = zero_test(&test).filter(|split| !self.nonzero.contains(&split.local));
            let if_true = split.filter(|split| !split.answer_at_zero).map(|split| split.local);
            self.nonzero.extend(if_true);
            resolved.push([test, self.term(result)]);
            if_true.map(|local| self.nonzero.remove(&local));
            learnt.extend(split.filter(|split| split.answer_at_zero).map(|split| split.local));
            self.nonzero.extend(learnt.last());
        }
        for local in learnt {
            self.nonzero.remove(&local);
        }
        Kind::Conditional(resolved)
    }

    fn bounded(&mut self, bounded: &Bounded<Word, Form>) -> Kind {
        let [from, to] = [&bounded.from, &bounded.to].map(|bound| {
            bound
                .as_ref()
                .map(|bound| Bound { value: self.term(&bound.value), is_left_out: bound.is_left_out })
        });
        self.scoped(|resolver| {
            let counter = resolver.bind_local(&bounded.counter, true);
            let body = resolver.term(&bounded.body);
            Kind::Bounded(Box::new(Bounded { operator: bounded.operator, counter, from, to, body }))
        })
    }

    /// Makes every result of a numeric function's body that may be no number undefined if it is none.
    fn require_number(&self, term: &mut Term) {
        match &mut term.kind {
            Kind::Conditional(clauses) => {
                clauses.iter_mut().for_each(|[_, result]| self.require_number(result))
            }
            Kind::Let(_, body) => self.require_number(body),
            _ => {
                if !self.definitions.is_number(term, Notation::Numeric) {
                    *term = Term::primitive(Primitive::RequireNumber, vec![term.take()], term.span);
                }
            }
        }
    }
}
