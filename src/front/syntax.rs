//! From text to syntax trees. The two languages share their tokens and their forms.

mod comments;
pub mod definition;
mod encoding;
pub mod form;
mod layout;
pub mod line;
mod parser;
pub mod token;

pub use comments::division_in_comment;
pub use layout::layout;
pub use parser::{
    Phrase, PhraseKind, language_of, no_instruction, parse_form, parse_phrases, parse_rec, parse_s,
    starts_with_item,
};
