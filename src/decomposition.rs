//! The terms of a CP tensor, or the quadrature rule of a set of moments.

use crate::report::Report;

/// Nonnegative terms that were checked to reproduce a problem's entries, in order of rising node.
///
/// For exact input and automatic precision, each number is within 2 units in the last place of the true
/// one, by a computed bound; where a support straddles 0, a node's places count from the largest node.
/// Otherwise the promise is the [`residual`](Self::residual).
#[derive(Clone, Debug, PartialEq)]
pub struct Decomposition<T> {
    pub(crate) nodes: Vec<T>,
    pub(crate) weights: Vec<T>,
    pub(crate) vectors: Vec<[T; 2]>,
    pub(crate) excess: Vec<T>,
    pub(crate) unique: bool,
    pub(crate) next_range: Option<NextRange<T>>,
    pub(crate) residual: T,
    pub(crate) report: Report,
}

impl<T> Decomposition<T> {
    /// The number of terms: the cp-rank, or one more for [`Rule::Upper`](crate::Rule::Upper) at odd order.
    pub fn rank(&self) -> usize {
        self.nodes.len()
    }

    /// Whether the shortest decomposition is the only one of its length. For rounded data this speaks of
    /// the fitted tensor.
    pub fn is_unique(&self) -> bool {
        self.unique
    }

    /// A tensor's vectors `[α, β]`. Moments have none.
    pub fn vectors(&self) -> &[[T; 2]] {
        &self.vectors
    }

    /// The nodes of the rule. For a tensor, `β/(α+β)`: a binomial mixture's chances of success.
    pub fn nodes(&self) -> &[T] {
        &self.nodes
    }

    /// The weights of the rule, all positive. For a tensor, `(α+β)ᵈ`.
    pub fn weights(&self) -> &[T] {
        &self.weights
    }

    /// What the nodes leave of the top moments in a [`Limit`](crate::Verdict::Limit), ending with `m[d]`: one
    /// number, or two on the whole line at odd order. Empty for any other verdict.
    pub fn excess(&self) -> &[T] {
        &self.excess
    }

    /// The range of the next moment, for realizable moments and for a tensor of even order and rank
    /// d/2 + 1. Also `None` if `T` cannot hold it.
    pub fn next_range(&self) -> Option<&NextRange<T>> {
        self.next_range.as_ref()
    }

    /// The largest relative error that the terms, as returned, leave in any entry.
    pub fn residual(&self) -> &T {
        &self.residual
    }

    /// How the answer was reached.
    pub fn report(&self) -> &Report {
        &self.report
    }

    pub(crate) fn map<U>(self, convert: impl Fn(&T) -> U) -> Decomposition<U> {
        let all = |values: &[T]| values.iter().map(&convert).collect();
        Decomposition {
            nodes: all(&self.nodes),
            weights: all(&self.weights),
            vectors: self.vectors.iter().map(|vector| vector.each_ref().map(&convert)).collect(),
            excess: all(&self.excess),
            unique: self.unique,
            next_range: self.next_range.map(|range| range.map(&convert)),
            residual: convert(&self.residual),
            report: self.report,
        }
    }
}

/// The values that the next moment can take: `m[d+1]` for moments, and the paper's `y[d+1]` for a tensor.
#[derive(Clone, Debug, PartialEq)]
pub struct NextRange<T> {
    pub(crate) lower: Option<T>,
    pub(crate) upper: Option<T>,
}

impl<T> NextRange<T> {
    /// The paper's l, or `None` where there is no lower bound.
    pub fn lower(&self) -> Option<&T> {
        self.lower.as_ref()
    }

    /// The paper's u, or `None` where there is no upper bound.
    pub fn upper(&self) -> Option<&T> {
        self.upper.as_ref()
    }

    pub(crate) fn map<U>(&self, convert: impl Fn(&T) -> U) -> NextRange<U> {
        NextRange { lower: self.lower.as_ref().map(&convert), upper: self.upper.as_ref().map(&convert) }
    }
}
