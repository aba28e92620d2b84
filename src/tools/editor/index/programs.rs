//! The words of an `.s` file.

use murec_runtime::machine::place::Span;
use rustc_hash::FxHashMap;

use super::{Mention, Part, Walk};
use crate::front::load::{Analysis, File, Syntax};
use crate::front::syntax::form::Word;
use crate::front::syntax::line::{Block, Head, SFile, Statement};
use crate::front::syntax::token::{self, Token};
use crate::s::spelling::{label_key, variable_key};
use crate::tools::editor::Kind;
use crate::tools::editor::complete::S_KEYWORDS;

/// By their names in capitals.
type Macros<'a> = FxHashMap<String, (&'a Head, &'a Block)>;

/// The name and the text of each program and macro that has a name.
pub fn declared<'a>(file: &'a SFile, text: &str) -> Vec<(Kind, &'a Word, Span)> {
    let named = |(kind, block): (Kind, &'a Block)| {
        let head = block.head.as_ref()?;
        Some((kind, &head.name, extent(head, block, text)))
    };
    blocks(file).filter_map(named).collect()
}

/// The macros that `file` can use.
pub fn macros<'a>(analysis: &'a Analysis, file: &'a File) -> Macros<'a> {
    let used = file.uses.iter().filter_map(|(_, used)| Some(&analysis.files[(*used)?]));
    let blocks = used.chain([file]).flat_map(|file| match &file.syntax {
        Syntax::S(syntax) => &syntax.macros[..],
        _ => &[],
    });
    blocks
        .filter_map(|block| block.head.as_ref().map(|head| (head.name.text.to_uppercase(), (head, block))))
        .collect()
}

/// The main program is last.
fn blocks(file: &SFile) -> impl Iterator<Item = (Kind, &Block)> {
    let functions = file.functions.iter().chain([&file.main]).map(|block| (Kind::Function, block));
    file.macros.iter().map(|block| (Kind::Macro, block)).chain(functions)
}

/// Up to the block's `END`, if that comes before another block begins.
fn extent(head: &Head, block: &Block, text: &str) -> Span {
    let last = block.lines.last().map_or(head.span.end, |line| line.span.end.max(line.span.start));
    let mut end = last as usize;
    for line in text[end..].split_inclusive('\n') {
        match line.split(|next: char| !next.is_alphabetic()).find(|word| !word.is_empty()) {
            _ if line.trim_start().starts_with(['#', '/', ';']) => {}
            Some(word) if word.eq_ignore_ascii_case("end") => {
                return Span { end: (end + line.trim_end().len()) as u32, ..head.span };
            }
            Some(word) if word.eq_ignore_ascii_case("macro") || word.eq_ignore_ascii_case("function") => {
                break;
            }
            _ => {}
        }
        end += line.len();
    }
    Span { end: last, ..head.span }
}

/// Whether a macro's argument at `position` is a label. `is_own_label` decides where the macro only passes it on.
fn takes_label((head, block): (&Head, &Block), position: usize, is_own_label: bool) -> bool {
    let Some(parameter) = head.parameters.iter().flatten().nth(position) else { return is_own_label };
    let key = label_key(&parameter.text);
    block.lines.iter().any(|line| match &line.statement {
        Some(Statement::Branch(_, label) | Statement::If(_, label)) => label_key(&label.text) == key,
        Some(Statement::Macro { name, arguments }) if is_own_label || is_goto(&name.text) => {
            arguments.iter().flatten().any(|word| label_key(&word.text) == key)
        }
        _ => false,
    })
}

fn is_goto(word: &str) -> bool {
    word.eq_ignore_ascii_case("goto")
}

impl Walk<'_> {
    pub(super) fn programs(&mut self, file: &SFile) {
        let macros = macros(self.analysis, self.file);
        let lines = blocks(file).flat_map(|(_, block)| &block.lines).map(|line| line.span);
        let heads = blocks(file).filter_map(|(_, block)| {
            let head = block.head.as_ref()?;
            let end = extent(head, block, self.text).end;
            Some([head.span, Span { start: end, end, ..head.span }])
        });
        // What the tree lacks lies in the gaps between these. Each gap goes to the first block that holds it.
        let mut parsed: Vec<Span> =
            lines.chain(heads.flatten()).chain(self.file.uses.iter().map(|(word, _)| word.span)).collect();
        parsed.sort();
        let starts = parsed.iter().map(|span| span.start).chain([self.text.len() as u32]);
        let ends = [0].into_iter().chain(parsed.iter().map(|span| span.end));
        let mut gaps: Vec<Option<(u32, u32)>> = ends.zip(starts).map(Some).collect();
        let gap_at = |offset| parsed.partition_point(|span| span.start < offset);

        for (kind, block) in blocks(file) {
            self.free.clear();
            let whole = Span { end: self.text.len() as u32, ..self.file.start() };
            let span = block.head.as_ref().map_or(whole, |head| extent(head, block, self.text));
            let name = block.head.as_ref().and_then(|head| self.head(kind, head, block));
            let labels =
                block.lines.iter().flat_map(|line| &line.labels).map(|word| self.label(word)).collect();
            let own = if std::ptr::eq(block, &file.main) {
                0..gaps.len()
            } else {
                gap_at(span.start) + 1..gap_at(span.end) + 1
            };
            let own: Vec<(u32, u32)> = gaps[own].iter_mut().filter_map(Option::take).collect();
            own.iter().for_each(|&(start, end)| self.unparsed_labels(start, end));
            for statement in block.lines.iter().filter_map(|line| line.statement.as_ref()) {
                self.statement(statement, &macros);
            }
            own.iter().for_each(|&(start, end)| self.unparsed_lines(start, end, &macros));
            self.index.parts.push(Part { name, span, labels });
        }
    }

    fn head(&mut self, kind: Kind, head: &Head, block: &Block) -> Option<Mention> {
        if kind == Kind::Function {
            head.parameters.iter().flatten().for_each(|word| _ = self.free_variable(word));
            return self.function(&head.name);
        }
        for (position, word) in head.parameters.iter().flatten().enumerate() {
            let kind = if takes_label((head, block), position, false) { Kind::Label } else { Kind::Variable };
            self.free.insert((Kind::Label, label_key(&word.text)), (kind, word.span));
            self.free.insert((Kind::Variable, variable_key(&word.text)), (kind, word.span));
            self.free_variable(word);
        }
        Some(self.mention(&head.name, kind, Some(head.name.span)))
    }

    fn label(&mut self, word: &Word) -> Mention {
        self.free(word, Kind::Label, label_key(&word.text))
    }

    fn statement(&mut self, statement: &Statement, macros: &Macros) {
        match statement {
            Statement::Increment(word) | Statement::Decrement(word) | Statement::Skip(word) => {
                self.stepped_variable(word);
            }
            Statement::Branch(word, label) => {
                self.free_variable(word);
                self.label(label);
            }
            Statement::Assign(word, form) => {
                self.free_variable(word);
                self.form(form);
            }
            Statement::If(form, label) => {
                self.form(form);
                self.label(label);
            }
            Statement::Macro { name, arguments } => {
                let used = self.macro_use(name, macros);
                for (position, word) in arguments.iter().flatten().enumerate() {
                    let is_own_label = self.is_label(word);
                    let is_label = match used {
                        Some(used) => takes_label(used, position, is_own_label),
                        None => is_own_label || is_goto(&name.text),
                    };
                    _ = if is_label { self.label(word) } else { self.free_variable(word) };
                }
            }
        }
    }

    /// The tree of `V <- V + 1` keeps only the first of the two words.
    fn stepped_variable(&mut self, word: &Word) {
        let at = self.tokens.partition_point(|token| token.start < word.span.start);
        let end = self.tokens.get(at + 2).map_or(word.span.end, |third| third.end);
        self.words(word.span.start, end).iter().for_each(|(word, ..)| _ = self.free_variable(word));
    }

    fn macro_use<'m>(&mut self, name: &Word, macros: &Macros<'m>) -> Option<(&'m Head, &'m Block)> {
        let used = *macros.get(&name.text.to_uppercase())?;
        self.mention(name, Kind::Macro, Some(used.0.name.span));
        Some(used)
    }

    fn is_label(&self, word: &Word) -> bool {
        self.free.get(&(Kind::Label, label_key(&word.text))).is_some_and(|(kind, _)| *kind == Kind::Label)
    }

    fn unparsed_labels(&mut self, start: u32, end: u32) {
        for (word, before, next) in self.words(start, end) {
            if stands_as_label(before, next) {
                self.label(&word);
            }
        }
    }

    fn unparsed_lines(&mut self, start: u32, end: u32, macros: &Macros) {
        for (word, before, next) in self.words(start, end) {
            let previous = before.last().map_or("", |token| token.text(self.text));
            let is_keyword = S_KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(&word.text));
            if is_goto(previous) {
                self.label(&word);
            } else if !stands_as_label(before, next) && self.macro_use(&word, macros).is_none() && !is_keyword
            {
                let is_call = matches!(next, token::Kind::Open(_));
                _ = if is_call { self.function(&word) } else { Some(self.free_variable(&word)) };
            }
        }
    }
}

/// Whether a word between these tokens is the label of its line.
fn stands_as_label(before: &[Token], next: token::Kind) -> bool {
    match before.last() {
        Some(open) if matches!(open.kind, token::Kind::Open(_)) => {
            open.starts_line && matches!(next, token::Kind::Close(_))
        }
        last => next == token::Kind::Colon && last.is_none_or(|last| last.kind == token::Kind::Newline),
    }
}
