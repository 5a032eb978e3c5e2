//! Weights at nodes: the form in which every algorithm hands over its terms.

use crate::hankel::{Ends, Factor};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Floating, Number, Real, Wide, fused};

/// Positive weights at rising nodes. For a tensor the nodes are the slopes `β/α` and the weights are `αᵈ`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Measure<F> {
    pub nodes: Vec<F>,
    pub weights: Vec<F>,
    /// What mass at infinity adds to the top moments, ending with `m[d]`; empty if there is none. For a
    /// tensor it is `βᵈ` of the vector `(0, β)`. Only the whole line at odd order can have two.
    pub excess: Vec<F>,
}

impl<F> Default for Measure<F> {
    fn default() -> Self {
        Self { nodes: Vec::new(), weights: Vec::new(), excess: Vec::new() }
    }
}

impl<F> Measure<F> {
    /// A measure with no excess.
    pub fn finite(nodes: Vec<F>, weights: Vec<F>) -> Self {
        Self { nodes, weights, excess: Vec::new() }
    }

    pub fn numbers(&self) -> impl Iterator<Item = &F> {
        self.nodes.iter().chain(&self.weights).chain(&self.excess)
    }

    pub fn map<G>(&self, change: impl Fn(&F) -> G) -> Measure<G> {
        let all = |values: &[F]| values.iter().map(&change).into_vec();
        Measure { nodes: all(&self.nodes), weights: all(&self.weights), excess: all(&self.excess) }
    }

    /// The degrees of freedom: see [`is_unique`](crate::hankel::is_unique). This measure's own moments up to order d,
    /// taken exactly, are inside the cone just when it is above d. Rounded entries are judged by their [margins](crate::hankel::clearance).
    pub fn freedom(&self, ends: &Ends<F>) -> usize
    where
        F: PartialEq,
    {
        let at_ends = self.nodes.iter().filter(|&node| ends.iter().any(|end| end == node)).count();
        2 * self.nodes.len() - at_ends + self.excess.len()
    }
}

impl Measure<Number> {
    /// Rounded to the precision of `like`, in any range.
    pub fn to_wide<F: Real>(&self, like: &F) -> Measure<Wide<F>> {
        self.map(|x| Wide::rounded(x, like))
    }
}

impl<F: Arithmetic> Measure<F> {
    /// The moments `m[0..len]`, with the excess in the last of them.
    pub fn moments(&self, len: usize, like: &F) -> Vec<F> {
        let mut terms = self.weights.clone();
        let mut moments = Vec::with_capacity(len);
        fused::<F, _>(
            #[inline(always)]
            || {
                for _ in 0..len {
                    moments.push(next_moment(&mut terms, &self.nodes, like));
                }
            },
        );
        let tops = moments.iter_mut().rev().zip(self.excess.iter().rev());
        tops.for_each(|(moment, excess)| moment.increase_by(excess));
        moments
    }
}

impl<F: Real> Measure<Wide<F>> {
    /// The [moments](Self::moments), and their sizes `Σ w·|x|ᵏ`, which are the same unless a number is negative.
    pub fn moments_and_sizes(&self, len: usize, like: &F) -> [Vec<Wide<F>>; 2] {
        let zero = Wide::from(like.int(0));
        let moments = self.moments(len, &zero);
        let is_signed = self.numbers().any(|x| x.value.negative());
        let sizes = if is_signed { self.map(Wide::absolute).moments(len, &zero) } else { moments.clone() };
        [moments, sizes]
    }
}

/// The sum of the `terms`, after which each is multiplied by its node, ready for the next moment.
#[inline(always)]
pub(crate) fn next_moment<F: Arithmetic>(terms: &mut [F], nodes: &[F], like: &F) -> F {
    let mut sum = if let Some(first) = terms.first() { first.clone() } else { like.int(0) };
    for (j, (term, node)) in terms.iter_mut().zip(nodes).enumerate() {
        if j > 0 {
            sum.increase_by(term);
        }
        term.multiply_by(node);
    }
    sum
}

/// A node may stand for an end if it is `2^NEAR_BITS` times nearer to it than its neighbour is. The outer nodes of a Gauss rule for a
/// smooth density are 4 to 20 times nearer, and should stay where they are.
pub(crate) const NEAR_BITS: i64 = 6;

/// Whether `node` is [so much](NEAR_BITS) nearer to `end` than its `neighbour`. An end of `None` is infinite, and then it is that many
/// times as large.
pub(crate) fn is_near<F: Real>(node: &F, neighbour: &F, end: Option<&F>) -> bool {
    match end {
        Some(end) => node.minus(end).absolute().shifted(NEAR_BITS) < neighbour.minus(end).absolute(),
        None => neighbour.absolute().shifted(NEAR_BITS) < node.absolute(),
    }
}

/// Moves the outer nodes onto the ends that are known to be nodes, or that rounding has taken them past.
#[inline(always)]
pub(crate) fn confine<F: Floating>(nodes: &mut [F], ends: &Ends<F>, at: Factor) {
    if let (Some(first), Some(end)) = (nodes.first_mut(), &ends.lower) {
        *first = if at.lower { end.clone() } else { end.clone().larger(first.clone()) };
    }
    if let (Some(last), Some(end)) = (nodes.last_mut(), &ends.upper) {
        *last = if at.upper { end.clone() } else { end.clone().smaller(last.clone()) };
    }
}

/// Reflects the outer nodes in the ends that noise has taken them past. Moving one onto the end would put a node at
/// exactly 0 where the data have none, and a simulation may divide by it.
#[inline(always)]
pub(super) fn mirror<F: Floating>(nodes: &mut [F], ends: &Ends<F>) {
    if let (Some(first), Some(end)) = (nodes.first_mut(), &ends.lower) {
        *first = (end.minus(first) + end.clone()).larger(first.clone());
    }
    if let (Some(last), Some(end)) = (nodes.last_mut(), &ends.upper) {
        *last = (end.minus(last) + end.clone()).smaller(last.clone());
    }
}
