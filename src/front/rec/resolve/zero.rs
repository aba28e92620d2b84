//! Tests that tell 0 from other numbers.

use murec_runtime::machine::operation::Predicate;

use crate::front::rec::term::{Kind, Local, Operation, Term};

/// A test that compares a variable with a number.
#[derive(Clone, Copy)]
pub struct ZeroTest {
    pub local: Local,
    pub answer_at_zero: bool,
    /// Whether every other number gets the other answer.
    pub is_exact: bool,
    /// Whether every value that is no number does too.
    pub takes_any: bool,
}

pub fn zero_test(test: &Term) -> Option<ZeroTest> {
    let (predicate, operands) = match &test.kind {
        Kind::Not(inner) => {
            return zero_test(inner).map(|test| ZeroTest { answer_at_zero: !test.answer_at_zero, ..test });
        }
        Kind::Variable { .. } => (Predicate::IsNonZero, std::slice::from_ref(test)),
        Kind::Apply(Operation::Predicate(predicate), operands) => (*predicate, &operands[..]),
        _ => return None,
    };
    let bound = operands.get(1).map_or(Some(0), |bound| usize::try_from(bound.as_number()?).ok())?;
    let (answer_at_zero, is_exact) = match (predicate, bound) {
        (Predicate::Equal, 0) => (true, true),
        (Predicate::IsNonZero | Predicate::Greater, _) => (false, bound == 0),
        (Predicate::LessOrEqual, _) => (true, bound == 0),
        (Predicate::Less, 1..) => (true, bound == 1),
        (Predicate::GreaterOrEqual, 1..) => (false, bound == 1),
        _ => return None,
    };
    Some(ZeroTest {
        local: operands[0].as_local()?,
        answer_at_zero,
        is_exact,
        takes_any: predicate == Predicate::Equal,
    })
}
