//! What compiled code needs beside its instructions. An executable carries it in serialised form.

use serde::{Deserialize, Serialize};

use crate::machine::operation::{Gap, Predicate, Primitive};
use crate::machine::signature::Signature;
use crate::machine::site::{Site, Sites};
use crate::summaries;
use crate::value::Value;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Image {
    pub signature: Signature,
    pub sites: Sites,
    /// Each with the places, among its nodes, of the pairs that the code expects in rows.
    pub constants: Vec<(Value, Vec<usize>)>,
    pub nests: Vec<Nest>,
    /// Compiled code asks for a service by its index here.
    pub services: Vec<(Service, Site)>,
    /// For each compiled function, the offset to which each of its calls returns, and the call's site.
    pub returns: Vec<Vec<(u32, Site)>>,
    /// In bytes. A function takes its frame before it checks the stack, so this much is kept spare.
    pub largest_frame: usize,
}

impl Image {
    /// Stands in [`Image::returns`] for a tail call that keeps its frame. No fault shows it.
    pub const TAIL_CALL: Site = Site(u32::MAX - 1);
}

/// A nest of counting loops, which the runtime summarises.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Nest {
    pub program: summaries::CounterProgram,
    /// The site of each instruction.
    pub sites: Vec<Site>,
    /// For [`Service::Summarise`], the variable that each operand sets. The rest start at 0.
    pub inputs: Vec<u32>,
    /// How many rounds the loop that it stands for runs before it first asks.
    pub patience: u32,
}

impl Nest {
    /// For [`Service::Summarise`], the variable that counts the rounds of the loop.
    pub const ROUNDS: u32 = 0;

    pub fn new(program: summaries::CounterProgram, sites: Vec<Site>) -> Nest {
        Nest { program, sites, inputs: Vec::new(), patience: 0 }
    }
}

/// A request from compiled code. It comes with two words, and the answer goes to [`super::Header::result`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Service {
    /// The stack has passed its limit.
    GrowStack,
    /// Takes this many adjacent cells, which then lie just before the next free one.
    Allocate(usize),
    /// Queues both words, for a service that has more than two operands.
    Queue,
    /// Its `operands` are the queued words and then its own.
    Apply {
        primitive: Primitive,
        operands: usize,
    },
    /// Gives 1 or 0.
    Test(Predicate),
    Undefined {
        gap: Gap,
        operands: usize,
    },
    /// Runs a nest. Its operands are the instruction to start at and then the variables. Gives the number
    /// of the exit that was taken, and leaves the variables at [`super::Header::variables`].
    Count {
        nest: usize,
        operands: usize,
    },
    /// Tries a nest, whose first exit gives up. Gives the loop's new patience if it is to go on by itself.
    /// Otherwise gives `NIL`, and leaves the variables, and then the number among the other exits, as `Count` does.
    Summarise {
        nest: usize,
        operands: usize,
    },
    /// The recursion that a loop stands for is deeper than any stack could be.
    TooDeep,
}
