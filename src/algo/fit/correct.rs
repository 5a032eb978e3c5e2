//! Corrects a rule whose residual is too large, by fitting it to the moments themselves.
//!
//! Nodes and weights that are each as good as their conditioning allows can still miss the moments, because their
//! errors are independent: the weights of two close nodes err by ε/gap, and so does their sum. A step against the
//! residual makes those errors cancel, with no more precision. The caller still checks the result.

use super::model::{Curvature, Minimization};
use super::newton::newton;
use super::search::Target;
use crate::algo::measure::Measure;
use crate::algo::residual::slack;
use crate::error::Error;
use crate::hankel::{Ends, Factor};
use crate::scalar::{Real, Wide};

/// A step is O(n³) where the rule was O(n²). Past this many nodes, more bits are the cheaper remedy.
const MOST_NODES: usize = 64;

/// Each step squares the error, and the first starts from most of the digits.
const MOST_STEPS: usize = 3;

/// The rule with its weights moved, and its nodes but for those `at` the ends. `None` if that cannot be done without
/// losing a node. `step` is told of each step.
pub(crate) fn correct<F: Real>(
    rule: &Measure<F>,
    moments: &[F],
    ends: &Ends<F>,
    at: Factor,
    step: impl Fn() -> Result<(), Error>,
) -> Result<Option<Measure<F>>, Error> {
    let (like, n) = (&moments[0], rule.nodes.len());
    let sizes = rule.map(F::absolute).moments(moments.len(), like);
    // A step needs as many moments as unknowns, which a chosen member of a family does not have.
    if n > MOST_NODES || 2 * n > moments.len() + at.degree() || !sizes.iter().all(F::normal) {
        return Ok(None);
    }
    let entries: Vec<_> = moments.iter().cloned().map(Wide::from).collect();
    let Some(target) = Target::new(&entries, sizes.iter().map(F::log2_size).collect(), ends) else {
        return Ok(None);
    };
    let Some(mut fit) = target.weigh(&rule.nodes) else { return Ok(None) };
    let outer = [(at.lower, &rule.nodes[0]), (at.upper, &rule.nodes[n - 1])];
    let held: Vec<F> =
        outer.into_iter().filter(|(is_end, _)| *is_end).map(|(_, node)| node.clone()).collect();
    let problem = Minimization { objective: target.objective(), held: &held, curvature: Curvature::Ignored };
    let enough = slack(moments.len(), like);
    // One step at a time, because the weights alone are often enough, and then no model is needed.
    for _ in 0..MOST_STEPS {
        if fit.distance > enough {
            newton(&problem, &mut fit, 1, |_, _| step().map(|()| false))?;
        }
    }
    Ok(Some(target.measure(&fit).map(|x| x.in_units(0))).filter(|moved| moved.nodes.len() == n))
}
