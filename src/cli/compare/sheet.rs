//! The marks of a folder, as a table, as CSV and as JSON.

use std::iter;

use murec_runtime::value::Value;
use serde_json::{Value as Json, json};

use crate::pure::cost::rounded;
use crate::tools::compare::contest::show_input;
use crate::tools::compare::marking::{Grade, Mark, Reference};
use crate::tools::text::{Align, counted, table};

/// How many characters of a value a cell shows.
const CELL: usize = 1000;

pub struct Sheet<'a> {
    pub reference: &'a Reference,
    /// Each file's name within the folder, and its mark.
    pub rows: &'a [(String, Mark)],
}

impl Sheet<'_> {
    fn count(&self, grade: Grade) -> usize {
        self.rows.iter().filter(|(_, mark)| mark.grade == grade).count()
    }

    pub fn text(&self) -> String {
        let head = ["file", "verdict", "instructions", "steps", ""].map(str::to_owned).into();
        let rows = self.rows.iter().map(|(name, mark)| {
            let counts = [
                mark.instructions.map(|count| count.to_string()),
                mark.steps.clone().map(|steps| rounded(&steps.into())),
            ];
            let [instructions, steps] = counts.map(|count| count.unwrap_or_else(|| "-".to_owned()));
            vec![one_line(name), mark.grade.name().to_owned(), instructions, steps, one_line(&mark.message)]
        });
        let columns = [Align::Left, Align::Left, Align::Right, Align::Right, Align::Left];
        let mut text = table(&columns, &iter::once(head).chain(rows).collect::<Vec<_>>()) + "\n";
        if let Some(input) = &self.reference.cost_input {
            text += &format!("steps are counted on {}\n", show_input(input, CELL));
        }
        if self.reference.left_out > 0 {
            let inputs = counted(self.reference.left_out, "input");
            text += &format!("left out: {inputs} on which the reference reached a limit\n");
        }
        let counts = Grade::ALL.into_iter().filter(|&grade| self.count(grade) > 0);
        let counts: Vec<_> = counts.map(|grade| format!("{} {}", grade.name(), self.count(grade))).collect();
        text + &format!("{}: {}\n", counted(self.rows.len(), "file"), counts.join(", "))
    }

    pub fn csv(&self) -> String {
        let head = ["file", "verdict", "input", "instructions", "steps", "message"].map(str::to_owned);
        let rows = self.rows.iter().map(|(name, mark)| {
            [
                as_text(name),
                mark.grade.name().to_owned(),
                mark.input.as_ref().map(|input| show_input(input, CELL)).unwrap_or_default(),
                mark.instructions.map(|count| count.to_string()).unwrap_or_default(),
                mark.steps.as_ref().map(ToString::to_string).unwrap_or_default(),
                as_text(&mark.message),
            ]
        });
        let mut writer = csv::Writer::from_writer(Vec::new());
        iter::once(head).chain(rows).for_each(|row| writer.write_record(row).expect("all rows are as long"));
        String::from_utf8_lossy(&writer.into_inner().expect("a vector takes all")).into_owned()
    }

    pub fn json(&self) -> String {
        let arguments = |input: &Vec<Value>| input.iter().map(Value::to_string).collect::<Json>();
        let files = self.rows.iter().map(|(name, mark)| {
            json!({
                "file": name,
                "verdict": mark.grade.name(),
                "proved": mark.grade == Grade::Proved,
                "input": mark.input.as_ref().map(arguments),
                "instructions": mark.instructions,
                "steps": mark.steps.as_ref().map(ToString::to_string),
                "message": mark.message,
            })
        });
        let report = json!({
            "arity": self.reference.arity,
            "samples": self.reference.inputs.len(),
            "left_out": self.reference.left_out,
            "steps_input": self.reference.cost_input.as_ref().map(arguments),
            "counts": Grade::ALL.into_iter().map(|grade| (grade.name(), self.count(grade))).collect::<Json>(),
            "files": files.collect::<Json>(),
        });
        format!("{report:#}\n")
    }
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// An apostrophe keeps a spreadsheet from reading a cell as a formula, a number or a date. Some split a row at
/// semicolons, so what follows one is guarded too.
fn as_text(cell: &str) -> String {
    let is_formula = |part: &str| part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
    let is_number = cell.contains(|one: char| one.is_ascii_digit())
        && cell.chars().all(|one| one.is_ascii_digit() || " .,-/:%$()eE".contains(one));
    let guard = |part: &str| if is_number || is_formula(part) { format!("'{part}") } else { part.to_owned() };
    one_line(cell).split(';').map(guard).collect::<Vec<_>>().join(";")
}
