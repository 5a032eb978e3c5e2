//! Checks terms against the moments: `|Σ w·xᵏ − m[k]| ≤ τ·Σ w·|x|ᵏ` for every k.
//!
//! The check is itself rounded, by less than [`slack`] times the same scale, so a residual that passes with
//! the slack to spare is within the tolerance in exact arithmetic.

use super::measure::Measure;
use crate::scalar::{Lanewise, Real};

/// A bound on the relative error of a computed residual, for `len` moments.
///
/// A term takes up to d products, the sum has fewer than d/2 + 2 terms, and the entry was rounded once.
pub(crate) fn slack<F: Real>(len: usize, like: &F) -> F {
    like.epsilon() * like.constant(1.5 * F::ROUNDING * len as f64)
}

/// The same for terms given as a tensor's vectors, which add d roundings in the weight `αᵈ`, and two in the slope
/// that are raised to the power d.
pub(crate) fn vector_slack<F: Real>(len: usize, like: &F) -> F {
    slack(len, like) * like.int(3)
}

/// `Σ term` and `Σ |term|`, after which each term is multiplied by its node, ready for the next moment.
#[inline(always)]
pub(crate) fn next_moment<F: Lanewise>(terms: &mut [F], nodes: &[F], signed: bool, like: &F) -> (F, F) {
    let (mut sum, mut scale) = (like.int(0), like.int(0));
    for (term, node) in terms.iter_mut().zip(nodes) {
        sum += &*term;
        if signed {
            scale += term.modulus();
        }
        *term *= node;
    }
    let scale = if signed { scale } else { sum.modulus() };
    (sum, scale)
}

/// The largest relative residual, or `None` if overflow or underflow spoils it. `signed` says that the
/// nodes may have both signs.
pub(crate) fn residual<F: Real>(moments: &[F], measure: &Measure<F>, signed: bool) -> Option<F> {
    let like = &moments[0];
    if !measure.weights.iter().all(F::normal) {
        return None;
    }
    let at_origin = measure.nodes.iter().all(F::vanishes);
    let (mut terms, mut worst) = (measure.weights.clone(), like.int(0));
    for (k, moment) in moments.iter().enumerate() {
        let (mut sum, mut scale) = next_moment(&mut terms, &measure.nodes, signed, like);
        if let Some(place) = (k + measure.excess.len()).checked_sub(moments.len()) {
            sum += &measure.excess[place];
            scale += measure.excess[place].modulus();
        }
        if scale.normal() && moment.finite() {
            worst = worst.larger((sum - moment).modulus() / scale);
        } else if !(at_origin && scale.vanishes() && moment.vanishes()) {
            return None;
        }
    }
    Some(worst)
}
