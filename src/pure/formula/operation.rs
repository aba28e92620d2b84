//! The operations of macro S, on polynomials.

use murec_runtime::machine::operation::{Predicate, Primitive};

use super::atom::{floor, power, quotient, rising};
use super::cases::{Cases, fork};
use super::condition::Condition;
use super::facts::Facts;
use super::polynomial::Polynomial;

/// The result, which is `None` where it is undefined, if the operation has a formula.
pub fn apply(
    facts: &Facts,
    primitive: Primitive,
    operands: &[Polynomial],
) -> Option<Cases<Option<Polynomial>>> {
    let one = Polynomial::constant(1);
    let value = match (primitive, operands) {
        (Primitive::RequireNumber | Primitive::TruthToNumber, [x]) => x.clone(),
        (Primitive::Factorial, [x]) => rising(&one, x),
        (Primitive::Add, [x, y]) => x + y,
        (Primitive::Multiply, [x, y]) => x * y,
        (Primitive::Power, [x, y]) => power(x, y),
        (Primitive::Pair, [x, y]) => (&power(&Polynomial::constant(2), x) * &(y + y).plus(1)).plus(-1),
        (Primitive::Subtract | Primitive::Monus | Primitive::Distance, [x, y]) => {
            return Some(fork(facts, Condition::natural(&(x - y)), &|_, is_natural| {
                Cases::Only(match primitive {
                    _ if is_natural => Some(x - y),
                    Primitive::Monus => Some(Polynomial::ZERO),
                    Primitive::Distance => Some(y - x),
                    _ => None,
                })
            }));
        }
        (Primitive::Quotient | Primitive::TotalQuotient, [x, y]) => {
            let by_zero = (primitive == Primitive::TotalQuotient).then_some(Polynomial::ZERO);
            return Some(divide(facts, x, y, by_zero, &|quotient| quotient));
        }
        (Primitive::Remainder | Primitive::TotalRemainder, [x, y]) => {
            let by_zero = (primitive == Primitive::TotalRemainder).then(|| x.clone());
            return Some(divide(facts, x, y, by_zero, &|quotient| x - &(y * &quotient)));
        }
        _ => return None,
    };
    Some(Cases::Only(Some(facts.tidy(&value))))
}

fn divide(
    facts: &Facts,
    x: &Polynomial,
    y: &Polynomial,
    by_zero: Option<Polynomial>,
    result: &dyn Fn(Polynomial) -> Polynomial,
) -> Cases<Option<Polynomial>> {
    fork(facts, Condition::positive(y), &|facts, is_positive| {
        let quotient = || y.as_constant().map_or_else(|| quotient(x, y), |y| floor(&x.over(y)));
        Cases::Only(if is_positive { Some(result(facts.tidy(&quotient()))) } else { by_zero.clone() })
    })
}

/// The answer, if the predicate is defined on numbers.
pub fn test(facts: &Facts, predicate: Predicate, operands: &[Polynomial]) -> Option<Cases<bool>> {
    let ask = |facts: &Facts, condition| fork(facts, condition, &|_, answer| Cases::Only(answer));
    let is_zero = |facts: &Facts, natural: &Polynomial| ask(facts, Condition::positive(natural).not());
    Some(match (predicate, operands) {
        (Predicate::IsNumber | Predicate::IsAtom, _) => Cases::Only(true),
        (Predicate::IsName, _) => Cases::Only(false),
        (Predicate::IsNonZero, [x]) => ask(facts, Condition::positive(x)),
        (Predicate::Less, [y, x]) | (Predicate::Greater, [x, y]) => ask(facts, Condition::positive(&(x - y))),
        (Predicate::LessOrEqual, [y, x]) | (Predicate::GreaterOrEqual, [x, y]) => {
            ask(facts, Condition::natural(&(x - y)))
        }
        (Predicate::Equal, [zero, x] | [x, zero]) if zero.is_zero() => is_zero(facts, x),
        (Predicate::Equal, [x, y]) => fork(facts, Condition::natural(&(x - y)), &|facts, is_natural| {
            if is_natural { is_zero(facts, &(x - y)) } else { Cases::Only(false) }
        }),
        (Predicate::Divides, [divisor, x]) => {
            let remainders = apply(facts, Primitive::TotalRemainder, &[x.clone(), divisor.clone()])?;
            remainders.then(facts, &|facts, remainder| is_zero(facts, &remainder.unwrap_or_default()))
        }
        _ => return None,
    })
}
