//! A program with inputs, and the check that every way of running it agrees with the reference interpreter.

use std::fmt;
use std::ops::AddAssign;
use std::process::Command;
use std::time::Duration;

use murec_runtime::machine::limits::Limits;
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::{Outcome, Stop};
use murec_runtime::value::Value;
use rustc_hash::FxHashSet;

use crate::front::load::{self, Loaded};
use crate::front::source::Input;
use crate::ir::interp;
use crate::native::{self, Cpu, Jit};
use crate::pure::expand::{self, MacroSet};
use crate::{ir, s};

/// An input is left out if the reference needs more than this.
const REFERENCE_STEPS: u32 = 30_000;
const REFERENCE_TIME: Duration = Duration::from_millis(200);
const REFERENCE_MEMORY: usize = 64 << 20;
/// What the reference did within its limits, no other back end may take this long to do.
const HANG: Duration = Duration::from_secs(20);
/// An expansion may rightly need far longer than its program, so one that exceeds this is left out.
const EXPANSION_TIME: Duration = Duration::from_millis(30);

const CLOSED_FORMS: &str = "closed-forms";
/// Counts as a pass, which changes a program if that makes a row of four or more.
pub const ROWS: &str = "rows";

pub struct Case {
    pub file: &'static str,
    pub text: String,
    /// Lists of arguments.
    pub inputs: Vec<Vec<String>>,
    /// Whether its pure expansion has a chance to finish.
    pub is_tiny: bool,
}

/// The costlier comparisons, which are made on a sample.
#[derive(Clone, Copy)]
pub struct Extras {
    pub executable: bool,
    pub without_each_pass: bool,
    /// The passes that the program is aimed at, each with the share of such programs that it should change.
    pub passes: &'static [(&'static str, usize)],
}

/// How much was really compared.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub programs: usize,
    pub values: usize,
    pub undefined: usize,
    pub left_out: usize,
    pub compilations: usize,
    pub expansion_runs: usize,
    pub executables: usize,
    /// For each of [`Extras::passes`], the programs that it changed.
    pub changed: [usize; 4],
}

/// Which back end went wrong, and how.
#[derive(Debug)]
pub struct Difference {
    pub back_end: String,
    pub detail: String,
}

struct Check {
    loaded: Loaded,
    entry: s::FunctionId,
    program: ir::IrProgram,
    /// Arguments, and what the reference makes of them.
    runs: Vec<(Vec<Value>, Outcome)>,
    tally: Tally,
}

impl Case {
    pub fn size(&self) -> usize {
        self.text.len() + self.inputs.iter().flatten().map(|argument| argument.len() + 1).sum::<usize>()
    }

    pub fn check(&self, extras: Extras) -> Result<Tally, Difference> {
        let mut check = Check::new(self.file, &self.text)?;
        for input in &self.inputs {
            check.add_run(input.iter().map(|argument| argument.parse().expect("it is a value")).collect());
        }
        if check.runs.is_empty() {
            return Ok(Tally { programs: 0, ..check.tally });
        }
        if extras.passes.is_empty() {
            check.reread()?;
        }
        check.jit(extras)?;
        if self.is_tiny {
            check.expansion()?;
        }
        if extras.executable {
            check.executable()?;
        }
        Ok(check.tally)
    }
}

impl Check {
    fn new(file: &str, text: &str) -> Result<Check, Difference> {
        let loaded = load::load(&Input::new(file, text)).map_err(blame(file))?;
        let entry = loaded.entry(None).map_err(blame(file))?;
        let program = ir::build(&loaded.program, entry);
        program.verify().map_err(blame("the IR's construction"))?;
        Ok(Check {
            loaded,
            entry,
            program,
            runs: Vec::new(),
            tally: Tally { programs: 1, ..Tally::default() },
        })
    }

    fn sources(&self) -> &Sources {
        &self.loaded.sources
    }

    fn add_run(&mut self, arguments: Vec<Value>) {
        let limits = Limits {
            max_steps: Some(REFERENCE_STEPS.into()),
            max_memory: Some(REFERENCE_MEMORY),
            ..within(REFERENCE_TIME)
        };
        let outcome = interp::run(&self.program, self.sources(), &arguments, &limits);
        match outcome {
            Ok(_) => self.tally.values += 1,
            Err(Stop::Undefined(_)) => self.tally.undefined += 1,
            Err(Stop::Endless(_) | Stop::Limit(_)) => return self.tally.left_out += 1,
        }
        self.runs.push((arguments, outcome));
    }

    fn reread(&self) -> Result<(), Difference> {
        let again = Check::new("emitted.s", &s::print(&self.loaded.program, self.entry))?;
        self.runs.iter().try_for_each(|(arguments, expected)| {
            let outcome = interp::run(&again.program, again.sources(), arguments, &within(HANG));
            compare("the emitted S", arguments, value_or_cause(expected), value_or_cause(&outcome))
        })
    }

    fn jit(&mut self, extras: Extras) -> Result<(), Difference> {
        let passes: Vec<String> = ir::pass_names().into_iter().map(str::to_owned).collect();
        let mut variants = vec![("the JIT".to_owned(), self.optimised(&[]))];
        if !extras.passes.is_empty() {
            // Without closed forms, the loops are left to the other passes.
            let without = |pass: &str| self.optimised(&[CLOSED_FORMS.to_owned(), pass.to_owned()]);
            variants.push((format!("the JIT without {CLOSED_FORMS}"), without(CLOSED_FORMS)));
            let [with_all, with_loops] = [0, 1].map(|variant| variants[variant].1.to_string());
            let changes = |pass: &str| match pass {
                CLOSED_FORMS => with_all != with_loops,
                ROWS => ir::facts::longest_row(&variants[0].1) >= 4,
                _ => without(pass).to_string() != with_loops,
            };
            let changed: Vec<usize> = extras.passes.iter().map(|&(pass, _)| changes(pass).into()).collect();
            self.tally.changed[..changed.len()].copy_from_slice(&changed);
        }
        variants.push(("the JIT with no pass".to_owned(), self.optimised(&passes)));
        if extras.without_each_pass {
            let without = |pass: &[String]| (format!("the JIT without {}", pass[0]), self.optimised(pass));
            variants.extend(passes.chunks(1).map(without));
            variants.push(("the JIT for giant functions".to_owned(), self.as_giants()));
        }
        let mut seen = FxHashSet::default();
        for (back_end, program) in variants {
            program.verify().map_err(blame(&back_end))?;
            if !seen.insert((program.to_string(), program.functions[program.entry].is_giant)) {
                continue;
            }
            let jit = Jit::compile(&program, self.sources()).map_err(blame(&back_end))?;
            self.tally.compilations += 1;
            for (arguments, expected) in &self.runs {
                compare(&back_end, arguments, line(expected), line(&jit.run(arguments, &within(HANG))))?;
            }
        }
        Ok(())
    }

    fn optimised(&self, disabled: &[String]) -> ir::IrProgram {
        let mut program = self.program.clone();
        ir::optimise(&mut program, disabled);
        // No loop here is long, so each tries its summary almost at once.
        program.nests.iter_mut().for_each(|nest| nest.patience = 2);
        program
    }

    fn as_giants(&self) -> ir::IrProgram {
        let mut program = ir::build_as_giants(&self.loaded.program, self.entry);
        ir::optimise(&mut program, &[]);
        program
    }

    fn expansion(&mut self) -> Result<(), Difference> {
        let Ok(expansion) = expand::expand(&self.loaded.program, self.entry, MacroSet::Lean) else {
            return Ok(());
        };
        for (arguments, expected) in &self.runs {
            let outcome = expansion.run(self.sources(), arguments, &within(EXPANSION_TIME));
            if let Err(Stop::Limit(_)) = outcome {
                break;
            }
            compare("the pure expansion", arguments, value_or_cause(expected), value_or_cause(&outcome))?;
            self.tally.expansion_runs += 1;
        }
        Ok(())
    }

    fn executable(&mut self) -> Result<(), Difference> {
        let back_end = "the executable";
        let folder = tempfile::tempdir().map_err(blame(back_end))?;
        let path = folder.path().join("random");
        let executable = native::build_executable(&self.optimised(&[]), self.sources(), Cpu::Any)
            .map_err(blame(back_end))?;
        crate::api::files::write_executable(&path, &executable).unwrap();
        self.tally.executables += 1;
        for (arguments, expected) in &self.runs {
            let mut command = Command::new(&path);
            command
                .args(arguments.iter().map(Value::to_string))
                .arg("--timeout")
                .arg(HANG.as_secs().to_string());
            let output = command.output().map_err(blame(back_end))?;
            let printed = [output.stdout, output.stderr].concat();
            // A report opens with its cause and place. The calls below them depend on inlining.
            let opening = |text: &str| text.lines().take(2).collect::<Vec<_>>().join("\n");
            let expected = match expected {
                Ok(value) => (Some(0), value.to_string()),
                Err(stop) => (Some(stop.exit_code().into()), opening(&stop.report())),
            };
            let found = (output.status.code(), opening(&String::from_utf8_lossy(&printed)));
            compare(back_end, arguments, format!("{expected:?}"), format!("{found:?}"))?;
        }
        Ok(())
    }
}

fn within(timeout: Duration) -> Limits {
    Limits { timeout: Some(timeout), ..Limits::default() }
}

/// The value, or the cause and its place.
fn line(outcome: &Outcome) -> String {
    outcome.as_ref().map_or_else(Stop::to_string, Value::to_string)
}

fn value_or_cause(outcome: &Outcome) -> String {
    match outcome {
        Err(Stop::Undefined(fault)) => format!("undefined: {}", fault.cause),
        _ => line(outcome),
    }
}

fn compare(back_end: &str, arguments: &[Value], expected: String, found: String) -> Result<(), Difference> {
    if expected == found {
        return Ok(());
    }
    let arguments = Value::list(arguments.iter().cloned());
    Err(blame(back_end)(format!("on {arguments}\nexpected {expected}\n   found {found}")))
}

fn blame<E: fmt::Display>(back_end: &str) -> impl FnOnce(E) -> Difference {
    move |error| Difference { back_end: back_end.to_owned(), detail: error.to_string() }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.programs += other.programs;
        self.values += other.values;
        self.undefined += other.undefined;
        self.left_out += other.left_out;
        self.compilations += other.compilations;
        self.expansion_runs += other.expansion_runs;
        self.executables += other.executables;
        self.changed.iter_mut().zip(other.changed).for_each(|(sum, more)| *sum += more);
    }
}
