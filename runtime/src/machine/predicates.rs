//! The questions that decide jumps.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Machine, Trouble, large};
use crate::machine::limits::Limit;
use crate::machine::operation::Predicate;
use crate::value::word::{TAG_MASK, Word};

impl Machine {
    /// A predicate of one operand ignores `y`.
    #[inline(always)]
    pub fn test(&self, predicate: Predicate, x: Word, y: Word) -> Result<bool, Trouble> {
        Ok(match predicate {
            Predicate::Equal => x == y || x.is_in_heap() && y.is_in_heap() && self.equal(x, y)?,
            Predicate::Less => self.compare(x, y)?.is_lt(),
            Predicate::LessOrEqual => self.compare(x, y)?.is_le(),
            Predicate::Greater => self.compare(x, y)?.is_gt(),
            Predicate::GreaterOrEqual => self.compare(x, y)?.is_ge(),
            Predicate::Divides => self.divides(x, y)?,
            Predicate::IsAtom => !x.is_pair(),
            Predicate::IsName => x.is_name(),
            Predicate::IsNumber => x.is_number(),
            Predicate::IsTrue if x == Word::T || x == Word::F => x == Word::T,
            Predicate::IsTrue => {
                return Err(self.undefined("the test gave {}, which is neither T nor F", &[x]));
            }
            Predicate::IsNonZero => self.require_numbers(&[x]).map(|()| x != Word::ZERO)?,
        })
    }

    #[inline(always)]
    fn compare(&self, x: Word, y: Word) -> Result<Ordering, Trouble> {
        match (x.as_small(), y.as_small()) {
            (Some(x), Some(y)) => Ok(x.cmp(&y)),
            _ => self.compare_large(x, y),
        }
    }

    fn compare_large(&self, x: Word, y: Word) -> Result<Ordering, Trouble> {
        self.require_numbers(&[x, y])?;
        Ok(self.number(x).cmp(&self.number(y)))
    }

    fn divides(&self, divisor: Word, x: Word) -> Result<bool, Trouble> {
        if let (Some(divisor), Some(x)) = (divisor.as_small(), x.as_small()) {
            return Ok(x.is_multiple_of(divisor));
        }
        self.begin_arithmetic(&[divisor, x])?;
        let (divisor, x) = (self.number(divisor), self.number(x));
        Ok(if divisor.is_zero() {
            x.is_zero()
        } else {
            large::remainder(&x, &divisor, self.watch())?.is_zero()
        })
    }

    fn equal(&self, mut x: Word, mut y: Word) -> Result<bool, Limit> {
        let mut pending = SmallVec::<[(Word, Word); 16]>::new();
        let mut pairs_seen = 0u16;
        loop {
            if x != y && x.is_pair() && y.is_pair() {
                let ([x_car, x_cdr], [y_car, y_cdr]) = (self.heap.halves(x), self.heap.halves(y));
                (x, y) = (x_cdr, y_cdr);
                if x_car != y_car {
                    pending.push((x, y));
                    (x, y) = (x_car, y_car);
                }
                // Values that share their parts can take exponential time.
                pairs_seen = pairs_seen.wrapping_add(1);
                if pairs_seen == 0 {
                    self.watch().check()?;
                }
                continue;
            }
            if x != y && !self.equal_in_slots(x, y) {
                return Ok(false);
            }
            let Some(next) = pending.pop() else { return Ok(true) };
            (x, y) = next;
        }
    }

    fn equal_in_slots(&self, x: Word, y: Word) -> bool {
        x.0 & TAG_MASK == y.0 & TAG_MASK && x.slot().is_some() && self.heap.large(x) == self.heap.large(y)
    }
}
