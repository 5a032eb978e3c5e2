//! The nearest point of the cone, as methods of the solver.

use super::solver::Solver;
use crate::answer::Nearest;
use crate::error::Error;
use crate::problem::{Objective, Problem};
use crate::scalar::Field;
use crate::solver::nearest::nearest;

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
    /// whole support for that; see [`Nearest::gap`]. Input that is CP within its tolerance comes back unchanged.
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
    /// As for [`decompose`](Self::decompose); also if the objective does not suit the problem, if nothing has the
    /// entries to keep, and [`Error::Undecided`] if the precision or an iteration reached its cap.
    pub fn nearest_with(&self, problem: &impl Problem, objective: &Objective) -> Result<Nearest<T>, Error> {
        let (data, settings) = &self.prepare(problem)?;
        Ok(nearest(data, objective, settings)?.map(settings.converter()))
    }
}
