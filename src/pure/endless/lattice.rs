//! A point plus all whole combinations of some steps: what linear equations and congruences can say of a set.
//!
//! Vectors are laid out as a hull's generators are: the point begins with 1, and each step with 0.

use super::vector::{Attempt, Vector, combine, dot, gcd};

#[derive(Clone, Debug)]
pub struct Lattice {
    pub point: Vector,
    /// In echelon form: each step's first entry other than 0 is positive, and comes after that of the one before.
    pub steps: Vec<Vector>,
}

impl Lattice {
    pub fn new(point: Vector, steps: impl IntoIterator<Item = Vector>) -> Attempt<Lattice> {
        let mut lattice = Lattice { point, steps: Vec::new() };
        for step in steps {
            lattice.add_step(step)?;
        }
        Ok(lattice)
    }

    /// Takes in the points of `other`, and says whether any was new.
    pub fn absorb(&mut self, other: &Lattice) -> Attempt<bool> {
        let mut has_grown = self.add_step(combine(1, &other.point, -1, &self.point)?)?;
        for step in &other.steps {
            has_grown |= self.add_step(step.clone())?;
        }
        Ok(has_grown)
    }

    pub fn add_step(&mut self, mut step: Vector) -> Attempt<bool> {
        let mut has_grown = false;
        while let Some(axis) = lead(&step) {
            let row = self.steps.partition_point(|known| lead(known) < Some(axis));
            if self.steps.get(row).and_then(|known| lead(known)) != Some(axis) {
                self.steps.insert(row, combine(step[axis].signum(), &step, 0, &step)?);
                has_grown = true;
                break;
            }
            has_grown |= step[axis] % self.steps[row][axis] != 0;
            euclid(&mut self.steps[row], &mut step, axis)?;
        }
        if has_grown {
            self.shorten()?;
        }
        Ok(has_grown)
    }

    /// Hermite's normal form, which keeps the entries small.
    fn shorten(&mut self) -> Attempt<()> {
        for row in 0..self.steps.len() {
            let (earlier, later) = self.steps.split_at_mut(row);
            let (step, axis) = (&later[0], lead(&later[0]).expect("no step is 0"));
            for vector in earlier.iter_mut().chain([&mut self.point]) {
                *vector = combine(1, vector, -vector[axis].div_euclid(step[axis]), step)?;
            }
        }
        Ok(())
    }

    /// The points that have `value` on `axis`, if there are any.
    pub fn slice(&self, axis: usize, value: i64) -> Attempt<Option<Lattice>> {
        let mut across: Vector = self.point.iter().map(|_| 0).collect();
        let mut steps = self.steps.clone();
        for step in &mut steps {
            euclid(&mut across, step, axis)?;
        }
        let distance = value - self.point[axis];
        let times = distance.checked_div(across[axis]).unwrap_or(0);
        if times * across[axis] != distance {
            return Ok(None);
        }
        Lattice::new(combine(1, &self.point, times, &across)?, steps).map(Some)
    }

    /// One value of `form`, and the modulus to which all its values are congruent. With 0, it is the only value.
    pub fn values_of(&self, form: &[i64]) -> Attempt<(i64, i64)> {
        let modulus = self.steps.iter().try_fold(0, |modulus, step| Ok(gcd(modulus, dot(form, step)?)))?;
        Ok((dot(form, &self.point)?, modulus))
    }

    /// Moves an inequality inward until it meets a plane of the lattice.
    pub fn tighten(&self, inequality: &mut Vector) -> Attempt<()> {
        let (value, modulus) = self.values_of(inequality)?;
        inequality[0] -= value.checked_rem_euclid(modulus).unwrap_or(0);
        Ok(())
    }
}

fn lead(vector: &[i64]) -> Option<usize> {
    vector.iter().position(|&entry| entry != 0)
}

/// Leaves the two spanning the same lattice, with `cleared` 0 on `axis` and `kept` not negative there.
fn euclid(kept: &mut Vector, cleared: &mut Vector, axis: usize) -> Attempt<()> {
    while cleared[axis] != 0 {
        if kept[axis] != 0 {
            *cleared = combine(1, cleared, -cleared[axis].div_euclid(kept[axis]), kept)?;
        }
        if cleared[axis] != 0 {
            std::mem::swap(kept, cleared);
            *kept = combine(kept[axis].signum(), kept, 0, kept)?;
        }
    }
    Ok(())
}
