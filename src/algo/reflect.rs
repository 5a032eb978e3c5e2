//! Brings a rule back into the support by its last margin, where noise has taken a node past an end.
//!
//! A node on an end moves by the noise in the last moment, over its weight and the squares of its gaps to the other nodes. That can be
//! a million times the noise. Reflecting the node alone then changes every moment by as much. Reflecting the last row of the matrix
//! in its [limits](crate::hankel::Chains) moves all the nodes together, and changes only the last two moments, by twice the noise.

use super::invert::{Inversion, Plan};
use super::measure::{confine, mirror};
use crate::hankel::{Chains, Ends};
use crate::scalar::Floating;

/// A row of an inversion's matrix.
#[derive(Clone, Copy)]
pub(crate) struct Row<F> {
    alpha: F,
    beta: F,
    inverse_pivot: F,
}

impl<F: Floating> Row<F> {
    /// The lanes in which the two differ.
    #[inline(always)]
    pub fn differs(&self, other: &Self) -> F::Mask {
        self.alpha.below(&other.alpha)
            | other.alpha.below(&self.alpha)
            | self.beta.below(&other.beta)
            | other.beta.below(&self.beta)
    }
}

impl<F: Floating> Inversion<'_, F> {
    #[inline(always)]
    pub fn row(&self, k: usize) -> Row<F> {
        Row {
            alpha: self.alpha[k].clone(),
            beta: self.beta[k].clone(),
            inverse_pivot: self.inverse_pivots[k].clone(),
        }
    }

    /// Makes `row` row k in these `lanes`.
    #[inline(always)]
    pub fn set_row(&mut self, k: usize, row: Row<F>, lanes: F::Mask) {
        self.alpha[k].assign_where(lanes, row.alpha);
        self.beta[k].assign_where(lanes, row.beta);
        self.inverse_pivots[k].assign_where(lanes, row.inverse_pivot);
    }

    /// The last row of `plan`, which is not the first, reflected in any limit that it is past.
    #[inline(always)]
    pub fn reflected_row(&self, plan: Plan, ends: &Ends<F>) -> Row<F> {
        let k = plan.pivots - 1;
        let mut row = self.row(k);
        let mut chains = Chains::along(&self.alpha[..k], &self.beta[..k], ends);
        let beta_range = Ends { lower: None, upper: chains.largest_beta(ends) };
        mirror(std::slice::from_mut(&mut row.beta), &beta_range);
        row.inverse_pivot.multiply_by(&self.beta[k].over(&row.beta));

        // With a node on each end the range of α is itself only noise, and a reflection can overshoot it.
        chains.take_beta(&row.beta);
        let alpha_range = chains.alpha_range(ends);
        mirror(std::slice::from_mut(&mut row.alpha), &alpha_range);
        confine(std::slice::from_mut(&mut row.alpha), &alpha_range, plan.member.ends());
        row
    }
}
