//! From text to syntax trees. The two languages share their tokens and their forms.

pub mod definition;
pub mod form;
mod layout;
pub mod line;
mod parser;
mod token;

pub use layout::layout;
pub use parser::{language_of, no_instruction, parse_form, parse_rec, parse_s, starts_with_item};
