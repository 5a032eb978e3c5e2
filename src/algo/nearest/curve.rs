//! The rank-one terms in the coordinates where the norm is Euclidean: `c(t)[k] = S[k]·tᵏ`.
//!
//! Each column is scaled so that its largest entry, the *crest* p, is ±1, and is built outward from there by
//! the ratios `S[k+1]/S[k]`. So nothing overflows at any order, and only what is negligible underflows. The
//! nodes ±∞ stand for mass at infinity, whose column is the last axis.
//!
//! A node moves along a straight line in `(α, β)`, with `t = β/α` and `κ = p/d`:
//!
//! ```text
//! t(δ) = t·(1 + (1 − κ)δ)/(1 − κδ)        ∂c[k]/∂δ = (k − p)·c[k]
//! ```
//!
//! That line leaves the crest unchanged to first order, and reaches 0 and ∞ in a finite step.

use crate::algo::secular::Fraction;
use crate::hankel::Ends;
use crate::scalar::{Arithmetic, Real, Wide, fused};

/// A multiple of one column.
#[derive(Clone, Debug)]
pub(super) struct Term<F> {
    pub node: F,
    pub crest: usize,
    pub column: Vec<F>,
    pub height: F,
}

pub(super) struct Curve<F> {
    pub scales: Vec<Wide<F>>,
    /// The ends of the support, which may be infinite.
    pub lower: F,
    pub upper: F,
    /// `S[k+1]/S[k]` and its inverse.
    rises: Vec<F>,
    falls: Vec<F>,
    /// The corners `(k, log₂ S[k])` of the least concave function above the scales: the possible crests.
    corners: Vec<(usize, f64)>,
    /// `−d..=d`.
    integers: Vec<F>,
}

impl<F: Real> Curve<F> {
    /// `None` if the scales are too uneven for the range of `F`.
    pub fn new(scales: Vec<Wide<F>>, ends: &Ends<F>) -> Option<Self> {
        let (like, order) = (scales[0].value.int(0), scales.len() as i32 - 1);
        let rises: Vec<F> = scales.windows(2).map(|pair| pair[1].over(&pair[0]).in_units(0)).collect();
        let falls: Vec<F> = rises.iter().map(F::inverse).collect();
        let levels: Vec<f64> = scales.iter().map(Wide::log2_size).collect();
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
            integers: (-order..=order).map(|n| like.int(n)).collect(),
            scales,
            rises,
            falls,
            corners,
        })
    }

    pub fn order(&self) -> usize {
        self.rises.len()
    }

    pub fn zero(&self) -> &F {
        &self.integers[self.order()]
    }

    /// On the whole line the two infinities are one point, and a node can pass through it.
    pub fn is_closed(&self) -> bool {
        !self.lower.finite() && !self.upper.finite()
    }

    pub fn term(&self, node: F, height: F) -> Term<F> {
        let order = self.order();
        let node = if self.is_closed() && !node.finite() { self.upper.clone() } else { node };
        let regular = is_regular(&node);
        let crest = if regular {
            let size = node.log2_size();
            let climbing = self
                .corners
                .windows(2)
                .take_while(|side| side[1].1 - side[0].1 + size * (side[1].0 - side[0].0) as f64 > 0.0);
            self.corners[climbing.count()].0
        } else if node.vanishes() {
            0
        } else {
            order
        };
        let mut column = vec![self.zero().clone(); order + 1];
        column[crest] = height.int(if node.negative() && crest % 2 == 1 { -1 } else { 1 });
        if regular {
            fused(
                #[inline(always)]
                || {
                    let (mut entry, inverse) = (column[crest].clone(), node.inverse());
                    for (next, rise) in column[crest + 1..].iter_mut().zip(&self.rises[crest..]) {
                        entry *= rise.times(&node);
                        next.clone_from(&entry);
                    }
                    entry.clone_from(&column[crest]);
                    for (next, fall) in column[..crest].iter_mut().zip(&self.falls[..crest]).rev() {
                        entry *= fall.times(&inverse);
                        next.clone_from(&entry);
                    }
                },
            );
        }
        Term { node, crest, column, height }
    }

    /// `k − p` for each k.
    pub fn offsets(&self, term: &Term<F>) -> &[F] {
        &self.integers[self.order() - term.crest..][..=self.order()]
    }

    /// κ.
    pub fn lean(&self, term: &Term<F>) -> f64 {
        term.crest as f64 / self.order() as f64
    }

    /// `∂c/∂δ`. At 0 and ∞, where t has no size to measure δ by, it is the next axis.
    pub fn tangent(&self, term: &Term<F>) -> Vec<F> {
        if is_regular(&term.node) {
            return term.column.iter().zip(self.offsets(term)).map(|(c, offset)| c.times(offset)).collect();
        }
        let mut tangent = vec![self.zero().clone(); self.order() + 1];
        tangent[term.crest.abs_diff(1)] = term.column[term.crest].clone();
        tangent
    }

    /// What a unit of δ counts for at least, in radians. A column that is all but one axis hardly turns, but its
    /// tangent holds only until another entry overtakes the crest.
    pub fn least_turn(&self, term: &Term<F>) -> F {
        let size = |otherwise: &F| if is_regular(&term.node) { &term.node } else { otherwise }.log2_size();
        match self.corners[..] {
            [first, second, ..] if term.crest == 0 => {
                self.zero().two_to(size(&self.falls[0]) + slope(first, second))
            }
            [.., before, last] if term.crest == last.0 => {
                self.zero().two_to(-size(self.reach()) - slope(before, last))
            }
            // Between two crests, δ is a relative change of the node, and four such are trusted.
            _ => self.zero().constant(0.25),
        }
    }

    /// `⟨dual, ∂²c/∂δ²⟩`, for a dual that is orthogonal to the column.
    pub fn bend(&self, term: &Term<F>, tangent: &[F], dual: &[F]) -> F {
        let (order, zero) = (self.order(), self.zero());
        if is_regular(&term.node) {
            let (mut bend, twist) = (zero.clone(), zero.constant(1.0 - 2.0 * self.lean(term)));
            for ((entry, offset), dual) in tangent.iter().zip(self.offsets(term)).zip(dual) {
                bend += offset.minus(&twist) * entry * dual;
            }
            bend
        } else if order == 1 {
            zero.clone()
        } else if term.crest == 0 {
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

    /// The fraction φ and coefficient c for which `1 + c·φ` vanishes at `t(δ)`, to first order.
    pub fn fraction(&self, term: &Term<F>, delta: &F) -> (Fraction<F>, F) {
        let (node, minus) = (term.node.clone(), delta.negated());
        if node.vanishes() {
            (Fraction::Inner(node), minus * &self.falls[0])
        } else if !node.finite() {
            (Fraction::Linear, minus / self.reach())
        } else if 2 * term.crest <= self.order() {
            (Fraction::Inner(node), minus * &term.node)
        } else {
            (Fraction::Outer(node), minus)
        }
    }

    /// The node whose column has its last two entries equal.
    pub fn reach(&self) -> &F {
        &self.falls[self.order() - 1]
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
            let alpha = delta.int(1) - delta.constant(self.lean(term)) * delta;
            if alpha.positive() || self.is_closed() && alpha.negative() {
                delta.over(&alpha) * node + node
            } else {
                delta.constant(f64::INFINITY.copysign(node.split().0))
            }
        };
        self.nearest_node(moved)
    }

    /// The point of the support nearest to `x`.
    pub fn nearest_node(&self, x: F) -> F {
        x.larger(self.lower.clone()).smaller(self.upper.clone())
    }

    /// The weight w of a finite node, with `height·column[k] = w·S[k]·tᵏ`; or what mass at infinity adds to `m[d]`.
    pub fn weight(&self, term: &Term<F>) -> Wide<F> {
        let top = Wide::from(term.height.times(&term.column[term.crest])).over(&self.scales[term.crest]);
        if !is_regular(&term.node) {
            return top;
        }
        top.over(&Wide::from(term.node.clone()).power(term.crest))
    }
}

/// Neither 0 nor ∞.
pub(super) fn is_regular<F: Real>(node: &F) -> bool {
    node.finite() && !node.vanishes()
}

fn slope(from: (usize, f64), to: (usize, f64)) -> f64 {
    (to.1 - from.1) / (to.0 - from.0) as f64
}

fn concave_hull(levels: &[f64]) -> Vec<(usize, f64)> {
    let mut hull = Vec::with_capacity(levels.len());
    for point in levels.iter().copied().enumerate() {
        while matches!(hull[..], [.., before, last] if slope(before, last) <= slope(last, point)) {
            hull.pop();
        }
        hull.push(point);
    }
    hull
}
