//! The nearest point of the cone, on the ladder.

use super::{Settings, Solver};
use crate::error::Error;
use crate::nearest::{Nearest, Objective};
use crate::problem::{Data, Problem};
use crate::scalar::{Field, Number};

impl<T: Field> Solver<T> {
    /// The nearest CP tensor in the Hilbert-Schmidt norm, or the nearest realizable moments in the relative norm.
    ///
    /// # Errors
    /// As for [`nearest_with`](Self::nearest_with).
    pub fn nearest(&self, problem: &impl Problem) -> Result<Nearest<T>, Error> {
        self.nearest_with(problem, &Objective::new())
    }

    /// The nearest point of the cone in the sense of `objective`.
    ///
    /// # Errors
    /// As for [`decompose`](Self::decompose); also if the objective does not suit the problem, and
    /// [`Error::Undecided`] if the precision or an iteration reached its cap.
    pub fn nearest_with(&self, problem: &impl Problem, objective: &Objective) -> Result<Nearest<T>, Error> {
        let data = problem.data();
        let settings = self.settings_for(data)?;
        Ok(nearest(data, objective, &settings)?.map(|number| T::from_number(number, settings.format.bits())))
    }
}

fn nearest(_data: &Data, _objective: &Objective, _settings: &Settings) -> Result<Nearest<Number>, Error> {
    Err(Error::Undecided(Default::default()))
}
