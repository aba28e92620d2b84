//! What the passes that turn recursion into loops have in common.

use murec_runtime::machine::operation::Primitive;
use murec_runtime::machine::site::Site;

use crate::ir::{
    Block, BlockId, Exit, ExitKind, Function, FunctionId, Instruction, Operand, Operation, START,
};

/// The end of a block that calls its own function, passes the result through one operation after another,
/// and returns what comes out.
pub struct Wrapped {
    /// The index of the call.
    pub call: usize,
    /// The other operand of each operation, first to last.
    pub others: Vec<Operand>,
}

/// `positions` are the operands of `primitive` that the result may be.
pub fn wrapped(block: &Block, id: FunctionId, primitive: Primitive, positions: &[usize]) -> Option<Wrapped> {
    let call = block.instructions.iter().rposition(|each| each.operation != Operation::Apply(primitive))?;
    let [recursion, wrappers @ ..] = &block.instructions[call..] else { return None };
    let mut written = vec![Operand::from(recursion.result)];
    let mut others = Vec::new();
    for wrapper in wrappers {
        let inner = positions.iter().find(|&&position| wrapper.operands.get(position) == written.last())?;
        others.push(Some(wrapper.operands[1 - inner]).filter(|other| !written.contains(other))?);
        written.push(wrapper.result.into());
    }
    let is_returned = block.exit.kind == ExitKind::Return && block.exit.operands.last() == written.last();
    (recursion.callee() == Some(id) && is_returned && !others.is_empty()).then_some(Wrapped { call, others })
}

/// The instructions with which the function requires its first parameters to be numbers.
pub fn parameter_checks(function: &Function) -> &[Instruction] {
    let start = &function.blocks[START].instructions;
    let checks = start.iter().zip(function.parameters()).take_while(|(each, parameter)| {
        each.operation == Operation::Apply(Primitive::RequireNumber)
            && each.operands[0] == (*parameter).into()
            && each.result == *parameter
    });
    &start[..checks.count()]
}

/// Moves the start of the function to a new block, which may be jumped to.
pub fn loop_head(function: &mut Function) -> BlockId {
    let site = function.blocks[START].exit.site;
    let jump = Exit::jump(function.blocks.next_key(), site);
    let start = std::mem::replace(&mut function.blocks[START], jump.into());
    function.blocks.push(start)
}

/// Ends `block` by giving the parameters the values of `arguments`, all at once, and jumping to `head`.
pub fn restart(function: &mut Function, block: BlockId, arguments: &[Operand], head: BlockId, site: Site) {
    let changes =
        function.parameters().zip(arguments).filter(|&(parameter, &value)| value != parameter.into());
    let (saves, assignments): (Vec<_>, Vec<_>) = changes
        .map(|(parameter, &value)| {
            let saved = function.new_register();
            (Instruction::copy(saved, value, site), Instruction::copy(parameter, saved, site))
        })
        .unzip();
    function.blocks[block].instructions.extend(saves.into_iter().chain(assignments));
    function.blocks[block].exit = Exit::jump(head, site);
}

/// Makes a loop of each tail call of the function itself among `blocks`.
pub fn close_loops(function: &mut Function, id: FunctionId, blocks: &[BlockId], head: BlockId) {
    for &block in blocks {
        if function.blocks[block].exit.callee() == Some(id) {
            let Exit { operands, site, .. } = function.blocks[block].exit.clone();
            restart(function, block, &operands, head, site);
        }
    }
}

/// Turns the block's tail call, if it has one, into a call and a return.
pub fn return_to_here(function: &mut Function, block: BlockId) {
    if let Exit { kind: ExitKind::TailCall(callee), operands, site, .. } = function.blocks[block].exit.clone()
    {
        let result = function.new_register();
        function.blocks[block].instructions.push(Instruction::new(
            result,
            Operation::Call(callee),
            operands,
            site,
        ));
        function.blocks[block].exit = Exit::new(ExitKind::Return, [result], site);
    }
}
