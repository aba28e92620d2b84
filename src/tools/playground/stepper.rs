//! The debugger, with a slider over all its steps.

use std::time::Duration;

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limit, Limits, Watch};
use murec_runtime::summaries::Int;
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::listing::spans;
use super::{Answer, Failure, Job};
use crate::pure::cost::{Figure, Rounding, ratio};
use crate::tools::debugger::{Breakpoint, Debugger, Pause, Stride, view};
use crate::tools::text::{shorten, show_value};

/// How many pure instructions are shown on each side of the next.
const NEARBY: usize = 5;
const LONGEST_VALUE: usize = 300;
/// A longer count of steps is rounded.
const LONGEST_COUNT_BITS: usize = 200;
/// The slider has a notch for each step, up to this many.
const NOTCHES: i64 = 10_000;
/// The time in which the end of the computation is looked for.
const PATIENCE: Duration = Duration::from_secs(2);
/// By how much each try widens the search for the last breakpoint.
const WIDENING: Int = Int::Small(4);

pub struct Stepper {
    pub job: Job,
    debugger: Debugger,
    /// The furthest step yet, and whether the program halts there.
    furthest: (Int, bool),
    is_measured: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Move {
    Stay,
    /// Stays too, but finds out how many steps there are.
    Measure,
    Step(String),
    Notch(i64),
    Into,
    Over,
    Out,
    Back,
    Resume,
    Rewind,
}

impl Stepper {
    /// Starts at `step`, so that a page can end its worker and then go on.
    pub fn start(job: Job, step: &str, limits: &Limits) -> Result<Stepper, Failure> {
        let (unit, arguments) = job.computation()?;
        let expansion = unit.expansion(job.macros())?;
        let mut debugger = Debugger::start(unit, expansion, &arguments)?;
        debugger.go_to(&read(step).unwrap_or_default(), &Watch::start(limits))?;
        debugger.reach_first_line(&Watch::start(limits))?;
        Ok(Stepper { job, debugger, furthest: (Int::ZERO, false), is_measured: false })
    }

    /// A breakpoint on a line with no instruction is never reached.
    pub fn go(&mut self, motion: Move, lines: &[usize], limits: &Limits) -> Answer {
        if matches!(motion, Move::Measure | Move::Notch(_)) {
            self.measure(limits)?;
        }
        let (notches, watch) = (Int::Small(self.notches()), &Watch::start(limits));
        let debugger = &mut self.debugger;
        let on_line = |line: &usize| Breakpoint::new(debugger, Some(&line.to_string()), None).ok();
        let breakpoints: Vec<Breakpoint> = lines.iter().filter_map(on_line).collect();
        let pause = match motion {
            Move::Stay | Move::Measure => Pause::Arrived,
            Move::Step(step) => {
                debugger.go_to(&read(&step).ok_or_else(|| Failure::usage("a step is a number"))?, watch)?
            }
            Move::Notch(notch) => {
                debugger.go_to(&(&self.furthest.0 * &Int::Small(notch.max(0))).divide(&notches), watch)?
            }
            Move::Into => debugger.advance(Stride::Into, watch)?,
            Move::Over => debugger.advance(Stride::Over, watch)?,
            Move::Out => debugger.advance(Stride::Out, watch)?,
            Move::Back => debugger.retreat(watch)?,
            Move::Resume => debugger.resume(&breakpoints, watch)?,
            Move::Rewind => rewind(debugger, &breakpoints, watch)?,
        };
        let pause =
            if debugger.position().is_none() { debugger.advance(Stride::Into, watch)? } else { pause };
        self.take_note();
        Ok(self.snapshot(pause))
    }

    fn measure(&mut self, limits: &Limits) -> Result<(), Limit> {
        if !std::mem::replace(&mut self.is_measured, true) {
            let present = self.debugger.steps();
            // However it ends, the steps taken are a lower bound.
            let _ = self
                .debugger
                .resume(&[], &Watch::start(&Limits { timeout: Some(PATIENCE), ..limits.clone() }));
            self.take_note();
            self.debugger.go_to(&present, &Watch::start(limits))?;
        }
        Ok(())
    }

    fn take_note(&mut self) {
        self.furthest =
            self.furthest.clone().max((self.debugger.steps(), self.debugger.position().is_none()));
    }

    fn notches(&self) -> i64 {
        self.furthest.0.clone().min(Int::Small(NOTCHES)).small().unwrap_or(NOTCHES).max(1)
    }

    fn snapshot(&self, pause: Pause) -> Json {
        let (debugger, (furthest, halts)) = (&self.debugger, &self.furthest);
        let (sources, expansion) = (debugger.unit.sources(), &debugger.expansion);
        let (place, position) = (self.job.places(sources), debugger.position());
        let calls = position.into_iter().flat_map(|index| spans(expansion, index));
        let instructions = &expansion.program.instructions;
        let nearby =
            position.map_or(0..0, |at| at.saturating_sub(NEARBY)..instructions.len().min(at + NEARBY + 1));
        let variable = |binding| json!(view::show(debugger, binding, LONGEST_VALUE));
        let note = match pause {
            Pause::Finished(Ok(value)) => Some(format!("Halted with {}", show_value(&value, LONGEST_VALUE))),
            Pause::Finished(Err(stop)) => Some(Failure::from(stop).report),
            Pause::Breakpoint(_) | Pause::Arrived | Pause::AtStart => None,
        };
        let next = |span| {
            let own = debugger.legend().and_then(|legend| legend.steps.get(&span)).map(|step| &*step.text);
            shorten(own.or(sources.text(span).lines().next()).unwrap_or_default(), LONGEST_VALUE)
        };
        let length = if *halts {
            show(furthest, Rounding::Nearest)
        } else {
            format!("at least {}", show(furthest, Rounding::Down))
        };
        json!({
            "step": show(&debugger.steps(), Rounding::Nearest),
            "length": self.is_measured.then_some(length),
            "notch": (ratio(&debugger.steps(), furthest) * self.notches() as f64).round(),
            "notches": self.notches(),
            "place": debugger.span().into_iter().chain(calls).find_map(place),
            "next": debugger.span().map(next),
            "variables": debugger.bindings().iter().map(|one| json!([&*one.name, variable(one)])).collect::<Json>(),
            "frames": debugger.frames().map(|frame| &*expansion.frames[frame].name).collect::<Json>(),
            "nearby": nearby.map(|index| json!([index + 1, instructions[index].to_string()])).collect::<Json>(),
            "instruction": position.map(|index| index + 1),
            "note": note,
        })
    }
}

fn read(step: &str) -> Option<Int> {
    step.replace([' ', ','], "").parse::<UBig>().ok().map(Int::from)
}

fn show(steps: &Int, rounding: Rounding) -> String {
    match steps.written_within(LONGEST_COUNT_BITS) {
        Some(written) if *steps < Int::power_of_two(LONGEST_COUNT_BITS) => written.to_string(),
        _ => Figure::of(steps, rounding).full(),
    }
}

/// Goes back to the last breakpoint that was passed, or to the start, by replaying ever longer stretches.
fn rewind(debugger: &mut Debugger, breakpoints: &[Breakpoint], watch: &Watch) -> Result<Pause, Limit> {
    let now = debugger.steps();
    let up_to_now = &Watch::start(&Limits { max_steps: now.written().ok(), ..watch.limits().clone() });
    let (mut reach, mut last) = (Int::ZERO, None);
    while last.is_none() && reach < now && !breakpoints.is_empty() {
        reach = (&reach * &WIDENING + &Int::ONE).min(now.clone());
        debugger.go_to(&(now.clone() - &reach), watch)?;
        while matches!(debugger.resume(breakpoints, up_to_now), Ok(Pause::Breakpoint(_)))
            && debugger.steps() < now
        {
            last = Some(debugger.steps());
        }
    }
    debugger.go_to(&last.unwrap_or_default(), watch)?;
    debugger.reach_first_line(watch)
}
