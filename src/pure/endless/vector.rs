//! Short vectors of machine integers. An overflow gives up the attempt, as running out of budget does.

use smallvec::{SmallVec, smallvec};

pub type Vector = SmallVec<[i64; 6]>;

#[derive(Clone, Copy, Debug)]
pub struct GaveUp;

pub type Attempt<T> = Result<T, GaveUp>;

/// The work that is left, in about the time of one multiplication and addition.
pub struct Budget(pub usize);

impl Budget {
    pub fn spend(&mut self, work: usize) -> Attempt<()> {
        self.0 = self.0.saturating_sub(work);
        if self.0 == 0 { Err(GaveUp) } else { Ok(()) }
    }
}

/// Entries stay below this, so that they can be negated and their products summed without a check.
const LARGEST: i128 = 1 << 50;

fn narrow(wide: i128) -> Attempt<i64> {
    if wide.abs() < LARGEST { Ok(wide as i64) } else { Err(GaveUp) }
}

pub fn unit(width: usize, axis: usize) -> Vector {
    let mut vector = smallvec![0; width];
    vector[axis] = 1;
    vector
}

pub fn dot(left: &[i64], right: &[i64]) -> Attempt<i64> {
    narrow(left.iter().zip(right).map(|(&left, &right)| i128::from(left) * i128::from(right)).sum())
}

/// `a·left + b·right`.
pub fn combine(a: i64, left: &[i64], b: i64, right: &[i64]) -> Attempt<Vector> {
    let mut sum = Vector::from_slice(left);
    for (entry, &right) in sum.iter_mut().zip(right) {
        *entry = dot(&[a, b], &[*entry, right])?;
    }
    Ok(sum)
}

pub fn gcd(left: i64, right: i64) -> i64 {
    if left == 0 {
        return right.abs();
    }
    dashu_int::ops::Gcd::gcd(left.unsigned_abs(), right.unsigned_abs()) as i64
}

/// The shortest whole vector in the same direction.
pub fn reduced(mut vector: Vector) -> Vector {
    let factor = vector.iter().fold(0, |factor, &entry| if factor == 1 { 1 } else { gcd(factor, entry) });
    if factor > 1 {
        vector.iter_mut().for_each(|entry| *entry /= factor);
    }
    vector
}
