//! Numbers with an exponent of their own, for scales such as `√C(d,k)` that no hardware float can hold.

use crate::algo::measure::Measure;
use crate::scalar::{Number, Real};

/// `value·2^exponent`, with `1 ≤ |value| < 2` unless it is zero.
#[derive(Clone, Debug)]
pub(crate) struct Wide<F> {
    pub value: F,
    pub exponent: i64,
}

impl<F: Real> Wide<F> {
    #[inline]
    pub fn new(value: F, exponent: i64) -> Self {
        let carry = value.split().1;
        Self { value: value.shifted(-carry), exponent: exponent + carry }
    }

    /// `number`, rounded to the precision of `like`.
    pub fn rounded(number: &Number, like: &F) -> Self {
        let plain = like.rounded(number, 0);
        match number.exponent() {
            Some(exponent) if !plain.normal() => Self::new(like.rounded(number, -exponent), exponent),
            _ => Self::new(plain, 0),
        }
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        Self::new(self.value.times(&other.value), self.exponent + other.exponent)
    }

    #[inline]
    pub fn over(&self, other: &Self) -> Self {
        Self::new(self.value.over(&other.value), self.exponent - other.exponent)
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self::sum(
            [self, &Self { value: other.value.negated(), exponent: other.exponent }].into_iter(),
            &self.value,
        )
    }

    pub fn sum<'a>(terms: impl Iterator<Item = &'a Self> + Clone, like: &F) -> Self {
        let unit =
            terms.clone().filter(|term| !term.value.vanishes()).map(|term| term.exponent).max().unwrap_or(0);
        Self::new(terms.fold(like.int(0), |sum, term| sum + term.in_units(unit)), unit)
    }

    /// `C(d,0), …, C(d,d)`, each within d roundings.
    pub fn binomials(order: usize, like: &F) -> impl Iterator<Item = Self> + use<F> {
        (0..=order as i32).scan(Self::from(like.int(1)), move |next, k| {
            let following = next.value.times(&next.value.int(order as i32 - k)) / next.value.int(k + 1);
            Some(std::mem::replace(next, Self::new(following, next.exponent)))
        })
    }

    /// `Σ w·xᵏ` and `Σ w·|x|ᵏ` for `k = 0..=order`, both with the excess.
    pub fn moments(measure: &Measure<Self>, order: usize, like: &F) -> (Vec<Self>, Vec<Self>) {
        let mut terms = measure.weights.clone();
        let moment = |k: usize| {
            let excess =
                (k + measure.excess.len()).checked_sub(order + 1).map(|place| &measure.excess[place]);
            let sum = Self::sum(terms.iter().chain(excess), like);
            let size = if terms.iter().chain(excess).any(|term| term.value.negative()) {
                Self::sum(terms.iter().chain(excess).map(Self::modulus).collect::<Vec<_>>().iter(), like)
            } else {
                sum.clone()
            };
            terms.iter_mut().zip(&measure.nodes).for_each(|(term, node)| *term = term.times(node));
            (sum, size)
        };
        (0..=order).map(moment).unzip()
    }

    /// The `n`-th root of a positive number.
    pub fn root(&self, n: usize) -> Self {
        let (whole, rest) = (self.exponent.div_euclid(n as i64), self.exponent.rem_euclid(n as i64));
        Self::new(self.value.root(n) * self.value.int(2).root(n).power(rest as usize), whole)
    }

    pub fn power(&self, n: usize) -> Self {
        // The value is below 2, so this many factors at a time stay within the range of every type.
        const SAFE: usize = 512;
        let low = Self::new(self.value.power(n % SAFE), self.exponent * n as i64);
        if n < SAFE { low } else { Self::from(self.value.power(SAFE)).power(n / SAFE).times(&low) }
    }

    pub fn square_root(&self) -> Self {
        Self::new(self.value.shifted(self.exponent & 1).square_root(), self.exponent >> 1)
    }

    pub fn modulus(&self) -> Self {
        Self { value: self.value.modulus(), exponent: self.exponent }
    }

    pub fn log2_size(&self) -> f64 {
        self.value.log2_size() + self.exponent as f64
    }

    /// The number in units of `2^unit`, where it may overflow or underflow.
    #[inline]
    pub fn in_units(&self, unit: i64) -> F {
        self.value.shifted(self.exponent - unit)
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
    #[inline]
    fn from(value: F) -> Self {
        Self::new(value, 0)
    }
}
