//! `murec test`.

use std::path::PathBuf;
use std::sync::Arc;

use murec_runtime::host::command::{conclude, print, supervise};
use murec_runtime::machine::limits::Limits;
use murec_runtime::machine::operation::Predicate;
use murec_runtime::machine::stop::Runner;
use murec_runtime::machine::stop::{Outcome, excerpt};
use murec_runtime::value::Value;

use super::files::read_source;
use super::options::{BackendOption, LimitOptions};
use super::{Failure, example};
use crate::front::load::{self, Assertion, Loaded};
use crate::s::{Builder, FunctionId, Notation, Operand, Signature, Statement};
use crate::tools::backend::{Backend, Settings, Unit};
use crate::tools::text::{counted, show_value};

/// How many characters of each side of a failed comparison are shown.
const SHOWN: usize = 2000;

/// Evaluate the `assert`s of files
#[derive(clap::Args)]
#[command(after_help = example("murec test examples/derivative.rec examples/factorial.rec"))]
pub struct Arguments {
    /// The .rec files. The limits apply to each `assert`
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    backend: BackendOption,
    #[command(flatten)]
    limits: LimitOptions,
}

struct Tester {
    loaded: Arc<Loaded>,
    backend: Backend,
    limits: Limits,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let limits = arguments.limits.limits();
    let backend = arguments.backend.under(&limits);
    let mut codes = Vec::new();
    for file in &arguments.files {
        match read_source(file).and_then(|input| Ok((load::load(&input)?, input.name))) {
            Ok((loaded, name)) => {
                let tester = Tester { loaded: Arc::new(loaded), backend, limits: limits.clone() };
                codes.extend(tester.test_all(&name)?);
            }
            Err(errors) => codes.push(conclude(Err(errors.into()))),
        }
    }
    // A definite failure says more than a limit does.
    let by_weight = [Failure::USAGE, Failure::UNDEFINED, Failure::LIMIT];
    Failure::unless_zero(by_weight.into_iter().find(|code| codes.contains(code)).unwrap_or(0))
}

impl Tester {
    /// The exit codes of the `assert`s that do not hold.
    fn test_all(&self, name: &str) -> Result<Vec<u8>, Failure> {
        let mut codes = Vec::new();
        // Machine code is made once for all the asserts, since they mostly call the same functions.
        let is_shared = self.backend == Backend::Jit && self.loaded.assertions.len() > 1;
        let shared = is_shared
            .then(|| selector(&self.loaded).runner(self.backend, Settings::default()))
            .transpose()?;
        for (index, assertion) in self.loaded.assertions.iter().enumerate() {
            let outcome = match &shared {
                Some(runner) => self.run(Arc::clone(runner), vec![Value::number(index)]),
                None => self.evaluate(assertion.form)?,
            };
            if let Some(failure) = self.judge(assertion, outcome)? {
                print(format_args!("{}\n", failure.report))?;
                codes.push(failure.code);
            }
        }
        let total = self.loaded.assertions.len();
        let stopped = codes.iter().filter(|&&code| code == Failure::LIMIT).count();
        let (passed, failed) = (total - codes.len(), codes.len() - stopped);
        let at_limit = if stopped > 0 { format!(", {stopped} stopped at a limit") } else { String::new() };
        print(format_args!(
            "{name}: {}, {passed} passed, {failed} failed{at_limit}\n",
            counted(total, "assert")
        ))?;
        Ok(codes)
    }

    fn judge(&self, assertion: &Assertion, outcome: Outcome) -> Result<Option<Failure>, Failure> {
        let (code, title, details) = match (outcome, assertion.sides) {
            (Ok(value), _) if value == Value::truth(true) => return Ok(None),
            (Ok(_), Some([left, right])) => {
                let details = format!("   left: {}\n  right: {}\n", self.show(left)?, self.show(right)?);
                (Failure::UNDEFINED, "is false", details)
            }
            (Ok(value), None) => {
                (Failure::UNDEFINED, "is not T", format!("  value: {}\n", show_value(&value, SHOWN)))
            }
            (Err(stop), _) => (stop.exit_code(), "has no value", stop.report()),
        };
        let place = excerpt(&self.loaded.sources.place(assertion.span));
        Ok(Some(Failure { code, report: format!("failed: this assert {title}\n{place}{details}") }))
    }

    fn show(&self, side: FunctionId) -> Result<String, Failure> {
        Ok(self.evaluate(side)?.map_or_else(|stop| stop.to_string(), |value| show_value(&value, SHOWN)))
    }

    fn evaluate(&self, entry: FunctionId) -> Result<Outcome, Failure> {
        let runner =
            Unit { loaded: Arc::clone(&self.loaded), entry }.runner(self.backend, Settings::default())?;
        Ok(self.run(runner, Vec::new()))
    }

    fn run(&self, runner: Runner, arguments: Vec<Value>) -> Outcome {
        supervise(&self.limits, move |limits| runner(&arguments, limits))?
    }
}

/// The program with a new entry, which evaluates the `assert` whose index it is given.
fn selector(loaded: &Loaded) -> Unit {
    let mut builder = Builder::new(usize::MAX);
    let (result, chosen, halt) = (builder.variable("Y"), builder.input(0), builder.fresh_label());
    for (index, &Assertion { span, form, .. }) in loaded.assertions.iter().enumerate() {
        let target = builder.fresh_label();
        let operands = vec![Operand::Variable(chosen), Operand::Constant(Value::number(index))];
        builder.emit(Statement::If { predicate: Predicate::Equal, operands, answer: false, target }, span);
        builder.emit(Statement::Call(result, form, Vec::new()), span);
        builder.emit(Statement::Goto(halt), span);
        builder.place(target);
    }
    let span = loaded.assertions[0].span;
    let signature =
        Signature { name: "assert".to_owned(), span, notation: Notation::Symbolic, arity: Some(1) };
    let mut loaded = loaded.clone();
    let entry = loaded.program.functions.push(builder.finish(signature, [0]));
    Unit { loaded: Arc::new(loaded), entry }
}
