//! A local maximum of the likelihood among mixtures with as many terms as a start has.
//!
//! Too few terms leave cells whose chances are tiny and change by large factors, far beyond where the quadratic model holds. So
//! steps of expectation and maximization (EM), which always gain, go first, and again after each of Newton's steps that does not gain.

use super::cells::{Component, Table};
use super::sample::{Fitted, Sample, atoms_of};
use crate::algo::fit::curve::Term;
use crate::algo::fit::heights::Fit;
use crate::algo::fit::model::{Curvature, Minimization, Model};
use crate::algo::fit::project::Rounds;
use crate::algo::fit::stride::Stride;
use crate::error::{Halt, Reason};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Real, dot};

/// A term that is far from its place moves by about a standard error in a round, and may have dozens to go. Terms that are nearly
/// dependent creep for some hundreds.
const MOST_ROUNDS: usize = 2000;

/// The steps of EM in a run, which together cost about as much as one of Newton's.
const EM_STEPS: usize = 8;

/// If no chance changes by more than two to this power, the model is too near the truth to mislead.
const TRUSTED: f64 = -6.0;

impl<F: Real> Sample<'_, F> {
    /// The maximum that is reached from `atoms`, under which every observed cell has a chance. A relative change that is
    /// `negligible` is not made.
    pub fn ascend_locally(
        &self,
        atoms: &[Component<F>],
        negligible: &F,
        step: Rounds,
    ) -> Result<Vec<Component<F>>, Halt> {
        let mut fitted = self.fitted(atoms);
        let mut needs_em = true;
        let mut before = f64::INFINITY;
        for round in 0..MOST_ROUNDS {
            step(round, MOST_ROUNDS)?;
            if needs_em {
                fitted = self.fitted(&self.em_run(&fitted));
            }
            let quadratic = self.quadratic(&fitted.chances)?;
            let problem = Minimization {
                objective: quadratic.objective(&fitted.curve),
                held: &[],
                curvature: Curvature::Signed,
            };
            let fit = Fit::new(&problem.objective, fitted.terms.clone());
            let model = Model::new(&problem, &fit);
            let noise = fit.noise.log2_size().max(negligible.log2_size());
            let decrement = model.decrement.log2_size();
            let fit = Stride::new(&fit, &model).take(&mut 1.0).unwrap_or(fit);

            let atoms = atoms_of(&fit.terms);
            let trial = self.fitted(&atoms);
            let changes = trial
                .without_ways()
                .zip(fitted.without_ways())
                .map(|(new, old)| (new.minus(&old) / old).log2_size());
            let change = changes.fold(f64::NEG_INFINITY, f64::max);
            needs_em = change > TRUSTED && self.score(&trial) <= self.score(&fitted);
            if !needs_em {
                // The next step would be the square of this one. One that is no shorter than the last is rounding.
                if 2.0 * change.max(decrement) <= noise || 4.0 * change <= noise && change >= before {
                    return Ok(atoms);
                }
                fitted = trial;
                before = change;
            }
        }
        Err(Reason::Convergence.into())
    }

    /// The mixture after a run of EM.
    pub fn em_run(&self, fitted: &Fitted<F>) -> Vec<Component<F>> {
        (1..EM_STEPS).fold(self.em_step(fitted), |atoms, _| self.em_step(&self.fitted(&atoms)))
    }

    /// Shares out each cell among the terms, and gives each term the mass and the likeliest node of what it gets.
    fn em_step(&self, Fitted { terms, chances, .. }: &Fitted<F>) -> Vec<Component<F>> {
        let Table { counts, rests, .. } = &*self.table;
        let pulls = self.shares.iter().zip(chances).map(|(share, chance)| share.over(chance)).into_vec();
        let times_pulls =
            |factors: &[F]| factors.iter().zip(&pulls).map(|(factor, pull)| factor.times(pull)).into_vec();
        let factors = [times_pulls(counts), times_pulls(rests), pulls];
        let moved = |Term { column, height, .. }: &Term<F>| {
            let [count, rest, pull] =
                factors.each_ref().map(|factors| dot(factors, &column[..factors.len()], height));
            let node = if rest.vanishes() { rest.constant(f64::INFINITY) } else { count / rest };
            Some(Component { node, mass: pull * height }).filter(|atom| atom.mass.normal())
        };
        terms.iter().filter_map(moved).into_vec()
    }
}
