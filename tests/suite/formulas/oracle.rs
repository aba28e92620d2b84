//! What formulas are checked against: a stepper that knows nothing of loops, and for large counts the counter.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use murec::{Backend, ErrorKind, Limits, Program, Value};

use crate::support::Scratch;

/// The steps after which the stepper gives up.
pub const BUDGET: u64 = 20_000;

enum Action {
    Skip,
    Increment,
    Decrement,
    Jump(usize),
}

/// A pure program. Variable 0 is `Y`, and the next ones are the inputs.
pub struct Stepper {
    instructions: Vec<(usize, Action)>,
    variables: usize,
}

impl Stepper {
    /// Reads what `emit pure` prints.
    pub fn new(text: &str) -> Stepper {
        let lines: Vec<Vec<&str>> = text.lines().map(|line| line.split_whitespace().collect()).collect();
        let mut variables: HashMap<_, _> =
            ["Y", "X1", "X2", "X3", "X4", "X5", "X6", "X7", "X8"].into_iter().zip(0..).collect();
        let mut instructions = Vec::new();
        for line in &lines {
            let (variable, action) = match line[usize::from(line[0].starts_with('['))..] {
                ["IF", variable, "!=", "0", "GOTO", label] => {
                    let target = lines.iter().position(|line| line[0].trim_matches(['[', ']']) == label);
                    (variable, Action::Jump(target.unwrap_or(lines.len())))
                }
                [variable, "<-", _, "+", "1"] => (variable, Action::Increment),
                [variable, "<-", _, "-", "1"] => (variable, Action::Decrement),
                [variable, "<-", _] => (variable, Action::Skip),
                _ => panic!("{line:?} is not pure S"),
            };
            let count = variables.len();
            instructions.push((*variables.entry(variable).or_insert(count), action));
        }
        Stepper { instructions, variables: variables.len() }
    }

    /// The value and the steps, if it halts within the budget.
    pub fn run(&self, input: &[u64]) -> Option<[u64; 2]> {
        let mut values = vec![0; self.variables];
        values[1..=input.len()].copy_from_slice(input);
        let mut position = 0;
        for steps in 0..=BUDGET {
            let Some((variable, action)) = self.instructions.get(position) else {
                return Some([values[0], steps]);
            };
            position += 1;
            match *action {
                Action::Increment => values[*variable] += 1,
                Action::Decrement => values[*variable] = values[*variable].saturating_sub(1),
                Action::Jump(target) if values[*variable] != 0 => position = target,
                _ => {}
            }
        }
        None
    }
}

/// All inputs whose arguments are among the numbers.
pub fn grid(numbers: &[u64], arity: usize) -> Vec<Vec<u64>> {
    (0..arity).fold(vec![Vec::new()], |inputs, _| {
        inputs
            .iter()
            .flat_map(|input| numbers.iter().map(move |&last| [&input[..], &[last]].concat()))
            .collect()
    })
}

/// Small inputs, those around each number in a test of the formula, and huge ones that lie close together.
fn inputs(formula: &str, arity: usize) -> Vec<Vec<u64>> {
    let tests = formula.lines().filter_map(|line| Some(line.rsplit_once("->")?.0));
    let bounds =
        tests.flat_map(|test| test.split([' ', '(', ')']).filter_map(|word| word.parse::<u64>().ok()));
    let around = bounds.flat_map(|bound| [bound.saturating_sub(1), bound, bound + 1]);
    let (largest_small, most) = [(0, 0), (21, 60), (6, 14), (3, 6), (2, 4), (2, 3)][arity.min(5)];
    let numbers: BTreeSet<_> = (0..=largest_small).chain(around).collect();
    let numbers: Vec<_> = numbers.into_iter().take(most).collect();
    let is_exponential = ["^x", "^(", "!"].iter().any(|sign| formula.replace("!=", "").contains(sign));
    let huge = if is_exponential { 30 } else { 1_000_000_000_000_037 };
    [grid(&numbers, arity), grid(&[1, huge, huge + 1][..if arity > 3 { 2 } else { 3 }], arity)].concat()
}

/// Checks the formula of a program, which is named as on a command line.
#[track_caller]
pub fn check_formula(scratch: &Scratch, program: &[&str], formula: &str) {
    let pure = scratch.murec(&[&["emit", "pure"], program].concat());
    let (stepper, counter) = (Stepper::new(pure.value()), Program::from_s(pure.value()).unwrap());
    let definitions = Program::from_rec(formula).unwrap_or_else(|error| panic!("{formula}\n{error}"));
    let parts = ["value", "steps"]
        .map(|name| definitions.with_entry(name).unwrap().compile(Backend::Interpreter).unwrap());
    let head = formula.lines().find_map(|line| line.strip_prefix("value(")?.split(')').next()).unwrap();
    let mut is_counter_quick = true;
    for input in inputs(formula, head.matches('x').count()) {
        let arguments: Vec<_> = input.iter().copied().map(Value::from).collect();
        let evaluated = parts.each_ref().map(|part| part.run(&arguments, &Limits::new().max_memory(1 << 22)));
        if evaluated.iter().flat_map(|part| part.as_ref().err()).any(|error| error.kind() == ErrorKind::Limit)
        {
            continue;
        }
        let claimed = evaluated.map(Result::ok);
        let is_short = claimed[1].as_ref().and_then(Value::to_u64).is_some_and(|steps| steps <= BUDGET);
        let found = match stepper.run(&input) {
            Some(outcome) => outcome.map(|number| Some(Value::from(number))),
            None if is_short => [None, None],
            None if !is_counter_quick => continue,
            None => match counter.cost(&arguments, &Limits::new().timeout(Duration::from_millis(100))) {
                Ok(cost) => [cost.value(), cost.steps()].map(|number| Some(number.clone())),
                Err(error) if error.kind() == ErrorKind::Limit => {
                    is_counter_quick = false;
                    continue;
                }
                Err(_) => [None, None],
            },
        };
        let source = || std::fs::read_to_string(scratch.path(program[0])).unwrap();
        assert_eq!(claimed, found, "{program:?} on {input:?}\n{formula}\n{}", source());
    }
}
