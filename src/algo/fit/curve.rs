//! The terms that a fit is made of: a column for each node t of the support.
//!
//! What a column holds is the business of its [`Columns`]: [powers](super::powers) of the node, or the chances of some outcomes.
//! Here is how nodes move. The nodes ±∞ stand for mass at infinity. On the whole line at odd order the last axis has either sign, and
//! mass at both infinities also gives the axis before it: the node −∞ stands for that. A curve can instead keep
//! [its infinities apart](Curve::part_infinities), as two ends.
//!
//! A node moves along a straight line in `(α, β)`, with `t = β/α` and a share κ that its column chooses:
//!
//! ```text
//! t(δ) = t·(1 + (1 − κ)δ)/(1 − κδ)
//! ```
//!
//! That line reaches 0 and ∞ in a finite step.

use super::secular::Fraction;
use crate::hankel::Ends;
use crate::scalar::Real;

/// A multiple of one column.
#[derive(Clone, Debug)]
pub(crate) struct Term<F> {
    pub node: F,
    /// The row in which the column is ±1. No entry is much larger.
    pub peak: usize,
    /// κ.
    pub share: f64,
    pub column: Vec<F>,
    pub height: F,
}

/// The column of each node, and its derivatives in δ.
pub(crate) trait Columns<F> {
    /// If the node `is_second_infinity`, its column is the axis before the last.
    fn term(&self, node: F, height: F, is_second_infinity: bool) -> Term<F>;

    /// `∂c/∂δ`. At 0 and ∞, where t has no size to measure δ by, the curve's [`Units`] do.
    fn tangent(&self, term: &Term<F>) -> Vec<F>;

    /// `⟨dual, ∂²c/∂δ²⟩`, for a dual that is orthogonal to the column.
    fn bend(&self, term: &Term<F>, tangent: &[F], dual: &[F]) -> F;

    /// What a unit of δ counts for at least, in radians. A column can all but stand still, and yet soon leave its tangent.
    fn least_turn(&self, term: &Term<F>) -> F;

    /// Whether the column goes to that of the node 0, or else to that of an infinite one, nearly along its tangent.
    fn is_near(&self, term: &Term<F>, zero_or_infinity: &F) -> bool;

    /// The `dual` about a regular node.
    fn parabola(&self, dual: &[F], term: &Term<F>) -> Parabola<F>;

    /// A bound on the size of the entries that can cancel in any sum of terms, as a multiple of the norm of that sum. The support
    /// straddles 0, and its nearer `end` is this far from it.
    fn cancellation(&self, end: &F) -> F;

    /// The bits by which the rounding of an entry exceeds that of a sum over the rows.
    fn lost_bits(&self) -> i64;
}

/// A dual y about one node. Its value f is `⟨y, c⟩` over a size of the column.
pub(crate) struct Parabola<F> {
    /// `⟨y, c⟩`.
    pub product: F,
    /// f, and its derivatives in δ.
    pub value: F,
    pub slope: F,
    pub bend: F,
    /// The parabola holds for a δ of about the inverse of this.
    pub sharpness: F,
}

/// The sizes of the nodes at which the columns begin and cease to change.
#[derive(Clone)]
pub(crate) struct Units<F> {
    /// From 0 a node moves to δ times this.
    pub first: F,
    /// From ∞ it moves to this over δ.
    pub last: F,
    /// No node that matters below the top row is larger than this.
    pub takeover: F,
}

#[derive(Clone)]
pub(crate) struct Curve<F, C: ?Sized = dyn Columns<F>> {
    /// The ends of the support, which may be infinite.
    pub lower: F,
    pub upper: F,
    is_closed: bool,
    order: usize,
    zero: F,
    pub units: Units<F>,
    pub columns: C,
}

impl<F: Real, C> Curve<F, C> {
    /// For `columns` with the rows 0 to `order`.
    pub fn new(columns: C, order: usize, units: Units<F>, ends: &Ends<F>) -> Self {
        let zero = units.first.int(0);
        Self {
            lower: ends.lower.clone().unwrap_or_else(|| zero.constant(f64::NEG_INFINITY)),
            upper: ends.upper.clone().unwrap_or_else(|| zero.constant(f64::INFINITY)),
            is_closed: ends.is_line(),
            order,
            zero,
            units,
            columns,
        }
    }
}

impl<F: Real, C: Columns<F> + ?Sized> Curve<F, C> {
    pub fn order(&self) -> usize {
        self.order
    }

    pub fn zero(&self) -> &F {
        &self.zero
    }

    /// Whether there are nodes of both signs.
    pub fn straddles_zero(&self) -> bool {
        self.lower.negative() && self.upper.positive()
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
        let node =
            if node.finite() || self.has_two_infinities() { node } else { self.infinity_beyond(&node) };
        let is_second_infinity = self.has_two_infinities() && !node.finite() && node.negative();
        self.columns.term(node, height, is_second_infinity)
    }

    /// A bound on the size of the entries that can cancel, in any sum of terms, as a multiple of the norm of that sum.
    pub fn cancellation(&self) -> F {
        if self.straddles_zero() {
            self.columns.cancellation(&self.lower.absolute().smaller(self.upper.clone()))
        } else {
            self.zero.clone()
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
            node if term.share <= 0.5 => Fraction::Inner(node),
            node => Fraction::Outer(node),
        }
    }

    /// The c for which that factor vanishes at `t(δ)`, to first order.
    pub fn coefficient(&self, term: &Term<F>, delta: &F) -> F {
        match self.fraction(term) {
            Fraction::Linear => -delta.over(&self.units.last),
            Fraction::Inner(node) if node.vanishes() => -delta.times(&self.units.first),
            Fraction::Inner(node) => -delta.times(&node),
            Fraction::Outer(_) => delta.negated(),
        }
    }

    /// `t(δ)`, stopped at the ends of the support.
    pub fn moved(&self, term: &Term<F>, delta: &F) -> F {
        let node = &term.node;
        let moved = if delta.vanishes() {
            node.clone()
        } else if node.vanishes() {
            delta.times(&self.units.first)
        } else if !node.finite() {
            let inward = self.is_closed() || delta.negative() == node.negative();
            if inward { self.units.last.over(delta) } else { node.clone() }
        } else {
            let alpha = delta.int(1) - delta.constant(term.share) * delta;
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
}

/// Neither 0 nor ∞.
pub(crate) fn is_regular<F: Real>(node: &F) -> bool {
    node.finite() && !node.vanishes()
}
