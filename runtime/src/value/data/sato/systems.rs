//! Reads rule blocks (part II, section 2.3) as a system of `formal`, or else one sexp. Either may use the
//! abbreviations for wffs (3.3) and quasi-quotation (4.1).

use super::sexp::Sexp;
use super::spelling::{Spelling, is_short, molecule};
use super::{DOT, QUOTE, eat_any};
use crate::value::Value;
use crate::value::data::Data;
use crate::value::data::scan::{Scanned, Scanner, fail};

const DASH: &[&str] = &["--", "-", "–", "—", "−"];
const IMPLIES: &[&str] = &["→", "->"];
const IFF: &[&str] = &["↔", "<->"];

/// `↔` and `≤` repeat their operands, so each level of them doubles a sexp.
const MAX_REPEATED: usize = 1_000_000;

pub(in crate::value::data) fn read(text: &str) -> Scanned<Data> {
    let text = &without_rule_numbers(text);
    let mut reader = Reader { scanner: Scanner::new(text)?, in_backquote: false, repeated: 0 };
    if reader.scanner.peek() == Some('+') {
        return reader.blocks().map(|blocks| system(&blocks));
    }
    let sexp = reader.group()?;
    if reader.scanner.peek().is_some() {
        return reader.scanner.expected("the end of the file");
    }
    let mut spelling = Spelling::new(&sexp);
    Ok(Data { value: spelling.scope(&sexp, ""), notes: spelling.notes })
}

/// Sato numbers his rules in comments that close, `% 15 %`, where any other runs to the end of its line.
/// Blanks take their place, so that an error keeps its offset.
fn without_rule_numbers(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    for mut rest in text.split_inclusive(['\n', '\r']) {
        while let Some((before, comment)) = rest.split_once('%')
            && let Some((inside, after)) = comment.split_once('%')
            && inside.trim().parse::<u32>().is_ok()
            && inside.starts_with(' ') == inside.ends_with(' ')
        {
            kept.push_str(before);
            kept.push_str(&" ".repeat(inside.len() + "%%".len()));
            rest = after;
        }
        kept.push_str(rest);
    }
    kept
}

/// A predicate and its rules.
type Block<'a> = (&'a str, Vec<Sexp<'a>>);

fn system(blocks: &[Block]) -> Data {
    let whole: Vec<Sexp> =
        blocks.iter().map(|(predicate, rules)| Sexp::call(predicate, rules.clone())).collect();
    let mut spelling = Spelling::new(&Sexp::list(whole));
    let entries = blocks.iter().map(|(predicate, rules)| {
        let mut entry = vec![spelling.symbol(predicate)];
        for (number, rule) in rules.iter().enumerate() {
            entry.push(spelling.scope(rule, &format!(" in rule {number} of `{predicate}`")));
        }
        molecule(entry, Value::nil())
    });
    Data { value: Value::list(entries), notes: spelling.notes }
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    in_backquote: bool,
    repeated: usize,
}

fn imply<'a>(premises: Vec<Sexp<'a>>, conclusion: Sexp<'a>) -> Sexp<'a> {
    Sexp::call("imply", [Sexp::list(premises), conclusion])
}

fn not(wff: Sexp) -> Sexp {
    imply(vec![wff], Sexp::call("or", []))
}

fn is_variable(word: &str) -> bool {
    is_short(word) || word.starts_with(|first: char| first.is_ascii_uppercase())
}

impl<'a> Reader<'a> {
    fn eat(&mut self, spellings: &[&str]) -> Scanned<bool> {
        eat_any(&mut self.scanner, spellings)
    }

    fn blocks(&mut self) -> Scanned<Vec<Block<'a>>> {
        let mut blocks: Vec<Block> = Vec::new();
        while self.scanner.eat("+")? {
            let start = self.scanner.offset;
            let predicate = self.word("the name of a predicate")?;
            if is_variable(predicate) {
                return fail(
                    start,
                    format!(
                        "`{predicate}` is a variable; a predicate begins with two letters, the first in lower case"
                    ),
                );
            }
            if blocks.iter().any(|block| block.0 == predicate) {
                return fail(
                    start,
                    format!("`{predicate}` has a block already, and only the first would count"),
                );
            }
            let mut rules = Vec::new();
            while self.scanner.eat("|")? {
                rules.push(self.rule()?);
            }
            if !matches!(self.scanner.peek(), None | Some(';' | '+')) {
                return self.scanner.expected("`|` and a rule, `-` and a premise, or `;`");
            }
            while self.scanner.eat(";")? {}
            blocks.push((predicate, rules));
        }
        if self.scanner.peek().is_some() {
            self.scanner.expected("`+` and a predicate after `;`")
        } else {
            Ok(blocks)
        }
    }

    /// `[arguments, premise, ...]`
    fn rule(&mut self) -> Scanned<Sexp<'a>> {
        let is_empty = self.scanner.peek().is_none_or(|next| "|;+".contains(next))
            || DASH.iter().any(|dash| self.scanner.rest().starts_with(dash));
        let mut parts = vec![if is_empty { Sexp::Nil } else { self.items()? }];
        while self.eat(DASH)? {
            parts.push(self.sexp()?);
        }
        Ok(Sexp::list(parts))
    }

    /// `s, t . u`
    fn items(&mut self) -> Scanned<Sexp<'a>> {
        let items = if self.scanner.rest().starts_with(['.', '·', ']']) {
            Vec::new()
        } else {
            self.separated(&[","], Self::sexp)?
        };
        Ok(Sexp::dotted(items, if self.eat(DOT)? { self.sexp()? } else { Sexp::Nil }))
    }

    fn separated(
        &mut self,
        sign: &[&str],
        item: fn(&mut Self) -> Scanned<Sexp<'a>>,
    ) -> Scanned<Vec<Sexp<'a>>> {
        let mut items = vec![item(self)?];
        while self.eat(sign)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Where a comma separates nothing else, it separates the premises of an implication.
    fn group(&mut self) -> Scanned<Sexp<'a>> {
        self.implication(&[","])
    }

    fn sexp(&mut self) -> Scanned<Sexp<'a>> {
        self.implication(&[])
    }

    fn implication(&mut self, comma: &[&str]) -> Scanned<Sexp<'a>> {
        self.scanner.descend()?;
        let mut premises = self.separated(comma, Self::disjunction)?;
        let sexp = if self.eat(IMPLIES)? {
            imply(premises, self.implication(comma)?)
        } else if premises.len() > 1 {
            return self.scanner.expected("`→` after these premises");
        } else if self.eat(IFF)? {
            let sides = [premises.remove(0), self.disjunction()?];
            let ([left, right], [left_again, right_again]) = (self.repeat(&sides)?, sides);
            Sexp::call("and", [imply(vec![left], right), imply(vec![right_again], left_again)])
        } else {
            premises.remove(0)
        };
        self.scanner.depth -= 1;
        Ok(sexp)
    }

    fn repeat(&mut self, sides: &[Sexp<'a>; 2]) -> Scanned<[Sexp<'a>; 2]> {
        sides.iter().for_each(|side| side.walk(&mut |_| self.repeated += 1));
        if self.repeated > MAX_REPEATED {
            return fail(
                self.scanner.last_end,
                format!("`↔` and `≤` repeat more than {MAX_REPEATED} parts, the limit for this notation"),
            );
        }
        Ok(sides.clone())
    }

    fn disjunction(&mut self) -> Scanned<Sexp<'a>> {
        self.junction("or", &["∨", "\\/"], |reader| reader.junction("and", &["∧", "/\\"], Self::relation))
    }

    fn junction(
        &mut self,
        symbol: &'a str,
        sign: &[&str],
        item: fn(&mut Self) -> Scanned<Sexp<'a>>,
    ) -> Scanned<Sexp<'a>> {
        self.scanner.descend()?;
        let mut items = self.separated(sign, item)?;
        self.scanner.depth -= 1;
        Ok(if items.len() == 1 { items.remove(0) } else { Sexp::call(symbol, items) })
    }

    fn relation(&mut self) -> Scanned<Sexp<'a>> {
        if self.eat(&["¬", "~"])? {
            self.scanner.descend()?;
            let denied = self.relation()?;
            self.scanner.depth -= 1;
            return Ok(not(denied));
        }
        let left = self.term()?;
        Ok(if self.eat(&["="])? {
            Sexp::call("eq", [left, self.term()?])
        } else if self.eat(&["≠", "!="])? {
            not(Sexp::call("eq", [left, self.term()?]))
        } else if self.eat(&["≤", "≦", "<="])? {
            let sides = [left, self.term()?];
            Sexp::call("or", [Sexp::call("lt", self.repeat(&sides)?), Sexp::call("eq", sides)])
        } else if !self.scanner.rest().starts_with("<->") && self.eat(&["<"])? {
            Sexp::call("lt", [left, self.term()?])
        } else {
            left
        })
    }

    fn term(&mut self) -> Scanned<Sexp<'a>> {
        let (depth, was_in_backquote) = (self.scanner.depth, self.in_backquote);
        self.scanner.descend()?;
        if was_in_backquote && self.scanner.peek() == Some('`') {
            return self.scanner.fail("a backquote may stand inside another only after `/`");
        }
        let term = if self.eat(QUOTE)? {
            Sexp::tagged("quote", self.term()?)
        } else if self.eat(&["#"])? {
            Sexp::tagged("free", self.term()?)
        } else if self.eat(&["`"])? {
            self.in_backquote = true;
            self.term()?.quasi_quoted()
        } else if self.eat(&["/"])? {
            self.in_backquote = false;
            Sexp::tagged("eval", self.term()?)
        } else {
            let mut term = self.primary()?;
            while self.scanner.peek() == Some('[') {
                self.scanner.descend()?;
                term = Sexp::dotted(vec![term], self.primary()?);
            }
            term
        };
        (self.scanner.depth, self.in_backquote) = (depth, was_in_backquote);
        Ok(term)
    }

    fn primary(&mut self) -> Scanned<Sexp<'a>> {
        if self.eat(&["*"])? {
            Ok(Sexp::Nil)
        } else if self.eat(&["⊥"])? {
            Ok(Sexp::call("or", []))
        } else if self.eat(&["∀"])? {
            self.quantified("all")
        } else if self.eat(&["∃"])? {
            self.quantified("ex")
        } else if self.eat(&["["])? {
            let items = self.items()?;
            self.scanner.expect("]").map(|()| items)
        } else if self.eat(&["("])? {
            self.parenthesised()
        } else if self.scanner.peek().is_some_and(|next| next.is_ascii_digit()) {
            self.count()
        } else {
            let word = self.word("a sexp")?;
            match (word, self.scanner.peek()) {
                ("all", Some('(')) => self.quantified("all"),
                ("ex" | "exist" | "exists", Some('(')) => self.quantified("ex"),
                _ if is_variable(word) => Ok(Sexp::Variable(word)),
                _ => Ok(Sexp::Symbol(word)),
            }
        }
    }

    fn count(&mut self) -> Scanned<Sexp<'a>> {
        let Ok(count) = self.scanner.peek_word().parse() else {
            return self.scanner.expected(&format!("a number of at most {}", u16::MAX));
        };
        self.scanner.word()?;
        Ok(if count == 0 { Sexp::Nil } else { Sexp::Count(count) })
    }

    /// `(: s . t)`, `(: s)`, the atom `(s . t)`, or a group.
    fn parenthesised(&mut self) -> Scanned<Sexp<'a>> {
        let has_colon = self.eat(&[":"])?;
        let left = self.group()?;
        let right = if self.eat(DOT)? { Some(self.group()?) } else { None };
        self.scanner.expect(")")?;
        Ok(match right {
            _ if has_colon => Sexp::snoc(left, right.unwrap_or(Sexp::Nil)),
            Some(right) => Sexp::Atom(Box::new(left), Box::new(right)),
            None => left,
        })
    }

    /// `(x, y; wff)`, after ∀ or ∃.
    fn quantified(&mut self, quantifier: &'a str) -> Scanned<Sexp<'a>> {
        self.scanner.expect("(")?;
        let variables = self.separated(&[","], Self::term)?;
        self.scanner.expect(";")?;
        let body = self.group()?;
        self.scanner.expect(")")?;
        Ok(Sexp::call(quantifier, [Sexp::tagged("abs", Sexp::list([Sexp::list(variables), body]))]))
    }

    fn word(&mut self, wanted: &str) -> Scanned<&'a str> {
        let word = self.scanner.peek_word();
        if !word.is_ascii() || !word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
            return self.scanner.expected(wanted);
        }
        self.scanner.word()
    }
}
