//! Finds the definitions that a counting loop computes.
//!
//! Top-down evaluation does the part of every step that comes before the recursive call, then the base, then the
//! rest of each step from the bottom up. The loop does the same work, but for the time of those first parts. So the
//! two agree if the step always makes the call, and either the first part is total or nothing can be undefined.

use murec_runtime::machine::operation::Primitive;

use super::effects::{Effects, Summaries, Survey};
use crate::front::rec::resolve::{zero_case, zero_test};
use crate::front::rec::term::{Counting, Definition, Definitions, Equation, Kind, Local, Operation, Term};
use crate::front::syntax::definition::Pattern;
use crate::s::FunctionId;

pub fn find(definitions: &mut Definitions, id: FunctionId, summaries: &Summaries) -> Option<Counting> {
    let mut is_recursive = false;
    let definition = &definitions.functions[id];
    for equation in &definition.equations {
        equation.body.walk(&mut |term| is_recursive |= calls(term, id).is_some());
    }
    let (span, is_numeric) = (definition.span, definition.gives_number());
    let previous = is_recursive.then(|| definitions.local("previous", span, is_numeric))?;
    let definition = &definitions.functions[id];
    let (mut counting, patterns) = split(definition, previous)?;

    let mut fits = true;
    counting.base.walk(&mut |term| fits &= calls(term, id).is_none());
    let mut step = counting.step.take();
    if !(fits && replace_calls(&mut step, id, patterns, &mut counting)) {
        return None;
    }
    let whole = summaries[id][usize::from(is_numeric)];
    let mut survey = Survey::new(definitions, summaries, definition.notation);
    survey.watched = Some(previous);
    survey.sorts.insert(previous, whole.sort);
    let facts = survey.term(&step);
    let agrees = facts.always_uses && (facts.before_use == Effects::default() || !whole.effects.may_fault);
    agrees.then_some(Counting { step, ..counting })
}

fn calls(term: &Term, id: FunctionId) -> Option<&[Term]> {
    match &term.kind {
        Kind::Call(callee, arguments) if *callee == id => Some(arguments),
        _ => None,
    }
}

/// The case for 0 and the case for the rest, with the patterns of the second.
fn split(definition: &Definition, previous: Local) -> Option<(Counting, &[Pattern<Local>])> {
    let is_any = |pattern: &Pattern<Local>| matches!(pattern, Pattern::Any(_));
    let counting = |position, head, base: &Term, step, counter, successor| Counting {
        position,
        head,
        base: base.clone(),
        step,
        counter,
        successor,
        previous,
        descent: None,
    };
    match &definition.equations[..] {
        [first, second] => {
            let is_base_first = zero_case(&first.patterns).is_some();
            let (base, step) = if is_base_first { (first, second) } else { (second, first) };
            let position = zero_case(&base.patterns)?;
            let (counter, successor) = match &step.patterns[position] {
                Pattern::AtLeast(Some(counter), least) if least.is_one() => (Some(*counter), None),
                Pattern::Any(Some(successor)) if is_base_first => (None, Some(*successor)),
                _ => return None,
            };
            let is_general =
                step.patterns.iter().enumerate().all(|(at, pattern)| at == position || is_any(pattern));
            is_general.then(|| {
                (
                    counting(position, step.head, &base.body, step.body.clone(), counter, successor),
                    &step.patterns[..],
                )
            })
        }
        [Equation { patterns, body: Term { kind: Kind::Conditional(clauses), span }, .. }]
            if patterns.iter().all(is_any) =>
        {
            let ([test, first], rest) = clauses.split_first().filter(|(_, rest)| !rest.is_empty())?;
            let test = zero_test(test)
                .filter(|test| test.is_exact && (test.takes_any || definition.gives_number()))?;
            let position = patterns
                .iter()
                .position(|pattern| matches!(pattern, Pattern::Any(Some(local)) if *local == test.local))?;
            let rest = Term { kind: Kind::Conditional(rest.to_vec()), span: *span };
            let (base, step) = if test.answer_at_zero { (first, rest) } else { (&rest, first.clone()) };
            Some((counting(position, definition.span, base, step, None, Some(test.local)), patterns))
        }
        _ => None,
    }
}

/// Puts the previous value in place of each recursive call. It fails on a call that asks for anything else.
fn replace_calls(
    term: &mut Term,
    id: FunctionId,
    patterns: &[Pattern<Local>],
    counting: &mut Counting,
) -> bool {
    let Some(arguments) = calls(term, id) else {
        let mut fits = true;
        term.for_each_part_mut(|part| fits &= replace_calls(part, id, patterns, counting));
        return fits;
    };
    let fits = |(position, (argument, pattern)): (usize, (&Term, &Pattern<Local>))| match pattern {
        Pattern::Any(local) if position == counting.position => predecessor_of(argument) == *local,
        Pattern::Any(local) | Pattern::AtLeast(local, _) => local.is_some() && argument.as_local() == *local,
        _ => false,
    };
    if !arguments.iter().zip(patterns).enumerate().all(fits) {
        return false;
    }
    if counting.successor.is_some() {
        counting.descent.get_or_insert_with(|| arguments[counting.position].clone());
    }
    *term = Term::variable(counting.previous, term.span);
    true
}

fn predecessor_of(term: &Term) -> Option<Local> {
    match &term.kind {
        Kind::Apply(Operation::Predecessor, operands) => operands[0].as_local(),
        Kind::Apply(Operation::Primitive(Primitive::Subtract | Primitive::Monus), operands) => {
            operands[0].as_local().filter(|_| operands[1].as_number().is_some_and(|amount| amount.is_one()))
        }
        _ => None,
    }
}
