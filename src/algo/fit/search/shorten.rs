//! Takes from a fit what the tolerance does not need: whole terms, and then the freedom of its outer nodes.

use super::refine::FINE_GAIN;
use super::searcher::{Attempt, Searcher, arranged};
use crate::algo::fit::heights::Fit;
use crate::algo::fit::prune::prune;
use crate::algo::measure::{Measure, is_near};
use crate::error::Error;
use crate::list::{IntoVec, sort_by};
use crate::scalar::{Real, Wide, rising};

/// Two descents to one minimum each stop within some [`FINE_GAIN`]s of it. Costs that are this close are taken for the same minimum's.
const SAME_COST: f64 = 20.0 * FINE_GAIN;

impl<F: Real> Searcher<'_, F> {
    /// Drops terms while the others can make up for them. Then puts nodes on the ends that they are near, or on 0,
    /// where the tolerance allows it. Infinity comes last, so that a tie does not make a limit.
    pub fn shorten(&mut self, mut fit: Fit<F>) -> Result<Measure<Wide<F>>, Error> {
        let curve = self.target.curve.clone();
        prune(&curve, &mut fit, &[], &curve.zero().constant(f64::INFINITY), &mut |terms| {
            let nodes = arranged(terms.iter().map(|term| &term.node));
            self.within(&nodes, &self.anchor(&nodes))
        })?;
        let mut held: Vec<F> = fit.nodes().filter(|node| curve.is_end(node)).cloned().into_vec();
        for mark in curve.ends().chain(self.signed.then(|| curve.zero())) {
            let mut nodes = arranged(fit.finite_nodes());
            sort_by(&mut nodes, |a, b| rising(&a.minus(mark).absolute(), &b.minus(mark).absolute()));
            let Some(nearest) = nodes.first() else { break };
            // A lone node is measured against its own size.
            let neighbour = nodes.get(1).cloned().unwrap_or_else(|| mark.plus(nearest));
            if nearest != mark && is_near(nearest, &neighbour, Some(mark)) && !held.contains(nearest) {
                self.replace(&mut fit, &mut held, &nodes[..1], std::slice::from_ref(mark))?;
            }
        }
        // The nodes that have run far from the rest are tried as an excess.
        let vacant: Vec<F> =
            curve.infinities().filter(|end| fit.nodes().all(|node| node != *end)).cloned().into_vec();
        let mut nodes = arranged(fit.finite_nodes());
        sort_by(&mut nodes, |a, b| rising(&b.absolute(), &a.absolute()));
        for count in (1..=vacant.len()).rev() {
            let ran_away = nodes
                .get(count)
                .is_some_and(|next| !next.vanishes() && is_near(&nodes[count - 1], next, None));
            if ran_away && self.replace(&mut fit, &mut held, &nodes[..count], &vacant[..count])? {
                break;
            }
        }
        Ok(self.target.measure(&fit))
    }

    /// Replaces `old` nodes of `fit` by `new` ones, which are then `held`, if the tolerance allows it.
    fn replace(&mut self, fit: &mut Fit<F>, held: &mut Vec<F>, old: &[F], new: &[F]) -> Result<bool, Error> {
        let nodes = arranged(fit.nodes().filter(|node| !old.contains(node)).chain(new));
        let more = [held, new].concat();
        let Some(moved) = self.within(&nodes, &more)? else { return Ok(false) };
        *fit = moved;
        *held = more;
        Ok(true)
    }

    /// The fit reached from `nodes`, if it is within the tolerance.
    fn within(&mut self, nodes: &[F], held: &[F]) -> Attempt<F> {
        match self.optimize(nodes, held)? {
            Some(fit) if !self.was_missed(&fit) => self.level(&fit, held),
            _ => Ok(None),
        }
    }

    /// Whether `fit` is out of tolerance and, by its cost, the one that the growth has already failed to level.
    fn was_missed(&self, fit: &Fit<F>) -> bool {
        let is_same = |(terms, cost): (usize, f64)| {
            terms == fit.terms.len() && (self.cost(fit) - cost).abs() < SAME_COST
        };
        self.missed.is_some_and(is_same) && self.target.compare(fit).worst > self.budget
    }
}
