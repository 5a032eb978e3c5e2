//! Proves on vector lanes that nothing within the tolerance of some moments is realizable, nor a limit.
//!
//! For a [factor](Factor) g of the support and any polynomial `q = Σ cᵢ·xⁱ`, a measure has `L(g·q²) ≥ 0`. Let `s[k]` bound
//! `Σ w·|x|ᵏ` for every measure that fits, and let S be the functional with those moments. Then the data have
//!
//! ```text
//! L(g·q²) ≥ −τ·S(|g|·|q|²)        where |·| takes the size of each coefficient,
//! ```
//!
//! and a q that breaks this is a witness. It may come from anywhere. Here it is the orthogonal polynomial of the first
//! negative pivot, as in [`candidates`](crate::hankel::candidates), but with the even moments raised by a few
//! tolerances: that adds a positive definite matrix, so no pivot is lost in rounding at a rank boundary.

use std::convert::Infallible;

use super::invert::{Criteria, Spare};
use super::scale::{PrefixBound, Scale};
use crate::hankel::{Factor, Factorization, Reader, next_polynomial};
use crate::scalar::{Floating, Mask};

/// A witness's value lies below minus half the raise times its scale, so this leaves it a factor 2 to spare.
const RAISE: i32 = 4;

/// The first moment at which each lane is proven to have no fit, which is the length of the longest prefix that may have
/// one; or the number of moments. `localized` is work space like `spare`.
#[inline(always)]
pub(crate) fn first_violation<F: Floating>(
    moments: &[F],
    criteria: &Criteria<F>,
    [values, sizes]: [&mut [F]; 2],
    [row, older, polynomial, older_polynomial]: Spare<F>,
) -> F {
    let len = moments.len();
    let one = criteria.least.int(1);
    let least = &criteria.least;
    // A fit's scale is within 1/(1 − τ)² of the sizes. The value of a witness takes at most len + 6 roundings of ε/2.
    let rounded = one.machine_epsilon().times_plus(&one.int(len as i32 + 6), &criteria.tolerance);
    let change = rounded / one.minus(&criteria.tolerance).squared();
    let raise = change.times(&one.int(RAISE));
    let mut first = one.int(len as i32);
    for factor in Factor::ALL {
        let lower = criteria.ends.lower.as_ref();
        let upper = criteria.ends.upper.as_ref();
        if factor.degree() >= len || factor.lower && lower.is_none() || factor.upper && upper.is_none() {
            continue;
        }
        PrefixBound { signed: criteria.signed, ends: &criteria.ends }.fill(moments, sizes);
        for k in 0..len {
            values[k].clone_from(&moments[k]);
            // The least size covers what underflows, here and in the ends.
            sizes[k].increase_by(least);
        }
        for (is_used, end, sign) in [(factor.lower, lower, 1), (factor.upper, upper, -1)] {
            let (true, Some(end)) = (is_used, end) else { continue };
            let minus_end = end.negated();
            let reach = end.absolute().plus(least);
            for k in 0..len - 1 {
                values[k] = minus_end.clone().times_plus(&values[k], &values[k + 1]) * one.int(sign);
                sizes[k] = reach.clone().times_plus(&sizes[k], &sizes[k + 1]);
            }
        }

        let used = (len - factor.degree() - 1) | 1;
        for k in 0..used {
            row[k].clone_from(&values[k]);
            if k % 2 == 0 {
                row[k].add_product(&raise, &sizes[k]);
            }
        }
        polynomial[0] = one.clone();
        let polynomials = [&mut *polynomial, &mut *older_polynomial];
        let mut reader = Witnesses { values, sizes, polynomials, change: &change, factor, first: &mut first };
        let Ok(()) = Factorization::new(&mut row[..used], &mut older[..used])
            .run(&mut reader, |_| Ok::<(), Infallible>(()));
    }
    first
}

/// Reads the factorization of localized moments, and tries the polynomial of each negative pivot.
struct Witnesses<'a, F> {
    /// `L(g·xᵏ)` and `S(|g|·xᵏ)`.
    values: &'a [F],
    sizes: &'a [F],
    /// `pₖ` and `pₖ₋₁`.
    polynomials: [&'a mut [F]; 2],
    change: &'a F,
    factor: Factor,
    first: &'a mut F,
}

impl<F: Floating> Reader<F> for Witnesses<'_, F> {
    #[inline(always)]
    fn pivot(&mut self, pivot: &F, k: usize) -> bool {
        let zero = pivot.int(0);
        let top = pivot.int((2 * k + self.factor.degree()) as i32);
        let is_open = top.below(self.first);
        let suspect = is_open & pivot.below(&zero);
        if suspect.any() {
            let q = &self.polynomials[0][..=k];
            let mut value = zero.clone();
            let mut scale = zero.clone();
            for (i, outer) in q.iter().enumerate() {
                let mut row_value = zero.clone();
                let mut row_scale = zero.clone();
                for (j, inner) in q.iter().enumerate() {
                    row_value.add_product(inner, &self.values[i + j]);
                    row_scale.add_product(&inner.absolute(), &self.sizes[i + j]);
                }
                value.add_product(outer, &row_value);
                scale.add_product(&outer.absolute(), &row_scale);
            }
            self.first.assign_where(suspect & scale.times_plus(self.change, &value).below(&zero), top);
        }
        is_open.any()
    }

    #[inline(always)]
    fn coefficients(&mut self, _inverse: &F, beta: &F, alpha: Option<&F>, k: usize) -> bool {
        if let Some(alpha) = alpha {
            let [current, older] = &mut self.polynomials;
            next_polynomial(older, &current[..=k], alpha, beta);
            std::mem::swap(older, current);
        }
        true
    }
}
