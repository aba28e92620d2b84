//! The state of a computation whose inputs are symbols, and the ways in which a stretch of it ends.

use super::facts::Facts;
use super::polynomial::Polynomial;

#[derive(Clone, Debug)]
pub struct Snapshot {
    pub position: usize,
    /// A variable that can no longer matter is 0.
    pub values: Vec<Polynomial>,
    /// Where only values are sought, this tallies the recursive calls that were made instead.
    pub steps: Polynomial,
}

#[derive(Clone, Debug)]
pub enum End {
    At(Snapshot),
    /// The computation is undefined, or stays for ever in the loop with this head.
    NoValue(usize),
    /// No formula was found for the loop or the operation at this position.
    Unknown(usize),
}

impl Snapshot {
    pub fn map(&self, change: impl Fn(&Polynomial) -> Polynomial) -> Snapshot {
        Snapshot {
            position: self.position,
            values: self.values.iter().map(&change).collect(),
            steps: change(&self.steps),
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.values.iter().chain([&self.steps]).any(Polynomial::is_too_large)
    }

    /// The same state, with these steps taken before its own.
    pub fn after(self, steps: &Polynomial) -> Snapshot {
        Snapshot { steps: &self.steps + steps, ..self }
    }
}

impl End {
    pub fn at(&self, position: usize) -> Option<&Snapshot> {
        match self {
            End::At(snapshot) if snapshot.position == position => Some(snapshot),
            _ => None,
        }
    }

    pub fn unknown(&self) -> Option<usize> {
        match self {
            End::Unknown(position) => Some(*position),
            _ => None,
        }
    }

    pub fn is_same(facts: &Facts, one: &End, other: &End) -> bool {
        match (one, other) {
            (End::At(one), End::At(other)) if one.position == other.position => {
                let pairs = one.values.iter().zip(&other.values).chain([(&one.steps, &other.steps)]);
                let differences: Vec<_> =
                    pairs.filter(|pair| pair.0 != pair.1).map(|pair| pair.0 - pair.1).collect();
                differences.iter().all(|difference| difference.as_constant().is_none())
                    && differences.iter().rev().all(|difference| facts.is_zero(difference))
            }
            (End::NoValue(one), End::NoValue(other)) | (End::Unknown(one), End::Unknown(other)) => {
                one == other
            }
            _ => false,
        }
    }
}
