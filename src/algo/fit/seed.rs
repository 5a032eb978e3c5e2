//! Where to put a new term.
//!
//! Where the fit is already close, any place will do, since the next step moves every node. Where it is not,
//! some rows lack a term altogether, and the ratio of their moments says where that term is.

use super::Fitter;
use super::relocate::arranged;
use super::target::Fit;
use crate::algo::measure::Place;
use crate::scalar::Real;

impl<F: Real> Fitter<'_, F> {
    /// Places in the support that are apart from the nodes of `fit`, the likeliest first.
    pub(super) fn seeds(&self, fit: &Fit<F>) -> Vec<Place<F>> {
        let (target, order) = (&self.target, self.target.order());
        let ends = || target.ends.iter().cloned().map(Place::At);
        let mut seeds = Vec::new();
        if 2 * fit.places.len() == order {
            // One unknown is then to spare, and only a node on an end is sure to leave the others inside.
            seeds.extend(ends());
        }
        let lack =
            |k: usize| target.moments[k].absolute().minus(&fit.moments[k].absolute()) * &target.weights[k];
        let row = (1..=order).fold(0, |row, k| if lack(k) > lack(row) { k } else { row });
        let row = if fit.places.is_empty() { order / 2 } else { row }.min(order - 1);
        let nodes: Vec<&F> = fit.nodes().collect();
        let mut wanted = vec![target.radius(row)];
        if let [.., below, above] = nodes[..(nodes.len() / 2 + 1).min(nodes.len())] {
            wanted.push(below.plus(above).shifted(-1));
        }
        wanted.extend([target.radius(0).shifted(-1), target.radius(order - 1).shifted(1)]);
        for x in wanted {
            let opposite = x.negated();
            let signs = if self.signed || !target.contains(&x) { 2 } else { 1 };
            let inside = [x, opposite].into_iter().take(signs).filter(|x| target.contains(x));
            seeds.extend(inside.filter_map(|x| self.apart(x, &nodes)).map(Place::At));
        }
        seeds.extend(ends());
        if target.ends.iter().count() < 2 {
            seeds.push(Place::Infinity);
        }
        let mut fresh = Vec::new();
        for seed in seeds {
            if !fit.places.contains(&seed) && !fresh.contains(&seed) {
                fresh.push(seed);
            }
        }
        fresh
    }

    /// `x`, or a point of the support nearby if `x` is too near one of the `nodes` for a solve to tell them apart.
    fn apart(&self, x: F, nodes: &[&F]) -> Option<F> {
        let distance = |node: &F| node.minus(&x).absolute();
        let Some(&nearest) = nodes.iter().reduce(|a, b| if distance(b) < distance(a) { b } else { a }) else {
            return Some(x);
        };
        let others = nodes.iter().copied().chain(self.target.ends.iter()).filter(|&other| other != nearest);
        let size = x.absolute().larger(nearest.absolute());
        let room = others.fold(size, |room, other| room.smaller(other.minus(nearest).absolute())).shifted(-1);
        if room.shifted(-1) < distance(nearest) {
            return Some(x);
        }
        [nearest.minus(&room), nearest.plus(&room)].into_iter().find(|x| self.target.contains(x))
    }
}

/// The places of `fit`, and `count` more halfway between neighbours, spread evenly.
pub(super) fn denser<F: Real>(fit: &Fit<F>, count: usize) -> Vec<Place<F>> {
    let nodes: Vec<&F> = fit.nodes().collect();
    let gaps = (0..count).map(|i| (2 * i + 1) * (nodes.len() - 1) / (2 * count));
    let added = gaps.map(|j| Place::At(nodes[j].plus(nodes[j + 1]).shifted(-1)));
    arranged(fit.places.iter().cloned().chain(added).collect())
}
