//! The answers in this folder, for the tests and the benchmark.

use std::fs;
use std::path::Path;

/// Files of one program for each heading `## name`, and files in which each definition is an answer.
const SHEETS: [&str; 5] = ["pure.txt", "urm.txt", "minsky.txt", "while.txt", "xml.txt"];
const DEFINITIONS: [&str; 4] = ["exercises.s", "equations.rec", "schemes.rec", "boolos.rec"];

pub struct Answer {
    /// A name for the file, and what it holds.
    pub file: String,
    pub text: String,
    pub entry: Option<String>,
    /// The definition of `functions.rec` that it computes.
    pub function: String,
}

impl Answer {
    pub fn name(&self) -> String {
        self.entry.as_ref().map_or(self.file.clone(), |entry| format!("{entry} in {}", self.file))
    }

    /// The words that name it on a command line.
    pub fn arguments(&self) -> Vec<&str> {
        let entry = self.entry.iter().flat_map(|entry| ["--entry", entry]);
        [self.file.as_str()].into_iter().chain(entry).collect()
    }
}

pub fn read(file: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formulas").join(file);
    fs::read_to_string(path).expect("the exercises can be read")
}

pub fn answers() -> Vec<Answer> {
    let functions = defined_names(&read("functions.rec"));
    let function = |name: &str| functions.iter().find(|function| name.starts_with(*function)).cloned();
    let mut answers = Vec::new();
    for sheet in SHEETS {
        for section in read(sheet).split("\n## ").skip(1) {
            let (file, text) = section.split_once('\n').expect("a program follows its heading");
            let text = if file.ends_with(".xml") { xml(text) } else { text.to_owned() };
            let function = function(file).expect("its name tells its function");
            answers.push(Answer { file: file.to_owned(), text, entry: None, function });
        }
    }
    for file in DEFINITIONS {
        let text = read(file);
        answers.extend(defined_names(&text).into_iter().filter_map(|name| {
            let function = function(&name)?;
            Some(Answer { file: file.to_owned(), text: text.clone(), entry: Some(name), function })
        }));
    }
    answers
}

fn defined_names(text: &str) -> Vec<String> {
    let heads = text.lines().map(|line| line.trim_start_matches("FUNCTION "));
    let names = heads.filter_map(|head| head.split(['(', ' ']).next());
    let mut names: Vec<_> =
        names.filter(|name| name.starts_with(char::is_lowercase)).map(str::to_owned).collect();
    names.sort();
    names.dedup();
    names
}

fn xml(lines: &str) -> String {
    let elements = lines.lines().filter(|line| !line.is_empty()).map(|line| {
        let (label, rest) = match line.split_once(": ") {
            Some((label, rest)) => (format!("<S-Label>{label}</S-Label>"), rest),
            None => (String::new(), line),
        };
        let [name, variable, arguments @ ..] = &rest.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line} has no variable")
        };
        let arguments = arguments.iter().filter_map(|argument| argument.split_once('='));
        let arguments: String = arguments
            .map(|(name, value)| format!("<S-Instruction-Argument name='{name}' value='{value}'/>"))
            .collect();
        format!(
            "<S-Instruction name='{name}'>{label}<S-Variable>{variable}</S-Variable>\
             <S-Instruction-Arguments>{arguments}</S-Instruction-Arguments></S-Instruction>\n"
        )
    });
    format!(
        "<S-Program name='Answer'><S-Instructions>\n{}</S-Instructions></S-Program>\n",
        elements.collect::<String>()
    )
}
