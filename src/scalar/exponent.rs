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
    if (-1022..=1023).contains(&shift) {
        return x * power_of_two(shift);
    }
    // Three factors reach from the least subnormal to overflow.
    let shift = shift.clamp(-3000, 3000);
    let third = power_of_two(shift / 3);
    x * power_of_two(shift - 2 * (shift / 3)) * third * third
}

/// `(m, e)` with `x = m·2^e` and `1 ≤ |m| < 2`, or `m` zero, infinite or NaN.
#[inline]
pub(super) fn split(x: f64) -> (f64, i64) {
    const EXPONENT: u64 = 0x7ff << 52;
    let take_apart = |x: f64| {
        let bits = x.to_bits();
        (f64::from_bits(bits & !EXPONENT | 1f64.to_bits()), ((bits & EXPONENT) >> 52) as i64 - 1023)
    };
    if x.is_normal() {
        take_apart(x)
    } else if x.is_subnormal() {
        let (mantissa, exponent) = take_apart(x * power_of_two(64));
        (mantissa, exponent - 64)
    } else {
        (x, 0)
    }
}

/// A shift as MPFR takes it. One that is cut short here leaves MPFR's range all the same.
#[cfg(feature = "mpfr")]
pub(super) fn mpfr_shift(shift: i64) -> i32 {
    shift.clamp((-i32::MAX).into(), i32::MAX.into()) as i32
}
