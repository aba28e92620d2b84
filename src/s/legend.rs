//! What the variables and instructions of a function stand for, where it was written for another machine.

use std::collections::BTreeMap;

use murec_runtime::UBig;
use murec_runtime::machine::place::Span;
use rustc_hash::FxHashSet;

use super::Origin;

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
    /// The place of the last instructions, if they multiply the result out from the exponents in the registers.
    pub product: Option<Span>,
}

impl Legend {
    /// A comment that gives the machine's instruction, if one begins here.
    pub fn remark(&self, origin: Origin) -> Option<String> {
        let words = self.step_at(origin.span).filter(|_| origin.is_step)?.text.split_whitespace();
        Some(format!("  # {}", words.collect::<Vec<_>>().join(" ")))
    }

    /// Comments that say what the variables stand for.
    pub fn key(&self) -> impl Iterator<Item = String> {
        let renamed = self.registers.iter().filter(|(variable, own)| !variable.eq_ignore_ascii_case(own));
        let renamed: Vec<String> = renamed.map(|(variable, own)| format!("{own} is {variable}")).collect();
        let defaults: Vec<String> = self.defaults.iter().map(UBig::to_string).collect();
        let lines = [("#", renamed), ("# The machine's own inputs, to be given as arguments:", defaults)];
        lines
            .into_iter()
            .filter(|(_, items)| !items.is_empty())
            .map(|(start, items)| format!("{start} {}", items.join(", ")))
    }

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
