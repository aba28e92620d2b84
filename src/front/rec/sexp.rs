//! Levin's `*` translation: a program as the value that the `levin` library's `apply` takes.
//!
//! Definitions in the book's own notation come out as the book has them. Equations become conditionals, bounded
//! operators become functions, and numeric forms spell out their 1 and 0. `LET` is the one addition.

mod names;

use indexmap::IndexSet;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::value::Value;
use rustc_hash::FxHashMap;

use super::term::{Definition, Definitions, Kind, Local, Operation, Role, Term};
use crate::front::source::Diagnostic;
use crate::front::syntax::definition::Pattern;
use crate::front::syntax::form::{Bounded, Quantifier};
use crate::s::{FunctionId, Notation};
use names::{Names, predicate_name, primitive_name};

const SPECIAL_FORMS: [&str; 5] = ["QUOTE", "COND", "AND", "OR", "LET"];
const CONSTANTS: [&str; 3] = ["T", "F", "NIL"];

/// The definitions of `entry` and of all that it calls, one a line.
pub fn sexp(definitions: &Definitions, entry: FunctionId) -> Result<String, Box<Diagnostic>> {
    // A definition hides the basic function of its name, so a first pass finds which of those are needed.
    let mut basics = IndexSet::new();
    let mut text = String::new();
    for _ in 0..2 {
        let reserved = SPECIAL_FORMS.into_iter().chain(CONSTANTS).chain(basics.iter().map(String::as_str));
        let mut translation = Translation {
            definitions,
            function_names: Names::avoiding(reserved),
            functions: Default::default(),
            basics: IndexSet::new(),
            variable_names: Names::avoiding(CONSTANTS),
            variables: FxHashMap::default(),
            notation: Notation::Symbolic,
            helpers: Vec::new(),
        };
        text = translation.program(entry)?;
        basics = translation.basics;
    }
    Ok(text)
}

struct Translation<'a> {
    definitions: &'a Definitions,
    function_names: Names,
    /// The functions reached so far.
    functions: indexmap::IndexMap<FunctionId, String>,
    basics: IndexSet<String>,
    variable_names: Names,
    variables: FxHashMap<Local, String>,
    notation: Notation,
    /// The definitions that stand for the current function's bounded operators.
    helpers: Vec<String>,
}

fn list(head: &str, items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().fold(format!("({head}"), |text, item| text + " " + &item) + ")"
}

fn constant(value: &Value) -> String {
    let text = value.to_string();
    if value.as_number().is_some() || CONSTANTS.contains(&&*text) { text } else { format!("(QUOTE {text})") }
}

fn bound(bindings: Vec<String>, body: String) -> String {
    if bindings.is_empty() { body } else { format!("(LET ({}) {body})", bindings.join(" ")) }
}

impl Translation<'_> {
    fn program(&mut self, entry: FunctionId) -> Result<String, Box<Diagnostic>> {
        let (mut lines, mut done) = (Vec::new(), 0);
        self.function(entry);
        while let Some((&id, name)) = self.functions.get_index(done) {
            let (definition, name) = (&self.definitions.functions[id], name.clone());
            if matches!(definition.role, Role::Program(_)) {
                let message = format!(
                    "`{}` is a program in S, and only definitions have a * translation",
                    definition.name
                );
                return Err(Diagnostic::error(definition.span, message).into());
            }
            lines.push(self.definition(&name, definition));
            lines.append(&mut self.helpers);
            done += 1;
        }
        Ok(format!("({})\n", lines.join("\n ")))
    }

    fn function(&mut self, id: FunctionId) -> String {
        let name = &self.definitions.functions[id].name;
        self.functions.entry(id).or_insert_with(|| self.function_names.fresh(name, "OPERATOR")).clone()
    }

    fn variable(&mut self, local: Local) -> String {
        let name = &self.definitions.locals[local].name;
        self.variables.entry(local).or_insert_with(|| self.variable_names.fresh(name, "V")).clone()
    }

    fn basic(&mut self, name: &str, operands: impl IntoIterator<Item = String>) -> String {
        self.basics.insert(name.to_owned());
        list(name, operands)
    }

    fn definition(&mut self, name: &str, definition: &Definition) -> String {
        (self.variable_names, self.variables) = (Names::avoiding(CONSTANTS), FxHashMap::default());
        self.notation = definition.notation;
        let (parameters, body) = match &definition.equations[..] {
            [only] if only.patterns.iter().all(|pattern| matches!(pattern, Pattern::Any(_))) => {
                let name = |pattern: &Pattern<Local>| match pattern {
                    Pattern::Any(Some(local)) => self.variable(*local),
                    _ => self.variable_names.fresh("_", "V"),
                };
                (only.patterns.iter().map(name).collect::<Vec<_>>(), self.value(&only.body))
            }
            equations => {
                let positions = 1..=definition.arity.unwrap_or_default();
                let parameters: Vec<_> = positions
                    .map(|position| self.variable_names.fresh(&format!("ARG{position}"), ""))
                    .collect();
                let mut clauses = Vec::new();
                for equation in equations {
                    let (mut tests, mut bindings) = (Vec::new(), Vec::new());
                    for (pattern, parameter) in equation.patterns.iter().zip(&parameters) {
                        self.pattern(pattern, parameter.clone(), &mut tests, &mut bindings);
                    }
                    let test = if tests.len() > 1 {
                        list("AND", tests)
                    } else {
                        tests.pop().unwrap_or("T".to_owned())
                    };
                    clauses.push(format!("({test} {})", bound(bindings, self.value(&equation.body))));
                }
                (parameters, list("COND", clauses))
            }
        };
        let checked = parameters
            .iter()
            .enumerate()
            .filter(|(at, _)| definition.gives_number() && !definition.functional.contains(at));
        let checks =
            checked.map(|(_, name)| format!("({name} {})", self.basic("PLUS", [name.clone()]))).collect();
        format!("({name} ({}) {})", parameters.join(" "), bound(checks, body))
    }

    fn pattern(
        &mut self,
        pattern: &Pattern<Local>,
        mut part: String,
        tests: &mut Vec<String>,
        bindings: &mut Vec<String>,
    ) {
        let local = match pattern {
            Pattern::Any(local) => local,
            Pattern::Atom(value) => return tests.push(self.basic("EQUAL", [part, constant(value)])),
            Pattern::AtLeast(local, least) => {
                tests.push(self.basic("NUM", [part.clone()]));
                tests.push(self.basic("GREATEREQUAL", [part.clone(), least.to_string()]));
                part = self.basic("DIFFERENCE", [part, least.to_string()]);
                local
            }
            Pattern::Multiple { variable, factor, least } => {
                tests.push(self.basic("NUM", [part.clone()]));
                tests.push(self.basic("GREATEREQUAL", [part.clone(), least.to_string()]));
                let parts = [self.basic("DIFFERENCE", [part, least.to_string()]), factor.to_string()];
                let rest = self.basic("REMAINDER", parts.clone());
                tests.push(self.basic("EQUAL", [rest, "0".to_owned()]));
                part = self.basic("QUOTIENT", parts);
                variable
            }
            Pattern::Pair(halves) => {
                let is_atom = self.basic("ATOM", [part.clone()]);
                tests.push(self.basic("NOT", [is_atom]));
                for (half, letter) in halves.iter().zip(["A", "D"]) {
                    let half_part = match part
                        .strip_prefix("(C")
                        .and_then(|path| path.strip_suffix(')')?.split_once(' '))
                    {
                        Some((path, whole)) => self.basic(&format!("C{letter}{path}"), [whole.to_owned()]),
                        None => self.basic(&format!("C{letter}R"), [part.clone()]),
                    };
                    self.pattern(half, half_part, tests, bindings);
                }
                return;
            }
        };
        if let Some(local) = local.filter(|&local| self.definitions.locals[local].is_used) {
            bindings.push(format!("({} {part})", self.variable(local)));
        }
    }

    fn values(&mut self, terms: &[Term]) -> Vec<String> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    fn value(&mut self, term: &Term) -> String {
        if self.notation == Notation::Numeric && term.is_test() || is_answer(term) {
            format!("(COND ({} 1) (T 0))", self.form(term))
        } else {
            self.form(term)
        }
    }

    fn test(&mut self, term: &Term) -> String {
        match term.as_truth(self.notation) {
            Some(holds) => constant(&Value::truth(holds)),
            None if self.notation == Notation::Numeric && !term.is_test() => self.nonzero(term),
            None => self.form(term),
        }
    }

    fn nonzero(&mut self, term: &Term) -> String {
        if is_answer(term) {
            return self.form(term);
        }
        let value = self.value(term);
        self.basic("GREATER", [value, "0".to_owned()])
    }

    /// The translation of `term`, in which a test gives `T` or `F` whatever the notation.
    fn form(&mut self, term: &Term) -> String {
        match &term.kind {
            Kind::Constant(value) => constant(value),
            Kind::Variable { local, .. } => self.variable(*local),
            Kind::Apply(operation, operands) => self.operation(operation, operands),
            Kind::Call(callee, arguments) => list(&self.function(*callee), self.values(arguments)),
            Kind::Not(inner) => {
                let inner = self.test(inner);
                self.basic("NOT", [inner])
            }
            Kind::And(parts) => list("AND", parts.iter().map(|part| self.test(part))),
            Kind::Or(parts) => list("OR", parts.iter().map(|part| self.test(part))),
            Kind::Conditional(clauses) => list(
                "COND",
                clauses.iter().map(|[test, result]| format!("({} {})", self.test(test), self.value(result))),
            ),
            Kind::Let(bindings, body) => {
                let bindings = bindings
                    .iter()
                    .map(|(local, value)| format!("({} {})", self.variable(*local), self.value(value)));
                bound(bindings.collect(), self.value(body))
            }
            Kind::Bounded(bounded) => self.bounded(bounded),
            Kind::Function(_) | Kind::Invoke { .. } => {
                unreachable!("closure conversion leaves no functional arguments")
            }
        }
    }

    fn operation(&mut self, operation: &Operation, operands: &[Term]) -> String {
        let mut operands: Vec<&Term> = operands.iter().rev().collect();
        let path;
        let name = match operation {
            Operation::Predicate(Predicate::IsNonZero) => return self.nonzero(operands[0]),
            Operation::Predicate(predicate) => predicate_name(*predicate),
            Operation::Primitive(primitive @ (Primitive::Add | Primitive::Multiply)) => {
                // `a + b + c` is one form of three operands.
                while let Some(Term { kind: Kind::Apply(_, inner), .. }) = operands
                    .pop_if(|first| matches!(&first.kind, Kind::Apply(inner, _) if inner == operation))
                {
                    operands.extend(inner.iter().rev());
                }
                primitive_name(*primitive)
            }
            Operation::Primitive(primitive) | Operation::Fold(primitive) => primitive_name(*primitive),
            Operation::Path(letters) => {
                path = format!("C{}R", letters.to_uppercase());
                &path
            }
            Operation::List => "LIST",
            Operation::Successor => "SUCCESSOR",
            Operation::Predecessor => "PREDECESSOR",
            Operation::Null => "NULL",
        };
        let operands: Vec<String> = operands.into_iter().rev().map(|operand| self.value(operand)).collect();
        self.basic(name, operands)
    }

    /// A call of a new function over the counter, the bound, the result so far and the variables of the body.
    fn bounded(&mut self, bounded: &Bounded<Local, Term>) -> String {
        let Bounded { operator, from, to, body, .. } = bounded;
        let mut outer = IndexSet::new();
        body.walk(&mut |term| {
            outer.extend(term.as_local().and_then(|local| self.variables.get(&local).cloned()))
        });
        let mut first = from.as_ref().map_or("0".to_owned(), |from| self.value(&from.value));
        if from.as_ref().is_some_and(|from| from.is_left_out) {
            first = self.basic("SUCCESSOR", [first]);
        }
        let last = to.as_ref().map_or("0".to_owned(), |to| self.value(&to.value));
        let counter = self.variable(bounded.counter);
        let [limit, so_far] = ["LIMIT", "SOFAR"].map(|name| self.variable_names.fresh(name, ""));
        let (word, start) = match operator {
            Quantifier::Sum => ("SUM", "0"),
            Quantifier::Product => ("PRODUCT", "1"),
            Quantifier::ForAll => ("FORALL", "T"),
            Quantifier::Exists => ("EXISTS", "F"),
            Quantifier::Min => ("MIN", "0"),
            Quantifier::Max => ("MAX", "0"),
        };
        let name = self.function_names.fresh(word, "");
        let call = |own: [String; 3]| list(&name, own.into_iter().chain(outer.iter().cloned()));
        let next = self.basic("SUCCESSOR", [counter.clone()]);
        let again = |result: String| call([next.clone(), limit.clone(), result]);
        let go_on = again(so_far.clone());
        let round = match operator {
            Quantifier::Sum | Quantifier::Product => {
                let operands = [so_far.clone(), self.value(body)];
                format!(
                    "(T {})",
                    again(self.basic(if *operator == Quantifier::Sum { "PLUS" } else { "TIMES" }, operands))
                )
            }
            Quantifier::ForAll => format!("({} {go_on}) (T F)", self.test(body)),
            Quantifier::Exists => format!("({} T) (T {go_on})", self.test(body)),
            Quantifier::Min => format!("({} {counter}) (T {go_on})", self.test(body)),
            Quantifier::Max => format!("({} {}) (T {go_on})", self.test(body), again(counter.clone())),
        };
        let end = to.as_ref().map(|to| {
            let is_past = self.basic(
                if to.is_left_out { "GREATEREQUAL" } else { "GREATER" },
                [counter.clone(), limit.clone()],
            );
            format!("({is_past} {so_far})")
        });
        let parameters = list(&counter, [limit, so_far].into_iter().chain(outer.iter().cloned()));
        self.helpers.push(format!("({name} {parameters} {})", list("COND", end.into_iter().chain([round]))));
        call([first, last, start.to_owned()])
    }
}

/// Whether it is a primitive that gives 1 or 0, where the basic function gives `T` or `F`.
fn is_answer(term: &Term) -> bool {
    matches!(term.kind, Kind::Apply(Operation::Primitive(Primitive::Prime | Primitive::Stp), _))
}
