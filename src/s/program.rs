//! Macro S as every later stage takes it: names resolved, `MACRO`s pasted, and each form taken apart into
//! instructions that do one operation.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use murec_runtime::machine::operation::{Gap, Predicate, Primitive};
use murec_runtime::machine::place::Span;
use murec_runtime::value::{Node, Value};
use rustc_hash::FxHashSet;

use super::Legend;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "function");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(u32);
entity_impl!(Variable, "variable");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(u32);
entity_impl!(Label, "label");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PasteId(u32);
entity_impl!(PasteId, "paste");

#[derive(Clone, Debug, Default)]
pub struct MacroProgram {
    pub functions: PrimaryMap<FunctionId, Function>,
    pub pastes: PrimaryMap<PasteId, Paste>,
    /// Of the functions that were written for another machine.
    pub legends: SecondaryMap<FunctionId, Option<Arc<Legend>>>,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// As messages show it. Two files may each have a function of one name.
    pub name: String,
    /// The head of its definition.
    pub span: Span,
    pub notation: Notation,
    /// `None` for a program written in S, whose missing inputs are 0 and whose extra ones are ignored.
    pub arity: Option<usize>,
    /// By rising position. A program written in S lists only the `X`s that it mentions.
    pub parameters: Vec<Parameter>,
    /// `Y`: its value when the function halts is the result. All but the parameters start at 0.
    pub result: Variable,
    /// Distinct names. Those of pure S are spelt in full: `Y`, `X1`, `Z1`.
    pub variables: PrimaryMap<Variable, String>,
    /// The variables that hold a part of a form, which the source does not name.
    pub temporaries: FxHashSet<Variable>,
    /// Distinct names. Those of pure S are spelt in full: `A1`.
    pub labels: PrimaryMap<Label, String>,
    pub instructions: Vec<Instruction>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Takes and gives numbers. A call is undefined, at the function's head, unless every argument is a
    /// number; the instructions see to the result. Its locals may hold any value.
    Numeric,
    Symbolic,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Which input this is: 0 for `X1`.
    pub position: usize,
    pub variable: Variable,
}

#[derive(Clone, Debug)]
pub struct Instruction {
    /// A jump goes to the first instruction with its label, and halts if there is none.
    pub labels: Vec<Label>,
    pub statement: Statement,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// The source text that a fault here marks.
    pub span: Span,
    /// The innermost use of a `MACRO` that this came from.
    pub paste: Option<PasteId>,
    /// Whether executing this counts as a step of macro S. Of the instructions that one line of an `.s`
    /// file becomes, only the first does, and no jump within that line leads back to it.
    pub is_step: bool,
}

/// One use of a `MACRO`.
#[derive(Clone, Debug)]
pub struct Paste {
    pub name: String,
    pub span: Span,
    pub within: Option<PasteId>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// `V <- V + 1`
    Increment(Variable),
    /// `V <- V - 1`, where 0 stays 0.
    Decrement(Variable),
    /// `V <- V`
    Skip(Variable),
    /// `IF V != 0 GOTO L`. Like the two steps, it is undefined unless `V` holds a number.
    Branch(Variable, Label),
    Goto(Label),
    Assign(Variable, Operand),
    Apply(Variable, Primitive, Vec<Operand>),
    /// It has one operand for each of the callee's `parameters`. It is a tail call when it sets `Y` and
    /// nothing but `GOTO`s stands between it and the halt.
    Call(Variable, FunctionId, Vec<Operand>),
    /// Jumps if the predicate's answer is `answer`.
    If {
        predicate: Predicate,
        operands: Vec<Operand>,
        answer: bool,
        target: Label,
    },
    Undefined(Gap, Vec<Operand>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Variable(Variable),
    Constant(Value),
}

impl Function {
    /// Where a jump to each label goes; `instructions.len()` is the halt.
    pub fn targets(&self) -> PrimaryMap<Label, usize> {
        let halt = self.instructions.len();
        let mut targets: PrimaryMap<Label, usize> = self.labels.keys().map(|_| halt).collect();
        for (index, instruction) in self.instructions.iter().enumerate().rev() {
            for &label in &instruction.labels {
                targets[label] = index;
            }
        }
        targets
    }
}

impl MacroProgram {
    /// `entry`, then every function that it calls, directly or not.
    pub fn reachable(&self, entry: FunctionId) -> Vec<FunctionId> {
        let mut reached = indexmap::IndexSet::from([entry]);
        let mut next = 0;
        while let Some(&function) = reached.get_index(next) {
            let statements =
                self.functions[function].instructions.iter().map(|instruction| &instruction.statement);
            reached.extend(statements.filter_map(Statement::callee));
            next += 1;
        }
        reached.into_iter().collect()
    }
}

impl Statement {
    pub fn callee(&self) -> Option<FunctionId> {
        match self {
            Statement::Call(_, callee, _) => Some(*callee),
            _ => None,
        }
    }

    /// Where it may jump.
    pub fn target(&self) -> Option<Label> {
        match self {
            Statement::Branch(_, target) | Statement::Goto(target) | Statement::If { target, .. } => {
                Some(*target)
            }
            _ => None,
        }
    }

    /// Whether the next instruction can follow it.
    pub fn falls_through(&self) -> bool {
        !matches!(self, Statement::Goto(_) | Statement::Undefined(..))
    }

    /// The variable that it gives a new value. The steps of pure S change theirs in place, and have none.
    pub fn destination(&self) -> Option<Variable> {
        match self {
            Statement::Assign(to, _) | Statement::Apply(to, ..) | Statement::Call(to, ..) => Some(*to),
            _ => None,
        }
    }

    pub fn operands(&self) -> &[Operand] {
        use Statement::*;
        match self {
            Increment(_) | Decrement(_) | Skip(_) | Branch(..) | Goto(_) => &[],
            Assign(_, operand) => std::slice::from_ref(operand),
            Apply(_, _, operands) | Call(_, _, operands) | If { operands, .. } | Undefined(_, operands) => {
                operands
            }
        }
    }

    /// The variables whose values it uses.
    pub fn reads(&self) -> impl Iterator<Item = Variable> {
        let own = match self {
            Statement::Increment(variable)
            | Statement::Decrement(variable)
            | Statement::Branch(variable, _) => Some(*variable),
            _ => None,
        };
        own.into_iter().chain(self.operands().iter().filter_map(|operand| match operand {
            Operand::Variable(variable) => Some(*variable),
            Operand::Constant(_) => None,
        }))
    }

    /// How many ordinary instructions take as much memory.
    pub fn weight(&self) -> usize {
        let cells = |node: &Node| match node {
            Node::Number(number) => 1 + number.as_words().len() / 4,
            Node::Name(name) => 1 + name.index().as_words().len() / 4,
            Node::Pair => 1,
        };
        let size = |operand: &Operand| match operand {
            Operand::Variable(_) => 1,
            Operand::Constant(value) => value.nodes().iter().map(cells).sum(),
        };
        1 + self.operands().iter().map(size).sum::<usize>() / 8
    }
}

/// Whether every value that `primitive` gives is a number.
pub fn gives_number(primitive: Primitive) -> bool {
    use Primitive::*;
    !matches!(primitive, Car | Cdr | Cons | Enum | Concat | Explode | TruthToNumber)
}
