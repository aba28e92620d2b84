//! Finds what each word of a file stands for, from its syntax tree. Where an error has left no tree, the tokens serve.

mod definitions;
mod programs;

use murec_runtime::machine::place::{FileId, Span};
use rustc_hash::FxHashMap;

use super::Kind;
use crate::front::load::{Analysis, File, Syntax};
use crate::front::rec::Builtin;
use crate::front::source::Language;
use crate::front::syntax::form::{Form, FormKind, Lambda, Word, is_name};
use crate::front::syntax::token::{self, Token};
use crate::s::FunctionId;
use crate::s::spelling::variable_key;
pub use programs::macros;

#[derive(Clone, Copy)]
pub struct Mention {
    pub span: Span,
    pub kind: Kind,
    /// The word that defines it, or that first names it. `None` for what is built in.
    pub definition: Option<Span>,
    pub function: Option<FunctionId>,
}

/// A definition with all its equations, an `assert`, or a program or macro in S.
pub struct Part {
    pub name: Option<Mention>,
    pub span: Span,
    /// Those that stand on its lines.
    pub labels: Vec<Mention>,
}

#[derive(Default)]
pub struct Index {
    /// Of the document's own file, in order.
    pub mentions: Vec<Mention>,
    /// A main program in S, which may reach around the others, is last.
    pub parts: Vec<Part>,
    /// The name and the whole text of what each file defines.
    declared: FxHashMap<(FileId, Kind, String), (Span, Span)>,
}

impl Index {
    pub fn of(analysis: &Analysis) -> Index {
        let mut index = Index::default();
        // The tree of a register machine is in the words of S, which are not those of its text.
        for file in analysis.files.iter().filter(|file| file.machine.is_none()) {
            let declared = match &file.syntax {
                Syntax::Rec(items) => definitions::declared(items),
                Syntax::S(syntax) => programs::declared(syntax, &analysis.sources.file(file.id).text),
            };
            for (kind, name, span) in declared {
                index.declared.entry((file.id, kind, name.text.clone())).or_insert((name.span, span));
            }
        }
        let file = analysis.files.last().expect("the input is a file");
        if file.machine.is_some() {
            return index;
        }
        let text = &analysis.sources.file(file.id).text;
        let language = language(file);
        let tokens = token::tokens(text, language).unwrap_or_default();
        let (bound, free) = Default::default();
        let mut walk = Walk { analysis, file, text, tokens: &tokens, language, index, bound, free };
        for (word, used) in &file.uses {
            if let Some(used) = used {
                walk.mention(word, Kind::File, Some(analysis.files[*used].start()));
            }
        }
        match &file.syntax {
            Syntax::Rec(items) => walk.items(items),
            Syntax::S(syntax) => walk.programs(syntax),
        }
        walk.index.mentions.sort_by_key(|mention| mention.span);
        walk.index.mentions.dedup_by_key(|mention| mention.span);
        walk.index
    }

    /// The name in a definition, and its whole text. A main program in S may have no name.
    pub fn declaration(&self, file: FileId, kind: Kind, name: &str) -> Option<(Span, Span)> {
        self.declared.get(&(file, kind, name.to_owned())).copied()
    }
}

pub fn language(file: &File) -> Language {
    if matches!(file.syntax, Syntax::Rec(_)) { Language::Rec } else { Language::S }
}

struct Walk<'a> {
    analysis: &'a Analysis,
    file: &'a File,
    text: &'a str,
    tokens: &'a [Token],
    language: Language,
    index: Index,
    /// What the forms around the present one bind, innermost last.
    bound: Vec<(String, Span)>,
    /// The variables and labels of the present program or macro in S, or of a definition with an error.
    free: FxHashMap<(Kind, String), (Kind, Span)>,
}

impl<'a> Walk<'a> {
    fn mention(&mut self, word: &Word, kind: Kind, definition: Option<Span>) -> Mention {
        self.add(word, Mention { span: word.span, kind, definition, function: None })
    }

    fn add(&mut self, word: &Word, mention: Mention) -> Mention {
        // The parser supplies some words itself, as `nthprime` for `p_i`.
        if mention.kind == Kind::File || self.analysis.sources.text(word.span) == word.text {
            self.index.mentions.push(mention);
        }
        mention
    }

    fn function(&mut self, word: &Word) -> Option<Mention> {
        let Some(id) = self.analysis.find(&word.text) else {
            Builtin::named(&word.text, self.language)?;
            return Some(self.mention(word, Kind::Builtin, None));
        };
        let file = self.analysis.head(id).file;
        let declared = self.index.declaration(file, Kind::Function, &word.text);
        let definition = Some(declared.map_or(Span { file, start: 0, end: 0 }, |(name, _)| name));
        Some(
            self.add(word, Mention { span: word.span, kind: Kind::Function, definition, function: Some(id) }),
        )
    }

    fn key(&self, word: &Word) -> String {
        if self.language == Language::S { variable_key(&word.text) } else { word.text.clone() }
    }

    fn bind(&mut self, word: &Word) {
        self.bound.push((self.key(word), word.span));
        self.mention(word, Kind::Variable, Some(word.span));
    }

    fn bound_variable(&mut self, word: &Word) -> Option<Mention> {
        let key = self.key(word);
        let &(_, definition) = self.bound.iter().rfind(|(other, _)| *other == key)?;
        Some(self.mention(word, Kind::Variable, Some(definition)))
    }

    /// A variable or label that its first mention defines.
    fn free(&mut self, word: &Word, kind: Kind, key: String) -> Mention {
        let (kind, definition) = *self.free.entry((kind, key)).or_insert((kind, word.span));
        self.mention(word, kind, Some(definition))
    }

    fn free_variable(&mut self, word: &Word) -> Mention {
        self.free(word, Kind::Variable, self.key(word))
    }

    fn form(&mut self, form: &Form) {
        let outer = self.bound.len();
        match &form.kind {
            FormKind::Word(word) if self.language == Language::S => {
                self.bound_variable(word).unwrap_or_else(|| self.free_variable(word));
            }
            FormKind::Word(word) if is_name(&word.text) => {}
            FormKind::Word(word) => _ = self.bound_variable(word).or_else(|| self.function(word)),
            FormKind::Call(word, arguments) => {
                if self.language == Language::S || self.bound_variable(word).is_none() {
                    self.function(word);
                }
                arguments.iter().for_each(|argument| self.form(argument));
            }
            FormKind::Let(bindings, body) => {
                for (word, value) in bindings {
                    self.form(value);
                    self.bind(word);
                }
                self.form(body);
            }
            FormKind::Bounded(bounded) => {
                bounded.bounds().for_each(|bound| self.form(bound));
                self.bind(&bounded.counter);
                self.form(&bounded.body);
            }
            FormKind::Lambda(lambda) => self.lambda(lambda),
            FormKind::Application(lambda, arguments) => {
                arguments.iter().for_each(|argument| self.form(argument));
                self.lambda(lambda);
            }
            kind => kind.for_each_part(&mut |part| self.form(part)),
        }
        self.bound.truncate(outer);
    }

    fn lambda(&mut self, lambda: &Lambda) {
        lambda.label.iter().chain(&lambda.parameters).for_each(|word| self.bind(word));
        self.form(&lambda.body);
    }

    /// The words from `start` to `end`, each with the tokens before it there and the kind of the next.
    fn words(&self, start: u32, end: u32) -> Vec<(Word, &'a [Token], token::Kind)> {
        let at = |offset| self.tokens.partition_point(|token| token.start < offset);
        let tokens = self.tokens.get(at(start)..at(end)).unwrap_or_default();
        let words = tokens.iter().enumerate().filter(|(_, token)| token.kind == token::Kind::Word);
        let word = |(position, token): (usize, &Token)| {
            let span = Span { file: self.file.id, start: token.start, end: token.end };
            let next = tokens.get(position + 1).filter(|next| !next.starts_line);
            let word = Word { text: token.text(self.text).to_owned(), span };
            (word, &tokens[..position], next.map_or(token::Kind::End, |next| next.kind))
        };
        words.map(word).collect()
    }
}
