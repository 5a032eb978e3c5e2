//! The best fit with a given number of terms: in least squares first, and then in the largest error.

use super::searcher::{Attempt, Searcher};
use super::target::Comparison;
use crate::algo::fit::heights::Fit;
use crate::algo::fit::model::{Curvature, Minimization, Model};
use crate::algo::fit::newton::newton;
use crate::algo::fit::objective::{LeastSquares, Metric};
use crate::algo::fit::stride::difference_of_squares;
use crate::error::Error;
use crate::list::{IntoVec, copied};
use crate::scalar::Real;

/// Prony's step needs one round to find the weighting and one to use it. More are for a poor start.
const MOST_RELOCATIONS: usize = 12;

/// Gauss–Newton converges in a few steps where the residual is small, and elsewhere the rank is too low.
const MOST_DESCENTS: usize = 30;

/// Lawson's iteration closes the gap to the least largest error about as 1/n.
const MOST_LEVELLINGS: usize = 40;

/// For r terms, a round of Lawson's iteration costs r² and saves one term at best. So the rounds are limited to this number divided by r.
const LEVELLING_EFFORT: usize = 600;

/// Lawson's iteration multiplies each row's emphasis by a power of its error, and halves that power after an overshoot. It stops below
/// this power.
const LEAST_POWER: f64 = 1.0 / 32.0;

/// Each rescaling can gain a whole precision on an odd moment whose size was guessed too large.
const MOST_RESCALINGS: usize = 8;

/// Prony's settled fit is within a small factor of the best, if its cost is small. This many bits above the
/// budget, it is a good enough start for the next rank, and no descent could make it the last.
const SPARE_BITS: f64 = 5.0;

/// A descent ends when a step gains fewer bits than this. That is under a thousandth of the tolerance.
pub(super) const FINE_GAIN: f64 = 1e-3;

/// The same for a rank that cannot reach the tolerance, and only has to give a start to the next.
const COARSE_GAIN: f64 = 0.1;

/// A relocation that predicts its own cost to within this many bits was weighted rightly, and the next would change little.
const PREDICTION_BITS: f64 = 0.5;

/// A fit whose errors are below a quarter of the levels has about the right sizes of the odd moments.
const NEAR_COST: f64 = -2.0;

impl<F: Real> Searcher<'_, F> {
    /// The least-squares fit reached from `nodes`, of which those `held` do not move.
    pub(super) fn optimize(&mut self, nodes: &[F], held: &[F]) -> Attempt<F> {
        let Some(mut best) = self.target.weigh(nodes) else { return Ok(None) };
        let mut nodes = copied(nodes);
        for round in 0..MOST_RELOCATIONS {
            (self.watch)(self.cost(&best))?;
            let Some((moved, predicted)) = self.target.relocated(&nodes, held) else { break };
            let Some(fit) = self.target.weigh(&moved) else { break };
            let cost = self.cost(&fit);
            let gained = cost < self.cost(&best) - 1.0;
            let is_settled = (cost - predicted).abs() < PREDICTION_BITS;
            if is_settled && gained && (self.budget + SPARE_BITS..-SPARE_BITS).contains(&cost) {
                return Ok(Some(fit));
            }
            nodes = moved;
            if fit.distance < best.distance {
                best = fit;
            }
            if self.cost(&best) < self.noise || is_settled && gained || round > 0 && !gained {
                break;
            }
        }
        self.descend(self.target.objective(), &mut best, held, MOST_DESCENTS)?;
        for _ in 0..MOST_RESCALINGS {
            let Some(levels) = self.levels_of(&best) else { break };
            self.target.set_levels(levels);
            best = Fit::new(&self.target.objective(), best.terms);
            self.descend(self.target.objective(), &mut best, held, MOST_DESCENTS)?;
        }
        Ok(Some(best))
    }

    /// Up to `steps` Gauss–Newton steps, while they gain enough to matter.
    fn descend(
        &self,
        objective: LeastSquares<F>,
        fit: &mut Fit<F>,
        held: &[F],
        steps: usize,
    ) -> Result<(), Error> {
        let held = self.target.with_tied(fit.nodes(), held);
        let mut before = f64::INFINITY;
        let mut is_done = |fit: &Fit<F>, model: &Model<F>| {
            let cost = self.cost(fit);
            (self.watch)(cost)?;
            let left = difference_of_squares(&fit.distance, &model.decrement);
            let predicted = self.target.cost(&left.larger(fit.noise.int(0)).square_root());
            let worthwhile = if predicted > self.budget + 1.0 { COARSE_GAIN } else { FINE_GAIN };
            let is_done = cost < self.noise || (cost - predicted).min(before - cost) < worthwhile;
            before = cost;
            Ok(is_done)
        };
        newton(
            &Minimization { objective, held: &held, curvature: Curvature::Ignored },
            fit,
            steps,
            &mut is_done,
        )
        .map(drop)
    }

    /// Where odd moments can cancel, their sizes are those of the fit. These are the levels of `fit`, if it is
    /// near the data and they are far from the present ones.
    fn levels_of(&self, fit: &Fit<F>) -> Option<Vec<f64>> {
        let target = &self.target;
        let found = (self.signed && self.cost(fit) <= NEAR_COST).then(|| target.compare(fit))?;
        let mut levels = target.levels.clone();
        for k in (1..=target.order()).step_by(2) {
            let size = found.sizes[k].clone().larger(target.moments[k].absolute());
            let level = size.log2_size() + target.unit(k) as f64;
            if size.power(4).normal() && (level - levels[k]).abs() > 1.0 {
                levels[k] = level;
            }
        }
        (found.worst > self.budget && levels != target.levels).then_some(levels)
    }

    /// A fit within the budget that is near `fit`, by Lawson's iteration: each row's emphasis is multiplied by
    /// its error. With emphases of mean 1, the cost is a lower bound on the largest error of any fit nearby.
    pub(super) fn level(&self, fit: &Fit<F>, held: &[F]) -> Attempt<F> {
        let mut found = self.target.compare(fit);
        let mut fit = fit.clone();
        if found.worst < self.budget {
            return Ok(Some(fit));
        }
        // The fit's own sizes exceed the levels by up to 1/(1 − τ), and those of odd moments by twice that.
        let leeway =
            f64::from(u8::from(self.signed)) - libm::log1p(-libm::exp2(self.budget)) / std::f64::consts::LN_2;
        if self.cost(&fit) > self.budget + leeway || !found.worst.is_finite() {
            return Ok(None);
        }
        let mut emphasis = vec![1.0; found.errors.len()];
        let mut power = 1.0;
        let mut bound = f64::NEG_INFINITY;
        for _ in 0..MOST_LEVELLINGS.min(1 + LEVELLING_EFFORT / fit.terms.len().max(1)) {
            let next = emphasized(&emphasis, &found, power);
            let weight = |((size, plain), emphasis): ((&F, &F), &f64)| {
                size.constant(emphasis.sqrt()) * if size.normal() { size.inverse() } else { plain.clone() }
            };
            let weights: Vec<F> =
                found.sizes.iter().zip(&self.target.weights).zip(&next).map(weight).into_vec();
            let objective = LeastSquares { metric: Metric::Weighted(&weights), ..self.target.objective() };
            let mut trial = Fit::new(&objective, fit.terms.clone());
            self.descend(objective, &mut trial, held, 1)?;
            let cost = self.cost(&trial);
            let compared = self.target.compare(&trial);
            if compared.worst < self.budget {
                return Ok(Some(trial));
            }
            if cost > self.budget || !compared.worst.is_finite() {
                break;
            }
            // In a linear problem the bound only rises. Here nodes can desert the rows that lost their emphasis.
            if cost < bound && compared.worst > found.worst {
                power /= 2.0;
                if power < LEAST_POWER {
                    break;
                }
            } else {
                bound = cost;
                emphasis = next;
                fit = trial;
                found = compared;
            }
        }
        Ok(None)
    }
}

/// The emphases times a power of the errors, with mean 1.
fn emphasized<F>(emphasis: &[f64], Comparison { errors, worst, .. }: &Comparison<F>, power: f64) -> Vec<f64> {
    // No row is dropped altogether, or its error could grow unseen.
    const LEAST: f64 = 0.01;
    let raised: Vec<f64> =
        emphasis.iter().zip(errors).map(|(x, error)| x * libm::exp2(power * (error - worst))).into_vec();
    let mean = raised.iter().sum::<f64>() / raised.len() as f64;
    raised.iter().map(|x| LEAST + (1.0 - LEAST) * x / mean).into_vec()
}
