//! The exponent of a double: reading it, and changing it exactly.

/// `2^exponent` for `−1022 ≤ exponent ≤ 1023`.
pub(crate) const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// Sixteen bits above the subnormals, so that thousands of underflows stay below one rounding error.
pub(crate) const LEAST_NORMAL: f64 = power_of_two(-1022 + 16);

/// `x·2^shift`.
#[inline]
pub(super) fn shifted(x: f64, shift: i64) -> f64 {
    if (-1022..=1023).contains(&shift) { x * power_of_two(shift) } else { shifted_far(x, shift) }
}

/// Three factors reach from the least subnormal to overflow.
#[cold]
#[inline(never)]
fn shifted_far(x: f64, shift: i64) -> f64 {
    let shift = shift.clamp(-3000, 3000);
    let third = power_of_two(shift / 3);
    x * power_of_two(shift - 2 * (shift / 3)) * third * third
}

/// `(m, e)` with `x = m·2^e` and `1 ≤ |m| < 2`, or `m` zero, infinite or NaN.
#[inline]
pub(super) fn split(x: f64) -> (f64, i64) {
    if x.is_normal() { split_normal(x) } else { split_special(x) }
}

/// [`split`] for a normal `x`.
#[inline]
pub(super) fn split_normal(x: f64) -> (f64, i64) {
    const EXPONENT: u64 = 0x7ff << 52;
    let bits = x.to_bits();
    (f64::from_bits(bits & !EXPONENT | 1f64.to_bits()), ((bits & EXPONENT) >> 52) as i64 - 1023)
}

#[inline(never)]
fn split_special(x: f64) -> (f64, i64) {
    if !x.is_subnormal() {
        return (x, 0);
    }
    let (mantissa, exponent) = split_normal(x * power_of_two(64));
    (mantissa, exponent - 64)
}

/// A shift as a long float takes it. One that is cut short here leaves the range all the same.
pub(super) fn float_shift(shift: i64) -> i32 {
    shift.clamp((-i32::MAX).into(), i32::MAX.into()) as i32
}
