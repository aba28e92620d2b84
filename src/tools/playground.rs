//! What the playground's page asks: one request in JSON, one reply. `playground/src/protocol.ts` is the other side.

mod compare;
mod cost;
mod data;
mod job;
mod listing;
mod stepper;
#[cfg(test)]
mod tests;

use murec_runtime::machine::limits::{Clock, Limit, Limits};
use murec_runtime::machine::stop::Stop;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use super::backend::{Unit, Unready};
use super::editor::{Document, Position};
use crate::front::source::{Diagnostic, Diagnostics, Input};
use crate::ir::interp;
use job::Job;
use stepper::{Move, Stepper};

/// Small enough for a phone's browser to grant.
const MAX_MEMORY: usize = 512 << 20;

pub struct Playground {
    clock: Clock,
    stepper: Option<Stepper>,
}

#[derive(Deserialize)]
struct Request<Q> {
    job: Job,
    question: Q,
}

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
enum Basic {
    Decode { name: String, bytes: Vec<u8> },
    Check,
    Describe { position: Position },
    Complete { position: Position },
    Layout,
    Run,
    Macro,
    Pure,
    Number,
    Graph,
}

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
enum Counting {
    Summarise,
    Step { r#move: Move, step: String, breakpoints: Vec<usize> },
    Cost,
    Universal,
    Formula,
    Plot { position: usize },
    Compare { against: String, samples: Option<usize> },
}

/// As the command line would end.
#[derive(Serialize)]
struct Failure {
    code: u8,
    report: String,
}

type Answer = Result<Json, Failure>;

impl Playground {
    pub fn new(clock: Clock) -> Playground {
        Playground { clock, stepper: None }
    }

    /// For editing, listing and interpreting.
    pub fn reply(&mut self, request: &str) -> String {
        exchange(request, self.clock, answer)
    }

    /// For all that runs pure S. It stands apart, so that the page can start without its code.
    pub fn reply_by_counting(&mut self, request: &str) -> String {
        exchange(request, self.clock, |job, question, limits| self.count(job, question, limits))
    }

    /// The reply that tells of a panic.
    pub fn apology(cause: &str) -> String {
        json!(Answer::Err(Failure::usage(format!("murec has a fault of its own: {cause}")))).to_string()
    }

    fn count(&mut self, job: Job, question: Counting, limits: &Limits) -> Answer {
        match question {
            Counting::Summarise => {
                let (unit, arguments) = job.computation()?;
                // The interpreter is at work beside this.
                let limits = Limits { max_memory: Some(MAX_MEMORY / 4), ..limits.clone() };
                Ok(json!(unit.expansion(job.macros())?.run(unit.sources(), &arguments, &limits)?.to_string()))
            }
            Counting::Step { r#move, step, breakpoints } => {
                let kept = self.stepper.take().filter(|stepper| stepper.job == job);
                let stepper = kept.map_or_else(|| Stepper::start(job, &step, limits), Ok)?;
                self.stepper.insert(stepper).go(r#move, &breakpoints, limits)
            }
            Counting::Cost => cost::own(&job, limits),
            Counting::Universal => cost::universal(&job, limits),
            Counting::Formula => cost::formula(&job),
            Counting::Plot { position } => cost::plot(&job, position, limits),
            Counting::Compare { against, samples } => compare::against(&job, against, samples, limits),
        }
    }
}

fn exchange<Q: DeserializeOwned>(
    request: &str,
    clock: Clock,
    answer: impl FnOnce(Job, Q, &Limits) -> Answer,
) -> String {
    let reply =
        serde_json::from_str(request).map_err(Failure::usage).and_then(|Request { job, question }| {
            let limits = Limits {
                clock: Some(clock),
                timeout: job.timeout(),
                max_memory: Some(MAX_MEMORY),
                ..Limits::default()
            };
            answer(job, question, &limits)
        });
    json!(reply).to_string()
}

fn answer(job: Job, question: Basic, limits: &Limits) -> Answer {
    let document = || job.input(&job.main).map(Document::new);
    let is_data = data::is_data(&job.main);
    match question {
        Basic::Decode { name, bytes } => Ok(json!(Input::decode(&name, &bytes)?.text)),
        Basic::Check if is_data => Ok(
            json!({ "problems": Vec::from_iter(data::problem(&job)?), "files": [job.main], "program": null }),
        ),
        Basic::Check => Ok(check(&job, &document()?)),
        Basic::Describe { position } => Ok(json!(document()?.describe(position))),
        Basic::Complete { position } => Ok(json!(document()?.completions(position))),
        Basic::Layout if is_data => Err(Failure::usage("only programs are laid out")),
        Basic::Layout => Ok(json!(document()?.layout()?)),
        Basic::Run if is_data => Ok(json!(data::value(&job, &job.main)?.to_string())),
        Basic::Run => {
            let (unit, arguments) = job.computation()?;
            Ok(json!(interp::run(&unit.ir(), unit.sources(), &arguments, limits)?.to_string()))
        }
        Basic::Macro => listing::macro_s(&job),
        Basic::Pure => listing::pure_s(&job),
        Basic::Number => listing::number(&job, limits),
        Basic::Graph => listing::graphs(&job),
    }
}

fn check(job: &Job, document: &Document) -> Json {
    let unit = job.unit().ok().or_else(|| Job { entry: None, ..job.clone() }.unit().ok());
    let entry = unit.as_ref().map(|unit| &*unit.function().name);
    let mut entries: Vec<&str> = document.functions().collect();
    entries.splice(0..0, entry.filter(|entry| !document.functions().any(|other| other == *entry)));
    json!({
        "problems": document.problems(),
        "files": document.files().chain(data::named(job)).collect::<Vec<_>>(),
        "program": { "entries": entries, "entry": entry, "parameters": unit.as_ref().map_or(Vec::new(), parameters) },
    })
}

fn parameters(unit: &Unit) -> Vec<String> {
    const SHOWN: usize = 20;
    let mentioned = unit.function().parameters.last().map_or(0, |last| last.position + 1);
    let registers = unit.program().legends[unit.entry].iter().flat_map(|legend| &legend.registers);
    let name = |position| {
        let in_s = format!("X{}", position + 1);
        let register = registers.clone().find(|(variable, _)| *variable == in_s).map(|(_, own)| &**own);
        register.or(unit.loaded.parameter_name(unit.entry, position)).map_or(in_s.clone(), str::to_owned)
    };
    (0..unit.arity().unwrap_or(mentioned).min(SHOWN)).map(name).collect()
}

impl Failure {
    fn usage(cause: impl std::fmt::Display) -> Failure {
        Failure { code: 2, report: format!("error: {cause}") }
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Failure {
        Failure { code: diagnostics.exit_code(), report: diagnostics.to_string() }
    }
}

impl From<Box<Diagnostic>> for Failure {
    fn from(diagnostic: Box<Diagnostic>) -> Failure {
        Diagnostics::from(*diagnostic).into()
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        // The hints at limits name options that only the command line has.
        let report = if matches!(stop, Stop::Limit(_)) { stop.to_string() } else { stop.report() };
        Failure { code: stop.exit_code(), report }
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Stop::from(limit).into()
    }
}

impl From<Unready> for Failure {
    fn from(error: Unready) -> Failure {
        if let Unready::Limit(limit) = error { limit.into() } else { Failure::usage(error) }
    }
}
