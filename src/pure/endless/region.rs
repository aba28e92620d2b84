//! A set of snapshots within one cell: the points of a lattice that lie in a convex set.
//!
//! Its coordinates are the cell's large variables, counted from 1.

use super::cells::Track;
use super::hull::{self, Hull};
use super::lattice::Lattice;
use super::vector::{Attempt, Budget, Vector, dot, unit};

/// A region as it comes out of a move.
#[derive(Clone, Debug)]
pub struct Image {
    pub lattice: Lattice,
    /// Those of the convex set, or none if only the lattice is followed.
    pub generators: Vec<Vector>,
}

pub struct Region {
    lattice: Lattice,
    hull: Option<Hull>,
    /// How often the hull has grown by coming round a loop.
    rounds: usize,
}

impl Region {
    pub fn new(image: Image, budget: &mut Budget) -> Attempt<Region> {
        let hull =
            (!image.generators.is_empty()).then(|| Hull::around(&image.generators, budget)).transpose()?;
        Ok(Region { lattice: image.lattice, hull, rounds: 0 })
    }

    /// The part of the region that meets the needs of a move, if there is any.
    pub fn part(&self, needs: &[Track], budget: &mut Budget) -> Attempt<Option<Image>> {
        let mut lattice = self.lattice.clone();
        budget.spend(16 + 4 * needs.len() * lattice.steps.len())?;
        for (axis, need) in (1..).zip(needs).filter(|(_, need)| need.is_exact) {
            let Some(slice) = lattice.slice(axis, need.least)? else { return Ok(None) };
            lattice = slice;
        }
        if self.hull.is_none() {
            return Ok(Some(Image { lattice, generators: Vec::new() }));
        }
        let generators = self.generators(needs, Some(&lattice), budget)?;
        Ok((!generators.is_empty()).then_some(Image { lattice, generators }))
    }

    /// Those of the convex set, where it meets the needs. Without inequalities, that is all that meets them.
    pub fn generators(
        &self,
        needs: &[Track],
        lattice: Option<&Lattice>,
        budget: &mut Budget,
    ) -> Attempt<Vec<Vector>> {
        let width = needs.len() + 1;
        let mut constraints = Vec::new();
        for (axis, need) in (1..).zip(needs) {
            let mut bound = unit(width, axis);
            bound[0] = -need.least;
            constraints.extend(need.is_exact.then(|| bound.iter().map(|entry| -entry).collect()));
            constraints.push(bound);
        }
        constraints.extend(self.hull.iter().flat_map(Hull::constraints));
        if let Some(lattice) = lattice {
            constraints.iter_mut().try_for_each(|constraint| lattice.tighten(constraint))?;
        }
        hull::generators(width, &constraints, budget)
    }

    /// Takes in `image`, and says whether the region grew. `bounds` are those of the cell.
    ///
    /// An image that has come round a loop has some `patience`. When that is spent, the inequalities that keep
    /// failing are dropped, so that the region stops growing.
    pub fn absorb(
        &mut self,
        image: &Image,
        bounds: &[Track],
        patience: Option<usize>,
        budget: &mut Budget,
    ) -> Attempt<bool> {
        let has_grown = self.lattice.absorb(&image.lattice)?;
        let Some(old) = &self.hull else { return Ok(has_grown) };
        budget.spend(bounds.len() * image.generators.len() * old.inequalities.len())?;
        if old.holds(&image.generators)? {
            return Ok(has_grown);
        }
        let mut generators = self.generators(bounds, None, budget)?;
        generators.extend_from_slice(&image.generators);
        let mut new = Hull::around(&generators, budget)?;
        if let Some(patience) = patience
            && new.equations.len() == old.equations.len()
        {
            self.rounds += 1;
            if self.rounds > patience {
                let holds = |inequality: &&Vector| {
                    generators
                        .iter()
                        .all(|generator| dot(inequality, generator).is_ok_and(|value| value >= 0))
                };
                new.inequalities = old.inequalities.iter().filter(holds).cloned().collect();
            }
        }
        self.hull = Some(new);
        Ok(true)
    }
}

impl Image {
    /// The same snapshots after `tracks`, which are those of all variables, in other coordinates.
    pub fn moved(&self, from: &[usize], tracks: &[Track], to: &[usize]) -> Attempt<Image> {
        let map = |vector: &Vector| -> Attempt<Vector> {
            let mut moved = Vector::from_slice(&vector[..1]);
            for &variable in to {
                let track = &tracks[variable];
                moved.push(match from.binary_search(&variable) {
                    Ok(axis) => dot(&[1, track.change], &[vector[axis + 1], vector[0]])?,
                    Err(_) => dot(&[track.now()], &vector[..1])?,
                });
            }
            Ok(moved)
        };
        let steps: Vec<Vector> = self.lattice.steps.iter().map(map).collect::<Attempt<_>>()?;
        Ok(Image {
            lattice: Lattice::new(map(&self.lattice.point)?, steps)?,
            generators: self.generators.iter().map(map).collect::<Attempt<_>>()?,
        })
    }

    /// Adds all that any number of `step`s reach.
    pub fn sweep(&mut self, step: &Vector) -> Attempt<()> {
        if !self.generators.is_empty() {
            self.generators.push(step.clone());
        }
        self.lattice.add_step(step.clone()).map(drop)
    }
}
