//! Adds terms until they fit.

use super::searcher::{Attempt, Searcher, arranged};
use super::seed::denser;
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

/// How fast the cost is falling.
struct Pace {
    /// The bits gained by each of the latest terms.
    gain: f64,
    /// The most terms to add at once.
    longest: usize,
}

impl<F: Real> Searcher<'_, F> {
    /// Adds terms to the nodes of `start` until they fit, or until the cost is below `floor`.
    pub fn grow(&mut self, start: &Measure<F>, floor: f64) -> Result<Option<Growth<F>>, Error> {
        let start =
            arranged(start.nodes.iter().chain(self.target.curve.infinities().take(start.excess.len())));
        let Some(mut fit) = self.optimize(&start, &self.anchor(&start))? else { return Ok(None) };
        let mut pace = Pace { gain: 0.0, longest: usize::MAX };
        // A round may trade a term for a better one, so there can be more rounds than terms.
        for _ in 0..self.target.order() + 8 {
            if let Some(within) = self.level(&fit, &self.anchor(&arranged(fit.nodes())))? {
                return Ok(Some(Growth::Within(within)));
            }
            let cost = self.cost(&fit);
            self.missed = Some((fit.terms.len(), cost));
            if cost < floor {
                return Ok(Some(Growth::Blurred(fit)));
            }
            let longer = match self.leap(&fit, &mut pace, floor)? {
                Some(longer) => Some(longer),
                None => self.extend(&fit)?,
            };
            let Some(longer) = longer else { break };
            pace.gain = (cost - self.cost(&longer))
                / longer.terms.len().saturating_sub(fit.terms.len()).max(1) as f64;
            fit = longer;
        }
        Ok(Some(Growth::Stuck(fit)))
    }

    /// A better fit with several more terms, where the `pace` says that they are all needed. It is given only if
    /// it is still short of the tolerance and the `floor`, so that no rank that might do is passed over.
    fn leap(&mut self, fit: &Fit<F>, pace: &mut Pace, floor: f64) -> Attempt<F> {
        let rank = fit.terms.len();
        let cost = self.cost(fit);
        let goal = floor.max(self.budget + 1.0);
        let room = (self.target.order() / 2).saturating_sub(rank);
        // The gain of a term grows with the rank, so go only part of the way.
        let expected = if pace.gain > 0.5 { 0.7 * (cost - goal) / pace.gain } else { 0.0 };
        let count = (expected as usize).min(rank / 3).min(room).min(pace.longest);
        if count < 2 {
            return Ok(None);
        }
        let longer = self.optimize(&denser(fit, count), &[])?.filter(|longer| {
            let gain = (cost - self.cost(longer)) / count as f64;
            longer.terms.len() == rank + count && self.cost(longer) > goal && gain > pace.gain / 2.0
        });
        if longer.is_none() {
            pace.longest = count / 2;
        }
        Ok(longer)
    }

    /// A better fit, from the nodes of `fit` and one more.
    fn extend(&mut self, fit: &Fit<F>) -> Attempt<F> {
        if 2 * fit.terms.len() > self.target.order() {
            return Ok(None);
        }
        // A term that takes care of a single row lowers the cost by 0.7/(d+1) bits.
        let enough = self.cost(fit) - f64::min(0.01, 0.1 / self.target.moments.len() as f64);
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
