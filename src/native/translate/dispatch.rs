//! Turns a long chain of tests for names into a binary search.
//!
//! A jump table on a hash would be slower wherever the names come in a pattern: processors foresee branches better.

use cranelift_frontend::Switch;
use murec_runtime::machine::operation::Predicate;
use murec_runtime::value::word::Word;

use super::Emitter;
use super::layout::Layout;
use crate::ir::{BlockId, ExitKind, Function, Operand, Register};

/// A shorter chain is quicker to run through.
const SHORTEST_CHAIN: usize = 8;

pub(super) struct Chain {
    subject: Register,
    /// In order, each with the word that it looks for.
    pub tests: Vec<(BlockId, Word)>,
    /// Where it leads when every test fails.
    otherwise: BlockId,
}

impl Chain {
    /// The one that begins with the exit of `first`, if that is long.
    pub fn of(function: &Function, first: BlockId, layout: &Layout) -> Option<Chain> {
        let test = |id: BlockId| {
            let exit = &function.blocks[id].exit;
            let &[Operand::Register(subject), Operand::Immediate(word)] = &exit.operands[..] else {
                return None;
            };
            // A test that closes a loop may have to poll, so it cannot be passed over.
            let goes_on = exit.targets.iter().all(|&target| !layout.goes_back(id, target));
            (exit.kind == ExitKind::Branch(Predicate::Equal) && goes_on).then_some((subject, word))
        };
        let mut chain = Chain { subject: test(first)?.0, tests: Vec::new(), otherwise: first };
        while let Some((subject, word)) = test(chain.otherwise)
            && subject == chain.subject
            && (chain.otherwise == first || function.blocks[chain.otherwise].instructions.is_empty())
        {
            chain.tests.push((chain.otherwise, word));
            chain.otherwise = function.blocks[chain.otherwise].exit.targets[1];
        }
        (chain.tests.len() >= SHORTEST_CHAIN).then_some(chain)
    }
}

impl Emitter<'_, '_> {
    /// In place of the exit of the chain's first test.
    pub(super) fn dispatch(&mut self, function: &Function, chain: &Chain) {
        let (subject, mut switch) = (self.read(chain.subject.into()), Switch::new());
        for &(test, word) in &chain.tests {
            if !switch.entries().contains_key(&word.0.into()) {
                switch.set_entry(word.0.into(), self.way_to(function.blocks[test].exit.targets[0]));
            }
        }
        let otherwise = self.way_to(chain.otherwise);
        switch.emit(self.builder, subject, otherwise);
    }
}
