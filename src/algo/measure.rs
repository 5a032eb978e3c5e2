//! Weights at nodes: the form in which every algorithm hands over its terms.

use crate::hankel::Ends;
use crate::scalar::Arith;

/// Positive weights at rising nodes. For a tensor the nodes are the slopes `β/α` and the weights are `αᵈ`.
#[derive(Clone, Debug)]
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
    pub fn map<G>(&self, change: impl Fn(&F) -> G) -> Measure<G> {
        let all = |values: &[F]| values.iter().map(&change).collect();
        Measure { nodes: all(&self.nodes), weights: all(&self.weights), excess: all(&self.excess) }
    }

    /// The degrees of freedom: two for a node inside the support, one for a node at an end or an excess. The
    /// moments up to order d are inside the cone exactly when this is above d.
    pub fn freedom(&self, ends: &Ends<F>) -> usize
    where
        F: PartialEq,
    {
        let at_ends = self.nodes.iter().filter(|&node| ends.iter().any(|end| end == node)).count();
        2 * self.nodes.len() - at_ends + self.excess.len()
    }
}

impl<F: Arith> Measure<F> {
    /// The moments `m[0..=order]`.
    pub fn moments(&self, order: usize, like: &F) -> Vec<F> {
        let mut moments = vec![like.int(0); order + 1];
        for (node, weight) in self.nodes.iter().zip(&self.weights) {
            let mut term = weight.clone();
            for moment in &mut moments {
                *moment += &term;
                term *= node;
            }
        }
        moments.iter_mut().rev().zip(self.excess.iter().rev()).for_each(|(moment, excess)| *moment += excess);
        moments
    }
}

/// Where a term lies. The order is that of the rows in which the terms matter.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(crate) enum Place<F> {
    At(F),
    /// An excess in `m[d−1]`, which only the whole line allows, at odd order and beside `Infinity`.
    BothInfinities,
    /// An excess in `m[d]`.
    Infinity,
}

impl<F> Place<F> {
    /// The places of a measure with these rising nodes and so many moments in excess.
    pub fn all(nodes: impl Iterator<Item = F>, excess: usize) -> Vec<Self> {
        nodes
            .map(Self::At)
            .chain([Self::BothInfinities, Self::Infinity].into_iter().skip(2 - excess))
            .collect()
    }

    pub fn node(&self) -> Option<&F> {
        if let Self::At(x) = self { Some(x) } else { None }
    }
}
