//! One back end or program in a comparison, and how long it is waited for.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limit, Limits, Watch};
use murec_runtime::machine::stop::{Outcome, Runner, Stop};
use murec_runtime::value::Value;
use rustc_hash::FxHashMap;

use super::samples;
use crate::pure::expand::{Expansion, MacroSet};
use crate::pure::formula::Values;
use crate::s::Notation;
use crate::tools::backend::{Backend, Settings, Unit, Unready};

/// The time for a computation that may well be endless, when the user has set none.
pub const PATIENCE: Duration = Duration::from_secs(1);
/// The same once `MAX_MISSES` computations have run out of it, so that a program that never halts is soon done.
const SHORT_PATIENCE: Duration = Duration::from_millis(100);
pub const MAX_MISSES: usize = 3;
/// The memory for such a computation.
pub const MODEST_MEMORY: usize = 1 << 30;
/// From these sizes of input and of value on, the counter is likely to be quicker than machine code.
const LARGE_INPUT: usize = 100_000;
const LARGE_VALUE: usize = 10_000_000;

pub struct Contestant {
    pub name: String,
    runner: Runner,
    /// Whether it must give the very cause and place of a fault that others like it give.
    pub is_exact: bool,
    /// Whether it takes part only while it is quick, so that its reaching a limit leaves nothing undecided.
    pub is_optional: bool,
    misses: Misses,
    /// Absent for a back end.
    pub program: Option<Candidate>,
    /// Attempts that need not be made again.
    pub known: FxHashMap<Vec<Value>, Attempt>,
}

/// A program's formula, and a second way to run it. The counter takes the loops of its pure expansion all at once,
/// so it can finish on a huge input, or prove that the program never halts.
pub struct Candidate {
    pub unit: Unit,
    pub values: Values,
    /// Whether the counter is tried after a limit even where the formula gives no reason to.
    pub always_counts: bool,
    /// Whether the counter has finished where machine code did not.
    has_overtaken: AtomicBool,
    expansion: OnceLock<Option<Expansion>>,
    misses: Misses,
}

#[derive(Clone)]
pub struct Attempt {
    pub outcome: Outcome,
    pub time: Duration,
}

/// How often a limit on time or memory has been reached.
#[derive(Default)]
struct Misses(AtomicUsize);

impl Contestant {
    pub fn new(name: String, runner: Runner) -> Contestant {
        let (misses, known) = Default::default();
        Contestant { name, runner, is_exact: false, is_optional: false, misses, program: None, known }
    }

    /// A program that is compared with others on `arity` inputs.
    pub fn of_program(
        name: String,
        unit: &Unit,
        arity: usize,
        limits: &Limits,
    ) -> Result<Contestant, Unready> {
        let backend = if cfg!(feature = "native") { Backend::Jit } else { Backend::Interpreter };
        let runner = unit.runner(backend.under(limits), Settings::default())?;
        let values = Values::of(unit.program(), unit.entry, arity);
        let (has_overtaken, expansion, misses) = Default::default();
        let program =
            Candidate { unit: unit.clone(), values, always_counts: false, has_overtaken, expansion, misses };
        Ok(Contestant { program: Some(program), ..Contestant::new(name, runner) })
    }

    /// With `patience`, sets limits where the user has set none.
    pub fn attempt(&self, input: &[Value], limits: &Limits, patience: Option<Duration>) -> Option<Attempt> {
        if let Some(attempt) = self.known.get(input) {
            return Some(attempt.clone());
        }
        let mut limits = limits.clone();
        if self.is_optional && self.misses.are_many() {
            return None;
        } else if self.is_optional {
            limits.timeout = Some(limits.timeout.map_or(PATIENCE, |timeout| timeout.min(PATIENCE)));
        } else if let Some(patience) = patience {
            limits.timeout.get_or_insert(if self.misses.are_many() { SHORT_PATIENCE } else { patience });
            limits.max_memory.get_or_insert(MODEST_MEMORY);
        }
        let started = Watch::start(&limits);
        Some(Attempt { outcome: self.run(input, &limits), time: started.elapsed() })
    }

    fn run(&self, input: &[Value], limits: &Limits) -> Outcome {
        let directly = || self.misses.note((self.runner)(input, limits));
        let Some(program) = &self.program else { return directly() };
        let has_value = program.has_value(input);
        if has_value == Some(false)
            || has_value.is_some() && program.is_large(input)
            || program.has_overtaken.load(Ordering::Relaxed)
        {
            return program.count(input, limits).unwrap_or_else(directly);
        }
        let outcome = directly();
        let tries_again = is_miss(&outcome) && (has_value.is_some() || program.always_counts);
        let counted = tries_again.then(|| program.count(input, limits)).flatten();
        program.has_overtaken.fetch_or(counted.is_some(), Ordering::Relaxed);
        counted.unwrap_or(outcome)
    }
}

impl Candidate {
    pub fn is_numeric(&self) -> bool {
        self.unit.function().notation == Notation::Numeric
    }

    /// Whether it has a value on this input, if its formula says.
    pub fn has_value(&self, input: &[Value]) -> Option<bool> {
        self.values.has_value(&numbers(input)?)
    }

    fn is_large(&self, input: &[Value]) -> bool {
        samples::size(input) >= LARGE_INPUT
            || numbers(input).is_some_and(|input| self.values.exceeds(&input, LARGE_VALUE))
    }

    pub fn expansion(&self) -> Option<&Expansion> {
        self.expansion.get_or_init(|| self.unit.expansion(MacroSet::default()).ok()).as_ref()
    }

    /// The outcome on the counter, unless that reaches a limit.
    fn count(&self, input: &[Value], limits: &Limits) -> Option<Outcome> {
        let expansion = self.expansion().filter(|_| !self.misses.are_many())?;
        let limits = Limits { timeout: limits.timeout.or(Some(PATIENCE)), ..limits.clone() };
        let outcome = self.misses.note(expansion.run(self.unit.sources(), input, &limits));
        (!matches!(outcome, Err(Stop::Limit(_)))).then_some(outcome)
    }
}

impl Misses {
    fn are_many(&self) -> bool {
        self.0.load(Ordering::Relaxed) >= MAX_MISSES
    }

    fn note(&self, outcome: Outcome) -> Outcome {
        self.0.fetch_add(usize::from(is_miss(&outcome)), Ordering::Relaxed);
        outcome
    }
}

fn numbers(input: &[Value]) -> Option<Vec<UBig>> {
    input.iter().map(|value| value.as_number().cloned()).collect()
}

fn is_miss(outcome: &Outcome) -> bool {
    matches!(outcome, Err(Stop::Limit(Limit::Time(_) | Limit::Memory(_) | Limit::Depth(_))))
}
