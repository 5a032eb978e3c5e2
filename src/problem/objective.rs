//! The sense in which a point is nearest.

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
