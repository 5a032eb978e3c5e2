//! The state of a search at one precision.

use super::target::Target;
use crate::algo::fit::heights::Fit;
use crate::error::Error;
use crate::list::{IntoVec, sort_by};
use crate::scalar::{Real, rising};

/// A fit, if one was found, unless the caller interrupted.
pub(crate) type Attempt<F> = Result<Option<Fit<F>>, Error>;

/// Errors and costs are given as `log₂`.
pub(crate) struct Searcher<'a, F> {
    pub target: Target<F>,
    /// Whether nodes may have both signs.
    pub(super) signed: bool,
    /// Every error must be below this. It is −∞ at a precision that cannot show a fit, not even by an error of 0.
    pub(super) budget: f64,
    /// A cost that rounding alone can leave.
    pub(super) noise: f64,
    /// The number of terms and the cost of the last fit that could not be levelled.
    pub(super) missed: Option<(usize, f64)>,
    /// Is told the cost before each solve.
    pub(super) watch: &'a dyn Fn(f64) -> Result<(), Error>,
}

impl<'a, F: Real> Searcher<'a, F> {
    pub fn new(target: Target<F>, budget: f64, watch: &'a dyn Fn(f64) -> Result<(), Error>) -> Self {
        let signed = target.curve.straddles_zero();
        let noise = target.curve.zero().machine_epsilon().log2_size();
        Self { target, signed, budget, noise, missed: None, watch }
    }

    pub(super) fn cost(&self, fit: &Fit<F>) -> f64 {
        self.target.cost(&fit.distance)
    }

    /// The node to hold where there are more unknowns than moments: at full rank and even order.
    pub(super) fn anchor(&self, nodes: &[F]) -> Vec<F> {
        let spare = (2 * nodes.len()).saturating_sub(self.target.moments.len());
        let is_end = |node: &&F| self.target.curve.is_end(node);
        nodes
            .iter()
            .filter(is_end)
            .chain(nodes.iter().filter(|node| !is_end(node)))
            .take(spare)
            .cloned()
            .into_vec()
    }
}

/// The nodes in rising order with the infinite ones last, each once.
pub(crate) fn arranged<'a, F: Real>(nodes: impl IntoIterator<Item = &'a F>) -> Vec<F> {
    let mut nodes: Vec<F> = nodes.into_iter().cloned().into_vec();
    sort_by(&mut nodes, |a, b| b.finite().cmp(&a.finite()).then(rising(a, b)));
    nodes.dedup();
    nodes
}
