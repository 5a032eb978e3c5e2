//! Factorials of any size, at any precision.
//!
//! The first come from a table. Past its last, N, Stirling's series gives `ln n! = L(n) − L(N) + ln N!`, where
//!
//! ```text
//! L(n) = (n + ½)·ln n − n + Σ (2m − 2)!·bₘ/n²ᵐ⁻¹        bₘ = B₂ₘ/(2m)!
//! ```

use super::arithmetic::Arithmetic;
use super::real::Real;
use super::wide::Wide;

/// A product is some fifty times cheaper than the series, so a table pays for a histogram of about this length.
const LEAST_TABLE: usize = 1024;

pub(crate) struct Factorials<F> {
    table: Vec<Wide<F>>,
    /// The coefficients of the series, and L at the table's end, if any factorial is past that.
    series: Vec<Wide<F>>,
    last_logarithm: F,
}

impl<F: Real> Factorials<F> {
    /// Up to that of `most`, which is below 2³¹.
    pub fn up_to(most: usize, like: &F) -> Self {
        let bits = like.bits() as usize;
        let last = most.min(LEAST_TABLE.max(2 * bits));
        let one = Wide::from(like.int(1));
        let mut table = vec![one.clone()];
        for n in 1..=last {
            table.push(table[n - 1].times(&one.int(n as i32)));
        }
        let mut factorials = Self { table, series: Vec::new(), last_logarithm: like.int(0) };
        if most > last {
            // With n at least twice the bits, each of so many terms is less than 2⁻¹¹ of the one before.
            let terms = bits / 11 + 1;
            let scaled = |(m, b): (usize, Wide<F>)| b * &factorials.table[2 * m];
            factorials.series = bernoulli(terms, &one).into_iter().enumerate().map(scaled).collect();
            factorials.last_logarithm = factorials.stirling(last);
        }
        factorials
    }

    /// `n!`. It errs by about `n·ln n` roundings.
    pub fn of(&self, n: usize) -> Wide<F> {
        match self.table.get(n) {
            Some(factorial) => factorial.clone(),
            None => {
                Wide::exponential(&(self.stirling(n) - &self.last_logarithm))
                    * &self.table[self.table.len() - 1]
            }
        }
    }

    /// L.
    fn stirling(&self, n: usize) -> F {
        let plain = self.last_logarithm.int(n as i32);
        let wide = Wide::from(plain.clone());
        let square = wide.squared();
        let sum = self.series.iter().rev().fold(wide.int(0), |sum, coefficient| sum / &square + coefficient);
        plain.plus(&plain.constant(0.5)) * wide.logarithm() - plain + (sum / wide).in_units(0)
    }
}

/// The first `count` of the b. They are the coefficients of `x/2·coth(x/2)`, whose differential equation gives
/// `(2m + 1)·bₘ = −Σ bᵢ·bₘ₋ᵢ`. The terms of that sum have one sign.
fn bernoulli<F: Arithmetic>(count: usize, one: &F) -> Vec<F> {
    let mut found = vec![one.over(&one.int(12))];
    for m in 2..=count {
        let sum = found.iter().zip(found.iter().rev()).fold(one.int(0), |sum, (a, b)| sum + a.times(b));
        found.push(sum.over(&one.int(-2 * m as i32 - 1)));
    }
    found
}

#[cfg(all(test, feature = "rug"))]
mod tests {
    use super::*;
    use crate::scalar::BigFloat;

    #[test]
    fn factorials_are_mpfrs_on_both_sides_of_the_table() {
        for bits in [64, 200, 1500] {
            let like = BigFloat::zero(bits);
            let factorials = Factorials::up_to(1_000_000, &like);
            for n in [0, 5, 1024, 1025, 3001, 1_000_000] {
                let truth = rug::Float::with_val(bits + 64, n + 1).gamma();
                let ratio = factorials.of(n) / Wide::rounded(&BigFloat::from(truth).into(), &like);
                let error = ratio.minus(&ratio.int(1)).log2_size() + f64::from(bits);
                assert!(error < 6.0 + (n as f64 + 1.0).log2(), "{n}! has lost {error} of {bits} bits");
            }
        }
    }
}
