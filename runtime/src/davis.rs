//! Davis's number-theoretic functions, with his values at 0.
#![allow(unused_variables)]

use dashu_int::UBig;

use crate::limits::{Limit, Watch};

pub fn prime(x: &UBig, watch: &Watch) -> Result<bool, Limit> { todo!() }
pub fn nth_prime(n: &UBig, watch: &Watch) -> Result<UBig, Limit> { todo!() }
pub fn pair(x: &UBig, y: &UBig, watch: &Watch) -> Result<UBig, Limit> { todo!() }
pub fn left(z: &UBig, watch: &Watch) -> Result<UBig, Limit> { todo!() }
pub fn right(z: &UBig, watch: &Watch) -> Result<UBig, Limit> { todo!() }
pub fn godel(items: &[UBig], watch: &Watch) -> Result<UBig, Limit> { todo!() }
pub fn at(x: &UBig, i: &UBig, watch: &Watch) -> Result<UBig, Limit> { todo!() }
pub fn length(x: &UBig, watch: &Watch) -> Result<UBig, Limit> { todo!() }
/// `None` when the program is proved never to halt.
pub fn phi(inputs: &[UBig], y: &UBig, watch: &Watch) -> Result<Option<UBig>, Limit> { todo!() }
pub fn stp(inputs: &[UBig], y: &UBig, t: &UBig, watch: &Watch) -> Result<bool, Limit> { todo!() }
pub fn snap(inputs: &[UBig], y: &UBig, t: &UBig, watch: &Watch) -> Result<UBig, Limit> { todo!() }
/// The numbers of the instructions of program number `y`: the exponents of the primes in `y + 1`.
pub fn instruction_numbers(y: &UBig, watch: &Watch) -> Result<Vec<usize>, Limit> { todo!() }
/// 2, 3, 5 and so on.
pub fn primes() -> impl Iterator<Item = u64> { std::iter::from_fn(|| todo!()) }
