//! Guesses from a loop's latest rounds how its variables go on. Nothing rests on a guess: the trial proves it.

use dashu_ratio::RBig;

use super::sequence::{Ratio, Sequence};
use crate::summaries::int::Int;

/// The prime by which long differences are compared, before their ratio is worked out.
const SIEVE: Int = Int::Small((1 << 31) - 1);

/// For each variable, what it will have gained after j more rounds of `period` arrivals. In the last three rounds its
/// changes must have had one ratio.
pub fn guess(samples: &[(u64, Vec<Int>)], period: usize, work: &mut usize) -> Option<Vec<Sequence>> {
    let latest = samples.len() - 1;
    let mut all_changes = Vec::new();
    for variable in 0..samples[latest].1.len() {
        let values = [3, 2, 1, 0].map(|rounds| &samples[latest - rounds * period].1[variable]);
        *work += 4;
        if values[0] == values[1] && values[1] == values[2] && values[2] == values[3] {
            continue;
        }
        *work += 20 + 10 * values[3].words();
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
