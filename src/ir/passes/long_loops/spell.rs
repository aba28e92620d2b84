//! Spells a loop, with all that it calls, as a counter program that does the same on numbers.

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::native::Nest;
use murec_runtime::summaries::{CounterProgram, Instruction as Step};
use murec_runtime::value::word::{MAX_SMALL, Word};

use super::arithmetic::{Label, Steps, Term, Variable};
use crate::ir::flow::Cycle;
use crate::ir::{
    BlockId, Exit, ExitKind, Function, FunctionId, Instruction, IrProgram, Lowered, Operand, Operation,
    Register, START,
};

const MOST_STEPS: usize = 1500;
const DEEPEST_CALL: usize = 12;
const HIGHEST_EXPONENT: u32 = 16;
/// The patience of a loop whose rounds are short, and of one that calls or loops within a round.
const PATIENCE: [u32; 2] = [1024, 32];

pub struct Spelt {
    pub nest: Nest,
    /// For [`Nest::inputs`].
    pub inputs: Vec<Operand>,
    /// What the loop changes, and its variable.
    pub outputs: Vec<(Register, usize)>,
    pub exits: Vec<BlockId>,
    pub has_long_rounds: bool,
}

struct Speller<'s> {
    program: &'s IrProgram,
    steps: Steps,
    /// Constants too large for a step.
    constants: IndexMap<Operand, Variable>,
    /// For what is undefined, which the loop must meet by itself.
    give_up: Label,
    callers: Vec<FunctionId>,
    has_long_rounds: bool,
}

/// The loop, or one call within it.
struct Frame<'f> {
    function: &'f Function,
    cycle: Option<&'f Cycle>,
    variables: IndexMap<Register, Variable>,
    labels: IndexMap<BlockId, Label>,
    /// Where a call's result goes, and the step after the call.
    ending: Option<(Variable, Label)>,
    /// The first variable of the nest that has just run.
    counted: Variable,
}

pub fn spell(
    program: &IrProgram,
    function: &Function,
    cycle: &Cycle,
    live: &SecondaryMap<BlockId, Vec<Register>>,
) -> Option<Spelt> {
    let mut steps = Steps::default();
    let (rounds, give_up) = (steps.variable(), steps.label());
    debug_assert_eq!(rounds, Nest::ROUNDS);
    let has_long_rounds = cycle.blocks.iter().any(|&id| {
        function.blocks[id].exit.targets.iter().any(|&to| to <= id && to != cycle.head && cycle.contains(to))
    });
    let mut speller =
        Speller { program, steps, constants: IndexMap::new(), give_up, callers: Vec::new(), has_long_rounds };
    let mut frame = Frame::new(function, Some(cycle), None);
    speller.blocks(cycle.head, &mut frame)?;

    // A loop over pairs has no round for numbers.
    speller.steps.is_jumped_to(frame.labels[&cycle.head]).then_some(())?;

    let exits: Vec<_> = frame.labels.into_iter().filter(|&(block, _)| !cycle.contains(block)).collect();
    let is_live = |block: BlockId, register| live[block].binary_search(&register).is_ok();
    let variables = || frame.variables.iter().map(|(&register, &variable)| (register, variable));
    let read = variables().filter(|&(register, _)| is_live(cycle.head, register));
    let (inputs, input_variables) =
        read.map(|(register, variable)| (register.into(), variable)).chain(speller.constants).unzip();
    let changed = variables().filter(|&(register, _)| {
        cycle.instructions(function).any(|each| each.result == register)
            && exits.iter().any(|&(exit, _)| is_live(exit, register))
    });
    let variables = speller.steps.variables as usize;
    let steps = speller.steps.finish([give_up].into_iter().chain(exits.iter().map(|&(_, label)| label)));
    let nest = Nest {
        inputs: input_variables,
        patience: PATIENCE[usize::from(speller.has_long_rounds)],
        ..Nest::new(CounterProgram::new(steps, variables), Vec::new())
    };
    let outputs = changed.map(|(register, variable)| (register, variable as usize)).collect();
    (!exits.is_empty()).then(|| Spelt {
        has_long_rounds: speller.has_long_rounds,
        nest,
        inputs,
        outputs,
        exits: exits.iter().map(|&(block, _)| block).collect(),
    })
}

impl<'f> Frame<'f> {
    fn new(function: &'f Function, cycle: Option<&'f Cycle>, ending: Option<(Variable, Label)>) -> Frame<'f> {
        Frame { function, cycle, variables: IndexMap::new(), labels: IndexMap::new(), ending, counted: 0 }
    }

    fn variable(&mut self, register: Register, steps: &mut Steps) -> Variable {
        *self.variables.entry(register).or_insert_with(|| steps.variable())
    }

    fn label(&mut self, block: BlockId, steps: &mut Steps) -> Label {
        *self.labels.entry(block).or_insert_with(|| steps.label())
    }

    fn holds(&self, block: BlockId) -> bool {
        self.cycle.is_none_or(|cycle| cycle.contains(block))
    }
}

impl Speller<'_> {
    /// The blocks that can be reached from `first`, as nearly in their order as they are found.
    fn blocks(&mut self, first: BlockId, frame: &mut Frame) -> Option<()> {
        frame.label(first, &mut self.steps);
        let mut done = Vec::new();
        while let Some(id) =
            frame.labels.keys().copied().filter(|id| frame.holds(*id) && !done.contains(id)).min()
        {
            self.steps.place(frame.labels[&id]);
            if done.is_empty() && frame.cycle.is_some() {
                self.steps.push(Step::Increment(Nest::ROUNDS));
            }
            done.push(id);
            let block = &frame.function.blocks[id];
            block.instructions.iter().try_for_each(|instruction| self.instruction(instruction, frame))?;
            self.exit(&block.exit, frame).filter(|()| self.steps.size() <= MOST_STEPS)?;
        }
        Some(())
    }

    fn term(&mut self, operand: Operand, frame: &mut Frame) -> Option<Term> {
        match operand {
            Operand::Register(register) => {
                return Some(Term::Variable(frame.variable(register, &mut self.steps)));
            }
            Operand::Immediate(word) => {
                if let Ok(constant) = word.as_small()?.try_into() {
                    return Some(Term::Constant(constant));
                }
            }
            Operand::Constant(index) => _ = self.program.constants[index as usize].as_number()?,
        }
        Some(Term::Variable(*self.constants.entry(operand).or_insert_with(|| self.steps.variable())))
    }

    fn terms(&mut self, operands: &[Operand], frame: &mut Frame) -> Option<Vec<Term>> {
        operands.iter().map(|&operand| self.term(operand, frame)).collect()
    }

    fn instruction(&mut self, instruction: &Instruction, frame: &mut Frame) -> Option<()> {
        let terms = self.terms(&instruction.operands, frame)?;
        let result = frame.variable(instruction.result, &mut self.steps);
        match instruction.operation {
            Operation::Copy => self.steps.set(result, terms[0]),
            Operation::Apply(primitive) => self.apply(result, primitive, *terms.first()?, *terms.last()?)?,
            Operation::Call(callee) => {
                let after = self.steps.label();
                self.call(callee, &terms, (result, after))?;
                self.steps.place(after);
            }
            Operation::Lowered(Lowered::Count(nest)) => frame.counted = self.nest(result, nest, &terms)?,
            Operation::Lowered(Lowered::Counted(index)) => {
                self.steps.set(result, Term::Variable(frame.counted + index as Variable))
            }
            Operation::Lowered(_) => return None,
        }
        Some(())
    }

    fn apply(&mut self, result: Variable, primitive: Primitive, x: Term, y: Term) -> Option<()> {
        use Primitive::*;
        let (steps, zero) = (&mut self.steps, Term::Constant(0));
        if matches!(primitive, Quotient | Remainder) {
            steps.jump_if_zero(y, self.give_up);
        }
        let [first, second] = match (primitive, y) {
            (RequireNumber | TruthToNumber, _) => [x, zero],
            (Add, _) => [x, y],
            (Distance, _) => steps.excesses(x, y),
            (Monus, _) => [steps.excesses(x, y)[0], zero],
            (Subtract, _) => {
                let [difference, lack] = steps.excesses(x, y);
                steps.jump_if_positive(lack, self.give_up);
                [difference, zero]
            }
            (Multiply, _) => [steps.product(x, y), zero],
            (Power, Term::Constant(exponent @ ..=HIGHEST_EXPONENT)) => {
                [(0..exponent).fold(Term::Constant(1), |power, _| steps.product(power, x)), zero]
            }
            (Quotient | TotalQuotient, _) => [steps.division(x, y)[0], zero],
            (Remainder | TotalRemainder, _) => [steps.division(x, y)[1], zero],
            _ => return None,
        };
        steps.add(result, first, second);
        Some(())
    }

    fn call(&mut self, callee: FunctionId, arguments: &[Term], ending: (Variable, Label)) -> Option<()> {
        let function = &self.program.functions[callee];
        if self.callers.contains(&callee)
            || self.callers.len() == DEEPEST_CALL
            || function.size() > MOST_STEPS
        {
            return None;
        }
        let mut frame = Frame::new(function, None, Some(ending));
        for (parameter, &argument) in function.parameters().zip(arguments) {
            let variable = frame.variable(parameter, &mut self.steps);
            self.steps.set(variable, argument);
        }
        self.has_long_rounds = true;
        self.callers.push(callee);
        self.blocks(START, &mut frame)?;
        self.callers.pop();
        Some(())
    }

    /// Copies in a nest that only counts, and gives its first variable.
    fn nest(&mut self, taken: Variable, nest: usize, operands: &[Term]) -> Option<Variable> {
        let (program, steps) = (&self.program.nests[nest].program, &mut self.steps);
        let (&Term::Constant(start), values) = operands.split_first()? else { return None };
        let (first, length) = (steps.variables, program.instructions().len());
        if length > MOST_STEPS {
            return None;
        }
        for &value in values {
            let variable = steps.variable();
            steps.set(variable, value);
        }
        let targets = program.instructions().iter().filter_map(|step| match *step {
            Step::JumpIfNonZero { target, .. } | Step::Goto(target) => Some(target as usize),
            _ => None,
        });
        let labels: Vec<_> = (0..=targets.fold(length, usize::max)).map(|_| steps.label()).collect();
        let after = steps.label();
        steps.push(Step::Goto(labels[start as usize]));
        for (position, &label) in labels.iter().enumerate() {
            steps.place(label);
            let step = match program.instructions().get(position).copied() {
                Some(Step::Increment(variable)) => Step::Increment(first + variable),
                Some(Step::Decrement(variable)) => Step::Decrement(first + variable),
                Some(Step::Skip) => continue,
                Some(Step::JumpIfNonZero { variable, target }) => {
                    Step::JumpIfNonZero { variable: first + variable, target: labels[target as usize] }
                }
                Some(Step::Goto(target)) => Step::Goto(labels[target as usize]),
                Some(Step::Assign { variable, operands, constant }) => {
                    let operands = operands.map(|operand| operand.map(|operand| first + operand));
                    Step::Assign { variable: first + variable, operands, constant }
                }
                None => {
                    steps.set(taken, Term::Constant((position - length) as u32));
                    Step::Goto(after)
                }
            };
            steps.push(step);
        }
        steps.place(after);
        self.has_long_rounds = true;
        Some(first)
    }

    fn exit(&mut self, exit: &Exit, frame: &mut Frame) -> Option<()> {
        let terms = self.terms(&exit.operands, frame)?;
        let last = match exit.kind {
            ExitKind::Jump => frame.label(exit.targets[0], &mut self.steps),
            ExitKind::Branch(Predicate::IsNumber | Predicate::IsAtom) => {
                frame.label(exit.targets[0], &mut self.steps)
            }
            ExitKind::Branch(predicate) => {
                let targets = [0, 1].map(|edge| frame.label(exit.targets[edge], &mut self.steps));
                self.test(predicate, terms[0], terms[terms.len() - 1], targets)?
            }
            // The way for large numbers is right for all.
            ExitKind::BranchSmall if frame.holds(exit.targets[1]) => {
                frame.label(exit.targets[1], &mut self.steps)
            }
            ExitKind::BranchSmall => {
                let [small, large] = [0, 1].map(|edge| frame.label(exit.targets[edge], &mut self.steps));
                let largest = self.term(Word::small(MAX_SMALL).into(), frame)?;
                for term in terms {
                    let [excess, _] = self.steps.excesses(term, largest);
                    self.steps.jump_if_positive(excess, large);
                }
                small
            }
            ExitKind::BranchNarrow
            | ExitKind::BranchSummable
            | ExitKind::BranchSmallSum
            | ExitKind::BranchSmallProduct => return None,
            ExitKind::Return => {
                let (result, after) = frame.ending?;
                self.steps.set(result, terms[0]);
                after
            }
            ExitKind::TailCall(callee) => return self.call(callee, &terms, frame.ending?),
            ExitKind::Undefined(_) => self.give_up,
        };
        self.steps.push(Step::Goto(last));
        Some(())
    }

    /// Jumps for one answer, and gives the target of the other.
    fn test(&mut self, predicate: Predicate, x: Term, y: Term, [yes, no]: [Label; 2]) -> Option<Label> {
        let steps = &mut self.steps;
        let (signs, [if_positive, otherwise]) = match predicate {
            Predicate::IsNonZero => (vec![x], [yes, no]),
            Predicate::Equal => (steps.excesses(x, y).to_vec(), [no, yes]),
            Predicate::Greater => (vec![steps.excesses(x, y)[0]], [yes, no]),
            Predicate::LessOrEqual => (vec![steps.excesses(x, y)[0]], [no, yes]),
            Predicate::Less => (vec![steps.excesses(x, y)[1]], [yes, no]),
            Predicate::GreaterOrEqual => (vec![steps.excesses(x, y)[1]], [no, yes]),
            Predicate::Divides => (vec![steps.division(y, x)[1]], [no, yes]),
            _ => return None,
        };
        signs.into_iter().for_each(|sign| steps.jump_if_positive(sign, if_positive));
        Some(otherwise)
    }
}
