//! What lies beyond the last sample toward an infinite end, where the weight has underflowed or is followed no further.
//!
//! A weight like `x^−p` has the moments below `p − 1`. Beyond x, its moment of order k is that of the mass `x·w(x)/(p − 1 − k)`
//! at x. A weight whose power still grows, as a lognormal's does, has less than that. Nothing then shows that it lacks a moment.

use std::f64::consts::LN_2;

use super::edge::POWER_DOUBT;

/// `log₂` of a sample's distance from the bulk of the mass, and of the weight there.
#[derive(Clone, Copy)]
pub(super) struct LogPoint {
    pub distance: f64,
    pub level: f64,
}

pub(super) enum Tail {
    /// The weight falls as a steady power, and this is the first moment that it lacks.
    Diverges(usize),
    /// `log₂` of the mass at the last sample that stands for the rest. It is infinite if the top moment has not begun to converge.
    Remainder(f64),
}

/// The tail of the moments up to `order` beyond the `last` sample. Its power is measured at the outermost that have all their
/// digits, which come last in `sure`.
pub(super) fn beyond(last: LogPoint, sure: &[LogPoint], order: f64) -> Tail {
    let &[.., inner, middle, outer] = sure else { return Tail::Remainder(f64::INFINITY) };
    let power_between =
        |near: LogPoint, far: LogPoint| (near.level - far.level) / (far.distance - near.distance);
    let power = power_between(middle, outer);
    // The change of the power while the distance grows by the factor e.
    let drift = (power - power_between(inner, middle)) / (LN_2 * (outer.distance - inner.distance) / 2.0);
    let surplus = power - 1.0 - order;
    if surplus > POWER_DOUBT {
        Tail::Remainder(last.level + last.distance - libm::log2(surplus))
    } else if drift.abs() < POWER_DOUBT {
        Tail::Diverges((power - 1.0 - POWER_DOUBT).ceil().max(0.0) as usize)
    } else {
        Tail::Remainder(f64::INFINITY)
    }
}
