//! Reads a problem in TPTP's `fof` and `cnf` as one formula of the `logic` library.

mod formulas;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use super::scan::{Scanned, Scanner, Tree, fail};
use super::{Data, DataError, File, Includes};
use crate::value::ReadError;
use formulas::{Parser, Vocabulary};

const OTHER_DIALECTS: [&str; 4] = ["tff", "thf", "tcf", "tpi"];
const GOALS: [&str; 2] = ["conjecture", "question"];
const PREMISES: [&str; 9] = [
    "axiom",
    "hypothesis",
    "definition",
    "assumption",
    "lemma",
    "theorem",
    "corollary",
    "plain",
    "negated_conjecture",
];

const MAX_INCLUDE_DEPTH: usize = 32;

/// The axioms imply the conjectures, or are contradictory if there is no conjecture.
pub(super) fn read(file: &File, includes: &mut Includes) -> Result<Data, DataError> {
    let mut vocabulary = Vocabulary::default();
    let statements = statements(&[file], &mut vocabulary, includes)?;
    let at_start = |cause: String| DataError { file: file.clone(), error: ReadError { offset: 0, cause } };
    if statements.is_empty() {
        return Err(at_start("this file holds no `fof` or `cnf` formula".into()));
    }
    let (mut premises, mut goals) = (Vec::new(), Vec::new());
    for Statement { is_goal, formula, .. } in statements {
        if is_goal { &mut goals } else { &mut premises }.push(formula);
    }
    premises.extend(vocabulary.differences().map_err(at_start)?);
    let all =
        |mut parts: Vec<Tree>| if parts.len() == 1 { parts.remove(0) } else { Tree::form("AND", parts) };
    let problem = match (premises.is_empty(), goals.is_empty()) {
        (true, _) => all(goals),
        (false, true) => Tree::form("NOT", [all(premises)]),
        (false, false) => Tree::form("IMPLIES", [all(premises), all(goals)]),
    };
    Ok(vocabulary.names.finish(&problem, |name, arity| {
        matches!(
            (name, arity),
            ("NOT" | "AND" | "OR" | "IMPLIES" | "EQUIV" | "FORALL" | "EXISTS", _)
                | ("EQUAL", 2)
                | ("QUOTE", 1)
        )
    }))
}

struct Statement {
    name: String,
    is_goal: bool,
    formula: Tree,
}

enum Item {
    Statement(Statement),
    Include(Include),
}

struct Include {
    offset: usize,
    path: String,
    /// The names of the formulas that are wanted, if not all are.
    selection: Option<Vec<String>>,
}

/// Those of the last of the `open` files, each of which includes the next.
fn statements(
    open: &[&File],
    vocabulary: &mut Vocabulary,
    includes: &mut Includes,
) -> Result<Vec<Statement>, DataError> {
    let file = open[open.len() - 1];
    let here = |error| DataError { file: file.clone(), error };
    let mut scanner = Scanner::new(&file.text).map_err(here)?;
    let mut found = Vec::new();
    while scanner.peek().is_some() {
        match item(&mut scanner, vocabulary).map_err(here)? {
            Item::Statement(statement) => found.push(statement),
            Item::Include(include) => {
                let included = include.find(open, includes).map_err(here)?;
                let all = statements(&[open, &[&included]].concat(), vocabulary, includes)?;
                found.extend(include.select(all).map_err(here)?);
            }
        }
    }
    Ok(found)
}

impl Include {
    /// Looks beside the including file and in the two folders above it, as a TPTP library's `Problems/SYN` needs.
    fn find(&self, open: &[&File], includes: &mut Includes) -> Scanned<File> {
        let folder = open[open.len() - 1].path.parent().unwrap_or(Path::new(""));
        let folders = [folder.to_owned(), folder.join(".."), folder.join("../.."), PathBuf::new()];
        let mut first_cause = None;
        for path in folders.iter().chain(&includes.library).map(|folder| folder.join(&self.path)) {
            match (includes.load)(&path) {
                Ok(text) if open.iter().any(|file| file.text == text) => {
                    return fail(self.offset, format!("`{}` includes itself", self.path));
                }
                Ok(_) if open.len() > MAX_INCLUDE_DEPTH => {
                    return fail(
                        self.offset,
                        format!("includes are nested more than {MAX_INCLUDE_DEPTH} deep"),
                    );
                }
                Ok(text) => return Ok(File { path, text }),
                Err(cause) => first_cause = first_cause.or(Some(cause)),
            }
        }
        let cause = first_cause.unwrap_or_default();
        fail(self.offset, format!("{cause}; nor is it in the two folders above, the current one or $TPTP"))
    }

    fn select(&self, mut statements: Vec<Statement>) -> Scanned<Vec<Statement>> {
        if let Some(names) = &self.selection {
            statements.retain(|statement| names.contains(&statement.name));
            if let Some(name) = names.iter().find(|&name| statements.iter().all(|found| found.name != *name))
            {
                return fail(self.offset, format!("`{}` has no formula named `{name}`", self.path));
            }
        }
        Ok(statements)
    }
}

fn item(scanner: &mut Scanner, vocabulary: &mut Vocabulary) -> Scanned<Item> {
    let item = match scanner.peek_word() {
        "fof" | "cnf" => Item::Statement(statement(scanner, vocabulary)?),
        "include" => Item::Include(include(scanner)?),
        other if OTHER_DIALECTS.contains(&other) => {
            return scanner.fail(format!("the dialect `{other}` is not read, only `fof` and `cnf`"));
        }
        _ => return scanner.expected("`fof`, `cnf` or `include`"),
    };
    scanner.expect(")")?;
    if !scanner.eat(".")? {
        return fail(scanner.last_end, "a `.` is missing here");
    }
    Ok(item)
}

fn statement(scanner: &mut Scanner, vocabulary: &mut Vocabulary) -> Scanned<Statement> {
    scanner.word()?;
    scanner.expect("(")?;
    let name = label(scanner)?;
    scanner.expect(",")?;
    let is_goal = GOALS.contains(&scanner.peek_word());
    if !is_goal && !PREMISES.contains(&scanner.peek_word()) {
        return scanner.expected("a role such as `axiom`, `conjecture` or `negated_conjecture`");
    }
    scanner.word()?;
    scanner.expect(",")?;
    let formula = Parser::closed_formula(scanner, vocabulary)?;
    if scanner.eat(",")? {
        skip_annotations(scanner)?;
    }
    Ok(Statement { name, is_goal, formula })
}

fn include(scanner: &mut Scanner) -> Scanned<Include> {
    scanner.word()?;
    scanner.expect("(")?;
    if scanner.peek() != Some('\'') {
        return scanner.expected("a path in single quotation marks");
    }
    let mut include = Include { offset: scanner.offset, path: scanner.quotation()?, selection: None };
    if scanner.eat(",")? && !scanner.eat("*")? {
        scanner.expect("[")?;
        let mut names = vec![label(scanner)?];
        while scanner.eat(",")? {
            names.push(label(scanner)?);
        }
        scanner.expect("]")?;
        include.selection = Some(names);
    }
    Ok(include)
}

fn label(scanner: &mut Scanner) -> Scanned<String> {
    match scanner.peek() {
        Some('\'') => scanner.quotation(),
        _ if scanner.peek_word().is_empty() => scanner.expected("the formula's name"),
        _ => scanner.word().map(str::to_owned),
    }
}

/// Passes over a formula's source and other remarks, up to the bracket that ends the statement.
fn skip_annotations(scanner: &mut Scanner) -> Scanned<()> {
    let (start, mut open) = (scanner.offset, 0usize);
    loop {
        match scanner.peek() {
            None => return fail(start, "these annotations are never closed"),
            Some(')' | ']') if open == 0 => return Ok(()),
            Some('\'' | '"') => drop(scanner.quotation()?),
            Some(next) => {
                open = open + usize::from("([".contains(next)) - usize::from(")]".contains(next));
                scanner.take(next.len_utf8())?;
            }
        }
    }
}
