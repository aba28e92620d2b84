//! Values outside any computation: constants, arguments and results.

pub mod data;
pub mod name;
mod print;
mod read;
pub mod text;
pub mod word;

use dashu_int::UBig;

use crate::value::name::Name;
pub(crate) use print::show_nodes;
pub use read::ReadError;

/// A natural number, a name, or a pair of values.
///
/// It is stored flat, in prefix order, so nothing done to it recurses, however deep it is.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(Vec<Node>);

/// One node of a value. A pair is followed by the nodes of its car, then those of its cdr.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Node {
    Number(UBig),
    Name(Name),
    Pair,
}

impl Value {
    pub fn number(number: impl Into<UBig>) -> Value {
        Value(vec![Node::Number(number.into())])
    }

    pub fn name(name: Name) -> Value {
        Value(vec![Node::Name(name)])
    }

    pub fn nil() -> Value {
        Value::name(Name::from_index(Name::NIL_INDEX))
    }

    /// `T` or `F`.
    pub fn truth(holds: bool) -> Value {
        Value::name(Name::from_index(if holds { Name::T_INDEX } else { Name::F_INDEX }))
    }

    pub fn pair(car: Value, cdr: Value) -> Value {
        Value::dotted_list([car], cdr)
    }

    pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
        Value::dotted_list(items, Value::nil())
    }

    pub fn dotted_list(items: impl IntoIterator<Item = Value>, end: Value) -> Value {
        let mut nodes = Vec::new();
        for item in items {
            nodes.push(Node::Pair);
            nodes.extend(item.0);
        }
        nodes.extend(end.0);
        Value(nodes)
    }

    /// The value that `nodes` spell, if they spell exactly one.
    pub fn from_nodes(nodes: Vec<Node>) -> Option<Value> {
        (extent(&nodes) == Some(nodes.len())).then_some(Value(nodes))
    }

    pub fn nodes(&self) -> &[Node] {
        &self.0
    }

    pub fn into_nodes(self) -> Vec<Node> {
        self.0
    }

    pub fn as_number(&self) -> Option<&UBig> {
        match &self.0[0] {
            Node::Number(number) => Some(number),
            _ => None,
        }
    }

    pub fn as_name(&self) -> Option<&Name> {
        match &self.0[0] {
            Node::Name(name) => Some(name),
            _ => None,
        }
    }

    /// Copies of the car and the cdr, if this is a pair.
    pub fn split(&self) -> Option<(Value, Value)> {
        let [Node::Pair, rest @ ..] = self.nodes() else { return None };
        let (car, cdr) = rest.split_at(extent(rest)?);
        Some((Value(car.to_vec()), Value(cdr.to_vec())))
    }
}

impl serde::Serialize for Value {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_string())
    }
}

impl<'de> serde::Deserialize<'de> for Value {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

/// How many nodes the first value in `nodes` takes.
fn extent(nodes: &[Node]) -> Option<usize> {
    let mut missing = 1usize;
    let last = nodes.iter().position(|node| {
        missing = if *node == Node::Pair { missing + 1 } else { missing - 1 };
        missing == 0
    });
    last.map(|last| last + 1)
}
