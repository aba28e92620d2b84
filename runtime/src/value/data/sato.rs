//! Sato's two notations: Hyperlisp's reference language (part I), and sexps and formal systems (part II).

pub(super) mod hyperlisp;
mod sexp;
mod spelling;
pub(super) mod systems;
#[cfg(test)]
mod tests;

use super::Data;
use super::scan::{Scanned, Scanner};
use crate::value::Value;
use crate::value::name::Name;

/// A file that is an ordinary value is read as one. Sato's short texts can be too, and mean something else.
pub(super) fn preferring(plain: Option<Value>, as_sato_means: Scanned<Data>) -> Scanned<Data> {
    let Some(value) = plain else { return as_sato_means };
    let is_alike = as_sato_means.is_ok_and(|data| data.value == value);
    let note = "this is read as an ordinary value; add a `%` comment to have it read in Sato's notation";
    Ok(Data { value, notes: if is_alike { Vec::new() } else { vec![note.to_owned()] } })
}

/// The name with this spelling, which has only ASCII letters and digits and begins with a letter.
fn name(spelling: &str) -> Value {
    Value::name(Name::parse(spelling).expect("a letter, then letters and digits"))
}

/// `(word part ...)`
fn form(word: &str, parts: impl IntoIterator<Item = Value>) -> Value {
    Value::pair(name(word), Value::list(parts))
}

/// The seven bits of a character's code, of which both notations build their words.
fn bits(character: u8) -> impl Iterator<Item = Value> {
    (0..7).rev().map(move |place| Value::number(character >> place & 1))
}

/// Takes the first of these spellings of one sign that comes next.
fn eat_any(scanner: &mut Scanner, spellings: &[&str]) -> Scanned<bool> {
    let next = spellings.iter().find(|spelling| scanner.rest().starts_with(**spelling));
    next.map_or(Ok(false), |spelling| scanner.eat(spelling))
}

const DOT: &[&str] = &[".", "·"];
const QUOTE: &[&str] = &["'", "’", "‘"];
