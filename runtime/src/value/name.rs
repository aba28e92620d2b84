//! Names, held as their place in the enumeration `A, B, ..., Z, AA, ..., A9, BA, ...`.
//!
//! So no table of names exists: a name means the same in every computation, and `enum` and `index`
//! only change a tag.

use std::fmt;

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use crate::machine::large;
use crate::machine::limits::{Limit, Watch};

const ALPHABET: &[u8; 36] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/// Capitals and digits, beginning with a capital.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(UBig);

impl Name {
    pub const F_INDEX: u64 = 5;
    pub const T_INDEX: u64 = 19;
    pub const NIL_INDEX: u64 = 26 + 26 * 36 + (13 * 36 + 8) * 36 + 11;

    pub fn from_index(index: impl Into<UBig>) -> Name {
        Name(index.into())
    }

    pub fn index(&self) -> &UBig {
        &self.0
    }

    /// The name with this spelling, in either case.
    pub fn parse(spelling: &str) -> Option<Name> {
        Name::parse_within(spelling, Watch::never()).ok()?
    }

    pub fn parse_within(spelling: &str, watch: &Watch) -> Result<Option<Name>, Limit> {
        // Base 36 puts digits before letters, and converts in less than quadratic time.
        let digits = spelling.chars().map(|letter| char::from_digit((letter.to_digit(36)? + 26) % 36, 36));
        let begins_well = spelling.starts_with(|first: char| first.is_ascii_alphabetic());
        let Some(digits) = digits.collect::<Option<String>>().filter(|_| begins_well) else {
            return Ok(None);
        };
        Ok(Some(Name(shorter_than(spelling.len(), watch)? + large::from_digits(&digits, 36, watch)?)))
    }

    pub fn spell(&self, watch: &Watch) -> Result<String, Limit> {
        // A character carries under 5.16993 bits, so this estimate is never too long.
        let mut length = ((self.0.bit_len() as f64 / 5.169_926) as usize).max(1);
        let mut shorter = shorter_than(length, watch)?;
        while let next = &shorter * 36u8 + 26u8
            && next <= self.0
        {
            (length, shorter) = (length + 1, next);
        }
        let digits = large::to_digits(&(&self.0 - shorter), 36, watch)?;
        let padding = std::iter::repeat_n(0, length - digits.len());
        let places = padding.chain(digits.chars().filter_map(|digit| digit.to_digit(36)));
        Ok(places.map(|place| char::from(ALPHABET[place as usize])).collect())
    }
}

/// How many names have fewer than `length` characters.
fn shorter_than(length: usize, watch: &Watch) -> Result<UBig, Limit> {
    Ok((large::radix_power(36, length - 1, watch)? - 1u8) / 35u8 * 26u8)
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(&self.spell(Watch::never()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_enumerated_shorter_first_with_digits_after_z() {
        let known = [("A", 0), ("Z", 25), ("AA", 26), ("A0", 52), ("AAA", 962)];
        let fixed = [("T", Name::T_INDEX), ("F", Name::F_INDEX), ("NIL", Name::NIL_INDEX)];
        for (spelling, index) in known.into_iter().chain(fixed) {
            assert_eq!(Name::from_index(index).to_string(), spelling);
            assert_eq!(Name::parse(spelling), Some(Name::from_index(index)));
        }
    }

    #[test]
    fn the_first_and_last_name_of_each_length_read_back() {
        for length in 0..300 {
            for spelling in [format!("A{}", "A".repeat(length)), format!("Z{}", "9".repeat(length))] {
                assert_eq!(Name::parse(&spelling).unwrap().to_string(), spelling);
            }
        }
    }

    #[test]
    fn other_spellings_are_no_names() {
        for spelling in ["", "3A", "A_B", "É", "A-"] {
            assert_eq!(Name::parse(spelling), None);
        }
    }
}
