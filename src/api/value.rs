//! Arguments and results.

use std::fmt;
use std::str::FromStr;

use murec_runtime::UBig;
pub(super) use murec_runtime::value::Value as Inner;

use super::Error;

/// A natural number of any size, a name, or a pair of values. It parses from and prints as list notation.
///
/// ```
/// use murec::Value;
///
/// let list = Value::list(["A".parse()?, Value::from(7)]);
/// assert_eq!(list.to_string(), "(A 7)");
/// let (car, cdr) = list.to_pair().unwrap();
/// assert_eq!(Value::pair(cdr, car), "((7) . a)".parse()?);
/// # Ok::<(), murec::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Value(pub(super) Inner);

impl Value {
    pub(super) fn number(number: UBig) -> Value {
        Value(Inner::number(number))
    }

    /// `(car . cdr)`.
    pub fn pair(car: Value, cdr: Value) -> Value {
        Value(Inner::pair(car.0, cdr.0))
    }

    /// The list of `items`, which ends in `NIL`.
    pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
        Value(Inner::list(items.into_iter().map(|item| item.0)))
    }

    /// The number, if this is one and it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.as_number()?.try_into().ok()
    }

    /// Copies of the car and the cdr, if this is a pair.
    pub fn to_pair(&self) -> Option<(Value, Value)> {
        self.0.split().map(|(car, cdr)| (Value(car), Value(cdr)))
    }
}

impl From<u64> for Value {
    fn from(number: u64) -> Value {
        Value::number(number.into())
    }
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Value, Error> {
        text.parse().map(Value).map_err(|error| Error::usage(format!("{error}, at byte {}", error.offset)))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}
