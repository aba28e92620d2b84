//! Finds the cause of an undefined computation.
//!
//! A pure program can only enter a loop that never ends. The expansion keeps the operands of the failed operation
//! for that loop, and the reference interpreter then tries that one operation on them, so the cause is its own.

use cranelift_entity::PrimaryMap;
use murec_runtime::machine::limits::{Limit, Limits};
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::Outcome;
use murec_runtime::value::Value;

use super::coding;
use crate::ir;
use crate::ir::interp;
use crate::s::{self, Notation, Operand, Statement};

/// One operation, apart from its program.
#[derive(Clone, Debug)]
pub struct Probe {
    function: s::Function,
    /// For each parameter, whether the number kept for it is a code.
    are_coded: Vec<bool>,
}

impl Probe {
    /// The instruction, which has the given variables as its operands.
    pub fn of_instruction(
        function: &s::Function,
        instruction: &s::Instruction,
        operands: &[(s::Variable, bool)],
    ) -> Probe {
        let mut probe = Probe::empty(function, Notation::Symbolic, operands.iter().map(|operand| operand.1));
        let s::Function { parameters, result, variables, labels, .. } = &mut probe.function;
        for (parameter, (variable, _)) in parameters.iter().zip(operands) {
            variables[parameter.variable] = format!("{}'", function.variables[*variable]);
        }
        let rename = |variable: &s::Variable| {
            let position = operands.iter().position(|(operand, _)| operand == variable);
            parameters[position.expect("every variable is an operand")].variable
        };
        let rename_all = |operands: &[Operand]| {
            let renamed = operands.iter().map(|operand| match operand {
                Operand::Variable(variable) => Operand::Variable(rename(variable)),
                constant => constant.clone(),
            });
            renamed.collect()
        };
        let halt = labels.push("E1".to_owned());
        let statement = match &instruction.statement {
            Statement::Increment(variable) => Statement::Increment(rename(variable)),
            Statement::Decrement(variable) => Statement::Decrement(rename(variable)),
            Statement::Branch(variable, _) => Statement::Branch(rename(variable), halt),
            Statement::Apply(_, primitive, operands) => {
                Statement::Apply(*result, *primitive, rename_all(operands))
            }
            &Statement::If { predicate, ref operands, answer, .. } => {
                Statement::If { predicate, operands: rename_all(operands), answer, target: halt }
            }
            Statement::Undefined(gap, operands) => Statement::Undefined(*gap, rename_all(operands)),
            Statement::Skip(_) | Statement::Goto(_) | Statement::Assign(..) | Statement::Call(..) => {
                unreachable!("only a callee's head can make these undefined")
            }
        };
        let origin = s::Origin { paste: None, ..instruction.origin };
        probe.function.instructions.push(s::Instruction { labels: Vec::new(), statement, origin });
        probe
    }

    /// The check that a numeric function makes of its arguments.
    pub fn of_head(function: &s::Function, are_coded: impl IntoIterator<Item = bool>) -> Probe {
        Probe::empty(function, Notation::Numeric, are_coded)
    }

    fn empty(model: &s::Function, notation: Notation, are_coded: impl IntoIterator<Item = bool>) -> Probe {
        let are_coded: Vec<_> = are_coded.into_iter().collect();
        let mut variables = PrimaryMap::new();
        let result = variables.push("Y".to_owned());
        let parameter =
            |position| s::Parameter { position, variable: variables.push(format!("X{}", position + 1)) };
        let parameters = (0..are_coded.len()).map(parameter).collect();
        let function = s::Function {
            temporaries: Default::default(),
            name: model.name.clone(),
            span: model.span,
            notation,
            arity: Some(are_coded.len()),
            parameters,
            result,
            variables,
            labels: PrimaryMap::new(),
            instructions: Vec::new(),
        };
        Probe { function, are_coded }
    }

    /// The values for which the kept numbers stand.
    pub fn operands(&self, kept: impl Iterator<Item = murec_runtime::UBig>) -> Result<Vec<Value>, Limit> {
        kept.zip(&self.are_coded).map(|(number, &is_coded)| coding::read(&number, is_coded)).collect()
    }

    pub fn run(&self, sources: &Sources, operands: &[Value]) -> Outcome {
        interpret(&self.function, sources, operands)
    }
}

/// Runs a function that calls no other.
pub fn interpret(function: &s::Function, sources: &Sources, arguments: &[Value]) -> Outcome {
    let mut program = s::MacroProgram::default();
    let entry = program.functions.push(function.clone());
    interp::run(&ir::build(&program, entry), sources, arguments, &Limits::default())
}
