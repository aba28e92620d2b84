//! What a program computes and what it costs, for all inputs.
//!
//! 1. `follow` runs the program with symbols for its inputs. A variable holds a `polynomial` over `atom`s, which
//!    are symbols, quotients and powers. A test that the `facts` of the path leave open splits it into `cases`.
//! 2. `repeat` goes through a loop by `leap`s. Each guesses the state after any number of rounds, with the help of
//!    `recurrence`, and proves the guess by induction along the paths that a `guide` allows. An inner loop is
//!    remembered in a `summary`. Cases that agree are merged as soon as they arise.
//! 3. `clauses` makes the cases few and short, and `print` writes them as definitions.
//!
//! Steps are those of the pure expansion. To compare programs only `values` are needed, and `difference` does that.
//! Every step is exact or gives up, and all `work` is counted, so that the answer is the same on every machine.

mod atom;
mod cases;
mod clauses;
mod condition;
mod difference;
mod facts;
mod flow;
mod follow;
mod guide;
mod leap;
mod linear;
mod operation;
mod polynomial;
mod print;
mod recurrence;
mod regions;
mod repeat;
mod simplify;
mod snapshot;
mod summary;
mod values;
mod witness;
mod work;

use std::fmt;

use murec_runtime::machine::place::{Place, Sources};
use murec_runtime::machine::stop::excerpt;
use murec_runtime::summaries::Instruction;

pub use self::difference::Values;

use self::atom::{Atom, floor};
use self::cases::Cases;
use self::facts::Facts;
use self::flow::Flow;
use self::follow::{Body, Follower, Search};
use self::polynomial::Polynomial;
use self::snapshot::End;
use self::work::Work;
use super::Variable;
use super::expand::{Expansion, FrameKind};
use crate::front::source::limits::MAX_ARITY;
use crate::s::{Function, Notation};

/// For each search, how finely loops that share a head are told apart, and its work. Either may succeed alone.
const SEARCHES: [(usize, usize); 2] = [(0, 50_000_000), (1, 24_000_000)];
/// The work of making the cases readable.
const CLAUSE_WORK: usize = 40_000_000;
const MAX_CASES: usize = 1000;
/// The code of the number n is 3n.
const CODE_OF_ONE: u8 = 3;

/// `Display` gives a `.rec` file that defines `value` and `steps`.
pub struct Formula {
    /// The two definitions.
    value: String,
    steps: String,
    /// Sentences, such as where the program does not halt.
    remarks: Vec<String>,
}

/// `Display` gives the whole message, ending in a newline.
#[derive(Debug)]
pub struct NoFormula {
    pub cause: String,
    /// The loop.
    pub place: Option<Place>,
}

/// The inputs of a function: those up to the last `X` that it mentions, if it takes any number.
pub fn arity_of(function: &Function) -> usize {
    function.arity.unwrap_or_else(|| function.parameters.last().map_or(0, |last| last.position + 1))
}

impl Formula {
    /// For the expansion of `function`. Inputs after the first `arity` are 0.
    pub fn find(
        function: &Function,
        expansion: &Expansion,
        sources: &Sources,
        arity: usize,
    ) -> Result<Formula, NoFormula> {
        let is_coded = function.notation == Notation::Symbolic;
        let search = |(depth, work)| follow(function, expansion, sources, arity, depth, &Work::new(work));
        let ends = search(SEARCHES[0]).or_else(|none| search(SEARCHES[1]).map_err(|_| none))?;
        if ends.leaves().len() > MAX_CASES {
            return Err(NoFormula::because(format!("there are more than {MAX_CASES} cases")));
        }

        let work = Work::new(CLAUSE_WORK);
        let facts = Facts::none(&work);
        let part = |pick: &dyn Fn(&snapshot::Snapshot) -> Polynomial| {
            ends.map(&|end| end.at(expansion.origins.len()).map(pick))
        };
        let mut values = part(&|state| state.values[0].clone());
        if is_coded {
            values = numbers(&facts, values)?;
        }
        let define =
            |name: &str, cases| print::definition(name, arity, &clauses::define(cases, &facts, arity));
        let mut remarks = work.with_half(|| without_value(&facts, &ends, arity, expansion, sources));
        remarks.extend(is_coded.then(|| "This is for arguments that are numbers.".to_owned()));
        let value = work.with_half(|| define("value", values));
        Ok(Formula { value, steps: define("steps", part(&|state| state.steps.clone())), remarks })
    }

    /// Takes the value from the program's macro S, if that is shorter. It has none of the macros' own cases.
    pub fn shorten(&mut self, values: impl FnOnce() -> Values) {
        if self.value.lines().count() > 1
            && let Some(value) = values().definition().filter(|value| value.len() < self.value.len())
        {
            self.value = value;
        }
    }
}

/// The ends of the expansion, each with `Y` as its only value.
fn follow(
    function: &Function,
    expansion: &Expansion,
    sources: &Sources,
    arity: usize,
    depth: usize,
    work: &Work,
) -> Result<Cases<End>, NoFormula> {
    if arity > MAX_ARITY {
        return Err(NoFormula::because(format!("a definition has at most {MAX_ARITY} arguments")));
    }
    let (program, counters) = expansion.resolve();
    let result = counters.index(Variable::Y).unwrap_or_default();
    let flow = Flow::of_pure(&program, result, depth, work).ok_or_else(|| {
        NoFormula::because(format!("the expansion is too long, at {} instructions", expansion.origins.len()))
    })?;
    let unit = if function.notation == Notation::Symbolic { CODE_OF_ONE } else { 1 };
    let mut values = vec![Polynomial::ZERO; flow.variables];
    for position in 0..arity {
        if let Some(index) = counters.index(Variable::input(position)) {
            values[index as usize] = Polynomial::from(&Atom::Symbol(position)).scaled(&unit.into());
        }
    }
    let calls = |_: &Facts, _, _| unreachable!("pure S has no calls");
    let follower = Follower {
        search: &Search::default(),
        body: &Body::new(flow, false),
        counts_steps: true,
        calls: &calls,
    };
    let ends = follower.run(&Facts::none(work), values);
    if let Some(position) = ends.find(&End::unknown) {
        // The head of a loop may lie in a macro that the loop begins with. Its last jump back does not.
        let last_jump = program.instructions().iter().rposition(|instruction| {
            matches!(*instruction, Instruction::JumpIfNonZero { target, .. } if target as usize == position)
        });
        let last = last_jump.unwrap_or(position).max(position);
        return Err(NoFormula::at(expansion, sources, [position, last], work.has_run_out()));
    }
    Ok(ends.map(&|end| match end {
        End::At(state) => End::At(snapshot::Snapshot {
            values: vec![state.values[result as usize].clone()],
            ..state.clone()
        }),
        end => end.clone(),
    }))
}

/// The numbers that have these codes.
fn numbers(facts: &Facts, codes: Cases<Option<Polynomial>>) -> Result<Cases<Option<Polynomial>>, NoFormula> {
    let is_number = |(conditions, code): &(Vec<_>, &Option<Polynomial>)| {
        let third = code.as_ref().map(|code| code.over(CODE_OF_ONE));
        third.is_none_or(|third| facts.and_all(conditions).are_equal(&floor(&third), &third))
    };
    if !codes.leaves().iter().all(is_number) {
        return Err(NoFormula::because("the result is not always a number".to_owned()));
    }
    Ok(codes.map(&|code| code.as_ref().map(|code| code.over(CODE_OF_ONE))))
}

/// For each place where the computation can stay for ever, a sentence that says on just which inputs.
fn without_value(
    facts: &Facts,
    ends: &Cases<End>,
    arity: usize,
    expansion: &Expansion,
    sources: &Sources,
) -> Vec<String> {
    let reasons = ends.map(&|end| match *end {
        End::NoValue(position) => {
            let place = sources.place(expansion.origins[position].span);
            let place = format!("{}:{}", place.file, place.line).replace(char::is_control, " ");
            let frame = &expansion.frames[expansion.origins[position].frame];
            Some(match frame.kind == FrameKind::Library && &*frame.name == "undefined" {
                true => format!("It is undefined at {place}"),
                false => format!("It never halts, in the loop at {place},"),
            })
        }
        _ => None,
    });
    let regions = regions::regions(&reasons.merged(facts, &|_, one, other| one == other), facts, arity);
    let reasons: indexmap::IndexSet<_> = regions.iter().filter_map(|region| region.leaf.as_ref()).collect();
    let sentences = reasons.into_iter().map(|reason| {
        let (wanted, others): (_, Vec<_>) =
            regions.iter().partition(|region| region.leaf.as_ref() == Some(reason));
        match print::guard(&regions::guard(wanted, &others)) {
            always if always.is_empty() => format!("{reason} on any input."),
            guard => format!("{reason} just when {guard}."),
        }
    });
    sentences.collect()
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.remarks.iter().try_for_each(|remark| writeln!(out, "# {remark}"))?;
        write!(out, "{}{}", self.value, self.steps)
    }
}

impl NoFormula {
    fn because(cause: String) -> NoFormula {
        NoFormula { cause, place: None }
    }

    fn at(
        expansion: &Expansion,
        sources: &Sources,
        [position, last]: [usize; 2],
        has_run_out: bool,
    ) -> NoFormula {
        let origin = expansion.origins[position];
        let frame = &expansion.frames[origin.frame];
        let within = match frame.kind {
            FrameKind::Library if expansion.origins[last].span == origin.span => {
                format!(", in the macro `{}`", frame.name)
            }
            _ => String::new(),
        };
        let why = if has_run_out { "the search reached its limit at" } else { "none was found for" };
        let cause = format!("{why} the loop at instruction {} of the pure program{within}", position + 1);
        NoFormula { cause, place: Some(sources.place(origin.span)) }
    }
}

impl fmt::Display for NoFormula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "no formula: {}\n{}", self.cause, self.place.as_ref().map(excerpt).unwrap_or_default())
    }
}
