//! Symbolic values as numbers. `src/library/macros/coding.s` does the same in S.
//!
//! The number n has the code 3n, the name `enum[i]` has 3i + 1, and a pair has 3 join(a, d) + 2, where a and d
//! are the codes of its parts. This is a stored format: it never changes.

use dashu_int::ops::{BitTest, DivRem};
use murec_runtime::UBig;
use murec_runtime::machine::limits::Limit;
use murec_runtime::value::name::Name;
use murec_runtime::value::{Node, Value};

/// The size of the largest code of a pair. Coding a list takes time quadratic in its length.
pub const MAX_PAIR_BITS: usize = 500_000;

pub fn encode(value: &Value) -> Result<UBig, Limit> {
    let mut codes: Vec<UBig> = Vec::new();
    for node in value.nodes().iter().rev() {
        let code = match node {
            Node::Number(number) => number * 3u8,
            Node::Name(name) => name.index() * 3u8 + 1u8,
            Node::Pair => {
                let (car, cdr) = codes.pop().zip(codes.pop()).expect("a pair has two parts");
                within_limit(join(car, cdr) * 3u8 + 2u8)?
            }
        };
        codes.push(code);
    }
    Ok(codes.pop().expect("a value has a node"))
}

/// The value with this code, if there is one.
pub fn decode(code: &UBig) -> Result<Option<Value>, Limit> {
    let mut nodes = Vec::new();
    let mut codes = vec![code.clone()];
    while let Some(code) = codes.pop() {
        nodes.push(match (&code).div_rem(3u8) {
            (number, 0) => Node::Number(number),
            (index, 1) => Node::Name(Name::from_index(index)),
            (joined, _) => {
                within_limit(code)?;
                let Some((car, cdr)) = split(joined) else { return Ok(None) };
                codes.extend([cdr, car]);
                Node::Pair
            }
        });
    }
    Ok(Value::from_nodes(nodes))
}

/// The value that a variable holds. In the middle of a macro that may be no code, which is shown as it stands.
pub(super) fn read(number: &UBig, is_coded: bool) -> Result<Value, Limit> {
    let decoded = if is_coded { decode(number)? } else { None };
    Ok(decoded.unwrap_or_else(|| Value::number(number.clone())))
}

fn within_limit(code: UBig) -> Result<UBig, Limit> {
    if code.bit_len() > MAX_PAIR_BITS {
        return Err(Limit::Size(format!("the code of a pair would have more than {MAX_PAIR_BITS} bits")));
    }
    Ok(code)
}

fn hex_digits(number: &UBig) -> usize {
    number.bit_len().div_ceil(4)
}

/// `<j, m>`, where m has the hexadecimal digits of `cdr`, then the k of `car`, then the j of k.
fn join(car: UBig, cdr: UBig) -> UBig {
    let append = |front: UBig, digits: UBig| (front << (4 * hex_digits(&digits))) + digits;
    let length = UBig::from(hex_digits(&car));
    let length_of_length = hex_digits(&length);
    ((append(append(cdr, car), length) * 2u8 + 1u8) << length_of_length) - 1u8
}

fn split(joined: UBig) -> Option<(UBig, UBig)> {
    let detach = |all: UBig, count: usize| {
        let (digits, front) = all.split_bits(count.checked_mul(4)?);
        (hex_digits(&digits) == count).then_some((digits, front))
    };
    let successor = joined + 1u8;
    let length_of_length = successor.trailing_zeros()?;
    let (length, rest) = detach(successor >> (length_of_length + 1), length_of_length)?;
    detach(rest, usize::try_from(length).ok()?)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn random_value(random: &mut Rng, depth: u32) -> Value {
        let number = UBig::from(random.u128(..) >> random.u32(..128));
        match random.u32(..2 + depth) {
            0 => Value::number(number),
            1 => Value::name(Name::from_index(number)),
            _ => Value::pair(random_value(random, depth - 1), random_value(random, depth - 1)),
        }
    }

    #[test]
    fn decoding_undoes_encoding() {
        let mut random = Rng::with_seed(1);
        for _ in 0..1000 {
            let value = random_value(&mut random, 6);
            assert_eq!(decode(&encode(&value).unwrap()), Ok(Some(value)));
        }
    }

    #[test]
    fn no_value_has_two_codes() {
        let codes = (0..100_000u32).map(UBig::from);
        let decoded: Vec<_> = codes.filter_map(|code| Some((decode(&code).unwrap()?, code))).collect();
        assert!(decoded.iter().any(|(value, _)| value.split().is_some()));
        for (value, code) in decoded {
            assert_eq!(encode(&value), Ok(code));
        }
    }

    #[test]
    fn a_code_grows_with_the_sum_of_its_parts_on_either_side() {
        let atom = || Value::number(1u8);
        let deep = (0..1000).fold(atom(), |car, _| Value::pair(car, atom()));
        for value in [Value::list(vec![atom(); 1000]), deep] {
            assert!(encode(&value).unwrap().bit_len() < 30 * 1000);
        }
    }
}
