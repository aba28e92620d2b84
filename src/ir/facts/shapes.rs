//! What the pairs of each shape hold, and the facts of a program's constants.
//!
//! A shape is the pairs that one `cons` of the program makes, or like cells of its constants. One more is for
//! the pairs that the runtime makes, such as those of the arguments. Shape 0 is any pair, which may hold anything.

use indexmap::IndexSet;
use murec_runtime::value::word::Word;
use murec_runtime::value::{Node, Value};
use rustc_hash::FxBuildHasher;

use super::Fact;
use crate::ir::{IrProgram, Operand};

/// This one is for the runtime's pairs, and those after it are for constants.
pub const SHAPES_FOR_CODE: u8 = 96;
const SHAPES: usize = u128::BITS as usize;
const LARGEST_CONSTANT: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub enum Half {
    Car,
    Cdr,
}

#[derive(Clone)]
pub struct Shapes {
    /// The names that facts tell apart, beside `T`, `F` and `NIL`.
    names: IndexSet<Word, FxBuildHasher>,
    halves: Vec<[Fact; 2]>,
    /// Each with the place, among its nodes, and the shape of the pairs that have one of their own.
    constants: Vec<(Fact, Vec<(usize, usize)>)>,
    /// What makes cells of constants alike: the name that heads their list, and the cells before and after them.
    places: IndexSet<(Option<Word>, usize, usize), FxBuildHasher>,
}

impl Shapes {
    pub fn new(program: &IrProgram) -> Shapes {
        let exits =
            program.functions.values().flat_map(|function| function.blocks.values().map(|block| &block.exit));
        let tested = exits.filter(|exit| exit.targets.len() == 2).flat_map(|exit| &exit.operands);
        let names = tested.filter_map(|operand| match *operand {
            Operand::Immediate(word) if word.is_name() && Fact::of_word(word).word().is_none() => Some(word),
            _ => None,
        });
        let mut halves = vec![[Fact::NOTHING; 2]; if program.has_shapes { SHAPES } else { 1 }];
        halves[0] = [Fact::ANY; 2];
        let mut shapes =
            Shapes { names: names.collect(), halves, constants: Vec::new(), places: IndexSet::default() };
        if program.has_shapes {
            shapes.halves[usize::from(SHAPES_FOR_CODE)] = [shapes.foreign(); 2];
        }
        for constant in &program.constants {
            let mut pairs = Vec::new();
            let fact = if program.has_shapes && constant.nodes().len() <= LARGEST_CONSTANT {
                shapes.of_nodes(constant.nodes(), &mut 0, &mut pairs)
            } else {
                Fact::of_constant(constant).and(shapes.foreign())
            };
            shapes.constants.push((fact, pairs));
        }
        shapes
    }

    /// Any value that the runtime has made.
    pub fn foreign(&self) -> Fact {
        Fact::ATOM.or(Fact::of_shape(if self.are_told_apart() { SHAPES_FOR_CODE } else { 0 }))
    }

    /// The fact of the value that begins at the node `next`, which is moved past it.
    fn of_nodes(&mut self, nodes: &[Node], next: &mut usize, pairs: &mut Vec<(usize, usize)>) -> Fact {
        let (mut items, mut head) = (Vec::new(), None);
        let end = loop {
            let place = std::mem::replace(next, *next + 1);
            match &nodes[place] {
                Node::Pair => {
                    if let (None, Node::Name(name)) = (items.first(), &nodes[*next]) {
                        head = Word::from_name_index(name.index());
                    }
                    items.push((place, self.of_nodes(nodes, next, pairs)));
                }
                atom => break Value::from_nodes(vec![atom.clone()]).expect("an atom is a value"),
            }
        };
        let end = Word::immediate(&end).map_or_else(|| Fact::of_constant(&end), |word| self.of_word(word));
        let length = items.len();
        items.into_iter().enumerate().rev().fold(end, |rest, (position, (place, item))| {
            let shape =
                usize::from(SHAPES_FOR_CODE) + 1 + self.places.insert_full((head, position, length)).0;
            if shape >= SHAPES {
                return Fact::PAIR;
            }
            pairs.push((place, shape));
            let pair = Fact::of_shape(shape as u8);
            self.store(pair, Half::Car, item);
            self.store(pair, Half::Cdr, rest);
            pair
        })
    }

    pub fn are_told_apart(&self) -> bool {
        self.halves.len() > 1
    }

    pub fn of_word(&self, word: Word) -> Fact {
        let index = if word.is_name() { self.names.get_index_of(&word) } else { None };
        index.and_then(Fact::of_name).unwrap_or_else(|| Fact::of_word(word))
    }

    pub fn of_constant(&self, index: u32) -> Fact {
        self.constants[index as usize].0
    }

    pub fn in_constant(&self, index: usize) -> &[(usize, usize)] {
        &self.constants[index].1
    }

    pub fn load(&self, pair: Fact, half: Half) -> Fact {
        if pair.shapes & 1 == 1 {
            return Fact::ANY;
        }
        each(pair.shapes).fold(Fact::NOTHING, |fact, shape| fact.or(self.halves[shape][half as usize]))
    }

    /// Gives the shapes of which this tells something new.
    pub fn store(&mut self, pair: Fact, half: Half, value: Fact) -> u128 {
        let grown =
            each(pair.shapes).filter(|&shape| self.halves[shape][half as usize].grow(value, Fact::CEILING));
        grown.fold(0, |grown, shape| grown | 1 << shape)
    }

    /// Those of `pair` whose half may be `value`.
    pub fn holding(&self, pair: Fact, half: Half, value: Fact) -> Fact {
        if pair.shapes & 1 == 1 {
            return pair;
        }
        let fitting = each(pair.shapes).filter(|&shape| self.halves[shape][half as usize].may_be(value));
        fitting.fold(Fact::NOTHING, |fact, shape| fact.or(Fact::of_shape(shape as u8)))
    }
}

pub fn each(mut shapes: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let shape = (shapes != 0).then(|| shapes.trailing_zeros() as usize)?;
        shapes &= shapes - 1;
        Some(shape)
    })
}
