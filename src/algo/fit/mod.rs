//! Fits rounded moments with as few terms as can be found: `|Σ w·xᵏ − m[k]| ≤ τ·Σ w·|x|ᵏ` for every k.
//!
//! Terms are added one at a time, and all the nodes are moved to their best places after each. The kernel `xᵏ` is
//! totally positive, so the best fit of each rank has positive weights and is a good start for the next. The
//! first fit within the tolerance is then pruned, and nodes that are all but on an end are put there.
//!
//! A fit that is returned is within the tolerance. That none is shorter is not proven.

mod refine;
mod relocate;
pub(super) mod secular;
mod seed;
mod shorten;
mod target;

pub(crate) use target::{Fit, Place, Target};

use crate::error::Error;
use crate::scalar::Real;

/// A fit, if one was found, unless the caller interrupted.
type Attempt<F> = Result<Option<Fit<F>>, Error>;

/// How far the growth came.
pub(crate) enum Growth<F> {
    Within(Fit<F>),
    /// The cost fell below the floor, so the precision may be what keeps this fit from the tolerance.
    Blurred(Fit<F>),
    /// No further term was found that lowers the cost.
    Stuck(Fit<F>),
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
        let noise = target.zero().epsilon().log2_size();
        Self { target, signed, budget, noise, watch }
    }

    /// Adds terms to `start` until they fit, or until the cost is below `floor`.
    pub fn grow(&mut self, start: Vec<Place<F>>, floor: f64) -> Result<Option<Growth<F>>, Error> {
        let held = self.anchor(&start);
        let Some(mut fit) = self.settle(start, &held)? else { return Ok(None) };
        // A round may trade a term for a better one, so there can be more rounds than terms.
        for _ in 0..self.target.order() + 8 {
            if let Some(within) = self.level(&fit, &self.anchor(&fit.places))? {
                return Ok(Some(Growth::Within(within)));
            }
            if fit.cost < floor {
                return Ok(Some(Growth::Blurred(fit)));
            }
            match self.extend(&fit)? {
                Some(longer) => fit = longer,
                None => break,
            }
        }
        Ok(Some(Growth::Stuck(fit)))
    }

    /// A better fit, from the nodes of `fit` and one more.
    fn extend(&mut self, fit: &Fit<F>) -> Attempt<F> {
        if 2 * fit.places.len() > self.target.order() {
            return Ok(None);
        }
        let mut best: Option<Fit<F>> = None;
        for seed in self.seeds(fit) {
            let places = relocate::arranged([&fit.places[..], &[seed]].concat());
            let (held, levels) = (self.anchor(&places), self.target.levels.clone());
            let Some(next) = self.settle(places, &held)? else { continue };
            // Costs on different scales cannot be compared.
            if levels != self.target.levels
                || next.places.len() > fit.places.len() && next.cost < fit.cost - 0.01
            {
                return Ok(Some(next));
            }
            if next.cost < best.as_ref().map_or(fit.cost - 0.01, |best| best.cost) {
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
