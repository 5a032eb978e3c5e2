//! Newton's method for the greatest likelihood: project, go some of the way there, and repeat.
//!
//! The way is taken in the chances alone, so the terms are always those of a projection, and as few.

use super::cells::Component;
use super::chances::ChanceCurve;
use super::sample::{Sample, atoms_of, chances_of, finder, terms_of};
use super::seeds::seeds;
use crate::algo::fit::project::{Descent, Rounds};
use crate::error::Halt;
use crate::list::{IntoVec, copied};
use crate::scalar::{Real, largest_size};

/// A chance that starts far too low at least doubles in a round, and then the digits do.
const MOST_ROUNDS: usize = 100;

/// For u above this, `ln(1 + u) ≥ u − u²`. So a whole step on which no chance falls further is sure to gain.
const SAFE_FALL: f64 = -0.6;

/// A projection is found to this many bits below the square of the step before it, which is about the size of its own.
const ACCURACY_BITS: i64 = 4;

impl<F: Real> Sample<'_, F> {
    /// The mixture of greatest likelihood, to within a relative change that is `negligible` or as far as the precision finds it. The
    /// `start` is a lower rung's, or empty.
    pub fn ascend(
        &self,
        start: &[Component<F>],
        negligible: &F,
        step: Rounds,
    ) -> Result<Vec<Component<F>>, Halt> {
        let curve = &ChanceCurve::at_modes(&self.table, &self.shares);
        let finder = finder(curve);
        // At the maximum `cᵢ·Bᵢ(t) ≤ fᵢ` for every t. Below that chance the logarithm is continued by its parabola, which keeps the
        // maximum and lets a cell that a step has missed come back at once.
        let least = self.shares.iter().map(|share| share.shifted(-1)).into_vec();
        let one = curve.zero().int(1);
        let mut terms = terms_of(curve, &if start.is_empty() { self.first_mixture() } else { copied(start) });
        let mut fitted = chances_of(curve, &terms);
        let mut change = if start.is_empty() { one.shifted(-1) } else { one.int(0) };
        for round in 0..MOST_ROUNDS {
            let around: Vec<F> = fitted
                .iter()
                .zip(&least)
                .map(|(chance, least)| chance.clone().larger(least.clone()))
                .into_vec();
            let quadratic = self.quadratic(&around)?;
            let step = |_, _| step(round, MOST_ROUNDS);
            let accuracy = change.squared().shifted(-ACCURACY_BITS).larger(negligible.clone());
            let fit = Descent {
                accuracy: accuracy.clone(),
                is_warm: true,
                ..Descent::new(quadratic.objective(curve), &finder, &step)
            }
            .run(terms)?
            .fit;
            let way: Vec<F> =
                chances_of(curve, &fit.terms).into_iter().zip(&fitted).map(|(new, old)| new - old).into_vec();
            let relative: Vec<F> = way.iter().zip(&around).map(|(way, chance)| way.over(chance)).into_vec();
            let before = std::mem::replace(&mut change, quadratic.length(&way));
            let largest = largest_size(&relative, &one);
            terms = fit.terms;
            // Past half the digits, a step that is no shorter than the last is rounding.
            let is_noise = change.squared() <= fit.noise && before.positive() && before <= change.shifted(1);
            let enough = fit.noise.larger(negligible.clone());
            if accuracy <= enough && (largest.squared() <= enough || change <= enough || is_noise) {
                break;
            }
            let share = one.constant(self.best_share(&fitted, &way, &least));
            fitted.iter_mut().zip(&way).for_each(|(chance, way)| chance.add_product(way, &share));
        }
        Ok(atoms_of(&terms))
    }

    /// A run of [EM](super::local) from the seeds saves half of Newton's steps.
    fn first_mixture(&self) -> Vec<Component<F>> {
        let zero = self.shares[0].int(0);
        let atom = |(node, cells): (f64, Vec<usize>)| Component {
            node: zero.constant(node),
            mass: cells.iter().fold(zero.clone(), |mass, &i| mass + &self.shares[i]),
        };
        self.em_run(&self.fitted(&seeds(&self.table.kernel, self.cells).into_iter().map(atom).into_vec()))
    }

    /// How much of the `way` from the `fitted` chances to go.
    fn best_share(&self, fitted: &[F], way: &[F], least: &[F]) -> f64 {
        let rough = |x: &F, unit: &F| x.over(unit).nearest_double();
        let one = least[0].int(1);
        let last = least.len();
        // In units of the chance that the model was taken at.
        let cell = |i: usize| {
            let unit = fitted[i].clone().larger(least[i].clone());
            [
                rough(&self.shares[i], &one),
                rough(&fitted[i], &unit),
                rough(&way[i], &unit),
                rough(&least[i], &unit),
            ]
        };
        let cells: Vec<_> = (0..last).map(cell).into_vec();
        let mass = rough(&fitted[last], &one);
        let gain = rough(&way[last], &one);
        let rises = |share: f64| {
            let slope = |&[c, from, way, least]: &[f64; 4]| {
                let chance = from + share * way;
                let at = least.max(from + share * way);
                c * way * (2.0 - chance / at) / at
            };
            cells.iter().map(slope).sum::<f64>() >= (mass + share * gain) * gain
        };
        if cells.iter().all(|cell| cell[2] >= SAFE_FALL) || rises(1.0) {
            return 1.0;
        }
        (2..10).fold(0.5, |share, bit| share + if rises(share) { 1.0 } else { -1.0 } / f64::from(1 << bit))
    }
}
