//! Chooses the shapes whose pairs are kept in rows, as [`murec_runtime::value::word`] describes them.
//!
//! A shape can be, if its pairs are always lists of one short length. It is, unless a `car` or `cdr` that repeats
//! would then have to tell rows from plain pairs.

use murec_runtime::machine::operation::Primitive;
use murec_runtime::value::word::{LONGEST_ROW, Word};

use super::shapes::{self, Half, Shapes};
use super::{Fact, Facts};
use crate::ir::calls::Calls;
use crate::ir::{Instruction, IrProgram, Operation, flow};

/// For each number of items, the shapes of the rows that have it. The plain shapes are at 0.
#[derive(Clone, Copy, PartialEq)]
pub struct Rows([u128; LONGEST_ROW + 1]);

impl Rows {
    const NONE: Rows = {
        let mut shapes = [0; LONGEST_ROW + 1];
        shapes[0] = u128::MAX;
        Rows(shapes)
    };

    pub fn choose(program: &IrProgram, calls: &Calls, facts: &Facts) -> Rows {
        if !program.has_shapes {
            return Rows::NONE;
        }
        let conses = program.functions.values().flat_map(|function| function.instructions());
        let unfinished = conses.filter(|each| each.is_cons() && each.operands[1] == Word::HOLE.into());
        let mut plain = unfinished.fold(1, |plain, cons| plain | 1 << cons.shape);
        let mut reads = None;
        loop {
            let rows = Rows::all_but(plain, &facts.shapes);
            if rows.0[2] == 0 {
                return Rows::NONE;
            }
            let reads = reads.get_or_insert_with(|| busy_reads(program, calls, facts));
            let mixed = reads.iter().filter(|&&seen| seen & rows.0[0] != 0).fold(0, |all, seen| all | seen);
            plain = rows.0[0] | mixed | rows.kept_by_tails(&facts.shapes);
            if plain == rows.0[0] {
                return rows;
            }
        }
    }

    /// The cdr of a row is a row too, so each shape that it may have must be.
    fn all_but(plain: u128, shapes: &Shapes) -> Rows {
        let (mut rows, mut tails) = (Rows::NONE, Fact::of_word(Word::NIL));
        for items in 1..=LONGEST_ROW {
            let fits = |&shape: &usize| {
                let cdr = shapes.load(Fact::of_shape(shape as u8), Half::Cdr);
                cdr != Fact::NOTHING && cdr.is(tails)
            };
            rows.0[items] = shapes::each(!plain).filter(fits).fold(0, |all, shape| all | 1 << shape);
            rows.0[0] &= !rows.0[items];
            tails = Fact::of_shapes(rows.0[items]);
        }
        rows
    }

    /// The shapes whose car would be kept alive by a cdr that shares its cell and is stored elsewhere. A chain of
    /// such garbage could fill the memory.
    fn kept_by_tails(&self, shapes: &Shapes) -> u128 {
        let half = |of: u128, half| shapes.load(Fact::of_shapes(of & !1), half).shapes;
        let stored = half(u128::MAX, Half::Car) | half(self.0[0], Half::Cdr);
        let sharing = self.0[2..].iter().step_by(2).flat_map(|&even| shapes::each(even));
        sharing
            .filter(|&shape| half(1 << shape, Half::Cdr) & stored != 0)
            .fold(0, |all, shape| all | 1 << shape)
    }

    /// The numbers of items that the row of `pair` may have, with 0 if it may be plain.
    pub fn lengths(&self, pair: Fact) -> impl Iterator<Item = usize> + Clone {
        (0..=LONGEST_ROW).filter(move |&items| self.0[items] & pair.shapes != 0)
    }

    /// That of the pairs that `cons` makes.
    pub fn length(&self, cons: &Instruction) -> usize {
        self.lengths(Fact::of_shape(cons.shape)).next().unwrap_or(0)
    }

    /// The sorted places, among the nodes of the constant with this index, of the pairs that are in rows.
    pub fn in_constant(&self, index: usize, facts: &Facts) -> Vec<usize> {
        let rows = facts.shapes.in_constant(index).iter().filter(|(_, shape)| self.0[0] >> shape & 1 == 0);
        let mut places: Vec<_> = rows.map(|&(place, _)| place).collect();
        places.sort_unstable();
        places
    }
}

/// The shapes that reach each `car` and `cdr` on the usual ways of code that repeats.
fn busy_reads(program: &IrProgram, calls: &Calls, facts: &Facts) -> Vec<u128> {
    let mut seen = Vec::new();
    for (id, function) in
        program.functions.iter().filter(|(id, each)| calls.is_busy(*id) && !each.is_fallback)
    {
        for block in flow::usual_blocks(function).iter() {
            let Some(mut state) = facts.at_start(id, block) else { continue };
            for instruction in &function.blocks[block].instructions {
                if let Operation::Apply(Primitive::Car | Primitive::Cdr) = instruction.operation {
                    seen.push(state.get(instruction.operands[0]).shapes);
                }
                state.execute(instruction);
            }
        }
    }
    seen
}

/// Of those that the program's code makes.
#[cfg(test)]
pub fn longest_row(program: &IrProgram) -> usize {
    let rows = Rows::choose(program, &Calls::of(program), &Facts::of(program));
    let conses = program.functions.values().flat_map(|function| function.instructions());
    conses.filter(|each| each.is_cons()).map(|cons| rows.length(cons)).max().unwrap_or(0)
}
