//! Between byte offsets and positions as editors count them.

use serde::{Deserialize, Serialize};

/// Both count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    /// In UTF-16 units, as in the language server protocol and in JavaScript.
    pub character: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

/// Converts without reading the text again, so a long line costs no more than a short one.
pub struct Lines {
    /// The start of each line, and one past the end of the text.
    starts: Vec<usize>,
    /// The end of each character outside ASCII, in bytes and in UTF-16 units.
    wide: Vec<(usize, usize)>,
}

impl Lines {
    pub fn of(text: &str) -> Lines {
        let (mut starts, mut wide, mut units) = (vec![0], vec![(0, 0)], 0);
        for (offset, character) in text.char_indices() {
            units += character.len_utf16();
            if character == '\n' {
                starts.push(offset + 1);
            } else if !character.is_ascii() {
                wide.push((offset + character.len_utf8(), units));
            }
        }
        starts.push(text.len() + 1);
        Lines { starts, wide }
    }

    pub fn range(&self, bytes: std::ops::Range<usize>) -> Range {
        Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }

    /// A position past the end of its line, or of the text, stands for that end. One between the two units of a
    /// character gives an offset within that character.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&[start, next, ..]) = self.starts.get(line as usize..) else {
            return self.starts[self.starts.len() - 1] - 1;
        };
        let wanted = self.units(start).saturating_add(character as usize).min(self.units(next - 1));
        let (bytes, units) = self.wide[self.wide.partition_point(|&(_, units)| units <= wanted) - 1];
        bytes + wanted - units
    }

    fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        Position { line: line as u32, character: (self.units(offset) - self.units(self.starts[line])) as u32 }
    }

    fn units(&self, offset: usize) -> usize {
        let (bytes, units) = self.wide[self.wide.partition_point(|&(bytes, _)| bytes <= offset) - 1];
        units + offset - bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf_16_units() {
        let text = "é ← 𝑥 ∸ y\n\n𝑥z";
        let lines = Lines::of(text);
        for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
            let mut before = text[..offset].split('\n');
            let line = before.clone().count() as u32 - 1;
            let character = before.next_back().unwrap().encode_utf16().count() as u32;
            assert_eq!(lines.position(offset), Position { line, character });
            assert_eq!(lines.offset(Position { line, character }), offset);
        }
        assert_eq!(lines.offset(Position { line: 0, character: u32::MAX }), text.find('\n').unwrap());
        assert_eq!(lines.offset(Position { line: 9, character: 0 }), text.len());
    }
}
