//! Refutes linear inequalities over the natural numbers, by Fourier and Motzkin's elimination.
//!
//! Each derived row is rounded, as Gomory's cuts are. The method is sound, and not complete.

use dashu_int::ops::{DivEuclid, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::work::Work;

/// The rows that are kept after one elimination. Leaving rows out can only lose a refutation.
const MAX_ROWS: usize = 120;

/// The coefficients of the unknowns, then the constant. It says that the sum is at least 0.
pub type Row = Vec<IBig>;

/// Whether the rows are shown to have no solution.
pub fn refute(mut rows: Vec<Row>, unknowns: usize, work: &Work) -> bool {
    rows.extend((0..unknowns).map(|own| (0..=unknowns).map(|at| IBig::from(at == own)).collect()));
    loop {
        let words = rows.iter().map(|row| row[unknowns].as_sign_words().1.len() / 4).sum::<usize>();
        if !work.spend(rows.len() * (unknowns + 4) + words * words / rows.len().max(1)) {
            return false;
        }
        let negative = |entry: &IBig| entry.sign() == Sign::Negative;
        let is_false = |row: &Row| {
            negative(&row[unknowns]) && row[..unknowns].iter().all(|entry| entry.is_zero() || negative(entry))
        };
        if rows.iter().any(is_false) {
            return true;
        }
        // The rows that say that each unknown is natural imply any other without a negative entry.
        rows.retain(|row| {
            row.iter().any(negative) || row[..unknowns].iter().filter(|entry| !entry.is_zero()).count() == 1
        });
        // Of rows that differ only in the constant, the strongest comes first.
        rows.sort_unstable();
        rows.dedup_by(|later, kept| later[..unknowns] == kept[..unknowns]);
        if rows.len() > MAX_ROWS {
            rows.sort_by_cached_key(|row| row.iter().filter(|entry| !entry.is_zero()).count());
            rows.truncate(MAX_ROWS);
        }
        let costs = (0..unknowns).filter_map(|unknown| Some((cost(&rows, unknown)?, unknown)));
        let Some((_, unknown)) = costs.min() else { return false };
        rows = eliminate(rows, unknown);
    }
}

/// Whether eliminating an unknown that occurs loses what rounding could show, and how many rows it makes.
fn cost(rows: &[Row], unknown: usize) -> Option<(bool, usize)> {
    let (mut counts, mut are_steep) = ([0, 0], [false, false]);
    for entry in rows.iter().map(|row| &row[unknown]).filter(|entry| !entry.is_zero()) {
        let side = usize::from(*entry < IBig::ZERO);
        counts[side] += 1;
        are_steep[side] |= !entry.is_one() && *entry != IBig::NEG_ONE;
    }
    (counts != [0, 0]).then_some((are_steep == [true, true], counts[0] * counts[1]))
}

fn eliminate(rows: Vec<Row>, unknown: usize) -> Vec<Row> {
    let (mut kept, bounds): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row[unknown].is_zero());
    let (lower, upper): (Vec<_>, Vec<_>) = bounds.iter().partition(|row| row[unknown] > IBig::ZERO);
    for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
        let sum = low.iter().zip(*high).map(|(own, other)| match own.is_zero() && other.is_zero() {
            true => IBig::ZERO,
            false => other * &low[unknown] - own * &high[unknown],
        });
        kept.push(rounded(sum.collect()));
    }
    kept
}

fn rounded(row: Row) -> Row {
    let mut common = UBig::ZERO;
    for entry in row[..row.len() - 1].iter().filter(|entry| !entry.is_zero()) {
        common = common.gcd(entry.unsigned_abs());
        if common.is_one() {
            return row;
        }
    }
    let common = IBig::from(common.max(UBig::ONE));
    row.into_iter().map(|entry| entry.div_euclid(&common)).collect()
}
