//! Brings a rule back into the support by its last margin, where noise has taken a node past an end.
//!
//! A node on an end moves by the noise in the last moment, over its weight and the squares of its gaps to the other nodes. That can be
//! a million times the noise. Reflecting the node alone then changes every moment by as much. Reflecting the last row of the matrix
//! in its [limits](crate::hankel::Chains) moves all the nodes together, and changes only the last two moments, by twice the noise.

use super::invert::{Inversion, Passed, Plan};
use super::measure::{confine, mirror};
use crate::hankel::{Chains, Ends, Factor, Member};
use crate::scalar::{Floating, Mask};

/// Tries the rule of `plan` again with its last row reflected, in the `wanted` lanes where that row is past a limit and the `plain` rule
/// misses a moment. A lane goes back to the plain rule if that did better.
///
/// `space` is that of an inversion of `len` moments. `try_rule` finds and checks the rule there.
#[inline(always)]
pub(crate) fn try_reflected<F: Floating>(
    (len, space): (usize, &mut [F]),
    plan: Plan,
    ends: &Ends<F>,
    (wanted, plain): (F::Mask, Passed<F::Mask>),
    mut try_rule: impl FnMut(&mut [F]) -> Passed<F::Mask>,
) -> Passed<F::Mask> {
    if plan.pivots == 1 || plan.member == Member::Lobatto {
        return plain;
    }
    let k = plan.pivots - 1;
    let work = Inversion::new(len, space);
    let own = work.row(k);
    let reflected = work.reflected_row(plan, ends);
    let mut lanes = wanted & !plain.realized & reflected.differs(&own);
    if !lanes.any() {
        return plain;
    }
    loop {
        Inversion::new(len, space).set_row(k, reflected.clone(), lanes);
        let passed = try_rule(space);
        Inversion::new(len, space).set_row(k, own.clone(), lanes);
        let is_worse = lanes & plain.truncated & !passed.truncated;
        if !is_worse.any() {
            return passed;
        }
        lanes = lanes & !is_worse;
    }
}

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
        self.row_within::<true>(plan, ends)
    }

    /// The same row, put on that limit.
    #[inline(always)]
    pub fn confined_row(&self, plan: Plan, ends: &Ends<F>) -> Row<F> {
        self.row_within::<false>(plan, ends)
    }

    #[inline(always)]
    fn row_within<const REFLECTS: bool>(&self, plan: Plan, ends: &Ends<F>) -> Row<F> {
        let k = plan.pivots - 1;
        let mut row = self.row(k);
        let mut chains = Chains::along(&self.alpha[..k], &self.beta[..k], ends);
        let beta_range = Ends { lower: None, upper: chains.largest_beta(ends) };
        bring_within::<F, REFLECTS>(&mut row.beta, &beta_range, Factor::ONE);
        row.inverse_pivot.multiply_by(&self.beta[k].over(&row.beta));
        chains.take_beta(&row.beta);
        bring_within::<F, REFLECTS>(&mut row.alpha, &chains.alpha_range(ends), plan.member.ends());
        row
    }
}

/// Brings `x` into its `range`, or onto the limits that it is `at`. With a node on each end the range of α is itself only noise, and a
/// reflection can overshoot it.
#[inline(always)]
fn bring_within<F: Floating, const REFLECTS: bool>(x: &mut F, range: &Ends<F>, at: Factor) {
    if REFLECTS {
        mirror(std::slice::from_mut(x), range);
    }
    confine(std::slice::from_mut(x), range, at);
}
