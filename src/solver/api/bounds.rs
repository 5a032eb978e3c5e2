//! The two questions about bounds, as methods of the solver.

use super::solver::Solver;
use crate::answer::{Bounds, Verdict};
use crate::error::Error;
use crate::error::limits::MAX_BOUNDS;
use crate::problem::{Problem, listed};
use crate::scalar::{Field, Number};
use crate::solver::bounds::{Question, bounds};

impl<T: Field> Solver<T> {
    /// For each of the `points`, the least share of the mass that lies below it, and the greatest share up to and including it,
    /// over all measures that have the entries. For a tensor, a point is a [node](crate::Decomposition::nodes).
    ///
    /// For a limit they are the bounds that nearby moments tend to.
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// // Cantelli's inequality, at two standard deviations.
    /// let verdict = Solver::<f64>::new().bounds(&Moments::new([1, 0, 1], Support::line())?, [2])?;
    /// assert_eq!(format!("{:.6?}", verdict.cp().unwrap().lower()), "[0.800000]");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check). Also [`Error::BadArgument`] if a point is not finite, [`Error::NoMass`] if the mass is zero, and
    /// [`Error::TooMany`] past the [limit](crate::limits::MAX_BOUNDS) on points.
    pub fn bounds(
        &self,
        problem: &impl Problem,
        points: impl IntoIterator<Item: Into<Number>>,
    ) -> Result<Verdict<Bounds<T>>, Error> {
        self.ask_bounds(problem, Question::Shares, listed(points, MAX_BOUNDS))
    }

    /// For each of the `levels`, the least and the greatest that its quantile can be, over the same measures. A quantile is any
    /// point of the support with at most that share of the mass below it, and at least that share up to it.
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// // The median is within a standard deviation of the mean.
    /// let verdict = Solver::<f64>::new().quantile_bounds(&Moments::new([1, 3, 13], Support::line())?, [0.5])?;
    /// let median = verdict.cp().unwrap();
    /// assert_eq!(format!("{:.6?}", [median.lower(), median.upper()]), "[[1.000000], [5.000000]]");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`bounds`](Self::bounds). Also [`Error::BadArgument`] if a level is not from 0 to 1, and [`Error::OutOfRange`] if `T` cannot
    /// hold a bound.
    pub fn quantile_bounds(
        &self,
        problem: &impl Problem,
        levels: impl IntoIterator<Item: Into<Number>>,
    ) -> Result<Verdict<Bounds<T>>, Error> {
        self.ask_bounds(problem, Question::Quantiles, listed(levels, MAX_BOUNDS))
    }

    fn ask_bounds(
        &self,
        problem: &impl Problem,
        question: Question,
        asked: Vec<Number>,
    ) -> Result<Verdict<Bounds<T>>, Error> {
        let (data, settings) = &self.prepare(problem)?;
        Ok(bounds(data, question, &asked, settings)?.map(|bounds| bounds.map(settings.converter())))
    }
}
