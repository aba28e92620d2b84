//! Moves values into and out of the heap.

use std::borrow::Cow;

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::Machine;
use crate::heap::Roots;
use crate::machine::limits::{Limit, MAX_NUMBER_BITS};
use crate::value::name::Name;
use crate::value::word::{LARGE_NUMBER_TAG, LONG_NAME_TAG, Word};
use crate::value::{Node, Value};

impl Machine {
    /// Brings in values for the whole computation. It is for the start, before there is a stack.
    pub fn keep<'a>(&mut self, values: impl IntoIterator<Item = &'a Value>) -> Result<Vec<Word>, Limit> {
        self.keep_with_rows(values.into_iter().map(|value| (value, &[][..])))
    }

    /// Each value comes with the sorted places, among its nodes, of the pairs that are to be in rows.
    pub(crate) fn keep_with_rows<'a>(
        &mut self,
        values: impl IntoIterator<Item = (&'a Value, &'a [usize])>,
    ) -> Result<Vec<Word>, Limit> {
        let first = self.heap.held.len();
        for (value, rows) in values {
            let word = self.import(value, rows, Roots::from(&[][..]))?;
            self.heap.held.push(word);
        }
        Ok(self.heap.held[first..].to_vec())
    }

    pub(super) fn import(&mut self, value: &Value, rows: &[usize], roots: Roots) -> Result<Word, Limit> {
        for (place, node) in value.nodes().iter().enumerate().rev() {
            let word = match node {
                Node::Number(number) => self.number_word(number.clone(), roots)?,
                Node::Name(name) => self.name_word(name.index().clone(), roots)?,
                Node::Pair => {
                    let (car, cdr) = (self.release(), self.release());
                    match rows.binary_search(&place) {
                        Ok(_) => self.heap.cons_in_row(car, cdr, roots)?,
                        Err(_) => self.heap.cons(car, cdr, roots)?,
                    }
                }
            };
            self.heap.held.push(word);
        }
        Ok(self.release())
    }

    fn release(&mut self) -> Word {
        self.heap.held.pop().expect("the nodes of a value are balanced")
    }

    /// Shared parts are written out, so the result may be far larger than the heap.
    pub fn export(&self, word: Word) -> Result<Value, Limit> {
        let (mut count, mut bytes) = (0usize, 0);
        for part in self.parts(word) {
            count += 1;
            bytes +=
                size_of::<Node>() + self.heap.large(part).map_or(0, |large| size_of_val(large.as_words()));
            if bytes > self.heap.max_memory() {
                return Err(Limit::Memory(self.heap.max_memory()));
            }
            if count.is_multiple_of(1 << 16) {
                self.watch().check()?;
            }
        }
        let mut nodes = Vec::with_capacity(count);
        nodes.extend(self.parts(word).map(|part| self.node(part)));
        Ok(Value::from_nodes(nodes).expect("the parts of a word spell one value"))
    }

    /// The pairs and atoms of a value, in prefix order.
    pub(super) fn parts(&self, word: Word) -> impl Iterator<Item = Word> {
        let mut pending = vec![word];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            if part.is_pair() {
                pending.extend(self.heap.halves(part).into_iter().rev());
            }
            Some(part)
        })
    }

    pub(super) fn node(&self, word: Word) -> Node {
        match (word.is_pair(), self.name(word)) {
            (true, _) => Node::Pair,
            (false, Some(name)) => Node::Name(name),
            (false, None) => Node::Number(self.number(word).into_owned()),
        }
    }

    /// `word` is a number.
    pub(crate) fn number(&self, word: Word) -> Cow<'_, UBig> {
        match word.as_small() {
            Some(small) => Cow::Owned(small.into()),
            None => Cow::Borrowed(self.heap.large(word).expect("the word is a number")),
        }
    }

    pub(super) fn name(&self, word: Word) -> Option<Name> {
        match word.as_short_name() {
            Some(index) => Some(Name::from_index(index)),
            None => self.heap.large(word).filter(|_| word.is_name()).cloned().map(Name::from_index),
        }
    }

    pub(crate) fn number_word(&mut self, number: UBig, roots: Roots) -> Result<Word, Limit> {
        Word::from_number(&number).map_or_else(|| self.store(number, LARGE_NUMBER_TAG, roots), Ok)
    }

    pub(super) fn name_word(&mut self, index: UBig, roots: Roots) -> Result<Word, Limit> {
        Word::from_name_index(&index).map_or_else(|| self.store(index, LONG_NAME_TAG, roots), Ok)
    }

    fn store(&mut self, number: UBig, tag: u64, roots: Roots) -> Result<Word, Limit> {
        if number.bit_len() > MAX_NUMBER_BITS {
            return Err(Limit::NumberSize);
        }
        self.heap.store(number, tag, roots)
    }
}
