//! From text, in any notation, to one program in macro S.

pub mod load;
pub mod notations;
pub mod rec;
mod s_file;
pub mod source;
pub mod syntax;
