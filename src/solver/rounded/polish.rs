//! Fits a Gauss rule to all the entries of a row in another basis, by the Gauss–Newton method.
//!
//! The rule of r nodes has the first 2r entries with all their noise, and magnifies that noise in the later ones. Least squares spreads
//! it over all of them. If r nodes can fit, the rule starts with most of their digits, and a step or two find the rest.

use crate::algo::sensitivity::{Atom, responses};
use crate::algo::{Measure, confine};
use crate::error::{Error, Halt};
use crate::hankel::Factor;
use crate::scalar::{Arithmetic, Floating, Real, Wide};
use crate::solver::basis::InBasis;
use crate::solver::settings::Settings;

/// A step takes about 16 operations for each entry and each pair of nodes. Up to this many such pairs, it takes under a second.
const MOST_WORK: usize = 1 << 22;

/// Where the nodes are ill-determined, a step that brings them nearer can first raise the errors, by the square of its length. The
/// steps after it take that back. So the iteration ends only after this many in a row have not halved the least errors so far.
const MOST_IDLE_STEPS: usize = 3;

/// The best rule that the steps reach from `rule`, or the first that is well within the `tolerance`. `None` if they gain nothing.
pub(super) fn polished<F: Real>(
    basis: &InBasis<F>,
    rule: &Measure<Wide<F>>,
    tolerance: &Wide<F>,
    settings: &Settings,
) -> Result<Option<Measure<Wide<F>>>, Error> {
    let len = basis.entries.len();
    let rank = rule.nodes.len();
    if rank == 0 || 2 * rank > len || len * rank * rank > MOST_WORK {
        return Ok(None);
    }
    let mut fit = Fit::new(basis, rule.clone());
    let mut least = fit.length.clone();
    let mut best = None;
    let mut idle_steps = 0;
    while idle_steps < MOST_IDLE_STEPS
        && let Some(next) = fit.step(basis, settings)?
    {
        fit = next;
        idle_steps += 1;
        if fit.length.shifted(1).below(&least) {
            least = fit.length.clone();
            best = Some(fit.rule.clone());
            idle_steps = 0;
        }
        if least.shifted(4).below(tolerance) {
            break;
        }
    }
    Ok(best)
}

struct Fit<F> {
    rule: Measure<Wide<F>>,
    scales: Vec<Wide<F>>,
    /// What the rule leaves of each entry, over its scale.
    errors: Vec<Wide<F>>,
    /// The Euclidean length of those.
    length: Wide<F>,
}

impl<F: Real> Fit<F> {
    fn new(basis: &InBasis<F>, rule: Measure<Wide<F>>) -> Self {
        let scales = basis.scales(&rule);
        let relative = |(error, scale): (Wide<F>, &Wide<F>)| {
            if scale.value.vanishes() { scale.clone() } else { error / scale }
        };
        let errors: Vec<_> = basis.errors(&rule).into_iter().zip(&scales).map(relative).collect();
        let length = errors.iter().fold(errors[0].int(0), |sum, error| sum + error.squared()).square_root();
        Self { rule, scales, errors, length }
    }

    /// `None` if the step leaves no rule. A node that reaches an end stays there.
    fn step(&self, basis: &InBasis<F>, settings: &Settings) -> Result<Option<Self>, Error> {
        let like = &self.length.value.int(0);
        let atom = |(node, weight): (&Wide<F>, &Wide<F>)| {
            let is_at_end = basis.ends.iter().any(|end| end.minus(node).value.vanishes());
            Atom {
                node: node.clone(),
                complement: None,
                weight: weight.clone(),
                is_at_end,
                is_held: is_at_end,
            }
        };
        let atoms: Vec<_> = self.rule.nodes.iter().zip(&self.rule.weights).map(atom).collect();
        let progress = |done, total| Ok(settings.watch.step("fit", like.bits(), done, total)?);
        let found = match responses(
            &atoms,
            &[],
            self.errors.len(),
            Some((&basis.monic, &self.scales)),
            like,
            progress,
        ) {
            Ok(found) => found,
            Err(Halt::Fail(error)) => return Err(error),
            // The terms are too nearly dependent, so fewer would do.
            Err(_) => return Ok(None),
        };
        let mut rule = self.rule.clone();
        for (j, [of_node, of_weight]) in found.atoms.iter().enumerate() {
            rule.nodes[j] += of_node.to(&self.errors);
            rule.weights[j] += of_weight.to(&self.errors);
        }
        confine(&mut rule.nodes, &basis.ends, Factor::ONE);
        let is_rule =
            rule.nodes.is_sorted_by(Wide::below) && rule.weights.iter().all(|weight| weight.value.positive());
        Ok(is_rule.then(|| Self::new(basis, rule)))
    }
}
