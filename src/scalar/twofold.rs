//! Double-double arithmetic: a number is the unevaluated sum of two doubles, or of two vectors of them.
//!
//! With u = 2⁻⁵³, the sum errs by at most about 3u² and the product by 4u², also under cancellation, and
//! the quotient and the square root by at most 16u². The tests measure all four against exact values.

use std::cmp::Ordering;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use super::double::{LEAST_NORMAL, power_of_two};
use super::number::Value;
use super::{Arith, Lanewise, Magnitude, Number, Ratio, Real};

/// `high + low`, with `high` the double nearest to the sum.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Twofold<L> {
    pub high: L,
    pub low: L,
}

/// The bits that arithmetic keeps: ε = 2⁻¹⁰⁴ = 4u².
pub(super) const BITS: u32 = 105;

impl<L: Lanewise + Copy> Twofold<L> {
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
    fn product(a: L, b: L) -> Self {
        let high = a * b;
        Self { high, low: a.times_plus(&b, &-high) }
    }
}

impl<L: Lanewise + Copy> AddAssign<&Self> for Twofold<L> {
    #[inline(always)]
    fn add_assign(&mut self, other: &Self) {
        // Summing the low parts exactly too is what keeps the error relative when the high parts cancel.
        let (high, low) = (Self::sum(self.high, other.high), Self::sum(self.low, other.low));
        let rough = Self::ordered_sum(high.high, high.low + low.high);
        *self = Self::ordered_sum(rough.high, rough.low + low.low);
    }
}

impl<L: Lanewise + Copy> SubAssign<&Self> for Twofold<L> {
    #[inline(always)]
    fn sub_assign(&mut self, other: &Self) {
        *self += -*other;
    }
}

impl<L: Lanewise + Copy> MulAssign<&Self> for Twofold<L> {
    #[inline(always)]
    fn mul_assign(&mut self, other: &Self) {
        let leading = Self::product(self.high, other.high);
        let cross =
            self.low.times_plus(&other.high, &self.high.times_plus(&other.low, &(self.low * other.low)));
        *self = Self::ordered_sum(leading.high, leading.low + cross);
    }
}

impl<L: Lanewise + Copy> DivAssign<&Self> for Twofold<L> {
    #[inline(always)]
    fn div_assign(&mut self, other: &Self) {
        // Long division in two digits. The first remainder, high − digit·high, is exact when fused.
        let digit = self.high / other.high;
        let mut remainder = self.high;
        remainder.sub_product(&digit, &other.high);
        remainder += self.low;
        remainder.sub_product(&digit, &other.low);
        *self = Self::ordered_sum(digit, remainder / other.high);
    }
}

impl<L: Lanewise + Copy> Neg for Twofold<L> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

operators!([L: Lanewise + Copy] Twofold<L>);

impl<L: Lanewise + Copy> Arith for Twofold<L> {
    #[inline(always)]
    fn int(&self, n: i32) -> Self {
        Self::new(self.high.int(n))
    }
}

impl<L: Lanewise + Copy> Lanewise for Twofold<L> {
    type Mask = L::Mask;

    #[inline(always)]
    fn constant(&self, x: f64) -> Self {
        Self::new(self.high.constant(x))
    }

    #[inline(always)]
    fn epsilon(&self) -> Self {
        self.constant(power_of_two(1 - i64::from(BITS)))
    }

    #[inline(always)]
    fn least_normal(&self) -> Self {
        self.constant(LEAST_NORMAL / f64::EPSILON)
    }

    #[inline(always)]
    fn modulus(&self) -> Self {
        Self::select(self.high.below(&self.high.int(0)), -*self, *self)
    }

    #[inline(always)]
    fn square_root(&self) -> Self {
        let root = self.high.square_root();
        let mut remainder = self.high;
        remainder.sub_product(&root, &root);
        let refined = Self::ordered_sum(root, (remainder + self.low) / (root + root));
        Self::select(root.at_most(&root.int(0)), *self, refined)
    }

    #[inline(always)]
    fn below(&self, other: &Self) -> L::Mask {
        self.high.below(&other.high) | self.high.at_most(&other.high) & self.low.below(&other.low)
    }

    #[inline(always)]
    fn at_most(&self, other: &Self) -> L::Mask {
        self.high.below(&other.high) | self.high.at_most(&other.high) & self.low.at_most(&other.low)
    }

    #[inline(always)]
    fn select(mask: L::Mask, yes: Self, no: Self) -> Self {
        Self { high: L::select(mask, yes.high, no.high), low: L::select(mask, yes.low, no.low) }
    }
}

impl PartialOrd for Twofold<f64> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.high, self.low).partial_cmp(&(other.high, other.low))
    }
}

impl Real for Twofold<f64> {
    const ROUNDING: f64 = 1.0;

    fn bits(&self) -> u32 {
        BITS
    }

    #[inline]
    fn rounded(&self, number: &Number, shift: i64) -> Self {
        if let Value::Binary(high, low) = number.value {
            return Self { high, low }.shifted(shift);
        }
        let high = self.high.rounded(number, shift);
        if !high.is_normal() {
            return Self::new(high);
        }
        #[cfg(feature = "mpfr")]
        if let Value::Float(x) = &number.value {
            // The difference is exact: it is the tail of the same bits.
            return Self::ordered_sum(
                high,
                ((x.clone() << super::big_float::exponent(shift)) - high).to_f64(),
            );
        }
        Self::ordered_sum(high, (number.to_ratio().shifted(shift) - Ratio::from_f64(high)).to_f64())
    }

    fn to_number(&self) -> Number {
        Number::binary(self.high, self.low, BITS)
    }

    #[inline]
    fn shifted(&self, shift: i64) -> Self {
        Self { high: self.high.shifted(shift), low: self.low.shifted(shift) }
    }

    #[inline]
    fn split(&self) -> (f64, i64) {
        self.high.split()
    }

    fn underflow(&self) -> Magnitude {
        self.high.underflow()
    }
}
