//! Sorts what is typed at a prompt.

use murec_runtime::machine::place::Sources;

use crate::front::source::{Diagnostics, with_stack};
use crate::front::syntax::definition::{ItemKind, Pattern};
use crate::front::syntax::{parse_form, parse_rec, starts_with_item};
use crate::s::Notation;

/// What a text typed at a prompt is.
#[derive(Clone, Debug)]
pub enum Typed {
    /// It could go on: a bracket is open, or it ends in an operator.
    Incomplete,
    /// It is no definition, so [`super::form`] takes it and reports what is wrong with it.
    Form,
    Items(Vec<Item>),
}

/// A top-level part of a `.rec` text.
#[derive(Clone, Debug)]
pub enum Item {
    /// One equation. `is_general` if its parameters are all variables, so that it matches every call.
    Equation {
        name: String,
        text: String,
        is_general: bool,
    },
    Use(String),
    Assert,
}

/// Tells what a text typed at a prompt is. It fails on a definition with a syntax error.
pub fn typed(text: &str) -> Result<Typed, Diagnostics> {
    let mut sources = Sources::default();
    let file = sources.add("<input>".to_owned(), text.to_owned());
    with_stack(|| {
        if !starts_with_item(text) {
            let notations = [Notation::Symbolic, Notation::Numeric];
            let is_incomplete =
                notations.into_iter().any(|notation| parse_form(text, file, notation).is_incomplete);
            return Ok(if is_incomplete { Typed::Incomplete } else { Typed::Form });
        }
        let parsed = parse_rec(text, file);
        if parsed.is_incomplete {
            return Ok(Typed::Incomplete);
        } else if !parsed.errors.is_empty() {
            return Err(Diagnostics::new(sources, parsed.errors));
        }
        let items = parsed.tree.into_iter().filter_map(|item| {
            let text = sources.text(item.span).to_owned();
            Some(match item.kind {
                ItemKind::Equation(equation) => {
                    let is_general =
                        equation.patterns.iter().all(|pattern| matches!(pattern, Pattern::Any(_)));
                    Item::Equation { name: equation.name.text, text, is_general }
                }
                ItemKind::Scheme(name, _) => Item::Equation { name: name.text, text, is_general: true },
                ItemKind::Use(_) => Item::Use(text),
                ItemKind::Assert(_) => Item::Assert,
                ItemKind::Export(_) | ItemKind::Broken(_) => return None,
            })
        });
        Ok(Typed::Items(items.collect()))
    })
}
