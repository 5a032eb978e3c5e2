//! Numbers that carry their error: the true value is within `radius` of `mid`.
//!
//! Each operation adds what its operands' radii can do to the result, and its own rounding. A result
//! that overflows, or a division by a ball around zero, has an infinite radius.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use super::arithmetic::Arithmetic;
use super::magnitude::Magnitude;
use super::number::Number;
use super::operators::Borrowing;
use super::proving::Proving;
use super::real::Real;
use super::sign::Sign;

#[derive(Clone, Debug)]
pub(crate) struct Ball<F> {
    pub mid: F,
    pub radius: Magnitude,
}

impl<F: Real> Ball<F> {
    pub fn exact(mid: F) -> Self {
        Self { mid, radius: Magnitude::ZERO }
    }

    pub fn widened(self, by: Magnitude) -> Self {
        Self { radius: self.radius + by, ..self }
    }

    /// An upper bound on the size of every number in the ball.
    #[inline(never)]
    pub fn most(&self) -> Magnitude {
        self.mid.magnitude() + self.radius
    }

    /// A lower bound on the size of every number in the ball.
    #[inline(never)]
    pub fn least(&self) -> Magnitude {
        self.mid.magnitude().least_minus(self.radius)
    }

    /// Numbers at or beyond the two ends of the ball.
    pub fn ends(&self) -> [F; 2] {
        if self.radius.is_zero() {
            return [self.mid.clone(), self.mid.clone()];
        }
        // The sums below round too.
        let (size, exponent) =
            (self.radius + self.most().shifted(2 - i64::from(self.mid.bits())) + self.mid.underflow())
                .parts();
        let radius = self.mid.constant(size).shifted(if size.is_finite() { exponent } else { 0 });
        [self.mid.minus(&radius), self.mid.plus(&radius)]
    }

    /// Whether the centre has neither overflowed nor underflowed: it is normal, or the ball is exactly zero.
    pub fn in_range(&self) -> bool {
        self.mid.normal() || self.sign() == Sign::Zero
    }

    /// How many leading bits of `mid` are right: infinite for an exact number, never below zero.
    #[inline(never)]
    pub fn accuracy(&self) -> f64 {
        if self.radius.is_zero() {
            f64::INFINITY
        } else {
            (self.least().log2_size() - self.radius.log2_size()).max(0.0)
        }
    }

    /// The [`accuracy`](Self::accuracy), but that a ball around zero becomes zero if it `may_vanish`, and then has
    /// its bits counted from `scale`.
    pub fn zero_if_unsure(&mut self, scale: Magnitude, may_vanish: bool) -> f64 {
        if !may_vanish || self.sign() != Sign::Unsure {
            return self.accuracy();
        }
        let accuracy = (scale.log2_size() - self.most().log2_size()).max(0.0);
        *self = self.int(0);
        accuracy
    }

    /// The ball with its centre rounded to `bits` bits.
    pub fn with_bits(&self, bits: u32) -> Self {
        let mid = self.mid.with_bits(bits);
        let lost = if mid.bits() < self.mid.bits() { rounding(&mid) } else { Magnitude::ZERO };
        Self { mid, radius: self.radius + lost }
    }

    /// `self·2^shift`.
    #[inline(never)]
    pub fn shifted(&self, shift: i64) -> Self {
        if shift == 0 {
            return self.clone();
        }
        let lost = if self.mid.vanishes() { Magnitude::ZERO } else { self.mid.underflow() };
        Self { mid: self.mid.shifted(shift), radius: self.radius.shifted(shift) + lost }
    }

    /// The `n`-th root of a ball of nonnegative numbers.
    pub fn root(&self, n: usize) -> Self {
        if self.sign() == Sign::Zero {
            return self.clone();
        }
        // With self = yⁿ(1 + e) the root is y(1 + e)^(1/n), which is within 2y|e|/n of y for |e| ≤ 1/2.
        let root = Self::exact(self.mid.root(n));
        let power = root.power(n);
        let error = self.minus(&power).most() / power.least();
        let relative = if error <= Magnitude::two_to(-1) { error } else { Magnitude::INFINITE };
        let radius = (root.most() * relative).shifted(1 - i64::from(n.ilog2()));
        root.widened(radius)
    }

    /// How far the product of two balls can be from the rounded product of their centres.
    #[inline]
    fn product_error(&self, other: &Self) -> Magnitude {
        let a = self.mid.magnitude();
        let b = other.mid.magnitude();
        let spread = (a * other.radius).plus_product(b + other.radius, self.radius);
        let size = a * b;
        if size.is_zero() {
            spread
        } else {
            spread.plus_product(size, Magnitude::two_to(1 - i64::from(self.mid.bits())))
                + self.mid.underflow()
        }
    }
}

/// A bound on the error of the one sum or rounding that gave `x`.
#[inline]
fn rounding<F: Real>(x: &F) -> Magnitude {
    x.magnitude().shifted(1 - i64::from(x.bits()))
}

impl<F: Real> AddAssign<&Self> for Ball<F> {
    #[inline(never)]
    fn add_assign(&mut self, other: &Self) {
        self.mid += &other.mid;
        self.radius = self.radius + other.radius + rounding(&self.mid);
    }
}

impl<F: Real> SubAssign<&Self> for Ball<F> {
    #[inline(never)]
    fn sub_assign(&mut self, other: &Self) {
        self.mid -= &other.mid;
        self.radius = self.radius + other.radius + rounding(&self.mid);
    }
}

impl<F: Real> MulAssign<&Self> for Ball<F> {
    #[inline(never)]
    fn mul_assign(&mut self, other: &Self) {
        let error = self.product_error(other);
        self.mid *= &other.mid;
        self.radius = if self.mid.finite() { error } else { Magnitude::INFINITE };
    }
}

impl<F: Real> DivAssign<&Self> for Ball<F> {
    #[inline(never)]
    fn div_assign(&mut self, other: &Self) {
        // |a/b − ã/b̃| ≤ (|a − ã| + |ã/b̃|·|b − b̃|)/|b|. A double-double quotient errs by up to 4ε, and
        // by what underflowed in its remainder.
        let underflow = if self.mid.vanishes() { Magnitude::ZERO } else { self.mid.underflow() };
        self.mid /= &other.mid;
        let own = rounding(&self.mid).shifted(2) + underflow;
        let quotient = self.mid.magnitude() + own;
        self.radius = (self.radius + underflow + quotient * other.radius) / other.least() + own;
    }
}

impl<F: Real> Neg for Ball<F> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mid: -self.mid, ..self }
    }
}

operators!([F: Real] Ball<F>);

impl<F: Real> Borrowing for Ball<F> {}

impl<F: Real> Arithmetic for Ball<F> {
    without_copies!(plus +, minus -, times *, over /);

    fn int(&self, n: i32) -> Self {
        Self::exact(self.mid.int(n))
    }

    #[inline(never)]
    fn squared(&self) -> Self {
        let mid = self.mid.squared();
        Self { radius: if mid.finite() { self.product_error(self) } else { Magnitude::INFINITE }, mid }
    }

    #[inline(never)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        self.mid.add_product(&a.mid, &b.mid);
        self.radius = self.radius + a.product_error(b) + rounding(&self.mid);
    }

    #[inline(never)]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        self.mid.sub_product(&a.mid, &b.mid);
        self.radius = self.radius + a.product_error(b) + rounding(&self.mid);
    }
}

impl<F: Real> Proving for Ball<F> {
    #[inline(never)]
    fn lift(&self, number: &Number, shift: i64) -> Self {
        let mid = self.mid.rounded(number, shift);
        let radius = if number.is_zero() { Magnitude::ZERO } else { rounding(&mid) + mid.underflow() };
        Self { mid, radius }
    }

    #[inline(never)]
    fn sign(&self) -> Sign {
        if self.radius.is_zero() && self.mid.vanishes() {
            Sign::Zero
        } else if self.least().is_zero() {
            Sign::Unsure
        } else if self.mid.positive() {
            Sign::Positive
        } else {
            Sign::Negative
        }
    }
}
