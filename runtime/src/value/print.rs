//! List notation, with a dot only where one is needed.

use std::fmt;

use dashu_int::ops::BitTest;

use super::{Node, Value};
use crate::machine::large;
use crate::machine::limits::{Limit, Watch};
use crate::value::name::Name;

/// How much text is made between looks at the watch.
const BYTES_BETWEEN_CHECKS: usize = 1 << 16;

impl Value {
    /// Its text, which is slow to make for a huge number, and takes memory.
    pub fn show(&self, watch: &Watch) -> Result<String, Limit> {
        for node in self.nodes() {
            if let Node::Number(number) = node {
                large::check_size(number.bit_len(), large::WORKING_SPACE, watch)?;
            }
        }
        show_nodes(self.nodes(), watch)
    }
}

/// The text of a value's first nodes.
pub(crate) fn show_nodes(nodes: &[Node], watch: &Watch) -> Result<String, Limit> {
    let nil = Node::Name(Name::from_index(Name::NIL_INDEX));
    let (mut text, mut checked) = (String::new(), 0);
    let mut open_lists = 0usize;
    let mut in_cdr = false;
    for node in nodes {
        if text.len() > checked + BYTES_BETWEEN_CHECKS {
            watch.check()?;
            checked = text.len();
        }
        let atom = match node {
            _ if in_cdr && *node == nil => String::new(),
            Node::Number(number) => large::to_digits(number, 10, watch)?,
            Node::Name(name) => name.spell(watch)?,
            Node::Pair => {
                text.push(if in_cdr { ' ' } else { '(' });
                open_lists += usize::from(!in_cdr);
                in_cdr = false;
                continue;
            }
        };
        match (in_cdr, atom.is_empty()) {
            (false, _) => text += &atom,
            (true, true) => text.push(')'),
            (true, false) => text.extend([" . ", &atom, ")"]),
        }
        open_lists -= usize::from(in_cdr);
        in_cdr = open_lists > 0;
    }
    Ok(text)
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&show_nodes(self.nodes(), Watch::never()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
