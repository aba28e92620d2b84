//! Products of prime powers, with exponents of any size.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use rustc_hash::{FxBuildHasher, FxHasher};

use super::estimate::{Estimate, USUAL_BITS};
use super::interval::{Interval, ln_multiple};

/// A power that has just changed joins the coefficient if it is no longer than this.
const SMALL_POWER_BITS: usize = 1 << 12;

static ONE: LazyLock<Monomial> = LazyLock::new(|| Monomial::new(Vec::new()));
static NEXT_CLASS: AtomicU64 = AtomicU64::new(0);

/// Cheap to copy. Monomials share their factors, and with them the logarithms of those.
#[derive(Clone, Debug)]
pub struct Monomial(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    /// By rising prime.
    factors: Vec<Arc<Factor>>,
    digest: u64,
    /// Monomials of one class were found equal, so their thousands of factors are not compared again.
    class: AtomicU64,
    bits: [u64; 2],
    exponent_bits: usize,
    estimate: OnceLock<Estimate>,
    written: OnceLock<UBig>,
    /// The latest modulus, and the residue.
    residue: Mutex<Option<(UBig, UBig)>>,
}

#[derive(Debug)]
pub struct Factor {
    pub prime: u64,
    /// Positive.
    pub exponent: UBig,
    digest: u64,
    /// Bounds on the binary logarithm. The largest word stands for any number from there on.
    bits: [u64; 2],
    logarithm: OnceLock<Interval>,
}

/// `monomial * top / bottom`.
pub struct Product {
    pub monomial: Monomial,
    pub top: UBig,
    pub bottom: UBig,
}

impl Factor {
    fn new(prime: u64, exponent: UBig) -> Arc<Factor> {
        let sixteenths = (UBig::from(prime).pow(16) - 1u8).bit_len();
        let bits = [&exponent * (sixteenths - 1) / 16u8, (&exponent * sixteenths + 15u8) / 16u8];
        let bits = bits.map(|bits| u64::try_from(bits).unwrap_or(u64::MAX));
        let digest = FxBuildHasher.hash_one((prime, &exponent));
        Arc::new(Factor { prime, exponent, digest, bits, logarithm: OnceLock::new() })
    }

    fn written(&self) -> UBig {
        UBig::from(self.prime).pow(usize::try_from(&self.exponent).expect("a written power is short"))
    }
}

impl Monomial {
    fn new(factors: Vec<Arc<Factor>>) -> Monomial {
        let (mut hasher, mut bits, mut exponent_bits) = (FxHasher::default(), [0u64; 2], 0);
        for factor in &factors {
            hasher.write_u64(factor.digest);
            bits = [0, 1].map(|side| bits[side].saturating_add(factor.bits[side]));
            exponent_bits = exponent_bits.max(factor.exponent.bit_len());
        }
        let (estimate, written, residue) = Default::default();
        let digest = hasher.finish();
        let class = NEXT_CLASS.fetch_add(1, Ordering::Relaxed).into();
        Monomial(Arc::new(Shared { factors, digest, class, bits, exponent_bits, estimate, written, residue }))
    }

    pub fn one() -> &'static Monomial {
        &ONE
    }

    /// The primes must rise.
    pub fn of(powers: impl IntoIterator<Item = (u64, UBig)>) -> Monomial {
        let powers = powers.into_iter().filter(|power| !power.1.is_zero());
        Monomial::new(powers.map(|(prime, exponent)| Factor::new(prime, exponent)).collect())
    }

    pub fn factors(&self) -> &[Arc<Factor>] {
        &self.0.factors
    }

    pub fn least_bits(&self) -> u64 {
        self.0.bits[0]
    }

    /// The largest word, if the binary logarithm may be even more.
    pub fn most_bits(&self) -> u64 {
        self.0.bits[1]
    }

    pub fn exponent_bits(&self) -> usize {
        self.0.exponent_bits
    }

    pub fn exponent(&self, prime: u64) -> &UBig {
        let found = self.factors().binary_search_by_key(&prime, |factor| factor.prime);
        found.map_or(const { &UBig::ZERO }, |index| &self.factors()[index].exponent)
    }

    /// The product with these powers. Whatever of it has at most `written_bits` may be written out, and a power
    /// whose exponent comes out negative is, so that must be short.
    pub fn times_powers(&self, powers: &[(u64, IBig)], written_bits: usize) -> Product {
        let (mut top, mut bottom) = (UBig::ONE, UBig::ONE);
        let mut factors = self.factors().to_vec();
        for (prime, change) in powers {
            let found = factors.binary_search_by_key(prime, |factor| factor.prime);
            let exponent = found.map_or(change.clone(), |index| change + &factors.remove(index).exponent);
            let is_negative = exponent < IBig::ZERO;
            let factor = Factor::new(*prime, exponent.unsigned_abs());
            if is_negative {
                bottom *= factor.written();
            } else if factor.bits[1] <= written_bits.min(SMALL_POWER_BITS) as u64 {
                top *= factor.written();
            } else {
                factors.insert(found.unwrap_or_else(|index| index), factor);
            }
        }
        let monomial = Monomial::new(factors);
        if monomial.most_bits() <= written_bits as u64 {
            return Product { monomial: ONE.clone(), top: top * monomial.written(), bottom };
        }
        Product { monomial, top, bottom }
    }

    pub fn times(&self, other: &Monomial) -> Monomial {
        let (short, long) =
            if self.factors().len() < other.factors().len() { (self, other) } else { (other, self) };
        if short.factors().is_empty() {
            return long.clone();
        }
        let powers: Vec<_> =
            short.factors().iter().map(|own| (own.prime, own.exponent.clone().into())).collect();
        long.times_powers(&powers, 0).monomial
    }

    /// The powers whose product is `self / other`.
    pub fn over(&self, other: &Monomial) -> Vec<(u64, IBig)> {
        let mut powers = BTreeMap::new();
        let (mut left, mut right) = (self.factors(), other.factors());
        while !left.is_empty() || !right.is_empty() {
            let first = |factors: &[Arc<Factor>]| factors.first().map_or(u64::MAX, |factor| factor.prime);
            if first(left) == first(right) && is_same(&left[0], &right[0]) {
                (left, right) = (&left[1..], &right[1..]);
            } else if first(left) <= first(right) {
                *powers.entry(left[0].prime).or_insert(IBig::ZERO) += &left[0].exponent;
                left = &left[1..];
            } else {
                *powers.entry(right[0].prime).or_insert(IBig::ZERO) -= &right[0].exponent;
                right = &right[1..];
            }
        }
        powers.into_iter().collect()
    }

    /// What is left of each of the two when their common factor is taken out.
    pub fn excesses(&self, other: &Monomial) -> [Monomial; 2] {
        let powers = self.over(other);
        [Sign::Positive, Sign::Negative].map(|sign| {
            let powers = powers.iter().filter(|power| power.1.sign() == sign);
            Monomial::of(powers.map(|(prime, exponent)| (*prime, exponent.unsigned_abs())))
        })
    }

    /// [`Monomial::written`], by way of a written monomial that may be most of this one.
    pub fn written_after(&self, smaller: &Monomial) -> &UBig {
        if self.0.written.get().is_none()
            && let [top, bottom] = self.excesses(smaller)
            && bottom.most_bits() <= SMALL_POWER_BITS as u64
        {
            _ = self.0.written.set(smaller.written() / bottom.written() * top.written());
        }
        self.written()
    }

    /// The caller has seen from [`Monomial::most_bits`] that this is of a size to be made.
    pub fn written(&self) -> &UBig {
        self.0.written.get_or_init(|| self.factors().iter().rev().map(|factor| factor.written()).product())
    }

    /// The residue, which `find` works out unless the modulus is that of the last call.
    pub fn residue<E>(&self, modulus: &UBig, find: impl FnOnce() -> Result<UBig, E>) -> Result<UBig, E> {
        let mut latest = self.0.residue.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        match &*latest {
            Some((known, residue)) if known == modulus => Ok(residue.clone()),
            _ => Ok(latest.insert((modulus.clone(), find()?)).1.clone()),
        }
    }

    /// With about `bits` correct bits.
    pub fn estimate(&self, bits: usize) -> Estimate {
        let make = || {
            let mut logarithm = Interval::default();
            for factor in self.factors() {
                let own = || ln_multiple(factor.prime, &factor.exponent.clone().into(), bits);
                match bits {
                    USUAL_BITS => logarithm.add(factor.logarithm.get_or_init(own)),
                    _ => logarithm.add(&own()),
                }
            }
            Estimate::of_logarithm(&logarithm, bits)
        };
        if bits == USUAL_BITS { self.0.estimate.get_or_init(make).clone() } else { make() }
    }
}

fn is_same(left: &Arc<Factor>, right: &Arc<Factor>) -> bool {
    Arc::ptr_eq(left, right) || (left.prime == right.prime && left.exponent == right.exponent)
}

impl PartialEq for Monomial {
    fn eq(&self, other: &Monomial) -> bool {
        let classes = [&self.0.class, &other.0.class];
        let [own, others] = classes.map(|class| class.load(Ordering::Relaxed));
        if self.0.digest != other.0.digest || own == others {
            return self.0.digest == other.0.digest;
        }
        let (left, right) = (self.factors(), other.factors());
        let is_equal =
            left.len() == right.len() && left.iter().zip(right).all(|(left, right)| is_same(left, right));
        if is_equal {
            classes.iter().for_each(|class| class.store(own.min(others), Ordering::Relaxed));
        }
        is_equal
    }
}

impl Eq for Monomial {}

impl Hash for Monomial {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.0.digest);
    }
}

/// The primes of a positive number with their exponents, unless it has one that trial division does not soon find.
pub fn factorise(number: &UBig) -> Option<Vec<(u64, usize)>> {
    let (mut rest, mut powers) = (number.clone(), Vec::new());
    for trial in std::iter::once(2).chain((3..1u32 << 16).step_by(2)) {
        if rest < UBig::from(trial * trial) {
            break;
        } else if &rest % trial == 0 {
            powers.push((trial.into(), rest.remove(&trial.into())?));
        }
    }
    powers.extend(Some(u32::try_from(rest).ok()?).filter(|&last| last > 1).map(|last| (last.into(), 1)));
    Some(powers)
}
