//! Any variable of macro S may hold any value, but in most programs none does. This finds those that can only
//! hold numbers, drops the checks on them, and checks a numeric program's result if it is not among them.

use cranelift_entity::{EntitySet, SecondaryMap};
use murec_runtime::machine::operation::Primitive;

use crate::front::rec::Definitions;
use crate::s::{Function, Instruction, Notation, Operand, Origin, Statement, Variable, gives_number};

pub fn settle(function: &mut Function, definitions: &Definitions) {
    let uncertain = uncertain_variables(function, definitions);
    for instruction in &mut function.instructions {
        if let Statement::Apply(result, Primitive::RequireNumber, operands) = &instruction.statement
            && let [Operand::Variable(checked)] = operands[..]
            && !uncertain.contains(checked)
        {
            instruction.statement = Statement::Assign(*result, Operand::Variable(checked));
        }
    }
    let result = function.result;
    if function.notation == Notation::Numeric && uncertain.contains(result) {
        let halt = function.instructions.len();
        let labels =
            function.targets().iter().filter(|(_, index)| **index == halt).map(|(label, _)| label).collect();
        let statement = Statement::Apply(result, Primitive::RequireNumber, vec![Operand::Variable(result)]);
        let mut setters =
            function.instructions.iter().filter(|setter| setter.statement.destination() == Some(result));
        let span = setters.next_back().map_or(function.span, |last| last.origin.span);
        function.instructions.push(Instruction {
            labels,
            statement,
            origin: Origin { span, paste: None, is_step: false },
        });
    }
}

/// The variables that may hold something other than a number.
fn uncertain_variables(function: &Function, definitions: &Definitions) -> EntitySet<Variable> {
    let inputs = function.parameters.iter().filter(|_| function.notation == Notation::Symbolic);
    let mut pending: Vec<Variable> = inputs.map(|input| input.variable).collect();
    let mut copies: SecondaryMap<Variable, Vec<Variable>> = SecondaryMap::new();
    for instruction in &function.instructions {
        let is_number = match &instruction.statement {
            Statement::Assign(to, Operand::Variable(from)) => {
                copies[*from].push(*to);
                continue;
            }
            Statement::Assign(_, Operand::Constant(value)) => value.as_number().is_some(),
            Statement::Apply(_, primitive, _) => gives_number(*primitive),
            Statement::Call(_, callee, _) => definitions.functions[*callee].gives_number(),
            _ => continue,
        };
        pending.extend(instruction.statement.destination().filter(|_| !is_number));
    }
    let mut uncertain = EntitySet::new();
    while let Some(variable) = pending.pop() {
        if uncertain.insert(variable) {
            pending.extend(&copies[variable]);
        }
    }
    uncertain
}
