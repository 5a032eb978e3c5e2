//! The nearest CP tensor, or the nearest realizable moments.

use super::decomposition::Decomposition;
use crate::error::Report;

/// The point of the cone that is nearest to a problem's entries, with its terms and the check of optimality.
#[derive(Clone, Debug, PartialEq)]
pub struct Nearest<T> {
    pub(crate) entries: Vec<T>,
    pub(crate) distance: T,
    pub(crate) gap: T,
    pub(crate) passing_tolerance: Option<T>,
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
    /// norm 1, or 0 if none is positive. It is 0 at the optimum, and has the units of the distance.
    pub fn gap(&self) -> &T {
        &self.gap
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
            decomposition: self.decomposition.map(convert),
        }
    }
}
