//! The sense in which a point is nearest.

use super::data::{Data, listed};
use crate::error::Error;
use crate::error::limits::{MAX_COVARIANCE, MAX_LONG_ENTRIES, MAX_ORDER};
use crate::scalar::{Number, Sign};

/// A way to measure the change in the entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// A binary format stores a variant by its place, so a new one goes last.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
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
    pub(crate) noise: Option<Noise>,
    pub(crate) rank: Option<usize>,
    pub(crate) start: Vec<Number>,
}

/// What is known of the errors of the entries as given.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Noise {
    Errors(Vec<Number>),
    Covariance(Vec<Vec<Number>>),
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
        Self { weights: Some(listed(weights, MAX_LONG_ENTRIES)), ..self }
    }

    /// The standard errors of the entries as given, which are taken to be independent. One error stands for all.
    ///
    /// The distance is then in standard errors, and comes with an [inequality](crate::Nearest::inequality). It takes the place of
    /// a norm and of weights.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Objective, Solver};
    ///
    /// let triplet = BinaryTensor::from_counts([0.1, 0.8, 0.1])?;
    /// let nearest = Solver::<f64>::new().nearest_with(&triplet, &Objective::new().errors([0.02]))?;
    /// assert_eq!(format!("{:.1}", nearest.distance()), "17.3");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn errors(self, errors: impl IntoIterator<Item: Into<Number>>) -> Self {
        Self { noise: Some(Noise::Errors(listed(errors, MAX_LONG_ENTRIES))), ..self }
    }

    /// In place of [`errors`](Self::errors), the `rows` of their covariance matrix. It must be symmetric and positive definite.
    pub fn covariance(self, rows: impl IntoIterator<Item: IntoIterator<Item: Into<Number>>>) -> Self {
        let rows = rows.into_iter().take(MAX_COVARIANCE + 1).map(|row| listed(row, MAX_COVARIANCE));
        Self { noise: Some(Noise::Covariance(rows.collect())), ..self }
    }

    /// Allows at most this many terms. Where that binds, the optimum may be a [local](crate::Nearest::is_local) one.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Objective, Solver};
    ///
    /// let nearest = Solver::<f64>::new().nearest_with(&BinaryTensor::new([3, 0, 0, 4])?, &Objective::new().rank(1))?;
    /// assert_eq!(nearest.entries(), [0.0, 0.0, 0.0, 4.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn rank(self, terms: usize) -> Self {
        Self { rank: Some(terms), ..self }
    }

    /// Starts the search from these nodes, as an earlier answer gives them. That is several times faster where the entries have
    /// changed little.
    ///
    /// The answer keeps every promise, however bad the start. A node that is not finite is left out, and one outside the support
    /// moves to its end. A start that does not lead to the nearest point is dropped.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Objective, Solver};
    ///
    /// let solver = Solver::<f64>::new();
    /// let earlier = solver.nearest(&BinaryTensor::new([1.0, 2.0, 1.0, 2.0, 1.1])?)?;
    /// let warm = Objective::new().starting_at(earlier.decomposition().nodes());
    /// let later = solver.nearest_with(&BinaryTensor::new([1.0, 2.0, 1.0, 2.0, 1.0])?, &warm)?;
    /// approx::assert_relative_eq!(*later.distance(), 2.0, max_relative = 1e-14);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn starting_at(self, nodes: impl IntoIterator<Item: Into<Number>>) -> Self {
        Self { start: listed(nodes, MAX_ORDER + 1), ..self }
    }

    /// Adds entries that must not move, by their place from 0.
    pub fn keep(mut self, places: impl IntoIterator<Item = usize>) -> Self {
        self.kept.extend(places);
        self.kept.sort_unstable();
        self.kept.dedup();
        self
    }

    /// The weights for so many entries, which are empty if none are given.
    pub(crate) fn checked_weights(&self, len: usize) -> Result<&[Number], Error> {
        let Some(weights) = &self.weights else { return Ok(&[]) };
        if weights.len() != len {
            return Err(Error::WrongLength { name: "weights", expected: len, found: weights.len() });
        }
        if let Some(index) = weights.iter().position(|w| !w.is_finite() || w.sign() != Sign::Positive) {
            return Err(Error::BadWeight { index });
        }
        weights.iter().try_for_each(Number::check_size).map(|()| &weights[..])
    }

    /// The norm that was chosen, or else the default for the `data`. Weights or errors alone have none.
    pub(crate) fn norm_for(&self, data: &Data) -> Option<Norm> {
        let default = if data.is_tensor() { Norm::HilbertSchmidt } else { Norm::Relative };
        self.norm.or((self.weights.is_none() && self.noise.is_none()).then_some(default))
    }
}
