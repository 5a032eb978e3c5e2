//! The terms of a CP tensor, or the quadrature rule of a set of moments.

use crate::algo::Measure;
use crate::error::limits::MAX_ORDER;
use crate::error::{Error, Report};
use crate::list::IntoVec;
use crate::scalar::{Field, check_result};

/// Nonnegative terms that were checked to reproduce a problem's entries, in order of rising node.
///
/// For exact input and automatic precision, each number is within 2 units in the last place of the true
/// one, by a computed bound; where a support straddles 0, a node's places count from the largest node.
/// Otherwise the promise is the [`residual`](Self::residual).
///
/// **A tensor's nodes are not those of its entries read as moments.** The vector `(α, β)` has the node `β/(α+β)` and the weight `(α+β)ᵈ`,
/// as in the paper. That node is in [0, 1] even for `(0, β)`. [`Moments`](crate::Moments) and the [kernels](crate::algo) read the same
/// numbers as `Σ w·xᵏ`, and so find the slope `x = β/α` with the weight `αᵈ`.
///
/// ```
/// use bincp::{BinaryTensor, Moments, Support};
///
/// // The cubes of (3, 1) and (1, 3).
/// let entries = [28, 12, 12, 28];
/// let terms = BinaryTensor::new(entries)?.decompose()?.into_cp().unwrap();
/// assert_eq!(terms.vectors(), [[3.0, 1.0], [1.0, 3.0]]);
/// assert_eq!(terms.nodes(), [0.25, 0.75]);
/// assert_eq!(terms.weights(), [64.0, 64.0]);
///
/// // The same numbers as moments have the slopes for their nodes.
/// let rule = Moments::new(entries, Support::half_line())?.decompose()?.into_cp().unwrap();
/// assert_eq!(rule.nodes(), [1.0 / 3.0, 3.0]);
/// assert_eq!(rule.weights(), [27.0, 1.0]);
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Decomposition<T> {
    pub(crate) measure: Measure<T>,
    pub(crate) vectors: Vec<[T; 2]>,
    pub(crate) offsets: Vec<T>,
    pub(crate) embedded: Vec<T>,
    pub(crate) unique: bool,
    /// Whether a range goes with these terms, whether or not `T` can hold it.
    pub(crate) has_range: bool,
    pub(crate) next_range: Option<NextRange<T>>,
    pub(crate) residual: T,
    pub(crate) report: Report,
}

impl<T> Decomposition<T> {
    /// The number of terms: the cp-rank, or one more for [`Rule::Upper`](crate::Rule::Upper) at odd order.
    pub fn rank(&self) -> usize {
        self.nodes().len()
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
        &self.measure.nodes
    }

    /// For central or standardized moments, or cumulants: each node less the mean. These are what was checked, and they keep digits that a
    /// node far from 0 cannot. Empty for any other problem.
    pub fn offsets(&self) -> &[T] {
        &self.offsets
    }

    /// The weights of the rule, all positive. For a tensor, `(α+β)ᵈ`.
    pub fn weights(&self) -> &[T] {
        &self.measure.weights
    }

    /// For [Kronrod's rule](crate::Rule::Kronrod): the weights of its Gauss rule, and 0 at the added nodes. The difference of the two rules
    /// estimates the error. Moments with only one measure get its rule, with its own weights here too. Empty for any other rule.
    pub fn embedded_weights(&self) -> &[T] {
        &self.embedded
    }

    /// What the nodes leave of the top moments in a [`Limit`](crate::Verdict::Limit), ending with `m[d]`: one
    /// number, or two on the whole line at odd order. Empty for any other verdict. In another basis they are still
    /// those of the powers: of x, or for central moments of the offset.
    pub fn excess(&self) -> &[T] {
        &self.measure.excess
    }

    /// The range of the next moment, for realizable moments in powers and for a tensor of even order and rank
    /// d/2 + 1. Also `None` if `T` cannot hold it.
    pub fn next_range(&self) -> Option<&NextRange<T>> {
        self.next_range.as_ref()
    }

    /// Whether the [range](Self::next_range) is missing, which a wider type such as `BigFloat` can hold.
    pub fn needs_wider_type(&self) -> bool {
        self.has_range && self.next_range.is_none()
    }

    /// The largest relative error that the terms, as returned, leave in any entry.
    pub fn residual(&self) -> &T {
        &self.residual
    }

    /// How the answer was reached.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Takes the nodes and the weights.
    pub fn into_rule(self) -> (Vec<T>, Vec<T>) {
        (self.measure.nodes, self.measure.weights)
    }

    /// The terms of a problem in powers, as those of one in another basis. That basis has no next entry.
    pub(crate) fn without_range(self) -> Self {
        Self { has_range: false, next_range: None, ..self }
    }

    /// Whether every node, weight, excess and component of a vector `passes`.
    pub(crate) fn all_numbers(&self, passes: impl Fn(&T) -> bool) -> bool {
        let lists = [self.nodes(), self.weights(), self.excess(), self.vectors.as_flattened()];
        lists.iter().all(|list| list.iter().all(&passes))
    }

    pub(crate) fn map<U>(self, convert: impl Fn(&T) -> U) -> Decomposition<U> {
        Decomposition {
            measure: self.measure.map(&convert),
            vectors: self.vectors.iter().map(|[alpha, beta]| [convert(alpha), convert(beta)]).into_vec(),
            offsets: self.offsets.iter().map(&convert).into_vec(),
            embedded: self.embedded.iter().map(&convert).into_vec(),
            has_range: self.has_range,
            unique: self.unique,
            next_range: self.next_range.map(|range| range.map(&convert)),
            residual: convert(&self.residual),
            report: self.report,
        }
    }
}

impl<T: Field> Decomposition<T> {
    /// The first `count` moments `Σ w·xᵏ` of the nodes and weights, in the arithmetic of `T` and without any excess.
    /// They may go on past the problem's order. For a tensor they are the paper's y.
    ///
    /// ```
    /// use bincp::{Moments, Support};
    ///
    /// let rule = Moments::new([2, 4, 10, 28], Support::half_line())?.decompose()?.into_cp().unwrap();
    /// assert_eq!(rule.moments(5)?, [2.0, 4.0, 10.0, 28.0, 82.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Overflow`] if a moment leaves the range of `T`, and [`Error::TooManyEntries`] if `count` is past twice the
    /// [limit](crate::limits::MAX_ORDER) on entries.
    pub fn moments(&self, count: usize) -> Result<Vec<T>, Error> {
        if count > 2 * (MAX_ORDER + 1) {
            return Err(Error::TooManyEntries);
        }
        let rule = Measure::finite(self.nodes().to_vec(), self.weights().to_vec());
        let moments = rule.moments(count, &self.residual);
        check_result("moment", &moments).map(|()| moments)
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
