//! A compiler from recursive definitions, through Davis's language S, to native code.

mod backend;
mod cli;
mod cost;
mod debugger;
mod expand;
mod interp;
mod ir;
mod library;
mod load;
mod macro_s;
mod native;
mod pure;
mod rec;
mod s;
mod source;
mod syntax;

#[doc(hidden)]
pub use cli::main as command_line;
