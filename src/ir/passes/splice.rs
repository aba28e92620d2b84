//! Puts a function's body in the place of a call.

use cranelift_entity::EntityRef;
use murec_runtime::machine::site::{Site, SiteData, Sites};
use rustc_hash::FxHashMap;

use super::recursion;
use crate::ir::{Block, BlockId, Exit, ExitKind, Function, FunctionId, Instruction, Operand, Register};

/// In a body that is to be pasted, this stands for the site of the call that it replaces.
pub const CALL_SITE: Site = Site(u32::MAX);

/// Takes the call at `index` out of `block`, and moves all that follows it to a new block.
pub fn split_at_call(function: &mut Function, block: BlockId, index: usize) -> (Instruction, BlockId) {
    let instructions = function.blocks[block].instructions.split_off(index + 1);
    let call = function.blocks[block].instructions.remove(index);
    let rest = function.blocks.push(Block { instructions, exit: function.blocks[block].exit.clone() });
    (call, rest)
}

/// Replaces each call in `function` for which `choose` gives a body. Calls within those bodies stay.
pub fn replace_calls<'b>(
    function: &mut Function,
    sites: &mut Sites,
    mut choose: impl FnMut(FunctionId) -> Option<&'b Function>,
) {
    let rare = rare_blocks(function);
    for block in function.blocks.keys().filter(|block| !rare.contains(block)) {
        let Exit { kind, operands, site, .. } = function.blocks[block].exit.clone();
        if let ExitKind::TailCall(callee) = kind
            && let Some(body) = choose(callee)
        {
            // A tail call leaves no trace of its caller.
            let within = sites.get(site).inlined_at;
            paste(function, block, body, &operands, Relocation::new(sites, site, within));
        }
        for index in (0..function.blocks[block].instructions.len()).rev() {
            let Some(body) = function.blocks[block].instructions[index].callee().and_then(&mut choose) else {
                continue;
            };
            let (call, rest) = split_at_call(function, block, index);
            let relocation = Relocation::new(sites, call.site, Some(call.site));
            for pasted in paste(function, block, body, &call.operands, relocation) {
                recursion::return_to_here(function, pasted);
                let Block { instructions, exit } = &mut function.blocks[pasted];
                if exit.kind == ExitKind::Return {
                    instructions.push(Instruction::copy(call.result, exit.operands[0], exit.site));
                    *exit = Exit::jump(rest, exit.site);
                }
            }
        }
    }
}

/// The blocks that run when a number is not small.
fn rare_blocks(function: &Function) -> rustc_hash::FxHashSet<BlockId> {
    function.blocks.values().filter_map(|block| block.exit.rare_target()).collect()
}

/// Ends `block` with a jump into a copy of `body`, and gives the blocks of the copy.
fn paste(
    function: &mut Function,
    block: BlockId,
    body: &Function,
    arguments: &[Operand],
    mut relocation: Relocation,
) -> Vec<BlockId> {
    let (first_block, first_register) = (function.blocks.len(), function.registers);
    let moved = |register: Register| Register::new(first_register + register.index());
    let move_all = |operands: &mut [Operand]| {
        operands
            .iter_mut()
            .for_each(|each| *each = each.register().map_or(*each, |register| moved(register).into()));
    };
    function.registers += body.registers;
    let site = relocation.call;
    let bindings =
        body.parameters().zip(arguments).map(|(to, &from)| Instruction::copy(moved(to), from, site));
    function.blocks[block].instructions.extend(bindings);
    function.blocks[block].exit = Exit::jump(BlockId::new(first_block), site);
    let copy = |mut copy: Block| {
        for instruction in &mut copy.instructions {
            (instruction.result, instruction.site) =
                (moved(instruction.result), relocation.of(instruction.site));
            move_all(&mut instruction.operands);
        }
        copy.exit.site = relocation.of(copy.exit.site);
        move_all(&mut copy.exit.operands);
        copy.exit.targets.iter_mut().for_each(|target| *target = BlockId::new(first_block + target.index()));
        function.blocks.push(copy)
    };
    body.blocks.values().cloned().map(copy).collect()
}

/// The sites of a pasted body, which remember the call that they were pasted into.
struct Relocation<'s> {
    sites: &'s mut Sites,
    call: Site,
    within: Option<Site>,
    copies: FxHashMap<Site, Site>,
}

impl<'s> Relocation<'s> {
    fn new(sites: &'s mut Sites, call: Site, within: Option<Site>) -> Relocation<'s> {
        Relocation { sites, call, within, copies: FxHashMap::default() }
    }

    fn of(&mut self, site: Site) -> Site {
        if site == CALL_SITE {
            return self.call;
        }
        if let Some(&copy) = self.copies.get(&site) {
            return copy;
        }
        let data = self.sites.get(site);
        let inlined_at = data.inlined_at.map(|outer| self.of(outer)).or(self.within);
        let copy = self.sites.add(SiteData { inlined_at, ..data });
        self.copies.insert(site, copy);
        copy
    }
}
