//! Hands each nest of loops that only count to the runtime, which does it by arithmetic on its summaries.

mod steps;

use cranelift_entity::{EntityRef, SecondaryMap};
use murec_runtime::machine::operation::Predicate;
use murec_runtime::machine::site::Site;
use murec_runtime::native::Nest;
use murec_runtime::value::word::Word;

use super::recursion;
use crate::ir::flow::{self, Order};
use crate::ir::{
    Block, BlockId, Exit, ExitKind, Function, Instruction, IrProgram, Lowered, Operand, Operation, Register,
    START,
};
use steps::{Spelt, counts, tested};

pub fn run(program: &mut IrProgram) {
    for function in program.functions.values_mut().filter(|function| Order::of(function).has_loop()) {
        let body = counting_body(function);
        let has_only_numbers = body.is_some();
        let nests = body.map_or_else(|| counting_loops(function), |body| vec![body]);
        if !nests.is_empty() {
            cut_out(function, nests, has_only_numbers, &mut program.nests);
        }
    }
}

/// All the blocks but the first and those that return, if the function does nothing but count. One nest for
/// the whole of it keeps a long expansion quick to compile.
fn counting_body(function: &mut Function) -> Option<Vec<BlockId>> {
    let checks = recursion::parameter_checks(function).len();
    let is_counting = |(id, block): (BlockId, &Block)| {
        block.instructions[if id == START { checks } else { 0 }..].iter().all(counts)
            && (block.exit.kind == ExitKind::Return || tested(&block.exit).is_some())
    };
    if checks < function.parameters || !function.blocks.iter().all(is_counting) {
        return None;
    }
    let head = recursion::loop_head(function);
    let set_up = function.blocks[head].instructions.iter().skip(checks);
    let zeros = set_up.take_while(|each| each.operation == Operation::Copy).count();
    function.blocks[START].instructions =
        function.blocks[head].instructions.drain(..checks + zeros).collect();
    let body: Vec<_> = function.blocks.keys().skip(1).collect();
    for &id in &body {
        if let exit @ Exit { kind: ExitKind::Return, .. } = function.blocks[id].exit.clone() {
            function.blocks[id].exit = Exit::jump(function.blocks.next_key(), exit.site);
            function.blocks.push(exit.into());
        }
    }
    Some(body)
}

fn counting_loops(function: &Function) -> Vec<Vec<BlockId>> {
    let is_counting = |block: &Block| block.instructions.iter().all(counts) && tested(&block.exit).is_some();
    let counting = function.blocks.iter().filter(|(_, block)| is_counting(block));
    let edges = counting.flat_map(|(id, block)| block.exit.targets.iter().map(move |&target| (id, target)));
    let mut groups = flow::groups(function.blocks.len(), edges);
    groups.retain(|group| match group[..] {
        [id] => is_counting(&function.blocks[id]) && function.blocks[id].exit.targets.contains(&id),
        _ => true,
    });
    groups
}

/// Sends every way into a nest's blocks to the runtime. With anything but numbers in its variables, the
/// blocks run as they are, and meet the fault in its place.
fn cut_out(
    function: &mut Function,
    groups: Vec<Vec<BlockId>>,
    has_only_numbers: bool,
    nests: &mut Vec<Nest>,
) {
    let live = (!function.is_giant).then(|| flow::live_in(function));
    let mut nest_of = SecondaryMap::<BlockId, Option<usize>>::new();
    let mut spelt = Vec::new();
    for (group, mut blocks) in groups.into_iter().enumerate() {
        // Sites are numbered in the order of the source.
        let first_site =
            |block: &Block| block.instructions.first().map_or(block.exit.site, |first| first.site).0;
        blocks.sort_by_key(|&id| first_site(&function.blocks[id]));
        blocks.iter().for_each(|&id| nest_of[id] = Some(group));
        let nest = steps::spell(function, &blocks);
        let start = function.new_register();
        spelt.push((counter(function, &nest, nests.len() + group, start), start, nest));
    }

    let mut ways_in = SecondaryMap::<BlockId, Option<BlockId>>::new();
    for id in function.blocks.keys() {
        for edge in 0..function.blocks[id].exit.targets.len() {
            let target = function.blocks[id].exit.targets[edge];
            let Some(group) = nest_of[target].filter(|&group| nest_of[id] != Some(group)) else { continue };
            let (counter, start, nest) = &spelt[group];
            let way_in = *ways_in[target].get_or_insert_with(|| {
                let site = function.blocks[target].exit.site;
                let is_live = |register: &Register| {
                    live.as_ref().is_none_or(|live| live[target].binary_search(register).is_ok())
                };
                let (inputs, unset): (Vec<_>, Vec<_>) = nest.variables.iter().copied().partition(is_live);
                let zeros = unset.into_iter().map(|register| Instruction::copy(register, Word::ZERO, site));
                let position = Instruction::copy(*start, Word::small(nest.starts[&target].into()), site);
                let ready = Block {
                    instructions: zeros.chain([position]).collect(),
                    exit: Exit::jump(*counter, site),
                };
                let ready = function.blocks.push(ready);
                inputs.into_iter().filter(|_| !has_only_numbers).fold(ready, |next, input| {
                    let test = Exit::new(ExitKind::Branch(Predicate::IsNumber), [input], site);
                    function.blocks.push(test.to([next, target]).into())
                })
            });
            function.blocks[id].exit.targets[edge] = way_in;
        }
    }
    nests.extend(spelt.into_iter().map(|(_, _, spelt)| spelt.nest));
}

/// A block that runs the nest from the instruction in `start`, and goes where the nest left for.
fn counter(function: &mut Function, spelt: &Spelt, number: usize, start: Register) -> BlockId {
    let site = spelt.nest.sites[0];
    let taken = function.new_register();
    let operands = [start].into_iter().chain(spelt.variables.iter().copied());
    let count = Instruction::new(taken, Operation::Lowered(Lowered::Count(number)), operands, site);
    let results = spelt.variables.iter().enumerate().map(|(index, &variable)| {
        Instruction::new(variable, Operation::Lowered(Lowered::Counted(index)), None::<Operand>, site)
    });
    let first = by_exit(function, taken, spelt.exits.iter().copied(), site);
    function.blocks.push(Block {
        instructions: [count].into_iter().chain(results).collect(),
        exit: Exit::jump(first, site),
    })
}

/// A block that goes to the one of `exits` whose number is in `taken`.
pub fn by_exit(
    function: &mut Function,
    taken: Register,
    exits: impl DoubleEndedIterator<Item = BlockId> + ExactSizeIterator,
    site: Site,
) -> BlockId {
    let mut exits = exits.enumerate().rev();
    // A nest without an exit does not come back.
    let last = exits.next().map_or(BlockId::new(function.blocks.len()), |(_, block)| block);
    exits.fold(last, |otherwise, (exit, block)| {
        let test = Exit::new(ExitKind::Branch(Predicate::Equal), [taken.into(), Operand::small(exit)], site);
        function.blocks.push(test.to([block, otherwise]).into())
    })
}
