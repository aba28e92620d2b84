//! Finds which variables hold functions, by unification. Whatever may flow into one variable shares its class.

use cranelift_entity::{EntityRef, SecondaryMap};
use murec_runtime::machine::place::Span;
use petgraph::unionfind::UnionFind;

use crate::front::rec::resolve::no_value;
use crate::front::rec::term::{Callee, Definitions, Kind, Local, Passed, Role, Term};
use crate::front::source::{Diagnostic, counted};
use crate::front::syntax::definition::Pattern;
use crate::s::FunctionId;

/// A variable, a passed function or a parameter position; or the one that stands for all that were unified.
type Node = usize;
pub type Class = Node;

#[derive(Clone, Default)]
enum Holds {
    #[default]
    Unknown,
    /// With the place that shows it.
    Value(Span),
    Function {
        parameters: Option<Vec<Node>>,
        called: Option<(Local, Span)>,
        span: Span,
    },
}

pub struct Inference {
    sets: UnionFind<Node>,
    holds: Vec<Holds>,
    first_passed: Node,
    first_parameter: SecondaryMap<FunctionId, Node>,
}

/// Definitions are believed before calls are, so that an error marks the call.
#[derive(Default)]
struct Constraints<'a> {
    values: Vec<(Local, Span)>,
    invocations: Vec<&'a Term>,
    flows: Vec<(&'a Term, Node)>,
    /// Calls of a variable that hides a function.
    ambiguous: Vec<&'a Term>,
}

struct Solver<'a> {
    definitions: &'a Definitions,
    errors: &'a mut Vec<Diagnostic>,
    inference: Inference,
    constraints: Constraints<'a>,
}

impl Inference {
    pub fn solve(definitions: &Definitions, errors: &mut Vec<Diagnostic>) -> Inference {
        let first_passed = definitions.locals.len();
        let (mut count, mut first_parameter) = (first_passed + definitions.passed.len(), SecondaryMap::new());
        for (id, function) in &definitions.functions {
            first_parameter[id] = count;
            count += function.arity.unwrap_or_default();
        }
        let (sets, holds) = (UnionFind::new(count), vec![Holds::Unknown; count]);
        let inference = Inference { sets, holds, first_passed, first_parameter };
        let mut solver = Solver { definitions, errors, inference, constraints: Constraints::default() };
        solver.gather();
        solver.solve();
        solver.inference
    }

    fn class(&self, node: Node) -> Option<Class> {
        Some(self.sets.find(node)).filter(|&root| matches!(self.holds[root], Holds::Function { .. }))
    }

    pub fn class_of_local(&self, local: Local) -> Option<Class> {
        self.class(local.index())
    }

    pub fn class_of_passed(&self, index: usize) -> Class {
        self.sets.find(self.first_passed + index)
    }

    pub fn takes_function(&self, function: FunctionId, position: usize) -> bool {
        self.class(self.first_parameter[function] + position).is_some()
    }

    /// How many arguments the functions of a class get, and one place where a variable of the class is called.
    pub fn call_of(&self, class: Class) -> (usize, Local, Span) {
        match &self.holds[class] {
            Holds::Function { parameters: Some(parameters), called: Some((local, span)), .. } => {
                (parameters.len(), *local, *span)
            }
            _ => unreachable!("a function that is never called is an error"),
        }
    }

    fn fresh(&mut self, holds: Holds) -> Node {
        self.holds.push(holds);
        self.sets.new_set()
    }

    /// Makes two nodes one. On a conflict it gives what the two that conflict hold.
    fn unify(&mut self, given: Node, wanted: Node) -> Result<(), Box<(Holds, Holds)>> {
        let mut pairs = vec![(given, wanted)];
        while let Some((given, wanted)) = pairs.pop() {
            let (given, wanted) = (self.sets.find_mut(given), self.sets.find_mut(wanted));
            if given == wanted {
                continue;
            }
            let merged = match (self.holds[given].clone(), self.holds[wanted].clone()) {
                (Holds::Unknown, known)
                | (known, Holds::Unknown)
                | (Holds::Value(_), known @ Holds::Value(_)) => known,
                (
                    Holds::Function { parameters: own, called: also_called, .. },
                    Holds::Function { parameters, called, span },
                ) if own
                    .as_ref()
                    .zip(parameters.as_ref())
                    .is_none_or(|(one, other)| one.len() == other.len()) =>
                {
                    pairs.extend(own.iter().flatten().copied().zip(parameters.iter().flatten().copied()));
                    Holds::Function { parameters: parameters.or(own), called: called.or(also_called), span }
                }
                conflict => return Err(Box::new(conflict)),
            };
            self.sets.union(given, wanted);
            let root = self.sets.find_mut(given);
            self.holds[root] = merged;
        }
        Ok(())
    }
}

impl<'a> Solver<'a> {
    /// The nodes of a function's parameters; `None` if it can only take values.
    fn parameters(&self, callee: &Callee) -> Option<std::ops::Range<Node>> {
        let Callee::Defined(id) = *callee else { return None };
        let (function, first) = (&self.definitions.functions[id], self.inference.first_parameter[id]);
        Some(first..first + function.arity?).filter(|_| !matches!(function.role, Role::Program(_)))
    }

    fn gather(&mut self) {
        for (id, function) in &self.definitions.functions {
            for equation in &function.equations {
                for (pattern, node) in equation.patterns.iter().zip(self.inference.first_parameter[id]..) {
                    let other = match pattern {
                        Pattern::Any(None) => continue,
                        Pattern::Any(Some(local)) => local.index(),
                        _ => {
                            pattern.for_each_variable(&mut |&local| self.binds_value(local));
                            self.inference.fresh(Holds::Value(equation.head))
                        }
                    };
                    let _ = self.inference.unify(other, node);
                }
                self.value(&equation.body);
            }
        }
        for (index, passed) in self.definitions.passed.iter().enumerate() {
            let parameters =
                self.parameters(&passed.callee).map(|nodes| nodes.skip(passed.captured.len()).collect());
            let node = self.inference.first_passed + index;
            self.inference.holds[node] = Holds::Function { parameters, called: None, span: passed.span };
        }
    }

    fn binds_value(&mut self, local: Local) {
        let node = self.inference.fresh(Holds::Value(self.definitions.locals[local].span));
        let _ = self.inference.unify(local.index(), node);
    }

    /// Gathers the constraints of a term that must give a value.
    fn value(&mut self, term: &'a Term) {
        match &term.kind {
            Kind::Variable { local, .. } => self.constraints.values.push((*local, term.span)),
            Kind::Function(index) => self.errors.push(misplaced(&self.definitions.passed[*index])),
            Kind::Call(id, arguments) if self.parameters(&Callee::Defined(*id)).is_some() => {
                self.constraints.flows.extend(arguments.iter().zip(self.inference.first_parameter[*id]..));
                arguments.iter().for_each(|argument| self.argument(argument));
            }
            Kind::Let(bindings, body) => {
                for (local, value) in bindings {
                    self.constraints.flows.push((value, local.index()));
                    self.argument(value);
                }
                self.value(body);
            }
            Kind::Invoke { hides, arguments, .. } => {
                if hides.is_some() {
                    &mut self.constraints.ambiguous
                } else {
                    &mut self.constraints.invocations
                }
                .push(term);
                arguments.iter().for_each(|argument| self.argument(argument));
            }
            kind => {
                if let Kind::Bounded(bounded) = kind {
                    self.binds_value(bounded.counter);
                }
                term.for_each_part(|part| self.value(part));
            }
        }
    }

    fn argument(&mut self, term: &'a Term) {
        if !matches!(term.kind, Kind::Variable { .. } | Kind::Function(_)) {
            self.value(term);
        }
    }

    fn solve(&mut self) {
        let Constraints { values, invocations, flows, ambiguous } = std::mem::take(&mut self.constraints);
        let errors = self.errors.len();
        invocations.into_iter().for_each(|term| self.invoke(term));
        for (local, span) in values {
            let value = self.inference.fresh(Holds::Value(span));
            self.flow(&Term::variable(local, span), value);
        }
        flows.into_iter().for_each(|(term, node)| self.flow(term, node));
        ambiguous.into_iter().for_each(|term| self.invoke(term));
        if self.errors.len() == errors {
            self.check_passed();
        }
    }

    fn invoke(&mut self, term: &Term) {
        let Kind::Invoke { local, hides, arguments } = &term.kind else { return };
        let holds_value = match self.inference.holds[self.inference.sets.find(local.index())] {
            Holds::Unknown => arguments.iter().any(|argument| argument.as_local() == Some(*local)),
            Holds::Value(_) => true,
            Holds::Function { .. } => false,
        };
        let parameters: Vec<Node> = match hides.as_ref().filter(|_| holds_value) {
            Some(hidden) => {
                self.binds_value(*local);
                match self.parameters(hidden) {
                    Some(nodes) => nodes.collect(),
                    None => arguments.iter().map(|_| self.inference.fresh(Holds::Value(term.span))).collect(),
                }
            }
            None => {
                let nodes: Vec<Node> =
                    arguments.iter().map(|_| self.inference.fresh(Holds::Unknown)).collect();
                let called = Some((*local, term.span));
                let function = self.inference.fresh(Holds::Function {
                    parameters: Some(nodes.clone()),
                    called,
                    span: term.span,
                });
                self.flow(&Term::variable(*local, term.span), function);
                nodes
            }
        };
        arguments.iter().zip(parameters).for_each(|(argument, node)| self.flow(argument, node));
    }

    fn flow(&mut self, term: &Term, wanted: Node) {
        let (given, subject) = match term.kind {
            Kind::Variable { local, .. } => (local.index(), Some(&self.definitions.locals[local].name)),
            Kind::Function(index) => {
                (self.inference.first_passed + index, self.definitions.passed[index].word.as_ref())
            }
            _ => (self.inference.fresh(Holds::Value(term.span)), None),
        };
        let Err(conflict) = self.inference.unify(given, wanted) else { return };
        let subject = subject.map_or("this".to_owned(), |word| format!("`{word}`"));
        let explained = |error: Diagnostic, span, note: &str| {
            if span == term.span { error } else { error.note(span, note) }
        };
        self.errors.push(match (*conflict, &term.kind) {
            ((Holds::Function { .. }, Holds::Value(_)), Kind::Function(index)) => {
                misplaced(&self.definitions.passed[*index])
            }
            ((Holds::Function { span, .. }, Holds::Value(_)), _) => {
                explained(no_value(term.span, &subject), span, "this makes it a function")
            }
            ((Holds::Value(value), Holds::Function { span, .. }), _) => {
                let error = Diagnostic::error(
                    term.span,
                    format!("{subject} is a value, but a function is needed here"),
                );
                let error = explained(
                    explained(error, value, "this makes it a value"),
                    span,
                    "this needs the function",
                );
                error.help("pass a function's name or a lambda; a variable followed by a bracket is a call")
            }
            (
                (
                    Holds::Function { parameters: own, span: first, .. },
                    Holds::Function { parameters, span, .. },
                ),
                _,
            ) => {
                let [has, needs] = [own, parameters].map(|nodes| nodes.unwrap_or_default().len());
                let message = format!(
                    "{subject} takes {}, but a function of {needs} is needed here",
                    counted(has, "argument")
                );
                explained(
                    explained(Diagnostic::error(term.span, message), first, "this fixes its arguments"),
                    span,
                    "this needs the other number",
                )
            }
            _ => return,
        });
    }

    fn check_passed(&mut self) {
        for (index, passed) in self.definitions.passed.iter().enumerate() {
            match &self.inference.holds[self.inference.class_of_passed(index)] {
                Holds::Function { called: Some(_), parameters, span } => {
                    let gets_function =
                        parameters.iter().flatten().any(|&node| self.inference.class(node).is_some());
                    if gets_function && self.parameters(&passed.callee).is_none() {
                        let error = Diagnostic::error(
                            passed.span,
                            "this takes only values, but would be given a function",
                        );
                        self.errors.push(error.note(*span, "it is called here"));
                    }
                }
                _ => self.errors.push(misplaced(passed)),
            }
        }
    }
}

/// The error for a function that is passed to a parameter that is never called.
fn misplaced(passed: &Passed) -> Diagnostic {
    match &passed.word {
        Some(word) if word.len() == 1 => {
            Diagnostic::error(passed.span, format!("there is no variable `{word}` here"))
        }
        Some(word) => no_value(passed.span, &format!("`{word}`")),
        None => no_value(passed.span, "this lambda"),
    }
}
