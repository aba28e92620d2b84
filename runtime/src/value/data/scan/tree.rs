//! Values whose names are chosen once the whole text is known.
//!
//! A name is its spelling in capitals, without what is no letter or digit. Where that would confuse two
//! symbols, or take a name that the libraries reserve, a number is added. A note tells of that, and of
//! letters that are lost because they are not ASCII.

use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::value::data::Data;
use crate::value::name::Name;
use crate::value::{Node, Value};

#[derive(Clone)]
pub enum Tree {
    /// A name that means something to a library.
    Word(&'static str),
    /// One of the text's own names, by its place in [`Names`].
    Symbol(usize),
    Number(UBig),
    List(Vec<Tree>),
    /// `(link item (link item ... end))`, held flat since it may be long.
    Chain {
        link: usize,
        items: Vec<Tree>,
        end: Box<Tree>,
    },
}

impl Tree {
    /// `(word part ...)`
    pub fn form(word: &'static str, parts: impl IntoIterator<Item = Tree>) -> Tree {
        Tree::headed(Tree::Word(word), parts)
    }

    pub fn headed(head: Tree, parts: impl IntoIterator<Item = Tree>) -> Tree {
        Tree::List([head].into_iter().chain(parts).collect())
    }

    fn write(&self, names: &[Name], nodes: &mut Vec<Node>) {
        let nil = || Node::Name(Name::from_index(Name::NIL_INDEX));
        match self {
            Tree::Word(word) => nodes.push(Node::Name(name(word))),
            Tree::Symbol(symbol) => nodes.push(Node::Name(names[*symbol].clone())),
            Tree::Number(number) => nodes.push(Node::Number(number.clone())),
            Tree::List(items) => {
                for item in items {
                    nodes.push(Node::Pair);
                    item.write(names, nodes);
                }
                nodes.push(nil());
            }
            Tree::Chain { link, items, end } => {
                for item in items {
                    nodes.extend([Node::Pair, Node::Name(names[*link].clone()), Node::Pair]);
                    item.write(names, nodes);
                    nodes.push(Node::Pair);
                }
                end.write(names, nodes);
                nodes.extend(items.iter().map(|_| nil()));
            }
        }
    }
}

fn name(capitals: &str) -> Name {
    Name::parse(capitals).expect("a letter, then letters and digits")
}

/// A symbol's number of arguments, or `None` for a variable. Only symbols of one kind can be confused.
type Kind = Option<usize>;

struct Symbol {
    spelling: String,
    kind: Kind,
    wanted: String,
    claim: Claim,
}

/// Who gets a name that several symbols want, strongest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    Notation,
    Plain,
    Altered,
    Anonymous,
}

/// The symbols and variables of a text.
#[derive(Default)]
pub struct Names {
    symbols: Vec<Symbol>,
    places: FxHashMap<(String, Kind), usize>,
}

impl Names {
    pub fn symbol(&mut self, spelling: &str, arity: usize) -> Tree {
        let is_plain = spelling.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
        let claim = if is_plain { Claim::Plain } else { Claim::Altered };
        Tree::Symbol(self.place(spelling, Some(arity), spelling, claim))
    }

    pub fn variable(&mut self, spelling: &str) -> Tree {
        let is_plain = spelling.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let claim = if is_plain { Claim::Plain } else { Claim::Altered };
        Tree::Symbol(self.place(spelling, None, spelling, claim))
    }

    /// A variable that is none of the text's own, and differs for each number.
    pub fn anonymous(&mut self, number: usize) -> Tree {
        Tree::Symbol(self.place(&format!("anonymous {number}"), None, "ANY", Claim::Anonymous))
    }

    /// The place of a sign of the notation, which always gets the name given here.
    pub fn sign(&mut self, spelling: &str, arity: usize, name: &str) -> usize {
        self.place(spelling, Some(arity), name, Claim::Notation)
    }

    fn place(&mut self, spelling: &str, kind: Kind, wanted: &str, claim: Claim) -> usize {
        *self.places.entry((spelling.to_owned(), kind)).or_insert_with(|| {
            let wanted = wanted.chars().filter(char::is_ascii_alphanumeric).collect::<String>();
            let wanted = wanted.to_ascii_uppercase();
            self.symbols.push(Symbol { spelling: spelling.to_owned(), kind, wanted, claim });
            self.symbols.len() - 1
        })
    }

    /// Chooses the names. No symbol gets one that is reserved at its number of arguments.
    pub fn finish(&self, tree: &Tree, is_reserved: fn(&str, usize) -> bool) -> Data {
        let mut order: Vec<usize> = (0..self.symbols.len()).collect();
        order.sort_by_key(|&place| self.symbols[place].claim);
        let mut taken = FxHashSet::default();
        let mut take = |name: &str, kind: Kind| {
            name.starts_with(|first: char| first.is_ascii_alphabetic())
                && !kind.map_or(name == "NIL", |arity| is_reserved(name, arity))
                && taken.insert((name.to_owned(), kind))
        };
        order.retain(|&place| !take(&self.symbols[place].wanted, self.symbols[place].kind));

        let mut chosen: Vec<String> = self.symbols.iter().map(|symbol| symbol.wanted.clone()).collect();
        let mut last_numbers = FxHashMap::<&str, usize>::default();
        for place in order {
            let Symbol { kind, wanted, .. } = &self.symbols[place];
            let has_letter = wanted.starts_with(|first: char| first.is_ascii_alphabetic());
            let stem = if has_letter { wanted } else { "SYMBOL" };
            let number = last_numbers.entry(stem).or_default();
            chosen[place] = loop {
                *number += 1;
                let candidate = format!("{stem}{number}");
                if take(&candidate, *kind) {
                    break candidate;
                }
            };
        }
        let named = self.symbols.iter().zip(&chosen).filter(|(symbol, _)| symbol.claim != Claim::Anonymous);
        let notes = named
            .filter(|&(symbol, name)| symbol.wanted != *name || !symbol.spelling.is_ascii())
            .map(|(symbol, name)| format!("`{}` is read as {name}", symbol.spelling))
            .collect();
        let mut nodes = Vec::new();
        tree.write(&chosen.iter().map(|capitals| name(capitals)).collect::<Vec<_>>(), &mut nodes);
        Data { value: Value(nodes), notes }
    }
}
