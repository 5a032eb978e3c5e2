//! Estimates of the scales, from the entries alone.

use super::formula::{Scale, can_cancel};
use crate::hankel::Jacobi;
use crate::scalar::{Floating, Scalar};

/// A power moment that can cancel counts as at least the one before times the root mean square.
pub(crate) struct Typical {
    pub signed: bool,
}

impl<F: Floating> Scale<F> for Typical {
    #[inline(always)]
    fn fill(&self, moments: &[F], scales: &mut [F]) {
        let has_typical = self.signed && moments.len() > 2;
        let typical = if has_typical { Some(moments[2].over(&moments[0]).square_root()) } else { None };
        for k in 0..moments.len() {
            scales[k] = moments[k].absolute();
            if let (Some(typical), 1) = (&typical, k % 2) {
                scales[k] = moments[k - 1].times(typical).larger(scales[k].clone());
            }
        }
    }
}

/// For the modified moments in this basis, any of which can cancel. One that is exactly 0 is taken to be exact.
///
/// If the basis suits the measure, its polynomial k has the root mean square `√|b₁·…·bₖ|`. If it does not, the moments grow as
/// powers do, and their neighbours tell. Rounding `x − a` adds `|a|` times the scale before.
pub(crate) struct TypicalInBasis<'a, T>(pub &'a Jacobi<T>);

impl<T: Scalar> Scale<T> for TypicalInBasis<'_, T> {
    fn fill(&self, moments: &[T], scales: &mut [T]) {
        let Self(basis) = self;
        let zero = moments[0].int(0);
        let root = |x: &T| x.absolute().square_root();
        let mut norm = moments[0].clone();
        let mut before = moments[0].clone();
        scales[0].clone_from(&moments[0]);
        for k in 1..moments.len() {
            // The last moment needs no bₖ, and then the one before stands in.
            if let Some(b) = basis.beta.get(k).or(basis.beta[1..].last()) {
                norm.multiply_by(&root(b));
            }
            let between = moments.get(k + 1).map_or(zero.clone(), |next| root(&moments[k - 1]) * root(next));
            let own = moments[k].absolute().larger(between).larger(norm.clone());
            let scale = basis.alpha[k - 1].absolute().times_plus(&before, &own);
            scales[k] = if moments[k] == zero { zero.clone() } else { scale };
            before = own;
        }
    }
}

/// For entries that are given as `log₂` of their sizes. The scales of a measure are log-convex. So between two even moments this is the
/// most that an odd one's can be, and after the last it is the least.
pub(crate) struct LogConvex {
    pub signed: bool,
}

impl Scale<f64> for LogConvex {
    fn fill(&self, levels: &[f64], scales: &mut [f64]) {
        for (k, scale) in scales.iter_mut().enumerate() {
            *scale = levels[k].max(match levels.get(k + 1) {
                _ if !can_cancel(k, self.signed) => f64::NEG_INFINITY,
                Some(above) => (levels[k - 1] + above) / 2.0,
                None if k >= 3 => (3.0 * levels[k - 1] - levels[k - 3]) / 2.0,
                None => f64::NEG_INFINITY,
            });
        }
    }
}
