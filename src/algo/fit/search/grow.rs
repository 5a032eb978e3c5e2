//! Adds terms until they fit.

use super::searcher::{Attempt, Searcher, arranged};
use crate::algo::fit::heights::Fit;
use crate::algo::measure::Measure;
use crate::error::Error;
use crate::scalar::Real;

/// How far the growth came.
pub(crate) enum Growth<F> {
    Within(Fit<F>),
    /// The cost fell below the floor, so the precision may be what keeps this fit from the tolerance.
    Blurred(Fit<F>),
    /// No further term was found that lowers the cost.
    Stuck(Fit<F>),
}

/// A round may trade a term for a better one, so there can be more rounds than the d/2 + 1 terms. There are at most d and this many.
const SPARE_ROUNDS: usize = 8;

/// A new term must lower the cost by this many bits. Less is a term that the others all but replace.
const LEAST_GAIN: f64 = 0.01;

/// A term that takes care of a single row lowers the cost by only `1/(2·ln 2) ≈ 0.7` bits over the number of rows. So this much over that
/// number is enough too.
const LEAST_GAIN_OF_A_ROW: f64 = 0.1;

impl<F: Real> Searcher<'_, F> {
    /// Adds terms to the nodes of `start` until they fit, or until the cost is below `floor`.
    pub fn grow(&mut self, start: &Measure<F>, floor: f64) -> Result<Option<Growth<F>>, Error> {
        let start =
            arranged(start.nodes.iter().chain(self.target.curve.infinities().take(start.excess.len())));
        let Some(mut fit) = self.optimize(&start, &self.anchor(&start))? else { return Ok(None) };
        for _ in 0..self.target.order() + SPARE_ROUNDS {
            if let Some(within) = self.level(&fit, &self.anchor(&arranged(fit.nodes())))? {
                return Ok(Some(Growth::Within(within)));
            }
            let cost = self.cost(&fit);
            self.missed = Some((fit.terms.len(), cost));
            if cost < floor {
                return Ok(Some(Growth::Blurred(fit)));
            }
            let Some(longer) = self.extend(&fit)? else { break };
            fit = longer;
        }
        Ok(Some(Growth::Stuck(fit)))
    }

    /// A better fit, from the nodes of `fit` and one more.
    fn extend(&mut self, fit: &Fit<F>) -> Attempt<F> {
        if 2 * fit.terms.len() > self.target.order() {
            return Ok(None);
        }
        let enough = self.cost(fit) - LEAST_GAIN.min(LEAST_GAIN_OF_A_ROW / self.target.moments.len() as f64);
        let mut best: Option<Fit<F>> = None;
        for seed in self.seeds(fit) {
            let nodes = arranged(fit.nodes().chain([&seed]));
            let levels = self.target.levels.clone();
            let Some(next) = self.optimize(&nodes, &self.anchor(&nodes))? else { continue };
            // Costs on different scales cannot be compared.
            if levels != self.target.levels || next.terms.len() > fit.terms.len() && self.cost(&next) < enough
            {
                return Ok(Some(next));
            }
            if self.cost(&next) < best.as_ref().map_or(enough, |best| self.cost(best)) {
                best = Some(next);
            }
        }
        Ok(best)
    }
}
