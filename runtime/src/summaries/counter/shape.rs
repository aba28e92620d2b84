//! What a loop reads and changes, and which loops are twins.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::summaries::program::Instruction;
use crate::summaries::runner::Runner;

/// The lists are in the order of first mention, so those of twins correspond.
pub struct Shape {
    pub head: usize,
    /// The variables on which the loop's path may depend.
    pub reads: Vec<u32>,
    /// Those that it only adds to, such as the variable of `GOTO`.
    pub gains: Vec<u32>,
    pub jumps: Vec<usize>,
    /// The places outside that it may go to.
    pub exits: Vec<usize>,
}

/// Loops that differ only in their place and their variables' names, as two uses of a macro do. On the same values
/// they do the same. This has the head of the first loop met with each digest of a text.
#[derive(Default)]
pub struct Twins(FxHashMap<u64, usize>);

#[derive(PartialEq, Eq, Hash)]
struct Line {
    offset: isize,
    /// With its variables numbered by first mention, and no target.
    instruction: Instruction,
    /// Where it goes if it does not jump, and if it does.
    ways: [Option<Way>; 2],
}

#[derive(PartialEq, Eq, Hash)]
enum Way {
    Offset(isize),
    Exit(usize),
}

/// Numbers things in the order in which they are first met.
#[derive(Default)]
struct Mentions<T> {
    numbers: FxHashMap<T, usize>,
    all: Vec<T>,
}

impl<T: Copy + Eq + Hash> Mentions<T> {
    fn number(&mut self, thing: T) -> usize {
        *self.numbers.entry(thing).or_insert_with(|| {
            self.all.push(thing);
            self.all.len() - 1
        })
    }
}

impl Shape {
    pub fn of(runner: &Runner, head: usize) -> Shape {
        let (mut reads, mut raised, mut exits) =
            (Mentions::default(), Mentions::default(), Mentions::default());
        let mut jumps = Vec::new();
        for member in runner.nest.members(head) {
            let instruction = runner.program().instructions()[member];
            jumps.extend(instruction.target().map(|_| member));
            match instruction {
                Instruction::Increment(variable) => _ = raised.number(variable),
                _ if runner.nest.always_jumps(member) => {}
                _ => instruction.variables().for_each(|variable| _ = reads.number(variable)),
            }
            let outside = runner
                .nest
                .successors(runner.program(), member)
                .into_iter()
                .flatten()
                .filter(|&to| !runner.nest.holds(head, to));
            outside.for_each(|exit| _ = exits.number(exit));
        }
        raised.all.retain(|variable| !reads.numbers.contains_key(variable));
        Shape { head, reads: reads.all, gains: raised.all, jumps, exits: exits.all }
    }
}

impl Twins {
    /// The head of the loop that stands for this one and its twins.
    pub fn first(&mut self, runner: &Runner, head: usize) -> usize {
        let own = text(runner, head);
        let first = *self.0.entry(FxBuildHasher.hash_one(&own)).or_insert(head);
        if first == head || text(runner, first) == own { first } else { head }
    }
}

fn text(runner: &Runner, head: usize) -> Vec<Line> {
    let (mut variables, mut exits) = (Mentions::default(), Mentions::default());
    let offset = |position: usize| position as isize - head as isize;
    let line = |member: usize| {
        let mut number = |variable| variables.number(variable) as u32;
        let instruction = match runner.program().instructions()[member] {
            Instruction::Increment(variable) => Instruction::Increment(number(variable)),
            Instruction::Decrement(variable) => Instruction::Decrement(number(variable)),
            Instruction::JumpIfNonZero { variable, .. } => {
                Instruction::JumpIfNonZero { variable: number(variable), target: 0 }
            }
            Instruction::Assign { variable, operands, constant } => Instruction::Assign {
                variable: number(variable),
                operands: operands.map(|operand| operand.map(&mut number)),
                constant,
            },
            Instruction::Skip | Instruction::Goto(_) => Instruction::Skip,
        };
        let mut way = |to| match runner.nest.holds(head, to) {
            true => Way::Offset(offset(to)),
            false => Way::Exit(exits.number(to)),
        };
        Line {
            offset: offset(member),
            instruction,
            ways: runner.nest.successors(runner.program(), member).map(|to| to.map(&mut way)),
        }
    };
    runner.nest.members(head).map(line).collect()
}
