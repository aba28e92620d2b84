//! What the operations mean. Every back end comes here for all that it does not do inline, so all give
//! the same values and the same causes.

mod arithmetic;
mod convert;
pub mod large;
pub mod limits;
mod names;
pub mod operation;
pub mod place;
mod predicates;
pub mod signature;
pub mod site;
pub mod stop;
mod trouble;

use crate::heap::{Heap, Roots};
use crate::machine::limits::{Limit, Limits, Watch};
use crate::machine::operation::Primitive;
use crate::value::word::Word;
pub use arithmetic::in_a_word;
pub use trouble::Trouble;

/// The state of one computation, but for its stack.
///
/// A method that takes [`Roots`] may collect: only the values that they reach, the kept ones and its
/// result are valid afterwards.
pub struct Machine {
    pub(crate) heap: Heap,
}

impl Machine {
    pub fn start(limits: &Limits) -> Result<Machine, Limit> {
        Ok(Machine { heap: Heap::new(Watch::start(limits))? })
    }

    pub fn watch(&self) -> &Watch {
        &self.heap.watch
    }

    /// Counts `bytes` of stack, in all, towards the memory limit.
    pub fn use_stack(&mut self, bytes: usize, roots: Roots) -> Result<(), Limit> {
        self.heap.use_stack(bytes, roots)
    }

    #[inline(always)]
    pub fn apply(&mut self, primitive: Primitive, operands: &[Word], roots: Roots) -> Result<Word, Trouble> {
        match (primitive, operands) {
            (Primitive::Car, &[pair]) if pair.is_pair() => Ok(self.heap.halves(pair)[0]),
            (Primitive::Cdr, &[pair]) if pair.is_pair() => Ok(self.heap.halves(pair)[1]),
            (Primitive::Cons, &[car, cdr]) => Ok(self.heap.cons(car, cdr, roots)?),
            (Primitive::RequireNumber, &[operand]) => self.require_numbers(operands).map(|()| operand),
            _ => in_a_word(primitive, operands)
                .map_or_else(|| self.apply_other(primitive, operands, roots), Ok),
        }
    }

    fn apply_other(
        &mut self,
        primitive: Primitive,
        operands: &[Word],
        roots: Roots,
    ) -> Result<Word, Trouble> {
        match (primitive, operands) {
            (Primitive::Car, _) => Err(self.undefined("car of the atom {}", operands)),
            (Primitive::Cdr, _) => Err(self.undefined("cdr of the atom {}", operands)),
            (Primitive::TruthToNumber, &[Word::T]) => Ok(Word::ONE),
            (Primitive::TruthToNumber, &[Word::F]) => Ok(Word::ZERO),
            (Primitive::TruthToNumber, &[other]) => Ok(other),
            (Primitive::Enum | Primitive::Index | Primitive::Concat | Primitive::Explode, _) => {
                self.apply_to_names(primitive, operands, roots)
            }
            _ => self.apply_to_numbers(primitive, operands, roots),
        }
    }
}
