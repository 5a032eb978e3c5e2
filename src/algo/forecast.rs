//! Picks each lane's rank in the direct mode, before any root is found.
//!
//! The Gauss rule G(r) of the first 2r moments exists while the pivots are positive. By Sturm's theorem it lies above a point
//! while `p₀, −p₁, p₂, …` are positive there, and below one while `p₀, p₁, p₂, …` are. Its node polynomial `pᵣ = Σ cⱼ·xʲ`
//! vanishes on it, so its later moments follow from
//!
//! ```text
//! M[k] = −Σ cⱼ·M[k − r + j]        for j < r and k ≥ 2r.
//! ```
//!
//! This decides only which rules are worth finding. Each is then checked as any other.

use super::invert::{Criteria, Inversion, Spare, is_overstated};
use crate::hankel::next_polynomial;
use crate::scalar::{Floating, Mask, unroll};

/// The relative error of each term of a margin: moments that are sums of a few powers, and their factorization, err by a few ε each.
const MARGIN_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The ranks to try in each lane, from `first` to `last`.
pub(crate) struct Ranks<F: Floating> {
    /// The least that should reproduce every moment, or else `last`.
    pub first: F,
    /// The greatest that should pass, if only as a truncated rule.
    pub last: F,
    /// Whether `first` should reproduce every moment.
    pub fits: F::Mask,
}

/// The ranks to try, once all the moments are factored with so many `positive` pivots. `half_digits` is the square root of the
/// tolerance.
#[inline(always)]
pub(crate) fn forecast<F: Floating, const PIVOTS: usize>(
    work: &Inversion<F>,
    positive: &F,
    (criteria, half_digits): (&Criteria<F>, &F),
    [mut p, mut older, sums, _]: Spare<F>,
) -> Ranks<F> {
    let len = work.moments.len();
    let zero = positive.int(0);
    let mut most = positive.clone();
    for (end, side) in [(&criteria.ends.lower, 1), (&criteria.ends.upper, -1)] {
        if let Some(end) = end {
            // Noise takes a node that is on an end to either side of it: a heavy node by the noise itself, and a light one by
            // more. One that is outside by no more than this is left for the check to judge.
            let mut margin = work.alpha[0].minus(end).absolute() * half_digits.clone();
            margin.add_product(&end.absolute(), &criteria.tolerance);
            let limit = margin.times_plus(&zero.int(-side), end);
            most = most.smaller(rules_within::<F, PIVOTS>(work, &limit, side));
        }
    }
    let mut first = zero.int(len as i32);
    let mut last = zero.int(1);
    let mut is_open = zero.below(&most);
    p[0] = zero.int(1);
    unroll::<PIVOTS>(
        len.div_ceil(2),
        #[inline(always)]
        |k| {
            let rank = zero.int(k as i32 + 1);
            let own = 2 * k + 2;
            // A rule is nearly always sound if a longer one exists, so only the longest is searched for a far node.
            let mut fits = is_open;
            let mut is_sound = is_open;
            let is_longest = is_open & most.at_most(&rank);
            if own < len {
                next_polynomial(older, &p[..=k], &work.alpha[k], &work.beta[k]);
                std::mem::swap(&mut p, &mut older);
                for (sum, moment) in sums[k + 1..own].iter_mut().zip(&work.moments[k + 1..own]) {
                    sum.clone_from(moment);
                }
            }
            let mut is_unbroken = is_open;
            for l in own..len {
                if l == own + 1 && !(fits | is_longest).any() {
                    break;
                }
                let mut sum = zero.clone();
                for j in 0..=k {
                    sum.sub_product(&p[j], &sums[l - k - 1 + j]);
                }
                // The scale of a moment that can cancel is not known without the nodes.
                if criteria.has_sign(l) {
                    let moment = &work.moments[l];
                    let grain = &work.grains[l];
                    let allowed = sum.absolute().times_plus(&criteria.budget, grain);
                    fits = fits & sum.minus(moment).absolute().at_most(&allowed);
                    if k > 0 {
                        is_unbroken = is_unbroken & !criteria.is_broken(work.moments, l);
                        is_sound = is_sound & !(is_unbroken & is_overstated(moment, grain, &sum));
                    }
                }
                sums[l] = sum;
            }
            first.assign_where(fits, rank.clone().smaller(first.clone()));
            is_open = is_open & !is_longest;
            last.assign_where(is_open | fits | is_sound, rank);
            // Where every moment was forecast, a rule that fits ends the search.
            if !criteria.signed {
                is_open = is_open & !fits;
            }
            is_open.any()
        },
    );
    Ranks { fits: first.at_most(&last), first: first.smaller(last.clone()), last }
}

/// How many of the rules have no node past `limit`: none below it for the `side` 1, and none above it for −1. The last
/// may have one that is outside only by the rounding of the moments.
///
/// The ratio of two neighbouring values is a link ζ, and that times the pivot is the margin of moment 2k + 1. The margin is L of a
/// product of 2k + 1 linear factors, so its terms add up to about `4ᵏ·m[2k]·(|mean| + |limit|)`, and each has a rounding of its own.
#[inline(always)]
fn rules_within<F: Floating, const PIVOTS: usize>(work: &Inversion<F>, limit: &F, side: i32) -> F {
    let zero = limit.int(0);
    let mut older = zero.clone();
    let mut value = zero.int(1);
    let mut count = zero.clone();
    let mut is_within = zero.at_most(&zero);
    let mut rounding = (work.alpha[0].absolute() + limit.absolute()) * zero.constant(MARGIN_ROUNDING);
    unroll::<PIVOTS>(
        work.moments.len().div_ceil(2),
        #[inline(always)]
        |k| {
            let offset = if side > 0 { work.alpha[k].minus(limit) } else { limit.minus(&work.alpha[k]) };
            let mut next = offset * value.clone();
            next.sub_product(&work.beta[k], &older);
            // At a limit that is far away the values overflow, and may become NaN.
            let slack = rounding.times(&work.moments[2 * k]) * work.inverse_pivots[k].clone();
            let is_near = !slack.times_plus(&value, &next).below(&zero);
            count.assign_where(is_within & is_near, zero.int(k as i32 + 1));
            is_within = is_within & !next.below(&zero);
            rounding.multiply_by(&zero.int(4));
            older = std::mem::replace(&mut value, next);
            true
        },
    );
    count
}
