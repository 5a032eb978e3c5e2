//! Moves all the nodes at once, by one linear least-squares solve.
//!
//! With S the shift `m[k] → m[k+1]`, moments have the nodes of the polynomial q exactly when `q(S)·m = 0`. Write
//! the new polynomial as `q·σ`, with `σ = 1 + Σ cⱼ/(x − xⱼ)`. It annihilates the data a if
//!
//! ```text
//! a + Σ cⱼ·uⱼ = Σ wⱼ·(xⱼᵏ)        where (S − xⱼ)·uⱼ = a,
//! ```
//!
//! which is linear in c and w. The new nodes are the zeros of σ. This is the Steiglitz–McBride iteration, in
//! the basis of vector fitting: on data of the right rank it is exact from any start.
//! [Newton's method](crate::algo::fit::newton) takes the same path, but only from near a minimum.

use super::searcher::arranged;
use super::target::Target;
use crate::algo::fit::powers::{PowerCurve, Powers};
use crate::algo::fit::secular::{Fraction, Secular};
use crate::algo::qr::Qr;
use crate::list::{IntoVec, copied, filled};
use crate::scalar::{Real, length};

/// A step is halved at most this often, to keep the nodes real.
const MOST_HALVINGS: usize = 10;

impl<F: Real> Target<F> {
    /// Prony's nodes for the data, weighted by the present `nodes`, and the cost that it predicts.
    pub(super) fn relocated(&self, nodes: &[F], held: &[F]) -> Option<(Vec<F>, f64)> {
        let mut held = self.with_tied(nodes, held);
        let mut nodes = copied(nodes);
        // A node that leaves the support is put on its end, and the others must then allow for that.
        loop {
            let (mut secular, predicted) = self.step(&nodes, &held)?;
            let mut zeros = (0..MOST_HALVINGS).find_map(|_| {
                secular.zeros().or_else(|| {
                    secular.halve();
                    None
                })
            })?;
            nodes.retain(|node| held.contains(node));
            let count = held.len();
            for zero in &mut zeros {
                if let Some(end) = self.barrier(zero) {
                    held.extend((!held.contains(end)).then(|| end.clone()));
                    zero.clone_from(end);
                }
            }
            nodes = arranged(nodes.iter().chain(&zeros));
            if held.len() == count {
                return Some((nodes, predicted));
            }
        }
    }

    /// The nodes `held`, and both infinities if `nodes` has the one that stands for the pair.
    pub(super) fn with_tied<'a>(&self, nodes: impl IntoIterator<Item = &'a F>, held: &[F]) -> Vec<F> {
        let is_tied =
            self.curve.has_two_infinities() && nodes.into_iter().any(|node| *node == self.curve.lower);
        held.iter().chain(self.curve.infinities().filter(|_| is_tied)).cloned().into_vec()
    }

    /// σ for the nodes that are not `held`, and the cost that its linear problem leaves.
    fn step(&self, nodes: &[F], held: &[F]) -> Option<(Secular<F>, f64)> {
        let curve = &self.curve;
        let objective = self.objective();
        let terms: Vec<_> = nodes.iter().map(|node| curve.term(node.clone(), node.int(1))).into_vec();
        let mut qr = Qr::new(self.moments.len(), 2 * nodes.len());
        let mut fractions = Vec::new();
        for term in &terms {
            qr.push(objective.metric.apply(&term.column).iter().cloned());
        }
        for term in terms.iter().filter(|term| !held.contains(&term.node)) {
            let fraction = curve.fraction(term);
            qr.push(objective.metric.apply(self.filtered(&fraction, term.peak)).into_owned());
            fractions.push(fraction);
        }
        let mut data = objective.target().into_owned();
        qr.reduce(&mut data);
        let coefficients: Vec<F> = qr.back_substitute(&data)[nodes.len()..].iter().map(F::negated).into_vec();
        let distance = length(data.get(qr.columns()..).unwrap_or_default(), curve.zero());
        let takeover = self.radius(self.order() - 1).larger(self.radius(self.order().saturating_sub(2)));
        (coefficients.iter().all(F::finite) && distance.finite())
            .then(|| (Secular { fractions, coefficients, takeover }, self.cost(&distance)))
    }

    /// `φ(S)·a`. The solution is the one that is zero at the node's `peak`, away from which both directions are stable.
    fn filtered(&self, fraction: &Fraction<F>, peak: usize) -> Vec<F> {
        let Powers { rises, falls, .. } = &self.curve.columns;
        let a = &self.moments;
        let mut u = filled(self.curve.zero().clone(), a.len());
        let (Fraction::Inner(x) | Fraction::Outer(x)) = fraction else {
            (1..a.len()).for_each(|k| u[k - 1] = a[k].times(&falls[k - 1]));
            return u;
        };
        // u[k+1] = x·u[k] + source(k), in the unit of row k + 1.
        let source = |k: usize| {
            if let Fraction::Inner(_) = fraction { a[k].times(&rises[k]) } else { a[k + 1].clone() }
        };
        (peak..self.order()).for_each(|k| u[k + 1] = u[k].times(x) * &rises[k] + source(k));
        let inverse = x.inverse();
        (0..peak).rev().for_each(|k| u[k] = u[k + 1].minus(&source(k)) * &falls[k] * &inverse);
        u
    }

    /// The end through which a zero of σ has left the support, if it has.
    fn barrier(&self, x: &F) -> Option<&F> {
        let PowerCurve { lower, upper, .. } = &self.curve;
        let (crossed, other) = if x < lower { (lower, upper) } else { (upper, lower) };
        if !x.finite() {
            return Some(self.curve.infinities().next().unwrap_or(upper));
        }
        // Far outside a half-line is just past its infinite end.
        let is_near =
            || x.minus(crossed).absolute() < self.radius((self.order() - 1) / 2) + crossed.absolute();
        (!self.curve.contains(x)).then(|| if other.finite() || is_near() { crossed } else { other })
    }
}
