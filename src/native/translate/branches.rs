//! Tests, fused with the jumps that they decide.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, InstructionData, Opcode, Value};
use murec_runtime::machine::operation::Predicate;
use murec_runtime::native::Service;
use murec_runtime::value::word::{LARGE_NUMBER_TAG, NAME_MASK, NAME_TAG, SMALL_MASK, TAG_MASK, Word};

use super::layout::Layout;
use super::runtime::Slow;
use super::{Emitter, Storage};
use crate::ir::facts::Fact;
use crate::ir::{BlockId, Exit, ExitKind, Function, Operand, Operation, Register};

const YES: usize = 0;
const NO: usize = 1;

/// The two targets of a branch.
///
/// Cranelift lays out a branch's second target next. The moves that the first one needs would come between,
/// unless it is reached through a detour. An empty detour costs nothing.
pub(super) struct Ways {
    blocks: [Block; 2],
    /// Which of them should come next.
    next: usize,
    is_join: [bool; 2],
    goes_back: [bool; 2],
    is_cold: [bool; 2],
    detours: Vec<(Block, usize)>,
    steady_operand: Option<usize>,
    pub choice: Option<Choice>,
}

/// Two ways that only set a register to a constant and meet again, which needs no jump.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    register: Register,
    words: [Word; 2],
    join: BlockId,
}

impl Choice {
    pub fn of(function: &Function, from: BlockId, layout: &Layout) -> Option<Choice> {
        let exit = &function.blocks[from].exit;
        let arm = |id: BlockId| {
            let block = &function.blocks[id];
            let [only] = &block.instructions[..] else { return None };
            let &[Operand::Immediate(word)] = &only.operands[..] else { return None };
            let is_plain = only.operation == Operation::Copy && block.exit.kind == ExitKind::Jump;
            // A way that closes a loop may have to poll, and leads to blocks that are finished.
            let join =
                block.exit.targets.first().filter(|&&join| {
                    is_plain && !layout.goes_back(from, id) && !layout.goes_back(id, join)
                })?;
            Some((only.result, *join, word))
        };
        let ((register, join, yes), no) = (arm(exit.targets[YES])?, arm(exit.targets[NO])?);
        ((register, join) == (no.0, no.1)).then_some(Choice { register, words: [yes, no.2], join })
    }
}

impl Emitter<'_, '_> {
    pub(super) fn ways(&mut self, from: BlockId, exit: &Exit, layout: &Layout) -> Ways {
        let targets = [exit.targets[YES], exit.targets[NO]];
        Ways {
            blocks: targets.map(|target| self.way_to(target)),
            next: if exit.rare_target().is_some() { YES } else { layout.next(from, &targets) },
            is_join: targets.map(|target| layout.is_join(target)),
            goes_back: targets.map(|target| layout.goes_back(from, target)),
            is_cold: targets.map(|target| layout.is_cold(target)),
            detours: Vec::new(),
            steady_operand: layout.steady_operands[from],
            choice: None,
        }
    }

    fn detour(&mut self, way: usize, ways: &mut Ways) -> Block {
        if let Storage::Frame(_) = self.storage {
            return ways.blocks[way];
        }
        let detour = self.builder.create_block();
        ways.detours.push((detour, way));
        ways.is_join[way] = true;
        detour
    }

    /// Goes one way if `condition` is not 0, and otherwise goes on.
    fn take_if(&mut self, condition: Value, way: usize, ways: &mut Ways) {
        let detour = self.detour(way, ways);
        self.leave_if(condition, detour);
    }

    /// Goes one way if `condition` is not 0, and otherwise the other.
    fn choose(&mut self, mut condition: Value, way: usize, ways: &mut Ways) {
        if let Some(Choice { register, words, join }) = ways.choice {
            let [taken, other] = [way, 1 - way].map(|way| self.word(words[way].0));
            let chosen = self.builder.ins().select(condition, taken, other);
            self.write(register, chosen);
            let join = self.way_to(join);
            return self.jump(join);
        }
        let (away, next) = (1 - ways.next, ways.blocks[ways.next]);
        if way == ways.next {
            condition = self.negation(condition);
        }
        let needs_detour = ways.is_join[away] && !ways.goes_back[away];
        let away = if needs_detour { self.detour(away, ways) } else { ways.blocks[away] };
        self.builder.ins().brif(condition, away, &[], next, &[]);
    }

    fn negation(&mut self, condition: Value) -> Value {
        let dfg = &self.builder.func.dfg;
        match dfg.value_def(condition).inst().map(|instruction| dfg.insts[instruction]) {
            Some(InstructionData::IntCompare { cond, args: [x, y], .. }) => {
                self.builder.ins().icmp(cond.complement(), x, y)
            }
            _ => self.builder.ins().icmp_imm_u(IntCC::Equal, condition, 0),
        }
    }

    pub(super) fn finish(&mut self, ways: Ways) {
        for (detour, way) in ways.detours {
            self.continue_in(detour);
            if ways.is_cold[way] {
                self.builder.set_cold_block(detour);
            }
            self.jump(ways.blocks[way]);
        }
    }

    pub(super) fn branch(
        &mut self,
        predicate: Predicate,
        operands: &[Value],
        facts: [Fact; 2],
        ways: &mut Ways,
    ) {
        let [yes, no] = ways.blocks;
        let (x, y) = (operands[0], operands[operands.len() - 1]);
        let mut slow = Slow::default();
        let mut compare = |this: &mut Self, order| {
            this.slow_unless_small(operands, facts, &mut slow);
            this.builder.ins().icmp(order, x, y)
        };
        let condition = match predicate {
            Predicate::Less => compare(self, IntCC::UnsignedLessThan),
            Predicate::LessOrEqual => compare(self, IntCC::UnsignedLessThanOrEqual),
            Predicate::Greater => compare(self, IntCC::UnsignedGreaterThan),
            Predicate::GreaterOrEqual => compare(self, IntCC::UnsignedGreaterThanOrEqual),
            Predicate::Equal if facts.iter().any(|fact| fact.is(Fact::IMMEDIATE)) => {
                self.builder.ins().icmp(IntCC::Equal, x, y)
            }
            Predicate::Equal => {
                let is_same = self.builder.ins().icmp(IntCC::Equal, x, y);
                self.take_if(is_same, YES, ways);
                // In a search, the key alone usually tells, and most of its test moves out of the loop.
                let key = ways.steady_operand.filter(|&key| facts[key].may_be(Fact::IMMEDIATE));
                let [x, y] = key.map_or([x, y], |key| [operands[key]; 2]);
                let may_match = self.may_be_equal(x, y);
                let block = self.slow_block(&mut slow);
                self.builder.ins().brif(may_match, block, &[], no, &[]);
                return self.slow_branch(slow, predicate, operands, [yes, no]);
            }
            Predicate::Divides => {
                self.slow_unless_small(operands, facts, &mut slow);
                self.slow_if_zero(x, facts[0], &mut slow);
                let remainder = self.divide(Opcode::Urem, y, x, facts[0]);
                self.builder.ins().icmp_imm_u(IntCC::Equal, remainder, 0)
            }
            Predicate::IsAtom => self.is_atom(x),
            Predicate::IsName => self.has_tag(x, NAME_MASK, NAME_TAG),
            Predicate::IsNumber if facts[0].and(Fact::NUMBER).is(Fact::SMALL) => {
                self.has_tag(x, SMALL_MASK, 0)
            }
            Predicate::IsNumber => {
                let is_small = self.has_tag(x, SMALL_MASK, 0);
                self.take_if(is_small, YES, ways);
                self.has_tag(x, TAG_MASK, LARGE_NUMBER_TAG)
            }
            Predicate::IsNonZero => {
                if !facts[0].is(Fact::NUMBER) {
                    self.slow_unless_small(operands, facts, &mut slow);
                }
                x
            }
            Predicate::IsTrue if facts[0].is(Fact::TRUTH) => self.has_tag(x, u64::MAX, Word::T.0),
            Predicate::IsTrue => {
                let is_true = self.has_tag(x, u64::MAX, Word::T.0);
                self.take_if(is_true, YES, ways);
                let is_other = self.builder.ins().icmp_imm_u(IntCC::NotEqual, x, Word::F.0 as i64);
                self.slow_if(is_other, &mut slow);
                self.fail_if_slow(slow, Service::Test(predicate), operands);
                return self.jump(no);
            }
        };
        ways.is_join = ways.is_join.map(|is_join| is_join || slow.0.is_some());
        self.choose(condition, YES, ways);
        self.slow_branch(slow, predicate, operands, [yes, no]);
    }

    fn slow_branch(&mut self, slow: Slow, predicate: Predicate, operands: &[Value], [yes, no]: [Block; 2]) {
        if let Slow(Some(slow)) = slow {
            self.continue_in(slow);
            let answer = match predicate {
                Predicate::Equal => self.are_equal(operands[0], operands[1]),
                _ => self.ask(Service::Test(predicate), operands),
            };
            self.builder.ins().brif(answer, yes, &[], no, &[]);
        }
    }

    pub(super) fn guard(&mut self, exit: &Exit, operands: &[Value], facts: &[Fact], ways: &mut Ways) {
        let range = exit.guarded_range().expect("it is a guard");
        if let Some(condition) = self.any_outside(range, operands.iter().copied().zip(facts.iter().copied()))
        {
            self.take_if(condition, NO, ways);
        }
        let overflows = match (exit.kind, operands) {
            (ExitKind::BranchSmallSum, &[x, y]) => self.add(x, y, facts[0]).1,
            (ExitKind::BranchSmallProduct, &[x, y]) => {
                let [x, factor] = self.factors(x, y, facts[0]);
                self.builder.ins().umulhi(x, factor)
            }
            _ => return self.jump(ways.blocks[YES]),
        };
        self.choose(overflows, NO, ways);
    }

    pub(super) fn has_tag(&mut self, value: Value, mask: u64, tag: u64) -> Value {
        let masked = self.builder.ins().band_imm_u(value, mask as i64);
        self.builder.ins().icmp_imm_u(IntCC::Equal, masked, tag as i64)
    }
}
