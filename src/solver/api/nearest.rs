//! The nearest point of the cone, as methods of the solver.

use super::solver::Solver;
use crate::answer::{Decomposition, Nearest, Uncertainty};
use crate::error::Error;
use crate::problem::{Objective, Problem};
use crate::scalar::Field;
use crate::solver::nearest::{nearest, standard_errors};

impl<T: Field> Solver<T> {
    /// The nearest CP tensor in the Hilbert-Schmidt norm, or the nearest realizable moments in the relative norm.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Solver};
    ///
    /// let nearest = Solver::<f64>::new().nearest(&BinaryTensor::new([1, 2, 1, 2, 1, 2, 1, 2, 1])?)?;
    /// assert_eq!((*nearest.distance(), nearest.decomposition().rank()), (8.0, 1));
    /// assert_eq!(nearest.entries(), [1.5; 9]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`nearest_with`](Self::nearest_with).
    pub fn nearest(&self, problem: &impl Problem) -> Result<Nearest<T>, Error> {
        self.nearest_with(problem, &Objective::new())
    }

    /// The nearest point of the cone in the sense of `objective`.
    ///
    /// Success means that the terms reproduce the result, and that neither a further term nor a move of the nodes
    /// would change it by more than 16(d+1)ε of the input's norm, for the ε of `T`. The dual is searched over the
    /// whole support for that; see [`Nearest::gap`]. Input that is CP within its tolerance comes back unchanged. Past
    /// [`MAX_ORDER`](crate::limits::MAX_ORDER) there is no verdict, and it does so if the terms of its nearest point are within the tolerance.
    ///
    /// ```
    /// use bincp::{Moments, Objective, Solver, Support};
    ///
    /// let negative_variance = Moments::new([1.0, 3.0, 2.0], Support::half_line())?;
    /// let repair = Solver::<f64>::new().nearest_with(&negative_variance, &Objective::new().keep([0, 1]))?;
    /// assert_eq!(repair.entries(), [1.0, 3.0, 9.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check), and:
    ///
    /// - [`Error::WrongLength`], [`Error::BadWeight`], [`Error::BadArgument`], [`Error::BadCovariance`] or [`Error::NotPositiveDefinite`]
    ///   for bad weights, error bars or a bad covariance, and [`Error::TooMany`] past the [limit](crate::limits::MAX_COVARIANCE) on the
    ///   last.
    /// - [`Error::TwoMetrics`], [`Error::ChiSquareOfMoments`], [`Error::NoSuchEntry`], [`Error::BadRank`] or [`Error::NeedsPowers`] if the
    ///   objective does not suit the problem.
    /// - [`Error::CannotKeep`] if no point of the cone has the entries to keep.
    /// - [`Error::OutOfRange`] if `T` cannot hold a result.
    /// - [`Error::Undecided`] if the precision or an iteration reached its cap.
    pub fn nearest_with(&self, problem: &impl Problem, objective: &Objective) -> Result<Nearest<T>, Error> {
        let (data, settings) = &self.prepare_long(problem)?;
        Ok(nearest(data, objective, settings)?.map(settings.converter()))
    }

    /// The standard errors of the `terms` of a nearest point, from the [errors](Objective::errors) or the
    /// [covariance](Objective::covariance) of its `objective`. They are to first order and at this rank. A node on an end of the support
    /// stays there, and a kept entry has no error. For r terms it takes O(d·r²).
    ///
    /// ```
    /// use bincp::{Moments, Objective, Solver, Support};
    ///
    /// let level = Moments::new([2.0, 2.1, 1.9, 2.2], Support::interval(0, 1)?)?;
    /// let solver = Solver::<f64>::new();
    /// let objective = Objective::new().errors([0.1]);
    /// let nearest = solver.nearest_with(&level, &objective)?;
    /// let errors = solver.standard_errors(&level, &objective, nearest.decomposition())?;
    /// approx::assert_relative_eq!(errors.weight_errors()[0], 0.05);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check), and as for [`nearest_with`](Self::nearest_with) if the objective does not suit the problem. Also:
    ///
    /// - [`Error::WrongLength`] if the objective has neither errors nor a covariance, or the terms cannot be this problem's.
    /// - [`Error::OutOfRange`] if `T` cannot hold a standard error, and [`Error::Undecided`] if the precision cannot tell the terms apart.
    pub fn standard_errors(
        &self,
        problem: &impl Problem,
        objective: &Objective,
        terms: &Decomposition<T>,
    ) -> Result<Uncertainty<T>, Error> {
        let (data, settings) = &self.prepare_long(problem)?;
        Ok(standard_errors(data, objective, &terms.clone().map(|x| x.clone().into()), settings)?
            .map(settings.converter()))
    }
}
