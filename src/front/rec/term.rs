//! Definitions with every word resolved. A term is a form that no longer depends on any scope.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};
use murec_runtime::UBig;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;

use crate::front::source::Diagnostic;
use crate::front::syntax::definition::Pattern;
use crate::front::syntax::form::{Bounded, Operator, Quantifier};
use crate::s::{self, FunctionId, Legend, Notation};

/// One binding of a variable, anywhere in the program.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Local(u32);
entity_impl!(Local, "local");

#[derive(Debug, Default)]
pub struct Definitions {
    pub functions: PrimaryMap<FunctionId, Definition>,
    pub locals: PrimaryMap<Local, LocalInfo>,
    /// The functions that are passed as arguments.
    pub(super) passed: Vec<Passed>,
    /// Whether any variable is called.
    pub(super) has_invocations: bool,
    /// Warnings about words. One that has a variable holds only if that is never used.
    pub(super) slips: Vec<(Diagnostic, Option<Local>)>,
}

#[derive(Debug)]
pub struct LocalInfo {
    pub name: String,
    pub span: Span,
    pub(super) is_number: bool,
    pub(super) is_used: bool,
}

#[derive(Debug)]
pub struct Definition {
    pub name: String,
    pub span: Span,
    /// The notation of its forms.
    pub notation: Notation,
    /// `None` if it takes any number of arguments.
    pub arity: Option<usize>,
    pub role: Role,
    pub legend: Option<Arc<Legend>>,
    /// Whether its text has an error, so that what is left of it tells nothing.
    pub is_faulty: bool,
    pub(super) equations: Vec<Equation>,
    /// The positions of the parameters that take functions.
    pub(super) functional: Vec<usize>,
    pub(super) counting: Option<Box<Counting>>,
}

#[derive(Debug, PartialEq)]
pub enum Role {
    Defined,
    /// A lambda made into a function. Whatever its notation, it takes and gives any values.
    Lifted,
    /// A program in S, with the positions of the inputs that it mentions.
    Program(Vec<usize>),
}

#[derive(Debug)]
pub struct Equation {
    pub head: Span,
    pub patterns: Vec<Pattern<Local>>,
    pub body: Term,
}

/// A primitive recursion, as the loop that computes it.
#[derive(Debug)]
pub struct Counting {
    /// The argument that is counted up to.
    pub position: usize,
    /// The head of the step's equation.
    pub head: Span,
    pub base: Term,
    pub step: Term,
    /// In the step: the counter `t`, the parameter that stands for `t + 1`, and the value at `t`.
    pub counter: Option<Local>,
    pub successor: Option<Local>,
    pub previous: Local,
    /// The step's own way of counting down, whose fault an argument that is no number must meet.
    pub descent: Option<Term>,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: Kind,
    pub span: Span,
}

/// A test's answer, where a value is wanted, is spelt in the notation of the function that holds it.
#[derive(Clone, Debug)]
pub enum Kind {
    Constant(Value),
    /// `is_nonzero` where an earlier test or equation has dealt with 0.
    Variable {
        local: Local,
        is_nonzero: bool,
    },
    Apply(Operation, Vec<Term>),
    Call(FunctionId, Vec<Term>),
    Not(Box<Term>),
    And(Vec<Term>),
    Or(Vec<Term>),
    Conditional(Vec<[Term; 2]>),
    Let(Vec<(Local, Term)>, Box<Term>),
    Bounded(Box<Bounded<Local, Term>>),
    /// An index into `passed`. Closure conversion removes it.
    Function(usize),
    /// A call of a variable, or of the function that it `hides` if it holds a value. Closure conversion removes it.
    Invoke {
        local: Local,
        hides: Option<Box<Callee>>,
        arguments: Vec<Term>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    Primitive(Primitive),
    Predicate(Predicate),
    /// The letters between the `c` and the `r` of `cadr`.
    Path(Box<str>),
    List,
    /// `plus` or `times`, of any arity.
    Fold(Primitive),
    Successor,
    Predecessor,
    Null,
}

#[derive(Clone, Debug)]
pub enum Callee {
    Defined(FunctionId),
    Builtin(Builtin),
}

#[derive(Clone, Debug)]
pub struct Builtin {
    pub(super) meaning: Meaning,
    pub(super) arity: Arity,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arity {
    Exactly(usize),
    AtLeast(usize),
}

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Operation(Operation),
    Operator(Operator),
    /// A primitive that gives 1 or 0, which a symbolic caller receives as `T` or `F`.
    Answer(Primitive),
    Zero,
    StoppingPredecessor,
    Alpha,
    IsZero,
    IsPair,
    /// `and` or `or`, of any number of tests.
    Chain(Operator),
}

#[derive(Clone, Debug)]
pub struct Passed {
    pub callee: Callee,
    /// The variables of a lambda's surroundings, which its lifted function takes first.
    pub captured: Vec<Local>,
    /// The word that named it, unless it is a lambda.
    pub word: Option<String>,
    pub span: Span,
}

impl Definition {
    pub fn new(
        name: impl Into<String>,
        span: Span,
        notation: Notation,
        arity: Option<usize>,
        role: Role,
    ) -> Definition {
        let name = name.into();
        Definition {
            name,
            span,
            notation,
            arity,
            role,
            legend: None,
            is_faulty: false,
            equations: Vec::new(),
            functional: Vec::new(),
            counting: None,
        }
    }

    pub fn gives_number(&self) -> bool {
        self.notation == Notation::Numeric && self.role != Role::Lifted
    }

    pub fn takes_functions(&self) -> bool {
        !self.functional.is_empty()
    }

    pub fn is_counting_loop(&self) -> bool {
        self.counting.is_some()
    }

    /// A closure is no number, so a numeric function that takes one checks its other arguments itself.
    pub fn signature(&self) -> s::Signature {
        let is_numeric = self.gives_number() && !self.takes_functions();
        let notation = if is_numeric { Notation::Numeric } else { Notation::Symbolic };
        s::Signature { name: self.name.clone(), span: self.span, notation, arity: self.arity }
    }
}

impl Definitions {
    pub(super) fn local(&mut self, name: &str, span: Span, is_number: bool) -> Local {
        self.locals.push(LocalInfo { name: name.to_owned(), span, is_number, is_used: false })
    }

    /// What the equations call the argument at `position`, if those that name it agree.
    pub fn parameter_name(&self, function: FunctionId, position: usize) -> Option<&str> {
        let equations = self.functions[function].equations.iter();
        let mut names = equations.filter_map(|equation| match equation.patterns.get(position)? {
            Pattern::Any(local) => Some(self.locals[(*local)?].name.as_str()),
            _ => None,
        });
        names.next().filter(|&first| first != "_" && names.all(|name| name == first))
    }

    /// Whether `term`, in a function of this notation, can give nothing but a number.
    pub(super) fn is_number(&self, term: &Term, notation: Notation) -> bool {
        match &term.kind {
            Kind::Constant(value) => value.as_number().is_some(),
            Kind::Variable { local, .. } => self.locals[*local].is_number,
            Kind::Apply(Operation::Primitive(primitive), _) => s::gives_number(*primitive),
            Kind::Apply(Operation::Fold(_) | Operation::Successor | Operation::Predecessor, _) => true,
            Kind::Call(callee, _) => self.functions[*callee].gives_number(),
            Kind::Conditional(clauses) => clauses.iter().all(|[_, result]| self.is_number(result, notation)),
            Kind::Let(_, body) => self.is_number(body, notation),
            _ if term.is_test() => notation == Notation::Numeric,
            Kind::Bounded(_) => true,
            _ => false,
        }
    }
}

/// Calls `$visit` on each direct part of a term, in the order of evaluation.
macro_rules! visit_parts {
    ($kind:expr, $visit:ident, $iter:ident $(, $mutable:tt)?) => {
        match $kind {
            Kind::Constant(_) | Kind::Variable { .. } | Kind::Function(_) => {}
            Kind::Apply(_, parts) | Kind::Call(_, parts) | Kind::And(parts) | Kind::Or(parts)
            | Kind::Invoke { arguments: parts, .. } => parts.$iter().for_each($visit),
            Kind::Not(inner) => $visit(inner),
            Kind::Conditional(clauses) => clauses.$iter().flatten().for_each($visit),
            Kind::Let(bindings, body) => {
                bindings.$iter().for_each(|(_, value)| $visit(value));
                $visit(body);
            }
            Kind::Bounded(bounded) => {
                bounded.from.$iter().chain(bounded.to.$iter()).for_each(|bound| $visit(&$($mutable)? bound.value));
                $visit(&$($mutable)? bounded.body);
            }
        }
    };
}

impl Term {
    pub(super) fn number(number: impl Into<UBig>, span: Span) -> Term {
        Term { kind: Kind::Constant(Value::number(number)), span }
    }

    pub(super) fn truth(holds: bool, notation: Notation, span: Span) -> Term {
        Term { kind: Kind::Constant(truth(holds, notation)), span }
    }

    pub(super) fn variable(local: Local, span: Span) -> Term {
        Term { kind: Kind::Variable { local, is_nonzero: false }, span }
    }

    pub(super) fn primitive(primitive: Primitive, operands: Vec<Term>, span: Span) -> Term {
        Term { kind: Kind::Apply(Operation::Primitive(primitive), operands), span }
    }

    pub(super) fn negated(self) -> Term {
        Term { span: self.span, kind: Kind::Not(Box::new(self)) }
    }

    /// Takes the term out, leaving a placeholder.
    pub(super) fn take(&mut self) -> Term {
        std::mem::replace(self, Term { kind: Kind::And(Vec::new()), span: self.span })
    }

    pub(super) fn as_local(&self) -> Option<Local> {
        match self.kind {
            Kind::Variable { local, .. } => Some(local),
            _ => None,
        }
    }

    pub(super) fn as_number(&self) -> Option<&UBig> {
        match &self.kind {
            Kind::Constant(value) => value.as_number(),
            _ => None,
        }
    }

    /// What it answers as a test in this notation, if it is a constant that may be tested.
    pub(super) fn as_truth(&self, notation: Notation) -> Option<bool> {
        match (&self.kind, notation) {
            (_, Notation::Numeric) => self.as_number().map(|number| !number.is_zero()),
            (Kind::Constant(value), _) => {
                [true, false].into_iter().find(|&holds| *value == Value::truth(holds))
            }
            _ => None,
        }
    }

    /// Whether its value is an answer, but for the last operand of a symbolic `and` or `or`.
    pub(super) fn is_test(&self) -> bool {
        match &self.kind {
            Kind::Apply(Operation::Predicate(_) | Operation::Null, _)
            | Kind::Not(_)
            | Kind::And(_)
            | Kind::Or(_) => true,
            Kind::Bounded(bounded) => matches!(bounded.operator, Quantifier::ForAll | Quantifier::Exists),
            _ => false,
        }
    }

    pub(super) fn for_each_part<'a>(&'a self, mut visit: impl FnMut(&'a Term)) {
        visit_parts!(&self.kind, visit, iter);
    }

    pub(super) fn for_each_part_mut(&mut self, mut visit: impl FnMut(&mut Term)) {
        visit_parts!(&mut self.kind, visit, iter_mut, mut);
    }

    /// Visits the term and all within it, each before its parts.
    pub(super) fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        visit(self);
        self.for_each_part(|part| part.walk(visit));
    }
}

pub(super) fn truth(holds: bool, notation: Notation) -> Value {
    if notation == Notation::Numeric { Value::number(holds) } else { Value::truth(holds) }
}
