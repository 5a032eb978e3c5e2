//! What the fitter minimizes: `‖W·(b − Σ height·column)‖`, for entries b in the units of a curve and a linear map W.
//!
//! The fitter touches W only through [`Metric`]. So a covariance is a metric whose W is the inverse of its Cholesky factor,
//! and a likelihood is a sequence of metrics, one for each step of Newton's method.

use std::borrow::Cow;
use std::ops::Add;

use super::curve::Curve;
use crate::list::{IntoVec, filled};
use crate::scalar::{Magnitude, Real, dot, length};

#[derive(Clone)]
pub(crate) enum Metric<'a, F> {
    Euclidean,
    /// A factor for each row.
    Weighted(&'a [F]),
    /// The rows of a lower triangle, such as a change of basis. Any past the entries are not used.
    Mapped(&'a [Vec<F>]),
    /// The same as weights, for factors so uneven that a column's peak says nothing of its length.
    Uneven(&'a [F]),
}

impl<F: Real> Metric<'_, F> {
    /// `W·entries`.
    pub fn apply<'v>(&self, entries: impl Into<Cow<'v, [F]>>) -> Cow<'v, [F]> {
        self.apply_to(entries.into())
    }

    /// [`apply`](Self::apply), compiled once for all kinds of argument.
    fn apply_to<'v>(&self, mut entries: Cow<'v, [F]>) -> Cow<'v, [F]> {
        match self {
            Self::Euclidean => {}
            Self::Weighted(weights) | Self::Uneven(weights) => {
                entries.to_mut().iter_mut().zip(*weights).for_each(|(entry, weight)| *entry *= weight);
            }
            Self::Mapped(rows) => {
                let mapped = |row: &Vec<F>| dot(row, &entries[..row.len()], &row[0]);
                entries = rows[..entries.len()].iter().map(mapped).into_vec().into();
            }
        }
        entries
    }

    /// `Wᵀ·residual`: the *dual*, whose product with a column is the gain from a little of that term.
    pub fn dual<'v>(&self, residual: impl Into<Cow<'v, [F]>>) -> Cow<'v, [F]> {
        self.dual_of(residual.into())
    }

    /// [`dual`](Self::dual), likewise.
    fn dual_of<'v>(&self, residual: Cow<'v, [F]>) -> Cow<'v, [F]> {
        let Self::Mapped(rows) = self else { return self.apply_to(residual) };
        let mut dual = filled(residual[0].int(0), residual.len());
        for (row, part) in rows.iter().zip(&*residual) {
            dual.iter_mut().zip(row).for_each(|(sum, entry)| sum.add_product(entry, part));
        }
        dual.into()
    }

    /// About the length of a `mapped` column, whose largest entry was at `peak`.
    pub fn size(&self, mapped: &[F], peak: usize) -> F {
        match self {
            Self::Euclidean | Self::Weighted(_) => mapped[peak].absolute(),
            _ => length(mapped, &mapped[0]),
        }
    }

    /// The bits by which W can magnify the rounding errors of a column. A map's rows cancel, and a factor does not.
    pub fn lost_bits(&self) -> i64 {
        let Self::Mapped(rows) = self else { return 0 };
        let size =
            |row: &Vec<F>| row.iter().map(F::magnitude).fold(Magnitude::ZERO, Magnitude::add).parts().1;
        rows.iter().map(size).fold(0, i64::max)
    }
}

#[derive(Clone)]
pub(crate) struct LeastSquares<'a, F> {
    pub curve: &'a Curve<F>,
    /// b.
    pub entries: &'a [F],
    pub metric: Metric<'a, F>,
}

impl<F: Real> LeastSquares<'_, F> {
    /// `W·b`.
    pub fn target(&self) -> Cow<'_, [F]> {
        self.metric.apply(self.entries)
    }
}
