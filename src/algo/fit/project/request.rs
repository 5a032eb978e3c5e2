//! What goes into a projection, and what comes out.

use super::single::BestTerm;
use crate::algo::measure::Measure;
use crate::hankel::Ends;
use crate::scalar::{Real, Wide};

/// What to project. `Wide::from` makes its numbers from plain ones.
pub(crate) struct Request<'a, F> {
    pub entries: &'a [Wide<F>],
    /// The positive `S[k]` that multiply the errors: `1/|m[k]|` for the relative norm.
    pub scales: &'a [Wide<F>],
    /// The rows of a lower triangle that multiplies the errors after the scales. It leaves a kept entry alone.
    pub map: Option<&'a [Vec<F>]>,
    pub ends: &'a Ends<F>,
    /// The places of the entries that must not move, rising.
    pub kept: &'a [usize],
    /// Nodes to start from, such as those of a lower rung's [`Projection::nodes`]. Any will do, or none.
    pub start: &'a [F],
    /// Whether the start is expected to lack no term.
    pub is_warm: bool,
    /// Allow no nodes but those of the start.
    pub pinned: bool,
    /// Allow no more terms than this, which the start must not exceed. The optimum is then a local one.
    pub most_terms: Option<usize>,
    /// Makes the optimum of one term the global one.
    pub best_term: Option<&'a BestTerm<F>>,
    /// Stop as soon as the distance is known to be at most this, or to be more.
    pub threshold: Option<&'a F>,
    /// The bits to which the answer will be rounded.
    pub answer_bits: u32,
}

impl<'a, F> Request<'a, F> {
    /// The plain projection: nothing kept, from no start, to the end.
    pub fn new(entries: &'a [Wide<F>], scales: &'a [Wide<F>], ends: &'a Ends<F>) -> Self {
        Self {
            entries,
            scales,
            map: None,
            ends,
            kept: &[],
            start: &[],
            is_warm: false,
            pinned: false,
            most_terms: None,
            best_term: None,
            threshold: None,
            answer_bits: u32::MAX,
        }
    }
}

/// The Lagrange multiplier of a kept entry, which is its coefficient in the dual.
#[derive(Clone, Debug)]
pub(crate) struct Multiplier<F> {
    pub value: Wide<F>,
    /// It errs by this times the relative error of the terms.
    pub size: Wide<F>,
}

/// The nearest point, as far as the precision could find it.
#[derive(Clone, Debug)]
pub(crate) struct Projection<F> {
    pub measure: Measure<Wide<F>>,
    /// The top moment, where an excess of either sign makes it up. The measure gives it only after cancellation.
    pub free_top: Option<Wide<F>>,
    /// The measure's nodes, and an infinite one for mass at infinity. A free top has one only where the terms are limited.
    pub nodes: Vec<F>,
    /// The exponent of the unit of the lengths below. In that unit the scaled entries are about 1 at most.
    pub unit: i64,
    /// The norm of the entries.
    pub size: F,
    /// The distance of the measure's moments, over the entries that are not kept.
    pub distance: F,
    /// No point of the cone is nearer than this, whether or not the search converged. It allows for rounding, but the dual's
    /// maxima are found in floating point, so it is no interval proof.
    pub least: F,
    /// The dual's largest value on a term of norm 1.
    pub gap: F,
    /// The slope of the distance in each entry; empty where the distance is zero.
    pub slopes: Vec<Wide<F>>,
    /// One for each kept entry that was fitted.
    pub multipliers: Vec<Multiplier<F>>,
    /// The rounding error of the moments, and how many bits of that are the price of the kept entries.
    pub rounding: F,
    pub lost_bits: i64,
    /// An estimate of how far the moments are from the nearest point, no less than their rounding error.
    pub error: F,
    /// The largest error in a kept entry, relative to it or, if it is zero, to the others.
    pub violation: F,
}

impl<F: Real> Projection<F> {
    /// Whether only rounding keeps it from the nearest point. A descent makes no move below twice the rounding error.
    pub fn has_converged(&self) -> bool {
        self.error <= self.rounding.shifted(1) && self.violation <= self.rounding
    }

    /// Whether the errors of the two allow that this one is no further from the entries. Their units may differ.
    pub fn may_be_as_near_as(&self, other: &Self) -> bool {
        self.distance.minus(&self.error).shifted(self.unit - other.unit) <= other.distance.plus(&other.error)
    }
}
