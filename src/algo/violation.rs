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

use super::invert::{Criteria, Spare, quarters};
use super::scale::{PrefixBound, Scale};
use crate::hankel::{Factor, Factorization, Reader, next_polynomial};
use crate::scalar::{Floating, Mask, fused};

/// The even moments are raised by this many tolerances. A negative pivot of the raised moments then has a value below about `−RAISE/2`
/// tolerances of its scale. A witness needs −1, so a factor 2 is left.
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
    let mut first = criteria.least.int(moments.len() as i32);
    for factor in Factor::ALL {
        let spare = [&mut *row, &mut *older, &mut *polynomial, &mut *older_polynomial];
        try_factor(moments, criteria, (factor, RAISE), [&mut *values, &mut *sizes], spare, &mut first);
    }
    first
}

/// The most moments for [`plain_witness`]. Later pivots have no digit left in doubles.
const PLAIN_LEN: usize = 32;

/// A witness for one short row of doubles, as its factor and q. The moments are not raised, so that q is the plain one.
pub(crate) fn plain_witness(moments: &[f64], criteria: &Criteria<f64>) -> Option<(Factor, Vec<f64>)> {
    let len = Some(moments.len()).filter(|&len| len <= PLAIN_LEN)?;
    let [values, sizes, spare @ ..] = &mut [[0.0; PLAIN_LEN]; 6];
    fused::<f64, _>(
        #[inline(always)]
        || {
            for factor in Factor::ALL {
                let mut first = len as f64;
                let spare = quarters(spare.as_flattened_mut());
                let q = try_factor(moments, criteria, (factor, 0), [values, sizes], spare, &mut first);
                if first < len as f64 {
                    return Some((factor, q[..=(first as usize - factor.degree()) / 2].to_vec()));
                }
            }
            None
        },
    )
}

/// Lowers `first` in the lanes that have an earlier witness with this `factor`, for moments that are raised by so many tolerances. The
/// last q that was tried is given.
#[inline(always)]
fn try_factor<'a, F: Floating>(
    moments: &[F],
    criteria: &Criteria<F>,
    (factor, raise): (Factor, i32),
    [values, sizes]: [&mut [F]; 2],
    [row, older, polynomial, older_polynomial]: Spare<'a, F>,
    first: &mut F,
) -> &'a [F] {
    let len = moments.len();
    let lower = criteria.ends.lower.as_ref();
    let upper = criteria.ends.upper.as_ref();
    if factor.degree() >= len || factor.lower && lower.is_none() || factor.upper && upper.is_none() {
        return &[];
    }
    let one = criteria.least.int(1);
    let least = &criteria.least;
    // A fit's scale is within 1/(1 − τ)² of the sizes. The value of a witness takes at most len + 6 roundings of ε/2, and there is
    // room for as many again in the entries, the ends and τ.
    let rounded = one.machine_epsilon().times_plus(&one.int(len as i32 + 6), &criteria.tolerance);
    let change = rounded / one.minus(&criteria.tolerance).squared();
    let raise = change.times(&one.int(raise));

    PrefixBound { signed: criteria.signed, ends: &criteria.ends }.fill(moments, sizes);
    for k in 0..len {
        values[k].clone_from(&moments[k]);
        // The least size covers what underflows, here and in the ends.
        sizes[k].increase_by(least);
    }
    for (is_used, end, sign) in [(factor.lower, lower, 1), (factor.upper, upper, -1)] {
        let (true, Some(end)) = (is_used, end) else { continue };
        let minus_end = end.negated();
        let end_size = end.absolute().plus(least);
        for k in 0..len - 1 {
            values[k] = minus_end.clone().times_plus(&values[k], &values[k + 1]) * one.int(sign);
            sizes[k] = end_size.clone().times_plus(&sizes[k], &sizes[k + 1]);
        }
    }

    let used = (len - factor.degree() - 1) | 1;
    for k in 0..used {
        row[k].clone_from(&values[k]);
        if k % 2 == 0 {
            row[k].add_product(&raise, &sizes[k]);
        }
    }
    polynomial[0] = one;
    let polynomials = [polynomial, older_polynomial];
    let mut reader = Witnesses { values, sizes, polynomials, change: &change, factor, first };
    let Ok(()) = Factorization::new(&mut row[..used], &mut older[..used])
        .run(&mut reader, |_| Ok::<(), Infallible>(()));
    let [q, _] = reader.polynomials;
    q
}

/// Reads the factorization of localized moments, and tries the polynomial of each negative pivot.
struct Witnesses<'a, 'q, F> {
    /// `L(g·xᵏ)` and `S(|g|·xᵏ)`.
    values: &'a [F],
    sizes: &'a [F],
    /// `pₖ` and `pₖ₋₁`.
    polynomials: [&'q mut [F]; 2],
    change: &'a F,
    factor: Factor,
    first: &'a mut F,
}

impl<F: Floating> Reader<F> for Witnesses<'_, '_, F> {
    #[inline(always)]
    fn pivot(&mut self, pivot: &F, k: usize) -> bool {
        let zero = pivot.int(0);
        let top = pivot.int((2 * k + self.factor.degree()) as i32);
        let suspect = top.below(self.first) & pivot.below(&zero);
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
            self.first
                .assign_where(suspect & scale.times_plus(self.change, &value).below(&zero), top.clone());
        }
        top.below(self.first).any()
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
