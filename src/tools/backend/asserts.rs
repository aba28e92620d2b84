//! Evaluates the `assert`s of a program.

use std::sync::Arc;

use murec_runtime::machine::limits::Limits;
use murec_runtime::machine::operation::Predicate;
use murec_runtime::machine::stop::{Outcome, Runner, Stop, excerpt};
use murec_runtime::value::Value;

use super::{Backend, Settings, Unit, Unready};
use crate::front::load::{Assertion, Loaded};
use crate::s::{Builder, FunctionId, Notation, Operand, Signature, Statement};
use crate::tools::text::show_value;

/// How many characters of each side of a failed comparison are shown.
const SHOWN: usize = 2000;

/// An `assert` that does not hold.
pub struct Failed {
    /// Whether it reached a limit, and so may hold after all.
    pub is_stopped: bool,
    pub report: String,
}

pub struct Tester {
    loaded: Arc<Loaded>,
    backend: Backend,
    limits: Limits,
    /// Machine code is made once for all the asserts, since they mostly call the same functions.
    shared: Option<Runner>,
}

impl Tester {
    pub fn new(loaded: Loaded, backend: Backend, limits: Limits) -> Result<Tester, Unready> {
        let is_shared = backend == Backend::Jit && loaded.assertions.len() > 1;
        let shared = is_shared.then(|| selector(&loaded).runner(backend, Settings::default())).transpose()?;
        Ok(Tester { loaded: Arc::new(loaded), backend, limits, shared })
    }

    /// Evaluates each `assert` as it is asked for, and gives nothing for one that holds.
    pub fn test_each(&self) -> impl Iterator<Item = Result<Option<Failed>, Unready>> {
        self.loaded.assertions.iter().enumerate().map(|(index, assertion)| {
            let outcome = match &self.shared {
                Some(runner) => runner(&[Value::number(index)], &self.limits),
                None => self.evaluate(assertion.form)?,
            };
            self.judge(assertion, outcome)
        })
    }

    fn judge(&self, assertion: &Assertion, outcome: Outcome) -> Result<Option<Failed>, Unready> {
        let is_stopped = matches!(outcome, Err(Stop::Limit(_)));
        let (title, details) = match (outcome, assertion.sides) {
            (Ok(value), _) if value == Value::truth(true) => return Ok(None),
            (Ok(_), Some([left, right])) => {
                ("is false", format!("   left: {}\n  right: {}\n", self.show(left)?, self.show(right)?))
            }
            (Ok(value), None) => ("is not T", format!("  value: {}\n", show_value(&value, SHOWN))),
            (Err(stop), _) => ("has no value", stop.report()),
        };
        let place = excerpt(&self.loaded.sources.place(assertion.span));
        Ok(Some(Failed { is_stopped, report: format!("failed: this assert {title}\n{place}{details}") }))
    }

    fn show(&self, side: FunctionId) -> Result<String, Unready> {
        Ok(self.evaluate(side)?.map_or_else(|stop| stop.to_string(), |value| show_value(&value, SHOWN)))
    }

    fn evaluate(&self, entry: FunctionId) -> Result<Outcome, Unready> {
        let unit = Unit { loaded: Arc::clone(&self.loaded), entry };
        Ok(unit.runner(self.backend, Settings::default())?(&[], &self.limits))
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
