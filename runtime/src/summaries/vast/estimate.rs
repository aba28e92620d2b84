//! The sign and the leading bits of a sum, between proved bounds.

use std::borrow::Cow;

use dashu_int::ops::{BitTest, DivEuclid, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;

use super::bits_of;
use super::interval::{Interval, exp, ln, ln_multiple};
use super::monomial::Monomial;
use super::sum::Sum;

/// The precision that is tried first, and is nearly always enough.
pub const USUAL_BITS: usize = 128;
/// The places that a logarithm has beyond those that are asked for.
const SPARE_BITS: usize = 48;

/// A number lies between `low * 2^scale` and `high * 2^scale`.
#[derive(Clone, Debug)]
pub struct Estimate {
    pub low: IBig,
    pub high: IBig,
    pub scale: IBig,
}

impl Estimate {
    pub fn of_whole(whole: &IBig) -> Estimate {
        Estimate::trimmed(Interval { low: whole.clone(), high: whole.clone() }, IBig::ZERO, USUAL_BITS)
    }

    /// The number, which is at least 1, whose natural logarithm is given with `places`.
    pub fn of_logarithm(logarithm: &Interval, places: usize) -> Estimate {
        let extra = logarithm.low.bit_len();
        let twos = (&logarithm.low << extra) / ln_multiple(2, &IBig::ONE, places + extra).high;
        let mut rest = ln_multiple(2, &-&twos, places);
        rest.add(logarithm);
        // No more twos were taken than the number holds, so only rounding can make the rest negative.
        rest.low = rest.low.max(IBig::ZERO);
        let Interval { low, high } = exp(&rest, places);
        Estimate { low, high, scale: twos - places }
    }

    fn trimmed(interval: Interval, scale: IBig, bits: usize) -> Estimate {
        let dropped = interval.high.bit_len().saturating_sub(bits);
        let Interval { low, high } = interval.shortened(dropped);
        Estimate { low, high, scale: scale + dropped }
    }

    fn interval(&self) -> Interval {
        Interval { low: self.low.clone(), high: self.high.clone() }
    }

    /// Has just about `bits` bits, so that the scale tells the size.
    fn times(&self, factor: &RBig, bits: usize) -> Estimate {
        let extra = factor.denominator().bit_len();
        let Interval { low, high } = self.interval().times(&(factor.numerator() << extra));
        let bottom = IBig::from(factor.denominator().clone());
        let interval = Interval { low: low.div_euclid(&bottom), high: -(-high).div_euclid(&bottom) };
        Estimate::trimmed(interval, &self.scale - extra, bits)
    }

    /// Bounds on the common logarithm of a positive number, in units of `10^-decimals`.
    pub fn log10(&self, decimals: usize) -> (IBig, IBig) {
        let (places, extra) = (4 * decimals + SPARE_BITS, self.scale.bit_len());
        let twos = ln_multiple(2, &self.scale, places);
        let mut ten = ln_multiple(2, &IBig::ONE, places + extra);
        ten.add(&ln_multiple(5, &IBig::ONE, places + extra));
        let unit = IBig::from(10u8).pow(decimals) << extra;
        let leading = ln(&(&self.low).unsigned_abs(), places);
        let low = (twos.low + leading.low).max(IBig::ZERO);
        // ln (1 + x) is at most x.
        let high = twos.high + leading.high + ((&self.high - &self.low) << places) / &self.low + 1;
        (low * &unit / ten.high, high * unit / ten.low + 1)
    }
}

/// Whether the sum is negative, and a lower bound on the binary logarithm of its magnitude. `None` if it is 0.
pub fn size(sum: &mut Cow<Sum>) -> Option<(bool, u64)> {
    let saturated = |bits: IBig| u64::try_from(bits.max(IBig::ZERO)).unwrap_or(u64::MAX);
    // For each sign: its largest term has at least so many bits, and no term has more than so many.
    let (mut least, mut most) = ([i128::MIN / 2; 2], [i128::MIN / 2; 2]);
    for (monomial, coefficient) in sum.parts() {
        let (side, (top, bottom)) = (usize::from(coefficient.sign() == Sign::Negative), bits_of(coefficient));
        let own = top as i128 - bottom as i128;
        let highest =
            if monomial.most_bits() == u64::MAX { i128::MAX / 2 } else { monomial.most_bits().into() };
        least[side] = least[side].max(i128::from(monomial.least_bits()) + own - 1);
        most[side] = most[side].max(highest + own + 1);
    }
    let margin = (sum.terms.len() + 1).bit_len() as i128 + 1;
    if let Some(side) = (0..2).find(|&side| least[side] > most[1 - side] + margin) {
        return Some((side == 1, saturated((least[side] - 1).into())));
    }
    let Estimate { low, high, scale } = estimate(sum, 1)?;
    let is_negative = high < IBig::ZERO;
    Some((is_negative, saturated(scale + low.unsigned_abs().min(high.unsigned_abs()).bit_len() - 1)))
}

/// With at least `accuracy` correct bits, or `None` for 0. Terms that cancel are joined on the way.
///
/// This ends, because at some precision all terms would be joined into one.
pub fn estimate(sum: &mut Cow<Sum>, accuracy: usize) -> Option<Estimate> {
    let mut bits = USUAL_BITS;
    loop {
        let term =
            |(monomial, coefficient): (&Monomial, &RBig)| monomial.estimate(bits).times(coefficient, bits);
        let terms: Vec<Estimate> = sum.parts().map(term).collect();
        let scale = terms.iter().map(|term| &term.scale).max()?.clone();
        let below =
            |term: &Estimate| usize::try_from(&scale - &term.scale).unwrap_or(usize::MAX).min(bits + 2);
        let mut total = Interval::default();
        terms.iter().for_each(|term| total.add(&term.interval().shortened(below(term))));
        let Interval { low, high } = total;
        let width = (&high - &low).unsigned_abs();
        if width << accuracy < (&low).unsigned_abs().min((&high).unsigned_abs()) {
            return Some(Estimate { low, high, scale });
        }
        let leading = sum.parts().zip(&terms).filter(|(_, term)| below(term) < bits);
        let leading: Vec<_> = leading.map(|(part, _)| (part.0.clone(), part.1.clone())).collect();
        if !join_two(sum, &leading, bits) {
            bits *= 2;
        }
    }
}

/// Makes one term of two whose ratio is short, and says whether there were such.
fn join_two(sum: &mut Cow<Sum>, terms: &[(Monomial, RBig)], bits: usize) -> bool {
    for (index, first) in terms.iter().enumerate() {
        for second in &terms[..index] {
            let powers = first.0.over(&second.0);
            let length: UBig = powers.iter().map(|power| (&power.1).unsigned_abs()).sum();
            let own: usize =
                [&first.1, &second.1].map(bits_of).iter().map(|(top, bottom)| top + bottom).sum();
            if length <= UBig::from(8 * bits + own) {
                let [first_excess, second_excess] = first.0.excesses(&second.0);
                let common = first.0.times_powers(&Monomial::one().over(&first_excess), 0);
                let sum = sum.to_mut();
                [first, second].into_iter().for_each(|term| sum.add_term(&term.0, -&term.1));
                sum.add_product(
                    &(&first.1 * first_excess.written() + &second.1 * second_excess.written()),
                    &common,
                );
                return true;
            }
        }
    }
    false
}
