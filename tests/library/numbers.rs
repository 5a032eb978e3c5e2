//! Long numbers for the tests, made without rug.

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
