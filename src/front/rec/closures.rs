//! Does away with functional arguments (defunctionalisation).
//!
//! Inference sorts the variables into those that hold values and classes of those that hold functions. A passed
//! function then becomes a value, its closure: a number that tells it from the others of its class, with the
//! variables that it captures. A call of a variable becomes a call of its class's dispatcher, whose equations
//! take the closures apart.

mod inference;

use indexmap::IndexMap;
use murec_runtime::machine::operation::Primitive;
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;
use rustc_hash::FxHashMap;

use super::term::{Callee, Definition, Definitions, Equation, Kind, Passed, Role, Term};
use crate::front::source::Diagnostic;
use crate::front::syntax::definition::Pattern;
use crate::s::{FunctionId, Notation};
use inference::{Class, Inference};

pub fn convert_closures(definitions: &mut Definitions, errors: &mut Vec<Diagnostic>) {
    if definitions.passed.is_empty() && !definitions.has_invocations {
        return;
    }
    // Nothing can be inferred of a function whose definition is in error, nor so of what is passed to it.
    let is_broken =
        |function: &Definition| function.arity.is_none() && !matches!(function.role, Role::Program(_));
    if definitions.functions.values().any(is_broken) {
        return;
    }
    let inference = Inference::solve(definitions, errors);
    if !errors.is_empty() {
        return;
    }
    let written: Vec<FunctionId> = definitions.functions.keys().collect();
    let mut conversion = Conversion {
        definitions,
        inference,
        errors,
        closures: Vec::new(),
        dispatchers: FxHashMap::default(),
    };
    conversion.make_closures();
    for id in written {
        let function = &mut conversion.definitions.functions[id];
        let positions = 0..function.arity.unwrap_or_default();
        function.functional =
            positions.filter(|&position| conversion.inference.takes_function(id, position)).collect();
        let (notation, mut equations) = (function.notation, std::mem::take(&mut function.equations));
        equations.iter_mut().for_each(|equation| conversion.convert(&mut equation.body, notation));
        conversion.definitions.functions[id].equations = equations;
    }
}

struct Conversion<'a> {
    definitions: &'a mut Definitions,
    inference: Inference,
    errors: &'a mut Vec<Diagnostic>,
    /// The term that makes the closure of each passed function.
    closures: Vec<Term>,
    dispatchers: FxHashMap<Class, FunctionId>,
}

impl Conversion<'_> {
    fn make_closures(&mut self) {
        let passed = std::mem::take(&mut self.definitions.passed);
        let mut members: IndexMap<Class, Vec<&Passed>> = IndexMap::new();
        let mut known_tags = FxHashMap::default();
        let tag = |(index, function): (usize, &'_ Passed)| {
            let class = self.inference.class_of_passed(index);
            let fellows = members.entry(class).or_default();
            // A built-in stays apart from its other mentions, so that a fault in it marks the right one.
            let tag = match function.callee {
                Callee::Defined(id) => *known_tags.entry((class, id)).or_insert(fellows.len()),
                Callee::Builtin(_) => fellows.len(),
            };
            if tag == fellows.len() {
                fellows.push(&passed[index]);
            }
            (class, tag)
        };
        let tags: Vec<(Class, usize)> = passed.iter().enumerate().map(tag).collect();
        for (function, (class, tag)) in passed.iter().zip(tags) {
            let tag = Some(tag).filter(|_| members[&class].len() > 1);
            self.closures.push(closure(tag, function));
        }
        for (class, fellows) in members {
            let tagged =
                |(tag, function)| self.dispatch(class, Some(tag).filter(|_| fellows.len() > 1), function);
            let equations = fellows.iter().copied().enumerate().filter_map(tagged).collect();
            let dispatcher = self.dispatcher(class);
            self.definitions.functions[dispatcher].equations = equations;
        }
    }

    fn dispatcher(&mut self, class: Class) -> FunctionId {
        *self.dispatchers.entry(class).or_insert_with(|| {
            let (arity, local, span) = self.inference.call_of(class);
            let name = &self.definitions.locals[local].name;
            self.definitions.functions.push(Definition::new(
                name,
                span,
                Notation::Symbolic,
                Some(arity + 1),
                Role::Lifted,
            ))
        })
    }

    /// The dispatcher's equation for one function of its class.
    fn dispatch(&mut self, class: Class, tag: Option<usize>, function: &Passed) -> Option<Equation> {
        let span = function.span;
        let inputs: Vec<_> =
            (0..self.inference.call_of(class).0).map(|_| self.definitions.local("_", span, false)).collect();
        function
            .captured
            .iter()
            .chain(&inputs)
            .for_each(|&local| self.definitions.locals[local].is_used = true);
        let arguments =
            function.captured.iter().chain(&inputs).map(|&local| Term::variable(local, span)).collect();
        let word = function.word.as_deref().unwrap_or("lambda");
        let body = self.definitions.call((word, &function.callee), arguments, Notation::Symbolic, span);
        let body = body.map_err(|error| self.errors.push(*error)).ok()?;
        let any = |&local| Pattern::Any(Some(local));
        let mut parts: Vec<_> = function.captured.iter().map(any).collect();
        if let Some(tag) = tag {
            parts.resize_with(parts.len().max(1), || Pattern::Any(None));
            parts.insert(0, Pattern::Atom(Value::number(tag)));
        }
        let closure =
            parts.into_iter().rev().reduce(|cdr, car| Pattern::pair(car, cdr)).unwrap_or(Pattern::Any(None));
        Some(Equation {
            head: span,
            patterns: std::iter::once(closure).chain(inputs.iter().map(any)).collect(),
            body,
        })
    }

    fn convert(&mut self, term: &mut Term, notation: Notation) {
        term.for_each_part_mut(|part| self.convert(part, notation));
        let span = term.span;
        match &mut term.kind {
            Kind::Function(index) => *term = self.closures[*index].take(),
            Kind::Invoke { local, hides, arguments } => {
                match (self.inference.class_of_local(*local), hides) {
                    (Some(class), _) => {
                        arguments.insert(0, Term::variable(*local, span));
                        term.kind = Kind::Call(self.dispatcher(class), std::mem::take(arguments));
                    }
                    (None, Some(hidden)) => {
                        let word = &self.definitions.locals[*local].name;
                        match self.definitions.call((word, hidden), std::mem::take(arguments), notation, span)
                        {
                            Ok(call) => *term = call,
                            Err(error) => self.errors.push(*error),
                        }
                    }
                    (None, None) => {
                        unreachable!("inference makes a called variable a function, or reports it")
                    }
                }
            }
            _ => {}
        }
    }
}

/// `(tag first second ... . last)`, without the tag if the class has no other function.
fn closure(tag: Option<usize>, function: &Passed) -> Term {
    let span: Span = function.span;
    let mut parts: Vec<Term> = function.captured.iter().map(|&local| Term::variable(local, span)).collect();
    match tag {
        Some(tag) if parts.is_empty() => {
            return Term { kind: Kind::Constant(Value::list([Value::number(tag)])), span };
        }
        Some(tag) => parts.insert(0, Term::number(tag, span)),
        None => {}
    }
    let pair = |cdr, car| Term::primitive(Primitive::Cons, vec![car, cdr], span);
    parts.into_iter().rev().reduce(pair).unwrap_or_else(|| Term::number(0u8, span))
}
