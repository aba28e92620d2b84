//! Between values and the numbers of a pure computation.

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limit, Limits, Watch};
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::{Call, Fault, Outcome, Stop};
use murec_runtime::summaries::{self, Counter, Int};
use murec_runtime::value::Value;

use super::{Expansion, FrameKind, coding, fault};
use crate::pure::{Counters, Variable};
use crate::s::Notation;

const SHOWN_CALLS: usize = 10;

impl Expansion {
    /// Runs the pure program, with its loops summarised.
    pub fn run(&self, sources: &Sources, arguments: &[Value], limits: &Limits) -> Outcome {
        Ok(self.result(&self.run_to_halt(sources, arguments, limits)?.0)?)
    }

    /// The value, and the number of steps.
    pub fn run_counted(
        &self,
        sources: &Sources,
        arguments: &[Value],
        limits: &Limits,
    ) -> Result<(Value, UBig), Stop> {
        let (y, steps) = self.run_to_halt(sources, arguments, limits)?;
        Ok((self.result(&y)?, steps.written()?))
    }

    /// The last value of `Y`, and the steps.
    fn run_to_halt(
        &self,
        sources: &Sources,
        arguments: &[Value],
        limits: &Limits,
    ) -> Result<(UBig, Int), Stop> {
        let inputs = self.inputs(sources, arguments)?;
        let count = self.count(sources, &inputs, Counter::new, &Watch::start(limits), &mut |_| ());
        Ok((count.end?.written()?, count.state.count().clone()))
    }

    /// The program as the runtime runs it. An input that no instruction mentions may still be part of a cause.
    pub fn resolve(&self) -> (summaries::CounterProgram, Counters) {
        self.program.resolve(self.head.parameters.iter().map(|parameter| Variable::input(parameter.position)))
    }

    /// How many inputs there are, when `given` are given.
    pub fn input_count(&self, given: usize) -> usize {
        given.max(self.defaults.len())
    }

    /// The values of `X1, X2, ...` for these arguments: coded if the entry is symbolic.
    pub fn inputs(&self, sources: &Sources, arguments: &[Value]) -> Result<Vec<UBig>, Stop> {
        if self.is_symbolic() {
            return Ok(arguments.iter().map(coding::encode).collect::<Result<_, _>>()?);
        }
        if arguments.iter().any(|argument| argument.as_number().is_none()) {
            fault::interpret(&self.head, sources, arguments)?;
        }
        let given = arguments.iter().map(|argument| argument.as_number().cloned().unwrap_or_default());
        Ok(given.chain(self.defaults.iter().skip(arguments.len()).cloned()).collect())
    }

    /// The result that this last value of `Y` stands for.
    pub fn result(&self, y: &UBig) -> Result<Value, Limit> {
        coding::read(y, self.is_symbolic())
    }

    /// The outcome of a computation that never leaves the loop which holds `instruction`, given the values of
    /// the variables there: undefined, with its cause, if the expansion put that loop there to say so.
    pub fn endless(&self, sources: &Sources, instruction: usize, value_of: &dyn Fn(Variable) -> Int) -> Stop {
        let calls = self.calls(sources, instruction);
        let starts = [instruction, instruction.wrapping_sub(1)];
        let Some(failure) = starts.iter().find_map(|start| self.failures.get(start)) else {
            let cause = format!("the loop at instruction {} of the pure program never ends", instruction + 1);
            let place = sources.place(self.origins[instruction].span);
            return Stop::Endless(Box::new(Fault { cause, place, calls }));
        };
        let numbers: Result<Vec<_>, _> =
            failure.operands.iter().map(|&variable| value_of(variable).written()).collect();
        let operands = numbers.and_then(|numbers| failure.probe.operands(numbers.into_iter()));
        match operands.map_err(Stop::from).and_then(|operands| failure.probe.run(sources, &operands)) {
            Err(Stop::Undefined(fault)) => Stop::Undefined(Box::new(Fault { calls, ..*fault })),
            Err(stop) => stop,
            Ok(_) => unreachable!("the expansion fails only where the operation does"),
        }
    }

    /// The first instructions of the loops that stand for an undefined computation.
    pub fn failure_loops(&self) -> impl Iterator<Item = usize> {
        self.failures.keys().copied()
    }

    /// The functions into which the instruction was pasted. Recursive calls are on the coded stack, and not here.
    pub fn calls(&self, sources: &Sources, instruction: usize) -> Vec<Call> {
        let mut span = self.origins[instruction].span;
        let functions =
            self.frames_of(instruction).filter(|frame| frame.kind == FrameKind::Function).take(SHOWN_CALLS);
        let calls = functions.map(|frame| Call {
            function: frame.name.to_string(),
            place: sources.place(std::mem::replace(&mut span, frame.span)),
        });
        calls.collect()
    }

    pub fn is_symbolic(&self) -> bool {
        self.head.notation == Notation::Symbolic
    }
}
