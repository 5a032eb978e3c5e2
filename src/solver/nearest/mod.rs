//! The nearest point of the cone, on the ladder.

mod answer;
mod kept;
mod metric;
mod rungs;

use metric::Metric;
use rungs::Rungs;

use super::ladder::climb;
use super::{Settings, Solver, decompose};
use crate::error::Error;
use crate::nearest::{Nearest, Objective};
use crate::problem::{Data, Problem};
use crate::report::Report;
use crate::scalar::{Field, Number};
use crate::verdict::Verdict;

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

pub(super) fn nearest(
    data: &Data,
    objective: &Objective,
    settings: &Settings,
) -> Result<Nearest<Number>, Error> {
    let metric = Metric::new(data, objective)?;
    match decompose(data, settings)? {
        Verdict::Cp(terms) | Verdict::Limit(terms) => answer::unchanged(data, terms, settings.format),
        Verdict::NotCp(_) | Verdict::Undecided(_) => project(data, &metric, &objective.kept, settings),
    }
}

fn project(
    data: &Data,
    metric: &Metric,
    kept: &[usize],
    settings: &Settings,
) -> Result<Nearest<Number>, Error> {
    let mut rungs = Rungs::new(data, metric, kept, kept::room(data, kept, settings)?, settings);
    let mut report = Report::default();
    // Whatever the answer's precision, the search for the nodes is cheapest on the lowest rung.
    climb(&mut rungs, 0, settings, &mut report)?;
    match rungs.sound {
        Some(draft) => draft.publish(data, kept, settings, report),
        None => Err(Error::Undecided(report)),
    }
}
