//! Tells primitive recursive definitions from general recursive ones.
//!
//! A recursion counts as primitive when one and the same argument is smaller in every recursive call. Such
//! recursions (on several earlier values, on the parts of a pair, with changing parameters) all reduce to the scheme.

use cranelift_entity::SecondaryMap;
use murec_runtime::UBig;
use murec_runtime::machine::operation::Primitive;
use murec_runtime::machine::place::Span;
use rustc_hash::FxHashMap;

use super::Programs;
use crate::front::rec::resolve::zero_case;
use crate::front::rec::term::{Definition, Definitions, Kind, Local, Operation, Term};
use crate::front::syntax::definition::Pattern;
use crate::s::{self, FunctionId, Statement};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Class {
    /// Primitive recursive, with no recursion of its own.
    #[default]
    Composition,
    /// Primitive recursive, by recursion on the argument at this position.
    Recursion(usize),
    General(Breach, Span),
    /// It has an error, or calls a function that has.
    Unknown,
}

/// What breaks the primitive recursion scheme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Breach {
    UnboundedMin,
    Universal,
    /// A call of a general recursive function.
    Callee(FunctionId),
    /// A call of a function that calls back.
    Mutual(FunctionId),
    /// A recursive call in which the argument at this position, the likeliest, is not seen to be smaller.
    NoDescent(Option<usize>),
    /// A jump backwards in S.
    Loop,
    /// An operation that is not seen to be defined.
    Partial,
    /// Equations or clauses of which none need apply.
    MissingCase,
    /// A call of a function that always ends, but may be undefined.
    PartialCallee(FunctionId),
}

pub fn classify(
    definitions: &Definitions,
    programs: &Programs,
    id: FunctionId,
    calls: &[(FunctionId, Span)],
    component: &[FunctionId],
    classes: &SecondaryMap<FunctionId, Class>,
) -> Class {
    let definition = &definitions.functions[id];
    let mut others = calls.iter().filter(|(callee, _)| *callee != id);
    let is_unknown = |&(callee, _): &(FunctionId, Span)| classes[callee] == Class::Unknown;
    if definition.is_faulty || others.clone().any(is_unknown) {
        return Class::Unknown;
    }
    if let Some(&(callee, span)) = others.clone().find(|(callee, _)| component.binary_search(callee).is_ok())
    {
        return Class::General(Breach::Mutual(callee), span);
    }
    let own = match &programs[id] {
        Some(program) => program_class(program, id, definition.legend.as_deref()),
        None => search(definition).unwrap_or_else(|| recursion_class(definition, id)),
    };
    match others.find(|(callee, _)| matches!(classes[*callee], Class::General(..))) {
        Some(&(callee, span)) if !matches!(own, Class::General(..)) => {
            Class::General(Breach::Callee(callee), span)
        }
        _ => own,
    }
}

fn program_class(program: &s::Function, id: FunctionId, legend: Option<&s::Legend>) -> Class {
    let targets = program.targets();
    let breach = |(index, instruction): (usize, &s::Instruction)| {
        let breach = match &instruction.statement {
            _ if legend.is_some_and(|legend| legend.is_bounded(instruction.origin.span)) => return None,
            statement if statement.target().is_some_and(|label| targets[label] <= index) => Breach::Loop,
            statement if statement.callee() == Some(id) => Breach::NoDescent(None),
            Statement::Apply(_, Primitive::Phi, _) => Breach::Universal,
            _ => return None,
        };
        Some(Class::General(breach, instruction.origin.span))
    };
    program.instructions.iter().enumerate().find_map(breach).unwrap_or_default()
}

/// The first unbounded search in a definition.
fn search(definition: &Definition) -> Option<Class> {
    let mut found = None;
    for equation in &definition.equations {
        equation.body.walk(&mut |term| {
            let breach = match &term.kind {
                Kind::Bounded(bounded) if bounded.to.is_none() => Breach::UnboundedMin,
                Kind::Apply(Operation::Primitive(Primitive::Phi), _) => Breach::Universal,
                _ => return,
            };
            found.get_or_insert(Class::General(breach, term.span));
        });
    }
    found
}

fn recursion_class(definition: &Definition, id: FunctionId) -> Class {
    // For each recursive call, which of its arguments are smaller than the caller's.
    let mut calls: Vec<(Span, Vec<bool>)> = Vec::new();
    let mut is_past_zero = vec![false; definition.arity.unwrap_or_default()];
    for equation in &definition.equations {
        let mut sizes = Sizes::default();
        for (position, pattern) in equation.patterns.iter().enumerate() {
            let gap = match pattern {
                Pattern::Any(_) => 0,
                Pattern::AtLeast(_, least) => usize::try_from(least).unwrap_or(usize::MAX),
                Pattern::Multiple { least, .. } => usize::from(!least.is_zero() || is_past_zero[position]),
                _ => 1,
            };
            pattern.for_each_variable(&mut |&local| sizes.0.extend([(local, Size { position, gap })]));
        }
        zero_case(&equation.patterns).into_iter().for_each(|position| is_past_zero[position] = true);
        sizes.visit(&equation.body, &mut |sizes, term| match &term.kind {
            Kind::Call(callee, arguments) if *callee == id => {
                let descends = |(position, (argument, pattern)): (usize, (&Term, &Pattern<Local>))| {
                    sizes.of(argument).is_some_and(|size| size.position == position && size.gap > 0)
                        || argument.as_number().is_some_and(|number| is_below(number, pattern))
                };
                calls.push((
                    term.span,
                    arguments.iter().zip(&equation.patterns).enumerate().map(descends).collect(),
                ));
            }
            _ => {}
        });
    }
    let Some((first, _)) = calls.first() else { return Class::Composition };
    let descents = |position: &usize| calls.iter().filter(|(_, descends)| descends[*position]).count();
    let likeliest = (0..definition.arity.unwrap_or_default())
        .rev()
        .max_by_key(descents)
        .filter(|best| descents(best) > 0);
    let Some(position) = likeliest else { return Class::General(Breach::NoDescent(None), *first) };
    match calls.iter().find(|(_, descends)| !descends[position]) {
        Some((span, _)) => Class::General(Breach::NoDescent(likeliest), *span),
        None => Class::Recursion(position),
    }
}

fn is_below(number: &UBig, pattern: &Pattern<Local>) -> bool {
    match pattern {
        Pattern::AtLeast(_, least) | Pattern::Multiple { least, .. } => number < least,
        Pattern::Atom(value) => value.as_number().is_some_and(|matched| number < matched),
        _ => false,
    }
}

/// Smaller than the argument at `position` by at least `gap`.
#[derive(Clone, Copy)]
struct Size {
    position: usize,
    gap: usize,
}

#[derive(Default)]
struct Sizes(FxHashMap<Local, Size>);

impl Sizes {
    /// Visits each term, inner ones first, once the sizes of the variables in it are known.
    fn visit(&mut self, term: &Term, visit: &mut impl FnMut(&Sizes, &Term)) {
        match &term.kind {
            Kind::Let(bindings, _) => bindings.iter().for_each(|(local, value)| self.note(*local, value, 0)),
            Kind::Bounded(bounded) => {
                bounded.to.iter().for_each(|to| self.note(bounded.counter, &to.value, to.is_left_out.into()));
            }
            _ => {}
        }
        term.for_each_part(|part| self.visit(part, visit));
        visit(self, term);
    }

    fn note(&mut self, local: Local, limit: &Term, less: usize) {
        let size = self.of(limit).map(|size| Size { gap: size.gap.saturating_add(less), ..size });
        self.0.extend(size.map(|size| (local, size)));
    }

    fn of(&self, term: &Term) -> Option<Size> {
        let Kind::Apply(operation, operands) = &term.kind else {
            return self.0.get(&term.as_local()?).copied();
        };
        let Size { position, gap } = self.of(operands.first()?)?;
        let amount = operands.get(1).and_then(|operand| usize::try_from(operand.as_number()?).ok());
        let is_nonzero = matches!(operands[0].kind, Kind::Variable { is_nonzero: true, .. });
        let gap = match operation {
            Operation::Path(_) | Operation::Predecessor => gap.saturating_add(1),
            Operation::Successor => gap.checked_sub(1)?,
            Operation::Primitive(Primitive::Add) => gap.checked_sub(amount?)?,
            Operation::Primitive(Primitive::Subtract) => gap.saturating_add(amount.unwrap_or(0)),
            Operation::Primitive(Primitive::Monus) => gap.max(usize::from(is_nonzero && amount > Some(0))),
            Operation::Primitive(Primitive::Quotient | Primitive::TotalQuotient) => {
                gap.max(usize::from(is_nonzero && amount > Some(1)))
            }
            _ => return None,
        };
        Some(Size { position, gap })
    }
}
