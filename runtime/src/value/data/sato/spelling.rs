//! Writes sexps in the notation of `formal`, whose names have one case and no `_`, and where a name is a variable just
//! if it is one letter or has a digit for its second character.

use std::collections::{BTreeMap, BTreeSet};

use super::sexp::Sexp;
use super::{bits, form, name};
use crate::value::{Node, Value};

/// The names of variables, by their spelling.
type Variables<'a> = BTreeMap<&'a str, String>;

pub struct Spelling<'a> {
    /// The symbol that each name stands for.
    symbols: BTreeMap<String, &'a str>,
    /// A quoted variable is a datum, so it has one name in all rules.
    quoted: Variables<'a>,
    pub notes: Vec<String>,
}

fn capitals(word: &str) -> String {
    word.replace('_', "").to_ascii_uppercase()
}

fn begins_with_letter(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_alphabetic())
}

pub fn is_short(word: &str) -> bool {
    word.as_bytes().get(1).is_none_or(u8::is_ascii_digit)
}

fn variables_in<'a>(sexp: &Sexp<'a>, found: &mut BTreeSet<&'a str>) {
    sexp.walk(&mut |part| {
        if let Sexp::Variable(word) = part {
            found.insert(word);
        }
    });
}

impl<'a> Spelling<'a> {
    /// For the parts of this sexp.
    pub fn new(whole: &Sexp<'a>) -> Spelling<'a> {
        let (mut symbols, mut quoted) = (BTreeMap::new(), BTreeSet::new());
        whole.walk(&mut |part| {
            if let Sexp::Symbol(word) = *part {
                let owner = symbols.entry(capitals(word)).or_insert(word);
                if word == capitals(word).to_ascii_lowercase() {
                    *owner = word;
                }
            } else if let Some(datum) = part.after("quote") {
                variables_in(datum, &mut quoted);
            }
        });
        symbols.retain(|name, _| begins_with_letter(name) && !is_short(name) && name != "NIL");
        let mut spelling = Spelling { symbols, quoted: Variables::new(), notes: Vec::new() };
        spelling.quoted = spelling.name_variables(quoted, " where it is quoted");
        spelling
    }

    /// A sexp whose variables are its own: a rule, or a whole file. `place` tells in the notes which it is.
    pub fn scope(&mut self, sexp: &Sexp<'a>, place: &str) -> Value {
        let mut words = BTreeSet::new();
        variables_in(sexp, &mut words);
        let variables = self.name_variables(words, place);
        self.write(sexp, &variables)
    }

    /// A long variable is known by its initial. Where several want one name, short goes before long and `x` before `X`.
    fn name_variables(&mut self, words: BTreeSet<&'a str>, place: &str) -> Variables<'a> {
        let mut names = self.quoted.clone();
        let mut taken: BTreeSet<String> = names.values().cloned().collect();
        let mut words: Vec<&str> = words.into_iter().filter(|word| !names.contains_key(word)).collect();
        words.sort_by_key(|word| {
            (!is_short(word), word.starts_with(|first: char| first.is_ascii_uppercase()))
        });
        let wanted = |word: &str| capitals(if is_short(word) { word } else { &word[..1] });
        words.retain(|&word| {
            let is_granted = begins_with_letter(word) && taken.insert(wanted(word));
            if is_granted {
                names.insert(word, wanted(word));
            }
            !is_granted
        });
        for word in words {
            let stem =
                if is_short(word) && begins_with_letter(word) { capitals(&word[..1]) } else { "N".into() };
            let (mut chosen, mut number) = (stem.clone(), 0);
            while !taken.insert(chosen.clone()) {
                number += 1;
                chosen = format!("{stem}{number}");
            }
            self.notes.push(format!("`{word}` is read as {chosen}{place}"));
            names.insert(word, chosen);
        }
        names
    }

    pub fn symbol(&self, word: &str) -> Value {
        if self.symbols.get(&capitals(word)) == Some(&word) {
            return name(&capitals(word));
        }
        let characters = word.bytes().map(|character| Value::list(bits(character)));
        form("ATOM", [Value::nil(), Value::pair(Value::nil(), Value::list(characters))])
    }

    fn write(&self, sexp: &Sexp, variables: &Variables) -> Value {
        let write = |part: &Sexp| self.write(part, variables);
        if let Some(datum) = sexp.after("quote") {
            return form("QUOTE", [write(datum)]);
        }
        match (sexp, sexp.after("snoc")) {
            (_, Some(Sexp::Molecule(two, tail))) if two.len() == 2 && **tail == Sexp::Nil => {
                form("SNOC", two.iter().map(write))
            }
            (Sexp::Nil, _) => Value::nil(),
            (Sexp::Count(count), _) => Value::number(*count),
            (Sexp::Symbol(word), _) => self.symbol(word),
            (Sexp::Variable(word), _) => name(&variables[word]),
            (Sexp::Atom(left, right), _) => form("ATOM", [write(left), write(right)]),
            (Sexp::Molecule(items, tail), _) => molecule(items.iter().map(write).collect(), write(tail)),
        }
    }
}

/// The list of these items. Where one of them would make the rest read as an atom, the pair is `(CONS item rest)`.
pub fn molecule(items: Vec<Value>, tail: Value) -> Value {
    let keywords = ["ATOM", "CONS", "SNOC", "QUOTE"].map(name);
    let (count, nil) = (items.len(), Value::nil());
    let (mut nodes, mut open) = (Vec::new(), 0);
    for (place, item) in items.into_iter().enumerate() {
        let is_escaped = keywords.contains(&item) && (place + 1 < count || tail != nil);
        nodes.push(Node::Pair);
        if is_escaped {
            nodes.extend(name("CONS").0.into_iter().chain([Node::Pair]).chain(item.0).chain([Node::Pair]));
            open += 1;
        } else {
            nodes.extend(item.0);
        }
    }
    nodes.extend(tail.0);
    nodes.extend(nil.0.into_iter().cycle().take(open));
    Value(nodes)
}
