//! How much some mass matters to a rule. All sizes here are logarithms to base 2.
//!
//! Mass w at x changes a rule by about its *share* `w/λ(x)`, where Christoffel's function λ is the most mass that x can have.
//! That holds wherever the weight lies and however far its tails reach. But λ needs a rule. Until there is one, mass is judged by
//! its *terms*: what it adds to the whole mass, and to the top moment.

use crate::algo::markov::christoffel;
use crate::hankel::Jacobi;
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};

/// A tail ends this many bits below the last digit of its moment. An orthonormal polynomial of degree n can be n at an end,
/// and its square at the most nodes, 2¹¹, is then 2²².
pub(super) const TAIL_BITS: u32 = 22;

/// The square of an orthogonal polynomial is smaller than its leading power by 2 bits a degree on an interval, and less in the
/// tails of a peak. With so many a degree, mass that matters is seldom taken for light.
const CANCELLED_BITS: f64 = 3.0;

/// A rule that may be off by this share has no digit.
pub(super) const NO_DIGIT: f64 = -4.0;

/// A share below this is lost in the rounding of the answer.
pub(super) fn negligible_share(format: Format) -> f64 {
    -f64::from(format.bits() + TAIL_BITS)
}

/// The degree of the top moment of a rule.
pub(super) fn order(nodes: usize) -> f64 {
    (2 * nodes - 1) as f64
}

/// Some mass, and its distance from the centre of the weight. The top moment is taken about that, so that a weight far from 0 keeps
/// its tails.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub mass: f64,
    pub distance: f64,
}

/// The largest terms that have been met.
pub(super) struct Largest {
    pub mass: f64,
    moment: f64,
    order: f64,
    negligible: f64,
}

impl Largest {
    pub fn new(mass: f64, nodes: usize, format: Format) -> Self {
        Self { mass, moment: f64::NEG_INFINITY, order: order(nodes), negligible: negligible_share(format) }
    }

    pub fn meet(&mut self, term: Term) {
        self.mass = self.mass.max(term.mass);
        self.moment = self.moment.max(self.moment_of(term));
    }

    /// Whether a term shows in neither the mass nor the top moment.
    pub fn hides(&self, term: Term) -> bool {
        self.is_above(term, self.negligible)
    }

    /// Whether it is unlikely to show even once the moments have cancelled.
    pub fn dwarfs(&self, term: Term) -> bool {
        self.is_above(term, self.negligible - CANCELLED_BITS * self.order)
    }

    fn is_above(&self, term: Term, share: f64) -> bool {
        term.mass <= self.mass + share && self.moment_of(term) <= self.moment + share
    }

    fn moment_of(&self, term: Term) -> f64 {
        term.mass + self.order * term.distance
    }
}

/// The shares in the rule of a matrix.
pub(super) struct Shares<F> {
    matrix: Jacobi<Wide<F>>,
    nodes: usize,
    /// The interquartile range, if it is known.
    spread: Option<f64>,
}

impl<F: Real> Shares<F> {
    pub fn new(matrix: &Jacobi<Number>, nodes: usize, spread: Option<f64>, like: &F) -> Self {
        Self { matrix: matrix.map(|x| Wide::rounded(x, like)), nodes, spread }
    }

    pub fn whole_mass(&self) -> f64 {
        self.matrix.beta[0].log2_size()
    }

    /// λ rests on the moments below the top one. That has one more factor of the distance, in units of the last row's.
    /// And the weight of an outer node changes as a power of that node, of up to the top order.
    pub fn of(&self, place: &Wide<F>, mass: f64) -> f64 {
        let last = self.nodes.min(self.matrix.beta.len()) - 1;
        let most = christoffel(&self.matrix, place)[last].log2_size();
        let distance = place.minus(&self.matrix.alpha[last]).log2_size();
        // A single node has no variance to measure by, and the weight may have none.
        let unit = match last {
            0 => self.spread.unwrap_or(distance),
            _ => self.matrix.beta[last].log2_size() / 2.0,
        };
        mass - most + (distance - unit).max(0.0) + libm::log2(order(self.nodes))
    }

    /// The same at a place that a double holds.
    pub fn at(&self, place: f64, mass: f64) -> f64 {
        self.of(&self.matrix.beta[0].value.constant(place).into(), mass)
    }
}

/// The sum of these shares.
pub(super) fn sum(shares: impl Iterator<Item = f64>) -> f64 {
    // A share of 2⁶⁴ is as bad as an infinite one.
    let terms = shares.map(|share| Wide::two_to(share.min(64.0), &0.0));
    terms.fold(Wide::from(0.0), |sum, term| sum + term).log2_size()
}
