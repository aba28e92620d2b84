//! Made-up inputs: the smallest ones in order, random ones, and reductions of a given one.

use fastrand::Rng;
use indexmap::IndexSet;
use murec_runtime::UBig;
use murec_runtime::value::name::Name;
use murec_runtime::value::{Node, Value};

use super::domain::{Domain, Kind};

/// The size of a name that is not `NIL` or among the first few letters.
const LARGEST_NAME_SIZE: usize = 4;
/// How often a random input may turn out to be one that was already made, for each one asked for.
const RETRIES: usize = 10;

/// Up to `count` different inputs, by rising size: half are the very smallest, and the rest are random.
pub fn generate(domain: &Domain, count: usize, seed: u64) -> Vec<Vec<Value>> {
    let mut inputs: IndexSet<_> = smallest(domain, count.div_ceil(2)).into_iter().collect();
    let largest_so_far = inputs.last().map_or(0, |input| size(input));
    let mut random = Random { rng: Rng::with_seed(seed), domain, reach: 3 * largest_so_far + 10 };
    for _ in 0..RETRIES * count {
        if inputs.len() < count {
            inputs.insert(domain.kinds.iter().map(|&kind| random.argument(kind)).collect());
        }
    }
    let mut inputs: Vec<_> = inputs.into_iter().collect();
    inputs.sort_by_cached_key(|input| size(input));
    inputs
}

/// A number counts as itself, `NIL` as 0, `A` as 1 and so on, and a pair as 1 more than its parts.
pub fn size(input: &[Value]) -> usize {
    let word = |number: &UBig| usize::try_from(number).unwrap_or(usize::MAX);
    let sizes = input.iter().flat_map(Value::nodes).map(|node| match node {
        Node::Number(number) => word(number),
        Node::Name(name) if *name == Name::from_index(Name::NIL_INDEX) => 0,
        Node::Name(name) => word(name.index()).saturating_add(1).min(LARGEST_NAME_SIZE),
        Node::Pair => 1,
    });
    sizes.fold(0, usize::saturating_add)
}

/// The first `count` inputs in order of size.
pub fn smallest(domain: &Domain, count: usize) -> Vec<Vec<Value>> {
    if domain.kinds.is_empty() {
        return vec![Vec::new()];
    }
    let mut enumeration =
        Enumeration { kinds: &domain.kinds, by_size: Vec::new(), inputs: Vec::new(), count };
    for size in 0.. {
        if enumeration.inputs.len() == count {
            break;
        }
        if domain.kinds.contains(&Kind::Any) {
            enumeration.add_size();
        }
        enumeration.complete(&mut Vec::new(), size);
    }
    enumeration.inputs
}

struct Enumeration<'a> {
    kinds: &'a [Kind],
    /// The symbolic values of each size.
    by_size: Vec<Vec<Value>>,
    inputs: Vec<Vec<Value>>,
    count: usize,
}

impl Enumeration<'_> {
    fn add_size(&mut self) {
        let size = self.by_size.len();
        let name = match size {
            0 => Some(Value::nil()),
            1..LARGEST_NAME_SIZE => Some(Value::name(Name::from_index(size - 1))),
            _ => None,
        };
        let pairs = self.by_size.iter().zip(self.by_size.iter().rev()).flat_map(|(cars, cdrs)| {
            cars.iter().flat_map(|car| cdrs.iter().map(|cdr| Value::pair(car.clone(), cdr.clone())))
        });
        let values = name.into_iter().chain([Value::number(size)]).chain(pairs).take(self.count).collect();
        self.by_size.push(values);
    }

    /// Adds the inputs that start with `chosen`, and whose other arguments have the size `left` in all.
    fn complete(&mut self, chosen: &mut Vec<Value>, left: usize) {
        let Some(&kind) = self.kinds.get(chosen.len()) else { return self.inputs.push(chosen.clone()) };
        let is_last = chosen.len() + 1 == self.kinds.len();
        for size in if is_last { left } else { 0 }..=left {
            let values =
                if kind == Kind::Any { self.by_size[size].clone() } else { vec![Value::number(size)] };
            for value in values {
                if self.inputs.len() == self.count {
                    return;
                }
                chosen.push(value);
                self.complete(chosen, left - size);
                chosen.pop();
            }
        }
    }
}

struct Random<'a> {
    rng: Rng,
    domain: &'a Domain,
    /// The largest number to make. Recursive definitions are often slow on numbers that are not small.
    reach: usize,
}

/// Which atoms one value is made of.
#[derive(Clone, Copy)]
enum Atoms {
    Numbers,
    Letters,
    Mixed,
}

impl Random<'_> {
    fn argument(&mut self, kind: Kind) -> Value {
        if kind == Kind::Number {
            return Value::number(self.rng.usize(..=self.reach));
        }
        let atoms = [Atoms::Numbers, Atoms::Letters, Atoms::Mixed][self.rng.usize(..3)];
        match self.rng.u8(..8) {
            0 => self.atom(atoms),
            1..=3 => Value::list((0..self.rng.usize(..8)).map(|_| self.atom(atoms))),
            4 | 5 => self.tree(atoms, 3),
            _ => self.term(3),
        }
    }

    fn atom(&mut self, atoms: Atoms) -> Value {
        match atoms {
            Atoms::Numbers => Value::number(self.rng.u8(..10)),
            Atoms::Letters => Value::name(Name::from_index(self.rng.u8(..4))),
            Atoms::Mixed => match self.rng.u8(..3) {
                0 => self.atom(Atoms::Numbers),
                1 => self.atom(Atoms::Letters),
                _ => self.mentioned_name(),
            },
        }
    }

    fn mentioned_name(&mut self) -> Value {
        self.rng.choice(&self.domain.names).cloned().unwrap_or_else(Value::nil)
    }

    fn tree(&mut self, atoms: Atoms, depth: usize) -> Value {
        let end = if self.rng.u8(..6) == 0 { self.atom(atoms) } else { Value::nil() };
        let items = (0..self.rng.usize(1..4)).map(|_| {
            if depth > 1 && self.rng.bool() { self.tree(atoms, depth - 1) } else { self.atom(atoms) }
        });
        Value::dotted_list(items, end)
    }

    /// A list such as `(PLUS A 1)`, led by a name that the program knows.
    fn term(&mut self, depth: usize) -> Value {
        let operator = self.mentioned_name();
        let operands = (0..[1, 2, 2, 2, 3][self.rng.usize(..5)]).map(|_| {
            if depth > 1 && self.rng.u8(..3) == 0 { self.term(depth - 1) } else { self.atom(Atoms::Mixed) }
        });
        Value::pair(operator, Value::list(operands))
    }
}

/// Inputs that are `input` with one argument made smaller.
pub fn reductions(input: &[Value]) -> Vec<Vec<Value>> {
    let with = |position: usize, value| [&input[..position], &[value], &input[position + 1..]].concat();
    let all = (0..input.len())
        .flat_map(|position| reduce(&input[position]).into_iter().map(move |value| with(position, value)));
    all.filter(|smaller| size(smaller) < size(input)).collect()
}

fn reduce(value: &Value) -> Vec<Value> {
    if let Some(number) = value.as_number() {
        let below = if number.is_zero() { UBig::ZERO } else { number - 1u8 };
        return [UBig::ZERO, number / 2u8, below].map(Value::number).into();
    }
    let Some((car, cdr)) = value.split() else {
        return vec![Value::nil(), Value::name(Name::from_index(0u8))];
    };
    let cars = reduce(&car).into_iter().map(|car| Value::pair(car, cdr.clone()));
    let cdrs = reduce(&cdr).into_iter().map(|cdr| Value::pair(car.clone(), cdr));
    [Value::nil(), cdr.clone(), car.clone()].into_iter().chain(cdrs).chain(cars).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn domain(kinds: &[Kind]) -> Domain {
        Domain { kinds: kinds.to_vec(), names: Vec::new() }
    }

    #[test]
    fn the_smallest_inputs_come_in_order() {
        assert_eq!(
            format!("{:?}", smallest(&domain(&[Kind::Number; 2]), 4)),
            "[[0, 0], [0, 1], [1, 0], [0, 2]]"
        );
        assert_eq!(format!("{:?}", smallest(&domain(&[Kind::Any]), 5)), "[[NIL], [0], [A], [1], [(NIL)]]");
        let sizes: Vec<_> =
            smallest(&domain(&[Kind::Any, Kind::Number]), 999).iter().map(|one| size(one)).collect();
        assert!(sizes.is_sorted());
    }

    #[test]
    fn a_seed_chooses_the_inputs() {
        let domain = domain(&[Kind::Any, Kind::Number]);
        assert_eq!(generate(&domain, 100, 1).len(), 100);
        assert_eq!(generate(&domain, 100, 1), generate(&domain, 100, 1));
        assert_ne!(generate(&domain, 100, 1), generate(&domain, 100, 2));
    }
}
