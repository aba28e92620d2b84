//! The operations on numbers.

use dashu_int::UBig;

use super::{Machine, Trouble, large};
use crate::davis;
use crate::heap::Roots;
use crate::machine::operation::Primitive;
use crate::value::word::{LARGE_NUMBER_TAG, Word};

/// An operation on more words than this takes long enough to be worth a look at the clock.
const SLOW_WORDS: usize = 256;

/// The result of arithmetic on two machine integers of one type, if it is defined and of that type.
macro_rules! in_machine_integers {
    ($primitive:expr, $x:expr, $y:expr) => {
        match $primitive {
            Primitive::Add => $x.checked_add($y),
            Primitive::Subtract => $x.checked_sub($y),
            Primitive::Monus => Some($x.saturating_sub($y)),
            Primitive::Distance => Some($x.abs_diff($y)),
            Primitive::Multiply => $x.checked_mul($y),
            Primitive::Quotient | Primitive::TotalQuotient => $x.checked_div($y),
            Primitive::Remainder | Primitive::TotalRemainder => $x.checked_rem($y),
            _ => None,
        }
    };
}

/// The result of arithmetic on two small numbers, if it is defined and small.
#[inline(always)]
pub fn in_a_word(primitive: Primitive, operands: &[Word]) -> Option<Word> {
    let &[x, y] = operands else { return None };
    let (x, y) = (x.as_small()?, y.as_small()?);
    Word::from_u64(in_machine_integers!(primitive, x, y)?)
}

impl Machine {
    pub(super) fn apply_to_numbers(
        &mut self,
        primitive: Primitive,
        operands: &[Word],
        roots: Roots,
    ) -> Result<Word, Trouble> {
        // Hashes and random numbers overflow one word all the time, but seldom two.
        if let &[x, y] = operands
            && let (Some(x), Some(y)) = (self.double_word(x), self.double_word(y))
            && let Some(result) = in_machine_integers!(primitive, x, y)
        {
            return Ok(match u64::try_from(result).ok().and_then(Word::from_u64) {
                Some(small) => small,
                None => self.heap.store(result.into(), LARGE_NUMBER_TAG, roots)?,
            });
        }
        self.begin_arithmetic(operands)?;
        let result = self.calculate(primitive, operands)?;
        Ok(self.number_word(result, roots)?)
    }

    #[inline]
    fn double_word(&self, word: Word) -> Option<u128> {
        let large = || self.heap.large(word).filter(|_| word.is_number())?.try_into().ok();
        word.as_small().map(u128::from).or_else(large)
    }

    pub(super) fn begin_arithmetic(&self, operands: &[Word]) -> Result<(), Trouble> {
        self.require_numbers(operands)?;
        if operands.iter().filter_map(|&word| self.heap.large(word)).any(|x| x.as_words().len() > SLOW_WORDS)
        {
            self.watch().check()?;
        }
        Ok(())
    }

    fn calculate(&self, primitive: Primitive, operands: &[Word]) -> Result<UBig, Trouble> {
        let operand = |index: usize| self.number(operands.get(index).copied().unwrap_or(Word::ZERO));
        let (x, y) = (&*operand(0), &*operand(1));
        let watch = self.watch();
        Ok(match primitive {
            Primitive::Add => x + y,
            Primitive::Subtract if x < y => return Err(self.undefined("{} - {} is below 0", operands)),
            Primitive::Monus if x < y => UBig::ZERO,
            Primitive::Distance if x < y => y - x,
            Primitive::Subtract | Primitive::Monus | Primitive::Distance => x - y,
            Primitive::Multiply => large::multiply(x, y, watch)?,
            Primitive::Quotient if y.is_zero() => {
                return Err(self.undefined("{} / {} divides by 0", operands));
            }
            Primitive::Remainder if y.is_zero() => {
                return Err(self.undefined("{} mod {} divides by 0", operands));
            }
            Primitive::TotalQuotient if y.is_zero() => UBig::ZERO,
            Primitive::TotalRemainder if y.is_zero() => x.clone(),
            Primitive::Quotient | Primitive::TotalQuotient => large::divide(x, y, watch)?.0,
            Primitive::Remainder | Primitive::TotalRemainder => large::remainder(x, y, watch)?,
            Primitive::Power => large::power(x, y, watch)?,
            Primitive::Factorial => large::factorial(x, watch)?,
            Primitive::Prime => davis::prime(x, watch)?.into(),
            Primitive::NthPrime => davis::nth_prime(x, watch)?,
            Primitive::Pair => davis::pair(x, y, watch)?,
            Primitive::Left => davis::left(x, watch)?,
            Primitive::Right => davis::right(x, watch)?,
            Primitive::At => davis::at(x, y, watch)?,
            Primitive::Length => davis::length(x, watch)?,
            _ => return self.calculate_variadic(primitive, operands),
        })
    }

    fn calculate_variadic(&self, primitive: Primitive, operands: &[Word]) -> Result<UBig, Trouble> {
        let numbers: Vec<UBig> = operands.iter().map(|&operand| self.number(operand).into_owned()).collect();
        let watch = self.watch();
        Ok(match (primitive, &numbers[..]) {
            (Primitive::Godel, items) => davis::godel(items, watch)?,
            (Primitive::Phi, [inputs @ .., y]) => davis::phi(inputs, y, watch)?
                .ok_or_else(|| Trouble::endless("the program that Phi runs is in an endless loop".into()))?,
            (Primitive::Stp, [inputs @ .., y, t]) => davis::stp(inputs, y, t, watch)?.into(),
            (Primitive::Snap, [inputs @ .., y, t]) => davis::snap(inputs, y, t, watch)?,
            _ => unreachable!("{primitive:?} is not arithmetic on {} operands", operands.len()),
        })
    }
}
