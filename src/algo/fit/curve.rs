//! The rank-one terms, with each row in a unit of its own: `c(t)[k] = S[k]·tᵏ`.
//!
//! Each column is scaled so that its largest entry, the *peak* p, is ±1, and is built outward from there by
//! the ratios `S[k+1]/S[k]`. So nothing overflows at any order, and only what is negligible underflows. The
//! nodes ±∞ stand for mass at infinity, whose column is the last axis. On the whole line at odd order that
//! axis has either sign, and mass at both infinities also gives the axis before it: the node −∞ stands for that.
//! A curve can instead keep [its infinities apart](Curve::part_infinities), as two ends.
//!
//! A node moves along a straight line in `(α, β)`, with `t = β/α` and `κ = p/d`:
//!
//! ```text
//! t(δ) = t·(1 + (1 − κ)δ)/(1 − κδ)        ∂c[k]/∂δ = (k − p)·c[k]
//! ```
//!
//! That line leaves the peak unchanged to first order, and reaches 0 and ∞ in a finite step.

use super::secular::Fraction;
use crate::algo::eigenvalues::rising;
use crate::algo::measure::Measure;
use crate::hankel::Ends;
use crate::list::{IntoVec, filled, sort_by};
use crate::scalar::{Arithmetic, Real, Wide, fused};

/// A multiple of one column.
#[derive(Clone, Debug)]
pub(crate) struct Term<F> {
    pub node: F,
    pub peak: usize,
    pub column: Vec<F>,
    pub height: F,
}

#[derive(Clone)]
pub(crate) struct Curve<F> {
    pub scales: Vec<Wide<F>>,
    /// The ends of the support, which may be infinite.
    pub lower: F,
    pub upper: F,
    is_closed: bool,
    /// `S[k+1]/S[k]` and its inverse.
    pub rises: Vec<F>,
    pub falls: Vec<F>,
    /// The corners `(k, log₂ S[k])` of the least concave function above the scales: the possible peaks.
    corners: Vec<(usize, f64)>,
    /// `−d..=d`.
    integers: Vec<F>,
}

impl<F: Real> Curve<F> {
    /// `None` if the scales are too uneven for the range of `F`.
    pub fn new(scales: Vec<Wide<F>>, ends: &Ends<F>) -> Option<Self> {
        let like = scales[0].value.int(0);
        let order = scales.len() as i32 - 1;
        let rises: Vec<F> = scales.windows(2).map(|pair| pair[1].over(&pair[0]).in_units(0)).into_vec();
        let falls: Vec<F> = rises.iter().map(F::inverse).into_vec();
        let levels: Vec<f64> = scales.iter().map(Wide::log2_size).into_vec();
        let corners = concave_hull(&levels);
        // A column that underflows in a dip of the scales would not come back after it.
        let range = -like.least_normal().log2_size() / 2.0;
        let shallow = corners.windows(2).all(|side| {
            (side[0].0..side[1].0)
                .all(|k| side[0].1 + slope(side[0], side[1]) * (k - side[0].0) as f64 - levels[k] < range)
        });
        (shallow && levels.windows(2).all(|pair| (pair[1] - pair[0]).abs() < range)).then(|| Self {
            lower: ends.lower.clone().unwrap_or_else(|| like.constant(f64::NEG_INFINITY)),
            upper: ends.upper.clone().unwrap_or_else(|| like.constant(f64::INFINITY)),
            is_closed: ends.is_line(),
            integers: (-order..=order).map(|n| like.int(n)).into_vec(),
            scales,
            rises,
            falls,
            corners,
        })
    }

    /// A bound on the size of the entries that can cancel, in any sum of terms, as a multiple of the norm of that sum.
    ///
    /// An odd entry's terms are at most `S[k]/√(S[k−1]·S[k+1])` times the mean of its neighbours'. The last has a finite end
    /// instead, since `|t| ≤ ±t + 2·|end|`.
    pub fn cancellation(&self) -> F {
        let zero = self.zero().clone();
        let order = self.order();
        if !(self.lower.negative() && self.upper.positive()) {
            return zero;
        }
        let inner = (1..order).step_by(2).map(|k| (self.rises[k - 1].times(&self.falls[k])).square_root());
        let end = self.lower.absolute().smaller(self.upper.clone());
        let last = (order % 2 == 1).then(|| end.shifted(1).times_plus(&self.rises[order - 1], &zero.int(1)));
        inner.fold(zero.clone(), F::larger) + last.unwrap_or(zero)
    }

    /// Puts the peaks of later terms where they are largest under the scales `2^levels[k]`, for a metric that is far from
    /// the curve's own.
    pub fn set_peaks(&mut self, levels: &[f64]) {
        self.corners = concave_hull(levels);
    }

    pub fn order(&self) -> usize {
        self.rises.len()
    }

    pub fn zero(&self) -> &F {
        &self.integers[self.order()]
    }

    /// On the whole line the two infinities are one point, and a node can pass through it.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Makes each infinity an end, which no node passes, with the column that a node has as it goes there. Then every term is the
    /// limit of one node, as it must be where the terms are counted.
    pub fn part_infinities(&mut self) {
        self.is_closed = false;
    }

    /// Whether mass at `+∞` and at `−∞` differ, as on the line at odd order.
    pub fn has_two_infinities(&self) -> bool {
        self.is_closed() && self.order() % 2 == 1
    }

    /// The infinite node that `node` becomes by growing.
    pub fn infinity_beyond(&self, node: &F) -> F {
        node.constant(if node.negative() && !self.is_closed() { f64::NEG_INFINITY } else { f64::INFINITY })
    }

    /// The ends that are finite.
    pub fn ends(&self) -> impl Iterator<Item = &F> {
        [&self.lower, &self.upper].into_iter().filter(|end| end.finite())
    }

    /// The nodes that stand for the infinite ends, in the order in which an excess needs them.
    pub fn infinities(&self) -> impl Iterator<Item = &F> {
        let count = if self.has_two_infinities() { 2 } else { 1 };
        [&self.upper, &self.lower].into_iter().filter(|end| !end.finite()).take(count)
    }

    pub fn is_end(&self, node: &F) -> bool {
        *node == self.lower || *node == self.upper
    }

    pub fn contains(&self, node: &F) -> bool {
        self.lower <= *node && *node <= self.upper
    }

    pub fn term(&self, node: F, height: F) -> Term<F> {
        let order = self.order();
        let node =
            if node.finite() || self.has_two_infinities() { node } else { self.infinity_beyond(&node) };
        let regular = is_regular(&node);
        let peak = if regular {
            let size = node.log2_size();
            let climbing = self
                .corners
                .windows(2)
                .take_while(|side| side[1].1 - side[0].1 + size * (side[1].0 - side[0].0) as f64 > 0.0);
            self.corners[climbing.count()].0
        } else if node.vanishes() {
            0
        } else {
            order - usize::from(self.has_two_infinities() && node.negative())
        };
        let mut column = filled(self.zero().clone(), order + 1);
        column[peak] = height.int(if node.negative() && peak % 2 == 1 { -1 } else { 1 });
        if regular {
            fused::<F, _>(
                #[inline(always)]
                || {
                    let mut entry = column[peak].clone();
                    let inverse = node.inverse();
                    for (next, rise) in column[peak + 1..].iter_mut().zip(&self.rises[peak..]) {
                        entry *= rise.times(&node);
                        next.clone_from(&entry);
                    }
                    entry.clone_from(&column[peak]);
                    for (next, fall) in column[..peak].iter_mut().zip(&self.falls[..peak]).rev() {
                        entry *= fall.times(&inverse);
                        next.clone_from(&entry);
                    }
                },
            );
        }
        Term { node, peak, column, height }
    }

    /// `k − p` for each k.
    pub fn offsets(&self, term: &Term<F>) -> &[F] {
        &self.integers[self.order() - term.peak..][..=self.order()]
    }

    /// `κ = p/d`.
    pub fn peak_share(&self, term: &Term<F>) -> f64 {
        term.peak as f64 / self.order() as f64
    }

    /// `∂c/∂δ`. At 0 and ∞, where t has no size to measure δ by, it is the next axis.
    pub fn tangent(&self, term: &Term<F>) -> Vec<F> {
        if is_regular(&term.node) {
            return term.column.iter().zip(self.offsets(term)).map(|(c, offset)| c.times(offset)).into_vec();
        }
        let mut tangent = filled(self.zero().clone(), self.order() + 1);
        tangent[term.peak.abs_diff(1)] = term.column[term.peak].clone();
        tangent
    }

    /// What a unit of δ counts for at least, in radians. A column that is all but one axis hardly turns, but its
    /// tangent holds only until another entry overtakes the peak.
    pub fn least_turn(&self, term: &Term<F>) -> F {
        let size = |otherwise: &F| if is_regular(&term.node) { &term.node } else { otherwise }.log2_size();
        match self.corners[..] {
            [first, second, ..] if term.peak == 0 => {
                self.zero().two_to(size(&self.falls[0]) + slope(first, second))
            }
            [.., before, last] if term.peak == last.0 => {
                self.zero().two_to(-size(self.balanced_node()) - slope(before, last))
            }
            // Between two peaks, δ is a relative change of the node, and four such are trusted.
            _ => self.zero().constant(0.25),
        }
    }

    /// `⟨dual, ∂²c/∂δ²⟩`, for a dual that is orthogonal to the column.
    pub fn bend(&self, term: &Term<F>, tangent: &[F], dual: &[F]) -> F {
        let order = self.order();
        let zero = self.zero();
        if is_regular(&term.node) {
            let mut bend = zero.clone();
            let twist = zero.constant(1.0 - 2.0 * self.peak_share(term));
            for ((entry, offset), dual) in tangent.iter().zip(self.offsets(term)).zip(dual) {
                bend += offset.minus(&twist) * entry * dual;
            }
            bend
        } else if order == 1 {
            zero.clone()
        } else if term.peak == 0 {
            (self.rises[1].times(&self.falls[0]) * &dual[2]).shifted(1)
        } else {
            let ratio = self.rises[order - 1].times(&self.falls[order - 2]);
            (ratio * &dual[order - 2] * &term.column[order]).shifted(1)
        }
    }

    /// The sign of the δ that leads from an end into the support, or `None` where both signs do.
    pub fn inward(&self, term: &Term<F>) -> Option<i32> {
        let rising = match &term.node {
            _ if self.is_closed() => return None,
            node if *node == self.lower => 1,
            node if *node == self.upper => -1,
            _ => return None,
        };
        // δ scales a regular node, and at infinity it is a multiple of 1/t.
        Some(if term.node.negative() || !term.node.finite() { -rising } else { rising })
    }

    /// The fraction φ by which a factor `1 + c·φ` of the node polynomial moves this node. The forms make that factor
    /// about 1 at the middle row. With only the first, a solve could shrink every row by drawing a large node in.
    pub fn fraction(&self, term: &Term<F>) -> Fraction<F> {
        match term.node.clone() {
            node if !node.finite() => Fraction::Linear,
            node if 2 * term.peak <= self.order() => Fraction::Inner(node),
            node => Fraction::Outer(node),
        }
    }

    /// The c for which that factor vanishes at `t(δ)`, to first order.
    pub fn coefficient(&self, term: &Term<F>, delta: &F) -> F {
        match self.fraction(term) {
            Fraction::Linear => -delta.over(self.balanced_node()),
            Fraction::Inner(node) if node.vanishes() => -delta.times(&self.falls[0]),
            Fraction::Inner(node) => -delta.times(&node),
            Fraction::Outer(_) => delta.negated(),
        }
    }

    /// The node whose column has its last two entries equal.
    pub fn balanced_node(&self) -> &F {
        &self.falls[self.order() - 1]
    }

    /// The node from which the last entry is the peak. It lies past the balanced node where the scale before the last is in a dip.
    pub fn takeover(&self) -> F {
        match self.corners[..] {
            [.., before, last] if before.0 + 1 < last.0 => {
                self.zero().two_to(-slope(before, last)).larger(self.balanced_node().clone())
            }
            _ => self.balanced_node().clone(),
        }
    }

    /// `t(δ)`, stopped at the ends of the support.
    pub fn moved(&self, term: &Term<F>, delta: &F) -> F {
        let node = &term.node;
        let moved = if delta.vanishes() {
            node.clone()
        } else if node.vanishes() {
            delta.times(&self.falls[0])
        } else if !node.finite() {
            let inward = self.is_closed() || delta.negative() == node.negative();
            if inward { self.falls[self.order() - 1].over(delta) } else { node.clone() }
        } else {
            let alpha = delta.int(1) - delta.constant(self.peak_share(term)) * delta;
            if alpha.positive() || self.is_closed() && alpha.negative() {
                delta.over(&alpha) * node + node
            } else {
                self.infinity_beyond(node)
            }
        };
        self.nearest_node(moved)
    }

    /// The point of the support nearest to `x`.
    pub fn nearest_node(&self, x: F) -> F {
        x.larger(self.lower.clone()).smaller(self.upper.clone())
    }

    /// The measure of terms whose heights are in units of `2^unit`.
    pub fn measure(&self, terms: &[Term<F>], unit: i64) -> Measure<Wide<F>> {
        let mut terms: Vec<_> = terms.iter().into_vec();
        sort_by(&mut terms, |a, b| rising(&a.node, &b.node));
        let mut measure = Measure::default();
        for Term { node, peak, column, height } in terms {
            // At the peak p the term adds w·tᵖ to its moment.
            let share = Wide::new(height.times(&column[*peak]), unit) / &self.scales[*peak];
            if node.finite() {
                let node = Wide::from(node.clone());
                measure.weights.push(share / node.power(*peak));
                measure.nodes.push(node);
            } else if *peak < self.order() {
                measure.excess = vec![share, height.int(0).into()];
            } else {
                measure.excess.pop();
                measure.excess.push(share);
            }
        }
        measure
    }
}

/// Neither 0 nor ∞.
pub(crate) fn is_regular<F: Real>(node: &F) -> bool {
    node.finite() && !node.vanishes()
}

fn slope(from: (usize, f64), to: (usize, f64)) -> f64 {
    (to.1 - from.1) / (to.0 - from.0) as f64
}

/// The least concave function above the `levels`, of which the first and the last are finite.
pub(crate) fn concave_envelope(levels: &[f64]) -> Vec<f64> {
    let mut envelope = levels.to_vec();
    for side in concave_hull(levels).windows(2) {
        let (first, level) = side[0];
        for (k, entry) in envelope[first..side[1].0].iter_mut().enumerate() {
            *entry = level + slope(side[0], side[1]) * k as f64;
        }
    }
    envelope
}

fn concave_hull(levels: &[f64]) -> Vec<(usize, f64)> {
    let mut hull = Vec::with_capacity(levels.len());
    for point in levels.iter().copied().enumerate().filter(|(_, level)| level.is_finite()) {
        while matches!(hull[..], [.., before, last] if slope(before, last) <= slope(last, point)) {
            hull.pop();
        }
        hull.push(point);
    }
    hull
}
