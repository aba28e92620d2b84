//! What the variables and instructions of a function stand for, where it was written for another machine.

#![allow(dead_code)]

use std::collections::BTreeMap;

use murec_runtime::UBig;
use murec_runtime::machine::place::Span;
use rustc_hash::FxHashSet;

#[derive(Debug, Default)]
pub struct Legend {
    /// Each register's variable in S and its own name, in the order for showing. The other variables only help.
    pub registers: Vec<(String, String)>,
    /// The machine's instructions, by their places.
    pub steps: BTreeMap<Span, Step>,
    /// Whether the notation has a count of steps. If so, no jump within a step leads back to its start.
    pub counts_steps: bool,
    /// The places of the jumps that close a `LOOP`, whose rounds are fixed on entry.
    pub bounded_loops: FxHashSet<Span>,
    /// What the first inputs are when they are not given.
    pub defaults: Vec<UBig>,
    pub product: Option<Product>,
}

impl Legend {
    /// The instruction that `span` is, or is a part of.
    pub fn step_at(&self, span: Span) -> Option<&Step> {
        let (whole, step) = self.steps.range(..=Span { end: u32::MAX, ..span }).next_back()?;
        (whole.file == span.file && span.start < span.end && span.end <= whole.end).then_some(step)
    }

    /// Whether a loop that closes here surely ends: a `LOOP`, or one that only prepares the input and has no text.
    pub fn is_bounded(&self, span: Span) -> bool {
        self.bounded_loops.contains(&span) || span.start == span.end
    }
}

#[derive(Debug)]
pub struct Step {
    /// What it adds to the count.
    pub cycles: u8,
    pub text: String,
}

/// A result that is the first input, as the run left it, times powers whose exponents the registers hold.
#[derive(Debug)]
pub struct Product {
    /// The place of the last instructions, which multiply it out.
    pub span: Span,
    /// Each base, and the variable that holds its exponent.
    pub powers: Vec<(UBig, String)>,
}
