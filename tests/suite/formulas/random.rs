//! Formulas and verdicts on random programs. `MUREC_SEED` and `MUREC_PROGRAMS` choose others, and more.

use std::env;
use std::ops::Range;

use fastrand::Rng;
use serde_json::Value as Json;

use super::oracle::{Stepper, check_formula, grid};
use crate::support::Scratch;

fn seeds(usual: u64) -> Range<u64> {
    let setting = |name| env::var(name).ok().map(|text| text.parse().expect("it is a number"));
    let first = setting("MUREC_SEED").unwrap_or(0);
    first..first + setting("MUREC_PROGRAMS").unwrap_or(usual)
}

struct Writer(Rng);

impl Writer {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.0.usize(..choices.len())].to_owned()
    }

    /// A file's name and its lines.
    fn program(&mut self) -> (&'static str, Vec<String>) {
        match self.0.u8(..4) {
            0 => ("p.s", self.jumps(false)),
            1 => ("p.s", self.jumps(true)),
            2 => ("p.while", (0..self.0.u8(1..4)).flat_map(|_| self.statement(2)).collect()),
            _ => ("p.rec", self.equations()),
        }
    }

    fn jumps(&mut self, has_macros: bool) -> Vec<String> {
        let length = self.0.usize(3..11);
        let variables = ["X1", "X1", "X2", "Y", "Z1"];
        let line = |at| {
            let (variable, target) = (self.pick(&variables), self.0.usize(1..=length + 1));
            let statement = match self.0.u8(..if has_macros { 13 } else { 9 }) {
                0 | 1 => format!("{0} <- {0} + 1", self.pick(&["Y", "Y", "Z1", "X2"])),
                2..=4 => format!("{variable} <- {variable} - 1"),
                5..=7 => format!("IF {variable} != 0 GOTO A{target}"),
                8 => format!("GOTO A{target}"),
                9 | 10 => format!("IF {} GOTO A{target}", self.test(&variables)),
                _ => format!("{variable} <- {}", self.form(&variables, 1)),
            };
            format!("[A{at}] {statement}")
        };
        (1..=length).map(line).collect()
    }

    fn statement(&mut self, depth: u8) -> Vec<String> {
        let variables = ["x0", "x0", "x1", "x2", "k"];
        let variable = self.pick(&variables);
        let head = match self.0.u8(if depth == 2 { 2 } else { 0 }..if depth == 0 { 5 } else { 10 }) {
            0..=2 => {
                return vec![format!(
                    "{variable} := {variable} {}",
                    self.pick(&["+ 1", "+ 1", "- 1", "+ 3", "- 2"])
                )];
            }
            3 | 4 => return vec![format!("{variable} := {}", self.form(&variables, 1).replace("-.", "-"))],
            5..=7 => format!("LOOP {} DO", self.pick(&["x1", "x2", &variable])),
            8 => format!("WHILE {} DO", self.test(&variables)),
            _ => format!("IF {} THEN", self.test(&variables)),
        };
        let body = (0..self.0.u8(1..4)).flat_map(|_| self.statement(depth - 1));
        [head].into_iter().chain(body).chain(["END".to_owned()]).collect()
    }

    fn equations(&mut self) -> Vec<String> {
        let step = self.pick(&["1", "1", "1", "2", "3"]);
        let call = self.pick(&["f(x, t)", "f(x, t)", "f(x + 1, t)", "f(x -. 1, t)", "f(t, x)"]);
        let next = self.form(&["x", "t", &call, &call], 2);
        vec![format!("f(x, t + {step}) = {next}"), format!("f(x, t) = {}", self.form(&["x", "t"], 1))]
    }

    fn test(&mut self, variables: &[&str]) -> String {
        let sign = self.pick(&["=", "!=", "<", "<=", ">"]);
        format!("{} {sign} {}", self.pick(variables), self.form(variables, 0))
    }

    fn form(&mut self, variables: &[&str], depth: u8) -> String {
        match self.0.u8(..if depth == 0 { 3 } else { 12 }) {
            0 => self.pick(&["0", "1", "2", "3", "7"]),
            1 | 2 => self.pick(variables),
            3 | 4 => format!(
                "({} {})",
                self.form(variables, depth - 1),
                self.pick(&["/ 2", "/ 3", "mod 2", "mod 4", "* 2"])
            ),
            _ => {
                let sign = self.pick(&["+", "+", "+", "-.", "-.", "-", "*", "*", "/", "mod"]);
                format!("({} {sign} {})", self.form(variables, depth - 1), self.form(variables, depth - 1))
            }
        }
    }

    /// The program with one word changed, as by a slip.
    fn mutant(&mut self, lines: &[String]) -> String {
        let slips = [
            ("+", "-"),
            ("- 1", "+ 1"),
            ("+ 1", "+ 2"),
            ("<=", "<"),
            ("!=", "="),
            (" 2", " 3"),
            ("X1", "X2"),
            ("x2", "k"),
            ("A2", "A1"),
            ("A3", "A4"),
            ("-.", "-"),
            ("Z1", "Y"),
        ];
        let text = lines.join("\n");
        let places =
            slips.iter().flat_map(|&(old, new)| text.match_indices(old).map(move |(at, _)| (at, old, new)));
        let Some((at, old, new)) = self.0.choice(places.collect::<Vec<_>>()) else { return text };
        format!("{}{new}{}", &text[..at], &text[at + old.len()..])
    }
}

#[test]
fn formulas_of_random_programs_are_true() {
    let (scratch, seeds) = (Scratch::with(&[]), seeds(60));
    let mut found = 0;
    for seed in seeds.clone() {
        let (file, lines) = Writer(Rng::with_seed(seed)).program();
        scratch.write(file, lines.join("\n"));
        let run = scratch.murec(&["emit", "formula", file]);
        println!("seed {seed}: exit code {}", run.code);
        if run.code != 3 {
            check_formula(&scratch, &[file], run.value());
            found += 1;
        }
    }
    assert!(2 * found > seeds.count(), "only {found} have a formula");
}

#[test]
fn verdicts_on_slips_in_random_programs_are_true() {
    let (mut proved, mut differing) = (0, 0);
    for seed in seeds(20) {
        let mut writer = Writer(Rng::with_seed(!seed));
        let (file, lines) = writer.program();
        let scratch = Scratch::with(&[(file, &lines.join("\n"))]);
        std::fs::create_dir(scratch.path("slips")).unwrap();
        (0..4).for_each(|index| scratch.write(&format!("slips/{index}{file}"), writer.mutant(&lines)));
        // With one sample, all is left to the formulas.
        let options = ["--arity", "2", "--random", "1", "--timeout", "0.05", "--json"];
        let run = scratch.murec(&[&["compare", file, "--against", "slips"], &options[..]].concat());
        let report: Json = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("seed {seed}: {run:?}"));
        for row in report["files"].as_array().unwrap() {
            let slip = format!("slips/{}", row["file"].as_str().unwrap());
            let texts = [file, &slip].map(|name| std::fs::read_to_string(scratch.path(name)).unwrap());
            let context = format!("seed {seed}: {row}\n{}\n\n{}", texts[0], texts[1]);
            assert!(!row["message"].as_str().unwrap().contains("murec itself"), "{context}");
            let inputs = match row["verdict"].as_str().unwrap() {
                "proved" => grid(&[0, 1, 2, 3, 4, 5, 7, 8], 2),
                "differs" | "does not halt" => {
                    let input = row["input"].as_array().unwrap().iter();
                    vec![input.map(|number| number.as_str().unwrap().parse().unwrap()).collect()]
                }
                _ => continue,
            };
            let steppers =
                [file, &slip].map(|name| Stepper::new(scratch.murec(&["emit", "pure", name]).value()));
            for input in inputs {
                let [one, other] = steppers.each_ref().map(|stepper| Some(stepper.run(&input)?[0]));
                match row["verdict"].as_str().unwrap() {
                    "proved" if one.is_some() != other.is_some() => {
                        // The stepper may only have been too slow.
                        let words: Vec<_> = input.iter().map(u64::to_string).collect();
                        let slow = if one.is_some() { &slip } else { file };
                        let run = scratch.murec(&["run", slow, &words[0], &words[1], "--timeout", "10"]);
                        assert_eq!(
                            (run.code, run.out.trim().parse().ok()),
                            (0, one.or(other)),
                            "{input:?}, {context}"
                        );
                    }
                    "proved" => assert_eq!(one, other, "{input:?}, {context}"),
                    "does not halt" => assert_eq!(other, None, "{context}"),
                    _ => assert!(one != other || one.is_none(), "{context}"),
                }
            }
            *(if row["proved"] == true { &mut proved } else { &mut differing }) += 1;
        }
    }
    println!("{proved} proofs, {differing} differences");
    assert!(proved >= 10 && differing >= 10);
}
