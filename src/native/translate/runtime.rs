//! Compiled code's side of the runtime: the header, the services, and the cold paths that lead to them.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, TrapCode, Value};
use murec_runtime::native::{Header, Service};
use murec_runtime::value::word::{MAX_SMALL, SMALL_SHIFT, Word};

use super::Emitter;
use crate::ir::facts::Fact;
use crate::native::glue::{Glue, TRUSTED};

/// The cold block of one operation, which exists once something jumps to it.
#[derive(Default)]
pub struct Slow(pub Option<Block>);

impl Emitter<'_, '_> {
    /// The pinned register is read afresh each time, so that no other register is kept for the header.
    fn header(&mut self) -> Value {
        self.builder.ins().get_pinned_reg(I64)
    }

    pub(super) fn load(&mut self, address: Value, offset: usize) -> Value {
        self.builder.ins().load(I64, TRUSTED, address, offset as i32)
    }

    pub(super) fn load_field(&mut self, offset: usize) -> Value {
        let header = self.header();
        self.load(header, offset)
    }

    pub(super) fn store_field(&mut self, offset: usize, value: Value) {
        let header = self.header();
        self.builder.ins().store(TRUSTED, value, header, offset as i32);
    }

    pub(super) fn constant(&mut self, index: u32) -> Value {
        let constants = self.load_field(offset_of!(Header, constants));
        self.load(constants, 8 * index as usize)
    }

    pub(super) fn counted(&mut self, variable: usize) -> Value {
        let variables = self.load_field(offset_of!(Header, variables));
        self.load(variables, 8 * variable)
    }

    pub(super) fn patience(&mut self, nest: usize) -> Value {
        let patience = self.load_field(offset_of!(Header, patience));
        self.load(patience, 8 * nest)
    }

    /// Does [`crate::ir::Lowered::Stop`]. Where the sum wraps, the loop only asks sooner.
    pub(super) fn stop(&mut self, operands: &[Value], facts: [Fact; 2]) -> Value {
        let &[counter, bound, patience] = operands else { unreachable!("a stop has three operands") };
        let [counter, bound] = [(counter, facts[0]), (bound, facts[1])].map(|(number, fact)| {
            let Some(is_large) = self.any_outside(Fact::SMALL, [(number, fact)].into_iter()) else {
                return number;
            };
            let large = self.word(Word::small(MAX_SMALL / 2).0);
            self.builder.ins().select(is_large, large, number)
        });
        let reach = self.builder.ins().iadd(counter, patience);
        self.builder.ins().umin(reach, bound)
    }

    pub(super) fn request(&mut self, service: Service, operands: &[Value]) {
        let mut rest = operands;
        while rest.len() > 2 {
            self.request(Service::Queue, &rest[..2]);
            rest = &rest[2..];
        }
        let index = self.services.insert_full((service, self.site)).0;
        let index = self.word(index as u64);
        self.store_field(offset_of!(Header, service), index);
        for (position, &operand) in rest.iter().enumerate() {
            self.store_field(offset_of!(Header, operands) + 8 * position, operand);
        }
        let gate = self.glue(Glue::Gate);
        self.lend_frontier(|this| this.builder.ins().call(gate, &[]));
    }

    pub(super) fn ask(&mut self, service: Service, operands: &[Value]) -> Value {
        self.request(service, operands);
        self.load_field(offset_of!(Header, result))
    }

    /// Ends the block with a request that stops the computation.
    pub(super) fn fail(&mut self, service: Service, operands: &[Value]) {
        self.request(service, operands);
        self.unreachable();
    }

    pub(super) fn unreachable(&mut self) {
        self.builder.set_cold_block(self.builder.current_block().expect("a block is being filled"));
        self.builder.ins().trap(TrapCode::unwrap_user(1));
    }

    pub(super) fn slow_block(&mut self, slow: &mut Slow) -> Block {
        *slow.0.get_or_insert_with(|| {
            let block = self.builder.create_block();
            self.builder.set_cold_block(block);
            block
        })
    }

    pub(super) fn slow_if(&mut self, condition: Value, slow: &mut Slow) {
        let block = self.slow_block(slow);
        self.leave_if(condition, block);
    }

    /// Not 0 if an operand is outside `range`, which is the numbers below a power of 2. `None` if the facts rule
    /// that out.
    pub(super) fn any_outside(
        &mut self,
        range: Fact,
        operands: impl Iterator<Item = (Value, Fact)>,
    ) -> Option<Value> {
        let doubtful = operands.filter(|(_, fact)| !fact.is(range)).map(|(value, _)| value);
        let bits = doubtful.reduce(|x, y| self.builder.ins().bor(x, y))?;
        Some(self.builder.ins().band_imm_u(bits, !Word::small(range.high).0 as i64))
    }

    pub(super) fn slow_unless_small(&mut self, operands: &[Value], facts: [Fact; 2], slow: &mut Slow) {
        if let Some(condition) = self.any_outside(Fact::SMALL, operands.iter().copied().zip(facts)) {
            self.slow_if(condition, slow);
        }
    }

    /// Gives `results` from the fast path, or what `otherwise` gives from the slow one.
    pub(super) fn join(
        &mut self,
        results: Vec<Value>,
        slow: Slow,
        otherwise: impl FnOnce(&mut Self) -> Vec<Value>,
    ) -> Vec<Value> {
        let Slow(Some(slow)) = slow else { return results };
        let join = self.builder.create_block();
        let joined = results.iter().map(|_| self.builder.append_block_param(join, I64)).collect();
        let arguments = |values: Vec<Value>| values.into_iter().map(BlockArg::from).collect::<Vec<_>>();
        self.builder.ins().jump(join, &arguments(results));
        self.continue_in(slow);
        let results = otherwise(self);
        self.builder.ins().jump(join, &arguments(results));
        self.continue_in(join);
        joined
    }

    /// Ends a slow path that can only stop the computation, and goes on with the fast one.
    pub(super) fn fail_if_slow(&mut self, slow: Slow, service: Service, operands: &[Value]) {
        let Slow(Some(slow)) = slow else { return };
        let next = self.builder.create_block();
        self.jump(next);
        self.continue_in(slow);
        self.fail(service, operands);
        self.continue_in(next);
    }

    /// Lets the runtime count a deeper stack towards the memory limit, or stop the code by raising the stack's.
    pub(super) fn check_stack(&mut self) {
        let pointer = self.builder.ins().get_stack_pointer(I64);
        let limit = self.load_field(offset_of!(Header, stack_limit));
        let is_past = self.builder.ins().icmp(IntCC::UnsignedLessThan, pointer, limit);
        let mut slow = Slow::default();
        self.slow_if(is_past, &mut slow);
        self.join(Vec::new(), slow, |this| {
            this.request(Service::GrowStack, &[]);
            Vec::new()
        });
    }

    pub(super) fn deepen(&mut self, depth: Value) -> Value {
        let max_depth = self.load_field(offset_of!(Header, max_depth));
        let is_too_deep = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, depth, max_depth);
        let mut slow = Slow::default();
        self.slow_if(is_too_deep, &mut slow);
        self.fail_if_slow(slow, Service::TooDeep, &[]);
        self.builder.ins().iadd_imm_u(depth, Word::ONE.0 as i64)
    }

    pub(super) fn untag(&mut self, small: Value) -> Value {
        self.builder.ins().ushr_imm_u(small, SMALL_SHIFT as i64)
    }

    pub(super) fn tag(&mut self, number: Value) -> Value {
        self.builder.ins().ishl_imm_u(number, SMALL_SHIFT as i64)
    }
}
