//! Guesses what arguments suit a function, from what it does with them.

use indexmap::IndexSet;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::value::{Node, Value};

use crate::front::source::limits::MAX_ARITY;
use crate::pure::formula::arity_of;
use crate::s::{FunctionId, Notation, Operand, Statement, Variable};
use crate::tools::backend::Unit;

pub struct Domain {
    /// One for each argument.
    pub kinds: Vec<Kind>,
    /// The names that the programs mention, which are likely to mean something to them.
    pub names: Vec<Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Any,
}

impl Domain {
    /// With no `arity`, the arguments are those up to the last `X` that a program mentions.
    pub fn arity(units: &[Unit], arity: Option<usize>) -> usize {
        arity.or(units.iter().map(|unit| arity_of(unit.function())).max()).unwrap_or(0)
    }

    pub fn of(units: &[Unit], arity: Option<usize>) -> Result<Domain, String> {
        let arity = Domain::arity(units, arity);
        if arity > MAX_ARITY {
            return Err(format!(
                "inputs are made up for at most {MAX_ARITY} arguments, not {arity}; use --inputs"
            ));
        }
        let kind = |position| {
            if units.iter().any(|unit| takes_number(unit, position)) { Kind::Number } else { Kind::Any }
        };
        let names: IndexSet<Value> = units.iter().flat_map(mentioned_names).collect();
        Ok(Domain { kinds: (0..arity).map(kind).collect(), names: names.into_iter().collect() })
    }
}

/// Whether an argument is computed with, and is never taken apart or asked what it is.
fn takes_number(unit: &Unit, position: usize) -> bool {
    let program = unit.program();
    let parameter = unit.function().parameters.iter().find(|parameter| parameter.position == position);
    let mut holders: IndexSet<(FunctionId, Variable)> =
        parameter.map(|parameter| (unit.entry, parameter.variable)).into_iter().collect();
    if unit.function().notation == Notation::Numeric {
        return true;
    }
    let (mut is_computed_with, mut is_inspected) = (false, false);
    let mut done = 0;
    while let Some(&(id, holder)) = holders.get_index(done) {
        done += 1;
        let function = &program.functions[id];
        is_computed_with |= function.notation == Notation::Numeric;
        let held = Operand::Variable(holder);
        for instruction in &function.instructions {
            match &instruction.statement {
                Statement::Increment(variable)
                | Statement::Decrement(variable)
                | Statement::Branch(variable, _) => {
                    is_computed_with |= *variable == holder;
                }
                Statement::Assign(copy, operand) if *operand == held => holders.extend([(id, *copy)]),
                Statement::Call(_, callee, operands) => {
                    let passed = operands.iter().zip(&program.functions[*callee].parameters);
                    let receivers = passed.filter(|(operand, _)| **operand == held);
                    holders.extend(receivers.map(|(_, parameter)| (*callee, parameter.variable)));
                }
                Statement::Apply(_, primitive, operands) if operands.contains(&held) => match primitive {
                    Primitive::Cons | Primitive::TruthToNumber => {}
                    Primitive::Car | Primitive::Cdr => is_inspected = true,
                    Primitive::Index | Primitive::Concat | Primitive::Explode => is_inspected = true,
                    _ => is_computed_with = true,
                },
                Statement::If { predicate, operands, .. } if operands.contains(&held) => match predicate {
                    // A pattern such as `t + 1` asks whether its argument is a number.
                    Predicate::Equal | Predicate::IsNumber => {}
                    Predicate::IsAtom | Predicate::IsName | Predicate::IsTrue => is_inspected = true,
                    _ => is_computed_with = true,
                },
                _ => {}
            }
        }
    }
    is_computed_with && !is_inspected
}

fn mentioned_names(unit: &Unit) -> impl Iterator<Item = Value> {
    let functions = unit.program().reachable(unit.entry).into_iter().map(|id| &unit.program().functions[id]);
    let operands =
        functions.flat_map(|function| &function.instructions).flat_map(|one| match &one.statement {
            Statement::If { operands, .. } | Statement::Call(_, _, operands) => operands.as_slice(),
            _ => &[],
        });
    let nodes = operands.flat_map(|operand| match operand {
        Operand::Constant(value) => value.nodes(),
        Operand::Variable(_) => &[],
    });
    nodes.filter_map(|node| match node {
        Node::Name(name) => Some(Value::name(name.clone())),
        _ => None,
    })
}
