//! The realizable prefix and its recurrence, as methods of the solver.

use super::solver::Solver;
use crate::answer::Recurrence;
use crate::error::Error;
use crate::problem::Moments;
use crate::scalar::Field;
use crate::solver::recurrence::{realizable_prefix, recurrence};

impl<T: Field> Solver<T> {
    /// How many leading moments are realizable. For exact moments it is proven.
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// let moments = Moments::new([1, 5, 26, 101], Support::half_line())?;
    /// assert_eq!(Solver::<f64>::new().realizable_prefix(&moments)?, 3);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check), and [`Error::Undecided`] if the precision cannot tell.
    pub fn realizable_prefix(&self, moments: &Moments) -> Result<usize, Error> {
        let (data, settings) = &self.prepare(moments)?;
        realizable_prefix(data, settings)
    }

    /// The recurrence coefficients, the ζ chain and the canonical moments of the longest realizable prefix.
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// let exponential = Moments::new([1, 1, 2, 6, 24], Support::half_line())?;
    /// assert_eq!(Solver::<f64>::new().recurrence(&exponential)?.zeta(), [1.0, 1.0, 2.0, 2.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`realizable_prefix`](Self::realizable_prefix), and [`Error::OutOfRange`] if `T` cannot hold a coefficient.
    pub fn recurrence(&self, moments: &Moments) -> Result<Recurrence<T>, Error> {
        let (data, settings) = &self.prepare(moments)?;
        let prefix = data.prefix(realizable_prefix(data, settings)?);
        Ok(recurrence(&prefix, settings)?.map(settings.converter()))
    }

    /// The same for `moments` that were just found to be realizable.
    pub(crate) fn recurrence_of_all(&self, moments: &Moments) -> Result<Recurrence<T>, Error> {
        let (data, settings) = &self.prepare(moments)?;
        Ok(recurrence(data, settings)?.map(settings.converter()))
    }
}
