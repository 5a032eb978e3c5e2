//! A request in the coordinates where its norm is Euclidean, and the way back to a measure.
//!
//! Kept entries are met by the method of multipliers. Their scales are raised by a large factor, the *stiffness*,
//! and their targets are shifted by what the last descent left of them, until it leaves nothing. Each pass divides
//! the violation by about the stiffness squared, and the stiffness costs its bits of accuracy once.

use super::descent::{Descent, Optimum, Rounds};
use super::maxima::{Finder, Maximum};
use super::request::{Multiplier, Projection, Request};
use super::single::BestTerm;
use crate::algo::fit::objective::{LeastSquares, Metric};
use crate::algo::fit::powers::PowerCurve;
use crate::error::{Halt, Reason};
use crate::list::{IntoVec, copied, sort_by};
use crate::scalar::{Arithmetic, Real, Wide, length, rising};

/// The stiffness is a fifth of the precision, in bits. That leaves four fifths for the answer. A pass gains twice the stiffness, so two
/// passes reach that accuracy.
const STIFFNESS_SHARE: u32 = 5;

/// A pass ends within twice the noise of its optimum, and must gain two bits. So a violation that stays this many bits above the noise
/// is not rounding.
const STALL_BITS: i64 = 3;

pub(crate) struct Scaled<'a, F> {
    request: &'a Request<'a, F>,
    curve: PowerCurve<F>,
    /// The entries times the curve's scales, in units of `2^unit`.
    target: Vec<F>,
    unit: i64,
    /// The norm of the entries, without the stiffness.
    size: F,
    /// In bits.
    stiffness: i64,
}

impl<'a, F: Real> Scaled<'a, F> {
    pub fn new(request: &'a Request<F>) -> Result<Self, Reason> {
        let Request { entries, scales, ends, kept, .. } = *request;
        let like = &entries[0].value;
        let plain: Vec<_> = entries.iter().zip(scales).map(|(entry, scale)| entry.times(scale)).into_vec();
        let unit = Wide::largest_exponent(&plain);
        let mut target: Vec<F> = plain.iter().map(|b| b.in_units(unit)).into_vec();
        let size = length(&target, like);
        let mut scales = copied(scales);
        let stiffness = if kept.is_empty() { 0 } else { i64::from(like.bits() / STIFFNESS_SHARE) };
        for &k in kept {
            // A kept entry is first made as large as any, so that it is kept to its own digits.
            scales[k].exponent +=
                stiffness + if plain[k].value.vanishes() { 0 } else { unit - plain[k].exponent };
            target[k] = plain[k].value.shifted(stiffness);
        }
        let mut curve = PowerCurve::of_powers(scales, ends).ok_or(Reason::Range)?;
        if curve.has_two_infinities() {
            curve.part_infinities();
        }
        Ok(Self { request, curve, target, unit, size, stiffness })
    }

    pub fn project(&self, step: Rounds) -> Result<Projection<F>, Halt> {
        let (Optimum { fit, maxima, least, doubt }, violation) = self.descend(step)?;
        let zero = self.curve.zero();
        let mut residual = fit.residual();
        let multipliers = self.multipliers(&residual, &fit.noise);
        let mut pull = zero.clone();
        for &k in self.request.kept {
            pull += std::mem::replace(&mut residual[k], zero.clone()).absolute();
        }
        let distance = length(&residual, zero);
        let mut error = doubt.larger(fit.noise.clone());
        if violation > fit.noise && !self.request.pinned {
            // To first order, meeting the kept entries would add twice this to the square of the distance.
            let work = pull * &violation;
            error = error.larger(work.over(&distance.plus(&fit.noise)));
            // Passes stall where the kept entries barely see a term that the norm sees well. The point can then move at a right
            // angle to the residual, and by Pythagoras as far as the root of that.
            if violation > fit.noise.shifted(STALL_BITS) {
                error = error.larger(work.shifted(1).square_root());
            }
        }
        let slope = |(dual, scale): (&F, &Wide<F>)| Wide::from(dual.over(&distance)) * scale;
        let slopes = match distance.normal() {
            true => self.metric().dual(&residual).iter().zip(self.request.scales).map(slope).into_vec(),
            false => Vec::new(),
        };
        let mut nodes: Vec<F> = fit.nodes().cloned().into_vec();
        sort_by(&mut nodes, rising);
        Ok(Projection {
            measure: self.curve.measure(&fit.terms, self.unit),
            free_top: None,
            nodes,
            unit: self.unit,
            size: self.size.clone(),
            distance,
            least,
            gap: maxima.into_iter().map(|maximum| self.gap_at(maximum)).fold(zero.clone(), F::larger),
            slopes,
            multipliers,
            rounding: fit.noise,
            lost_bits: self.stiffness,
            error,
            violation: violation.shifted(-self.stiffness),
        })
    }

    /// The dual's coefficient at each kept entry, from a `residual` that has this rounding error.
    fn multipliers(&self, residual: &[F], noise: &F) -> Vec<Multiplier<F>> {
        let size = noise.over(&noise.machine_epsilon()).shifted(-self.stiffness);
        let multiplier = |&k: &usize| {
            let coefficient = |x: &F| Wide::new(x.clone(), self.unit) * &self.curve.columns.scales[k];
            Multiplier { value: coefficient(&residual[k]), size: coefficient(&size) }
        };
        self.request.kept.iter().map(multiplier).into_vec()
    }

    fn metric(&self) -> Metric<'_, F> {
        self.request.map.map_or(Metric::Euclidean, Metric::Mapped)
    }

    /// The last pass, and the most that it leaves of a kept entry.
    fn descend(&self, step: Rounds) -> Result<(Optimum<F>, F), Halt> {
        let curve = &self.curve;
        let Request { kept, start, pinned, most_terms, threshold, .. } = self.request;
        let zero = curve.zero();
        let finder = &Finder::of_powers(curve).ok_or(Reason::Range)?;
        let threshold = threshold.map(|distance| distance.shifted(-self.unit));
        let first =
            || start.iter().map(|node| curve.term(curve.nearest_node(node.clone()), zero.int(1))).into_vec();
        let mut terms = first();
        let mut target = self.target.clone();
        let mut before = None::<(F, F)>;
        loop {
            let descent =
                Descent::new(LeastSquares { curve, entries: &target, metric: self.metric() }, finder, step);
            let descent = Descent {
                threshold: threshold.as_ref(),
                is_warm: self.request.is_warm,
                ..most_terms.iter().copied().fold(descent, Descent::limited)
            };
            let mut optimum = if *pinned { descent.among(first()) } else { descent.run(terms)? };
            if let (Some(1), false, Some(BestTerm(improve))) = (most_terms, pinned, self.request.best_term) {
                optimum = improve(&descent, curve, optimum, self.request.ends)?;
            }
            let residual = optimum.fit.residual();
            let mut violation = zero.clone();
            for &k in *kept {
                let shifted = self.target[k].plus(&residual[k]);
                violation = violation.larger(shifted.minus(&target[k]).absolute());
                target[k] = shifted;
            }
            // Every pass but the last gains two bits, which bounds their number.
            let mut done = violation <= optimum.fit.noise;
            if let Some((older, least)) = before {
                done |= !violation.below(&older.shifted(-2));
                // Only the first pass relaxes the problem as it was posed, and so bounds its distance.
                optimum.least = least;
            }
            if done {
                return Ok((optimum, violation));
            }
            before = Some((violation, optimum.least));
            terms = optimum.fit.terms;
        }
    }

    /// The dual's value on the term at a maximum, scaled to length 1 in the norm that was asked for.
    fn gap_at(&self, Maximum { term, product, .. }: Maximum<F>) -> F {
        let mut column = term.column;
        for &k in self.request.kept {
            column[k] =
                column[k].shifted(self.request.scales[k].exponent - self.curve.columns.scales[k].exponent);
        }
        product.over(&length(&self.metric().apply(column), &product).larger(product.machine_epsilon()))
    }
}
