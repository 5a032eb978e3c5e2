//! Newton's method on the nodes of a fit. Each caller says when it has had enough.

use super::heights::Fit;
use super::model::{Curvature, Minimization, Model};
use super::stride::Stride;
use crate::error::Error;
use crate::scalar::Real;

/// A caller's stopping rule.
type IsDone<'a, F> = dyn FnMut(&Fit<F>, &Model<F>) -> Result<bool, Error> + 'a;

/// Moves the nodes of `fit` by up to `steps` steps. Gives its model if it settled: it `is_done`, or rounding stopped it.
pub(crate) fn newton<'a, F: Real>(
    problem: &'a Minimization<F>,
    fit: &mut Fit<F>,
    steps: usize,
    is_done: &mut IsDone<'_, F>,
) -> Result<Option<Model<'a, F>>, Error> {
    // After a step that came no nearer, the next must at least be shorter.
    let mut share = 1.0;
    let mut idle_step = None::<F>;
    let mut is_in_valley = false;
    for _ in 0..steps {
        let model = if is_in_valley { Model::in_valley(problem, fit) } else { Model::new(problem, fit) };
        if is_done(fit, &model)? || idle_step.is_some_and(|step| model.decrement >= step) {
            return Ok(Some(model));
        }
        share = f64::min(1.0, 4.0 * share);
        let mut stride = Stride::new(fit, &model);
        let Some(next) = stride.take(&mut share) else { break };
        is_in_valley |= stride.has_met_valley && problem.curvature != Curvature::Ignored;
        let nearer = next.distance < fit.distance.minus(&fit.noise) || next.terms.len() < fit.terms.len();
        *fit = next;
        idle_step = (!nearer).then_some(model.decrement);
    }
    Ok(None)
}
