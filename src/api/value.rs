//! Arguments and results.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use murec_runtime::UBig;
use murec_runtime::value::Node;
pub(super) use murec_runtime::value::Value as Flat;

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
#[derive(Clone)]
pub struct Value(Shape);

/// Halves are shared, so making a pair and taking one apart cost the same at any size. Nothing done to a value
/// recurses, however deep it is.
#[derive(Clone)]
enum Shape {
    Atom(Node),
    Pair(Arc<[Value; 2]>),
}

impl Value {
    pub(super) fn number(number: UBig) -> Value {
        Value(Shape::Atom(Node::Number(number)))
    }

    pub(super) fn from_flat(flat: Flat) -> Value {
        let mut values = Vec::new();
        let pop = |values: &mut Vec<Value>| values.pop().expect("the nodes of a value are balanced");
        for node in flat.into_nodes().into_iter().rev() {
            let value = match node {
                Node::Pair => Value::pair(pop(&mut values), pop(&mut values)),
                atom => Value(Shape::Atom(atom)),
            };
            values.push(value);
        }
        pop(&mut values)
    }

    pub(super) fn to_flat(&self) -> Flat {
        Flat::from_nodes(self.nodes().cloned().collect()).expect("the parts of a value spell one value")
    }

    /// In prefix order.
    fn nodes(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![self];
        std::iter::from_fn(move || match &pending.pop()?.0 {
            Shape::Atom(atom) => Some(atom),
            Shape::Pair(halves) => {
                pending.extend(halves.iter().rev());
                Some(&Node::Pair)
            }
        })
    }

    /// `(car . cdr)`.
    pub fn pair(car: Value, cdr: Value) -> Value {
        Value(Shape::Pair(Arc::new([car, cdr])))
    }

    /// The list of `items`, which ends in `NIL`.
    pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
        let items: Vec<Value> = items.into_iter().collect();
        items.into_iter().rfold(Value::from_flat(Flat::nil()), |rest, item| Value::pair(item, rest))
    }

    /// The number, if this is one and it fits.
    pub fn to_u64(&self) -> Option<u64> {
        let Shape::Atom(Node::Number(number)) = &self.0 else { return None };
        number.try_into().ok()
    }

    /// The car and the cdr, if this is a pair.
    pub fn to_pair(&self) -> Option<(Value, Value)> {
        let Shape::Pair(halves) = &self.0 else { return None };
        Some((halves[0].clone(), halves[1].clone()))
    }

    /// Moves out the halves that are pairs, if no other value shares this one.
    fn release_into(&mut self, pending: &mut Vec<Value>) {
        if let Shape::Pair(halves) = &mut self.0
            && let Some(halves) = Arc::get_mut(halves)
        {
            let pairs = halves.iter_mut().filter(|half| matches!(half.0, Shape::Pair(_)));
            pending.extend(pairs.map(|half| std::mem::replace(half, Value::from(0))));
        }
    }
}

impl Drop for Value {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        self.release_into(&mut pending);
        while let Some(mut value) = pending.pop() {
            value.release_into(&mut pending);
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        self.nodes().eq(other.nodes())
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.nodes().for_each(|node| node.hash(state));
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
        text.parse()
            .map(Value::from_flat)
            .map_err(|error| Error::usage(format!("{error}, at byte {}", error.offset)))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.to_flat().fmt(out)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.to_flat().fmt(out)
    }
}
