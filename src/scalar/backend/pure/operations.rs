//! The arithmetic of floats. Each operation is exact on the significands, or rounded to odd, and then [rounds](Float::rounded) once.
//!
//! dashu has floats too, but their differences keep one bit more than the precision, and they have no NaN. A result has the precision
//! of the left operand. Zeros, infinities and NaN follow IEEE 754.

use std::ops::{AddAssign, DivAssign, MulAssign, Sub, SubAssign};

use dashu_int::UBig;
use dashu_int::ops::{BitTest, SquareRootRem};

use super::float::{Class, Float};

impl Float {
    /// A double that is zero, infinite or NaN just when `self` is, and otherwise ±1. Where an operand is special, an operation on
    /// these gives the special result.
    pub(super) fn stand_in(&self) -> f64 {
        match self.class {
            Class::Regular if self.is_negative => -1.0,
            Class::Regular => 1.0,
            _ => self.to_f64(),
        }
    }

    /// `self + other`, or `self − other` for a `sign` of −1.
    fn sum(&self, other: &Self, sign: f64) -> Self {
        let bits = self.bits;
        let other_is_negative = other.is_negative != (sign < 0.0);
        match (self.class, other.class) {
            (Class::Regular, Class::Regular) => {}
            (Class::Regular, Class::Zero) => return self.clone().rounded(),
            (Class::Zero, Class::Regular) => {
                return Self { bits, is_negative: other_is_negative, ..other.clone() }.rounded();
            }
            _ => return Self::with_val(bits, self.stand_in() + sign * other.stand_in()),
        }
        let mut terms = [(self, self.is_negative), (other, other_is_negative)];
        if self.top() < other.top() {
            terms.reverse();
        }
        let [(large, large_is_negative), (small, small_is_negative)] = terms;

        // The sum keeps at least half of a term that is far the larger. That term, the numbers near it and their midpoints are then
        // all multiples of this place. So any term below it rounds the same way, and the shift need not be as long as the gap.
        let place = large.exponent.min(large.top() - i64::from(bits) - 2);
        let (small, small_exponent) =
            if small.top() <= place { (&UBig::ONE, place - 1) } else { (&small.significand, small.exponent) };

        let mut terms = [
            (&large.significand, large.exponent, large_is_negative),
            (small, small_exponent, small_is_negative),
        ];
        if large.exponent < small_exponent {
            terms.reverse();
        }
        let [(coarse, coarse_exponent, coarse_is_negative), (fine, exponent, fine_is_negative)] = terms;
        let aligned = coarse << (coarse_exponent - exponent) as usize;
        let (is_negative, size) = if coarse_is_negative == fine_is_negative {
            (coarse_is_negative, aligned + fine)
        } else if aligned < *fine {
            (fine_is_negative, fine - aligned)
        } else {
            (coarse_is_negative && aligned != *fine, aligned - fine)
        };
        Self::unrounded(bits, is_negative, size, exponent).rounded()
    }

    /// `a·b`, yet to be rounded to so many `bits`.
    pub(super) fn unrounded_product(bits: u32, a: &Self, b: &Self) -> Self {
        if !a.is_normal() || !b.is_normal() {
            return Self::with_val(bits, a.stand_in() * b.stand_in());
        }
        let size = &a.significand * &b.significand;
        Self::unrounded(bits, a.is_negative != b.is_negative, size, a.exponent + b.exponent)
    }

    fn quotient(&self, other: &Self) -> Self {
        if !self.is_normal() || !other.is_normal() {
            return Self::with_val(self.bits, self.stand_in() / other.stand_in());
        }
        let is_negative = self.is_negative != other.is_negative;
        let sizes = [&self.significand, &other.significand];
        Self::unrounded_quotient(self.bits, is_negative, sizes, self.exponent - other.exponent).rounded()
    }

    pub fn recip(self) -> Self {
        Self::with_val(self.bits, 1).quotient(&self)
    }

    pub fn mul_add(self, factor: &Self, term: &Self) -> Self {
        Self::unrounded_product(self.bits, &self, factor).sum(term, 1.0)
    }

    pub fn sqrt(self) -> Self {
        if !self.is_normal() || self.is_negative {
            return Self::with_val(self.bits, self.stand_in().sqrt());
        }
        // The root gets two bits beyond the precision, and the exponent becomes even.
        let least_shift = 2 * (i64::from(self.bits) + 2) - self.significand.bit_len() as i64;
        let shift = least_shift + (self.exponent - least_shift).rem_euclid(2);
        let (mut root, remainder) = (self.significand << shift as usize).sqrt_rem();
        if !remainder.is_zero() {
            root.set_bit(0);
        }
        Self::unrounded(self.bits, false, root, (self.exponent - shift) / 2).rounded()
    }
}

impl AddAssign<&Self> for Float {
    fn add_assign(&mut self, other: &Self) {
        *self = self.sum(other, 1.0);
    }
}

impl SubAssign<&Self> for Float {
    fn sub_assign(&mut self, other: &Self) {
        *self = self.sum(other, -1.0);
    }
}

impl MulAssign<&Self> for Float {
    fn mul_assign(&mut self, other: &Self) {
        *self = product(self, other);
    }
}

impl DivAssign<&Self> for Float {
    fn div_assign(&mut self, other: &Self) {
        *self = self.quotient(other);
    }
}

impl Sub<f64> for Float {
    type Output = Self;

    fn sub(self, other: f64) -> Self {
        self.sum(&Self::with_val(f64::MANTISSA_DIGITS, other), -1.0)
    }
}

pub fn sum_of_doubles(bits: u32, high: f64, low: f64) -> Float {
    Float { bits, ..Float::with_val(f64::MANTISSA_DIGITS, high) } - -low
}

/// At the precision of `a`.
pub fn product(a: &Float, b: &Float) -> Float {
    Float::unrounded_product(a.bits, a, b).rounded()
}

pub fn square(x: &Float) -> Float {
    product(x, x)
}

/// Gives `combine` the `sum`, and `a·b` at its precision.
#[inline]
pub fn with_product(sum: &mut Float, a: &Float, b: &Float, combine: impl Fn(&mut Float, &Float)) {
    combine(sum, &Float::unrounded_product(sum.bits, a, b).rounded());
}
