//! The binary symmetric tensor.

use crate::error::Error;
use crate::hankel::binomials;
use crate::problem::data::{Data, Form};
use crate::problem::support::Support;
use crate::scalar::{Number, Ratio};

/// A symmetric tensor of order d on two dimensions, held as its entries `a[0..=d]`, where `k` counts the
/// indices that point along the second axis. It is completely positive (CP) if `a[k] = Σ α^(d−k) β^k` for
/// nonnegative vectors `(α, β)`.
///
/// A tensor records how its entries are read. Integers and rationals are *exact*. If any entry is a float, the tensor is
/// *rounded*, with the relative tolerance 8(d+1)ε for the ε of its finest entry.
///
/// ```
/// use bincp::BinaryTensor;
///
/// // The sum of the cubes of (2, 1) and (1, 2).
/// let tensor = BinaryTensor::new([9, 6, 6, 9])?;
/// assert_eq!(tensor.decompose()?.cp().unwrap().vectors(), [[2.0, 1.0], [1.0, 2.0]]);
///
/// // A fraction is parsed, and stays exact.
/// let third: bincp::Number = "1/3".parse()?;
/// assert!(BinaryTensor::new([1.into(), third.clone(), third])?.is_exact());
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BinaryTensor(pub(in crate::problem) Data);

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
    /// [`Error::TooFewEntries`] for fewer than two entries, and [`Error::NotFinite`] if one is NaN or infinite. [`Error::TooManyEntries`]
    /// or [`Error::ExponentTooLarge`] past the [limits](crate::limits).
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
        for (entry, binomial) in data.entries.iter_mut().zip(binomials(order, Ratio::integer(1))) {
            *entry = Number::derived(entry.to_ratio() / binomial, [&*entry]);
        }
        Ok(Self(data))
    }
}
