//! What rounded data leave open of their terms.

use super::decomposition::Decomposition;
use crate::scalar::Number;

/// How far each number of a [`Decomposition`] can move while the entries stay within their tolerance: to first order, and
/// with the number of terms as it is. All are 0 for exact input.
///
/// An error that is not small beside its number, or beside the gap to the next node, says only that no digit is known. A
/// rule that was chosen from a family keeps what chose it: its nodes on the ends, or else its next moment.
///
/// [`Solver::uncertainty`](crate::Solver::uncertainty) has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Uncertainty<T> {
    pub(crate) nodes: Vec<T>,
    pub(crate) offsets: Vec<T>,
    pub(crate) weights: Vec<T>,
    pub(crate) vectors: Vec<[T; 2]>,
    pub(crate) excess: Vec<T>,
    pub(crate) next_moment: Option<T>,
}

impl<T> Uncertainty<T> {
    /// One for each [node](Decomposition::nodes).
    pub fn node_errors(&self) -> &[T] {
        &self.nodes
    }

    /// One for each [offset](Decomposition::offsets). A node's error also has that of the mean.
    pub fn offset_errors(&self) -> &[T] {
        &self.offsets
    }

    /// One for each [weight](Decomposition::weights).
    pub fn weight_errors(&self) -> &[T] {
        &self.weights
    }

    /// One for each component of the [vectors](Decomposition::vectors).
    pub fn vector_errors(&self) -> &[[T; 2]] {
        &self.vectors
    }

    /// One for each [excess](Decomposition::excess).
    pub fn excess_errors(&self) -> &[T] {
        &self.excess
    }

    /// That of these terms' next moment, `Σ w·xᵈ⁺¹`, for moments in powers and unless `T` cannot hold it. More terms can take it further.
    pub fn next_moment_error(&self) -> Option<&T> {
        self.next_moment.as_ref()
    }

    pub(crate) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Uncertainty<U> {
        let all = |values: &[T]| values.iter().map(&convert).collect();
        Uncertainty {
            nodes: all(&self.nodes),
            offsets: all(&self.offsets),
            weights: all(&self.weights),
            vectors: self.vectors.iter().map(|vector| vector.each_ref().map(&convert)).collect(),
            excess: all(&self.excess),
            next_moment: self.next_moment.as_ref().map(&convert),
        }
    }
}

impl Uncertainty<Number> {
    /// That of terms for exact input.
    pub(crate) fn none(terms: &Decomposition<Number>) -> Self {
        let Decomposition { measure, vectors, offsets, .. } = terms.clone();
        let nodes = measure.nodes;
        let weights = measure.weights;
        let excess = measure.excess;
        Self { nodes, offsets, weights, vectors, excess, next_moment: Some(0.into()) }.map(|_| 0.into())
    }
}
