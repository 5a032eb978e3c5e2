//! The binary symmetric tensor.

mod algebra;
mod dense;
mod transform;

use crate::Decomposition;
use crate::error::Error;
use crate::nearest::Nearest;
use crate::problem::{Data, Form, Holds, Problem};
use crate::scalar::{Arith, Number, Ratio};
use crate::solver::Solver;
use crate::support::Support;
use crate::verdict::{Summary, Verdict};

/// A symmetric tensor of order d on two dimensions, held as its entries `a[0..=d]`, where `k` counts the
/// indices that point along the second axis. It is completely positive (CP) if `a[k] = Σ α^(d−k) β^k` for
/// nonnegative vectors `(α, β)`.
///
/// A tensor carries its reading. Integers and rationals are *exact*. If any entry is a float, the tensor is
/// *rounded*, with the relative tolerance 8(d+1)ε for the ε of its finest entry.
#[derive(Clone, Debug, PartialEq)]
pub struct BinaryTensor(Data);

impl BinaryTensor {
    /// The tensor with these entries.
    ///
    /// ```
    /// use bincp::BinaryTensor;
    ///
    /// assert!(BinaryTensor::new([13, 5, 2, 1, 1])?.is_exact());
    /// assert!(!BinaryTensor::new([1.0, 0.1, 0.01])?.is_exact());
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are fewer than two entries, if one is not finite, or past the [limits](crate::limits).
    pub fn new(entries: impl IntoIterator<Item: Into<Number>>) -> Result<Self, Error> {
        Data::new(entries.into_iter().map(Into::into), Form::Entries, Support::half_line()).map(Self)
    }

    /// The tensor with `C(d,k)·a[k] = counts[k]`: a histogram of successes in d trials, Dicke populations, or
    /// the coefficients of a binary form. The division is exact at every order.
    ///
    /// ```
    /// use bincp::BinaryTensor;
    ///
    /// let fair_coin = BinaryTensor::from_counts([1, 3, 3, 1])?.decompose()?;
    /// assert_eq!(fair_coin.cp().unwrap().nodes(), [0.5]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_counts(counts: impl IntoIterator<Item: Into<Number>>) -> Result<Self, Error> {
        let mut data = Data::new(counts.into_iter().map(Into::into), Form::Counts, Support::half_line())?;
        let order = data.order();
        for (entry, binomial) in data.entries.iter_mut().zip(binomials(order)) {
            *entry = (entry.to_ratio() / binomial).into();
        }
        Ok(Self(data))
    }

    /// The same entries, to be reproduced within this relative tolerance. Zero reads them exactly.
    ///
    /// # Errors
    /// Unless `0 ≤ tolerance < 1`.
    pub fn with_tolerance(self, tolerance: impl Into<Number>) -> Result<Self, Error> {
        self.0.with_tolerance(tolerance.into()).map(Self)
    }

    /// The order d.
    pub fn order(&self) -> usize {
        self.0.order()
    }

    /// The entries `a[0..=d]`.
    pub fn entries(&self) -> &[Number] {
        &self.0.entries
    }

    /// The relative tolerance on each entry.
    pub fn tolerance(&self) -> &Number {
        &self.0.tolerance
    }

    /// Whether the tolerance is zero.
    pub fn is_exact(&self) -> bool {
        self.0.is_exact()
    }

    /// The verdict, cp-rank and uniqueness: [`Solver::check`] with the defaults.
    ///
    /// # Errors
    /// As for [`Solver::check`].
    pub fn check(&self) -> Result<Verdict<Summary>, Error> {
        Solver::<f64>::new().check(self)
    }

    /// A shortest decomposition in `f64`, or a witness: [`Solver::decompose`] with the defaults.
    ///
    /// # Errors
    /// As for [`Solver::decompose`].
    pub fn decompose(&self) -> Result<Verdict<Decomposition<f64>>, Error> {
        Solver::new().decompose(self)
    }

    /// The nearest CP tensor in the Hilbert-Schmidt norm: [`Solver::nearest`] with the defaults.
    ///
    /// # Errors
    /// As for [`Solver::nearest_with`].
    pub fn nearest(&self) -> Result<Nearest<f64>, Error> {
        Solver::new().nearest(self)
    }
}

/// `C(d,0), …, C(d,d)`.
pub(crate) fn binomials(order: usize) -> impl Iterator<Item = Ratio> {
    (0..=order as i32).scan(Ratio::integer(1), move |next, k| {
        let following = next.times(&next.int(order as i32 - k)) / next.int(k + 1);
        Some(std::mem::replace(next, following))
    })
}

impl Holds for BinaryTensor {
    fn data(&self) -> &Data {
        &self.0
    }
}

impl Problem for BinaryTensor {}
