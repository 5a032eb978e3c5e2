//! Corrects a rule whose residual is above rounding level, by fitting it to the moments themselves.
//!
//! Nodes and weights that are each as good as their conditioning allows can still miss the moments, because their
//! errors are independent: the weights of two close nodes err by ε/gap, and so does their sum. A step against the
//! residual makes those errors cancel, with no more precision. The caller still checks the result.

use super::model::Minimization;
use super::newton::newton;
use super::search::Target;
use crate::algo::measure::Measure;
use crate::algo::residual::{residual, slack};
use crate::error::Error;
use crate::hankel::{Ends, Factor};
use crate::scalar::{Real, Wide};

/// A step is O(n³) where the rule was O(n²). Past this many nodes, more bits are the cheaper remedy.
const MOST_NODES: usize = 64;

/// Each step squares the error, and the first starts from most of the digits.
const MOST_STEPS: usize = 3;

/// Moves the weights, and the nodes but for those `at` the ends, if that lowers the residual. `step` is told of each
/// step.
pub(crate) fn correct<F: Real>(
    rule: Measure<F>,
    moments: &[F],
    ends: &Ends<F>,
    at: Factor,
    step: impl Fn() -> Result<(), Error>,
) -> Result<Measure<F>, Error> {
    let (like, n, error) = (&moments[0], rule.nodes.len(), residual(moments, &rule));
    let enough = slack(moments.len(), like);
    if n > MOST_NODES || error.as_ref().is_none_or(|error| *error <= enough) {
        return Ok(rule);
    }
    let levels = rule.map(F::absolute).moments(moments.len(), like).iter().map(F::log2_size).collect();
    let entries: Vec<_> = moments.iter().cloned().map(Wide::from).collect();
    let Some(target) = Target::new(&entries, levels, ends) else { return Ok(rule) };
    let Some(mut fit) = target.weigh(&rule.nodes) else { return Ok(rule) };
    let outer = [(at.lower, &rule.nodes[0]), (at.upper, &rule.nodes[n - 1])];
    let held: Vec<F> =
        outer.into_iter().filter(|(is_end, _)| *is_end).map(|(_, node)| node.clone()).collect();
    let problem = Minimization { objective: target.objective(), held: &held, curvature: false };
    newton(&problem, &mut fit, MOST_STEPS, |fit, _| step().map(|()| fit.distance <= enough))?;
    let moved = target.measure(&fit).map(|x| x.in_units(0));
    let is_better =
        moved.nodes.len() == n && residual(moments, &moved).is_some_and(|left| Some(left) < error);
    Ok(if is_better { moved } else { rule })
}
