//! Chooses the encoding of a file that is neither UTF-8 nor marked.
//!
//! Such a file means what it says in Windows-1252, where `×` and `¬` are operators. A likelier encoding is taken
//! only where that changes no more than comments, or where the file is plainly in another script.

use murec_runtime::machine::place::FileId;
use murec_runtime::value::text;

use super::form::is_variable;
use super::token::{Kind, Token, tokens};
use super::{language_of, parse_rec, parse_s};
use crate::front::source::{Diagnostic, Input, Language, check_file_size, with_stack};

impl Input {
    /// Reads the contents of a file.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Input, Box<Diagnostic>> {
        check_file_size(name, bytes.len())?;
        let input = |(text, format)| Input { format, ..Input::new(name, text) };
        let decoded = text::decode_with_format(bytes);
        let first =
            input(decoded.map_err(|error| Diagnostic::general(format!("cannot read {name}: {error}")))?);
        let second = first.format.second_guess(bytes).map(input);
        Ok(second.filter(|second| with_stack(|| is_safe(&first, second))).unwrap_or(first))
    }
}

/// Whether `guess` may stand for `western`.
fn is_safe(western: &Input, guess: &Input) -> bool {
    let language = language_of(western);
    let [ours, theirs] = [western, guess].map(|input| tokens(&input.text, language).unwrap_or_default());
    let agree = |are_alike: &dyn Fn(Kind, &str, &str) -> bool| {
        let is_alike = |(one, other): (&Token, &Token)| {
            one.kind == other.kind && are_alike(one.kind, one.text(&western.text), other.text(&guess.text))
        };
        ours.len() == theirs.len() && ours.iter().zip(&theirs).all(is_alike)
    };
    // No Western word has three letters in a row that are not ASCII.
    let is_foreign = |text: &str| {
        text.split(|next: char| next.is_ascii() || next.is_whitespace())
            .any(|run| run.chars().nth(2).is_some())
    };
    let has_errors = || match language {
        Language::Rec => !parse_rec(&western.text, FileId::default()).errors.is_empty(),
        Language::S => !parse_s(&western.text, FileId::default()).errors.is_empty(),
    };
    agree(&|_, one, other| one == other)
        || ours.iter().any(|token| is_foreign(token.text(&western.text)))
            && agree(&|kind, one, other| kind != Kind::Word || is_variable(one) == is_variable(other))
        || is_foreign(&western.text) && has_errors()
}
