//! Closed forms on large numbers, and summarised runs of expansions against a stepper that reads their text.
//!
//! Random pure programs get the same test in the runtime's `counting` module.

use std::collections::HashMap;
use std::process::Command;

use fastrand::Rng;
use pretty_assertions::assert_eq;

use crate::cost::json;
use crate::support::{Run, Scratch, murec};

const MOST_STEPS: u64 = 3_000_000;

/// The value, if the program halts in time, and how often each instruction was executed.
fn step_through(text: &str, inputs: &[u64]) -> (Option<u64>, Vec<u64>) {
    let lines: Vec<Vec<&str>> = text.lines().map(|line| line.split_whitespace().collect()).collect();
    let labels: HashMap<_, _> =
        lines.iter().enumerate().rev().map(|(index, words)| (words[0], index)).collect();
    let mut variables = HashMap::from([("Y", 0), ("X1", 1), ("X2", 2)]);
    let mut program = Vec::new();
    for words in &lines {
        let (name, change, target) = match words[..] {
            [.., "IF", name, "!=", "0", "GOTO", label] => {
                (name, 0, Some(*labels.get(&*format!("[{label}]")).unwrap_or(&lines.len())))
            }
            [.., name, "+", "1"] => (name, 1, None),
            [.., name, "-", "1"] => (name, -1, None),
            _ => (words[words.len() - 1], 0, None),
        };
        let fresh = variables.len();
        program.push((*variables.entry(name).or_insert(fresh), change, target));
    }
    let mut values = vec![0u64; variables.len()];
    values[1..=inputs.len()].copy_from_slice(inputs);
    let (mut position, mut executions) = (0, vec![0; program.len()]);
    for _ in 0..MOST_STEPS {
        let Some(&(variable, change, target)) = program.get(position) else { break };
        executions[position] += 1;
        values[variable] = values[variable].saturating_add_signed(change);
        position = target.filter(|_| values[variable] != 0).unwrap_or(position + 1);
    }
    ((position == program.len()).then_some(values[0]), executions)
}

/// Says whether the program halted within the steps that are compared.
#[track_caller]
fn compare(text: &str, inputs: [u64; 2], what: &str) -> bool {
    let (value, executions) = step_through(text, &inputs);
    let [x, y, most] = [inputs[0], inputs[1], MOST_STEPS].map(|number| number.to_string());
    let run =
        Scratch::with(&[("pure.s", text)]).murec(&["cost", "pure.s", &x, &y, "--json", "--max-steps", &most]);
    let report = json(&run);
    let number = |field: &serde_json::Value| field.as_str().map(|digits| digits.parse::<u64>().unwrap());
    assert_eq!(number(&report["value"]), value, "{what} on {inputs:?}");
    let steps = &report[if value.is_some() { "steps" } else { "steps_at_least" }];
    assert_eq!(number(steps), Some(executions.iter().sum()), "{what} on {inputs:?}");
    let counted = report["lines"].as_array().unwrap().iter().filter_map(|line| number(&line["steps"]));
    assert!(counted.eq(executions), "the executions differ for {what} on {inputs:?}");
    value.is_some()
}

/// A numeric form that is defined everywhere.
fn form(random: &mut Rng, depth: u32, variables: &[&str]) -> String {
    if depth == 0 {
        return if random.u8(..4) == 0 {
            random.u8(..9).to_string()
        } else {
            random.choice(variables).unwrap().to_string()
        };
    }
    let bound = ["t", "u"][depth as usize % 2];
    let inner = [variables, &[bound, bound]].concat();
    let (left, right) = (form(random, depth - 1, variables), form(random, depth - 1, variables));
    match random.u8(..10) {
        0..=2 => {
            let quantifier = random.choice(["sum", "sum", "min", "exists", "forall"]).unwrap();
            format!("({quantifier} {bound} <= {left}: {})", form(random, depth - 1, &inner))
        }
        3 => format!("{}({left})", random.choice(["l", "r", "p", "Prime"]).unwrap()),
        _ => format!(
            "({left} {} {right})",
            random.choice(["+", "*", "-.", "/", "mod", "=", "<", "|"]).unwrap()
        ),
    }
}

#[test]
fn expansions_of_random_functions_are_counted_as_they_step() {
    let mut random = Rng::with_seed(3);
    for (macros, largest_input) in [("lean", 120), ("book", 9)] {
        let mut halted = 0;
        for _ in 0..40 {
            let source = format!("f(x, y) = {}", form(&mut random, 2, &["x", "y"]));
            let text =
                Scratch::with(&[("f.rec", &source)]).murec(&["emit", "pure", "f.rec", "--macros", macros]);
            let inputs = [random.u64(..largest_input), random.u64(..largest_input)];
            halted += usize::from(compare(text.value(), inputs, &format!("{source} with {macros} macros")));
        }
        assert!(halted >= 20, "only {halted} programs with {macros} macros ran to their end");
    }
}

#[test]
fn the_universal_program_is_counted_as_it_steps() {
    let text = Scratch::with(&[]).murec(&["universal", "--emit", "pure"]);
    for number in [0, 1, 3, 35, 199] {
        assert!(compare(text.value(), [2, number], "U1"));
    }
}

#[test]
fn the_textbooks_functions_finish_on_thirty_digits() {
    let cases = include_str!("../../benches/programs/closed.tsv").lines().skip(1);
    for case in cases.map(|line| line.split('\t').collect::<Vec<_>>()) {
        let entry = if case[1] == "-" { &[][..] } else { &["--entry", case[1]] };
        let arguments =
            [&["run", "--timeout", "20", case[0]], entry, &case[3].split(' ').collect::<Vec<_>>()].concat();
        assert_eq!(murec(&arguments).value(), case[2], "{case:?}");
        // Its expansion has the same loops many times over, and each must learn a rule of its own.
        if case[1] == "polynomial" {
            assert_eq!(murec(&[&arguments[..], &["--backend", "pure"]].concat()).value(), case[2]);
        }
    }
}

/// The last of these have no closed form, and end by their loops' summaries.
const LONG_LOOPS: &str = "\
main[x] <- list[total(x, x), two_to(100), climb(x), rest(7, x), even(x), root(x), odds(x)]
total(x, 0)     = x
total(x, t + 1) = total(x, t) + 1
two_to = rec(1, comp(total, u(2, 2), u(2, 2)))
use \"climb.s\"
rest(x, 0)     = 0
rest(x, t + 1) = let r = rest(x, t) + 1 in if r = x then 0 else r
even(0)     = 1
even(t + 1) = odd(t)
odd(0)     = 0
odd(t + 1) = even(t)
root(x) = min t <= x: (t + 1) * (t + 1) > x
odds(x) = sum t <= x: t mod 2
";

#[test]
fn long_loops_finish_in_the_jit_and_in_executables() {
    let climb = "[A] IF Z = X GOTO E\nZ <- Z + 1\nY <- Y + 2\nGOTO A";
    let scratch = Scratch::with(&[("long.rec", LONG_LOOPS), ("climb.s", climb)]);
    let x = 10u128.pow(30) + 1;
    let expected = format!("({} {} {} 2 0 {} {})", 2 * x, 1u128 << 100, 2 * x, 10u64.pow(15), x / 2 + 1);
    let arguments = ["--timeout", "20", &x.to_string()];
    assert_eq!(scratch.murec(&[&["run", "long.rec"], &arguments[..]].concat()).value(), expected);
    scratch.murec(&["build", "long.rec", "-o", "long"]).value();
    assert_eq!(Run::of(Command::new(scratch.path("long")).args(arguments)).value(), expected);
}
