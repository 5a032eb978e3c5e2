//! Integers and fractions.

pub use dashu_int::IBig as Integer;
use dashu_int::ops::{BitTest, Gcd, NthRoot, UnsignedAbs};
pub use dashu_ratio::RBig as Rational;

/// The length of `|n|`.
pub fn bit_length(n: &Integer) -> u64 {
    match n.as_sign_words().1 {
        [lower @ .., top] => 8 * size_of_val(lower) as u64 + top.bit_len() as u64,
        [] => 0,
    }
}

pub fn gcd(a: Integer, b: &Integer) -> Integer {
    // dashu panics on two zeros.
    if b.is_zero() { a.unsigned_abs().into() } else { a.gcd(b).into() }
}

/// The root of a number that is not negative, rounded down.
pub fn root(n: Integer, degree: u32) -> Integer {
    NthRoot::nth_root(&n, degree as usize)
}

pub fn residue(n: &Integer, modulus: u32) -> u32 {
    let modulus = i64::from(modulus);
    (n % modulus).rem_euclid(modulus) as u32
}

/// The numerator and the denominator.
pub fn parts(x: &Rational) -> [&Integer; 2] {
    [x.numerator(), x.denominator().as_ibig()]
}

pub fn floor(x: Rational) -> Rational {
    x.floor().into()
}
