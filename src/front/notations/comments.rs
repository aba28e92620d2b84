//! What the machines take for comments.

use crate::front::source::Machine;

/// The signs that begin a comment, which runs to the end of the line.
pub fn signs(machine: Machine) -> &'static [&'static str] {
    if machine == Machine::Urm { &["#", "//", "%"] } else { &["#", "//"] }
}

/// The text with blanks for each `/* ... */`. Every other byte keeps its place, and so does each line's end.
pub fn without_blocks(text: &str, machine: Machine) -> String {
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(first) = rest.chars().next() {
        let length = if let Some(inside) = rest.strip_prefix("/*") {
            let Some(end) = inside.find("*/") else { break };
            let (comment, after) = rest.split_at(end + "/**/".len());
            kept.extend(comment.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
            rest = after;
            continue;
        } else if signs(machine).iter().any(|sign| rest.starts_with(sign)) {
            rest.find('\n').unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        kept.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    kept + rest
}
