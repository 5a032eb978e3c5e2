//! Picks each lane's rank in the direct mode, before any root is found.
//!
//! The Gauss rule G(r) of the first 2r moments exists while the pivots are positive, and lies in the support while the
//! [chains](Chains) are. Its node polynomial `pᵣ = Σ cⱼ·xʲ` vanishes on it, so its later moments follow from
//!
//! ```text
//! M[k] = −Σ cⱼ·M[k − r + j]        for j < r and k ≥ 2r.
//! ```
//!
//! The last odd ζ of a chain vanishes where a node is on its end. Its slope in that end is `s ← 1 + s·ζ₂ₖ/ζ₂ₖ₋₁`, so by
//! Newton's step the outer node is about `ζ₂ₖ₊₁/s` inside.
//!
//! This decides only which rules are worth finding. Each is then checked as any other.

use super::invert::{Criteria, Inversion, Spare, is_early, is_overstated};
use crate::hankel::{Chains, Ends, next_polynomial};
use crate::scalar::{Floating, Mask, unroll};

/// The ranks to try in each lane, from `first` to `last`.
pub(crate) struct Ranks<F> {
    /// The least that should reproduce every moment, or else `last`.
    pub first: F,
    /// The greatest that should pass, if only as a truncated rule.
    pub last: F,
}

/// The ranks to try, once all the moments are factored with so many `positive` pivots.
#[inline(always)]
pub(crate) fn forecast<F: Floating, const PIVOTS: usize>(
    work: &Inversion<F>,
    positive: &F,
    criteria: &Criteria<F>,
    [mut p, mut older, sums, _]: Spare<F>,
) -> Ranks<F> {
    let (len, zero, most) =
        (work.moments.len(), positive.int(0), in_support::<F, PIVOTS>(work, positive, criteria));
    let (mut first, mut last, mut is_open) = (zero.int(len as i32), zero.int(1), zero.below(&most));
    p[0] = zero.int(1);
    unroll::<PIVOTS>(
        len.div_ceil(2),
        #[inline(always)]
        |k| {
            let (rank, own) = (zero.int(k as i32 + 1), 2 * k + 2);
            // A rule is nearly always sound if a longer one exists, so only the longest is searched for a far node.
            let (mut fits, mut is_sound, is_longest) = (is_open, is_open, is_open & most.at_most(&rank));
            if own < len {
                next_polynomial(older, &p[..=k], &work.alpha[k], &work.beta[k]);
                std::mem::swap(&mut p, &mut older);
                for (sum, moment) in sums[k + 1..own].iter_mut().zip(&work.moments[k + 1..own]) {
                    sum.clone_from(moment);
                }
            }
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
                    let (moment, grain) = (&work.moments[l], &work.grains[l]);
                    let allowed = sum.absolute().times_plus(&criteria.budget, grain);
                    fits = fits & sum.minus(moment).absolute().at_most(&allowed);
                    is_sound = is_sound & !is_overstated(moment, grain, &sum);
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
    Ranks { first: first.smaller(last.clone()), last }
}

/// How many of the `positive` pivots have a rule that lies in the support, or all but.
#[inline(always)]
fn in_support<F: Floating, const PIVOTS: usize>(
    work: &Inversion<F>,
    positive: &F,
    criteria: &Criteria<F>,
) -> F {
    let zero = positive.int(0);
    let (mut chains, mut is_inside, mut count) =
        (Chains::new(&criteria.ends), zero.at_most(&zero), zero.clone());
    // For each end, how far outside a node may be, and that times the slope.
    let mut reaches = Ends { lower: None, upper: None };
    if let Some(end) = &criteria.ends.lower {
        reaches.lower = Some(margin(end, &work.alpha[0], criteria));
    }
    if let Some(end) = &criteria.ends.upper {
        reaches.upper = Some(margin(end, &work.alpha[0], criteria));
    }
    unroll::<PIVOTS>(
        work.moments.len().div_ceil(2),
        #[inline(always)]
        |k| {
            let (before, rank) = (chains.odd.clone(), zero.int(k as i32 + 1));
            chains.take_beta(&work.beta[k]);
            chains.take_alpha(&criteria.ends, &work.alpha[k]);
            let mut exists = is_inside & rank.at_most(positive);
            for chain in [
                (&mut reaches.lower, &before.lower, &chains.even.lower, &chains.odd.lower),
                (&mut reaches.upper, &before.upper, &chains.even.upper, &chains.odd.upper),
            ] {
                if let (Some([margin, reach]), before, Some(even), Some(odd)) = chain {
                    if let Some(before) = before {
                        reach.scale_add(&even.over(before), margin);
                    }
                    exists = exists & reach.negated().at_most(odd);
                    is_inside = is_inside & zero.below(odd);
                }
            }
            count.assign_where(exists, rank);
            is_early(k) || exists.any()
        },
    );
    count
}

/// Noise takes a node that is on an `end` to either side of it: a heavy node by the noise itself, and a light one by more.
/// One that is outside by no more than this is left for the check to judge.
#[inline(always)]
fn margin<F: Floating>(end: &F, mean: &F, criteria: &Criteria<F>) -> [F; 2] {
    let mut margin = mean.minus(end).absolute() * criteria.tolerance.square_root();
    margin.add_product(&end.absolute(), &criteria.tolerance);
    [margin.clone(), margin]
}
