//! When a sound projection is *sharp*: it has the digits of its own distance, and for exact input those of all its terms.

use super::weighting::Weighting;
use crate::algo::fit::Projection;
use crate::error::limits::MAX_BITS;
use crate::list::IntoVec;
use crate::problem::Data;
use crate::scalar::{Arithmetic, Number, Real, Wide};

/// The bits that are sharp enough for the distance of rounded data, and that two rungs must share for their
/// difference to measure the lower one's error.
const SHARP_BITS: f64 = 12.0;

/// Sharpness is pursued at least this many bits beyond the answer's: the span of all doubles.
pub(super) const EXTRA_BITS: u32 = 2048;

/// Whether the distance of rounded data has enough of the `wanted` bits.
pub(super) fn has_sharp_distance<F: Real>(
    found: &Projection<F>,
    data: &Data,
    weighting: &Weighting,
    wanted: u32,
) -> bool {
    // An inequality has the digits of the distance, and its users check it. Their sum over long data has a rounding for each entry.
    let summing = if data.is_long() { f64::from(data.order().ilog2()) } else { 0.0 };
    let sharp = if weighting.has_errors() { f64::from(wanted) - SHARP_BITS - summing } else { SHARP_BITS };
    let is_blurred = found.error.log2_size() - found.distance.log2_size() > -sharp;
    !is_blurred
}

/// How many bits beyond the answer's the search for a faint term of exact input goes.
///
/// No precision tells a dual that touches zero from one that barely crosses it, so there must be a limit. Let the longest number of
/// the input have b bits. If the nearest point is 0, the dual is the input itself. Its discriminant has degree `2d − 2` in the
/// entries, so a maximum that is not zero is at least about `2^(−2d·(b + log₂ d))`. That is the limit for short input. With other terms
/// there is no such bound within reach, and long input cannot pay even for this one. It gets `2b` bits and the span of all doubles,
/// which shows a term as small as the product of any two of its numbers.
pub(super) fn faintest_bits(data: &Data, weighting: &Weighting) -> u32 {
    let longest = data.numbers().chain(weighting.numbers()).map(Number::fraction_bits).max().unwrap_or(0);
    let order = data.order() as u64;
    let separation = 2 * order * (longest + u64::from(order.ilog2()) + 1);
    separation.min(2 * longest + u64::from(EXTRA_BITS)).min(MAX_BITS.into()) as u32
}

/// The terms and the distance that the rung below found, and its bits but for those that kept entries cost.
#[derive(Default)]
pub(super) struct Below {
    numbers: Vec<Number>,
    bits: f64,
}

impl Below {
    /// Takes `found` for the next rung, and gives `log₂` of its relative error. `None` if the two rungs differ too much to tell.
    ///
    /// The change from the rung below is that rung's error, and this rung's is smaller by the bits between them. The estimate is
    /// raised by [`SHARP_BITS`], since the change is only one sample.
    pub fn error_of<F: Real>(&mut self, found: &Projection<F>, data: &Data) -> Option<f64> {
        let like = &found.distance;
        let measure = &found.measure;
        let distance = Wide::new(like.clone(), found.unit);
        let numbers = || measure.numbers().chain([&distance]);
        let bits = f64::from(like.bits()) - found.lost_bits as f64;
        let below =
            std::mem::replace(self, Self { numbers: numbers().map(Wide::to_number).into_vec(), bits });

        let widest = measure.nodes.iter().map(Wide::log2_size).fold(f64::NEG_INFINITY, f64::max);
        let change = |(i, (new, old)): (usize, (&Wide<F>, &Number))| {
            let counts_from_widest = i < measure.nodes.len() && data.support.straddles_zero();
            let size = if counts_from_widest { widest } else { new.log2_size() };
            let change = new.minus(&Wide::rounded(old, like));
            if change.value.vanishes() { f64::NEG_INFINITY } else { change.log2_size() - size }
        };
        let worst = numbers().zip(&below.numbers).enumerate().map(change).fold(-below.bits, f64::max);
        let is_comparable = below.numbers.len() == self.numbers.len() && worst <= -SHARP_BITS;
        // Where the passes that meet kept entries stall, both rungs stop short at the same point. Only the own estimate shows that.
        let own = if found.lost_bits > 0 { found.error.log2_size() - found.size.log2_size() } else { -bits };
        is_comparable.then_some(own.max(worst - (bits - below.bits) + SHARP_BITS))
    }
}
