//! Upper bounds on sizes: 53 bits and an exponent that never overflows.
//!
//! Every operation rounds up, so a formula in magnitudes bounds the same formula in real numbers.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul};

use super::exponent::{power_of_two, split, split_normal};

/// Multiplying by this makes up for two roundings to nearest, and for its own.
const UP: f64 = 1.0 + 2.0 * f64::EPSILON;

/// Stands for the exponent of zero and, negated, of infinity. Twice this still fits.
const BOTTOM: i64 = i64::MIN / 4;

/// Exponents saturate here, far past those of any scalar, so that repeated squaring cannot wrap them.
const REACH: i64 = -BOTTOM / 2;

/// `mantissa·2^exponent` with the mantissa in `[1, 2)`, or zero, or infinity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Magnitude {
    mantissa: f64,
    exponent: i64,
}

impl Magnitude {
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: BOTTOM };
    pub const INFINITE: Self = Self { mantissa: f64::INFINITY, exponent: -BOTTOM };

    pub const fn two_to(exponent: i64) -> Self {
        Self { mantissa: 1.0, exponent }
    }

    /// A bound on any number that rounds to `x·2^exponent`, for `x ≥ 0`. NaN gives infinity.
    #[inline]
    pub fn above(x: f64, exponent: i64) -> Self {
        // What rounds to a subnormal is less than twice it.
        let (x, exponent) =
            if x.is_subnormal() { (x * power_of_two(65), exponent - 64) } else { (x, exponent) };
        Self::above_normal(x, exponent)
    }

    /// The same for an `x` that is not subnormal, as no sum, product or quotient of two mantissas is.
    #[inline]
    fn above_normal(x: f64, exponent: i64) -> Self {
        let raised = x * UP;
        let (mantissa, carry) = split_normal(raised);
        if x == 0.0 {
            Self::ZERO
        } else if raised.is_finite() && exponent + carry < REACH {
            Self { mantissa, exponent: (exponent + carry).max(-REACH) }
        } else {
            Self::INFINITE
        }
    }

    #[inline(never)]
    pub fn count(n: usize) -> Self {
        Self::above(n as f64, 0)
    }

    /// A lower bound on `a − other`, where `self` is `a.magnitude()`; zero if that may not be positive.
    #[inline(never)]
    pub fn least_minus(self, other: Self) -> Self {
        // `Real::magnitude` overestimates by less than 4ε, and this formula rounds twice.
        let difference = self.mantissa * (1.0 - 16.0 * f64::EPSILON) - other.aligned(self.exponent);
        if self > other && self.is_finite() && difference > 0.0 {
            let (mantissa, carry) = split(difference);
            Self { mantissa, exponent: self.exponent + carry }
        } else {
            Self::ZERO
        }
    }

    #[inline]
    pub fn shifted(self, shift: i64) -> Self {
        if self.is_zero() || !self.is_finite() {
            self
        } else {
            Self { exponent: self.exponent + shift, ..self }
        }
    }

    #[inline(never)]
    pub fn square_root(self) -> Self {
        Self::above((self.mantissa * power_of_two(self.exponent & 1)).sqrt(), self.exponent >> 1)
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    #[inline(never)]
    pub fn log2_size(self) -> f64 {
        libm::log2(self.mantissa) + self.exponent as f64
    }

    pub fn parts(self) -> (f64, i64) {
        (self.mantissa, if self.is_zero() { 0 } else { self.exponent })
    }

    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    /// At least `self/2^exponent`, for an exponent no less than that of `self`.
    #[inline]
    fn aligned(self, exponent: i64) -> f64 {
        self.mantissa * power_of_two((self.exponent - exponent).clamp(-100, 0))
    }
}

impl PartialOrd for Magnitude {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.exponent, self.mantissa).partial_cmp(&(other.exponent, other.mantissa))
    }
}

impl Add for Magnitude {
    type Output = Self;

    #[inline(never)]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::above_normal(self.aligned(exponent) + other.aligned(exponent), exponent)
    }
}

impl Mul for Magnitude {
    type Output = Self;

    /// Zero times infinity is infinite: nothing is known of a factor with no bound.
    #[inline(never)]
    fn mul(self, other: Self) -> Self {
        Self::above_normal(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Magnitude {
    type Output = Self;

    /// An upper bound, if the divisor is a lower one.
    #[inline(never)]
    fn div(self, other: Self) -> Self {
        Self::above_normal(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}
