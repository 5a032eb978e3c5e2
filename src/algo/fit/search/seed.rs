//! Where to put a new term.
//!
//! Where the fit is already close, any place will do, since the next step moves every node. Where it is not,
//! some rows lack a term altogether, and the ratio of their moments says where that term is.

use super::searcher::{Searcher, arranged};
use crate::algo::fit::heights::Fit;
use crate::scalar::Real;

impl<F: Real> Searcher<'_, F> {
    /// Points of the support that are apart from the nodes of `fit`, the likeliest first.
    pub(super) fn seeds(&self, fit: &Fit<F>) -> Vec<F> {
        let target = &self.target;
        let order = self.target.order();
        let curve = &target.curve;
        let fitted = target.compare(fit).moments;
        let mut seeds = Vec::new();
        if 2 * fit.terms.len() == order {
            // One unknown is then to spare, and only a node on an end is sure to leave the others inside.
            seeds.extend(curve.ends().cloned());
        }
        let lack = |k: usize| target.moments[k].absolute().minus(&fitted[k].absolute()) * &target.weights[k];
        let row = (1..=order).fold(0, |row, k| if lack(k) > lack(row) { k } else { row });
        let row = if fit.terms.is_empty() { order / 2 } else { row }.min(order - 1);
        let nodes = arranged(fit.finite_nodes());
        let mut wanted = vec![target.radius(row)];
        if let [.., below, above] = &nodes[..(nodes.len() / 2 + 1).min(nodes.len())] {
            wanted.push(below.plus(above).shifted(-1));
        }
        wanted.extend([target.radius(0).shifted(-1), target.radius(order - 1).shifted(1)]);
        for x in wanted {
            let opposite = x.negated();
            let signs = if self.signed || !curve.contains(&x) { 2 } else { 1 };
            let inside = [x, opposite].into_iter().take(signs).filter(|x| curve.contains(x));
            seeds.extend(inside.filter_map(|x| self.apart(x, &nodes)));
        }
        seeds.extend(curve.ends().cloned());
        seeds.extend(curve.infinities().next().cloned());
        let mut fresh = Vec::new();
        for seed in seeds {
            if fit.nodes().all(|node| *node != seed) && !fresh.contains(&seed) {
                fresh.push(seed);
            }
        }
        fresh
    }

    /// `x`, or a point of the support nearby if `x` is too near one of the `nodes` for a solve to tell them apart.
    fn apart(&self, x: F, nodes: &[F]) -> Option<F> {
        let distance = |node: &F| node.minus(&x).absolute();
        let Some(nearest) = nodes.iter().reduce(|a, b| if distance(b) < distance(a) { b } else { a }) else {
            return Some(x);
        };
        let others = nodes.iter().chain(self.target.curve.ends()).filter(|&other| other != nearest);
        let size = x.absolute().larger(nearest.absolute());
        let room = others.fold(size, |room, other| room.smaller(other.minus(nearest).absolute())).shifted(-1);
        if room.shifted(-1) < distance(nearest) {
            return Some(x);
        }
        [nearest.minus(&room), nearest.plus(&room)].into_iter().find(|x| self.target.curve.contains(x))
    }
}
