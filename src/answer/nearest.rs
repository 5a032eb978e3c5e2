//! The nearest CP tensor, or the nearest realizable moments.

use super::decomposition::Decomposition;
use crate::error::Report;

/// The point of the cone that is nearest to a problem's entries, with its terms and the check of optimality.
///
/// ```
/// let nearest = bincp::BinaryTensor::new([1, 2, 1])?.nearest()?;
/// assert_eq!(nearest.entries(), [1.5, 1.5, 1.5]);
/// assert_eq!(*nearest.distance(), 1.0);
/// assert_eq!(nearest.decomposition().rank(), 1);
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Nearest<T> {
    pub(crate) entries: Vec<T>,
    pub(crate) distance: T,
    pub(crate) gap: T,
    pub(crate) passing_tolerance: Option<T>,
    pub(crate) inequality: Vec<T>,
    pub(crate) is_local: bool,
    pub(crate) decomposition: Decomposition<T>,
}

impl<T> Nearest<T> {
    /// The nearest entries, in the input's form: entries, counts or moments.
    pub fn entries(&self) -> &[T] {
        &self.entries
    }

    /// How far they are from the input, in the chosen norm. It is 0 for input that is CP within its tolerance,
    /// which comes back unchanged.
    pub fn distance(&self) -> &T {
        &self.distance
    }

    /// The dual's largest value: the greatest inner product of the residual `a − â` with a rank-one term of
    /// norm 1, or 0 if none is positive. It has the units of the distance, and is 0 at the optimum unless a
    /// [rank](crate::Objective::rank) binds.
    pub fn gap(&self) -> &T {
        &self.gap
    }

    /// With [errors](crate::Objective::errors) or a covariance: the coefficients c of the inequality that the entries, as given,
    /// break by the most standard errors. `Σ c·entry` has variance 1, is at least 0 for all CP input but for rounding, and is minus
    /// the distance for this one. Empty where the distance is 0, where entries are kept, and where a rank binds.
    ///
    /// It was chosen on the same data. So under the hypothesis that they are CP the distance is not a standard normal: its square is
    /// at most a χ² with d + 1 degrees of freedom.
    pub fn inequality(&self) -> &[T] {
        &self.inequality
    }

    /// Whether this is only the best of some local optima, as it is where a [rank](crate::Objective::rank) above 1 binds.
    pub fn is_local(&self) -> bool {
        self.is_local
    }

    /// A relative tolerance at which the input would pass as CP, because these terms reproduce it that well;
    /// `None` if that takes 1 or more. In [`Norm::Relative`](crate::Norm::Relative) a small one is
    /// within a factor √(d+1) of the least.
    pub fn passing_tolerance(&self) -> Option<&T> {
        self.passing_tolerance.as_ref()
    }

    /// The terms of the nearest entries. The zero tensor has none.
    pub fn decomposition(&self) -> &Decomposition<T> {
        &self.decomposition
    }

    /// Whether the nearest moments are only a [limit](crate::Verdict::Limit) of realizable ones. The rule still
    /// gives all of them but the top one or two, which have an [`excess`](Decomposition::excess).
    pub fn is_limit(&self) -> bool {
        !self.decomposition.excess().is_empty()
    }

    /// How the answer was reached.
    pub fn report(&self) -> &Report {
        &self.decomposition.report
    }

    pub(crate) fn map<U>(self, convert: impl Fn(&T) -> U) -> Nearest<U> {
        Nearest {
            entries: self.entries.iter().map(&convert).collect(),
            distance: convert(&self.distance),
            gap: convert(&self.gap),
            passing_tolerance: self.passing_tolerance.as_ref().map(&convert),
            inequality: self.inequality.iter().map(&convert).collect(),
            is_local: self.is_local,
            decomposition: self.decomposition.map(convert),
        }
    }
}
