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
        let data = problem.data();
        let settings = self.settings_for(data)?;
        Ok(nearest(data, objective, &settings)?.map(|number| T::from_number(number, settings.format.bits())))
    }
}

fn nearest(data: &Data, objective: &Objective, settings: &Settings) -> Result<Nearest<Number>, Error> {
    let metric = Metric::new(data, objective)?;
    if breaks_cauchy_schwarz(data) {
        return project(data, &metric, &objective.kept, settings);
    }
    match decompose(data, settings)? {
        Verdict::Cp(terms) | Verdict::Limit(terms) => answer::unchanged(data, terms, settings.format),
        Verdict::NotCp(_) | Verdict::Undecided(_) => project(data, &metric, &objective.kept, settings),
    }
}

/// [`nearest`], for data that is already known not to be CP.
pub(super) fn repair(
    data: &Data,
    objective: &Objective,
    settings: &Settings,
) -> Result<Nearest<Number>, Error> {
    project(data, &Metric::new(data, objective)?, &objective.kept, settings)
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
    let Some(draft) = rungs.sound else { return Err(Error::Undecided(report)) };
    // The rungs that were to sharpen the answer may have failed.
    if let Some(&(precision, _)) = report.climbs.iter().find(|(rung, _)| rung.bits() == Some(draft.bits)) {
        report.precision = precision;
    }
    draft.publish(data, kept, settings, report)
}

/// Whether some `m[k]² > m[k−1]·m[k+1]` by far more than the tolerance. Most noisy data fails there, and is spared
/// the search for a witness that nobody will see.
fn breaks_cauchy_schwarz(data: &Data) -> bool {
    // Each entry may be off by τ, and by its rounding here.
    let slack = data.tolerance.to_f64() + f64::EPSILON;
    let step = if data.support.straddles_zero() { 2 } else { 1 };
    let broken = |window: &[Number]| {
        let [before, middle, after] = [0, 1, 2].map(|i| window[i].to_f64().abs());
        [before, middle, after].iter().all(|x| x.is_normal())
            && before.sqrt() * after.sqrt() < middle * (1.0 - 8.0 * slack)
    };
    data.entries.windows(3).step_by(step).any(broken)
}
