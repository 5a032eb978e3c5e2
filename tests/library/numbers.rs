//! Numbers for the tests: long ones made without rug, and random indices.

use bincp::scalar::Arithmetic;
use bincp::{BigFloat, Number};

pub fn fraction(above: impl ToString, below: impl ToString) -> Number {
    format!("{}/{}", above.to_string(), below.to_string()).parse().unwrap()
}

pub fn big(x: impl Into<Number>, bits: u32) -> BigFloat {
    BigFloat::new(x, bits).unwrap()
}

pub fn two_to(exponent: i32, bits: u32) -> BigFloat {
    big(if exponent < 0 { 0.5 } else { 2.0 }, bits).power(exponent.unsigned_abs() as usize)
}

/// A random index that is the same on every processor. fastrand's own depends on the width of a pointer.
pub fn index(rng: &mut fastrand::Rng, range: std::ops::Range<usize>) -> usize {
    rng.u64(range.start as u64..range.end as u64) as usize
}
