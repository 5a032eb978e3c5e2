//! `f64` as a rung of the ladder.

use super::number::Value;
use super::{Arith, Lanewise, Magnitude, Number, Real};

/// `2^exponent` for `−1022 ≤ exponent ≤ 1023`.
pub(super) const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// Sixteen bits above the subnormals, so that thousands of underflows stay below one rounding error.
pub(super) const LEAST_NORMAL: f64 = power_of_two(-1022 + 16);

impl Arith for f64 {
    #[inline(always)]
    fn int(&self, n: i32) -> Self {
        n.into()
    }

    #[inline(always)]
    fn scale_add(&mut self, b: &Self, c: &Self) {
        *self = self.mul_add(*b, *c);
    }

    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self = a.mul_add(*b, *self);
    }

    #[inline(always)]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        *self = (-a).mul_add(*b, *self);
    }
}

impl Lanewise for f64 {
    type Mask = bool;

    #[inline(always)]
    fn constant(&self, x: f64) -> Self {
        x
    }

    #[inline(always)]
    fn epsilon(&self) -> Self {
        f64::EPSILON
    }

    #[inline(always)]
    fn least_normal(&self) -> Self {
        LEAST_NORMAL
    }

    #[inline(always)]
    fn modulus(&self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn square_root(&self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn below(&self, other: &Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn at_most(&self, other: &Self) -> bool {
        self <= other
    }

    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        std::hint::select_unpredictable(mask, yes, no)
    }
}

impl Real for f64 {
    fn bits(&self) -> u32 {
        f64::MANTISSA_DIGITS
    }

    #[inline]
    fn rounded(&self, number: &Number, shift: i64) -> Self {
        match &number.value {
            Value::Binary(high, _) => high.shifted(shift),
            Value::Decimal { nearest, .. } if shift == 0 || nearest.is_normal() => nearest.shifted(shift),
            #[cfg(feature = "mpfr")]
            Value::Float(x) => (x.clone() << super::big_float::exponent(shift)).to_f64(),
            _ => number.to_ratio().shifted(shift).to_f64(),
        }
    }

    #[inline]
    fn to_number(&self) -> Number {
        Number::from(*self)
    }

    #[inline]
    fn shifted(&self, shift: i64) -> Self {
        if (-1022..=1023).contains(&shift) {
            return self * power_of_two(shift);
        }
        // Three factors reach from the least subnormal to overflow.
        let shift = shift.clamp(-3000, 3000);
        let third = power_of_two(shift / 3);
        self * power_of_two(shift - 2 * (shift / 3)) * third * third
    }

    #[inline]
    fn split(&self) -> (f64, i64) {
        const EXPONENT: u64 = 0x7ff << 52;
        let take_apart = |x: f64| {
            let bits = x.to_bits();
            (f64::from_bits(bits & !EXPONENT | 1f64.to_bits()), ((bits & EXPONENT) >> 52) as i64 - 1023)
        };
        if self.is_normal() {
            take_apart(*self)
        } else if self.is_subnormal() {
            let (mantissa, exponent) = take_apart(self * power_of_two(64));
            (mantissa, exponent - 64)
        } else {
            (*self, 0)
        }
    }

    fn underflow(&self) -> Magnitude {
        // Eight times the least subnormal: a double-double operation underflows in several places.
        Magnitude::two_to(-1071)
    }

    #[inline]
    fn finite(&self) -> bool {
        self.is_finite()
    }

    #[inline]
    fn vanishes(&self) -> bool {
        *self == 0.0
    }

    #[inline]
    fn positive(&self) -> bool {
        *self > 0.0
    }

    #[inline]
    fn negative(&self) -> bool {
        *self < 0.0
    }
}
