//! The fit of a mixture, as methods of the solver.

use super::solver::Solver;
use crate::answer::Mixture;
use crate::error::Error;
use crate::problem::{Observations, Rank};
use crate::scalar::Field;
use crate::solver::mixture::fit;

impl<T: Field> Solver<T> {
    /// The binomial or Poisson mixture of greatest likelihood, with no grid. Success means that its [gap](Mixture::gap) was checked.
    ///
    /// ```
    /// use bincp::{Observations, Solver};
    ///
    /// let mixture = Solver::<f64>::new().fit(&Observations::from_counts([0, 0, 5, 0, 0])?)?;
    /// assert_eq!(mixture.decomposition().nodes(), [0.5]);
    /// assert_eq!(mixture.entries()[2], 5.0 * 6.0 / 16.0);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// - [`Error::TooMany`] if the rows need more terms than the limit on work allows.
    /// - [`Error::OutOfRange`] if `T` cannot hold a result.
    /// - [`Error::Undecided`] if the precision or an iteration reached its cap.
    /// - A bad option or [`Error::Interrupted`], as for [`check`](Self::check).
    pub fn fit(&self, observations: &Observations) -> Result<Mixture<T>, Error> {
        self.fit_with(observations, Rank::Any)
    }

    /// The same with a limit on the terms, or a criterion that chooses one.
    ///
    /// ```
    /// use bincp::{Observations, Rank, Solver};
    ///
    /// let rows = Observations::from_trials([(1, 20), (2, 25), (0, 12), (17, 20), (28, 30)])?;
    /// let mixture = Solver::<f64>::new().fit_with(&rows, Rank::Bic)?;
    /// assert_eq!(format!("{:.3?}", mixture.decomposition().nodes()), "[0.053, 0.900]");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`fit`](Self::fit), and [`Error::BadRank`] if the rank is 0.
    pub fn fit_with(&self, observations: &Observations, rank: Rank) -> Result<Mixture<T>, Error> {
        let settings = self.settled(self.settings.clone()?, 0)?.without_nodes();
        Ok(fit(observations, rank, &settings)?.map(&settings.converter()))
    }
}
