//! What the fitter minimizes: `‖W·(b − Σ height·column)‖`, for entries b in the units of a curve and a linear map W.
//!
//! The fitter touches W only through [`Metric`]. So a covariance is one more metric, whose W is the inverse of its
//! Cholesky factor, and a likelihood is a sequence of weighted ones, as in the search's levelling of its errors.

use std::borrow::Cow;

use super::curve::Curve;
use crate::scalar::Real;

#[derive(Debug)]
pub(crate) enum Metric<'a, F> {
    Euclidean,
    /// A factor for each row.
    Weighted(&'a [F]),
}

impl<F: Real> Metric<'_, F> {
    /// `W·entries`.
    pub fn apply<'v>(&self, entries: impl Into<Cow<'v, [F]>>) -> Cow<'v, [F]> {
        let mut entries = entries.into();
        if let Self::Weighted(weights) = self {
            entries.to_mut().iter_mut().zip(*weights).for_each(|(entry, weight)| *entry *= weight);
        }
        entries
    }

    /// `Wᵀ·residual`: the *dual*, whose product with a column is the gain from a little of that term.
    pub fn dual<'v>(&self, residual: impl Into<Cow<'v, [F]>>) -> Cow<'v, [F]> {
        self.apply(residual)
    }
}

pub(crate) struct Objective<'a, F> {
    pub curve: &'a Curve<F>,
    pub entries: &'a [F],
    pub metric: Metric<'a, F>,
}

impl<F: Real> Objective<'_, F> {
    /// `W·b`.
    pub fn target(&self) -> Cow<'_, [F]> {
        self.metric.apply(self.entries)
    }
}
