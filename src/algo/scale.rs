//! The *scale* of a moment, `Σ w·|x|ᵏ`: what its rounding and its tolerance are relative to.

use crate::hankel::Jacobi;
use crate::scalar::{Floating, Scalar};

/// Estimates the scales of power moments. If nodes may be `signed`, an odd moment can cancel. It then counts as at least the
/// one before times the root mean square.
#[inline(always)]
pub(crate) fn of_powers<F: Floating>(moments: &[F], signed: bool, scales: &mut [F]) {
    let has_typical = signed && moments.len() > 2;
    let typical = if has_typical { Some(moments[2].over(&moments[0]).square_root()) } else { None };
    for k in 0..moments.len() {
        scales[k] = moments[k].absolute();
        if let (Some(typical), 1) = (&typical, k % 2) {
            scales[k] = moments[k - 1].times(typical).larger(scales[k].clone());
        }
    }
}

/// Estimates the scales of modified moments, any of which can cancel. One that is exactly 0 is taken to be exact.
///
/// If the `basis` suits the measure, its polynomial k has the root mean square `√|b₁·…·bₖ|`. If it does not, the moments grow as
/// powers do, and their neighbours tell. Rounding `x − a` adds `|a|` times the scale before.
pub(crate) fn of_modified<T: Scalar>(moments: &[T], basis: &Jacobi<T>, scales: &mut [T]) {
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
