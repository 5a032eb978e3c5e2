//! Newton's method for the greatest likelihood: project, go some of the way there, and repeat.
//!
//! The way is taken in the chances alone, so the terms are always those of a projection, and as few.

use super::sample::{Atom, Sample};
use crate::algo::fit::curve::Term;
use crate::algo::fit::marginals::Cell;
use crate::algo::fit::project::{Descent, Step};
use crate::error::Halt;
use crate::list::IntoVec;
use crate::scalar::Real;

/// A chance that starts far too low at least doubles in a round, and then the digits do.
const MOST_ROUNDS: usize = 100;

/// For u above this, `ln(1 + u) ≥ u − u²`. So a whole step on which no chance falls further is sure to gain.
const SAFE_FALL: f64 = -0.6;

/// A projection is found to this many bits below the square of the step before it, which is about the size of its own.
const ACCURACY_BITS: i64 = 4;

impl<F: Real> Sample<'_, F> {
    /// The mixture of greatest likelihood, as far as the precision finds it. The `start` is a lower rung's, or empty.
    pub fn ascend(&self, start: &[Atom<F>], step: Step) -> Result<Vec<Atom<F>>, Halt> {
        let finder = self.finder()?;
        let least = self.least_chances();
        let one = self.curve.zero().int(1);
        let mut terms = self.terms(start);
        // Where p is uniform, all outcomes of n trials are equally likely.
        let uniform =
            self.cells.iter().map(|cell| one.int(cell.trials as i32 + 1).inverse()).chain([one.clone()]);
        let mut fitted = if start.is_empty() { uniform.into_vec() } else { self.chances_of(&terms) };
        let mut change = if start.is_empty() { one.shifted(-1) } else { one.int(0) };
        for round in 0..MOST_ROUNDS {
            let around: Vec<F> = fitted
                .iter()
                .zip(&least)
                .map(|(chance, least)| chance.clone().larger(least.clone()))
                .into_vec();
            let quadratic = self.quadratic(&around)?;
            let step = |_, _| step(round, MOST_ROUNDS);
            let accuracy = change.squared().shifted(-ACCURACY_BITS);
            let fit = Descent {
                accuracy: accuracy.clone(),
                ..Descent::new(self.objective(&quadratic), &finder, &step)
            }
            .run(terms)?
            .fit;
            let way: Vec<F> =
                self.chances_of(&fit.terms).into_iter().zip(&fitted).map(|(new, old)| new - old).into_vec();
            let relative: Vec<F> = way.iter().zip(&around).map(|(way, chance)| way.over(chance)).into_vec();
            let before = std::mem::replace(&mut change, quadratic.length(&way));
            let largest = relative.iter().map(F::absolute).fold(one.int(0), F::larger);
            terms = fit.terms;
            // Past half the digits, a step that is no shorter than the last is rounding.
            let is_noise = change.squared() <= fit.noise && before.positive() && before <= change.shifted(1);
            if accuracy <= fit.noise && (largest.squared() <= fit.noise || change <= fit.noise || is_noise) {
                break;
            }
            let share = one.constant(self.best_share(&fitted, &way, &least));
            fitted.iter_mut().zip(&way).for_each(|(chance, way)| chance.add_product(way, &share));
        }
        Ok(Self::atoms(&terms))
    }

    /// The chance of each cell, and last the mass.
    fn chances_of(&self, terms: &[Term<F>]) -> Vec<F> {
        let mut sums = vec![self.curve.zero().clone(); self.curve.order() + 1];
        for Term { column, height, .. } in terms {
            sums.iter_mut().zip(column).for_each(|(sum, entry)| sum.add_product(entry, height));
        }
        self.marginals.of(&sums)
    }

    /// At the maximum `cᵢ·Bᵢ(p) ≤ fᵢ` for every p, and `Bᵢ` reaches `1/√(2n)`. Below that chance the logarithm is continued by its
    /// parabola, which keeps the maximum and lets a cell that a step has missed come back at once.
    fn least_chances(&self) -> Vec<F> {
        let least =
            |(cell, share): (&Cell, &F)| share.over(&share.int(2 * cell.trials.max(1) as i32).square_root());
        self.cells.iter().zip(&self.shares).map(least).into_vec()
    }

    /// How much of the `way` from the `fitted` chances to go.
    fn best_share(&self, fitted: &[F], way: &[F], least: &[F]) -> f64 {
        let rough = |x: &F, unit: &F| x.over(unit).convert(&0.0);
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
