//! Finds where a function that always ends may end undefined, and so is not primitive recursive.
//!
//! Arguments are taken to be of the sort that the definition expects: numbers where it counts, and of the right
//! shape where it asks about one before it takes it apart. Within that, the tests around an operation must show
//! that it is defined.

mod order;

use cranelift_entity::SecondaryMap;
use murec_runtime::UBig;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::machine::place::Span;
use rustc_hash::FxHashSet;

use super::coverage::{Domain, Search};
use super::{Breach, Class, Programs, calls};
use crate::front::rec::term::{Definition, Definitions, Kind, Local, Operation, Role, Term};
use crate::front::syntax::definition::Pattern;
use crate::s::{self, FunctionId, Notation, Operand, Statement};
use order::Known;

/// How many earlier equations are looked at for the numbers that they have dealt with.
const EARLIER: usize = 64;

/// Takes the functions that may be undefined, and their callers, out of the primitive recursive ones.
pub fn find_partial(
    definitions: &Definitions,
    programs: &Programs,
    classes: &mut SecondaryMap<FunctionId, Class>,
) {
    let is_primitive = |class| matches!(class, Class::Composition | Class::Recursion(_));
    let (mut callers, mut pending) = (SecondaryMap::<FunctionId, Vec<_>>::new(), Vec::new());
    for (id, definition) in &definitions.functions {
        if is_primitive(classes[id]) {
            calls(definitions, programs, id)
                .into_iter()
                .for_each(|(callee, span)| callers[callee].push((id, span)));
            if let Some((breach, span)) =
                programs[id].as_ref().map_or_else(|| gap(definition), gap_in_program)
            {
                classes[id] = Class::General(breach, span);
                pending.push(id);
            }
        }
    }
    while let Some(callee) = pending.pop() {
        for &(caller, span) in &callers[callee] {
            if is_primitive(classes[caller]) {
                classes[caller] = Class::General(Breach::PartialCallee(callee), span);
                pending.push(caller);
            }
        }
    }
}

fn gap(definition: &Definition) -> Option<(Breach, Span)> {
    let domain = if definition.notation == Notation::Numeric { Domain::Numbers } else { Domain::Suggested };
    let equations = &definition.equations;
    if definition.role == Role::Defined
        && !matches!(Search::new(definition, domain).reaching(equations.len()), Ok(None))
    {
        return Some((Breach::MissingCase, definition.span));
    }
    let gap_in = |index: usize| {
        let mut walk =
            Walk { known: Known::default(), unasked: FxHashSet::default(), notation: definition.notation };
        let earlier = &equations[index.saturating_sub(EARLIER)..index];
        for (position, pattern) in equations[index].patterns.iter().enumerate() {
            let Pattern::Any(Some(local)) = *pattern else { continue };
            let is_any = |pattern: &Pattern<Local>| matches!(pattern, Pattern::Any(_));
            if earlier.iter().all(|equation| is_any(&equation.patterns[position])) {
                walk.unasked.insert(local);
            }
            let is_dealt_with = |number: &usize| {
                let is_it = |pattern: &Pattern<Local>| matches!(pattern, Pattern::Atom(value) if value.as_number() == Some(&UBig::from(*number)));
                let fits = |(at, pattern)| if at == position { is_it(pattern) } else { is_any(pattern) };
                earlier.iter().any(|equation| equation.patterns.iter().enumerate().all(fits))
            };
            walk.known.floors.insert(local, (0..).take_while(is_dealt_with).count());
        }
        walk.term(&equations[index].body).err()
    };
    (0..equations.len()).find_map(gap_in)
}

struct Walk<'a> {
    known: Known<'a>,
    /// The parameters of which no earlier equation asks anything.
    unasked: FxHashSet<Local>,
    notation: Notation,
}

impl<'a> Walk<'a> {
    /// Fails at the first part that may be undefined.
    fn term(&mut self, term: &'a Term) -> Result<(), (Breach, Span)> {
        let before = self.known.depth();
        match &term.kind {
            Kind::Conditional(clauses) => self.clauses(clauses, term.span)?,
            Kind::And(tests) | Kind::Or(tests) => {
                for test in tests {
                    self.term(test)?;
                    self.known.assume(test, matches!(term.kind, Kind::And(_)));
                }
            }
            Kind::Bounded(bounded) => {
                bounded.bounds().try_for_each(|bound| self.term(bound))?;
                self.known.assume_range(bounded);
                self.term(&bounded.body)?;
            }
            kind => {
                let mut parts = Vec::new();
                term.for_each_part(|part| parts.push(part));
                parts.into_iter().try_for_each(|part| self.term(part))?;
                if matches!(kind, Kind::Apply(operation, operands) if !self.is_defined(operation, operands)) {
                    return Err((Breach::Partial, term.span));
                }
            }
        }
        self.known.forget_since(before);
        Ok(())
    }

    fn clauses(&mut self, clauses: &'a [[Term; 2]], span: Span) -> Result<(), (Breach, Span)> {
        for [test, result] in clauses {
            self.term(test)?;
            let is_sure = test.as_truth(self.notation).unwrap_or_else(|| self.known.implies(test, true));
            let before = self.known.depth();
            self.known.assume(test, true);
            self.term(result)?;
            if is_sure {
                return Ok(());
            }
            self.known.forget_since(before);
            self.known.assume(test, false);
        }
        Err((Breach::MissingCase, span))
    }

    fn is_defined(&self, operation: &Operation, operands: &'a [Term]) -> bool {
        match (operation, operands) {
            (Operation::Predecessor, [number])
            | (Operation::Primitive(Primitive::Quotient | Primitive::Remainder), [_, number]) => {
                self.known.least(number) > 0
            }
            (Operation::Primitive(Primitive::Subtract), [whole, part]) => self.known.is_at_least(whole, part),
            (Operation::Path(_), [whole]) => whole
                .as_local()
                .is_none_or(|local| !self.unasked.contains(&local) || self.known.has_asked(local)),
            _ => true,
        }
    }
}

fn gap_in_program(program: &s::Function) -> Option<(Breach, Span)> {
    let is_partial = |index: usize| match &program.instructions[index].statement {
        Statement::Apply(_, Primitive::Subtract, operands) => !is_guarded(program, index, operands),
        Statement::Apply(_, Primitive::Quotient | Primitive::Remainder, operands) => {
            !matches!(&operands[1], Operand::Constant(value) if value.as_number().is_some_and(|number| !number.is_zero()))
        }
        statement => matches!(statement, Statement::Undefined(..)),
    };
    let index = (0..program.instructions.len()).find(|&index| is_partial(index))?;
    Some((Breach::Partial, program.instructions[index].origin.span))
}

/// Whether the only way to a subtraction is from a jump that has just compared its operands.
fn is_guarded(program: &s::Function, index: usize, operands: &[Operand]) -> bool {
    let (instructions, own) = (&program.instructions, &program.instructions[index]);
    let is_one =
        matches!(&operands[1], Operand::Constant(value) if value.as_number().is_some_and(UBig::is_one));
    let is_zero = |operand: &Operand| matches!(operand, Operand::Constant(value) if value.as_number().is_some_and(UBig::is_zero));
    let guards = |statement: &Statement, is_taken: bool| match statement {
        Statement::Branch(tested, _) => is_taken && is_one && operands[0] == Operand::Variable(*tested),
        Statement::If { predicate, operands: compared, answer, .. } => {
            let holds = *answer == is_taken;
            let [greater, less] =
                [[Predicate::Greater, Predicate::GreaterOrEqual], [Predicate::Less, Predicate::LessOrEqual]];
            let (forward, backward) = if holds { (greater, less) } else { (less, greater) };
            let is_nonzero = match predicate {
                Predicate::Equal => !holds && is_zero(&compared[1]),
                Predicate::Greater | Predicate::IsNonZero => holds,
                _ => false,
            };
            forward.contains(predicate) && compared == operands
                || backward.contains(predicate) && compared.iter().rev().eq(operands)
                || is_nonzero && is_one && compared[0] == operands[0]
        }
        _ => false,
    };
    let Some(before) = index.checked_sub(1).map(|before| &instructions[before].statement) else {
        return false;
    };
    let mut jumps = instructions.iter().take(if own.labels.is_empty() { 0 } else { index });
    (!before.falls_through() || guards(before, false))
        && jumps.all(|jump| {
            jump.statement.target().is_none_or(|label| !own.labels.contains(&label))
                || guards(&jump.statement, true)
        })
}
