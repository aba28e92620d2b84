//! Puts the registers that outlive a call into the frame just before it, and fetches each when it is next read.
//!
//! Cranelift would keep such a value in the frame on the paths that make no call as well. Any choice of where a
//! register is at the start of a block is right, since each edge moves what is elsewhere.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder, StackSlot, StackSlotData, StackSlotKind};
use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use cranelift_frontend::{FunctionBuilder, Variable};

use super::Emitter;
use super::layout::Layout;
use crate::ir::{Block, BlockId, Function, Register, START, flow, registers};

#[derive(Clone, Copy, Default, PartialEq)]
enum Home {
    #[default]
    Variable,
    Frame,
    Both,
}

type Homes = SecondaryMap<Register, Home>;

/// Empty for a function that leaves all to Cranelift.
#[derive(Default)]
pub(super) struct Saves {
    /// The registers that are live at the start of each block, and where they are.
    at_start: SecondaryMap<BlockId, Vec<(Register, Home)>>,
    /// For each call of a block, the registers that outlive it.
    outliving: SecondaryMap<BlockId, Vec<Vec<Register>>>,
    offsets: SecondaryMap<Register, i32>,
    frame: Option<StackSlot>,
    /// At the point that is being translated.
    homes: Homes,
    /// The edges of this block that have registers to move, with the homes that they start from.
    edges: Vec<(clif::Block, BlockId, Homes)>,
}

impl Saves {
    pub fn plan(function: &Function, layout: &Layout, builder: &mut FunctionBuilder) -> Saves {
        let mut saves = Saves::default();
        if function.instructions().all(|each| each.callee().is_none()) {
            return saves;
        }
        let (live_in, predecessors) = (layout.live_in(function), flow::predecessors(function));
        let mut at_end = SecondaryMap::<BlockId, Homes>::new();
        for &id in &layout.order.blocks {
            let earlier = predecessors[id].iter().copied().filter(|&from| !layout.goes_back(from, id));
            let is_cold = earlier.clone().all(|from| layout.is_cold(from));
            let earlier: Vec<_> = earlier.filter(|&from| is_cold || !layout.is_cold(from)).collect();
            let cycle = layout.cycles.iter().find(|cycle| cycle.head == id);
            let rounds = cycle.map(|cycle| {
                let is_usual = |&&block: &&BlockId| layout.is_cold(id) || !layout.is_cold(block);
                Uses::of(cycle.blocks.iter().filter(is_usual).map(|&block| &function.blocks[block]))
            });
            let home = |register| {
                #[cfg(test)]
                if let Some(home) = arbitrary_home(function, id, register) {
                    return home;
                }
                let home = meet(earlier.iter().map(|&from| at_end[from][register]));
                rounds.as_ref().map_or(home, |rounds| rounds.best_home(register, home))
            };
            saves.at_start[id] = live_in[id].iter().map(|&register| (register, home(register))).collect();
            saves.outliving[id] = outliving(&function.blocks[id], live_in);
            at_end[id] = saves.homes_at_end(id, &function.blocks[id]);
        }
        debug_assert!(saves.at_start[START].iter().all(|start| start.1 == Home::Variable));
        let bytes = saves.share_out_frame();
        saves.frame =
            Some(builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, bytes, 3)));
        saves
    }

    fn homes_at_start(&self, id: BlockId) -> Homes {
        self.at_start[id].iter().copied().collect()
    }

    fn homes_at_end(&self, id: BlockId, block: &Block) -> Homes {
        let (mut homes, mut calls) = (self.homes_at_start(id), self.outliving[id].iter());
        let instructions = block.instructions.iter().map(|each| (&each.operands, Some(each)));
        for (operands, instruction) in instructions.chain([(&block.exit.operands, None)]) {
            for register in registers(operands) {
                if homes[register] == Home::Frame {
                    homes[register] = Home::Both;
                }
            }
            let Some(instruction) = instruction else { break };
            for &register in instruction.callee().and_then(|_| calls.next()).into_iter().flatten() {
                homes[register] = Home::Frame;
            }
            homes[instruction.result] = Home::Variable;
        }
        homes
    }

    /// Registers that are never in the frame together share a word of it. Gives its size.
    fn share_out_frame(&mut self) -> u32 {
        let in_frame = |start: &Vec<(Register, Home)>| {
            start.iter().filter(|each| each.1 != Home::Variable).map(|each| each.0).collect()
        };
        let at_calls = self.outliving.values().flatten().cloned();
        let groups: Vec<Vec<Register>> = at_calls.chain(self.at_start.values().map(in_frame)).collect();
        let mut memberships = SecondaryMap::<Register, Vec<usize>>::new();
        for (index, group) in groups.iter().enumerate() {
            group.iter().for_each(|&register| memberships[register].push(index));
        }
        let (mut taken, mut bytes) = (vec![EntitySet::<Register>::new(); groups.len()], 0);
        for (register, groups) in memberships.iter().filter(|each| !each.1.is_empty()) {
            let mut word = Register::new(0);
            while groups.iter().any(|&group| taken[group].contains(word)) {
                word = Register::new(word.index() + 1);
            }
            groups.iter().for_each(|&group| _ = taken[group].insert(word));
            self.offsets[register] = 8 * word.index() as i32;
            bytes = bytes.max(8 * word.as_u32() + 8);
        }
        bytes
    }

    pub fn enter(&mut self, id: BlockId) {
        self.homes = self.homes_at_start(id);
    }

    pub fn note_write(&mut self, register: Register) {
        if self.frame.is_some() {
            self.homes[register] = Home::Variable;
        }
    }
}

/// Where ways meet, a register is fetched on those that made a call, and not stored on those that made none.
fn meet(homes: impl Iterator<Item = Home>) -> Home {
    let meet = |left, right| match (left, right) {
        (Home::Variable, _) | (_, Home::Variable) => Home::Variable,
        (Home::Both, Home::Both) => Home::Both,
        _ => Home::Frame,
    };
    homes.reduce(meet).unwrap_or_default()
}

/// In the tests, half of all functions get homes at random, so that their edges make every kind of move.
#[cfg(test)]
fn arbitrary_home(function: &Function, block: BlockId, register: Register) -> Option<Home> {
    let seed = u64::from(block.as_u32()) << 32 | u64::from(register.as_u32());
    let home = [Home::Variable, Home::Frame, Home::Both][fastrand::Rng::with_seed(seed).usize(..3)];
    (block != START && function.blocks.len().is_multiple_of(2)).then_some(home)
}

/// What the usual rounds of a loop do.
#[derive(Default)]
struct Uses {
    read: EntitySet<Register>,
    written: EntitySet<Register>,
    has_call: bool,
}

impl Uses {
    fn of<'f>(blocks: impl Iterator<Item = &'f Block>) -> Uses {
        let mut uses = Uses::default();
        for block in blocks {
            uses.read.extend(registers(&block.exit.operands));
            for instruction in &block.instructions {
                uses.read.extend(registers(&instruction.operands));
                uses.written.insert(instruction.result);
                uses.has_call |= instruction.callee().is_some();
            }
        }
        uses
    }

    /// At the loop's head, for a register that is `before` the loop.
    fn best_home(&self, register: Register, before: Home) -> Home {
        match (self.read.contains(register), self.has_call) {
            _ if self.written.contains(register) => Home::Variable,
            (true, true) => Home::Both,
            (false, true) => Home::Frame,
            (true, false) if before == Home::Frame => Home::Both,
            (_, false) => before,
        }
    }
}

fn outliving(block: &Block, live_in: &SecondaryMap<BlockId, Vec<Register>>) -> Vec<Vec<Register>> {
    let (mut live, mut found) = (EntitySet::new(), Vec::new());
    live.extend(flow::live_at(&block.exit, live_in));
    for instruction in block.instructions.iter().rev() {
        live.remove(instruction.result);
        found.extend(instruction.callee().map(|_| live.iter().collect()));
        live.extend(registers(&instruction.operands));
    }
    found.reverse();
    found
}

impl Emitter<'_, '_> {
    pub(super) fn fetch(&mut self, register: Register) {
        if let (Home::Frame, Some(frame)) = (self.saves.homes[register], self.saves.frame) {
            let value = self.builder.ins().stack_load(I64, I64, frame, self.saves.offsets[register]);
            self.builder.def_var(Variable::new(register.index()), value);
            self.saves.homes[register] = Home::Both;
        }
    }

    fn store(&mut self, register: Register) {
        if let (Home::Variable, Some(frame)) = (self.saves.homes[register], self.saves.frame) {
            let value = self.builder.use_var(Variable::new(register.index()));
            self.builder.ins().stack_store(I64, value, frame, self.saves.offsets[register]);
        }
        self.saves.homes[register] = Home::Frame;
    }

    /// Before the next call in the block, whose arguments have been read.
    pub(super) fn save_for_call(&mut self, block: BlockId) {
        if self.saves.frame.is_some() {
            self.saves.outliving[block].remove(0).into_iter().for_each(|register| self.store(register));
        }
    }

    /// Where to jump to get to `target` from here.
    pub(super) fn way_to(&mut self, target: BlockId) -> clif::Block {
        let Saves { at_start, homes, edges, .. } = &mut self.saves;
        if at_start[target].iter().all(|&(register, home)| [home, Home::Both].contains(&homes[register])) {
            return self.blocks[target];
        }
        let edge = self.builder.create_block();
        edges.push((edge, target, homes.clone()));
        edge
    }

    /// After the exit of a block.
    pub(super) fn fill_edges(&mut self, layout: &Layout) {
        for (edge, target, homes) in std::mem::take(&mut self.saves.edges) {
            self.continue_in(edge);
            if layout.is_cold(target) {
                self.builder.set_cold_block(edge);
            }
            self.saves.homes = homes;
            // A store may take the word of a register that is fetched.
            let wanted = self.saves.at_start[target].clone();
            wanted.iter().filter(|each| each.1 != Home::Frame).for_each(|each| self.fetch(each.0));
            wanted.iter().filter(|each| each.1 != Home::Variable).for_each(|each| self.store(each.0));
            self.jump(self.blocks[target]);
        }
    }
}
