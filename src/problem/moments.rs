//! A truncated moment problem.

use super::data::{Data, Form};
use super::support::Support;
use crate::error::Error;
use crate::scalar::Number;

/// Moments `m[k] = ∫ xᵏ dμ` for `k = 0..=d`, and the support on which the measure μ is sought.
///
/// They are read as exact or rounded just as a [`BinaryTensor`](crate::BinaryTensor) is. The tolerance on
/// `m[k]` is relative to `Σ w·|x|ᵏ`, so an odd moment that cancels is not held to its own digits.
#[derive(Clone, Debug, PartialEq)]
pub struct Moments(pub(super) Data);

impl Moments {
    /// These moments on this support.
    ///
    /// ```
    /// use bincp::{Moments, Support};
    ///
    /// let two_points = Moments::new([2, 0, 2, 0], Support::line())?.decompose()?;
    /// assert_eq!(two_points.cp().unwrap().nodes(), [-1.0, 1.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are fewer than two moments, if one is not finite, or past the [limits](crate::limits).
    pub fn new(moments: impl IntoIterator<Item: Into<Number>>, support: Support) -> Result<Self, Error> {
        Data::new(moments.into_iter().map(Into::into), Form::Moments, support).map(Self)
    }

    /// Where the nodes may lie.
    pub fn support(&self) -> &Support {
        &self.0.support
    }
}
