//! Comments of S that seem meant as code.

use murec_runtime::machine::place::Span;
use rustc_hash::FxHashSet;

use super::keys;
use super::warnings::jump;
use crate::front::source::limits::MAX_SHOWN;
use crate::front::source::{Diagnostic, Language};
use crate::front::syntax::form::FormKind;
use crate::front::syntax::line::{Line, SFile, Statement};
use crate::front::syntax::token::{Kind, tokens};
use crate::front::syntax::{division_in_comment, parse_s};
use crate::s::spelling::{continues_word, variable_key};

/// How long a comment may be, to be tried as an instruction.
const LONGEST_COMMENT: usize = 500;

pub fn hidden_code(file: &SFile, text: &str) -> Vec<Diagnostic> {
    let (comments, mut found) = (Comments::of(file, text), Vec::new());
    for block in file.blocks() {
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
    found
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
