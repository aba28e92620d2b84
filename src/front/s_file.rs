//! From the syntax of an `.s` file to functions: resolves each program and `MACRO` once, then pastes the macros.

mod comments;
mod misreadings;
mod numbers;
mod paste;
mod warnings;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use cranelift_entity::{PrimaryMap, entity_impl};
use murec_runtime::machine::operation::Gap;
use murec_runtime::machine::place::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::front::rec::{Definition, Local, Resolver, Role, Term};
use crate::front::source::limits::MAX_ARITY;
use crate::front::source::{Diagnostic, counted};
use crate::front::syntax::form::{Form, FormKind, Word};
use crate::front::syntax::line::{self, Block, SFile};
use crate::front::syntax::no_instruction;
use crate::s::Notation;
use crate::s::spelling::{label_key, subscript, variable_key};
pub use misreadings::{first_line, may_set_result, misreadings, no_program};
pub use paste::{check_macros, paste};
pub use warnings::{block_warnings, function_warnings, is_exit, misspelt_label};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MacroId(u32);
entity_impl!(MacroId, "macro");

/// The macros that a file can use, by their names in capitals, each with how many arguments it takes.
pub type MacroNames = FxHashMap<String, (MacroId, RangeInclusive<usize>)>;

pub type Macros = PrimaryMap<MacroId, Body>;

/// The lines of a program or macro, with their forms resolved.
#[derive(Default)]
pub struct Body {
    /// A macro's name.
    name: String,
    lines: Vec<Line>,
    /// The variables that belong to it, as against those that a form binds.
    variables: FxHashSet<Local>,
    /// The position of each of a macro's parameters, as a variable and as a label.
    variable_parameters: FxHashMap<Local, usize>,
    label_parameters: FxHashMap<String, usize>,
    /// The labels that stand on its lines.
    own_labels: FxHashSet<String>,
}

struct Line {
    labels: Vec<String>,
    statement: Option<Statement>,
    span: Span,
    is_step: bool,
}

enum Statement {
    Increment(Local),
    Decrement(Local),
    Skip(Local),
    Branch(Local, String),
    Goto(String),
    Halt,
    Assign(Local, Term),
    If(Term, String),
    Undefined(Gap, Vec<Local>),
    /// Each argument may serve as a variable and as a label.
    Macro(MacroId, Vec<(Local, String)>),
}

/// The function that a main program or `FUNCTION` is to become. `name` and `span` serve if it has no heading.
pub fn declare(block: &Block, name: &str, span: Span) -> Definition {
    let arity = block.head.as_ref().and_then(|head| head.parameters.as_ref()).map(Vec::len);
    let mut positions: BTreeSet<usize> = (0..arity.unwrap_or_default()).collect();
    if arity.is_none() {
        for_each_variable(block, &mut |word| {
            if word.text.starts_with(['X', 'x']) {
                positions.extend(subscript(&variable_key(&word.text), "X").map(|index| index - 1));
            }
        });
    }
    let (name, span) = match &block.head {
        Some(head) => (head.shown_as.as_deref().unwrap_or(&head.name.text), head.span),
        None => (name, block.lines.first().map_or(span, |first| first.span)),
    };
    let role = Role::Program(positions.into_iter().collect());
    let mut definition = Definition::new(name, span, block.notation(), arity, role);
    definition.legend.clone_from(&block.legend);
    definition
}

/// How many arguments a macro takes.
pub fn arity(block: &Block) -> RangeInclusive<usize> {
    match parameters(block).len() {
        0 => 0..=implicit_parameters(block).last().map_or(0, |(position, _)| position + 1),
        declared => declared..=declared,
    }
}

fn parameters(block: &Block) -> &[Word] {
    block.head.as_ref().and_then(|head| head.parameters.as_deref()).unwrap_or_default()
}

/// In a macro that declares none, `T1`, `T2` and so on stand for its arguments where it is given any.
fn implicit_parameters(block: &Block) -> Vec<(usize, Word)> {
    let mut found = BTreeMap::new();
    let mut note = |word: &Word| {
        if let Some(index) = subscript(&variable_key(&word.text), "T").filter(|&index| index <= MAX_ARITY) {
            found.entry(index - 1).or_insert_with(|| word.clone());
        }
    };
    if parameters(block).is_empty() {
        for_each_variable(block, &mut note);
        block.statements().filter_map(warnings::jump).for_each(note);
    }
    found.into_iter().collect()
}

/// Whether each line that can only be the use of a macro may be one.
pub fn knows_its_macros(file: &SFile) -> bool {
    has_only_macros(file, &["GOTO", "UNDEFINED", "HALT", "STOP", "NOP", "CALL"])
}

/// Whether a file has none of the spellings that S has borrowed from other notations.
pub fn is_plain(file: &SFile) -> bool {
    !file.has_borrowed_spellings && has_only_macros(file, &["GOTO", "UNDEFINED"])
}

fn has_only_macros(file: &SFile, given: &[&str]) -> bool {
    let own = file.macros.iter().filter_map(|block| Some(block.head.as_ref()?.name.text.to_uppercase()));
    let own: FxHashSet<String> = own.chain(given.iter().map(|&name| name.to_owned())).collect();
    let is_known = |statement: &line::Statement| match statement {
        line::Statement::Macro { name, .. } => own.contains(&name.text.to_uppercase()),
        _ => true,
    };
    !file.uses.is_empty() || file.blocks().flat_map(Block::statements).all(is_known)
}

/// Visits each word of a block that may be a variable.
fn for_each_variable(block: &Block, visit: &mut dyn FnMut(&Word)) {
    block.statements().for_each(|statement| variables_of(statement, visit));
}

/// Those of a block's variables.
fn keys(block: &Block) -> FxHashSet<String> {
    let mut keys = FxHashSet::default();
    for_each_variable(block, &mut |word| keys.extend([variable_key(&word.text)]));
    keys
}

fn variables_of(statement: &line::Statement, visit: &mut dyn FnMut(&Word)) {
    fn in_form(form: &Form, visit: &mut dyn FnMut(&Word)) {
        match &form.kind {
            FormKind::Word(word) => visit(word),
            kind => kind.for_each_part(&mut |part| in_form(part, visit)),
        }
    }
    use line::Statement::*;
    match statement {
        Increment(word) | Decrement(word) | Skip(word) | Branch(word, _) => visit(word),
        Assign(word, form) => {
            visit(word);
            in_form(form, visit);
        }
        If(form, _) => in_form(form, visit),
        Macro { arguments, .. } => arguments.iter().flatten().for_each(visit),
    }
}

/// Resolves a main program or `FUNCTION`, or the macro `own`.
pub fn resolve(block: &Block, own: Option<MacroId>, macros: &MacroNames, resolver: &mut Resolver) -> Body {
    resolver.begin_block(if own.is_some() { Notation::Numeric } else { block.notation() });
    let mut body = Body::default();
    if let Some(head) = block.head.as_ref().filter(|_| own.is_some()) {
        body.name = head.name.text.clone();
        for (position, ref word) in
            parameters(block).iter().cloned().enumerate().chain(implicit_parameters(block))
        {
            body.label_parameters.insert(label_key(&word.text), position);
            if body.variable_parameters.insert(resolver.free_variable(word), position).is_some() {
                resolver.report(Diagnostic::error(
                    word.span,
                    format!("`{}` appears twice among the parameters", word.text),
                ));
            }
        }
    }
    for line in &block.lines {
        use line::Statement::*;
        let statement = line.statement.as_ref().and_then(|statement| {
            Some(match statement {
                Increment(word) => Statement::Increment(resolver.free_variable(word)),
                Decrement(word) => Statement::Decrement(resolver.free_variable(word)),
                Skip(word) => Statement::Skip(resolver.free_variable(word)),
                Branch(word, label) => Statement::Branch(resolver.free_variable(word), label.text.clone()),
                Assign(word, form) => Statement::Assign(resolver.free_variable(word), resolver.term(form)),
                If(form, label) => Statement::If(resolver.term(form), label.text.clone()),
                Macro { name, arguments } => {
                    let used = macro_use(name, arguments.as_deref(), line.span, own, macros, resolver);
                    used.map_err(|error| resolver.report(*error)).ok()?
                }
            })
        });
        body.own_labels.extend(line.labels.iter().map(|label| label_key(&label.text)));
        body.lines.push(Line {
            labels: line.labels.iter().map(|label| label.text.clone()).collect(),
            statement,
            span: line.span,
            is_step: line.is_step,
        });
    }
    body.variables = resolver.free_variables().collect();
    body
}

fn macro_use(
    name: &Word,
    arguments: Option<&[Word]>,
    span: Span,
    within: Option<MacroId>,
    macros: &MacroNames,
    resolver: &mut Resolver,
) -> Result<Statement, Box<Diagnostic>> {
    let key = name.text.to_uppercase();
    // Within a macro named `GOTO`, that word keeps its first meaning.
    let found = macros.get(&key).filter(|(id, _)| key != "GOTO" || within != Some(*id));
    let words = arguments.unwrap_or_default();
    match (found, key.as_str(), words) {
        (Some((id, arity)), ..) if arity.contains(&words.len()) => Ok(Statement::Macro(
            *id,
            words.iter().map(|word| (resolver.free_variable(word), word.text.clone())).collect(),
        )),
        (Some((_, arity)), ..) => {
            let message = format!(
                "the macro `{}` takes {}, but is given {}",
                name.text,
                counted(*arity.end(), "argument"),
                words.len()
            );
            Err(Diagnostic::error(span, message).into())
        }
        (None, "GOTO", [label]) => Ok(Statement::Goto(label.text.clone())),
        (None, "GOTO", _) => Err(Diagnostic::error(span, "GOTO takes one label").into()),
        (None, "UNDEFINED", _) if arguments.is_none() => Ok(Statement::Undefined(Gap::NoClause, Vec::new())),
        (None, "UNDEFINED", _) => Ok(Statement::Undefined(
            Gap::NoEquation,
            words.iter().map(|word| resolver.free_variable(word)).collect(),
        )),
        (None, "HALT" | "STOP", []) => Ok(Statement::Halt),
        (None, "NOP", []) => {
            Ok(Statement::Skip(resolver.free_variable(&Word { text: "Y".to_owned(), span })))
        }
        (None, "CALL", [called, rest @ ..]) if macros.contains_key(&called.text.to_uppercase()) => {
            macro_use(called, Some(rest), span, within, macros, resolver)
        }
        (None, "CALL", [called, ..]) => {
            let error = Diagnostic::error(called.span, format!("there is no macro `{}`", called.text));
            Err(error
                .suggest(&called.text.to_uppercase(), macros.keys().take(1000).map(String::as_str))
                .into())
        }
        (None, "HALT" | "STOP" | "EXIT" | "RETURN", _) => Err(no_instruction(span)
            .help("to halt, write `HALT`, or jump to a label that no instruction has; the result is Y")
            .into()),
        (None, ..) if resolver.knows_function(&name.text) && name.text.len() > 1 => Err(no_instruction(span)
            .help(format!("`{0}` is a function, so write `V <- {0}(...)`", name.text))
            .into()),
        (None, ..) => {
            let known = macros.keys().take(1000).map(String::as_str).chain(["GOTO"]);
            Err(no_instruction(span).suggest(&key, known).into())
        }
    }
}
