//! Inverts rounded moments directly: factorization, eigenvalues, one Newton step, weights, residual.
//!
//! This is the vector path, and on scalars the first try at any rounded problem. A lane that passes has
//! positive weights at nodes in the support that reproduce every moment within the budget.
//!
//! It also has no more nodes than the data support: while the [first-order bound](pivot_scale) on the change of a pivot
//! within the tolerance is below 1, the Hankel matrix stays positive definite, and no fit has fewer nodes than it
//! has rows.

use std::convert::Infallible;

use super::eigenvalues::{eigenvalues, polish};
use super::measure::{confine, next_moment};
use crate::hankel::{Ends, Factorization, Jacobi, Member, Reader, next_polynomial, pivot_scale};
use crate::scalar::{Floating, Mask};

/// What a rule must meet to pass.
pub(crate) struct Criteria<F> {
    pub ends: Ends<F>,
    /// Whether nodes may have both signs.
    pub signed: bool,
    pub tolerance: F,
    /// The part of the tolerance that the computed residual may take.
    pub budget: F,
    /// The least size at which a number has all its bits.
    pub least: F,
}

/// A rule to try: how many pivots it rests on, and how its matrix is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Plan {
    pub pivots: usize,
    pub member: Member,
}

impl Plan {
    /// The rule `member` for `len` moments if it rests on all their `pivots`, and otherwise a Gauss rule.
    #[inline(always)]
    pub fn new(len: usize, pivots: usize, member: Member) -> Self {
        Self { pivots, member: if pivots == len.div_ceil(2) { member } else { Member::Gauss } }
    }

    #[inline(always)]
    pub fn nodes(self) -> usize {
        self.pivots + usize::from(self.member == Member::Lobatto)
    }
}

/// Work space, and the rule that comes out.
pub(crate) struct Inversion<'a, F> {
    pub moments: &'a mut [F],
    pub nodes: &'a mut [F],
    pub weights: &'a mut [F],
    alpha: &'a mut [F],
    beta: &'a mut [F],
    inverse_pivots: &'a mut [F],
    row: &'a mut [F],
    older: &'a mut [F],
}

/// How many scalars an [`Inversion`] of `len` moments needs.
pub(crate) const fn space(len: usize) -> usize {
    3 * len + 5 * (len / 2 + 1)
}

impl<'a, F: Floating> Inversion<'a, F> {
    #[inline(always)]
    pub fn new(len: usize, space: &'a mut [F]) -> Self {
        let most = len / 2 + 1;
        let (moments, space) = space.split_at_mut(len);
        let (row, space) = space.split_at_mut(len);
        let (older, space) = space.split_at_mut(len);
        let (alpha, space) = space.split_at_mut(most);
        let (beta, space) = space.split_at_mut(most);
        let (inverse_pivots, space) = space.split_at_mut(most);
        let (nodes, space) = space.split_at_mut(most);
        Self { moments, nodes, weights: &mut space[..most], alpha, beta, inverse_pivots, row, older }
    }

    /// Tries the rule of `plan`, which has at least one pivot. Gives the lanes that pass, and how many of the
    /// plan's pivots each lane supports.
    #[inline(always)]
    pub fn run(&mut self, plan: Plan, criteria: &Criteria<F>) -> (F::Mask, F) {
        let Ok((sound, supported)) = self.factor(plan, criteria, |_| Ok::<(), Infallible>(()));
        if !sound.any() {
            return (sound, supported);
        }
        self.find_rule(plan, criteria, sound);
        (sound & self.reproduces(plan.nodes(), criteria), supported)
    }

    /// Fills in the nodes and weights of the matrix, in the lanes that are `sound`.
    #[inline(always)]
    pub fn find_rule(&mut self, plan: Plan, criteria: &Criteria<F>, sound: F::Mask) {
        let n = plan.nodes();
        let (alpha, beta, nodes) = (&self.alpha[..n], &self.beta[..n], &mut self.nodes[..n]);
        for k in 0..n {
            nodes[k].clone_from(&alpha[k]);
            self.row[k].clone_from(&beta[k]);
        }
        // Newton's step squares the error, so the sweeps can stop at half the digits.
        let halfway = criteria.budget.machine_epsilon().square_root();
        eigenvalues(nodes, &mut self.row[1..n], &halfway, sound);
        polish(alpha, beta, nodes);
        confine(nodes, &criteria.ends, plan.member.ends());
        weigh(alpha, beta, &self.inverse_pivots[..n], nodes, self.weights);
    }

    /// Fills in the Jacobi matrix. Gives the lanes that support all its pivots, and how many each does. `step` is told
    /// of each row.
    #[inline(always)]
    pub fn factor<E>(
        &mut self,
        plan: Plan,
        criteria: &Criteria<F>,
        step: impl Fn(usize) -> Result<(), E>,
    ) -> Result<(F::Mask, F), E> {
        let (len, n, zero) = (self.moments.len(), plan.pivots, criteria.budget.int(0));
        let used = len.min(2 * n);
        for l in 0..used {
            self.row[l].clone_from(&self.moments[l]);
        }
        self.weights[0] = zero.int(1);
        let mut pivots = Pivots {
            moments: self.moments,
            alpha: &mut self.alpha[..n],
            beta: &mut self.beta[..n],
            inverses: &mut self.inverse_pivots[..n],
            polynomials: [self.weights, self.nodes],
            change: criteria.tolerance.times(&zero.int(len.div_ceil(2) as i32)),
            sound: zero.at_most(&zero),
            supported: zero.clone(),
            trace: zero,
        };
        Factorization::new(&mut self.row[..used], &mut self.older[..used]).run(&mut pivots, step)?;
        let Pivots { sound, supported, .. } = pivots;

        let last = plan.nodes() - 1;
        let (beta, alpha) = plan.member.closing(&self.alpha[..last], &self.beta[..n], &criteria.ends);
        if let Some(beta) = beta {
            self.inverse_pivots[last] = self.inverse_pivots[last - 1].over(&beta);
            self.beta[last] = beta;
        }
        if let Some(alpha) = alpha {
            self.alpha[last] = alpha;
        }
        Ok((sound, supported))
    }

    /// The matrix of size `n` that [`factor`](Self::factor) filled in.
    pub fn matrix(&self, n: usize) -> Jacobi<F> {
        Jacobi { alpha: self.alpha[..n].to_vec(), beta: self.beta[..n].to_vec() }
    }

    /// The lanes whose first `n` nodes and weights are a measure on the support that gives the moments.
    #[inline(always)]
    pub fn reproduces(&mut self, n: usize, criteria: &Criteria<F>) -> F::Mask {
        let (nodes, powers, least) = (&self.nodes[..n], &mut self.row[..n], criteria.least.clone());
        let mut good = least.at_most(&least);
        for k in 0..n {
            // The outer nodes were confined to the support, so all are in it if they rise.
            good = good & least.at_most(&self.weights[k]);
            if k > 0 {
                good = good & nodes[k - 1].below(&nodes[k]);
            }
            powers[k].clone_from(&self.weights[k]);
        }
        let (zero, most) = (least.int(0), least.inverse());
        let at_origin = nodes[0].absolute().plus(&nodes[n - 1].absolute()).at_most(&zero);
        for moment in self.moments.iter() {
            let mut scale = zero.clone();
            if criteria.signed {
                for power in powers.iter() {
                    scale += power.absolute();
                }
            }
            let sum = next_moment(powers, nodes, &zero);
            let scale = if criteria.signed { scale } else { sum.absolute() };
            let in_range = (least.at_most(&scale) | at_origin) & scale.below(&most);
            good = good & in_range & sum.minus(moment).absolute().at_most(&scale.times(&criteria.budget));
        }
        good
    }
}

/// Reads a factorization, and counts in each lane the pivots that the tolerance supports.
struct Pivots<'a, F: Floating> {
    moments: &'a [F],
    alpha: &'a mut [F],
    beta: &'a mut [F],
    inverses: &'a mut [F],
    /// `pₖ` and `pₖ₋₁`.
    polynomials: [&'a mut [F]; 2],
    /// The norm of a change within the tolerance, in the Hankel matrix scaled to unit diagonal.
    change: F,
    /// The trace of that matrix's inverse, so far.
    trace: F,
    sound: F::Mask,
    supported: F,
}

impl<F: Floating> Reader<F> for Pivots<'_, F> {
    #[inline(always)]
    fn pivot(&mut self, pivot: &F, k: usize) -> bool {
        self.sound = self.sound & pivot.int(0).below(pivot);
        // In the first rows, looking for a lane that is left would cost more than going on.
        k < 3 || self.sound.any()
    }

    #[inline(always)]
    fn coefficients(&mut self, inverse: &F, beta: &F, alpha: Option<&F>, k: usize) -> bool {
        let [current, older] = &mut self.polynomials;
        self.trace.add_product(&pivot_scale(&current[..=k], self.moments), inverse);
        self.sound = self.sound & self.trace.times(&self.change).below(&beta.int(1));
        self.supported.assign_where(self.sound, beta.int(k as i32 + 1));
        self.inverses[k].clone_from(inverse);
        self.beta[k].clone_from(beta);
        if let Some(alpha) = alpha {
            self.alpha[k].clone_from(alpha);
            if k + 1 < self.beta.len() {
                next_polynomial(older, &current[..=k], alpha, beta);
                std::mem::swap(older, current);
            }
        }
        true
    }
}

/// Christoffel's weights, `1/w = Σ pₖ(x)²/L(pₖ²)`: a sum of positive terms, so a tiny weight keeps its own digits.
///
/// [`gauss_rule`](super::gauss_rule) is stable for every matrix, but takes three times the arithmetic and a branch
/// for each row. Here the residual rejects the few rules for which running the recurrence one way is not enough.
#[inline(always)]
fn weigh<F: Floating>(alpha: &[F], beta: &[F], inverse_pivots: &[F], nodes: &[F], weights: &mut [F]) {
    for (weight, node) in weights.iter_mut().zip(nodes) {
        let (mut older, mut value, mut sum) = (node.int(0), node.int(1), inverse_pivots[0].clone());
        for ((alpha, beta), inverse) in alpha.iter().zip(beta).zip(&inverse_pivots[1..]) {
            let next = node.minus(alpha).times_plus(&value, &-older.times(beta));
            sum.add_product(&next.times(inverse), &next);
            (older, value) = (value, next);
        }
        *weight = if inverse_pivots.len() == 1 { beta[0].clone() } else { sum.inverse() };
    }
}
