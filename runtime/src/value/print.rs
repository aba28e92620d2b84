//! List notation, with a dot only where one is needed.

use std::fmt;

use super::{Node, Value};
use crate::value::name::Name;

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Nodes(self.nodes()).fmt(out)
    }
}

/// The text of a value's first nodes.
pub(crate) fn show_nodes(nodes: &[Node]) -> String {
    Nodes(nodes).to_string()
}

struct Nodes<'a>(&'a [Node]);

impl fmt::Display for Nodes<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let nil = Name::from_index(Name::NIL_INDEX);
        let mut open_lists = 0usize;
        let mut in_cdr = false;
        for node in self.0 {
            let atom: &dyn fmt::Display = match node {
                Node::Number(number) => number,
                Node::Name(name) => name,
                Node::Pair => {
                    out.write_str(if in_cdr { " " } else { "(" })?;
                    open_lists += usize::from(!in_cdr);
                    in_cdr = false;
                    continue;
                }
            };
            match node {
                _ if !in_cdr => write!(out, "{atom}")?,
                Node::Name(name) if *name == nil => out.write_str(")")?,
                _ => write!(out, " . {atom})")?,
            }
            open_lists -= usize::from(in_cdr);
            in_cdr = open_lists > 0;
        }
        Ok(())
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
