//! The best fit with a given number of terms: in least squares first, and then in the largest error.

use super::relocate::MOST_HALVINGS;
use super::target::{Fit, Target};
use super::{Attempt, Fitter};
use crate::algo::measure::Place;
use crate::error::Error;
use crate::scalar::Real;

/// Prony's step needs one round to find the weighting and one to use it. More are for a poor start.
const MOST_RELOCATIONS: usize = 12;

/// Gauss–Newton converges in a few steps where the residual is small, and elsewhere the rank is too low.
const MOST_DESCENTS: usize = 30;

/// Lawson's iteration closes the gap to the least largest error about as 1/n.
const MOST_LEVELLINGS: usize = 40;

/// A round of it saves a term at best, and costs the square of their number. So r terms get this over r rounds.
const LEVELLING_EFFORT: usize = 600;

/// It is given up when even this power of the errors overshoots.
const LEAST_BOLDNESS: f64 = 1.0 / 32.0;

/// Each rescaling can gain a whole precision on an odd moment whose size was guessed too large.
const MOST_RESCALINGS: usize = 8;

/// Prony's settled fit is within a small factor of the best, if its cost is small. This many bits above the
/// budget, it is a good enough start for the next rank, and no descent could make it the last.
const SPARE_BITS: f64 = 5.0;

impl<F: Real> Fitter<'_, F> {
    /// The least-squares fit reached from `places`, of which those `held` do not move.
    pub(super) fn settle(&mut self, mut places: Vec<Place<F>>, held: &[Place<F>]) -> Attempt<F> {
        let Some(mut best) = self.target.weigh(places.clone()) else { return Ok(None) };
        for round in 0..MOST_RELOCATIONS {
            (self.watch)(best.cost)?;
            let Some((moved, predicted)) = self.target.relocated(&places, held) else { break };
            let Some(fit) = self.target.weigh(moved.clone()) else { break };
            let gained = fit.cost < best.cost - 1.0;
            // A step that predicts its own cost was weighted rightly, and the next would change little.
            let is_settled = (fit.cost - predicted).abs() < 0.5;
            if is_settled && gained && (self.budget + SPARE_BITS..-SPARE_BITS).contains(&fit.cost) {
                return Ok(Some(fit));
            }
            places = moved;
            if fit.cost < best.cost {
                best = fit;
            }
            if best.cost < self.noise || is_settled && gained || round > 0 && !gained {
                break;
            }
        }
        best = self.descend(&self.target, best, held, MOST_DESCENTS)?;
        for _ in 0..MOST_RESCALINGS {
            if !self.rescale(&best) {
                break;
            }
            let Some(fit) = self.target.weigh(best.places) else { return Ok(None) };
            best = self.descend(&self.target, fit, held, MOST_DESCENTS)?;
        }
        Ok(Some(best))
    }

    /// Up to `steps` damped Gauss–Newton steps.
    fn descend(
        &self,
        target: &Target<F>,
        mut fit: Fit<F>,
        held: &[Place<F>],
        steps: usize,
    ) -> Result<Fit<F>, Error> {
        for _ in 0..steps {
            if fit.cost < self.noise {
                break;
            }
            (self.watch)(fit.cost)?;
            let Some(mut step) = target.descent(&fit, held) else { break };
            // A rank that cannot reach the tolerance only has to give a start to the next.
            let hopeless = step.predicted > self.budget + 1.0;
            let worthwhile = if hopeless { 0.1 } else { 1e-3 };
            if fit.cost - step.predicted < worthwhile {
                break;
            }
            let lower = (0..MOST_HALVINGS).find_map(|_| {
                let trial = target.destination(&mut step).and_then(|(places, _)| target.weigh(places));
                step.secular.halve();
                trial.filter(|trial| trial.cost < fit.cost)
            });
            let Some(lower) = lower else { break };
            let gain = fit.cost - lower.cost;
            fit = lower;
            if gain < worthwhile {
                break;
            }
        }
        Ok(fit)
    }

    /// Where odd moments can cancel, their sizes are those of the fit. Takes them from `fit` if it is near the
    /// data and they are far from the present ones, and says whether it did.
    fn rescale(&mut self, fit: &Fit<F>) -> bool {
        if !self.signed || fit.cost > -2.0 || fit.worst() <= self.budget {
            return false;
        }
        let mut changed = false;
        for k in (1..=self.target.order()).step_by(2) {
            let size = fit.sizes[k].clone().larger(self.target.moments[k].absolute());
            let level = size.log2_size() + self.target.units[k] as f64;
            if size.power(4).normal() && (level - self.target.levels[k]).abs() > 1.0 {
                self.target.levels[k] = level;
                changed = true;
            }
        }
        self.target.emphasize(|_| 0.0);
        changed
    }

    /// A fit within the budget that is near `fit`, by Lawson's iteration: each row's emphasis is multiplied by
    /// its error. With emphases of mean 1, the cost is a lower bound on the largest error of any fit nearby.
    pub(super) fn level(&self, fit: &Fit<F>, held: &[Place<F>]) -> Attempt<F> {
        if fit.worst() <= self.budget {
            return Ok(Some(fit.clone()));
        }
        // The fit's own sizes exceed the levels by up to 1/(1 − τ), and those of odd moments by twice that.
        let leeway =
            f64::from(u8::from(self.signed)) - (-self.budget.exp2()).ln_1p() / std::f64::consts::LN_2;
        if fit.cost > self.budget + leeway || !fit.worst().is_finite() {
            return Ok(None);
        }
        let (mut target, mut fit) = (self.target.clone(), fit.clone());
        let mut emphasis = vec![1.0; fit.errors.len()];
        let (mut boldness, mut bound) = (1.0, f64::NEG_INFINITY);
        for _ in 0..MOST_LEVELLINGS.min(1 + LEVELLING_EFFORT / fit.places.len().max(1)) {
            let next = emphasized(&emphasis, &fit, boldness);
            for (k, size) in fit.sizes.iter().enumerate().filter(|(_, size)| size.normal()) {
                target.levels[k] = size.log2_size() + target.units[k] as f64;
            }
            target.emphasize(|k| next[k].log2() / 2.0);
            let Some(weighed) = target.weigh(fit.places.clone()) else { break };
            let trial = self.descend(&target, weighed, held, 1)?;
            if trial.worst() <= self.budget {
                return Ok(Some(trial));
            }
            if trial.cost > self.budget || !trial.worst().is_finite() {
                break;
            }
            // In a linear problem the bound only rises. Here nodes can desert the rows that lost their emphasis.
            if trial.cost < bound && trial.worst() > fit.worst() {
                boldness /= 2.0;
                if boldness < LEAST_BOLDNESS {
                    break;
                }
            } else {
                (bound, emphasis, fit) = (trial.cost, next, trial);
            }
        }
        Ok(None)
    }
}

/// The emphases times a power of the errors of `fit`, with mean 1.
fn emphasized<F>(emphasis: &[f64], fit: &Fit<F>, power: f64) -> Vec<f64> {
    // No row is dropped altogether, or its error could grow unseen.
    const LEAST: f64 = 0.01;
    let worst = fit.worst();
    let raised: Vec<f64> =
        emphasis.iter().zip(&fit.errors).map(|(x, error)| x * (power * (error - worst)).exp2()).collect();
    let mean = raised.iter().sum::<f64>() / raised.len() as f64;
    raised.iter().map(|x| LEAST + (1.0 - LEAST) * x / mean).collect()
}
