//! The elementary functions of a double-double.
//!
//! `exp` and `sin` are Taylor series on a reduced argument. `ln` and `atan2` invert them by one Newton step
//! from the `f64` value, and the rest are identities in forms that do not cancel.

use std::f64::consts;
use std::sync::LazyLock;

use super::arithmetic::{Arithmetic, Floating};
use super::bridge::Functions;
use super::double_double::DoubleDouble;
use super::number::Number;
use super::ratio::Ratio;
use super::real::Real;
use super::twofold::Twofold;

/// ln 2 and π/2 as sums of doubles, long enough that reducing an argument costs none of its digits.
const LN_2: [f64; 3] = [consts::LN_2, 2.3190468138462996e-17, 5.707708438416212e-34];
const HALF_PI: [f64; 4] =
    [consts::FRAC_PI_2, 6.123233995736766e-17, -1.4973849048591698e-33, 5.562271104316826e-50];

/// Past this, `e⁻ˣ` is below ε·eˣ.
const ONE_SIDED: f64 = 40.0;

const ONE: DoubleDouble = wide(1.0);

const fn wide(high: f64) -> DoubleDouble {
    DoubleDouble(Twofold { high, low: 0.0 })
}

/// π/2 to 1,300 bits, which reduces the largest double with 270 to spare.
static LONG_HALF_PI: LazyLock<Ratio> = LazyLock::new(|| {
    // Machin's formula, π/4 = 4·atan(1/5) − atan(1/239), in fixed point.
    const BITS: i64 = 1320;
    let arctan_of_inverse = |n: i128| {
        let mut sum = Ratio::default();
        let mut power = Ratio::integer(n).shifted(BITS);
        for k in 0..BITS as i128 / (n * n).ilog2() as i128 {
            power = (power / Ratio::integer(n * n)).floor();
            sum += power.over(&Ratio::integer(if k % 2 == 0 { 2 * k + 1 } else { -2 * k - 1 })).floor();
        }
        sum
    };
    (arctan_of_inverse(5).shifted(2) - arctan_of_inverse(239)).shifted(1 - BITS)
});

impl DoubleDouble {
    fn high(self) -> f64 {
        self.0.high
    }

    /// Whether this is zero, infinite or NaN, where the function of an `f64` has the answer or its start.
    fn is_special(self) -> bool {
        self.high() == 0.0 || !self.high().is_finite()
    }

    fn size(self) -> Self {
        if self.high().is_sign_negative() { -self } else { self }
    }

    /// The odd function whose value on positive numbers is `function`.
    fn odd(self, function: impl FnOnce(Self) -> Self) -> Self {
        if self.high().is_sign_negative() { -function(-self) } else { function(self) }
    }

    /// `self − multiple·Σ parts`. Each product is exact, and each difference has a relative error.
    fn reduced(self, multiple: f64, parts: &[f64]) -> Self {
        parts.iter().fold(self, |rest, &part| rest - wide(multiple) * wide(part))
    }

    /// `eˣ − 1` for `|x| ≤ 1/2`, where the 25th term is below ε/10.
    fn small_exp_m1(self) -> Self {
        self * (2..=24).rev().fold(ONE, |tail, k| ONE + tail * self / wide(k.into()))
    }

    /// `ln(1 + x)` for `|x| < 0.42`.
    fn small_ln_1p(self) -> Self {
        let start = wide(self.high().ln_1p());
        let reached = start.exp_m1();
        start + (self - reached) / (ONE + reached)
    }

    /// `(ln m, e)` with `self = m·2ᵉ` and m within a factor √2 of 1, for a positive number.
    fn ln_mantissa(self) -> (Self, f64) {
        let exponent = self.high().log2().round();
        ((self.shifted(-exponent as i64) - ONE).small_ln_1p(), exponent)
    }

    /// `(r, k mod 4)` with `self = r + k·π/2` and `|r|` about π/4 at most, for a finite number.
    fn quadrant(self) -> (Self, u32) {
        // Up to here the quotient of the high parts gives k, and `HALF_PI` has 190 bits beyond it.
        const MODERATE: f64 = 1e6;
        if self.high().abs() < MODERATE {
            let k = (self.high() / HALF_PI[0]).round();
            return (self.reduced(k, &HALF_PI), k.rem_euclid(4.0) as u32);
        }
        let exact = Number::from(self).to_ratio();
        let k = exact.over(&LONG_HALF_PI).nearest();
        (Number::from(exact - k.times(&LONG_HALF_PI)).into(), k.residues(4)[0])
    }

    fn sine_and_cosine(self) -> (Self, Self) {
        if self.is_special() {
            return (wide(self.high().sin()), wide(self.high().cos()));
        }
        // On |r| ≤ π/4 the term of degree 29 is below ε/100, and 1 − sin² ≥ 1/2 does not cancel.
        let (r, quadrant) = self.quadrant();
        let square = r * r;
        let sine =
            r * (1..=13).rev().fold(ONE, |tail, k| ONE - tail * square / wide((2 * k * (2 * k + 1)).into()));
        let cosine = (ONE - sine * sine).sqrt();
        [(sine, cosine), (cosine, -sine), (-sine, -cosine), (-cosine, sine)][quadrant as usize]
    }

    /// `eˣ/2`, which may be finite where `eˣ` is not.
    fn half_exp(self) -> Self {
        let root = self.shifted(-1).exp();
        root * root.shifted(-1)
    }

    /// The pair over the power of two that brings the larger near 1, and that power.
    fn balanced(self, other: Self) -> (Self, Self, i64) {
        let (_, exponent) = self.high().abs().max(other.high().abs()).split();
        (self.shifted(-exponent), other.shifted(-exponent), exponent)
    }

    /// The n-th root, which `root` gives near 1: further out, its remainder may underflow.
    fn scaled_root(self, n: i64, root: impl FnOnce(Twofold<f64>) -> Twofold<f64>) -> Self {
        let exponent = self.0.split().1 / n;
        Self(root(self.0.shifted(-n * exponent))).shifted(exponent)
    }
}

impl Functions for DoubleDouble {
    fn floor(self) -> Self {
        let high = self.high().floor();
        if high == self.high() && self.0.low != 0.0 {
            wide(high) + wide(self.0.low.floor())
        } else {
            wide(high)
        }
    }

    fn ceil(self) -> Self {
        -(-self).floor()
    }

    fn trunc(self) -> Self {
        self.odd(Self::floor)
    }

    fn round(self) -> Self {
        self.odd(|x| if x - x.floor() >= wide(0.5) { x.ceil() } else { x.floor() })
    }

    fn sqrt(self) -> Self {
        if self.is_special() || self.high() < 0.0 {
            return wide(self.high().sqrt());
        }
        self.scaled_root(2, |x| x.square_root())
    }

    fn cbrt(self) -> Self {
        if self.is_special() { self } else { self.odd(|x| x.scaled_root(3, |x| x.root(3))) }
    }

    fn exp(self) -> Self {
        // Beyond this the result is zero or infinite.
        const RANGE: f64 = 750.0;
        if self.is_special() || self.high().abs() > RANGE {
            return wide(self.high().exp());
        }
        let k = (self.high() / LN_2[0]).round();
        (ONE + self.reduced(k, &LN_2).small_exp_m1()).shifted(k as i64)
    }

    fn exp2(self) -> Self {
        // Beyond this the result is zero or infinite.
        const RANGE: f64 = 1080.0;
        if self.is_special() || self.high().abs() > RANGE {
            return wide(self.high().exp2());
        }
        let k = self.high().round();
        ((self - wide(k)) * (wide(LN_2[0]) + wide(LN_2[1]))).exp().shifted(k as i64)
    }

    fn exp_m1(self) -> Self {
        if self.high().abs() <= 0.5 { self.small_exp_m1() } else { self.exp() - ONE }
    }

    fn ln(self) -> Self {
        if self.is_special() || self.high() < 0.0 {
            return wide(self.high().ln());
        }
        let (ln, exponent) = self.ln_mantissa();
        ln.reduced(-exponent, &LN_2[..2])
    }

    fn ln_1p(self) -> Self {
        match self.high().abs() {
            0.0 => self,
            ..0.4 => self.small_ln_1p(),
            _ => (ONE + self).ln(),
        }
    }

    fn log2(self) -> Self {
        if self.is_special() || self.high() < 0.0 {
            return wide(self.high().log2());
        }
        let (ln, exponent) = self.ln_mantissa();
        wide(exponent) + ln / (wide(LN_2[0]) + wide(LN_2[1]))
    }

    fn log10(self) -> Self {
        self.ln() / wide(10.0).ln()
    }

    fn sin(self) -> Self {
        self.sine_and_cosine().0
    }

    fn cos(self) -> Self {
        self.sine_and_cosine().1
    }

    fn tan(self) -> Self {
        let (sine, cosine) = self.sine_and_cosine();
        sine / cosine
    }

    fn asin(self) -> Self {
        self.atan2(((ONE - self) * (ONE + self)).sqrt())
    }

    fn acos(self) -> Self {
        ((ONE - self) * (ONE + self)).sqrt().atan2(self)
    }

    fn atan(self) -> Self {
        self.atan2(ONE)
    }

    fn atan2(self, x: Self) -> Self {
        let start = wide(self.high().atan2(x.high()));
        if start.is_special() {
            return start;
        }
        if self.is_special() || x.is_special() {
            return wide((start.high() / consts::FRAC_PI_4).round()) * Self::pi().shifted(-2);
        }
        // Turned back by the start, the point is at an angle so small that it equals its tangent.
        let (y, x, _) = self.balanced(x);
        let (sine, cosine) = start.sine_and_cosine();
        start + (y * cosine - x * sine) / (x * cosine + y * sine)
    }

    fn sinh(self) -> Self {
        self.odd(|x| {
            let e = x.exp_m1();
            if x.high() > ONE_SIDED { x.half_exp() } else { (e + e / (e + ONE)).shifted(-1) }
        })
    }

    fn cosh(self) -> Self {
        let e = self.size().exp();
        if e.high().is_infinite() { self.size().half_exp() } else { (e + ONE / e).shifted(-1) }
    }

    fn tanh(self) -> Self {
        self.odd(|x| {
            let e = x.shifted(1).exp_m1();
            if x.high() > ONE_SIDED { ONE } else { e / (e + wide(2.0)) }
        })
    }

    fn asinh(self) -> Self {
        self.odd(|x| {
            if x.high().ln() > ONE_SIDED {
                return x.ln().reduced(-1.0, &LN_2);
            }
            (x + x * x / (ONE + (ONE + x * x).sqrt())).ln_1p()
        })
    }

    fn acosh(self) -> Self {
        if self.high().ln() > ONE_SIDED {
            return self.asinh();
        }
        let excess = self - ONE;
        (excess + excess.sqrt() * (self + ONE).sqrt()).ln_1p()
    }

    fn atanh(self) -> Self {
        self.odd(|x| (x.shifted(1) / (ONE - x)).ln_1p().shifted(-1))
    }

    fn hypot(self, other: Self) -> Self {
        if !(self.high().is_finite() && other.high().is_finite()) {
            return wide(self.high().hypot(other.high()));
        }
        let (a, b, exponent) = self.balanced(other);
        (a * a + b * b).sqrt().shifted(exponent)
    }

    fn powf(self, exponent: Self) -> Self {
        // Repeated squaring is exact on small integers, and its error grows no faster than the exponent.
        const SQUARED_UP_TO: f64 = 1024.0;
        let is_integer = |x: Self| x.floor() == x;
        let size = if exponent.high() == 0.0 || self.size() == ONE && !exponent.high().is_nan() || self == ONE
        {
            ONE
        } else if is_integer(exponent) && exponent.high().abs() <= SQUARED_UP_TO {
            let base = if exponent.high() < 0.0 { ONE / self.size() } else { self.size() };
            num_traits::pow(base, exponent.high().abs() as usize)
        } else {
            (exponent * self.size().ln()).exp()
        };
        match (self.high().is_sign_negative(), is_integer(exponent)) {
            (true, true) if !is_integer(exponent.shifted(-1)) => -size,
            (true, false) if !self.is_special() => wide(f64::NAN),
            _ => size,
        }
    }

    #[inline]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    fn pi() -> Self {
        Self(Twofold { high: HALF_PI[0], low: HALF_PI[1] }).shifted(1)
    }

    #[inline]
    fn epsilon() -> Self {
        Self(ONE.0.machine_epsilon())
    }

    fn largest() -> Self {
        wide(f64::MAX)
    }

    #[inline]
    fn class(&self) -> f64 {
        self.high()
    }
}
