//! A local maximum of the likelihood among mixtures with as many terms as a start has.
//!
//! Too few terms leave cells whose chances are tiny and change by large factors, far beyond where the quadratic model holds. So
//! steps of expectation and maximization (EM), which always gain, go first, and Newton's method is tried after each run of them.

use super::sample::{Atom, Sample};
use crate::algo::fit::heights::Fit;
use crate::algo::fit::model::{Curvature, Minimization};
use crate::algo::fit::newton::newton;
use crate::algo::fit::project::Step;
use crate::error::{Halt, Reason};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Real, Wide};

const MOST_ROUNDS: usize = 400;

/// The steps of EM in a run, and those of Newton's method on one model.
const EM_STEPS: usize = 4;
const NEWTON_STEPS: usize = 8;

/// If no chance changes by more than two to this power, the model is too near the truth to mislead.
const TRUSTED: f64 = -6.0;

impl<F: Real> Sample<'_, F> {
    /// The maximum that is reached from `atoms`, under which every observed cell has a chance.
    pub fn ascend_locally(&self, mut atoms: Vec<Atom<F>>, step: Step) -> Result<Vec<Atom<F>>, Halt> {
        let mut needs_em = true;
        let mut before = f64::INFINITY;
        for round in 0..MOST_ROUNDS {
            for _ in 0..if needs_em { EM_STEPS } else { 0 } {
                step(round, MOST_ROUNDS)?;
                atoms = self.em_step(&atoms);
            }
            let fitted = self.fitted(&atoms);
            let quadratic = self.quadratic(&fitted.iter().map(|chance| chance.in_units(0)).into_vec())?;
            let problem = Minimization {
                objective: self.objective(&quadratic),
                held: &[],
                curvature: Curvature::Signed,
            };
            let mut fit = Fit::new(&problem.objective, self.terms(&atoms));
            let is_done =
                |fit: &Fit<F>, decrement: &F| step(round, MOST_ROUNDS).map(|()| *decrement <= fit.noise);
            let is_settled =
                newton(&problem, &mut fit, NEWTON_STEPS, &mut |fit, model| is_done(fit, &model.decrement))?
                    .is_some();

            let trial = Self::atoms(&fit.terms);
            let chances = self.fitted(&trial);
            let changes = chances.iter().zip(&fitted).map(|(new, old)| (new.minus(old) / old).log2_size());
            let change = changes.fold(f64::NEG_INFINITY, f64::max);
            let noise = fit.noise.log2_size();
            needs_em = change > TRUSTED && self.score(&chances) <= self.score(&fitted);
            if !needs_em {
                atoms = trial;
                // The next step would be the square of this one. One that is no shorter than the last is rounding.
                if is_settled && 2.0 * change <= noise || 4.0 * change <= noise && change >= before {
                    return Ok(atoms);
                }
                before = change;
            }
        }
        Err(Reason::Convergence.into())
    }

    /// Shares out each cell among the atoms, and gives each atom the mass and the odds of what it gets.
    fn em_step(&self, atoms: &[Atom<F>]) -> Vec<Atom<F>> {
        let cells = self.cells.iter().zip(&self.shares).zip(self.fitted(atoms));
        let pulls: Vec<_> = cells
            .map(|((cell, share), chance)| Wide::from(share.clone()) * self.ways(cell) / chance)
            .into_vec();
        let zero = self.curve.zero();
        let moved = |atom: &Atom<F>| {
            let [mut mass, mut successes, mut failures] = [(); 3].map(|()| zero.clone());
            for ((cell, pull), part) in self.cells.iter().zip(&pulls).zip(self.parts(atom, self.cells)) {
                let share = (part * pull).in_units(0);
                successes.add_product(&share, &zero.int(cell.successes as i32));
                failures.add_product(&share, &zero.int((cell.trials - cell.successes) as i32));
                mass += share;
            }
            let odds = if failures.vanishes() { zero.constant(f64::INFINITY) } else { successes / failures };
            mass.normal().then_some(Atom { odds, mass })
        };
        atoms.iter().filter_map(moved).into_vec()
    }
}
