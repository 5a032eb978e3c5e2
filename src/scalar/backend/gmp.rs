//! The long numbers, through rug.

use std::cell::Cell;
pub use std::convert::{
    identity as float_from_rug, identity as float_to_rug, identity as rational_from_rug,
    identity as rational_to_rug,
};

use rug::Assign;
use rug::float::{Constant, Round, Special};
use rug::ops::Pow;
pub use rug::{Float, Integer, Rational};

/// The length of `|n|`.
pub fn bit_length(n: &Integer) -> u64 {
    // GMP's own function would link its table of all the bases.
    match n.as_limbs() {
        [lower @ .., top] => 8 * size_of_val(lower) as u64 + u64::from(top.ilog2() + 1),
        [] => 0,
    }
}

pub fn gcd(a: Integer, b: &Integer) -> Integer {
    a.gcd(b)
}

/// The root of a number that is not negative, rounded down.
pub fn root(n: Integer, degree: u32) -> Integer {
    n.root(degree)
}

pub fn residue(n: &Integer, modulus: u32) -> u32 {
    n.mod_u(modulus)
}

/// The numerator and the denominator.
pub fn parts(x: &Rational) -> [&Integer; 2] {
    [x.numer(), x.denom()]
}

pub fn floor(x: Rational) -> Rational {
    x.floor()
}

/// The value of a finite double.
pub fn rational_of_double(x: f64) -> Rational {
    Rational::from_f64(x).unwrap_or_default()
}

pub fn nearest_double(x: &Rational) -> f64 {
    // Knowing which way the first rounding went keeps a subnormal from being rounded twice.
    let (mut x, way) = Float::with_val_round(f64::MANTISSA_DIGITS, x, Round::Nearest);
    x.subnormalize_ieee_round(way, Round::Nearest);
    x.to_f64()
}

#[inline]
pub fn sum_of_doubles(bits: u32, high: f64, low: f64) -> Float {
    Float::with_val(bits, &Float::with_val(f64::MANTISSA_DIGITS, high) + low)
}

/// At the precision of `a`.
#[inline]
pub fn product(a: &Float, b: &Float) -> Float {
    Float::with_val(a.prec(), a * b)
}

#[inline]
pub fn square(x: &Float) -> Float {
    Float::with_val(x.prec(), x.square_ref())
}

/// Gives `combine` the `sum`, and `a·b` at its precision.
#[inline]
pub fn with_product(sum: &mut Float, a: &Float, b: &Float, combine: impl Fn(&mut Float, &Float)) {
    thread_local! {
        /// Room for a product on its way into a sum. MPFR's fused product takes up to twice as long as the two operations, and so
        /// does allocating a short number.
        static PRODUCT: Cell<Option<Float>> = const { Cell::new(None) };
    }
    let bits = sum.prec();
    // A thread that is ending may have lost its room already.
    let kept = PRODUCT.try_with(Cell::take).ok().flatten();
    let mut product = kept.filter(|room| room.prec() == bits).unwrap_or_else(|| Float::new(bits));
    product.assign(a * b);
    combine(sum, &product);
    _ = PRODUCT.try_with(|room| room.set(Some(product)));
}

/// The first 64 bits of the significand, unless the number is zero, infinite or NaN.
#[inline]
pub fn leading_bits(x: &Float) -> Option<u64> {
    let significand = x.get_significand()?;
    let limbs = significand.as_limbs();
    let width = 8 * size_of_val(&limbs[0]) as u32;
    let top = limbs.iter().rev().take((64 / width) as usize).zip(1..);
    Some(top.fold(0, |bits, (&limb, place)| bits | u128::from(limb) << (64 - place * width)) as u64)
}

/// A finite number that is not zero, as an odd integer and a power of two.
#[cfg(feature = "serde")]
pub fn odd_part(x: &Float) -> (Integer, i64) {
    let (significand, exponent) = x.to_integer_exp().unwrap_or_default();
    let zeros = significand.find_one(0).unwrap_or(0);
    (significand >> zeros, i64::from(exponent) + i64::from(zeros))
}

/// The nearest `count` digits of a finite number that is not zero, and the power of ten of the first.
pub fn to_decimal(x: &Float, count: usize) -> (String, i64) {
    let (_, digits, point) = x.to_sign_string_exp(10, Some(count));
    (digits, i64::from(point.unwrap_or(0)) - 1)
}

/// The way back.
pub fn from_decimal(bits: u32, digits: &str, exponent: i64) -> Option<Float> {
    Some(Float::with_val(bits, Float::parse(format!("0.{digits}e{}", exponent + 1)).ok()?))
}

#[inline]
pub fn power(x: Float, exponent: &Float) -> Float {
    x.pow(exponent)
}

#[inline]
pub fn pi(bits: u32) -> Float {
    Float::with_val(bits, Constant::Pi)
}

#[inline]
pub fn largest(bits: u32) -> Float {
    let mut largest = Float::with_val(bits, Special::Infinity);
    largest.next_down();
    largest
}
