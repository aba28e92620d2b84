//! Recursive definitions, from their syntax to macro S. The forms of `.s` files pass through here too.
//!
//! In order: [`Resolver`] turns syntax into terms; [`convert_closures`] does away with functional arguments;
//! [`analyse`] classes the functions and finds the counting loops; [`lower`] gives each function's instructions.

mod analysis;
mod builtin;
mod closures;
mod lower;
mod resolve;
mod scope;
mod sexp;
mod term;

pub use analysis::{Breach, Class, Programs, analyse, find_partial, missing_case, slips, warnings};
pub use closures::convert_closures;
pub use lower::{Lowering, Recursion, lower};
pub use resolve::{Resolver, declare};
pub use scope::{Exports, Import, Scope};
pub use sexp::sexp;
pub use term::{Builtin, Definition, Definitions, Local, Role, Term};
