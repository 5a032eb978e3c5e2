//! `f64` as a rung of the ladder.

use super::exponent;
use super::exponent::LEAST_NORMAL;
use super::magnitude::Magnitude;
use super::number::Number;
use super::real::Real;

impl Real for f64 {
    #[inline]
    fn bits(&self) -> u32 {
        f64::MANTISSA_DIGITS
    }

    #[inline]
    fn least_normal(&self) -> Self {
        LEAST_NORMAL
    }

    #[inline]
    fn rounded(&self, number: &Number, shift: i64) -> Self {
        if shift == 0 { number.to_f64() } else { number.shifted_to_f64(shift) }
    }

    #[inline]
    fn to_number(&self) -> Number {
        Number::from(*self)
    }

    #[inline]
    fn shifted(&self, shift: i64) -> Self {
        exponent::shifted(*self, shift)
    }

    #[inline]
    fn split(&self) -> (f64, i64) {
        exponent::split(*self)
    }

    #[inline]
    fn normalized(&self) -> (f64, i64) {
        self.split()
    }

    #[inline]
    fn nearest_double(&self) -> f64 {
        *self
    }

    #[inline(never)]
    fn magnitude(&self) -> Magnitude {
        Magnitude::of_double(*self)
    }

    #[inline]
    fn underflow(&self) -> Magnitude {
        // Eight times the least subnormal: a double-double operation underflows in several places.
        Magnitude::two_to(-1071)
    }

    #[inline]
    fn finite(&self) -> bool {
        self.is_finite()
    }

    #[inline]
    fn normal(&self) -> bool {
        (LEAST_NORMAL..=f64::MAX).contains(&self.abs())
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
