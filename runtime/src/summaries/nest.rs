//! The nest of loops in a program's flow graph, found by Havlak's method in near-linear time.
//!
//! The head of a cycle is its instruction that a depth-first search reaches first. A loop is all the cycles
//! with one head, so it need not have a single entry, and the order of the text does not matter.

use rustc_hash::FxHashMap;

use super::program::CounterProgram;

const UNSEEN: u32 = u32::MAX;

/// An order of the instructions in which each loop is one stretch, with its head first.
pub struct Nest {
    /// Where each instruction is in the order.
    ranks: Vec<u32>,
    order: Vec<u32>,
    /// The length of the stretch that each instruction begins.
    sizes: Vec<u32>,
    falls_through: Vec<bool>,
    pub heads: Vec<usize>,
}

impl Nest {
    pub fn of(program: &CounterProgram) -> Nest {
        let length = program.instructions().len();
        let falls_through = program.falls_through();
        let mut search = Search::new(length);
        for root in 0..length as u32 {
            search.explore(root, |position| successors(program, &falls_through, position as usize));
        }

        let Search { finished, enclosing, heads, .. } = search;
        let mut sizes = vec![1; length + 1];
        for &position in &finished {
            sizes[enclosing[position as usize] as usize] += sizes[position as usize];
        }
        let (mut ranks, mut order) = (vec![0; length], vec![0; length]);
        let mut next_rank = vec![0; length + 1];
        for position in finished.into_iter().rev().map(|position| position as usize) {
            let outer = enclosing[position] as usize;
            ranks[position] = next_rank[outer];
            order[ranks[position] as usize] = position as u32;
            next_rank[outer] += sizes[position];
            next_rank[position] = ranks[position] + 1;
        }
        Nest { ranks, order, sizes, falls_through, heads }
    }

    /// Whether `position` is in the loop with this head.
    #[inline]
    pub fn holds(&self, head: usize, position: usize) -> bool {
        self.ranks.get(position).is_some_and(|rank| rank.wrapping_sub(self.ranks[head]) < self.sizes[head])
    }

    pub fn members(&self, head: usize) -> impl Iterator<Item = usize> {
        self.order[self.ranks[head] as usize..][..self.sizes[head] as usize]
            .iter()
            .map(|&member| member as usize)
    }

    /// Whether the instruction is a jump that is taken whatever the variables hold.
    pub fn always_jumps(&self, position: usize) -> bool {
        !self.falls_through[position]
    }

    /// Where the instruction goes if it does not jump, and if it does.
    pub fn successors(&self, program: &CounterProgram, position: usize) -> [Option<usize>; 2] {
        successors(program, &self.falls_through, position)
    }

    pub fn has_exit(&self, program: &CounterProgram, head: usize) -> bool {
        let successors = self.members(head).flat_map(|member| self.successors(program, member));
        successors.flatten().any(|successor| !self.holds(head, successor))
    }
}

fn successors(program: &CounterProgram, falls_through: &[bool], position: usize) -> [Option<usize>; 2] {
    [falls_through[position].then_some(position + 1), program.instructions()[position].target()]
}

struct Search {
    /// When the search reached each instruction, and from where.
    reached: Vec<u32>,
    parents: Vec<u32>,
    clock: u32,
    finished: Vec<u32>,
    /// The head of the innermost loop around each instruction, or the program's length.
    enclosing: Vec<u32>,
    /// Leads to the outermost head found so far.
    merged: Vec<u32>,
    /// The edges outside the search tree, by the nearest common ancestor of their ends.
    waiting: FxHashMap<u32, Vec<(u32, u32)>>,
    /// The sources of those edges whose ancestor is finished, by their merged target.
    sources: FxHashMap<u32, Vec<u32>>,
    heads: Vec<usize>,
}

impl Search {
    fn new(length: usize) -> Search {
        Search {
            reached: vec![UNSEEN; length],
            parents: vec![0; length],
            clock: 0,
            finished: Vec::with_capacity(length),
            enclosing: vec![length as u32; length],
            merged: (0..length as u32).collect(),
            waiting: FxHashMap::default(),
            sources: FxHashMap::default(),
            heads: Vec::new(),
        }
    }

    fn explore(&mut self, root: u32, successors: impl Fn(u32) -> [Option<usize>; 2]) {
        // The instructions from the root down, each with the number of its edges that have been followed.
        let mut path: Vec<(u32, u8)> = Vec::new();
        self.follow(root, root, &mut path);
        while let Some((position, followed)) = path.last_mut() {
            let position = *position;
            *followed += 1;
            match successors(position).get(usize::from(*followed) - 1) {
                Some(&Some(next)) if next < self.reached.len() => {
                    self.follow(position, next as u32, &mut path)
                }
                Some(_) => {}
                None => {
                    path.pop();
                    self.finish(position);
                }
            }
        }
    }

    fn follow(&mut self, source: u32, target: u32, path: &mut Vec<(u32, u8)>) {
        let reached = self.reached[target as usize];
        if reached == UNSEEN {
            (self.reached[target as usize], self.parents[target as usize]) = (self.clock, source);
            self.clock += 1;
            path.push((target, 0));
        } else if let Some(ancestor) =
            path.partition_point(|step| self.reached[step.0 as usize] <= reached).checked_sub(1)
        {
            self.waiting.entry(path[ancestor].0).or_default().push((source, target));
        }
    }

    /// If edges come back to `head`, merges all below it that leads to them into one loop.
    fn finish(&mut self, head: u32) {
        self.finished.push(head);
        let Some(edges) = self.waiting.remove(&head) else { return };
        for (source, target) in edges {
            let target = self.outermost(target);
            self.sources.entry(target).or_default().push(source);
        }
        let Some(mut inside) = self.sources.remove(&head) else { return };
        self.heads.push(head as usize);
        while let Some(position) = inside.pop() {
            let member = self.outermost(position);
            if member != head {
                (self.merged[member as usize], self.enclosing[member as usize]) = (head, head);
                inside.push(self.parents[member as usize]);
                inside.extend(self.sources.remove(&member).unwrap_or_default());
            }
        }
    }

    fn outermost(&mut self, mut position: u32) -> u32 {
        while self.merged[position as usize] != position {
            let further = self.merged[self.merged[position as usize] as usize];
            self.merged[position as usize] = further;
            position = further;
        }
        position
    }
}
