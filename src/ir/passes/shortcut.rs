//! Does a callee's base case in its callers, so that the leaves of a recursion cost no call.
//!
//! Where the first few tests do not lead to a result, the call is made after all and repeats them. That is
//! safe because they have no effect but a fault, which would be the callee's own first one.

use cranelift_entity::{EntityRef, SecondaryMap};
use murec_runtime::machine::operation::Primitive;

use super::splice::{self, CALL_SITE};
use crate::ir::calls::Calls;
use crate::ir::flow::Order;
use crate::ir::{
    Block, BlockId, Exit, ExitKind, Function, FunctionId, Instruction, IrProgram, Operation, Register, START,
};

/// How many tests and operations may come before the result.
const LONGEST_PATH: usize = 3;

pub fn run(program: &mut IrProgram) {
    let calls = Calls::of(program);
    let mut room = super::room_to_grow(program);
    let shortcuts = program.functions.iter().map(|(id, function)| (id, shortcut(id, function)));
    let shortcuts: SecondaryMap<FunctionId, Option<Function>> = shortcuts.collect();
    for (id, function) in &mut program.functions {
        if calls.is_busy(id) && !function.is_fallback && !function.is_giant {
            splice::replace_calls(function, &mut program.sites, |callee| {
                let body = shortcuts[callee].as_ref()?;
                room = room.checked_sub(body.size())?;
                Some(body)
            });
        }
    }
}

/// A function that gives `function`'s quick results, and otherwise calls it.
fn shortcut(id: FunctionId, function: &Function) -> Option<Function> {
    let Function { parameters, registers, is_fallback: false, is_giant: false, .. } = *function else {
        return None;
    };
    let mut body = Function { parameters, registers: registers + parameters, ..Function::default() };
    let saved = |parameter: Register| Register::new(registers + parameter.index());
    body.blocks.push(Exit::jump(START, CALL_SITE).into());
    let call = body
        .blocks
        .push(Exit::new(ExitKind::TailCall(id), function.parameters().map(saved), CALL_SITE).into());
    let mut copier = Copier { from: function, order: Order::of(function), to: &mut body, call };
    let first = copier.quick_paths(START, LONGEST_PATH)?;
    let saves =
        function.parameters().map(|parameter| Instruction::copy(saved(parameter), parameter, CALL_SITE));
    body.blocks[START] = Block { instructions: saves.collect(), exit: Exit::jump(first, CALL_SITE) };
    Some(body)
}

struct Copier<'c> {
    from: &'c Function,
    order: Order,
    to: &'c mut Function,
    /// The block that gives up and makes the call.
    call: BlockId,
}

impl Copier<'_> {
    /// Copies the paths from `id` that return within `allowance`, if there are any.
    fn quick_paths(&mut self, id: BlockId, allowance: usize) -> Option<BlockId> {
        let block = &self.from.blocks[id];
        let costs = block.instructions.iter().map(|instruction| cost(instruction.operation));
        let cost = costs.sum::<Option<usize>>()? + usize::from(block.exit.targets.len() == 2);
        let allowance = allowance.checked_sub(cost)?;
        let mut follow = |&target: &BlockId| {
            let is_rare = block.exit.rare_target() == Some(target);
            let goes_on = self.order.position(target) > self.order.position(id) && !is_rare;
            goes_on.then(|| self.quick_paths(target, allowance))?
        };
        let targets: Vec<_> = block.exit.targets.iter().map(&mut follow).collect();
        if block.exit.kind != ExitKind::Return && targets.iter().all(Option::is_none) {
            return None;
        }
        let exit = block.exit.clone().to(targets.into_iter().map(|target| target.unwrap_or(self.call)));
        Some(self.to.blocks.push(Block { instructions: block.instructions.clone(), exit }))
    }
}

fn cost(operation: Operation) -> Option<usize> {
    match operation {
        Operation::Copy => Some(0),
        Operation::Apply(Primitive::Car | Primitive::Cdr | Primitive::Add | Primitive::Subtract) => Some(1),
        _ => None,
    }
}
