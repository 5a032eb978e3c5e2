//! Numbers with an exponent of their own, for scales such as `√C(d,k)` that no hardware float can hold.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use super::arithmetic::{Arithmetic, Floating};
use super::lanes::fused;
use super::magnitude::Magnitude;
use super::number::Number;
use super::real::Real;

/// The exponential of a smaller number is a normal double.
const LARGEST_EXPONENTIAL: i32 = 700;

/// `value·2^exponent`, with `1 ≤ |value| < 2` unless it is zero.
#[derive(Clone, Debug)]
pub(crate) struct Wide<F> {
    pub value: F,
    pub exponent: i64,
}

impl<F: Real> Wide<F> {
    #[inline]
    pub fn new(value: F, exponent: i64) -> Self {
        let (value, carry) = value.normalized();
        Self { value, exponent: exponent + carry }
    }

    /// `number`, rounded to the precision of `like`.
    #[inline(never)]
    pub fn rounded(number: &Number, like: &F) -> Self {
        let plain = like.rounded(number, 0);
        if !plain.normal()
            && let Some(exponent) = number.exponent()
        {
            return Self::new(like.rounded(number, -exponent), exponent);
        }
        Self::new(plain, 0)
    }

    /// `2^x` to about 16 digits, for x below ∞, at the precision of `like`.
    pub fn two_to(x: f64, like: &F) -> Self {
        if x.is_finite() {
            Self::new(like.two_to(x - x.floor()), x.floor() as i64)
        } else {
            like.int(0).into()
        }
    }

    /// `eˣ`, for x within ±2⁶⁰. It errs by a few ε, and by |x|·ε as x itself would make it.
    pub fn exponential(x: &F) -> Self {
        if x.bits() == f64::MANTISSA_DIGITS && x.absolute() < x.int(LARGEST_EXPONENTIAL) {
            return x.constant(libm::exp(x.nearest_double())).into();
        }
        // Halving x saves terms of the series, and each halving costs a squaring: about √bits of each.
        let halvings = (x.split().1 + i64::from(x.bits().isqrt() / 2)).max(0);
        // While it is small, `eˣ − 1` is squared without loss.
        let near = halvings.min(halvings - x.split().1 - 1).max(0);
        let small = x.shifted(-halvings);
        let least = small.absolute() * small.machine_epsilon();
        let power = fused::<F, _>(
            #[inline(always)]
            || {
                let mut term = small.clone();
                let mut excess = small.clone();
                for k in 2.. {
                    if term.absolute() <= least {
                        break;
                    }
                    term *= small.over(&small.int(k));
                    excess += &term;
                }
                for _ in 0..near {
                    excess *= excess.plus(&x.int(2));
                }
                excess + x.int(1)
            },
        );
        (near..halvings).fold(Self::from(power), |power, _| power.squared())
    }

    /// The natural logarithm of a positive number, to a few ε of 1 and of itself.
    pub fn logarithm(&self) -> F {
        let mut log = self.value.constant(self.log2_size() * std::f64::consts::LN_2);
        // Halley's method on `eˣ`. The start has the bits of a double, less those of the exponent.
        let mut good = f64::MANTISSA_DIGITS - 2 - (self.exponent.unsigned_abs() + 1).ilog2();
        while good < self.value.bits() && self.value.bits() > f64::MANTISSA_DIGITS {
            let power = Self::exponential(&log);
            log += (self.minus(&power) / self.plus(&power)).in_units(-1);
            good *= 3;
        }
        log
    }

    /// The exponent of the largest of some `numbers`, and 0 if all are zero.
    pub fn largest_exponent(numbers: &[Self]) -> i64 {
        numbers.iter().filter(|x| !x.value.vanishes()).map(|x| x.exponent).max().unwrap_or(0)
    }

    /// An upper bound on `|self|`.
    #[inline(never)]
    pub fn magnitude(&self) -> Magnitude {
        self.value.magnitude().shifted(self.exponent)
    }

    /// The `n`-th root of a positive number.
    pub fn root(&self, n: usize) -> Self {
        let whole = self.exponent.div_euclid(n as i64);
        let rest = self.exponent.rem_euclid(n as i64);
        Self::new(self.value.root(n) * self.value.int(2).root(n).power(rest as usize), whole)
    }

    /// `self·2^shift`.
    pub fn shifted(&self, shift: i64) -> Self {
        Self { value: self.value.clone(), exponent: self.exponent + shift }
    }

    pub fn square_root(&self) -> Self {
        Self::new(self.value.shifted(self.exponent & 1).square_root(), self.exponent >> 1)
    }

    pub fn absolute(&self) -> Self {
        Self { value: self.value.absolute(), exponent: self.exponent }
    }

    #[inline(never)]
    pub fn log2_size(&self) -> f64 {
        self.value.log2_size() + self.exponent as f64
    }

    /// The number in units of `2^unit`, where it may overflow or underflow.
    #[inline]
    pub fn in_units(&self, unit: i64) -> F {
        self.value.shifted(self.exponent - unit)
    }

    /// Adds `value·2^exponent`, for a `value` that is zero or of about unit size.
    #[inline(never)]
    fn add_scaled(&mut self, value: &F, exponent: i64) {
        if self.value.vanishes() {
            *self = Self::new(value.clone(), exponent);
        } else if !value.vanishes() {
            let unit = self.exponent.max(exponent);
            *self = Self::new(self.in_units(unit) + value.shifted(exponent - unit), unit);
        }
    }

    pub fn to_number(&self) -> Number {
        let plain = self.in_units(0);
        if plain.normal() || self.value.vanishes() {
            plain.to_number()
        } else {
            self.value.to_number().shifted(self.exponent)
        }
    }
}

impl<F: Real> From<F> for Wide<F> {
    #[inline(never)]
    fn from(value: F) -> Self {
        Self::new(value, 0)
    }
}

impl From<Magnitude> for Wide<f64> {
    fn from(size: Magnitude) -> Self {
        let (value, exponent) = size.parts();
        Self { value, exponent }
    }
}

impl<F: Real> AddAssign<&Self> for Wide<F> {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        self.add_scaled(&other.value, other.exponent);
    }
}

impl<F: Real> SubAssign<&Self> for Wide<F> {
    #[inline(never)]
    fn sub_assign(&mut self, other: &Self) {
        self.add_scaled(&other.value.negated(), other.exponent);
    }
}

impl<F: Real> MulAssign<&Self> for Wide<F> {
    #[inline(never)]
    fn mul_assign(&mut self, other: &Self) {
        *self = self.times(other);
    }
}

impl<F: Real> DivAssign<&Self> for Wide<F> {
    #[inline(never)]
    fn div_assign(&mut self, other: &Self) {
        *self = self.over(other);
    }
}

impl<F: Real> Neg for Wide<F> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

operators!([F: Real] Wide<F>);

impl<F: Real> Arithmetic for Wide<F> {
    without_copies!(plus +, minus -);

    #[inline(never)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        self.add_scaled(&a.value.product(&b.value), a.exponent + b.exponent);
    }

    #[inline(never)]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        self.add_scaled(&-a.value.product(&b.value), a.exponent + b.exponent);
    }

    #[inline(never)]
    fn int(&self, n: i32) -> Self {
        self.value.int(n).into()
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        Self::new(self.value.product(&other.value), self.exponent + other.exponent)
    }

    #[inline(never)]
    fn over(&self, other: &Self) -> Self {
        Self::new(self.value.over(&other.value), self.exponent - other.exponent)
    }
}

impl<F: Real> Floating for Wide<F> {
    type Mask = bool;

    fn constant(&self, x: f64) -> Self {
        self.value.constant(x).into()
    }

    fn machine_epsilon(&self) -> Self {
        self.value.machine_epsilon().into()
    }

    fn absolute(&self) -> Self {
        Wide::absolute(self)
    }

    fn square_root(&self) -> Self {
        Wide::square_root(self)
    }

    #[inline(never)]
    fn below(&self, other: &Self) -> bool {
        self.minus(other).value.negative()
    }

    #[inline(never)]
    fn at_most(&self, other: &Self) -> bool {
        self.minus(other).value.at_most(&self.value.int(0))
    }

    fn choose(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
}
