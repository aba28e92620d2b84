//! Tests, fused with the jumps that they decide.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Opcode, Value};
use murec_runtime::machine::operation::Predicate;
use murec_runtime::native::Service;
use murec_runtime::value::word::{LARGE_NUMBER_TAG, NAME_MASK, NAME_TAG, SMALL_MASK, TAG_MASK, Word};

use super::Emitter;
use super::runtime::Slow;
use crate::ir::ExitKind;
use crate::ir::facts::Fact;

impl Emitter<'_, '_> {
    /// `has_immediate` tells that an operand is a constant that fits in a word.
    pub(super) fn branch(
        &mut self,
        predicate: Predicate,
        operands: &[Value],
        facts: [Fact; 2],
        has_immediate: bool,
        [yes, no]: [Block; 2],
    ) {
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
            Predicate::Equal if has_immediate || facts.iter().any(|fact| fact.is(Fact::IMMEDIATE)) => {
                self.builder.ins().icmp(IntCC::Equal, x, y)
            }
            Predicate::Equal => {
                let is_same = self.builder.ins().icmp(IntCC::Equal, x, y);
                self.leave_if(is_same, yes);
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
            Predicate::IsNumber => {
                let is_small = self.has_tag(x, SMALL_MASK, 0);
                self.leave_if(is_small, yes);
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
                self.leave_if(is_true, yes);
                let is_other = self.builder.ins().icmp_imm_u(IntCC::NotEqual, x, Word::F.0 as i64);
                self.slow_if(is_other, &mut slow);
                self.fail_if_slow(slow, Service::Test(predicate), operands);
                return self.jump(no);
            }
        };
        self.builder.ins().brif(condition, yes, &[], no, &[]);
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

    /// `kind` tells whether the operands' sum or product must be small too.
    pub(super) fn branch_small(
        &mut self,
        kind: ExitKind,
        operands: &[Value],
        facts: &[Fact],
        [yes, no]: [Block; 2],
    ) {
        if let Some(condition) = self.any_not_small(operands.iter().copied().zip(facts.iter().copied())) {
            self.leave_if(condition, no);
        }
        let overflows = match (kind, operands) {
            (ExitKind::BranchSmallSum, &[x, y]) => self.add(x, y, facts[0]).1,
            (ExitKind::BranchSmallProduct, &[x, y]) => {
                let [x, factor] = self.factors(x, y, facts[0]);
                self.builder.ins().umulhi(x, factor)
            }
            _ => return self.jump(yes),
        };
        self.builder.ins().brif(overflows, no, &[], yes, &[]);
    }

    fn has_tag(&mut self, value: Value, mask: u64, tag: u64) -> Value {
        let masked = self.builder.ins().band_imm_u(value, mask as i64);
        self.builder.ins().icmp_imm_u(IntCC::Equal, masked, tag as i64)
    }
}
