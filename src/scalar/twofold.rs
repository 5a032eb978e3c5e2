//! Double-double arithmetic: a number is the unevaluated sum of two doubles, or of two vectors of them.
//!
//! With u = 2⁻⁵³, the sum errs by at most about 3u² and the product by 4u², also under cancellation, and
//! the quotient and the square root by at most 16u². The tests measure all four against exact values.

use std::cmp::Ordering;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use super::arithmetic::{Arithmetic, Floating};
use super::exponent::{LEAST_NORMAL, power_of_two};
use super::lanes::fused;
use super::magnitude::Magnitude;
use super::number::{Number, Value};
use super::operators::Borrowing;
use super::ratio::Ratio;
use super::real::Real;
use crate::error::DOUBLE_DOUBLE_BITS;

/// The least size at which the low part too has all its bits.
pub(crate) const LEAST_TWOFOLD: f64 = LEAST_NORMAL / f64::EPSILON;

/// `high + low`, with `high` the double nearest to the sum.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Twofold<L> {
    pub high: L,
    pub low: L,
}

impl<L: Floating + Copy> Twofold<L> {
    #[inline(always)]
    pub fn new(x: L) -> Self {
        Self { high: x, low: x.int(0) }
    }

    /// `a + b`, exactly.
    #[inline(always)]
    pub fn sum(a: L, b: L) -> Self {
        let high = a + b;
        let part = high - a;
        Self { high, low: (a - (high - part)) + (b - part) }
    }

    /// `a + b`, exactly, given that `a` has the larger exponent.
    #[inline(always)]
    fn ordered_sum(a: L, b: L) -> Self {
        let high = a + b;
        Self { high, low: b - (high - a) }
    }

    /// `a·b`, exactly.
    #[inline(always)]
    fn exact_product(a: L, b: L) -> Self {
        let high = a * b;
        Self { high, low: a.times_plus(&b, &-high) }
    }
}

impl<L: Floating + Copy> AddAssign<&Self> for Twofold<L> {
    #[inline(always)]
    fn add_assign(&mut self, other: &Self) {
        let like = self.high;
        like.with_instructions(
            #[inline(always)]
            || {
                // Summing the low parts exactly too is what keeps the error relative when the high parts cancel.
                let high = Self::sum(self.high, other.high);
                let low = Self::sum(self.low, other.low);
                let rough = Self::ordered_sum(high.high, high.low + low.high);
                *self = Self::ordered_sum(rough.high, rough.low + low.low);
            },
        )
    }
}

impl<L: Floating + Copy> SubAssign<&Self> for Twofold<L> {
    #[inline(always)]
    fn sub_assign(&mut self, other: &Self) {
        *self += -*other;
    }
}

impl<L: Floating + Copy> MulAssign<&Self> for Twofold<L> {
    #[inline(always)]
    fn mul_assign(&mut self, other: &Self) {
        let like = self.high;
        like.with_instructions(
            #[inline(always)]
            || {
                let leading = Self::exact_product(self.high, other.high);
                let cross = self
                    .low
                    .times_plus(&other.high, &self.high.times_plus(&other.low, &(self.low * other.low)));
                *self = Self::ordered_sum(leading.high, leading.low + cross);
            },
        )
    }
}

impl<L: Floating + Copy> DivAssign<&Self> for Twofold<L> {
    #[inline(always)]
    fn div_assign(&mut self, other: &Self) {
        let like = self.high;
        like.with_instructions(
            #[inline(always)]
            || {
                // Long division in two digits. The first remainder, high − digit·high, is exact when fused.
                let digit = self.high / other.high;
                let mut remainder = self.high;
                remainder.sub_product(&digit, &other.high);
                remainder += self.low;
                remainder.sub_product(&digit, &other.low);
                *self = Self::ordered_sum(digit, remainder / other.high);
            },
        )
    }
}

impl<L: Floating + Copy> Neg for Twofold<L> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

operators!([L: Floating + Copy] Twofold<L>);

impl<L: Floating + Copy> Arithmetic for Twofold<L> {
    #[inline(always)]
    fn int(&self, n: i32) -> Self {
        Self::new(self.high.int(n))
    }

    #[inline(always)]
    fn with_instructions<R>(&self, kernel: impl FnOnce() -> R) -> R {
        self.high.with_instructions(kernel)
    }
}

impl<L: Floating + Copy> Floating for Twofold<L> {
    type Mask = L::Mask;

    #[inline(always)]
    fn constant(&self, x: f64) -> Self {
        Self::new(self.high.constant(x))
    }

    #[inline(always)]
    fn machine_epsilon(&self) -> Self {
        self.constant(power_of_two(1 - i64::from(DOUBLE_DOUBLE_BITS)))
    }

    #[inline(always)]
    fn absolute(&self) -> Self {
        let like = self.high;
        like.with_instructions(
            #[inline(always)]
            || Self::choose(self.high.below(&self.high.int(0)), -*self, *self),
        )
    }

    #[inline(always)]
    fn square_root(&self) -> Self {
        let like = self.high;
        like.with_instructions(
            #[inline(always)]
            || {
                let root = self.high.square_root();
                let mut remainder = self.high;
                remainder.sub_product(&root, &root);
                let refined = Self::ordered_sum(root, (remainder + self.low) / (root + root));
                Self::choose(root.at_most(&root.int(0)), *self, refined)
            },
        )
    }

    #[inline(always)]
    fn below(&self, other: &Self) -> L::Mask {
        let like = self.high;
        like.with_instructions(
            #[inline(always)]
            || self.high.below(&other.high) | self.high.at_most(&other.high) & self.low.below(&other.low),
        )
    }

    #[inline(always)]
    fn at_most(&self, other: &Self) -> L::Mask {
        let like = self.high;
        like.with_instructions(
            #[inline(always)]
            || self.high.below(&other.high) | self.high.at_most(&other.high) & self.low.at_most(&other.low),
        )
    }

    #[inline(always)]
    fn choose(mask: L::Mask, yes: Self, no: Self) -> Self {
        Self { high: L::choose(mask, yes.high, no.high), low: L::choose(mask, yes.low, no.low) }
    }
}

impl PartialOrd for Twofold<f64> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.high, self.low).partial_cmp(&(other.high, other.low))
    }

    #[inline]
    fn lt(&self, other: &Self) -> bool {
        self.below(other)
    }

    #[inline]
    fn le(&self, other: &Self) -> bool {
        self.at_most(other)
    }

    #[inline]
    fn gt(&self, other: &Self) -> bool {
        other.below(self)
    }

    #[inline]
    fn ge(&self, other: &Self) -> bool {
        other.at_most(self)
    }
}

impl Borrowing for Twofold<f64> {}

impl Real for Twofold<f64> {
    const ROUNDING: f64 = 1.0;

    fn bits(&self) -> u32 {
        DOUBLE_DOUBLE_BITS
    }

    #[inline(always)]
    fn least_normal(&self) -> Self {
        self.constant(LEAST_TWOFOLD)
    }

    #[inline(never)]
    fn rounded(&self, number: &Number, shift: i64) -> Self {
        if let Value::Binary(high, low) = number.value {
            return Self { high, low }.shifted(shift);
        }
        // The quotient of two doubles is the nearest double-double, since its remainder is exact.
        if let Value::Ratio(x) = &number.value
            && let Some([numerator, denominator]) = x.to_short()
        {
            return (self.int(numerator) / self.int(denominator)).shifted(shift);
        }
        let high = self.high.rounded(number, shift);
        if !high.is_normal() {
            return Self::new(high);
        }
        if let Value::Float(x) = &number.value {
            // The difference is exact: it is the tail of the same bits.
            return Self::ordered_sum(
                high,
                ((x.clone() << super::exponent::float_shift(shift)) - high).to_f64(),
            );
        }
        // What a file holds. The power of ten is a double, and only the last difference and the quotient round.
        if let Value::Decimal { significand, exponent: exponent @ -22..=0, nearest } = number.value
            && significand.unsigned_abs() >> 64 == 0
        {
            let scale = 10.0.power(exponent.unsigned_abs() as usize);
            let leading = significand as f64;
            let product = Self::exact_product(nearest, scale);
            let rest = (significand - leading as i128) as f64;
            return Self::ordered_sum(nearest, (leading - product.high + rest - product.low) / scale)
                .shifted(shift);
        }
        Self::ordered_sum(high, (number.to_ratio().shifted(shift) - Ratio::from_f64(high)).to_f64())
    }

    fn to_number(&self) -> Number {
        Number::binary(self.high, self.low, DOUBLE_DOUBLE_BITS)
    }

    #[inline]
    fn shifted(&self, shift: i64) -> Self {
        Self { high: self.high.shifted(shift), low: self.low.shifted(shift) }
    }

    #[inline]
    fn split(&self) -> (f64, i64) {
        self.high.split()
    }

    #[inline]
    fn finite(&self) -> bool {
        self.high.finite()
    }

    #[inline]
    fn vanishes(&self) -> bool {
        self.high.vanishes()
    }

    #[inline]
    fn positive(&self) -> bool {
        self.high.positive()
    }

    #[inline]
    fn negative(&self) -> bool {
        self.high.negative()
    }

    /// One choice of instructions is quicker than three calls for a fused product.
    #[inline(never)]
    fn product(&self, other: &Self) -> Self {
        fused::<Self, _>(
            #[inline(always)]
            || *self * *other,
        )
    }

    #[inline]
    fn nearest_double(&self) -> f64 {
        self.high
    }

    #[inline]
    fn magnitude(&self) -> Magnitude {
        self.high.magnitude()
    }

    #[inline]
    fn underflow(&self) -> Magnitude {
        self.high.underflow()
    }
}
