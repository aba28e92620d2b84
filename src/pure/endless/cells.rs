//! Finitely many cells that hold all snapshots at the heads of loops, and the moves between them.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::flow::Flow;
use super::vector::{Attempt, Budget};

/// How finely values are told apart: exactly below `large`, and from there on by their remainder.
#[derive(Clone, Copy, Debug)]
pub struct Grain {
    pub large: i64,
    pub modulus: i64,
}

impl Grain {
    /// The least value that is not told apart from `value`.
    pub fn least(self, value: i64) -> i64 {
        if value < self.large { value } else { self.large + (value - self.large) % self.modulus }
    }
}

/// The snapshots at one instruction whose variables have the same least values.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Cell {
    pub position: usize,
    pub least: SmallVec<[u8; 16]>,
}

/// What a move needs of one variable, and does to it.
#[derive(Clone, Copy, Debug)]
pub struct Track {
    /// Its least value when the move begins.
    pub least: i64,
    /// Whether that is its only value.
    pub is_exact: bool,
    pub change: i64,
}

/// One path from a cell to the next head of a loop.
pub struct Move {
    pub tracks: Vec<Track>,
    /// The index of a cell, or `None` where the program ends.
    pub target: Option<usize>,
}

pub struct Cells<'a> {
    pub flow: &'a Flow,
    pub grain: Grain,
    pub all: IndexSet<Cell, FxBuildHasher>,
}

impl Cells<'_> {
    pub fn index_of(&mut self, position: usize, values: impl Iterator<Item = i64>) -> usize {
        let least = values.map(|value| self.grain.least(value) as u8).collect();
        self.all.insert_full(Cell { position, least }).0
    }

    /// The variables that have many values in a cell.
    pub fn large(&self, cell: usize) -> impl Iterator<Item = usize> {
        let least = &self.all[cell].least;
        (0..least.len()).filter(|&variable| i64::from(least[variable]) >= self.grain.large)
    }

    /// Every snapshot of the cell takes one of these. The first is taken where the large variables are large enough.
    pub fn moves(&mut self, cell: usize, budget: &mut Budget) -> Attempt<Vec<Move>> {
        let Grain { large, modulus } = self.grain;
        let track =
            |&least: &u8| Track { least: least.into(), is_exact: i64::from(least) < large, change: 0 };
        let tracks: Vec<Track> = self.all[cell].least.iter().map(track).collect();
        let mut forks = vec![(self.all[cell].position, false, tracks)];
        let mut moves = Vec::new();
        while let Some((mut position, mut has_moved, mut tracks)) = forks.pop() {
            budget.spend(32 + 4 * tracks.len())?;
            // Leaves each value that would be below `bound` here to a fork of its own.
            let mut split = |tracks: &mut Vec<Track>, variable: usize, bound, position, has_moved| {
                while !tracks[variable].is_exact && tracks[variable].now() < bound {
                    let mut fork = tracks.clone();
                    fork[variable].is_exact = true;
                    forks.push((position, has_moved, fork));
                    tracks[variable].least += modulus;
                }
            };
            while !(self.flow.ends_at(position) || has_moved && self.flow.is_head(position)) {
                budget.spend(1)?;
                if let Some(variable) = self.flow.tested_at(position) {
                    split(&mut tracks, variable, 1, position, has_moved);
                }
                (position, has_moved) = (self.flow.step(position, &mut tracks), true);
            }
            let target = (!self.flow.ends_at(position)).then(|| {
                (0..tracks.len()).for_each(|variable| split(&mut tracks, variable, large, position, true));
                self.index_of(position, tracks.iter().map(Track::now))
            });
            moves.push(Move { tracks, target });
        }
        Ok(moves)
    }
}

impl Move {
    pub fn needs(&self, variables: &[usize]) -> Vec<Track> {
        variables.iter().map(|&variable| self.tracks[variable]).collect()
    }
}

impl Track {
    pub fn at_least(least: i64) -> Track {
        Track { least, is_exact: false, change: 0 }
    }

    pub fn now(&self) -> i64 {
        self.least + self.change
    }
}
