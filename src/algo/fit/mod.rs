//! Fits rounded moments with as few terms as can be found: `|Σ w·xᵏ − m[k]| ≤ τ·Σ w·|x|ᵏ` for every k.
//!
//! Terms are added one at a time, and all the nodes are moved to their best places after each. The kernel `xᵏ` is
//! totally positive, so the best fit of each rank has positive weights and is a good start for the next. The
//! first fit within the tolerance is then pruned, and nodes that are all but on an end are put there.
//!
//! A fit that is returned is within the tolerance. That none is shorter is not proven.

mod refine;
mod relocate;
mod seed;
mod shorten;
mod target;

pub(crate) use target::{Fit, Target};

use crate::algo::measure::Place;
use crate::error::Error;
use crate::scalar::Real;

/// A fit, if one was found, unless the caller interrupted.
pub(crate) type Attempt<F> = Result<Option<Fit<F>>, Error>;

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

/// The search at one precision. Errors are given as `log₂`.
pub(crate) struct Fitter<'a, F> {
    pub target: Target<F>,
    /// Whether nodes may have both signs.
    signed: bool,
    /// The largest error allowed.
    budget: f64,
    /// A cost that rounding alone can leave.
    noise: f64,
    /// The number of terms and the cost of the last fit that could not be levelled.
    missed: Option<(usize, f64)>,
    /// Is told the cost before each solve.
    watch: &'a dyn Fn(f64) -> Result<(), Error>,
}

impl<'a, F: Real> Fitter<'a, F> {
    pub fn new(
        target: Target<F>,
        signed: bool,
        budget: f64,
        watch: &'a dyn Fn(f64) -> Result<(), Error>,
    ) -> Self {
        let noise = target.zero().machine_epsilon().log2_size();
        Self { target, signed, budget, noise, missed: None, watch }
    }

    /// Adds terms to `start` until they fit, or until the cost is below `floor`.
    pub fn grow(&mut self, start: Vec<Place<F>>, floor: f64) -> Result<Option<Growth<F>>, Error> {
        let start = relocate::arranged(start);
        let held = self.anchor(&start);
        let Some(mut fit) = self.settle(start, &held)? else { return Ok(None) };
        let mut pace = Pace { gain: 0.0, longest: usize::MAX };
        // A round may trade a term for a better one, so there can be more rounds than terms.
        for _ in 0..self.target.order() + 8 {
            if let Some(within) = self.level(&fit, &self.anchor(&fit.places))? {
                return Ok(Some(Growth::Within(within)));
            }
            self.missed = Some((fit.places.len(), fit.cost));
            if fit.cost < floor {
                return Ok(Some(Growth::Blurred(fit)));
            }
            let longer = match self.leap(&fit, &mut pace, floor)? {
                Some(longer) => Some(longer),
                None => self.extend(&fit)?,
            };
            let Some(longer) = longer else { break };
            pace.gain =
                (fit.cost - longer.cost) / longer.places.len().saturating_sub(fit.places.len()).max(1) as f64;
            fit = longer;
        }
        Ok(Some(Growth::Stuck(fit)))
    }

    /// A better fit with several more terms, where the `pace` says that they are all needed. It is given only if
    /// it is still short of the tolerance and the `floor`, so that no rank that might do is passed over.
    fn leap(&mut self, fit: &Fit<F>, pace: &mut Pace, floor: f64) -> Attempt<F> {
        let (rank, goal) = (fit.places.len(), floor.max(self.budget + 1.0));
        let room = (self.target.order() / 2).saturating_sub(rank);
        // The gain of a term grows with the rank, so go only part of the way.
        let expected = if pace.gain > 0.5 { 0.7 * (fit.cost - goal) / pace.gain } else { 0.0 };
        let count = (expected as usize).min(rank / 3).min(room).min(pace.longest);
        if count < 2 {
            return Ok(None);
        }
        let places = seed::denser(fit, count);
        let longer = self.settle(places, &[])?.filter(|longer| {
            let gain = (fit.cost - longer.cost) / count as f64;
            longer.places.len() == rank + count && longer.cost > goal && gain > pace.gain / 2.0
        });
        if longer.is_none() {
            pace.longest = count / 2;
        }
        Ok(longer)
    }

    /// A better fit, from the nodes of `fit` and one more.
    fn extend(&mut self, fit: &Fit<F>) -> Attempt<F> {
        if 2 * fit.places.len() > self.target.order() {
            return Ok(None);
        }
        // A term that takes care of a single row lowers the cost by 0.7/(d+1) bits.
        let least_gain = f64::min(0.01, 0.1 / self.target.moments.len() as f64);
        let mut best: Option<Fit<F>> = None;
        for seed in self.seeds(fit) {
            let places = relocate::arranged([&fit.places[..], &[seed]].concat());
            let (held, levels) = (self.anchor(&places), self.target.levels.clone());
            let Some(next) = self.settle(places, &held)? else { continue };
            // Costs on different scales cannot be compared.
            if levels != self.target.levels
                || next.places.len() > fit.places.len() && next.cost < fit.cost - least_gain
            {
                return Ok(Some(next));
            }
            if next.cost < best.as_ref().map_or(fit.cost - least_gain, |best| best.cost) {
                best = Some(next);
            }
        }
        Ok(best)
    }

    /// The place to hold where there are more unknowns than moments: at full rank and even order.
    fn anchor(&self, places: &[Place<F>]) -> Vec<Place<F>> {
        let spare = (2 * places.len()).saturating_sub(self.target.moments.len());
        let (ends, inside): (Vec<_>, Vec<_>) =
            places.iter().cloned().partition(|place| self.target.is_end(place));
        ends.into_iter().chain(inside).take(spare).collect()
    }
}
