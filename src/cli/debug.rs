//! `murec debug`.

pub use std::collections::BTreeMap;
use std::path::Path;

use murec_runtime::UBig;
use murec_runtime::host::command::{note, parse_steps, print};
use murec_runtime::machine::limits::{Limit, Limits, Watch};

use super::options::{LimitOptions, MacrosOption, ProgramArguments, ValueArguments};
use super::prompt::{Answer, Prompt, first_word, is_interactive};
use super::{Failure, example};
use crate::tools::debugger::{Breakpoint, Debugger, Pause, Probe, Stride, view};
use crate::tools::text::show_value;

const HELP: &str = "\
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

/// Step forward and back through a computation
#[derive(clap::Args)]
#[command(after_help = format!("Commands:\n{HELP}\n{}", example("murec debug examples/product.s 2 3")))]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    values: ValueArguments,
    #[command(flatten)]
    macros: MacrosOption,
    #[command(flatten)]
    limits: LimitOptions,
}

struct Console {
    debugger: Debugger,
    breakpoints: Vec<Breakpoint>,
    /// The number and text of each breakpoint, in the same order.
    titles: BTreeMap<usize, String>,
    last_move: String,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    if arguments.program.file == Path::new("-") {
        return Err(Failure::usage(
            "`debug` reads its commands from standard input, so the program must be a file",
        ));
    }
    let unit = arguments.program.load()?;
    let values = arguments.values.read(unit.arity())?;
    let expansion = unit.expansion(arguments.macros.macros)?;
    let debugger = Debugger::start(unit, expansion, &values)?;
    if is_interactive() {
        note("`help` lists the commands.\n");
    }
    print(view::status(&debugger))?;

    let mut console =
        Console { debugger, breakpoints: Vec::new(), titles: BTreeMap::new(), last_move: String::new() };
    let mut prompt = Prompt::new("debug")?;
    prompt.offer(HELP.lines().map(|line| first_word(line).0.to_owned()).collect());
    loop {
        let line = match prompt.read("(debug) ")? {
            Answer::Line(line) if line.trim().is_empty() => console.last_move.clone(),
            Answer::Line(line) => line,
            Answer::Cancelled => continue,
            Answer::Ended => return Ok(()),
        };
        prompt.remember(&line);
        if matches!(line.trim(), "quit" | "q" | "exit") {
            return Ok(());
        }
        match console.obey(&line, &prompt.limits(&arguments.limits)) {
            Ok(answer) => print(answer)?,
            Err(failure) => note(failure.report),
        }
    }
}

impl Console {
    fn obey(&mut self, line: &str, limits: &Limits) -> Result<String, Failure> {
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
                let absent = || Failure::usage(format!("`{form}` needs a variable that has no value here"));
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
    ) -> Result<Result<Pause, Limit>, Failure> {
        let debugger = &mut self.debugger;
        let count =
            || if rest.is_empty() { Ok(UBig::ONE) } else { parse_steps(rest).map_err(Failure::usage) };
        let steps = debugger.steps();
        Ok(match command {
            "step" | "s" => repeat(count()?, || debugger.advance(Stride::Into, watch)),
            "next" | "n" => repeat(count()?, || debugger.advance(Stride::Over, watch)),
            "finish" | "f" => debugger.advance(Stride::Out, watch),
            "back" | "r" => repeat(count()?, || debugger.retreat(watch)),
            "stepi" | "si" => debugger.go_to(&(steps + count()?), watch),
            "backi" | "ri" => debugger.go_to(&(&steps - count()?.min(steps.clone())), watch),
            "continue" | "c" => debugger.resume(&self.breakpoints, watch),
            "goto" | "g" => debugger.go_to(&parse_steps(rest).map_err(Failure::usage)?, watch),
            "restart" => debugger.go_to(&UBig::ZERO, watch),
            _ => return Err(Failure::usage(format!("there is no command `{command}`; `help` lists them"))),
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
            Ok(Pause::Finished(Err(stop))) => stop.report() + &status,
            Err(limit) => format!("stopped: {limit}\n{status}"),
        }
    }

    fn add_breakpoint(&mut self, text: &str) -> Result<String, Failure> {
        let (place, rest) = match first_word(text) {
            ("if", _) => (None, text),
            (place, rest) => (Some(place), rest),
        };
        let condition = match first_word(rest) {
            ("", _) => None,
            ("if", form) if !form.is_empty() => Some(form),
            _ => return Err(Failure::usage("write `break PLACE`, `break if FORM` or `break PLACE if FORM`")),
        };
        self.breakpoints.push(Breakpoint::new(&self.debugger, place, condition)?);
        let number = self.titles.last_key_value().map_or(1, |(last, _)| last + 1);
        self.titles.insert(number, text.to_owned());
        Ok(format!("breakpoint {number}: {text}\n"))
    }

    fn delete_breakpoint(&mut self, number: &str) -> Result<String, Failure> {
        if number.is_empty() {
            self.breakpoints.clear();
            self.titles.clear();
            return Ok("deleted all breakpoints\n".to_owned());
        }
        let found = self.titles.keys().copied().enumerate().find(|(_, other)| number.parse() == Ok(*other));
        let (index, number) =
            found.ok_or_else(|| Failure::usage(format!("there is no breakpoint {number}")))?;
        self.breakpoints.remove(index);
        self.titles.remove(&number);
        Ok(format!("deleted breakpoint {number}\n"))
    }
}

/// Makes a move `count` times, unless one ends early.
fn repeat(mut count: UBig, mut motion: impl FnMut() -> Result<Pause, Limit>) -> Result<Pause, Limit> {
    let mut pause = Pause::Arrived;
    while pause == Pause::Arrived && !count.is_zero() {
        pause = motion()?;
        count -= 1u8;
    }
    Ok(pause)
}
