//! The debugger's commands, as lines of text.

use std::collections::BTreeMap;

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limit, Limits, Watch};
use murec_runtime::machine::stop::Stop;
use murec_runtime::summaries::Int;

use super::{Breakpoint, Debugger, Pause, Probe, Stride, view};
use crate::pure::Variable;
use crate::tools::refusal::Refusal;
use crate::tools::text::{first_word, show_value};

pub const HELP: &str = "\
step [N]        s   run one line, going into macros and functions
next [N]        n   run one line, going over macros and functions
finish          f   run to the end of this macro or function
back [N]        r   go back one line
stepi [N]       si  run one instruction of the pure expansion
backi [N]       ri  go back one instruction of the pure expansion
continue        c   run to a breakpoint or the end, with loops summarised
goto STEP       g   go to the snapshot after that many pure steps
restart             go to the first snapshot
break PLACE     b   stop at a line number, a label, a function or a macro; `if FORM` may follow
break if FORM       stop when a form, such as X > 2, comes to hold
break               list the breakpoints
delete [N]      d   delete a breakpoint, or all
print [FORM]    p   show the variables, or the value of a form
list            l   show the source around this line
pure            x   show the pure expansion around this instruction
where           w   show the macros and functions under way
quit            q
An empty line repeats the last move. Ctrl-C stops a long one.
";

pub struct Console {
    debugger: Debugger,
    breakpoints: Vec<Breakpoint>,
    /// The number and text of each breakpoint, in the same order.
    titles: BTreeMap<usize, String>,
    last_move: String,
    read_steps: fn(&str) -> Result<UBig, String>,
}

impl Console {
    pub fn new(debugger: Debugger, read_steps: fn(&str) -> Result<UBig, String>) -> Console {
        let (breakpoints, titles, last_move) = Default::default();
        Console { debugger, breakpoints, titles, last_move, read_steps }
    }

    /// The move that an empty line repeats.
    pub fn last_move(&self) -> &str {
        &self.last_move
    }

    /// Carries out one command, and gives the answer.
    pub fn obey(&mut self, line: &str, limits: &Limits) -> Result<String, Refusal> {
        let debugger = &self.debugger;
        Ok(match first_word(line) {
            ("", _) => String::new(),
            ("help" | "h" | "?", _) => HELP.to_owned(),
            ("break" | "b", "") if self.titles.is_empty() => "there are no breakpoints\n".to_owned(),
            ("break" | "b", "") => {
                self.titles.iter().map(|(number, text)| format!("breakpoint {number}: {text}\n")).collect()
            }
            ("break" | "b", text) => self.add_breakpoint(text)?,
            ("delete" | "d", number) => self.delete_breakpoint(number)?,
            ("print" | "p", "") => view::variables(debugger),
            ("print" | "p", form) => {
                let probe = Probe::new(debugger, form)?;
                let absent = || Refusal::usage(format!("`{form}` needs a variable that has no value here"));
                let value = probe.evaluate(&probe.arguments(debugger).ok_or_else(absent)?, limits)?;
                format!("{}\n", show_value(&value, view::FULL))
            }
            ("list" | "l", _) => view::source(debugger),
            ("pure" | "x", _) => view::expansion(debugger),
            ("where" | "w", _) => view::frames(debugger),
            (command, rest) => {
                let pause = self.make_move(command, rest, &Watch::start(limits))?;
                line.clone_into(&mut self.last_move);
                self.describe(pause)
            }
        })
    }

    fn make_move(
        &mut self,
        command: &str,
        rest: &str,
        watch: &Watch,
    ) -> Result<Result<Pause, Limit>, Refusal> {
        let debugger = &mut self.debugger;
        let step = || (self.read_steps)(rest).map(Int::from).map_err(Refusal::usage);
        let count = || if rest.is_empty() { Ok(Int::ONE) } else { step() };
        let steps = debugger.steps();
        Ok(match command {
            "step" | "s" => repeat(count()?, || debugger.advance(Stride::Into, watch)),
            "next" | "n" => repeat(count()?, || debugger.advance(Stride::Over, watch)),
            "finish" | "f" => debugger.advance(Stride::Out, watch),
            "back" | "r" => repeat(count()?, || debugger.retreat(watch)),
            "stepi" | "si" => debugger.go_to(&(steps + &count()?), watch),
            "backi" | "ri" => debugger.go_to(&(steps - &count()?).max(Int::ZERO), watch),
            "continue" | "c" => debugger.resume(&self.breakpoints, watch),
            "goto" | "g" => debugger.go_to(&step()?, watch),
            "restart" => debugger.go_to(&Int::ZERO, watch),
            _ => return Err(Refusal::usage(format!("there is no command `{command}`; `help` lists them"))),
        })
    }

    fn describe(&self, pause: Result<Pause, Limit>) -> String {
        let status = view::status(&self.debugger);
        match pause {
            Ok(Pause::Arrived) => status,
            Ok(Pause::AtStart) => format!("this is the start\n{status}"),
            Ok(Pause::Breakpoint(index)) => {
                let title = self
                    .titles
                    .iter()
                    .nth(index)
                    .map(|(number, text)| format!("reached breakpoint {number}: {text}\n"));
                title.unwrap_or_default() + &status
            }
            Ok(Pause::Finished(Ok(value))) => format!("{status}value: {}\n", show_value(&value, view::FULL)),
            Ok(Pause::Finished(Err(Stop::Limit(Limit::NumberSize))))
                if self.debugger.position().is_none() =>
            {
                format!(
                    "{status}value: {}\n",
                    view::show_number(&self.debugger.number(Variable::Y), view::FULL)
                )
            }
            Ok(Pause::Finished(Err(stop))) => stop.report() + &status,
            Err(limit) => format!("stopped: {limit}\n{status}"),
        }
    }

    fn add_breakpoint(&mut self, text: &str) -> Result<String, Refusal> {
        let (place, rest) = match first_word(text) {
            ("if", _) => (None, text),
            (place, rest) => (Some(place), rest),
        };
        let condition = match first_word(rest) {
            ("", _) => None,
            ("if", form) if !form.is_empty() => Some(form),
            _ => return Err(Refusal::usage("write `break PLACE`, `break if FORM` or `break PLACE if FORM`")),
        };
        self.breakpoints.push(Breakpoint::new(&self.debugger, place, condition)?);
        let number = self.titles.last_key_value().map_or(1, |(last, _)| last + 1);
        self.titles.insert(number, text.to_owned());
        Ok(format!("breakpoint {number}: {text}\n"))
    }

    fn delete_breakpoint(&mut self, number: &str) -> Result<String, Refusal> {
        if number.is_empty() {
            self.breakpoints.clear();
            self.titles.clear();
            return Ok("deleted all breakpoints\n".to_owned());
        }
        let found = self.titles.keys().copied().enumerate().find(|(_, other)| number.parse() == Ok(*other));
        let (index, number) =
            found.ok_or_else(|| Refusal::usage(format!("there is no breakpoint {number}")))?;
        self.breakpoints.remove(index);
        self.titles.remove(&number);
        Ok(format!("deleted breakpoint {number}\n"))
    }
}

/// Makes a move `count` times, unless one ends early.
fn repeat(mut count: Int, mut motion: impl FnMut() -> Result<Pause, Limit>) -> Result<Pause, Limit> {
    let mut pause = Pause::Arrived;
    while pause == Pause::Arrived && !count.is_zero() {
        pause = motion()?;
        count -= &Int::ONE;
    }
    Ok(pause)
}
