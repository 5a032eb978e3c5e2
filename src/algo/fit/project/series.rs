//! A dual of any length as a short polynomial, about one point.
//!
//! Every row of every column has the form `g(x) = g₀·(1 + a·x)ᵏ·(1 − b·x)ʲ`, or its limit for `b → 0` with `j·b` fixed. From
//! `(1 + a·x)(1 − b·x)·g′ = (k·a − j·b − (k + j)·a·b·x)·g`, its Taylor coefficients follow one recurrence:
//!
//! ```text
//! (m + 1)·gₘ₊₁ = (slope − m·(a − b))·gₘ − (cross − (m − 1)·a·b)·gₘ₋₁        slope = k·a − j·b,  cross = (k + j)·a·b
//! ```
//!
//! Its other solutions grow as `aᵐ` or `bᵐ`, so rounding errors do not grow while both are at most 1.

use crate::list::{IntoVec, filled};
use crate::scalar::{Real, fused, inline_dot, widest};

/// Some rows of a column, about one point.
#[derive(Clone)]
pub(crate) struct Series<F> {
    /// a and b.
    pub rates: [F; 2],
    /// For each row: g₀, and its two constants.
    pub values: Vec<F>,
    pub slopes: Vec<F>,
    pub crosses: Vec<F>,
}

impl<F: Real> Series<F> {
    /// One row that is `one` everywhere.
    pub fn one(one: &F) -> Self {
        let zero = || one.int(0);
        Self {
            rates: [zero(), zero()],
            values: vec![one.clone()],
            slopes: vec![zero()],
            crosses: vec![zero()],
        }
    }

    /// The first and the second derivative of each row.
    pub fn derivatives(self) -> [Vec<F>; 2] {
        let Self { rates: [a, b], values: mut first, slopes, crosses: mut second } = self;
        let rate_difference = a - b;
        fused::<F, _>(
            #[inline(always)]
            || {
                // They start as the value and the cross.
                for ((first, second), slope) in first.iter_mut().zip(&mut second).zip(&slopes) {
                    *second = (slope.minus(&rate_difference) * slope - &*second) * &*first;
                    *first *= slope;
                }
            },
        );
        [first, second]
    }

    /// For each list of `factors`: the sum of the rows times those, by its coefficients up to this `degree`.
    pub fn sums(self, factors: &[&[F]], degree: usize) -> Vec<Vec<F>> {
        let Self { rates: [a, b], mut values, slopes, crosses } = self;
        let mut older = filled(a.int(0), values.len());
        let mut sums = filled(Vec::with_capacity(degree + 1), factors.len());
        widest::<F, _>(
            #[inline(always)]
            || {
                for m in 0..=degree as i32 {
                    for (sum, factors) in sums.iter_mut().zip(factors) {
                        sum.push(inline_dot(factors, &values, &a));
                    }
                    let slope_shift = a.minus(&b) * a.int(m);
                    let product = a.times(&b) * a.int(m - 1);
                    let share = a.int(m + 1).inverse();
                    for ((older, value), (slope, cross)) in
                        older.iter_mut().zip(&values).zip(slopes.iter().zip(&crosses))
                    {
                        *older *= product.minus(cross);
                        older.add_product(&slope.minus(&slope_shift), value);
                        *older *= &share;
                    }
                    std::mem::swap(&mut older, &mut values);
                }
            },
        );
        sums
    }
}

/// The control values on `−1 ≤ x ≤ 1` of the polynomial with these `coefficients`, by Horner's rule.
///
/// Multiplying by x raises the degree to n, and makes the control value k into `(k·v[k−1] − (n − k)·v[k])/n`.
pub(crate) fn control_values<F: Real>(coefficients: &[F]) -> Vec<F> {
    let zero = coefficients[0].int(0);
    let integers = (0..coefficients.len() as i32).map(|n| zero.int(n)).into_vec();
    // After a zero, so that every value has one before it.
    let mut values = filled(zero, coefficients.len() + 1);
    let mut next = values.clone();
    widest::<F, _>(
        #[inline(always)]
        || {
            for (n, coefficient) in coefficients.iter().rev().enumerate() {
                let whole = &integers[n];
                let share = whole.int(n.max(1) as i32).inverse();
                for ((next, k), (before, own)) in
                    next[1..].iter_mut().zip(&integers[..=n]).zip(values.iter().zip(&values[1..]))
                {
                    *next = k.minus(whole).times_plus(own, &k.times(before)).times_plus(&share, coefficient);
                }
                std::mem::swap(&mut values, &mut next);
            }
        },
    );
    values.split_off(1)
}
