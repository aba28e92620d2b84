//! The flow of control and of values within a function.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::{Block, BlockId, Exit, Function, Instruction, Lowered, Operation, Register, START, registers};

/// The reachable blocks, each before its successors except along the edges that close loops.
pub struct Order {
    pub blocks: Vec<BlockId>,
    position: SecondaryMap<BlockId, usize>,
    loop_heads: EntitySet<BlockId>,
}

impl Order {
    pub fn of(function: &Function) -> Order {
        let mut seen = EntitySet::with_capacity(function.blocks.len());
        let mut blocks = Vec::with_capacity(function.blocks.len());
        let mut path = SmallVec::<[_; 16]>::from_slice(&[(START, 0)]);
        while let Some((block, followed)) = path.pop() {
            let Some(&target) = function.blocks[block].exit.targets.iter().nth_back(followed) else {
                blocks.push(block);
                continue;
            };
            path.push((block, followed + 1));
            if seen.insert(target) {
                path.push((target, 0));
            }
        }
        blocks.reverse();
        let mut position = SecondaryMap::new();
        position.resize(function.blocks.len());
        blocks.iter().zip(0usize..).for_each(|(&block, index)| position[block] = index);
        let mut loop_heads = EntitySet::new();
        for &block in &blocks {
            let targets = function.blocks[block].exit.targets.iter().copied();
            loop_heads.extend(targets.filter(|&target| position[target] <= position[block]));
        }
        Order { blocks, position, loop_heads }
    }

    pub fn position(&self, block: BlockId) -> usize {
        self.position[block]
    }

    /// Every cycle has at least one.
    pub fn is_loop_head(&self, block: BlockId) -> bool {
        self.loop_heads.contains(block)
    }

    pub fn has_loop(&self) -> bool {
        !self.loop_heads.is_empty()
    }
}

pub fn predecessors(function: &Function) -> SecondaryMap<BlockId, Vec<BlockId>> {
    let mut predecessors = SecondaryMap::<BlockId, Vec<BlockId>>::new();
    predecessors.resize(function.blocks.len());
    for (id, block) in &function.blocks {
        for &target in &block.exit.targets {
            predecessors[target].push(id);
        }
    }
    predecessors
}

/// For each block, the registers that may be read from its start on before they are written, in order.
pub fn live_in(function: &Function) -> SecondaryMap<BlockId, Vec<Register>> {
    let (mut reads, mut writes) = (Vec::new(), Vec::new());
    let mut last_writer = vec![None; function.registers];
    for (id, block) in &function.blocks {
        let instructions = block.instructions.iter().map(|each| (&each.operands, Some(each.result)));
        for (operands, result) in instructions.chain([(&block.exit.operands, None)]) {
            let from_before =
                registers(operands).filter(|register| last_writer[register.index()] != Some(id));
            reads.extend(from_before.map(|register| (register, id)));
            if let Some(result) = result {
                writes.push((result, id));
                last_writer[result.index()] = Some(id);
            }
        }
    }
    reads.sort_unstable_by_key(|read| read.0);
    writes.sort_unstable_by_key(|write| write.0);
    let (predecessors, mut writes) = (predecessors(function), writes.into_iter().peekable());
    let (mut live, mut pending) = (SecondaryMap::<BlockId, Vec<Register>>::new(), Vec::new());
    live.resize(function.blocks.len());
    // For each block, the latest register so far that it writes.
    let mut written = vec![None; function.blocks.len()];
    for reads in reads.chunk_by(|one, other| one.0 == other.0) {
        let register = reads[0].0;
        while let Some((result, block)) = writes.next_if(|write| write.0 <= register) {
            written[block.index()] = Some(result);
        }
        pending.extend(reads.iter().map(|read| read.1));
        while let Some(block) = pending.pop() {
            if live[block].last() != Some(&register) {
                live[block].push(register);
                pending.extend(
                    predecessors[block].iter().filter(|earlier| written[earlier.index()] != Some(register)),
                );
            }
        }
    }
    live
}

/// The strongly connected groups of the graph on `0..count`, each after those that it leads to.
pub(super) fn groups<K: EntityRef>(count: usize, edges: impl Iterator<Item = (K, K)>) -> Vec<Vec<K>> {
    let mut graph = petgraph::Graph::<(), ()>::new();
    let nodes: Vec<_> = (0..count).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(edges.map(|(from, to)| (nodes[from.index()], nodes[to.index()])));
    let groups = petgraph::algo::kosaraju_scc(&graph).into_iter();
    groups.map(|group| group.into_iter().map(|node| K::new(node.index())).collect()).collect()
}

/// A loop: blocks of which each leads to every other.
pub struct Cycle {
    /// The first of them in the [`Order`]. Inner loops are those that remain without it.
    pub head: BlockId,
    /// Sorted.
    pub blocks: Vec<BlockId>,
}

impl Cycle {
    pub fn contains(&self, block: BlockId) -> bool {
        self.blocks.binary_search(&block).is_ok()
    }

    pub fn instructions<'f>(&self, function: &'f Function) -> impl Iterator<Item = &'f Instruction> {
        self.blocks.iter().flat_map(|&id| &function.blocks[id].instructions)
    }
}

/// The loops, each before those inside it.
pub fn cycles(function: &Function) -> Vec<Cycle> {
    let order = Order::of(function);
    let among = |blocks: &[BlockId], left_out: BlockId| {
        let targets =
            |id: BlockId| function.blocks[id].exit.targets.iter().filter(move |&&to| to != left_out);
        let edges = blocks.iter().enumerate().flat_map(|(from, &id)| {
            targets(id).filter_map(move |to| {
                Some((BlockId::new(from), BlockId::new(blocks.binary_search(to).ok()?)))
            })
        });
        let found = groups(blocks.len(), edges).into_iter().filter_map(|group| {
            let mut blocks: Vec<_> = group.into_iter().map(|index| blocks[index.index()]).collect();
            blocks.sort_unstable();
            let head = blocks.iter().copied().min_by_key(|&id| order.position(id))?;
            (blocks.len() > 1 || targets(head).any(|&to| to == head)).then_some(Cycle { head, blocks })
        });
        found.collect::<Vec<_>>()
    };
    if !order.has_loop() {
        return Vec::new();
    }
    let mut reachable = order.blocks.clone();
    reachable.sort_unstable();
    let (mut cycles, mut next) = (among(&reachable, START), 0);
    while let Some(outer) = cycles.get(next) {
        cycles.extend(among(&outer.blocks, outer.head));
        next += 1;
    }
    cycles
}

/// The registers that may be read by `exit` or after it, given what [`live_in`] found.
pub fn live_at<'a>(
    exit: &'a Exit,
    live_in: &'a SecondaryMap<BlockId, Vec<Register>>,
) -> impl Iterator<Item = Register> + 'a {
    exit.targets.iter().flat_map(|&target| live_in[target].iter().copied()).chain(registers(&exit.operands))
}

/// The blocks that a computation can reach while its numbers are small and its loops are patient.
pub fn usual_blocks(function: &Function) -> EntitySet<BlockId> {
    let (mut usual, mut pending) = (EntitySet::new(), vec![START]);
    while let Some(id) = pending.pop() {
        let Block { instructions, exit } = &function.blocks[id];
        let asks = instructions
            .iter()
            .any(|each| matches!(each.operation, Operation::Lowered(Lowered::Summarise(_))));
        if !asks && usual.insert(id) {
            pending.extend(exit.targets.iter().take(if exit.rare_target().is_some() { 1 } else { 2 }));
        }
    }
    usual
}
