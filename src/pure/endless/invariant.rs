//! Grows a set of snapshots from one, until no move leaves it or a move ends the program.

use std::collections::VecDeque;
use std::rc::Rc;

use indexmap::IndexSet;

use super::cells::{Cells, Grain, Move, Track};
use super::flow::Flow;
use super::region::{Image, Region};
use super::vector::{Attempt, Budget, GaveUp, Vector};

/// The longest cycle of cells that is taken at once.
const LONGEST_CYCLE: usize = 64;

/// How much the set can say.
#[derive(Clone, Copy, Debug)]
pub struct Method {
    pub grain: Grain,
    /// Whether it has inequalities, and then how many rounds of a loop they may fail before they are dropped.
    pub patience: Option<usize>,
}

/// A set that holds every snapshot at a head from some step on.
pub struct Invariant<'a> {
    cells: Cells<'a>,
    nodes: Vec<Node>,
}

/// A move, and the snapshots that take it.
pub struct Passage<'a> {
    flow: &'a Flow,
    position: usize,
    step: &'a Move,
    /// The coordinates of `part`.
    large: Vec<usize>,
    part: Image,
}

#[derive(Default)]
struct Node {
    region: Option<Region>,
    /// In the order in which the cells got a region.
    rank: usize,
    moves: Option<Rc<[Move]>>,
    /// What one turn does, if the cell is on a cycle that goes on while its large variables stay large.
    cycle: Option<Vector>,
    is_waiting: bool,
}

impl<'a> Invariant<'a> {
    /// `start` has a coordinate for each variable of the flow. Its first generator is its least point, from which
    /// the others differ only in large values, by multiples of the grain's modulus.
    pub fn find(
        flow: &'a Flow,
        position: usize,
        start: &Image,
        method: Method,
        budget: &mut Budget,
    ) -> Attempt<Invariant<'a>> {
        let cells = Cells { flow, grain: method.grain, all: IndexSet::default() };
        let mut set = Invariant { cells, nodes: Vec::new() };
        let first = set.cells.index_of(position, start.generators[0][1..].iter().copied());
        let all = Vec::from_iter(0..flow.variables.len());
        let large: Vec<usize> = set.cells.large(first).collect();
        let mut image = start.moved(&all, &vec![Track::at_least(0); all.len()], &large)?;
        if method.patience.is_none() {
            image.generators.clear();
        }
        set.add(first, image, None, budget)?;
        let (mut waiting, mut ranks) = (VecDeque::from([first]), 1);
        while let Some(cell) = waiting.pop_front() {
            set.nodes[cell].is_waiting = false;
            let from: Vec<usize> = set.cells.large(cell).collect();
            for step in set.moves(cell, budget)?.iter() {
                let Some(part) = set.region(cell).part(&step.needs(&from), budget)? else { continue };
                let target = step.target.ok_or(GaveUp)?;
                let to: Vec<usize> = set.cells.large(target).collect();
                if set.nodes[target].region.is_none() {
                    (set.nodes[target].rank, ranks) = (ranks, ranks + 1);
                }
                let comes_round = set.nodes[target].rank <= set.nodes[cell].rank;
                let patience = method.patience.filter(|_| comes_round);
                if set.add(target, part.moved(&from, &step.tracks, &to)?, patience, budget)?
                    && !std::mem::replace(&mut set.nodes[target].is_waiting, true)
                {
                    waiting.push_back(target);
                }
            }
        }
        Ok(set)
    }

    /// Each move that some snapshot of the set takes, with those snapshots.
    pub fn passages(&self, budget: &mut Budget) -> Attempt<Vec<Passage<'_>>> {
        let mut passages = Vec::new();
        for (cell, node) in self.nodes.iter().enumerate() {
            let (Some(region), Some(moves)) = (&node.region, &node.moves) else { continue };
            let large: Vec<usize> = self.cells.large(cell).collect();
            for step in moves.iter() {
                let needs = step.needs(&large);
                if let Some(mut part) = region.part(&needs, budget)? {
                    part.generators = region.generators(&needs, Some(&part.lattice), budget)?;
                    let position = self.cells.all[cell].position;
                    passages.push(Passage {
                        flow: self.cells.flow,
                        position,
                        step,
                        large: large.clone(),
                        part,
                    });
                }
            }
        }
        Ok(passages)
    }

    fn region(&self, cell: usize) -> &Region {
        self.nodes[cell].region.as_ref().expect("the cell has been reached")
    }

    fn moves(&mut self, cell: usize, budget: &mut Budget) -> Attempt<Rc<[Move]>> {
        if self.nodes.get(cell).is_none_or(|node| node.moves.is_none()) {
            let moves = self.cells.moves(cell, budget)?;
            self.nodes.resize_with(self.cells.all.len(), Node::default);
            self.nodes[cell].moves = Some(moves.into());
        }
        Ok(self.nodes[cell].moves.clone().expect("they were just found"))
    }

    /// Whether the cell's region grew.
    fn add(
        &mut self,
        cell: usize,
        mut image: Image,
        patience: Option<usize>,
        budget: &mut Budget,
    ) -> Attempt<bool> {
        if self.nodes.get(cell).is_none_or(|node| node.region.is_none()) {
            self.nodes[cell].cycle = self.cycle(cell, budget)?;
        }
        let bound = |variable: usize| Track::at_least(self.cells.all[cell].least[variable].into());
        let bounds: Vec<Track> = self.cells.large(cell).map(bound).collect();
        let node = &mut self.nodes[cell];
        if let Some(step) = &node.cycle {
            image.sweep(step)?;
        }
        match &mut node.region {
            Some(region) => region.absorb(&image, &bounds, patience, budget),
            None => Region::new(image, budget).map(|region| node.region.replace(region).is_none()),
        }
    }

    fn cycle(&mut self, first: usize, budget: &mut Budget) -> Attempt<Option<Vector>> {
        let large: Vec<usize> = self.cells.large(first).collect();
        let (mut cell, mut total) = (first, Vector::from_elem(0, large.len() + 1));
        let mut milestone = first;
        for length in 1..=LONGEST_CYCLE {
            budget.spend(4 + large.len())?;
            let moves = self.moves(cell, budget)?;
            let Some(target) = moves[0].target else { break };
            (1..).zip(&large).for_each(|(axis, &variable)| total[axis] += moves[0].tracks[variable].change);
            if target == first {
                return Ok(Some(total));
            } else if target == milestone || self.cells.large(target).count() > large.len() {
                break;
            } else if length.is_power_of_two() {
                milestone = target;
            }
            cell = target;
        }
        Ok(None)
    }
}

impl Passage<'_> {
    /// Shows `visit` each step: from where, to where, and the tracks after it.
    pub fn walk(&self, mut visit: impl FnMut(usize, usize, &[Track])) {
        let mut tracks: Vec<Track> =
            self.step.tracks.iter().map(|&track| Track { change: 0, ..track }).collect();
        let mut position = self.position;
        loop {
            let next = self.flow.step(position, &mut tracks);
            visit(position, next, &tracks);
            if self.flow.is_head(next) {
                return;
            }
            position = next;
        }
    }

    /// The values of `variables` where the walk showed these tracks.
    pub fn values(&self, tracks: &[Track], variables: &[usize]) -> Attempt<Image> {
        self.part.moved(&self.large, tracks, variables)
    }
}
