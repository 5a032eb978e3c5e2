//! Exponents, powers of two and roots of doubles, by the same few instructions for one number and for a vector of them.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

use super::arithmetic::{Floating, inline_power};
use super::lanes::Vector;

/// 2⁵², to which adding a small whole number leaves it in the low bits.
const BIAS: f64 = (1u64 << 52) as f64;

/// `⌊log₂|x|⌋`, or NaN for zero.
#[inline(always)]
pub(crate) fn exponent_of<V: Vector>(x: V) -> V {
    // A subnormal number's bits are a whole multiple of 2⁻¹⁰⁷⁴, and that multiple is normal.
    let size = x.absolute();
    let bias = x.constant(BIAS);
    let is_subnormal = size.below(&x.constant(f64::MIN_POSITIVE));
    let multiple = size.map_bits(
        #[inline(always)]
        |bits| bits | BIAS.to_bits(),
    ) - bias;
    let field = V::choose(is_subnormal, multiple, size).map_bits(
        #[inline(always)]
        |bits| bits >> 52 | BIAS.to_bits(),
    );
    let exponent =
        field - V::choose(is_subnormal, x.constant(BIAS + 1023.0 + 1074.0), x.constant(BIAS + 1023.0));
    V::choose(x.int(0).below(&size), exponent, x.constant(f64::NAN))
}

/// `2^exponent`, held within the normal numbers.
#[inline(always)]
pub(crate) fn two_to<V: Vector>(exponent: V) -> V {
    let held = exponent.larger(exponent.int(-1022)).smaller(exponent.int(1023));
    (held + exponent.constant(BIAS + 1023.0)).map_bits(
        #[inline(always)]
        |bits| bits << 52,
    )
}

/// For a double or a vector of them: adding 1.5·2⁵² leaves no bit for a fraction.
#[inline(always)]
pub(crate) fn nearest_whole<F: Floating>(x: F) -> F {
    let bias = x.constant((3u64 << 51) as f64);
    x.plus(&bias) - bias
}

/// `x^(1/n)` to within a rounding or two, for a positive `x` that is normal and below `2¹⁰²³`.
///
/// Short series for the logarithm and the exponential give a start y, and `r = x/yⁿ − 1` is below `10⁻⁷ + 3·10⁻¹⁰·n`. The root is
/// `y·(1 + r)^(1/n)`, and three terms of that series leave less than `r³/n`.
#[inline(always)]
pub(crate) fn root_of_doubles<V: Vector>(x: V, n: usize) -> V {
    if n == 1 {
        return x;
    }
    let share = x.constant(1.0 / n as f64);
    let mantissa = x.map_bits(
        #[inline(always)]
        |bits| bits << 12 >> 12 | 1f64.to_bits(),
    );
    // ln(m/√2) = 2·artanh s, where |s| < 0.172.
    let s = (mantissa - x.constant(SQRT_2)) / (mantissa + x.constant(SQRT_2));
    let artanh = horner(s * s, [1.0 / 7.0, 1.0 / 5.0, 1.0 / 3.0, 1.0]) * s;
    let logarithm = artanh.times_plus(&x.constant(2.0 * LOG2_E), &(exponent_of(x) + x.constant(0.5))) * share;
    let whole = nearest_whole(logarithm);
    let factorials = [40320.0, 5040.0, 720.0, 120.0, 24.0, 6.0, 2.0, 1.0, 1.0];
    let start = horner((logarithm - whole) * x.constant(LN_2), factorials.map(f64::recip)) * two_to(whole);

    let power = inline_power(&start, n);
    let r = (x - power) / power;
    let bend = r.times_plus(&x.constant(0.5 / n as f64 - 0.5), &x.int(1));
    (r * share * bend).times_plus(&start, &start)
}

/// The polynomial with these `coefficients`, by falling power.
#[inline(always)]
fn horner<V: Vector, const N: usize>(x: V, coefficients: [f64; N]) -> V {
    let mut value = x.constant(coefficients[0]);
    for &coefficient in &coefficients[1..] {
        value.scale_add(&x, &x.constant(coefficient));
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::{Arithmetic, Twofold};

    #[test]
    fn a_root_is_right_to_two_roundings_over_the_whole_range() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let x = (2000.0 * rng.f64() - 1000.0).exp2();
            let n = 1 + (12.0 * rng.f64()).exp2() as usize;
            let ratio = Twofold::new(root_of_doubles(x, n)).power(n) / Twofold::new(x);
            assert!((ratio.high - 1.0).abs() <= 1.5 * n as f64 * f64::EPSILON, "{x:e}, {n}");
        }
        assert_eq!([(8.0, 3), (1.0, 7), (81.0, 4)].map(|(x, n)| root_of_doubles(x, n)), [2.0, 1.0, 3.0]);
    }
}
