//! Tables and shortened values, for people to read.

use std::fmt::Display;
use std::iter;

use dashu_int::ops::BitTest;
use murec_runtime::UBig;
use murec_runtime::value::{Node, Value};
use unicode_width::UnicodeWidthStr;

/// A longer number takes a noticeable time to write out.
const LONGEST_SHOWN_BITS: usize = 100_000;

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Right,
}

/// `rows` in aligned columns, each row ending in a newline.
pub fn table(columns: &[Align], rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.width())).max();
    let widths: Vec<usize> = (0..columns.len()).map(|column| width(column).unwrap_or(0)).collect();
    let mut text = String::new();
    for row in rows {
        let cells = row.iter().zip(columns).zip(&widths).map(|((cell, align), width)| {
            let padding = " ".repeat(width - cell.width());
            match align {
                Align::Left => format!("{cell}{padding}"),
                Align::Right => format!("{padding}{cell}"),
            }
        });
        text += cells.collect::<Vec<_>>().join("  ").trim_end();
        text.push('\n');
    }
    text
}

/// `text`, with its end left out if it has more than `length` characters.
pub fn shorten(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// About `length` characters of a value, at a cost that does not grow with the digits of its numbers.
pub fn show_value(value: &Value, length: usize) -> String {
    let mut missing = 1;
    let mut nodes = Vec::new();
    for node in value.nodes().iter().take(2 * length) {
        let bits = match node {
            Node::Number(number) => number.bit_len(),
            Node::Name(name) => name.index().bit_len(),
            Node::Pair => 0,
        };
        if bits > LONGEST_SHOWN_BITS {
            let what = if value.as_number().is_some() { "a number" } else { "a value with an atom" };
            return format!("{what} of {bits} bits");
        }
        missing = if *node == Node::Pair { missing + 1 } else { missing - 1 };
        nodes.push(node.clone());
    }
    // What stands in for the nodes that are left out comes after the cut.
    nodes.extend(iter::repeat_n(Node::Number(UBig::ZERO), missing));
    shorten(&Value::from_nodes(nodes).expect("every open pair was closed").to_string(), length)
}

/// The first word of `line`, and the rest.
pub fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim();
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

/// Such as "1 step" or "2 steps".
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortened_value_starts_as_the_whole_one_does() {
        for text in ["7", "(A B C D E F G H)", "((((((((A))))))))", "((1 . 2) (3) NIL 4 5 6 . 7)"] {
            for length in 1..30 {
                assert_eq!(show_value(&text.parse().unwrap(), length), shorten(text, length));
            }
        }
        assert_eq!(show_value(&Value::number(UBig::ONE << 999_999), 10), "a number of 1000000 bits");
    }
}
