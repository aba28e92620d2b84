//! Reads the reference language (part I, sections 4 and 5.3) as a form, or as definitions, of `hyperlisp`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{DOT, QUOTE, bits, eat_any, form, name};
use crate::value::Value;
use crate::value::data::Data;
use crate::value::data::scan::{Scanned, Scanner, fail};

/// Names that the library's notation never reads as literals.
const MARKS: [&str; 3] = ["NIL", "SQ", "RND"];
/// Names that it reads as literals anywhere but at the head of a list.
const HEADS: [&str; 4] = ["QUOTE", "LAMBDA", "LABEL", "AS"];

/// Sato codes `;` as `,`, so they are one sign.
const COMMA: &[&str] = &[",", ";"];

pub(in crate::value::data) fn read(text: &str) -> Scanned<Data> {
    let words = text.split(|next: char| !next.is_ascii_alphanumeric());
    let literals = words.filter(|word| word.starts_with(|first: char| first.is_ascii_lowercase()));
    let mut reader = Reader {
        scanner: Scanner::new(text)?,
        taken: literals.chain(MARKS).chain(HEADS).map(str::to_ascii_uppercase).collect(),
        names: FxHashMap::default(),
        bound: Vec::new(),
    };
    let value = if reader.scanner.peek_word() == "Def" { reader.definitions()? } else { reader.form()? };
    if reader.scanner.peek().is_some() {
        return reader.scanner.expected("the end of the file");
    }
    Ok(Data { value, notes: Vec::new() })
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    /// Names have one case, so a metaliteral must keep clear of the literals and of the other metaliterals.
    taken: FxHashSet<String>,
    names: FxHashMap<&'a str, Value>,
    bound: Vec<&'a str>,
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    Round,
    Square,
}

/// What stands between two brackets.
struct Items {
    bracket: Bracket,
    items: Vec<Value>,
    tail: Option<Value>,
}

impl Items {
    fn into_form(self) -> Value {
        let is_misread =
            self.items.first().is_some_and(|first| HEADS.iter().any(|head| *first == name(head)));
        let mark = match self.bracket {
            Bracket::Square => Some(name("SQ")),
            Bracket::Round => is_misread.then(|| name("RND")),
        };
        let tail = match self.tail {
            Some(atom) if atom.0.len() == 1 => atom,
            Some(compound) => Value::list([Value::number(2u8), compound]),
            None => Value::nil(),
        };
        Value::dotted_list(mark.into_iter().chain(self.items), tail)
    }
}

impl<'a> Reader<'a> {
    /// `Def{ unit metalist = form; ... }`
    fn definitions(&mut self) -> Scanned<Value> {
        self.scanner.word()?;
        self.scanner.expect("{")?;
        let mut definitions = Vec::new();
        while !self.scanner.eat("}")? {
            let function = self.unit()?;
            let Some(pattern) = self.metalist()? else {
                return self.scanner.expected("a list of parameters");
            };
            self.scanner.expect("=")?;
            definitions.push(Value::list([function, pattern, self.form()?]));
            self.bound.clear();
            if !eat_any(&mut self.scanner, COMMA)? && self.scanner.peek() != Some('}') {
                return self.scanner.expected("`;` or `}`");
            }
        }
        Ok(Value::list(definitions))
    }

    fn form(&mut self) -> Scanned<Value> {
        let first = self.term()?;
        if !self.scanner.eat(":")? {
            return Ok(first);
        }
        Ok(Items { bracket: Bracket::Round, items: vec![first, self.term()?], tail: None }.into_form())
    }

    fn term(&mut self) -> Scanned<Value> {
        let depth = self.scanner.depth;
        let mut term = self.unit()?;
        while let Some(mut arguments) = self.items(Self::form)? {
            self.scanner.descend()?;
            arguments.items.insert(0, term);
            term = arguments.into_form();
        }
        self.scanner.depth = depth;
        Ok(term)
    }

    fn unit(&mut self) -> Scanned<Value> {
        self.scanner.descend()?;
        let unit = if eat_any(&mut self.scanner, QUOTE)? {
            form("QUOTE", [self.unit()?])
        } else if eat_any(&mut self.scanner, &["λ", "\\"])? {
            self.abstraction("LAMBDA")?
        } else if eat_any(&mut self.scanner, &["Λ", "/"])? {
            self.abstraction("LABEL")?
        } else if let Some(items) = self.items(Self::form)? {
            if items.items.is_empty() { items.tail.unwrap_or(Value::number(0u8)) } else { items.into_form() }
        } else {
            self.word()?
        };
        self.scanner.depth -= 1;
        Ok(unit)
    }

    fn word(&mut self) -> Scanned<Value> {
        let (word, start) = (self.next_word(), self.scanner.offset);
        let value = match word.bytes().next() {
            Some(digit @ (b'0' | b'1')) if word.len() == 1 => Value::number(digit - b'0'),
            Some(b'0'..=b'9') => return self.scanner.fail("the only numbers are 0 and 1"),
            Some(b'a'..=b'z') => literal(word),
            Some(_) if self.bound.contains(&word) => self.metaliteral(word),
            Some(_) => {
                return fail(
                    start,
                    format!("the metaliteral `{word}` is free: no λ, Λ or definition binds it here"),
                );
            }
            None => return self.scanner.expected("a form"),
        };
        self.scanner.take(word.len())?;
        Ok(value)
    }

    fn next_word(&self) -> &'a str {
        self.scanner.run(|next| next.is_ascii_alphanumeric())
    }

    fn metaliteral(&mut self, word: &'a str) -> Value {
        let chosen = self.names.entry(word).or_insert_with(|| {
            let (mut candidate, mut number) = (word.to_ascii_uppercase(), 0);
            while !self.taken.insert(candidate.clone()) {
                number += 1;
                candidate = format!("{}{number}", word.to_ascii_uppercase());
            }
            name(&candidate)
        });
        chosen.clone()
    }

    /// `(metaterm; form)`, after λ or Λ.
    fn abstraction(&mut self, kind: &str) -> Scanned<Value> {
        let outer = self.bound.len();
        self.scanner.expect("(")?;
        let pattern = self.metaterm()?;
        if !eat_any(&mut self.scanner, COMMA)? {
            return self.scanner.expected("`;`");
        }
        let body = self.form()?;
        self.scanner.expect(")")?;
        self.bound.truncate(outer);
        Ok(form(kind, [pattern, body]))
    }

    fn metaterm(&mut self) -> Scanned<Value> {
        self.scanner.descend()?;
        let word = self.next_word();
        let mut pattern = if let Some(metalist) = self.metalist()? {
            metalist
        } else if word == "0" {
            self.scanner.take(1).map(|_| Value::number(0u8))?
        } else if word.starts_with(|first: char| first.is_ascii_uppercase()) {
            self.bound.push(self.scanner.take(word.len())?);
            self.metaliteral(word)
        } else {
            return self
                .scanner
                .expected("a metaliteral, which begins with a capital, or 0 or a list of them");
        };
        if self.scanner.eat("=")? {
            pattern = form("AS", [pattern, self.metaterm()?]);
        }
        self.scanner.depth -= 1;
        Ok(pattern)
    }

    /// A pattern takes atoms and molecules apart alike, so its brackets do not matter.
    fn metalist(&mut self) -> Scanned<Option<Value>> {
        Ok(self
            .items(Self::metaterm)?
            .map(|parts| Value::dotted_list(parts.items, parts.tail.unwrap_or(Value::nil()))))
    }

    /// A list in either kind of bracket, if one comes next.
    fn items(&mut self, item: fn(&mut Self) -> Scanned<Value>) -> Scanned<Option<Items>> {
        let (bracket, close) = match self.scanner.peek() {
            Some('(') => (Bracket::Round, ")"),
            Some('[') => (Bracket::Square, "]"),
            _ => return Ok(None),
        };
        self.scanner.take(1)?;
        let mut items = Vec::new();
        let mut goes_on = !self.scanner.rest().starts_with([')', ']', '.', '·']);
        while goes_on {
            items.push(item(self)?);
            goes_on = eat_any(&mut self.scanner, COMMA)?;
        }
        let tail = if eat_any(&mut self.scanner, DOT)? { Some(item(self)?) } else { None };
        if !self.scanner.eat(close)? {
            let wanted = if tail.is_some() { format!("`{close}`") } else { format!("`,` or `{close}`") };
            return self.scanner.expected(&wanted);
        }
        Ok(Some(Items { bracket, items, tail }))
    }
}

/// A literal's name, or the list of its characters where no name stands for it.
fn literal(word: &str) -> Value {
    let capitals = word.to_ascii_uppercase();
    if word.bytes().any(|byte| byte.is_ascii_uppercase()) || MARKS.contains(&capitals.as_str()) {
        return form("SQ", word.bytes().map(|character| form("SQ", bits(character))));
    }
    name(&capitals)
}
