//! Guesses from a loop's latest rounds how its variables go on. Nothing rests on a guess: the trial proves it.

use dashu_ratio::RBig;

use super::sequence::{Ratio, Sequence};
use crate::summaries::int::Int::{self, Small};

/// The prime by which long differences are compared, before their ratio is worked out.
const SIEVE: Int = Small((1 << 31) - 1);
const CHANGES_WORK: usize = 20;

/// For each variable, what it will have gained after j more rounds of `period` arrivals. In the last three rounds its
/// changes must have had one ratio.
pub fn guess(samples: &[(u64, Vec<Int>)], period: usize, work: &mut usize) -> Option<Vec<Sequence>> {
    let latest = samples.len() - 1;
    let mut all_changes = Vec::new();
    for variable in 0..samples[latest].1.len() {
        let value = |rounds: usize| &samples[latest - rounds * period].1[variable];
        let values = [value(3), value(2), value(1), value(0)];
        *work += 4;
        // Nearly all guesses end here, on small values.
        if let [&Small(first), &Small(second), &Small(third), &Small(fourth)] = values {
            let [early, middle, late] = [second - first, third - second, fourth - third];
            if early | middle | late == 0 {
                continue;
            } else if middle == 0 || i128::from(early) * i128::from(late) != i128::from(middle).pow(2) {
                *work += CHANGES_WORK;
                return None;
            }
        } else if values[0] == values[1] && values[1] == values[2] && values[2] == values[3] {
            continue;
        }
        *work += CHANGES_WORK + 10 * values[3].words();
        let changes = [0, 1, 2].map(|round| values[round + 1].clone() - values[round]);
        if changes.iter().any(Int::is_zero) || !may_be_geometric(&changes) {
            return None;
        }
        all_changes.push((variable, changes));
    }
    let mut courses = vec![Sequence::default(); samples[latest].1.len()];
    for (variable, changes) in all_changes {
        *work += 2_000;
        let [first, second, third] = changes.each_ref().map(Int::sum);
        let ratio: RBig = third.proportion(&second).filter(|ratio| first.multiple(ratio) == *second)?;
        courses[variable] = Sequence::term(Ratio::new(ratio.clone())?, 0, third.multiple(&ratio)).summed();
    }
    Some(courses)
}

fn may_be_geometric(changes: &[Int; 3]) -> bool {
    let residue = |number: &Int| number.clone() - &(&number.divide(&SIEVE) * &SIEVE);
    !changes.iter().all(Int::is_written) || {
        let [first, second, third] = changes.each_ref().map(residue);
        residue(&(&first * &third - &(&second * &second))).is_zero()
    }
}
