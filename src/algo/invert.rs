//! Inverts rounded moments directly: factorization, eigenvalues, one Newton step, weights, residual.
//!
//! This is the vector path, and on scalars the first try at any rounded problem. A lane that passes has
//! positive weights at nodes in the support that reproduce every moment within the budget.
//!
//! It also has no more nodes than the data support. Scale the Hankel matrix H to unit diagonal: a change
//! within the tolerance has norm at most nτ, and `‖H⁻¹‖ ≤ trace H⁻¹ = Σₖ Σⱼ cₖⱼ²·m[2j]/L(pₖ²)` for the
//! coefficients `cₖⱼ` of `pₖ`. While nτ times that sum is below 1, no fit has fewer nodes than H has rows.

use super::jacobi::{confine, eigenvalues, polish, weigh};
use super::residual::next_moment;
use crate::hankel::{Chains, Ends, Factorization, Member, next_polynomial};
use crate::scalar::{Lanewise, Mask};

/// What all the rows of a batch share.
pub(crate) struct Terms<F> {
    pub ends: Ends<F>,
    /// Whether nodes may have both signs.
    pub signed: bool,
    pub tolerance: F,
    /// The part of the tolerance that the computed residual may take.
    pub budget: F,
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

impl<'a, F: Lanewise> Inversion<'a, F> {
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
    pub fn run(&mut self, plan: Plan, terms: &Terms<F>) -> (F::Mask, F) {
        let (sound, supported) = self.factor(plan, terms, |_| true);
        if !sound.any() {
            return (sound, supported);
        }
        let n = plan.nodes();
        let (alpha, beta, nodes) = (&self.alpha[..n], &self.beta[..n], &mut self.nodes[..n]);
        for k in 0..n {
            nodes[k].clone_from(&alpha[k]);
            self.row[k].clone_from(&beta[k]);
        }
        // Newton's step squares the error, so the sweeps can stop at half the digits.
        let halfway = terms.budget.epsilon().square_root();
        eigenvalues(nodes, &mut self.row[1..n], &halfway, sound);
        polish(alpha, beta, nodes);
        confine(nodes, &terms.ends, plan.member.ends());
        weigh(alpha, beta, &self.inverse_pivots[..n], nodes, self.weights);
        (sound & self.reproduces(n, terms), supported)
    }

    /// Fills in the Jacobi matrix. Gives the lanes that support all its pivots, and how many each does. It stops
    /// short if `go_on`, which is told of each row, says no.
    #[inline(always)]
    pub fn factor(&mut self, plan: Plan, terms: &Terms<F>, go_on: impl Fn(usize) -> bool) -> (F::Mask, F) {
        let (len, n, zero) = (self.moments.len(), plan.pivots, terms.budget.int(0));
        let used = len.min(2 * n);
        for l in 0..used {
            self.row[l].clone_from(&self.moments[l]);
        }
        let mut table = Factorization::new(&mut self.row[..used], &mut self.older[..used]);
        let (mut previous, mut polynomial) = (&mut *self.nodes, &mut *self.weights);
        polynomial[0] = zero.int(1);
        let (mut sound, mut supported, mut trace) = (zero.at_most(&zero), zero.clone(), zero.clone());
        let change = terms.tolerance.times(&zero.int(len.div_ceil(2) as i32));
        for k in 0..n {
            self.beta[k] = table.beta();
            self.inverse_pivots[k].clone_from(table.invert_pivot());
            let mut size = self.moments[2 * k].clone();
            for (j, coefficient) in polynomial[..k].iter().enumerate() {
                size.add_product(&coefficient.times(&self.moments[2 * j]), coefficient);
            }
            trace.add_product(&size, &self.inverse_pivots[k]);
            sound = sound & zero.below(table.pivot()) & trace.times(&change).below(&zero.int(1));
            supported.assign_where(sound, zero.int(k as i32 + 1));
            if !go_on(k) {
                break;
            }
            if 2 * k + 1 < used {
                self.alpha[k] = table.alpha();
            }
            if k + 1 < n {
                table.advance(&self.alpha[k], &self.beta[k], k + 1);
                next_polynomial(previous, &polynomial[..=k], &self.alpha[k], &self.beta[k]);
                std::mem::swap(&mut previous, &mut polynomial);
            }
        }
        if plan.member != Member::Gauss {
            let last = plan.nodes() - 1;
            let mut chains = Chains::along(&self.alpha[..last], &self.beta[..n], &terms.ends);
            if let (Member::Lobatto, Some(beta)) = (plan.member, chains.largest_beta(&terms.ends)) {
                chains.take_beta(&beta);
                self.inverse_pivots[last] = self.inverse_pivots[last - 1].over(&beta);
                self.beta[last] = beta;
            }
            self.alpha[last] = plan.member.last_alpha(&chains, &terms.ends, &self.alpha[0]);
        }
        (sound, supported)
    }

    /// The diagonal and the `β` of the matrix of size `n` that [`factor`](Self::factor) filled in.
    pub fn matrix(&self, n: usize) -> (&[F], &[F]) {
        (&self.alpha[..n], &self.beta[..n])
    }

    /// The lanes whose first `n` nodes and weights are a measure on the support that gives the moments.
    #[inline(always)]
    pub fn reproduces(&mut self, n: usize, terms: &Terms<F>) -> F::Mask {
        let (nodes, powers, least) = (&self.nodes[..n], &mut self.row[..n], terms.budget.least_normal());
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
        let at_origin = nodes[0].modulus().plus(&nodes[n - 1].modulus()).at_most(&zero);
        for moment in self.moments.iter() {
            let (sum, scale) = next_moment(powers, nodes, terms.signed, &zero);
            let in_range = (least.at_most(&scale) | at_origin) & scale.below(&most);
            good = good & in_range & (sum - moment).modulus().at_most(&(scale * &terms.budget));
        }
        good
    }
}
