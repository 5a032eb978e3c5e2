//! Checks terms against the moments: `|Σ w·xᵏ − m[k]| ≤ τ·Σ w·|x|ᵏ` for every k.
//!
//! The check is itself rounded, by less than [`slack`] times the same scale, so a residual that passes with
//! the slack to spare is within the tolerance in exact arithmetic.

use super::measure::Measure;
use crate::hankel::Jacobi;
use crate::list::IntoVec;
use crate::scalar::{Floating, Real, dot};

/// A bound on the relative error of a computed residual, for `len` moments.
///
/// A term takes up to d products, the sum has fewer than d/2 + 2 terms, and the entry was rounded once.
pub(crate) fn slack<F: Real>(len: usize, like: &F) -> F {
    like.machine_epsilon() * like.constant(1.5 * F::ROUNDING * len as f64)
}

/// The same for terms given as a tensor's vectors, which add d roundings in the weight `αᵈ`, and two in the slope
/// that are raised to the power d.
pub(crate) fn vector_slack<F: Real>(len: usize, like: &F) -> F {
    slack(len, like) * like.int(3)
}

/// The largest relative residual, or `None` if overflow or underflow spoils it.
pub(crate) fn residual<F: Real>(moments: &[F], measure: &Measure<F>) -> Option<F> {
    let like = &moments[0];
    if !measure.weights.iter().all(F::normal) {
        return None;
    }
    let sums = measure.moments(moments.len(), like);
    let sizes =
        measure.numbers().any(F::negative).then(|| measure.map(F::absolute).moments(moments.len(), like));
    let sizes = sizes.as_ref().unwrap_or(&sums);
    let at_origin = measure.nodes.iter().all(F::vanishes);
    let is_in_range = |(moment, size): (&F, &F)| {
        size.normal() && moment.finite() || at_origin && size.vanishes() && moment.vanishes()
    };
    moments.iter().zip(sizes).all(is_in_range).then(|| largest_error(moments, &sums, sizes))?
}

/// The largest `|sum − entry|/scale`, in any basis. `None` if an error is NaN, or has no scale.
pub(crate) fn largest_error<F: Floating<Mask = bool>>(entries: &[F], sums: &[F], scales: &[F]) -> Option<F> {
    let zero = entries[0].int(0);
    let mut worst = zero.clone();
    for ((entry, sum), scale) in entries.iter().zip(sums).zip(scales) {
        let error = sum.minus(entry).absolute();
        if error.at_most(&zero) {
            continue;
        }
        if !(zero.below(&error) && zero.below(scale)) {
            return None;
        }
        worst = worst.larger(error.over(scale));
    }
    Some(worst)
}

/// Whether, to first order, a tensor's entries within the `tolerance` are those of as many terms as `rule` has, with the
/// outer two on the axes.
///
/// That is so where `L(x·q²)` is zero, for the polynomial q of the inner slopes. They minimize that value, so
/// their own moving is of second order, and the tolerance changes it by its share of each term.
pub(crate) fn reaches_both_axes<F: Real>(moments: &[F], rule: &Measure<F>, tolerance: &F) -> bool {
    let zero = tolerance.int(0);
    let mut p = vec![zero.clone(), zero.int(1)];
    for node in rule.nodes[1..rule.nodes.len() - 1].iter().flat_map(|node| [node, node]) {
        p = Jacobi::default().times_linear(&p, node);
    }
    let sizes = rule.map(F::absolute).moments(p.len(), &zero);
    let scale = dot(&p.iter().map(F::absolute).into_vec(), &sizes, &zero);
    dot(&p, &moments[..p.len()], &zero) <= scale * tolerance
}
