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

use super::invert::{Criteria, Inversion, Spare, is_overstated};
use crate::hankel::{Chains, next_polynomial};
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
    let (len, zero) = (work.moments.len(), positive.int(0));
    let (mut chains, mut is_inside) = (Chains::new(&criteria.ends), zero.at_most(&zero));
    let (mut slopes, half_digits) = ([zero.int(1), zero.int(1)], criteria.tolerance.square_root());
    let (mut first, mut last) = (zero.int(len as i32), zero.int(1));
    p[0] = zero.int(1);
    unroll::<PIVOTS>(
        len.div_ceil(2),
        #[inline(always)]
        |k| {
            let (alpha, beta, rank) = (&work.alpha[k], &work.beta[k], zero.int(k as i32 + 1));
            let before = chains.odd.clone();
            chains.take_beta(beta);
            chains.take_alpha(&criteria.ends, alpha);
            let mut exists = is_inside & rank.at_most(positive);
            let (ends, even, odd) = (&criteria.ends, &chains.even, &chains.odd);
            for (side, slope) in [
                (&ends.lower, &before.lower, &even.lower, &odd.lower),
                (&ends.upper, &before.upper, &even.upper, &odd.upper),
            ]
            .into_iter()
            .zip(&mut slopes)
            {
                let (Some(end), before, Some(even), Some(odd)) = side else { continue };
                if let Some(before) = before {
                    *slope = even.over(before).times_plus(slope, &zero.int(1));
                }
                // Noise takes a node that is on an end to either side of it, and a light node the furthest. One that
                // is outside by so little is left for the check to judge.
                let mut margin = work.alpha[0].minus(end).absolute() * half_digits.clone();
                margin.add_product(&end.absolute(), &criteria.tolerance);
                exists = exists & zero.at_most(&margin.times_plus(slope, odd));
                is_inside = is_inside & zero.below(odd);
            }

            let (mut fits, mut passes, own) = (exists, exists, 2 * k + 2);
            if own < len {
                next_polynomial(older, &p[..=k], alpha, beta);
                std::mem::swap(&mut p, &mut older);
                for l in k + 1..own {
                    sums[l].clone_from(&work.moments[l]);
                }
            }
            for l in own..len {
                let mut sum = zero.clone();
                for j in 0..=k {
                    sum.sub_product(&p[j], &sums[l - k - 1 + j]);
                }
                // The scale of a moment that can cancel is not known without the nodes.
                if criteria.has_sign(l) {
                    let (moment, grain) = (&work.moments[l], &work.grains[l]);
                    let allowed = sum.absolute().times_plus(&criteria.budget, grain);
                    fits = fits & sum.minus(moment).absolute().at_most(&allowed);
                    passes = passes & !is_overstated(moment, grain, &sum);
                }
                sums[l] = sum;
            }
            first.assign_where(fits, rank.clone().smaller(first.clone()));
            last.assign_where(fits | passes, rank);
            // Where every moment was forecast, a rule that fits ends the search.
            if !criteria.signed {
                is_inside = is_inside & !fits;
            }
            (is_inside & exists).any()
        },
    );
    Ranks { first: first.smaller(last.clone()), last }
}
