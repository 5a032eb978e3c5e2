//! The nearest CP tensor, or the nearest realizable moments, and the sense in which it is nearest.

use crate::decomposition::Decomposition;
use crate::report::Report;
use crate::scalar::Number;

/// A way to measure the change in the entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Norm {
    /// `Σ C(d,k)·(a[k] − â[k])²`: the sum over all 2ᵈ entries of the tensor, and the default for tensors.
    HilbertSchmidt,
    /// `Σ ((m[k] − m̂[k])/m[k])²`, the default for moments. An entry that is zero, or mostly cancellation,
    /// takes its scale from its neighbours, in a way that follows a change of units.
    Relative,
    /// `Σ (c[k] − ĉ[k])²/max(c[k], 1)` on the counts `c[k] = C(d,k)·a[k]`. It is not defined for moments.
    ChiSquare,
}

/// What [`Solver::nearest_with`](crate::Solver::nearest_with) minimizes, and what it may not change.
///
/// ```
/// use bincp::{Norm, Objective};
///
/// let keep_the_mass = Objective::new().norm(Norm::Relative).keep([0]);
/// let trust_the_first = Objective::new().weights([100, 10, 1, 1]);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Objective {
    pub(crate) norm: Option<Norm>,
    pub(crate) weights: Option<Vec<Number>>,
    pub(crate) kept: Vec<usize>,
}

impl Objective {
    /// The default norm for the problem, with every entry free to move.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the norm.
    pub fn norm(self, norm: Norm) -> Self {
        Self { norm: Some(norm), ..self }
    }

    /// One positive weight for each entry. They multiply the squared errors of the entries as given, so of the
    /// counts for a tensor made from counts; or, if a [`norm`](Self::norm) is chosen too, the terms of that norm.
    pub fn weights(self, weights: impl IntoIterator<Item: Into<Number>>) -> Self {
        Self { weights: Some(weights.into_iter().map(Into::into).collect()), ..self }
    }

    /// Adds entries that must not move, by their place from 0.
    pub fn keep(mut self, places: impl IntoIterator<Item = usize>) -> Self {
        self.kept.extend(places);
        self.kept.sort_unstable();
        self.kept.dedup();
        self
    }
}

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
    /// `None` if that takes 1 or more. In [`Norm::Relative`] a small one is within a factor √(d+1) of the least.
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
        !self.decomposition.excess.is_empty()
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
