//! The words of a `.rec` file.

use murec_runtime::machine::place::Span;

use super::{Part, Walk};
use crate::front::syntax::definition::{Item, ItemKind, Scheme, SchemeKind};
use crate::front::syntax::form::Word;
use crate::front::syntax::token;
use crate::tools::editor::Kind;
use crate::tools::editor::complete::REC_KEYWORDS;

/// Each function's name, and its equations.
pub fn declared(items: &[Item]) -> Vec<(Kind, &Word, Span)> {
    groups(items).filter_map(|group| Some((Kind::Function, name(&group[0])?, extent(group)))).collect()
}

fn groups(items: &[Item]) -> impl Iterator<Item = &[Item]> {
    items.chunk_by(|one, next| name(one).zip(name(next)).is_some_and(|(one, next)| one.text == next.text))
}

fn extent(group: &[Item]) -> Span {
    let last = &group[group.len() - 1];
    let name_end = name(last).map_or(0, |name| name.span.end);
    Span { end: last.span.end.max(name_end), ..group[0].span }
}

fn name(item: &Item) -> Option<&Word> {
    match &item.kind {
        ItemKind::Equation(equation) => Some(&equation.name),
        ItemKind::Scheme(name, _) | ItemKind::Broken(name) => Some(name),
        _ => None,
    }
}

impl Walk<'_> {
    pub(super) fn items(&mut self, items: &[Item]) {
        let mut read = 0;
        for group in groups(items) {
            for item in group {
                self.unparsed_item(read, item.span.start);
                self.item(item);
                read = if matches!(item.kind, ItemKind::Broken(_)) { item.span.start } else { item.span.end };
            }
            let name = name(&group[0]).and_then(|name| self.function(name));
            self.index.parts.push(Part { name, span: extent(group), labels: Vec::new() });
        }
        self.unparsed_item(read, self.text.len() as u32);
    }

    fn item(&mut self, item: &Item) {
        name(item).and_then(|name| self.function(name));
        match &item.kind {
            ItemKind::Equation(equation) => {
                equation
                    .label
                    .iter()
                    .filter(|label| label.span != equation.name.span)
                    .for_each(|label| self.bind(label));
                for pattern in &equation.patterns {
                    pattern.for_each_variable(&mut |word| self.bind(word));
                }
                self.form(&equation.body);
                self.bound.clear();
            }
            ItemKind::Scheme(_, scheme) => self.scheme(scheme),
            ItemKind::Export(words) => words.iter().for_each(|word| _ = self.function(word)),
            ItemKind::Assert(form) => self.form(form),
            ItemKind::Use(_) | ItemKind::Broken(_) => {}
        }
    }

    fn scheme(&mut self, scheme: &Scheme) {
        match &scheme.kind {
            SchemeKind::Function(word) => _ = self.function(word),
            SchemeKind::Composition(outer, inner) => {
                self.scheme(outer);
                inner.iter().for_each(|part| self.scheme(part));
            }
            SchemeKind::Recursion(parts, _) => parts.iter().for_each(|part| self.scheme(part)),
            SchemeKind::Minimalization(part, _) => self.scheme(part),
            _ => {}
        }
    }

    fn unparsed_item(&mut self, start: u32, end: u32) {
        self.free.clear();
        for (word, _, next) in self.words(start, end) {
            let is_known = self.free.contains_key(&(Kind::Variable, word.text.clone()));
            if !is_known && (matches!(next, token::Kind::Open(_)) || self.analysis.find(&word.text).is_some())
            {
                self.function(&word);
            } else if word.is_variable() && !REC_KEYWORDS.contains(&&*word.text) {
                self.free_variable(&word);
            }
        }
    }
}
