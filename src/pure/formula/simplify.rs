//! Rewrites a polynomial to one that has the same value wherever some facts hold.

use dashu_int::ops::{BitTest, RemEuclid};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::atom::{Atom, Operator, floor, power, quotient, rising, small_power};
use super::condition::Condition;
use super::facts::Facts;
use super::polynomial::{MAX_DEGREE, Polynomial};

/// The largest divisor whose remainders are gone through one by one.
pub const MAX_MODULUS: usize = 16;
/// How many combinations of remainders are tried to show that a division is exact.
const MAX_COMBINATIONS: usize = 256;

impl Facts<'_> {
    pub fn is_zero(&self, polynomial: &Polynomial) -> bool {
        if let Some(constant) = polynomial.as_constant() {
            return constant.is_zero();
        }
        let simple = self.aligned(&self.simplify(polynomial));
        match simple.as_constant() {
            Some(constant) => constant.is_zero(),
            None => [&simple, &-&simple].into_iter().all(|side| self.implies(&Condition::natural(side))),
        }
    }

    pub fn are_equal(&self, left: &Polynomial, right: &Polynomial) -> bool {
        left == right || self.is_zero(&(left - right))
    }

    /// Replaces the atoms that the facts fix, and tidies the rest.
    pub fn simplify(&self, polynomial: &Polynomial) -> Polynomial {
        if polynomial.varying_terms().is_empty() {
            return polynomial.clone();
        }
        self.work().spend(10 * polynomial.size());
        self.tidy(&apply(self.equalities(), polynomial))
    }

    /// Atoms that the facts fix, with their values, to be replaced in this order.
    pub fn equalities(&self) -> &[(Atom, Polynomial)] {
        self.solved().get_or_init(|| {
            let mut atoms = Vec::new();
            self.conditions().iter().for_each(|known| known.polynomial().gather_atoms(&mut atoms));
            let rows = self.conditions().iter().map(|known| known.polynomial().clone());
            let mut solved = Vec::new();
            for row in atoms.iter().map(Polynomial::from).chain(rows) {
                let rest = apply(&solved, &row);
                if rest.as_constant().is_none() && self.implies(&Condition::literal(&-&row)) {
                    solved.extend(solve(&rest));
                }
            }
            solved
        })
    }

    /// Puts quotients, powers and products into their simplest forms.
    pub fn tidy(&self, polynomial: &Polynomial) -> Polynomial {
        if polynomial.factors().all(|atom| atom.symbol().is_some()) {
            return polynomial.clone();
        }
        let inner = polynomial.replace_factors(&|atom| atom.with(&|operand| self.tidy(operand)));
        let mut atoms: Vec<_> = inner.factors().collect();
        atoms.sort_unstable();
        atoms.dedup();
        let images: Vec<_> = atoms.iter().map(|atom| self.simpler(atom)).collect();
        absorb_bases(self, inner.replace_factors(&|atom| images[atoms.binary_search(&atom).ok()?].clone()))
    }

    fn simpler(&self, atom: &Atom) -> Option<Polynomial> {
        let Atom::Operation(operator, operands) = atom else { return None };
        let [left, right] = &**operands;
        match operator {
            Operator::Quotient => self.simpler_quotient(atom, left, right),
            Operator::Power if left.is_zero() && self.is_at_least(right, 1) => Some(Polynomial::ZERO),
            Operator::Power if left.as_constant().is_none() => {
                let exponent = usize::try_from(right.as_integer()?).ok()?;
                let is_small = exponent == 1 || exponent.saturating_mul(left.size()) <= MAX_DEGREE;
                (is_small && left.is_whole() && self.is_at_least(left, 0)).then(|| left.raised(exponent))
            }
            Operator::Power => {
                let shift =
                    Some(RBig::from(right.constant_term().ceil())).filter(|shift| !shift.is_zero())?;
                let (base, rest) = (left.as_constant().filter(|base| !base.is_zero())?, right.plus(-&shift));
                let is_down = shift < RBig::ZERO;
                let factor = small_power(&Polynomial::constant(base), &if is_down { -shift } else { shift })?;
                let power =
                    self.is_at_least(if is_down { right } else { &rest }, 0).then(|| power(left, &rest))?;
                Some(if is_down { power.over(factor.constant_term()) } else { &power * &factor })
            }
            Operator::Rising => {
                let missing = usize::try_from(left.plus(-1).as_integer()?).ok().filter(|&count| count > 0)?;
                let one = Polynomial::constant(1);
                let start = rising(&one, &Polynomial::constant(missing)).as_constant()?;
                self.is_at_least(right, 0).then(|| rising(&one, &right.plus(missing)).over(start))
            }
        }
    }

    fn simpler_quotient(
        &self,
        atom: &Atom,
        dividend: &Polynomial,
        divisor: &Polynomial,
    ) -> Option<Polynomial> {
        if let Some((_, divisor)) = atom.as_floor() {
            let remainder = self.fixed_remainder(dividend, &divisor)?;
            return Some(dividend.plus(-RBig::from(remainder)).over(divisor));
        }
        if !self.is_at_least(dividend, 0) || !self.is_at_least(divisor, 1) {
            return None;
        }
        if let Some(divisor) = divisor.as_constant() {
            return Some(floor(&dividend.over(divisor)));
        }
        if self.is_at_least(&(divisor - dividend), 1) {
            return Some(Polynomial::ZERO);
        }
        // Takes out a multiple of the divisor that cancels a term.
        let (leading, unit) = divisor.terms().last()?;
        dividend.terms().iter().find_map(|(monomial, coefficient)| {
            let mut rest = monomial.clone();
            for factor in leading {
                rest.remove(rest.iter().position(|atom| atom == factor)?);
            }
            let times = Polynomial::term(rest, Some(coefficient / unit).filter(RBig::is_int)?);
            let reduced = dividend - &(&times * divisor);
            (reduced.size() < dividend.size() && self.is_at_least(&reduced, 0))
                .then(|| &self.tidy(&quotient(&reduced, divisor)) + &times)
        })
    }

    /// The remainder of a polynomial such as `x^2 + x` or `4^x`, if it is always the same.
    fn fixed_remainder(&self, dividend: &Polynomial, modulus: &UBig) -> Option<UBig> {
        let mut atoms: Vec<_> = dividend.factors().collect();
        atoms.sort_unstable();
        atoms.dedup();
        if dividend.terms().iter().all(|term| term.0.len() < 2)
            && atoms.iter().any(|atom| atom.symbol().is_some())
        {
            return None;
        }
        let mut points = vec![Vec::new()];
        for atom in &atoms {
            let remainders = self.remainders(atom, modulus)?;
            if points.len() * remainders.len() > MAX_COMBINATIONS {
                return None;
            }
            let extended = |point: &Vec<UBig>| -> Vec<_> {
                remainders.iter().map(|next| [&point[..], std::slice::from_ref(next)].concat()).collect()
            };
            points = points.iter().flat_map(extended).collect();
        }
        self.work().spend(10 * points.len() * dividend.size());
        let mut remainders = points.iter().map(|point| {
            let image =
                |atom: &Atom| Some(Polynomial::constant(point[atoms.binary_search(&atom).ok()?].clone()));
            dividend.replace_factors(&image).constant_term().floor().rem_euclid(IBig::from(modulus.clone()))
        });
        let first = remainders.next()?;
        remainders.all(|other| other == first).then_some(first)
    }

    /// All remainders that an atom can have, if they are few.
    fn remainders(&self, atom: &Atom, modulus: &UBig) -> Option<Vec<UBig>> {
        let Some((base, exponent)) = atom.as_exponential() else {
            let count = usize::try_from(modulus).ok().filter(|&count| count <= MAX_COMBINATIONS)?;
            return Some((0..count).map(UBig::from).collect());
        };
        let most = modulus.bit_len().min(MAX_COMBINATIONS) as i32;
        let least = (1..=most).take_while(|&least| self.is_at_least(exponent, least));
        let mut next = least.fold(UBig::ONE % modulus, |power, _| power * &base % modulus);
        let mut remainders = Vec::new();
        while !remainders.contains(&next) {
            if remainders.len() == MAX_MODULUS {
                return None;
            }
            let following = &next * &base % modulus;
            remainders.push(std::mem::replace(&mut next, following));
        }
        Some(remainders)
    }

    /// Writes related powers and products in terms of the least of them, so that they can cancel.
    pub fn aligned(&self, polynomial: &Polynomial) -> Polynomial {
        let mut aligned = polynomial.replace_factors(&in_prime_bases);
        let atoms: Vec<_> = aligned.atoms().into_iter().filter(|atom| atom.symbol().is_none()).collect();
        for _ in &atoms {
            let lowered = |atom: &Atom| atoms.iter().find_map(|lesser| self.in_terms_of(atom, lesser));
            let next = aligned.replace_factors(&lowered);
            if next == aligned || next.is_too_large() {
                break;
            }
            aligned = next;
        }
        aligned
    }

    fn in_terms_of(&self, atom: &Atom, lesser: &Atom) -> Option<Polynomial> {
        let Atom::Operation(operator @ (Operator::Power | Operator::Rising), operands) = atom else {
            return None;
        };
        let ([first, count], [lesser_first, lesser_count]) = (&**operands, lesser.operands_of(*operator)?);
        let small = |difference: Polynomial| usize::try_from(difference.as_integer()?).ok();
        let extra = small(count - lesser_count).filter(|&extra| extra > 0 && extra <= MAX_DEGREE / 3)?;
        let before = small(lesser_first - first).filter(|&before| before <= extra)?;
        let is_exact = first.is_whole() && count.is_whole();
        if !is_exact || !self.is_at_least(first, 0) || !self.is_at_least(lesser_count, 0) {
            return None;
        }
        let factors: Polynomial = match operator {
            Operator::Power => (before == 0).then(|| first.raised(extra))?,
            _ => (0..extra)
                .map(|at| if at < before { first.plus(at) } else { (first + lesser_count).plus(at) })
                .product(),
        };
        Some(&factors * &lesser.into())
    }
}

fn apply(solved: &[(Atom, Polynomial)], polynomial: &Polynomial) -> Polynomial {
    let substituted = |old: Polynomial, (atom, value): &(Atom, Polynomial)| {
        if old.is_too_large() || !old.mentions(atom) { old } else { old.at(atom, value) }
    };
    solved.iter().fold(polynomial.clone(), substituted)
}

/// Solves `row = 0` for its last atom that can stand alone.
fn solve(row: &Polynomial) -> Vec<(Atom, Polynomial)> {
    let solutions = row.factors().filter_map(|atom| {
        let (slope, rest) = row.linear_in(atom)?;
        let value = rest.over(-slope.as_constant()?);
        (value.size() <= MAX_DEGREE / 2).then(|| (atom.clone(), value))
    });
    let rank =
        |(atom, value): &(Atom, Polynomial)| (atom.as_floor().is_some(), value.is_whole(), atom.clone());
    let Some((atom, value)) = solutions.max_by_key(rank) else { return Vec::new() };
    let mut solved = Vec::new();
    // A known remainder also fixes the quotients of the numbers next to the dividend.
    if let Some((dividend, divisor)) = atom.as_floor()
        && let Some(remainder) = (dividend - &value.scaled(&divisor.clone().into())).as_integer()
        && let Ok(modulus @ ..=MAX_MODULUS) = usize::try_from(&divisor)
    {
        for shift in (0..modulus).map(|constant| RBig::from(constant) - dividend.constant_term()) {
            if let [(monomial, _)] = floor(&dividend.plus(shift.clone()).over(modulus)).terms()
                && let [neighbour] = &monomial[..]
                && neighbour.as_floor().is_some_and(|(own, _)| *own == dividend.plus(shift.clone()))
            {
                let carry = ((RBig::from(remainder.clone()) + shift) / RBig::from(modulus)).floor();
                solved.push((neighbour.clone(), value.plus(carry)));
            }
        }
    }
    solved.push((atom, value));
    solved
}

/// `x * x^(y - 1)` is `x^y`.
fn absorb_bases(facts: &Facts, polynomial: Polynomial) -> Polynomial {
    let is_candidate = |atom: &Atom| {
        atom.operands_of(Operator::Power).is_some_and(|[base, exponent]| {
            base.size() == 1 && exponent.is_whole() && exponent.constant_term() < RBig::ZERO
        })
    };
    let absorbed = polynomial.factors().filter(|atom| is_candidate(atom)).find_map(|atom| {
        let [base, exponent] = atom.operands_of(Operator::Power)?;
        let symbol = base.factors().next().filter(|symbol| Polynomial::from(*symbol) == *base)?;
        let (slope, rest) = polynomial.linear_in(atom)?;
        let mut coefficients = slope.coefficients(symbol)?.into_iter();
        coefficients.next().filter(|constant| constant.is_zero() && facts.is_at_least(exponent, 0))?;
        let lowered: Polynomial =
            coefficients.zip(0..).map(|(part, degree)| &part * &base.raised(degree)).sum();
        Some(&(&lowered * &power(base, &exponent.plus(1))) + &rest)
    });
    absorbed.map_or(polynomial, |absorbed| absorb_bases(facts, absorbed))
}

/// `12^x` is `2^x * 2^x * 3^x`.
fn in_prime_bases(atom: &Atom) -> Option<Polynomial> {
    let (base, exponent) = atom.as_exponential()?;
    let mut rest = u8::try_from(base).ok().filter(|&base| base > 3)?;
    let mut product = Polynomial::constant(1);
    for prime in 2..=u8::MAX {
        while rest.is_multiple_of(prime) {
            rest /= prime;
            product = &product * &power(&Polynomial::constant(prime), exponent);
        }
    }
    Some(product)
}
