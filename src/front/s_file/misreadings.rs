//! What S reads otherwise than its author probably meant, so that a run gives a wrong value with no word.

use std::cell::LazyCell;

use murec_runtime::machine::place::{FileId, Span};
use rustc_hash::FxHashSet;

use super::comments::hidden_code;
use super::warnings::{is_exit, jump};
use super::{implicit_parameters, keys, parameters, variables_of};
use crate::front::source::limits::MAX_SHOWN;
use crate::front::source::{Diagnostic, Language};
use crate::front::syntax::form::Word;
use crate::front::syntax::line::{Block, Line, SFile, Statement};
use crate::front::syntax::token::{is_blank, tokens};
use crate::s::spelling::{continues_word, is_pure_label, label_key, subscript, variable_key};

pub fn misreadings(file: &SFile, text: &str, warnings: &mut Vec<Diagnostic>) {
    let callers_labels: LazyCell<FxHashSet<String>, _> =
        LazyCell::new(|| file.programs().flat_map(labels).collect());
    let mut found: Vec<Diagnostic> = file.programs().filter_map(no_result).collect();
    let callers_variables: LazyCell<FxHashSet<String>, _> =
        LazyCell::new(|| file.programs().flat_map(keys).collect());
    found.extend(file.programs().filter_map(almost_result));
    for block in &file.macros {
        found.extend(own_result(block).or_else(|| own_variable(block, &callers_variables)));
        found.extend(jumps_to_caller(block, &callers_labels));
    }
    let names = file.blocks().filter_map(|block| Some(label_key(&block.head.as_ref()?.name.text)));
    if file.blocks().any(|block| block.head.is_some()) {
        let foreign: FxHashSet<String> = file.blocks().flat_map(labels).chain(names).collect();
        found.extend(file.programs().flat_map(|block| jumps_out(block, &foreign)));
    }
    for block in file.blocks() {
        found.extend(block.lines.iter().filter_map(|line| two_spellings(line, text)).take(MAX_SHOWN));
    }
    found.extend(hidden_code(file, text));
    warnings.extend(found.into_iter().map(Diagnostic::misreading));
}

/// The warning for a file whose main program has no instruction, unless the file is blank.
pub fn no_program(file: &SFile, text: &str, id: FileId) -> Option<Diagnostic> {
    let span = first_line(text, id).filter(|_| file.main.statements().next().is_none())?;
    let warning = |message: &str| Diagnostic::warning(span, message);
    let has_tokens = tokens(text, Language::S).is_none_or(|tokens| tokens.len() > 1);
    Some(match file.functions.iter().find_map(|function| function.head.as_ref()) {
        _ if !has_tokens => warning("this file holds only comments, so its result is 0")
            .help("in S a comment begins with `#`, `//` or `;`"),
        Some(head) => Diagnostic::warning(head.span, "this file has no main program, so its result is 0")
            .help(format!("to run this function, add --entry {}", head.name.text)),
        None => warning("this file has no main program, so its result is 0"),
    })
}

/// The first that is not blank.
pub fn first_line(text: &str, file: FileId) -> Option<Span> {
    let start = text.find(|next| !is_blank(next))?;
    let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    Some(Span { file, start: start as u32, end: end as u32 })
}

/// Whether an instruction sets `Y`, or hands it to a macro.
pub fn may_set_result(block: &Block) -> bool {
    block.statements().any(sets_result)
}

fn is_result(word: &Word) -> bool {
    word.text.eq_ignore_ascii_case("y")
}

fn sets_result(statement: &Statement) -> bool {
    match statement {
        Statement::Increment(word) | Statement::Assign(word, _) => is_result(word),
        Statement::Macro { arguments, .. } => {
            jump(statement).is_none() && arguments.iter().flatten().any(is_result)
        }
        _ => false,
    }
}

fn labels(block: &Block) -> impl Iterator<Item = String> {
    block.lines.iter().flat_map(|line| &line.labels).map(|label| label_key(&label.text))
}

fn no_result(block: &Block) -> Option<Diagnostic> {
    let last = block.lines.iter().rfind(|line| line.statement.is_some())?;
    let is_undefined = matches!(&last.statement, Some(Statement::Macro { name, .. }) if name.text.eq_ignore_ascii_case("undefined"));
    if is_undefined || may_set_result(block) || has_no_way_out(block) {
        return None;
    }
    let (span, subject) = match &block.head {
        Some(head) => (head.span, format!("`{}`", head.name.text)),
        None => (last.span, "this program".to_owned()),
    };
    let help = match keys(block).contains("X0") {
        true => "the result of S is Y; for a program whose result is x0, use --notation while",
        false => "the result is what Y holds at the halt",
    };
    Some(Diagnostic::warning(span, format!("{subject} never sets Y, so its result can only be 0")).help(help))
}

/// Whether it plainly never halts, and so has no use for a result.
fn has_no_way_out(block: &Block) -> bool {
    let own: FxHashSet<String> = labels(block).collect();
    let ends_in_jump = match &block.lines[..] {
        [
            ..,
            Line { statement: Some(Statement::Increment(raised)), .. },
            Line { statement: Some(Statement::Branch(tested, _)), labels, .. },
        ] => labels.is_empty() && variable_key(&raised.text) == variable_key(&tested.text),
        [.., Line { statement: Some(last), .. }] => matches!(last, Statement::Macro { .. }),
        _ => false,
    };
    let stays = |statement: &Statement| match jump(statement) {
        Some(label) => own.contains(&label_key(&label.text)),
        None => !matches!(statement, Statement::Macro { .. }),
    };
    ends_in_jump && block.statements().all(stays)
}

fn own_result(block: &Block) -> Option<Diagnostic> {
    let is_own_update =
        |statement: &Statement| !matches!(statement, Statement::Macro { .. }) && sets_result(statement);
    let setter = block.lines.iter().find(|line| line.statement.as_ref().is_some_and(sets_result))?;
    let mut is_used = parameters(block).iter().any(is_result);
    let others = block.statements().filter(|statement| !is_own_update(statement));
    let mut mentions = 0;
    others
        .for_each(|statement| variables_of(statement, &mut |word| mentions += usize::from(is_result(word))));
    // One mention is the setter itself, if that is the use of a macro.
    is_used |= mentions > usize::from(matches!(setter.statement, Some(Statement::Macro { .. })));
    let warning = Diagnostic::warning(setter.span, "this sets the macro's own Y, which nothing reads");
    (!is_used)
        .then(|| warning.help("within a MACRO, all but the parameters are its own; pass Y as an argument"))
}

fn target(statement: &Statement) -> Option<&Word> {
    match statement {
        Statement::Increment(word) | Statement::Assign(word, _) => Some(word),
        _ => None,
    }
}

/// The first variable of this kind that is set, and that only its own updates read.
fn first_unread(block: &Block, fits: impl Fn(&str) -> bool) -> Option<&Word> {
    let mut candidates =
        block.statements().filter_map(target).filter(|word| fits(&variable_key(&word.text))).peekable();
    candidates.peek()?;
    let mut read = FxHashSet::default();
    for statement in block.statements() {
        let own = target(statement).map(|word| variable_key(&word.text));
        variables_of(statement, &mut |word| {
            read.extend(Some(variable_key(&word.text)).filter(|key| Some(key) != own.as_ref()))
        });
    }
    candidates.find(|word| !read.contains(&variable_key(&word.text)))
}

fn almost_result(block: &Block) -> Option<Diagnostic> {
    // The last two are Cyrillic and Greek.
    let word = first_unread(block, |key| matches!(key, "Y0" | "Y1" | "\u{423}" | "\u{3A5}"))?;
    let warning = Diagnostic::warning(word.span, format!("`{}` is a local that nothing reads", word.text));
    Some(warning.help("the result is the Latin letter Y, with no subscript").fix(word.span, "Y"))
}

/// A macro's `Z`s are meant as its own.
fn own_variable(block: &Block, callers_variables: &FxHashSet<String>) -> Option<Diagnostic> {
    let implicit = implicit_parameters(block).into_iter().map(|(_, word)| word);
    let given: FxHashSet<String> =
        parameters(block).iter().cloned().chain(implicit).map(|word| variable_key(&word.text)).collect();
    let is_shadow =
        |key: &str| callers_variables.contains(key) && !given.contains(key) && subscript(key, "Z").is_none();
    let Word { text, span } = first_unread(block, is_shadow)?;
    let warning =
        Diagnostic::warning(*span, format!("this sets the macro's own {text}, which nothing reads"));
    Some(
        warning
            .help(format!("within a MACRO, all but the parameters are its own; pass {text} as an argument")),
    )
}

fn jumps_to_caller(block: &Block, callers_labels: &FxHashSet<String>) -> Vec<Diagnostic> {
    let own: FxHashSet<String> =
        labels(block).chain(parameters(block).iter().map(|word| label_key(&word.text))).collect();
    let is_callers = |word: &&Word| {
        let key = label_key(&word.text);
        !is_exit(word) && !own.contains(&key) && callers_labels.contains(&key)
    };
    let warning = |word: &Word| {
        Diagnostic::warning(
            word.span,
            format!("this jump only leaves the macro, which has no label `{}`", word.text),
        )
        .help("a MACRO cannot see the labels around its use; pass the label as an argument")
    };
    block.statements().filter_map(jump).filter(is_callers).take(MAX_SHOWN).map(warning).collect()
}

/// The jumps to what only another part of the file has. Davis's own labels are missing on purpose too often.
fn jumps_out(block: &Block, foreign: &FxHashSet<String>) -> Vec<Diagnostic> {
    let own: FxHashSet<String> = labels(block).collect();
    let is_foreign = |word: &&Word| {
        let key = label_key(&word.text);
        !is_exit(word) && !is_pure_label(&key) && !own.contains(&key) && foreign.contains(&key)
    };
    let warning = |word: &Word| {
        Diagnostic::warning(
            word.span,
            format!("no instruction here has the label `{}`, so this jump halts", word.text),
        )
        .help("the main program, each FUNCTION and each MACRO have labels of their own")
    };
    block.statements().filter_map(jump).filter(is_foreign).take(MAX_SHOWN).map(warning).collect()
}

/// The warning for an instruction such as `Z <- Z1`, which seems to take them for two variables.
fn two_spellings(line: &Line, text: &str) -> Option<Diagnostic> {
    line.statement.as_ref().filter(|own| {
        !matches!(own, Statement::Increment(_) | Statement::Decrement(_) | Statement::Branch(..))
    })?;
    let code = &text[line.span.start as usize..line.span.end as usize];
    let outside_constants = code.split(['"', '“', '”']).step_by(2);
    let mut words = outside_constants
        .flat_map(|part| part.split(|next| !continues_word(next) && !matches!(next, '\'' | '’' | '′')));
    let short = words.clone().find(|word| matches!(*word, "X" | "x" | "Z" | "z"))?;
    let long = words.find(|word| word.len() > 1 && variable_key(word) == variable_key(short))?;
    let warning = Diagnostic::warning(line.span, format!("`{short}` and `{long}` are the same variable"));
    Some(warning.help(format!("a subscript 1 may be left out; the next variable is {short}2")))
}
