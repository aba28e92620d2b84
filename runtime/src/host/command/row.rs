//! The values on one line of `--inputs`, as a person types them or a spreadsheet saves them.
//!
//! Blanks and commas separate values, as they do in a list. So do semicolons and quotes, but these mark cells,
//! and a cell holds one value: `"1,000"` and `2,5;3` are mistakes, and not several numbers.

use std::ops::Range;

use crate::machine::limits::Watch;
use crate::value::{ReadError, Value};

pub fn read(row: &str, watch: &Watch) -> Result<Vec<Value>, ReadError> {
    read_cells(row, watch).map_err(|error| {
        let rest = row[error.offset..].trim_start_matches(|sign| matches!(sign, '0'..='9' | '.' | ','));
        let cause = "a spreadsheet has rounded this number; format its column as text, and enter it again";
        if rest.starts_with("E+") || rest.starts_with("e+") { mistake(error.offset, cause) } else { error }
    })
}

fn read_cells(row: &str, watch: &Watch) -> Result<Vec<Value>, ReadError> {
    if !row.contains([';', '"']) {
        return Value::read_all_within(row, watch);
    }
    let (mut cells, is_strict) = cells(row)?;
    while cells.pop_if(|cell| row[cell.clone()].trim().is_empty()).is_some() {}
    let mut values = Vec::new();
    for cell in cells {
        let text = &row[cell.clone()];
        let shift = |error: ReadError| ReadError { offset: cell.start + error.offset, ..error };
        let found = Value::read_all_within(text, watch).map_err(shift)?;
        match found.len() {
            0 => return Err(mistake(cell.start, "this cell is empty")),
            2.. if is_strict || row[..cell.start].ends_with('"') => {
                return Err(mistake(
                    cell.start,
                    "a cell holds one value; a number is digits alone, and a list needs parentheses",
                ));
            }
            _ => values.extend(found),
        }
    }
    Ok(values)
}

/// Where the cells are, without their quotes, and whether semicolons separate them.
fn cells(row: &str) -> Result<(Vec<Range<usize>>, bool), ReadError> {
    let by_semicolons = outermost(row).any(|(_, sign)| sign == ';');
    let separators: &[char] = if by_semicolons { &[';'] } else { &[',', '\t'] };
    let ends = outermost(row).filter(|(_, sign)| separators.contains(sign)).map(|(end, _)| end);
    let (mut start, mut cells) = (0, Vec::new());
    for end in ends.chain([row.len()]) {
        let (before, cell) =
            (row[start..end].len() - row[start..end].trim_start().len(), row[start..end].trim());
        let first = start + before;
        cells.push(match cell.strip_prefix('"').map(|rest| rest.split_once('"')) {
            None => first..first + cell.len(),
            Some(Some((inner, ""))) => first + 1..first + 1 + inner.len(),
            Some(Some((inner, _))) => {
                return Err(mistake(
                    first + inner.len() + 2,
                    "a comma, a semicolon or a tab must follow a quoted cell",
                ));
            }
            Some(None) => return Err(mistake(first, "this quote is not closed on its line")),
        });
        start = end + 1;
    }
    Ok((cells, by_semicolons))
}

/// The characters that stand outside all lists and quotes, and the sign that opens each of those.
fn outermost(row: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut depth, mut is_quoted) = (0usize, false);
    row.char_indices().filter(move |&(_, sign)| {
        let is_outside = depth == 0 && !is_quoted;
        match sign {
            '"' if depth == 0 => is_quoted = !is_quoted,
            '(' if !is_quoted => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_outside
    })
}

fn mistake(offset: usize, cause: &str) -> ReadError {
    ReadError { offset, cause: cause.to_owned() }
}

/// The first character of each value, told without reading it.
pub fn initials(row: &str) -> impl Iterator<Item = char> {
    let mut follows_gap = true;
    outermost(row).filter_map(move |(offset, sign)| {
        let is_gap = sign.is_whitespace() || matches!(sign, ',' | ';');
        let begins = !is_gap && (follows_gap || sign == '(');
        follows_gap = is_gap || sign == '(';
        let initial = if sign == '"' { row[offset + 1..].trim_start().chars().next()? } else { sign };
        (begins && initial != '"').then_some(initial)
    })
}

/// Whether every cell begins with a letter, as the labels of columns do: `x`, `input 2`.
pub fn is_labels(row: &str) -> bool {
    let separators: &[char] = if row.contains([',', ';', '\t', '"']) { &[',', ';', '\t'] } else { &[' '] };
    let mut cells = row.split(separators).map(|cell| cell.trim_matches([' ', '"']));
    cells.all(|cell| cell.is_empty() || cell.starts_with(char::is_alphabetic))
}

/// Whether the row begins as a spreadsheet's failed formula does, in any language: `#DIV/0!`, `#NAME?`, `#N/A`.
pub fn begins_with_error(row: &str) -> bool {
    let cell = row.split([',', ';', '\t']).next().unwrap_or_default().trim_matches([' ', '"']);
    let is_shouted =
        cell.contains(char::is_uppercase) && !cell.contains(|c: char| c == ' ' || c.is_lowercase());
    is_shouted && (cell.ends_with(['!', '?']) || cell.contains('/') || cell == "#NV")
}

/// Whether a cell between commas or tabs is empty, so that the values after it move forward.
pub fn has_gap(row: &str) -> bool {
    let is_separator = |sign| matches!(sign, ',' | '\t');
    let (mut last, mut is_after_gap) = (None, false);
    outermost(row).map(|(_, sign)| sign).filter(|&sign| sign != ' ').any(|sign| {
        is_after_gap |= is_separator(sign) && last.is_none_or(|last| last == sign);
        last = Some(sign);
        is_after_gap && !is_separator(sign)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_read_however_they_were_saved() {
        for (row, expected) in [
            ("3;4", "3 4"),
            (r#""12","5""#, "12 5"),
            ("\"(A, B)\"\t7\t", "(A B) 7"),
            (r#" (A, B) ; "C" ;;"#, "(A B) C"),
            (r#"(A, B), "1",2 3"#, "(A B) 1 2 3"),
            (r#""","""#, ""),
            ("1,,2 (A)(B)", "1 2 (A) (B)"),
        ] {
            let values = read(row, Watch::never()).unwrap();
            assert_eq!(values, Value::read_all(expected).unwrap(), "{row}");
            assert_eq!(initials(row).count(), values.len(), "{row}");
        }
    }

    #[test]
    fn a_cell_that_is_not_one_value_is_refused_at_its_place() {
        for (row, offset, cause) in [
            (r#"7,"1,000""#, 3, "one value"),
            ("1;2,5", 2, "one value"),
            ("1;;2", 2, "empty"),
            (r#"1,"2"#, 2, "not closed"),
            (r#""1" "2""#, 3, "must follow"),
            ("1;é", 2, "not a value"),
            ("7,1.23457E+11", 2, "rounded"),
            ("7;1,2E+20", 4, "rounded"),
            ("1;(A", 2, "never closed"),
        ] {
            let error = read(row, Watch::never()).unwrap_err();
            assert!(error.offset == offset && error.cause.contains(cause), "{row}: {error:?}");
        }
    }

    #[test]
    fn only_an_empty_cell_before_a_value_is_a_gap() {
        let rows = ["1,,2", ",2", "1\t\t2", "1, ,2", "1,2,,", "1,\t2", "(A,,B) 2"];
        assert_eq!(rows.map(has_gap), [true, true, true, true, false, false, false]);
    }
}
