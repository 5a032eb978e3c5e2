//! Inverts rounded moments directly: factorization, roots, one Newton step, weights, residual.
//!
//! This is the vector path, and on scalars the first try at any rounded problem. A lane that passes has
//! positive weights at nodes in the support that reproduce every moment within the budget.
//!
//! It also has no more nodes than the data support: while the [first-order bound](pivot_scale) on the change of a pivot
//! within the tolerance is below 1, the Hankel matrix stays positive definite, and no fit has fewer nodes than it
//! has rows.

use super::eigenvalues::{eigenvalues, polish};
use super::laguerre;
use super::measure::{confine, mirror, next_moment};
use super::scale::{Scale, Typical, can_cancel};
use crate::hankel::{
    CLEARANCE_SPACE, Clearance, Ends, Factor, Factorization, Jacobi, Member, Reader, Variables, clearance,
    next_polynomial, pivot_scale,
};
use crate::list::copied;
use crate::scalar::{Floating, Mask, unroll};

/// What a rule must meet to pass.
#[derive(Clone, Copy)]
pub(crate) struct Criteria<F> {
    pub ends: Ends<F>,
    /// Whether nodes may have both signs.
    pub signed: bool,
    /// Whether this is a batch's direct mode, in which any positive pivot counts and a rule may miss later moments.
    pub direct: bool,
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

    /// The rule that a row tries in this `place`, from 1 to this plan's nodes: the Gauss rules with fewer pivots, this plan, and after
    /// Lobatto's the Gauss rule with as many.
    #[inline(always)]
    pub fn candidate(self, place: usize) -> Self {
        if place == self.pivots {
            self
        } else {
            Self { pivots: self.pivots.min(place), member: Member::Gauss }
        }
    }

    #[inline(always)]
    pub fn nodes(self) -> usize {
        self.pivots + usize::from(self.member == Member::Lobatto)
    }
}

/// How the nodes are found, before Newton's step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Roots {
    /// By [Laguerre's iteration](laguerre) where the degree allows, which is quick and serves doubles.
    Polynomial,
    /// By [QL](eigenvalues), which is stable at any size and precision.
    Matrix,
}

/// The lanes in which a rule passed.
pub(crate) struct Passed<M> {
    /// It reproduces every moment.
    pub realized: M,
    /// It reproduces its own 2n moments. Unless n is 1, it [overstates](is_overstated) no later one before the first that is
    /// [broken](Criteria::is_broken).
    pub truncated: M,
}

/// Moments, their Jacobi matrix, and the rule that comes out.
pub(crate) struct Inversion<'a, F> {
    pub moments: &'a mut [F],
    /// The error that each moment is allowed beside the relative one: the spacing of subnormal numbers, or zero.
    pub grains: &'a mut [F],
    pub nodes: &'a mut [F],
    pub weights: &'a mut [F],
    pub(super) alpha: &'a mut [F],
    pub(super) beta: &'a mut [F],
    pub(super) inverse_pivots: &'a mut [F],
}

/// Work space that no step needs to keep: so many slices, each as long as the moments. Where the sizes are constants,
/// a local array here lets the numbers stay in registers.
pub(crate) type Spare<'a, F> = [&'a mut [F]; 4];

/// How many scalars an [`Inversion`] of `len` moments needs.
pub(crate) const fn space(len: usize) -> usize {
    space_with_room(len, len / 2 + 1)
}

/// The same, with room for rules of so many `nodes`.
pub(crate) const fn space_with_room(len: usize, nodes: usize) -> usize {
    2 * len + 5 * nodes
}

/// How many spare scalars it needs. Only at even order are the margins judged.
pub(crate) const fn spare_space(len: usize) -> usize {
    if len % 2 == 1 { (1 + CLEARANCE_SPACE) * len } else { 4 * len }
}

/// Cuts at least `4·len` scalars into a [`Spare`].
#[inline(always)]
pub(crate) fn quarters<F>(space: &mut [F]) -> Spare<'_, F> {
    let len = space.len() / 4;
    let (first, second) = space.split_at_mut(2 * len);
    let (a, b) = first.split_at_mut(len);
    let (c, d) = second.split_at_mut(len);
    [a, b, c, d]
}

impl<'a, F: Floating> Inversion<'a, F> {
    /// `space` starts as zeros.
    #[inline(always)]
    pub fn new(len: usize, space: &'a mut [F]) -> Self {
        Self::with_room(len, len / 2 + 1, space)
    }

    /// The same for rules of up to `most` nodes, in `2·len + 5·most` scalars.
    #[inline(always)]
    pub fn with_room(len: usize, most: usize, space: &'a mut [F]) -> Self {
        let (moments, space) = space.split_at_mut(len);
        let (grains, space) = space.split_at_mut(len);
        let (alpha, space) = space.split_at_mut(most);
        let (beta, space) = space.split_at_mut(most);
        let (inverse_pivots, space) = space.split_at_mut(most);
        let (nodes, space) = space.split_at_mut(most);
        Self { moments, grains, nodes, weights: &mut space[..most], alpha, beta, inverse_pivots }
    }

    /// Fills in the Jacobi matrix of `plan`, and gives the number of positive pivots in each lane. The Gauss rules with
    /// fewer pivots are leading parts of the same matrix. `step` is told of each row.
    #[inline(always)]
    pub fn factor<const PIVOTS: usize, E>(
        &mut self,
        plan: Plan,
        criteria: &Criteria<F>,
        [row, older, ..]: Spare<F>,
        step: impl Fn(usize) -> Result<(), E>,
    ) -> Result<F, E> {
        let len = self.moments.len();
        let n = plan.pivots;
        let zero = criteria.budget.int(0);
        for (entry, moment) in row[..len].iter_mut().zip(&*self.moments) {
            entry.clone_from(moment);
        }
        let mut pivots = Pivots {
            alpha: &mut self.alpha[..n],
            beta: &mut self.beta[..n],
            inverses: &mut self.inverse_pivots[..n],
            sound: zero.at_most(&zero),
            positive: zero,
        };
        Factorization::new(&mut row[..len], &mut older[..len]).run_sized::<PIVOTS, E>(&mut pivots, step)?;
        let positive = pivots.positive;

        let last = plan.nodes() - 1;
        let (beta, alpha) = plan.member.closing(&self.alpha[..last], &self.beta[..n], &criteria.ends);
        if let Some(beta) = beta {
            self.inverse_pivots[last] = self.inverse_pivots[last - 1].over(&beta);
            self.beta[last] = beta;
        }
        if let Some(alpha) = alpha {
            self.alpha[last] = alpha;
        }
        Ok(positive)
    }

    /// How many of the `positive` pivots the tolerance supports. `spare` is as long as [`spare_space`] says.
    #[inline(always)]
    pub fn supported<const PIVOTS: usize>(&self, positive: &F, criteria: &Criteria<F>, spare: &mut [F]) -> F {
        let len = self.moments.len();
        let mut supported = self.definite_rows::<PIVOTS>(positive, criteria, quarters(spare));
        // At even order, a rule with a node on each end of an interval is the only one. The search puts them there exactly.
        if len % 2 == 1 && criteria.ends.is_interval() {
            let is_clear = self.is_clear_of_boundary(criteria, spare);
            supported.assign_where(!is_clear, supported.clone().smaller(positive.int(len as i32 / 2)));
        }
        supported
    }

    /// Whether every margin is clear of the tolerance. Few rows need this, and it is too long to copy into each caller.
    #[inline(never)]
    fn is_clear_of_boundary(&self, criteria: &Criteria<F>, spare: &mut [F]) -> F::Mask {
        let len = self.moments.len();
        let like = &criteria.least;
        like.with_instructions(
            #[inline(always)]
            || {
                let (allowed, space) = spare.split_at_mut(len);
                like.int(len as i32).at_most(&self.clearance(criteria, allowed, space).count)
            },
        )
    }

    /// How many rows of the Hankel matrix stay positive definite within the tolerance, of those with `positive` pivots.
    #[inline(always)]
    fn definite_rows<const PIVOTS: usize>(
        &self,
        positive: &F,
        criteria: &Criteria<F>,
        [mut p, mut older, ..]: Spare<F>,
    ) -> F {
        let n = self.moments.len().div_ceil(2);
        let zero = positive.int(0);
        // The norm of a change within the tolerance, and the trace of the inverse, with the matrix scaled to unit diagonal.
        let change = criteria.tolerance.times(&zero.int(n as i32));
        let mut trace = zero.clone();
        let mut sound = zero.at_most(&zero);
        let mut supported = zero.clone();
        p[0] = zero.int(1);
        unroll::<PIVOTS>(
            n,
            #[inline(always)]
            |k| {
                let count = zero.int(k as i32 + 1);
                trace.add_product(&pivot_scale(&p[..=k], self.moments), &self.inverse_pivots[k]);
                sound = sound & count.at_most(positive) & trace.times(&change).below(&zero.int(1));
                supported.assign_where(sound, count);
                if k + 1 < n {
                    next_polynomial(older, &p[..=k], &self.alpha[k], &self.beta[k]);
                    std::mem::swap(&mut p, &mut older);
                }
                is_early(k) || sound.any()
            },
        );
        supported
    }

    /// [Judges](clearance) the margins of the moments, once they are all factored. `allowed` gets how far each may move, and `space`
    /// is the judgement's.
    #[inline(always)]
    pub fn clearance(&self, criteria: &Criteria<F>, allowed: &mut [F], space: &mut [F]) -> Clearance<F> {
        Typical { signed: criteria.signed }.fill(self.moments, allowed);
        for change in &mut allowed[..self.moments.len()] {
            change.multiply_by(&criteria.budget);
        }
        clearance(self.alpha, self.beta, &criteria.ends, Variables::Powers, allowed, space)
    }

    /// The matrix of size `n` that [`factor`](Self::factor) filled in.
    pub fn matrix(&self, n: usize) -> Jacobi<F> {
        Jacobi { alpha: copied(&self.alpha[..n]), beta: copied(&self.beta[..n]) }
    }

    /// Fills in the rule of the matrix's first `n` rows, in the `wanted` lanes. The ends in `at` are among its nodes.
    #[inline(always)]
    pub fn find_rule<const N: usize>(
        &mut self,
        (n, at): (usize, Factor),
        roots: Roots,
        criteria: &Criteria<F>,
        [first, second, nodes, _]: Spare<F>,
        wanted: F::Mask,
    ) {
        let alpha = &self.alpha[..n];
        let beta = &self.beta[..n];
        let nodes = &mut nodes[..n];
        if roots == Roots::Polynomial && (3..=laguerre::MOST_DEGREE).contains(&n) {
            laguerre::roots::<F, N>(alpha, beta, nodes, [first, second], wanted);
        } else {
            for k in 0..n {
                nodes[k].clone_from(&alpha[k]);
                first[k].clone_from(&beta[k]);
            }
            // Newton's step squares the error, so the sweeps can stop at half the digits.
            let halfway = criteria.budget.machine_epsilon().square_root();
            eigenvalues(nodes, &mut first[1..n], &halfway, wanted);
        }
        if n > 1 {
            unroll::<N>(
                n,
                #[inline(always)]
                |k| {
                    polish(alpha, beta, &mut nodes[k..=k]);
                    true
                },
            );
        }
        // The direct mode may move a node by far more than a rounding, and only the weights of the roots keep the mass.
        confine(nodes, &criteria.ends.only(if criteria.direct { at } else { Factor::BOTH }), at);
        unroll::<N>(
            n,
            #[inline(always)]
            |k| {
                self.weights[k] = weight(alpha, beta, &self.inverse_pivots[..n], &nodes[k]);
                true
            },
        );
        if criteria.direct {
            if n > 1 {
                mirror(nodes, &criteria.ends);
            }
            confine(nodes, &criteria.ends, at);
        }
        for (kept, node) in self.nodes.iter_mut().zip(nodes) {
            // Adding zero takes the sign from −0.
            *kept = node.plus(&node.int(0));
        }
    }

    /// Holds the first `n` nodes and weights against the moments. Only a measure on the support passes. `powers` is
    /// work space for n numbers.
    #[inline(always)]
    pub fn check(&self, n: usize, criteria: &Criteria<F>, powers: &mut [F]) -> Passed<F::Mask> {
        let nodes = &self.nodes[..n];
        let powers = &mut powers[..n];
        let least = &criteria.least;
        let mut realized = least.at_most(least);
        for k in 0..n {
            // The outer nodes were confined to the support, so all are in it if they rise.
            realized = realized & least.at_most(&self.weights[k]);
            if k > 0 {
                realized = realized & nodes[k - 1].below(&nodes[k]);
            }
            powers[k].clone_from(&self.weights[k]);
        }
        // What the sums may have lost to underflow. Those of a single node at 0 lose nothing, and must be let be zero.
        let zero = least.int(0);
        let mut margin = least.negated();
        if n == 1 {
            margin.assign_where(nodes[0].absolute().at_most(&zero), least.clone());
        }
        let mut truncated = realized;
        let mut is_unbroken = realized;
        for (k, (moment, grain)) in self.moments.iter().zip(self.grains.iter()).enumerate() {
            let mut scale = zero.clone();
            if criteria.signed {
                for power in powers.iter() {
                    scale += power.absolute();
                }
            }
            let sum = next_moment(powers, nodes, &zero);
            let scale = if criteria.signed { scale } else { sum.absolute() };
            // The comparison is strict, so that a sum that overflows fails.
            let allowed = scale.times_plus(&criteria.budget, &grain.plus(&margin));
            realized = realized & sum.minus(moment).absolute().below(&allowed);
            if k < 2 * n {
                truncated = realized;
            } else if n > 1 && criteria.has_sign(k) {
                is_unbroken = is_unbroken & !criteria.is_broken(self.moments, k);
                truncated = truncated & !(is_unbroken & is_overstated(moment, grain, &sum));
            }
        }
        Passed { realized, truncated }
    }
}

impl<F: Floating> Criteria<F> {
    /// Whether the terms of moment `k` all have one sign.
    #[inline(always)]
    pub(super) fn has_sign(&self, k: usize) -> bool {
        !can_cancel(k, self.signed)
    }

    /// Whether moment `k ≥ 4`, which [has a sign](Self::has_sign), is *plainly broken*. By Cauchy and Schwarz it is at least
    /// `m[k−1]²/m[k−2]`, and a broken one has less than half of that, or the wrong sign. Around 0 the even moments stand in.
    #[inline(always)]
    pub(super) fn is_broken(&self, moments: &[F], k: usize) -> F::Mask {
        let (before, older) =
            if self.signed { (&moments[k - 2], &moments[k - 4]) } else { (&moments[k - 1], &moments[k - 2]) };
        let product = moments[k].times(older);
        !(product.int(0).below(&product) & before.squared().at_most(&product.plus(&product)))
    }
}

/// Whether a rule's `sum` more than doubles a positive moment, which is the mark of a far node that is not in the data.
#[inline(always)]
pub(super) fn is_overstated<F: Floating>(moment: &F, grain: &F, sum: &F) -> F::Mask {
    moment.int(0).below(moment) & !sum.at_most(&moment.int(2).times_plus(moment, grain))
}

/// In the first rows, looking for a lane that is left would cost more than going on.
#[inline(always)]
fn is_early(k: usize) -> bool {
    k < 6
}

/// Reads a factorization, and counts in each lane the pivots that are positive.
struct Pivots<'a, F: Floating> {
    alpha: &'a mut [F],
    beta: &'a mut [F],
    inverses: &'a mut [F],
    sound: F::Mask,
    positive: F,
}

impl<F: Floating> Reader<F> for Pivots<'_, F> {
    #[inline(always)]
    fn pivot(&mut self, pivot: &F, k: usize) -> bool {
        self.sound = self.sound & pivot.int(0).below(pivot);
        self.positive.assign_where(self.sound, pivot.int(k as i32 + 1));
        is_early(k) || self.sound.any()
    }

    #[inline(always)]
    fn coefficients(&mut self, inverse: &F, beta: &F, alpha: Option<&F>, k: usize) -> bool {
        self.inverses[k].clone_from(inverse);
        self.beta[k].clone_from(beta);
        if let Some(alpha) = alpha {
            self.alpha[k].clone_from(alpha);
        }
        true
    }
}

/// Christoffel's weight, `1/w = Σ pₖ(x)²/L(pₖ²)`: a sum of positive terms, so a tiny weight keeps its own digits.
///
/// [`gauss_rule`](super::gauss_rule) is stable for every matrix, but takes three times the arithmetic and a branch
/// for each row. Here the residual rejects the few rules for which running the recurrence one way is not enough.
#[inline(always)]
fn weight<F: Floating>(alpha: &[F], beta: &[F], inverse_pivots: &[F], node: &F) -> F {
    if inverse_pivots.len() == 1 {
        return beta[0].clone();
    }
    let mut older = node.int(1);
    let mut value = node.minus(&alpha[0]);
    let mut sum = value.times(&inverse_pivots[1]).times_plus(&value, &inverse_pivots[0]);
    for k in 2..inverse_pivots.len() {
        let next = node.minus(&alpha[k - 1]).times_plus(&value, &-older.times(&beta[k - 1]));
        sum.add_product(&next.times(&inverse_pivots[k]), &next);
        older = value;
        value = next;
    }
    sum.inverse()
}
