//! What a front end does with a [`Number`] of any size, beyond what the public API does.

use std::f64::consts::LOG10_2;

use crate::error::Error;
use crate::error::limits::{MAX_BITS, MAX_DIGITS};
use crate::scalar::{BigFloat, Integer, Number, Ratio, Real, Sign};

/// The nearest float of so many `bits`.
#[inline]
pub fn widen(number: &Number, bits: u32) -> BigFloat {
    BigFloat::zero(bits).rounded(number, 0)
}

/// `log₁₀|x|`, at any exponent.
#[inline]
pub fn decade(x: &Number) -> f64 {
    match x.to_f64() {
        near if near.is_normal() => libm::log10(near.abs()),
        _ => x.log2_size() * LOG10_2,
    }
}

/// `|a − b|`, exactly, for finite numbers.
#[inline]
pub fn distance(a: &Number, b: &Number) -> Number {
    a.minus(b).to_ratio().size().into()
}

/// Whether a finite number is one of 0, 1, 2, …
#[inline]
pub fn is_whole(number: &Number) -> bool {
    number.sign() != Sign::Negative && number.to_ratio().lengths()[1] == 1
}

/// A finite number as `d.ddde±x`, with more `digits` than a format string can ask for.
#[inline]
pub fn scientific(number: &Number, digits: usize) -> String {
    let sign = if number.sign() == Sign::Negative { "-" } else { "" };
    format!("{sign}{}", BigFloat::scientific(number, digits))
}

/// The bits of a finite number's numerator and denominator together.
#[inline]
pub fn fraction_bits(number: &Number) -> u64 {
    number.fraction_bits()
}

/// That numerator and that denominator in hexadecimal.
#[inline]
pub fn to_hexadecimal(number: &Number) -> [String; 2] {
    number.to_ratio().parts().map(|part| part.to_hexadecimal())
}

/// The fraction with this numerator and this denominator in hexadecimal.
#[inline]
pub fn fraction_of_hexadecimal(above: &str, below: &str) -> Result<Number, Error> {
    let above = integer(above)?;
    let below = integer(below)?;
    if below.sign() == Sign::Zero { Err(Error::ZeroDenominator) } else { Ok((above / below).into()) }
}

/// `significand·2^exponent`, as a float of so many `bits`.
#[inline]
pub fn float_of_hexadecimal(significand: &str, exponent: i32, bits: u32) -> Result<Number, Error> {
    if !(1..=MAX_BITS).contains(&bits) {
        return Err(Error::BadPrecision);
    }
    Ok(BigFloat::zero(bits).rounded(&integer(significand)?.into(), exponent.into()).into())
}

#[inline]
fn integer(hexadecimal: &str) -> Result<Ratio, Error> {
    let n = Integer::from_hexadecimal(hexadecimal).ok_or_else(|| Error::not_a_number(hexadecimal))?;
    match (n.bits().saturating_sub(1) as f64 * LOG10_2) as usize + 1 {
        digits if digits > MAX_DIGITS => Err(Error::TooManyDigits { digits }),
        _ => Ok(n.into()),
    }
}
