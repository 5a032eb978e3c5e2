//! What a set of moments determines about its distribution.

use crate::error::Report;

/// The least and the greatest that each of some shares of the mass, or some quantiles, can be.
///
/// For exact input they are sharp, and right to the last digit. For rounded input they hold for every measure within the
/// tolerance, and may be wider than they need be. So may those of a solver whose precision is fixed or reaches its cap.
///
/// [`Solver::bounds`](crate::Solver::bounds) has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds<T> {
    pub(crate) lower: Vec<T>,
    pub(crate) upper: Vec<T>,
    pub(crate) report: Report,
}

impl<T> Bounds<T> {
    /// One for each point or level asked for, in their order. A quantile with no bound has −∞.
    pub fn lower(&self) -> &[T] {
        &self.lower
    }

    /// Likewise, with +∞.
    pub fn upper(&self) -> &[T] {
        &self.upper
    }

    /// How the answer was reached.
    pub fn report(&self) -> &Report {
        &self.report
    }

    pub(crate) fn map<U>(self, convert: impl Fn(&T) -> U) -> Bounds<U> {
        let all = |values: &[T]| values.iter().map(&convert).collect();
        Bounds { lower: all(&self.lower), upper: all(&self.upper), report: self.report }
    }
}
