//! What is known at one point of a function, and how an instruction or a branch changes it.

use murec_runtime::machine::operation::Primitive;
use murec_runtime::value::word::Word;

use super::shapes::Half;
use super::{Fact, Facts, rules};
use crate::ir::{BlockId, Exit, ExitKind, FunctionId, Instruction, Lowered, Operand, Operation, Register};

/// How many of the latest halves and copies are remembered.
const MOST_PARTS: usize = 24;

#[derive(Clone, Default)]
pub struct Known {
    /// Sorted. A register that is absent may hold anything.
    registers: Vec<(Register, Fact)>,
    /// Each first register is that half of the second, or else a copy of it, so a test of one tells of the other.
    parts: Vec<(Register, Option<Half>, Register)>,
}

#[derive(Clone)]
pub struct State<'f> {
    facts: &'f Facts,
    known: Known,
    /// Whether it may rely on what other functions give and store.
    is_trusting: bool,
}

impl Known {
    pub(super) fn new(registers: Vec<(Register, Fact)>) -> Known {
        Known { registers, parts: Vec::new() }
    }

    fn find(&self, register: Register) -> Result<usize, usize> {
        self.registers.binary_search_by_key(&register, |&(register, _)| register)
    }

    fn set(&mut self, register: Register, fact: Fact) {
        match self.find(register) {
            Ok(index) => self.registers[index].1 = fact,
            Err(index) => self.registers.insert(index, (register, fact)),
        }
    }
}

impl<'f> State<'f> {
    pub(super) fn new(facts: &'f Facts, known: Known, is_trusting: bool) -> State<'f> {
        State { facts, known, is_trusting }
    }

    /// Makes `start` cover this state in the `live` registers, and tells whether that changed it.
    pub(super) fn join_into(
        &self,
        start: &mut Option<Known>,
        live: &[Register],
        ceilings: Option<&[Fact]>,
    ) -> bool {
        let Some(Known { registers, parts }) = start else {
            let is_live = |register: &Register| live.binary_search(register).is_ok();
            let parts = self.known.parts.iter().filter(|(part, _, whole)| is_live(part) && is_live(whole));
            let registers = live.iter().map(|&register| (register, self.get(register.into())));
            *start = Some(Known { registers: registers.collect(), parts: parts.copied().collect() });
            return true;
        };
        let parts_before = parts.len();
        parts.retain(|part| self.known.parts.contains(part));
        let grown =
            registers.iter_mut().map(|(register, old)| old.grow(self.get((*register).into()), ceilings));
        grown.fold(parts.len() < parts_before, |any, grew| any | grew)
    }

    #[inline]
    pub fn get(&self, operand: Operand) -> Fact {
        match operand {
            Operand::Register(register) => {
                self.known.find(register).map_or(Fact::ANY, |index| self.known.registers[index].1)
            }
            Operand::Immediate(Word::HOLE) => Fact::NOTHING,
            Operand::Immediate(word) => self.facts.shapes.of_word(word),
            Operand::Constant(index) => self.facts.shapes.of_constant(index),
        }
    }

    pub(super) fn all(&self, operands: &[Operand]) -> Vec<Fact> {
        operands.iter().map(|&operand| self.get(operand)).collect()
    }

    /// The facts of the first two operands. One that is missing may be anything.
    pub fn first_two(&self, operands: &[Operand]) -> [Fact; 2] {
        [0, 1].map(|index| operands.get(index).map_or(Fact::ANY, |&operand| self.get(operand)))
    }

    fn narrow(&mut self, operand: Operand, fact: Fact) {
        let Some(register) = operand.register().filter(|_| fact != Fact::ANY) else { return };
        let old = self.get(operand);
        let new = old.and(fact);
        if new == old {
            return;
        }
        self.known.set(register, new);
        for index in 0..self.known.parts.len() {
            let ((part, half, whole), shapes) = (self.known.parts[index], &self.facts.shapes);
            if part == register {
                let holding = |half| shapes.holding(self.get(whole.into()), half, new);
                self.narrow(whole.into(), half.map_or(new, holding));
            } else if whole == register {
                self.narrow(part.into(), half.map_or(new, |half| shapes.load(new, half)));
            }
        }
    }

    pub(super) fn result_of(&self, callee: FunctionId) -> Fact {
        if self.is_trusting { self.facts.result(callee) } else { Fact::ANY }
    }

    /// Learns from a call that has given a result.
    pub(super) fn return_from(&mut self, callee: FunctionId, arguments: &[Operand]) {
        if self.is_trusting {
            let accepted =
                self.facts.functions[callee].accepted.iter().copied().chain(std::iter::repeat(Fact::NOTHING));
            arguments.iter().zip(accepted).for_each(|(&argument, fact)| self.narrow(argument, fact));
        }
    }

    /// What `instruction` gives, if it gives anything.
    pub fn result(&self, instruction: &Instruction) -> Fact {
        let [x, y] = self.first_two(&instruction.operands);
        if let Some(half) = self.half_taken_by(instruction) {
            return self.facts.shapes.load(x, half);
        }
        match instruction.operation {
            Operation::Copy => x,
            Operation::Apply(Primitive::Cons) => Fact::of_shape(instruction.shape),
            Operation::Apply(Primitive::Explode) => Fact::PAIR.and(self.facts.shapes.foreign()),
            Operation::Apply(primitive) => rules::result(primitive, x, y),
            Operation::Call(callee) => self.result_of(callee),
            Operation::Lowered(lowered) => match lowered {
                Lowered::Fill => y,
                Lowered::SmallSum => rules::result(Primitive::Add, x, y).and(Fact::SMALL),
                Lowered::SmallProduct => rules::result(Primitive::Multiply, x, y).and(Fact::SMALL),
                Lowered::Deepen | Lowered::Count(_) | Lowered::Patience(_) | Lowered::Tire => Fact::SMALL,
                Lowered::Counted(_) => Fact::NUMBER,
                Lowered::Summarise(_) => Fact::SMALL.or(Fact::NAME),
                Lowered::Stop => Fact::numbers(0..=y.high).and(Fact::SMALL),
            },
        }
    }

    fn half_taken_by(&self, instruction: &Instruction) -> Option<Half> {
        match instruction.operation {
            Operation::Apply(Primitive::Car) if self.is_trusting => Some(Half::Car),
            Operation::Apply(Primitive::Cdr) if self.is_trusting => Some(Half::Cdr),
            _ => None,
        }
    }

    pub fn execute(&mut self, instruction: &Instruction) {
        let (result, written) = (self.result(instruction), instruction.result);
        if let Operation::Apply(primitive) = instruction.operation {
            instruction.operands.iter().for_each(|&operand| self.narrow(operand, rules::domain(primitive)));
        } else if let Some(callee) = instruction.callee() {
            self.return_from(callee, &instruction.operands);
        }
        self.known.parts.retain(|&(part, _, whole)| part != written && whole != written);
        let half = self.half_taken_by(instruction);
        if (half.is_some() || instruction.operation == Operation::Copy)
            && let operand @ Operand::Register(whole) = instruction.operands[0]
            && whole != written
            && (half.is_none() || self.get(operand).shapes & 1 == 0)
        {
            self.known.parts.drain(..self.known.parts.len().saturating_sub(MOST_PARTS));
            self.known.parts.push((written, half, whole));
        }
        self.known.set(written, result);
    }

    /// What the operands are on the way to the target at index `edge`, or `None` if `exit` never goes that way.
    fn operands_along(&self, exit: &Exit, edge: usize) -> Option<[Fact; 2]> {
        let [x, y] = self.first_two(&exit.operands);
        let narrowed = match (exit.kind, exit.guarded_range()) {
            (ExitKind::Branch(predicate), _) => rules::operands_if(predicate, edge == 0, x, y),
            (_, Some(range)) if edge == 0 => [range; 2],
            (_, Some(range)) if self.is_surely_within(exit, range) => return None,
            _ => return Some([Fact::ANY; 2]),
        };
        let mut operands = exit.operands.iter().enumerate();
        operands.all(|(index, &operand)| self.get(operand).may_be(narrowed[index.min(1)])).then_some(narrowed)
    }

    /// What is known on the way to the target at index `edge`, or `None` if `exit` never goes that way.
    pub fn along(mut self, exit: &Exit, edge: usize) -> Option<State<'f>> {
        let narrowed = self.operands_along(exit, edge)?;
        exit.operands
            .iter()
            .enumerate()
            .for_each(|(index, &operand)| self.narrow(operand, narrowed[index.min(1)]));
        Some(self)
    }

    /// Whether a guard is sure to succeed.
    fn is_surely_within(&self, exit: &Exit, range: Fact) -> bool {
        let [x, y] = self.first_two(&exit.operands);
        let result = match exit.kind {
            ExitKind::BranchSmallSum => rules::result(Primitive::Add, x, y),
            ExitKind::BranchSmallProduct => rules::result(Primitive::Multiply, x, y),
            _ => range,
        };
        result.is(range) && exit.operands.iter().all(|&operand| self.get(operand).is(range))
    }

    /// The one way that `exit` goes, if it is a branch that is surely defined and has no choice.
    pub fn decide(&self, exit: &Exit) -> Option<BlockId> {
        let domain = match exit.kind {
            ExitKind::Branch(predicate) => rules::test_domain(predicate),
            _ if exit.rare_target().is_some() => Fact::ANY,
            _ => return None,
        };
        let is_defined = exit.operands.iter().all(|&operand| self.get(operand).is(domain));
        match [0, 1].map(|edge| self.operands_along(exit, edge).is_some()) {
            [yes, no] if is_defined && yes != no => Some(exit.targets[usize::from(no)]),
            _ => None,
        }
    }
}
