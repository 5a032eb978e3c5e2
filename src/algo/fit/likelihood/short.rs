//! The dual of a histogram of few trials is one Bézier function as it stands: a cell's chance is a Bernstein polynomial.

use super::chances::Chances;
use crate::algo::fit::project::{Cover, Piece, Visit};
use crate::error::Reason;
use crate::hankel::binomials;
use crate::list::{IntoVec, filled};
use crate::scalar::Real;

pub(super) struct Short<F> {
    trials: usize,
    /// For each cell: its successes, and the control value that its row has there.
    controls: Vec<(usize, F)>,
}

impl<F: Real> Short<F> {
    /// `None` unless the `chances` are those of such a histogram.
    pub fn new(Chances { table, units, .. }: &Chances<F>) -> Option<Self> {
        let trials = table.few_trials?;
        let ways = binomials(trials, table.ln_2.int(1)).into_vec();
        let successes = table.rough.iter().map(|cell| cell.powers[0] as usize);
        let controls = successes.zip(units).map(|(k, unit)| (k, ways[k].inverse().shifted(-unit))).into_vec();
        Some(Self { trials, controls })
    }
}

impl<F: Real> Cover<F> for Short<F> {
    fn visit(&self, dual: &[F], near: F, far: F, visit: Visit<F>) -> Result<(), Reason> {
        let [zero, one] = [0, 1].map(|n| near.int(n));
        let mut points = filled([dual[self.controls.len()].clone(), one.clone()], self.trials + 1);
        for ((k, control), factor) in self.controls.iter().zip(dual) {
            points[*k][0].add_product(control, factor);
        }
        visit(Piece { points, corners: [[one.clone(), zero.clone()], [zero, one]], span: [near, far] })
    }

    /// That of d steps of de Casteljau's algorithm, on control values of up to √d.
    fn error(&self) -> F {
        let like = &self.controls[0].1;
        like.machine_epsilon() * like.int((2 * (self.trials + 1) * self.trials.isqrt()) as i32)
    }
}
