//! Reads values as they are typed in arguments and data files.

use std::str::FromStr;

use super::{Node, Value};
use crate::machine::large;
use crate::machine::limits::{Limit, MAX_DIGITS, Watch};
use crate::value::name::Name;

const NODES_BETWEEN_CHECKS: usize = 1 << 12;

/// Why a text is no value.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct ReadError {
    /// The byte of the text at which the trouble is.
    pub offset: usize,
    pub cause: String,
}

impl FromStr for Value {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Value, ReadError> {
        let mut reader = Reader { text, offset: 0, watch: Watch::never() };
        let value = reader.value()?;
        match reader.peek() {
            None => Ok(value),
            Some(')') => reader.fail("this `)` closes no list"),
            Some(_) => reader.fail("one value was expected, but more follows; a list needs parentheses"),
        }
    }
}

impl Value {
    /// Reads values that stand side by side, as on a line of arguments.
    pub fn read_all(text: &str) -> Result<Vec<Value>, ReadError> {
        Value::read_all_within(text, Watch::never())
    }

    /// Like [`Value::read_all`], and fails too once `watch` does.
    pub fn read_all_within(text: &str, watch: &Watch) -> Result<Vec<Value>, ReadError> {
        let mut reader = Reader { text, offset: 0, watch };
        let mut values = Vec::new();
        while reader.peek().is_some() {
            values.push(reader.value()?);
        }
        Ok(values)
    }
}

struct Reader<'a> {
    text: &'a str,
    offset: usize,
    watch: &'a Watch,
}

struct OpenList {
    offset: usize,
    expects: Expects,
}

#[derive(Clone, Copy, PartialEq)]
enum Expects {
    FirstItem,
    NextItem,
    Tail,
    Close,
}

impl Reader<'_> {
    fn value(&mut self) -> Result<Value, ReadError> {
        let mut nodes = Vec::new();
        let mut open: Vec<OpenList> = Vec::new();
        loop {
            // A pair and an atom are added together, so one of two neighbouring lengths is always met.
            if nodes.len() % NODES_BETWEEN_CHECKS >= NODES_BETWEEN_CHECKS - 2 {
                self.watch.check().or_else(|limit| self.stopped(limit))?;
            }
            let expects = open.last().map(|list| list.expects);
            match (self.peek(), expects) {
                (None, None) => return self.fail("a value was expected"),
                (None, Some(_)) => {
                    self.offset = open[open.len() - 1].offset;
                    return self.fail("this `(` is never closed");
                }
                (Some(')'), None) => return self.fail("this `)` closes no list"),
                (Some(')'), Some(Expects::Tail)) => return self.fail("a value must follow the dot"),
                (Some(')'), Some(expects)) => {
                    if expects != Expects::Close {
                        nodes.push(Node::Name(Name::from_index(Name::NIL_INDEX)));
                    }
                    open.pop();
                    self.offset += 1;
                }
                (Some(_), Some(Expects::Close)) => return self.fail("only one value may follow the dot"),
                (Some(dot @ ('.' | '·')), Some(Expects::NextItem)) => {
                    let innermost = open.len() - 1;
                    open[innermost].expects = Expects::Tail;
                    self.offset += dot.len_utf8();
                }
                (Some('.' | '·'), _) => {
                    return self.fail("a dot may only stand between the items of a list");
                }
                (Some(first), _) => {
                    match open.last_mut() {
                        Some(list) if list.expects == Expects::Tail => list.expects = Expects::Close,
                        Some(list) => {
                            list.expects = Expects::NextItem;
                            nodes.push(Node::Pair);
                        }
                        None => {}
                    }
                    if first == '(' {
                        open.push(OpenList { offset: self.offset, expects: Expects::FirstItem });
                        self.offset += 1;
                    } else {
                        nodes.push(self.atom()?);
                    }
                }
            }
            if open.is_empty() {
                return Ok(Value(nodes));
            }
        }
    }

    fn atom(&mut self) -> Result<Node, ReadError> {
        let rest = &self.text[self.offset..];
        let end = rest.find(|next| is_blank(next) || "().·".contains(next)).unwrap_or(rest.len());
        let (word, after) = rest.split_at(end);
        if word.len() > MAX_DIGITS {
            return self.fail(format!("a number or name may have at most {MAX_DIGITS} characters"));
        }
        let node = if word.bytes().all(|byte| byte.is_ascii_digit()) {
            if after
                .strip_prefix('.')
                .is_some_and(|more| more.starts_with(|next: char| next.is_ascii_digit()))
            {
                return self.fail("numbers are whole; to write a pair of numbers, put spaces around the dot");
            }
            large::from_digits(word, 10, self.watch).map(|number| Some(Node::Number(number)))
        } else {
            Name::parse_within(word, self.watch).map(|name| name.map(Node::Name))
        };
        let Some(node) = node.or_else(|limit| self.stopped(limit))? else {
            let shown: String = word.chars().take(40).flat_map(char::escape_debug).collect();
            return self.fail(if word.starts_with(['-', '−', '–']) {
                format!("`{shown}` is not a value: there are no negative numbers")
            } else {
                format!("`{shown}` is not a value: a number is digits, and a name is a letter, then letters and digits")
            });
        };
        self.offset += word.len();
        Ok(node)
    }

    fn peek(&mut self) -> Option<char> {
        let rest = self.text[self.offset..].trim_start_matches(is_blank);
        self.offset = self.text.len() - rest.len();
        rest.chars().next()
    }

    fn stopped<T>(&self, limit: Limit) -> Result<T, ReadError> {
        self.fail(limit.to_string())
    }

    fn fail<T>(&self, cause: impl Into<String>) -> Result<T, ReadError> {
        Err(ReadError { offset: self.offset, cause: cause.into() })
    }
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == ','
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_print_in_the_shortest_list_notation() {
        for (typed, printed) in [
            ("()", "NIL"),
            ("(a, b . (c))", "(A B C)"),
            ("((A . B) (()) . 007)", "((A . B) (NIL) . 7)"),
            ("(A · B)", "(A . B)"),
            (" 100000000000000000000 ", "100000000000000000000"),
        ] {
            assert_eq!(typed.parse::<Value>().unwrap().to_string(), printed);
        }
    }

    #[test]
    fn bad_text_is_refused_at_its_place() {
        for (typed, offset) in [
            ("", 0),
            ("(A (B)", 0),
            ("A)", 1),
            ("(A . )", 5),
            ("(. A)", 1),
            ("(A . B C)", 7),
            ("(1.5)", 1),
            ("-3", 0),
        ] {
            assert_eq!(typed.parse::<Value>().unwrap_err().offset, offset, "{typed}");
        }
    }

    #[test]
    fn depth_needs_no_machine_stack() {
        let text = format!("{}A{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
        assert!(text.parse::<Value>().unwrap().to_string() == text);
    }
}
