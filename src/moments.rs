//! A truncated moment problem.

use crate::Decomposition;
use crate::error::Error;
use crate::nearest::Nearest;
use crate::problem::{Data, Form, Holds, Problem};
use crate::scalar::Number;
use crate::solver::Solver;
use crate::support::Support;
use crate::verdict::{Summary, Verdict};

/// Moments `m[k] = ∫ xᵏ dμ` for `k = 0..=d`, and the support on which the measure μ is sought.
///
/// They are read as exact or rounded just as a [`BinaryTensor`](crate::BinaryTensor) is. The tolerance on
/// `m[k]` is relative to `Σ w·|x|ᵏ`, so an odd moment that cancels is not held to its own digits.
#[derive(Clone, Debug, PartialEq)]
pub struct Moments(Data);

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

    /// The same moments, to be reproduced within this tolerance. Zero reads them exactly.
    ///
    /// # Errors
    /// Unless `0 ≤ tolerance < 1`.
    pub fn with_tolerance(self, tolerance: impl Into<Number>) -> Result<Self, Error> {
        self.0.with_tolerance(tolerance.into()).map(Self)
    }

    /// The order d: one less than the number of moments.
    pub fn order(&self) -> usize {
        self.0.order()
    }

    /// The moments `m[0..=d]`.
    pub fn entries(&self) -> &[Number] {
        &self.0.entries
    }

    /// Where the nodes may lie.
    pub fn support(&self) -> &Support {
        &self.0.support
    }

    /// The tolerance on each moment.
    pub fn tolerance(&self) -> &Number {
        &self.0.tolerance
    }

    /// Whether the tolerance is zero.
    pub fn is_exact(&self) -> bool {
        self.0.is_exact()
    }

    /// Whether the moments are realizable, and by how many nodes: [`Solver::check`] with the defaults.
    ///
    /// # Errors
    /// As for [`Solver::check`].
    pub fn check(&self) -> Result<Verdict<Summary>, Error> {
        Solver::<f64>::new().check(self)
    }

    /// A quadrature rule in `f64`, or a witness: [`Solver::decompose`] with the defaults.
    ///
    /// # Errors
    /// As for [`Solver::decompose`].
    pub fn decompose(&self) -> Result<Verdict<Decomposition<f64>>, Error> {
        Solver::new().decompose(self)
    }

    /// The nearest realizable moments in the relative norm: [`Solver::nearest`] with the defaults.
    ///
    /// # Errors
    /// As for [`Solver::nearest_with`].
    pub fn nearest(&self) -> Result<Nearest<f64>, Error> {
        Solver::new().nearest(self)
    }
}

impl Holds for Moments {
    fn data(&self) -> &Data {
        &self.0
    }
}

impl Problem for Moments {}
