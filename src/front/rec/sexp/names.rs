//! The names that a translation gives to functions, variables and operations.

use murec_runtime::machine::operation::{Predicate, Primitive};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Names {
    taken: FxHashSet<String>,
    counts: FxHashMap<String, usize>,
}

impl Names {
    pub fn avoiding<'a>(reserved: impl IntoIterator<Item = &'a str>) -> Names {
        Names { taken: reserved.into_iter().map(str::to_owned).collect(), counts: FxHashMap::default() }
    }

    /// `word` in capitals, or `fallback` if that leaves no name; with a number after it if that is taken.
    pub fn fresh(&mut self, word: &str, fallback: &str) -> String {
        let mut stem: String = word
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .map(|letter| letter.to_ascii_uppercase())
            .collect();
        if !stem.starts_with(|first: char| first.is_ascii_uppercase()) {
            stem.insert_str(0, fallback);
        }
        let count = self.counts.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { stem.clone() } else { format!("{stem}{count}") };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

pub fn primitive_name(primitive: Primitive) -> &'static str {
    use Primitive::*;
    match primitive {
        Add | RequireNumber => "PLUS",
        Subtract => "DIFFERENCE",
        Monus => "MONUS",
        Multiply => "TIMES",
        Quotient => "QUOTIENT",
        Remainder => "REMAINDER",
        TotalQuotient => "TOTALQUOTIENT",
        TotalRemainder => "TOTALREMAINDER",
        Power => "EXPT",
        Factorial => "FACTORIAL",
        Distance => "DIST",
        Car => "CAR",
        Cdr => "CDR",
        Cons => "CONS",
        Enum => "ENUM",
        Index => "INDEX",
        Concat => "CONCAT",
        Explode => "EXPLODE",
        Prime => "PRIME",
        NthPrime => "NTHPRIME",
        Pair => "PAIR",
        Left => "L",
        Right => "R",
        Godel => "GODEL",
        At => "AT",
        Length => "LT",
        Phi => "PHI",
        Stp => "STP",
        Snap => "SNAP",
        TruthToNumber => "TRUTHTONUMBER",
    }
}

pub fn predicate_name(predicate: Predicate) -> &'static str {
    match predicate {
        Predicate::Equal => "EQUAL",
        Predicate::Less => "LESS",
        Predicate::LessOrEqual => "LESSEQUAL",
        Predicate::Greater => "GREATER",
        Predicate::GreaterOrEqual => "GREATEREQUAL",
        Predicate::Divides => "DIVIDES",
        Predicate::IsAtom => "ATOM",
        Predicate::IsName => "NAME",
        Predicate::IsNumber => "NUM",
        Predicate::IsTrue | Predicate::IsNonZero => unreachable!("a test of a value is no basic function"),
    }
}
