//! What S reads otherwise than its author probably meant, so that a run gives a wrong value with no word.

use murec_runtime::machine::place::{FileId, Span};
use rustc_hash::FxHashSet;

use super::warnings::{is_exit, jump};
use super::{for_each_variable, parameters, variables_of};
use crate::front::source::limits::MAX_SHOWN;
use crate::front::source::{Diagnostic, Language};
use crate::front::syntax::form::{FormKind, Word};
use crate::front::syntax::line::{Block, Line, SFile, Statement};
use crate::front::syntax::token::{Kind, is_blank, tokens};
use crate::front::syntax::{division_in_comment, parse_s};
use crate::s::spelling::{continues_word, is_pure_label, label_key, variable_key};

/// How long a comment may be, to be tried as an instruction.
const LONGEST_COMMENT: usize = 500;

pub fn misreadings(file: &SFile, text: &str, warnings: &mut Vec<Diagnostic>) {
    let callers_labels: FxHashSet<String> = file.programs().flat_map(labels).collect();
    let mut found: Vec<Diagnostic> = file.programs().filter_map(no_result).collect();
    for block in &file.macros {
        found.extend(own_result(block));
        found.extend(jumps_to_caller(block, &callers_labels));
    }
    let names = file.blocks().filter_map(|block| Some(label_key(&block.head.as_ref()?.name.text)));
    let foreign: FxHashSet<String> = file.blocks().flat_map(labels).chain(names).collect();
    found.extend(file.programs().flat_map(|block| jumps_out(block, &foreign)));
    let comments = Comments::of(file, text);
    for block in file.blocks() {
        found.extend(block.lines.iter().filter_map(|line| two_spellings(line, text)).take(MAX_SHOWN));
        let mut variables = None;
        let mut is_variable =
            |word: &str| variables.get_or_insert_with(|| keys(block)).contains(&variable_key(word));
        let hidden = block.lines.iter().filter_map(|line| match &line.statement {
            Some(Statement::Assign(_, form)) if !matches!(form.kind, FormKind::Constant(_)) => {
                division_in_comment(text, line.span, &mut is_variable)
                    .or_else(|| comments.instruction_after(line))
            }
            _ => comments.instruction_after(line),
        });
        found.extend(hidden.take(MAX_SHOWN));
    }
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

fn keys(block: &Block) -> FxHashSet<String> {
    let mut keys = FxHashSet::default();
    for_each_variable(block, &mut |word| keys.extend([variable_key(&word.text)]));
    keys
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
    line.statement
        .as_ref()
        .filter(|own| !matches!(own, Statement::Increment(_) | Statement::Decrement(_)))?;
    let code = &text[line.span.start as usize..line.span.end as usize];
    let outside_constants = code.split(['"', '“', '”']).step_by(2);
    let mut words = outside_constants
        .flat_map(|part| part.split(|next| !continues_word(next) && !matches!(next, '\'' | '’' | '′')));
    let short = words.clone().find(|word| matches!(*word, "X" | "x" | "Z" | "z"))?;
    let long = words.find(|word| word.len() > 1 && variable_key(word) == variable_key(short))?;
    let warning = Diagnostic::warning(line.span, format!("`{short}` and `{long}` are the same variable"));
    Some(warning.help(format!("a subscript 1 may be left out; the next variable is {short}2")))
}

struct Comments<'a> {
    text: &'a str,
    macros: FxHashSet<String>,
    /// How the file's own instructions spell assignment.
    arrows: FxHashSet<&'a str>,
}

impl<'a> Comments<'a> {
    fn of(file: &SFile, text: &'a str) -> Comments<'a> {
        let macros =
            file.macros.iter().filter_map(|block| Some(block.head.as_ref()?.name.text.to_uppercase()));
        let lines = file.blocks().flat_map(|block| &block.lines);
        let arrows = lines
            .take(1000)
            .filter_map(|line| arrow(&text[line.span.start as usize..line.span.end as usize]));
        Comments { text, macros: macros.chain(["GOTO".to_owned()]).collect(), arrows: arrows.collect() }
    }

    /// The warning for a `;` after `line`, if it seems meant to part two instructions.
    fn instruction_after(&self, line: &Line) -> Option<Diagnostic> {
        let after = &self.text[line.span.end as usize..];
        let comment = after.trim_start_matches([' ', '\t']).strip_prefix(';')?.split('\n').next()?;
        let code =
            Some(comment.split([';', '#']).next()?.trim()).filter(|code| code.len() <= LONGEST_COMMENT)?;
        let parsed = parse_s(code, line.span.file);
        let is_attached = after.starts_with(';');
        let is_instruction = match parsed.tree.main.statements().next().filter(|_| parsed.errors.is_empty()) {
            None => begins_structure(code),
            Some(Statement::Macro { name, arguments }) => {
                arguments.is_some() && self.macros.contains(&name.text.to_uppercase())
            }
            // A remark such as `Y = X1 + X2` says what a variable holds, or what a macro does.
            _ if is_attached => true,
            _ if matches!(&line.statement, Some(statement @ Statement::Macro { .. }) if jump(statement).is_none()) => {
                false
            }
            _ => arrow(code).is_none_or(|arrow| self.arrows.contains(arrow)),
        };
        let start = line.span.end + after.find(';')? as u32;
        let span = Span { start, end: start + 1 + comment.trim_end().len() as u32, ..line.span };
        let warning = Diagnostic::warning(span, "this comment looks like an instruction, but is not run");
        is_instruction
            .then(|| warning.help("in S `;` begins a comment; put each instruction on a line of its own"))
    }
}

/// Whether a text begins like `LOOP x DO y := ...`.
fn begins_structure(code: &str) -> bool {
    let words: Vec<String> = code.split(|next| !continues_word(next)).map(str::to_uppercase).collect();
    let has = |first: &str, later: &str| words[0] == first && words.iter().any(|word| word == later);
    (has("LOOP", "DO") || has("WHILE", "DO") || has("IF", "THEN")) && code.contains(":=")
}

/// The sign with which a statement assigns.
fn arrow(statement: &str) -> Option<&str> {
    let sign = *tokens(&statement[..statement.floor_char_boundary(LONGEST_COMMENT)], Language::S)?.get(1)?;
    matches!(sign.kind, Kind::Assign | Kind::Equals).then(|| sign.text(statement))
}
