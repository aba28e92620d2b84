//! Writes polynomials, tests and definitions as numeric forms of `.rec`.

use std::cmp::Reverse;
use std::fmt;

use dashu_int::ops::UnsignedAbs;
use dashu_ratio::RBig;

use super::atom::{Atom, Operator};
use super::clauses::Definition;
use super::condition::Condition;
use super::polynomial::{Monomial, Polynomial};
use super::regions::Guard;

/// The symbols from here on stand for the remainders in [`Spelling`].
const FIRST_REMAINDER: usize = usize::MAX / 4 * 3;
/// A definition that is no longer than this stands on one line.
const SHORT_LINE: usize = 70;

#[derive(Clone)]
pub struct Test {
    pub condition: Condition,
    pub relation: Relation,
}

/// Of a test's polynomial to 0.
#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    AtLeast,
    Equal,
    Unequal,
}

impl Test {
    /// They say the same as the test, which must not be `Unequal`.
    pub fn conditions(&self) -> impl Iterator<Item = Condition> {
        let converse =
            (self.relation == Relation::Equal).then(|| Condition::literal(&-self.condition.polynomial()));
        std::iter::once(self.condition.clone()).chain(converse)
    }
}

impl fmt::Display for Test {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let spelling = Spelling::shortest(self.condition.polynomial());
        let is_turned = spelling.polynomial.varying_terms().first().is_some_and(|term| term.1 < RBig::ZERO);
        let is_strict =
            self.relation == Relation::AtLeast && spelling.polynomial.constant_term() == RBig::NEG_ONE;
        let polynomial = spelling.polynomial.plus(u8::from(is_strict));
        let [larger, smaller] =
            [&polynomial, &-&polynomial].map(|side| spelling.sum(side, false).join(" + "));
        let [larger, smaller] =
            [larger, smaller].map(|side| if side.is_empty() { "0".to_owned() } else { side });
        let sign = match (is_turned, is_strict) {
            _ if self.relation == Relation::Equal => "=",
            _ if self.relation == Relation::Unequal => "!=",
            (false, false) => ">=",
            (false, true) => ">",
            (true, false) => "<=",
            (true, true) => "<",
        };
        if is_turned {
            write!(out, "{smaller} {sign} {larger}")
        } else {
            write!(out, "{larger} {sign} {smaller}")
        }
    }
}

pub fn guard(guard: &Guard) -> String {
    let all = |tests: &Vec<Test>| tests.iter().map(Test::to_string).collect::<Vec<_>>().join(" and ");
    guard.iter().map(all).collect::<Vec<_>>().join(" or ")
}

/// The definition, with its head and a newline.
pub fn definition(name: &str, arity: usize, definition: &Definition) -> String {
    let inputs: Vec<_> = (1..=arity).map(|index| format!("x{index}")).collect();
    let head = format!("{name}({}) = ", inputs.join(", "));
    let clauses: Vec<_> = match definition {
        Definition::Monus(polynomial) => {
            return format!("{head}{}\n", Spelling::shortest(polynomial).text("-."));
        }
        Definition::Clauses(clauses) => {
            clauses.iter().map(|(tests, value)| (guard(tests), form(value))).collect()
        }
    };
    let tests = || clauses.iter().map(|(tests, _)| if tests.is_empty() { "else" } else { tests });
    let lay_out = |width: usize, separator: &str| {
        let lines = tests().zip(&clauses).map(|(tests, (_, value))| format!("{tests:width$} -> {value}"));
        format!("{head}[{}]\n", lines.collect::<Vec<_>>().join(separator))
    };
    match &clauses[..] {
        [] => format!("{head}[F -> 0]\n"),
        [(tests, value)] if tests.is_empty() => format!("{head}{value}\n"),
        _ if clauses.len() <= 2 && lay_out(0, ", ").len() <= SHORT_LINE => lay_out(0, ", "),
        _ => {
            let width = tests().map(str::len).filter(|&width| width <= SHORT_LINE / 2).max().unwrap_or(0);
            lay_out(width, &format!(",\n{}", " ".repeat(head.len() + 1)))
        }
    }
}

/// A form that has the polynomial's value wherever that is a natural number.
pub fn form(polynomial: &Polynomial) -> String {
    Spelling::shortest(polynomial).text("-")
}

/// A polynomial in which some symbols stand for remainders.
#[derive(Clone)]
struct Spelling {
    polynomial: Polynomial,
    remainders: Vec<String>,
}

impl Spelling {
    /// Writes a dividend as `d * (x / d) + x mod d`, if that leaves no subtraction or a shorter text.
    fn shortest(polynomial: &Polynomial) -> Spelling {
        let plain = Spelling { polynomial: polynomial.clone(), remainders: Vec::new() };
        let mut quotients: Vec<_> = polynomial.factors().collect();
        quotients.sort_unstable();
        quotients.dedup();
        let rank = |spelling: &Spelling| {
            let negative = spelling.polynomial.varying_terms().iter().filter(|term| term.1 < RBig::ZERO);
            (spelling.polynomial.varying_terms().len(), negative.count(), spelling.polynomial.size())
        };
        quotients.into_iter().fold(plain, |best, quotient| {
            best.with_remainder(quotient).filter(|other| rank(other) < rank(&best)).unwrap_or(best)
        })
    }

    fn with_remainder(&self, quotient: &Atom) -> Option<Spelling> {
        let [dividend, divisor] = quotient.operands_of(Operator::Quotient)?;
        let is_lone =
            |(monomial, coefficient): &&(Monomial, RBig)| monomial.len() == 1 && coefficient.is_one();
        let pivot =
            &dividend.terms().iter().find(is_lone).filter(|_| dividend.is_plain() && divisor.is_plain())?.0
                [0];
        let remainder = Polynomial::from(&Atom::Symbol(FIRST_REMAINDER + self.remainders.len()));
        let image = &(&Polynomial::from(pivot) - dividend) + &(&(divisor * &quotient.into()) + &remainder);
        let polynomial = self.polynomial.replace_factors(&|atom| (atom == pivot).then(|| image.clone()));
        let text = format!("{} mod {}", operand(dividend), operand(divisor));
        Some(Spelling { polynomial, remainders: [&self.remainders[..], &[text]].concat() })
    }

    fn text(&self, minus: &str) -> String {
        let (denominator, numerator) = (self.polynomial.denominator(), self.polynomial.numerator());
        let is_product = numerator.terms().len() == 1 && !denominator.is_one();
        let added = self.sum(&numerator, is_product);
        let mut text = if added.is_empty() { "0".to_owned() } else { added.join(" + ") };
        self.sum(&-&numerator, false).iter().for_each(|term| text += &format!(" {minus} {term}"));
        match denominator {
            _ if denominator.is_one() => text,
            _ if is_product && !added.is_empty() => format!("{text} / {denominator}"),
            _ => format!("({text}) / {denominator}"),
        }
    }

    /// The positive terms, those of highest degree first.
    fn sum(&self, polynomial: &Polynomial, is_factor: bool) -> Vec<String> {
        let mut terms: Vec<_> = polynomial.terms().iter().filter(|term| term.1 > RBig::ZERO).collect();
        let powers = |monomial: &Monomial| {
            monomial.iter().filter(|atom| atom.operands_of(Operator::Power).is_some()).count()
        };
        let is_test = |monomial: &Monomial| {
            monomial.iter().any(|atom| atom.as_exponential().is_some_and(|(base, _)| base.is_zero()))
        };
        terms.sort_by(|(left, _), (right, _)| {
            let rank = |monomial| (is_test(monomial), Reverse((powers(monomial), monomial.len())));
            let is_remainder =
                |monomial: &Monomial| monomial.iter().any(|atom| atom.symbol() >= Some(FIRST_REMAINDER));
            rank(left).cmp(&rank(right)).then(is_remainder(left).cmp(&is_remainder(right)))
        });
        let term = |(monomial, coefficient): &(Monomial, RBig)| {
            let is_alone = monomial.len() == 1 && coefficient.is_one() && !is_factor;
            let number = (monomial.is_empty() || !coefficient.is_one())
                .then(|| coefficient.numerator().unsigned_abs().to_string());
            let factors = monomial.chunk_by(Atom::eq).map(|run| match (self.atom(&run[0]), run.len()) {
                _ if let Some((base, exponent)) = run[0].as_exponential()
                    && base.is_zero() =>
                {
                    format!("({} = 0)", operand(exponent))
                }
                (_, degree) if let Some((base, exponent)) = run[0].as_exponential() => {
                    format!("{}^{}", base.pow(degree), operand(exponent))
                }
                (text, 1) if is_alone || run[0].operands_of(Operator::Power).is_some() => text,
                (text, 1) => enclosed(text),
                (text, degree) => format!("{}^{degree}", enclosed(text)),
            });
            number.into_iter().chain(factors).collect::<Vec<_>>().join(" * ")
        };
        terms.into_iter().map(term).collect()
    }

    fn atom(&self, atom: &Atom) -> String {
        match atom {
            Atom::Symbol(index @ FIRST_REMAINDER..) => self.remainders[index - FIRST_REMAINDER].clone(),
            Atom::Symbol(index) => format!("x{}", index + 1),
            Atom::Operation(operator, operands) => {
                let [left, right] = operands.each_ref().map(operand);
                match operator {
                    Operator::Quotient => format!("{left} / {right}"),
                    Operator::Power => format!("{left}^{right}"),
                    Operator::Rising if left == "1" => format!("{right}!"),
                    Operator::Rising => {
                        format!("[{left} = 0 -> 0^{right}, else -> ({left} + {right} - 1)! / ({left} - 1)!]")
                    }
                }
            }
        }
    }
}

/// The operand of an atom, which is 0 where it would be negative.
fn operand(polynomial: &Polynomial) -> String {
    enclosed(Spelling::shortest(polynomial).text("-."))
}

fn enclosed(text: String) -> String {
    if text.chars().all(char::is_alphanumeric) { text } else { format!("({text})") }
}
