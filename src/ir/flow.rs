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
    let mut writers = SecondaryMap::<Register, SmallVec<[BlockId; 4]>>::new();
    writers.resize(function.registers);
    let mut readers = writers.clone();
    for (id, block) in &function.blocks {
        let instructions = block.instructions.iter().map(|each| (&each.operands, Some(each.result)));
        for (operands, result) in instructions.chain([(&block.exit.operands, None)]) {
            for register in registers(operands).filter(|&register| writers[register].last() != Some(&id)) {
                readers[register].push(id);
            }
            if let Some(result) = result {
                writers[result].push(id);
            }
        }
    }
    let predecessors = predecessors(function);
    let (mut live, mut pending) = (SecondaryMap::<BlockId, Vec<Register>>::new(), Vec::new());
    live.resize(function.blocks.len());
    for register in (0..function.registers).map(Register::new) {
        pending.extend_from_slice(&readers[register]);
        while let Some(block) = pending.pop() {
            if live[block].last() != Some(&register) {
                live[block].push(register);
                let earlier = predecessors[block].iter();
                pending.extend(earlier.filter(|earlier| writers[register].binary_search(earlier).is_err()));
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
