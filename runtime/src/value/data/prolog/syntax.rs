//! Prolog's terms, with the standard operators.

use crate::value::data::scan::{Scanned, Scanner, Tree};

pub(super) struct Term {
    pub offset: usize,
    pub shape: Shape,
}

pub(super) enum Shape {
    Variable(String),
    Number(Tree),
    /// An atom, a string with its quotation marks, or a functor with its arguments.
    Compound(String, Vec<Term>),
    /// The items, and what follows the bar.
    List(Vec<Term>, Option<Box<Term>>),
}

/// The priority of what may stand between commas.
const ARGUMENT: u16 = 999;
const CLAUSE: u16 = 1200;

/// An infix operator's priority, and the highest that its left and right operands may have.
fn infix(operator: &str) -> Option<[u16; 3]> {
    Some(match operator {
        ":-" | "-->" => [1200, 1199, 1199],
        ";" => [1100, 1099, 1100],
        "->" | "*->" => [1050, 1049, 1050],
        "," => [1000, 999, 1000],
        "=" | "\\=" | "==" | "\\==" | "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" | "=.." | "@<"
        | "@>" | "@=<" | "@>=" => [700, 699, 699],
        "+" | "-" => [500, 500, 499],
        "*" | "/" | "//" | "mod" | "rem" | "div" => [400, 400, 399],
        "**" => [200, 199, 199],
        "^" | ":" => [200, 199, 200],
        _ => return None,
    })
}

/// The highest priority that a prefix operator's operand may have.
fn prefix(operator: &str) -> Option<u16> {
    match operator {
        ":-" | "?-" => Some(1199),
        "dynamic" | "discontiguous" | "initialization" | "table" => Some(1149),
        "\\+" => Some(900),
        "-" => Some(200),
        _ => None,
    }
}

fn is_sign(character: char) -> bool {
    "+-*/\\^<>=~:.?@#&$".contains(character)
}

/// Reads a term and the full stop after it.
pub(super) fn sentence(scanner: &mut Scanner) -> Scanned<Term> {
    let term = term(scanner, CLAUSE)?;
    if !scanner.eat(".")? {
        return scanner.expected("an operator, or the `.` that ends a clause");
    }
    Ok(term)
}

/// The unquoted atom or punctuation that comes next.
fn peek_atom<'a>(scanner: &Scanner<'a>) -> &'a str {
    match scanner.peek() {
        Some(',' | ';' | '!') => &scanner.rest()[..1],
        Some(first) if is_sign(first) => {
            let signs = scanner.run(is_sign);
            signs.split_once("/*").map_or(signs, |(before, _)| before)
        }
        _ => scanner.peek_word(),
    }
}

fn term(scanner: &mut Scanner, highest: u16) -> Scanned<Term> {
    let depth = scanner.depth;
    scanner.descend()?;
    let (mut left, mut left_priority) = (operand(scanner, highest)?, 0);
    loop {
        let (operator, offset) = (peek_atom(scanner), scanner.offset);
        let Some([priority, left_most, right_most]) = infix(operator).filter(|found| found[0] <= highest)
        else {
            scanner.depth = depth;
            return Ok(left);
        };
        if left_priority > left_most {
            return scanner.fail(format!("this `{operator}` needs parentheses around what is before it"));
        }
        scanner.take(operator.len())?;
        let right = term(scanner, right_most)?;
        left = Term { offset, shape: Shape::Compound(operator.to_owned(), vec![left, right]) };
        left_priority = priority;
        scanner.descend()?;
    }
}

fn operand(scanner: &mut Scanner, highest: u16) -> Scanned<Term> {
    let offset = scanner.offset;
    let shape = match scanner.peek() {
        Some('(') => {
            scanner.take(1)?;
            let inner = term(scanner, CLAUSE)?;
            return scanner.expect(")").map(|()| inner);
        }
        Some('[') => list(scanner)?,
        Some('0'..='9') => Shape::Number(scanner.number()?),
        Some('"') => Shape::Compound(format!("\"{}\"", scanner.quotation()?), Vec::new()),
        Some(first) if first == '_' || first.is_uppercase() => Shape::Variable(scanner.word()?.to_owned()),
        _ => compound(scanner, highest)?,
    };
    Ok(Term { offset, shape })
}

fn compound(scanner: &mut Scanner, highest: u16) -> Scanned<Shape> {
    let functor = match peek_atom(scanner) {
        "" if scanner.peek() == Some('\'') => scanner.quotation()?,
        "" | "," | "." => return scanner.expected("a term"),
        atom if atom == scanner.peek_word() => scanner.word()?.to_owned(),
        atom => scanner.take(atom.len())?.to_owned(),
    };
    let (next, is_adjacent) = (scanner.peek(), scanner.offset == scanner.last_end);
    let ends_here = next.is_none_or(|next| ")]|.".contains(next)) || infix(peek_atom(scanner)).is_some();
    let arguments = match (next, prefix(&functor)) {
        (Some('0'..='9'), _) if functor == "-" && is_adjacent => vec![operand(scanner, 0)?],
        (Some('('), _) if is_adjacent => {
            scanner.take(1)?;
            let arguments = items(scanner)?;
            if !scanner.eat(")")? {
                return scanner.expected("`,` or `)`");
            }
            arguments
        }
        (_, Some(most)) if !ends_here => vec![term(scanner, most.min(highest))?],
        (Some('('), None) => return scanner.fail("no space may stand between a name and its `(`"),
        _ => Vec::new(),
    };
    Ok(Shape::Compound(functor, arguments))
}

fn items(scanner: &mut Scanner) -> Scanned<Vec<Term>> {
    let mut items = Vec::new();
    while items.is_empty() || scanner.eat(",")? {
        items.push(term(scanner, ARGUMENT)?);
    }
    Ok(items)
}

fn list(scanner: &mut Scanner) -> Scanned<Shape> {
    scanner.take(1)?;
    if scanner.eat("]")? {
        return Ok(Shape::List(Vec::new(), None));
    }
    let items = items(scanner)?;
    let tail = if scanner.eat("|")? { Some(Box::new(term(scanner, ARGUMENT)?)) } else { None };
    if !scanner.eat("]")? {
        return scanner.expected(if tail.is_some() { "`]`" } else { "`,`, `|` or `]`" });
    }
    Ok(Shape::List(items, tail))
}
