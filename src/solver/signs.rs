//! What the signs and sizes of rounded entries say before any fit is tried.

use super::frame::Frame;
use super::search::Search;
use crate::algo::measure::Measure;
use crate::problem::Data;
use crate::scalar::{Number, Sign};

/// A bound on the error of a few binary logarithms in `f64`, for any exponent within the limits.
pub(super) const LOG_ERROR: f64 = 1e-9;

/// The sign that every term gives to `m[k]`, unless terms can cancel there.
pub(super) fn sign_of_terms(data: &Data, k: usize) -> Option<Sign> {
    if k.is_multiple_of(2) || data.support.lower().is_some_and(|end| end.sign() != Sign::Negative) {
        Some(Sign::Positive)
    } else {
        (!data.support.straddles_zero()).then_some(Sign::Negative)
    }
}

/// Settles data that [`bulges`], or that has an entry that is zero or of the wrong sign where terms cannot cancel.
/// A relative tolerance changes no sign, and a zero leaves room only for a node at 0 and an excess.
pub(super) fn by_signs(data: &Data) -> Option<Search> {
    let (entries, order) = (&data.entries, data.order());
    let mut has_zero = order == 1 && entries[1].is_zero();
    for (k, entry) in entries.iter().enumerate() {
        match sign_of_terms(data, k) {
            Some(_) if entry.is_zero() => has_zero = true,
            Some(sign) if sign != entry.sign() => return Some(Search::NoFit),
            _ => {}
        }
    }
    if !has_zero {
        return bulges(data).then_some(Search::NoFit);
    }
    let (lower, upper, zero) = (data.support.lower(), data.support.upper(), Number::from(0));
    let mut measure = Measure::default();
    if !entries[0].is_zero() {
        if lower.is_some_and(|end| *end > zero) || upper.is_some_and(|end| *end < zero) {
            return Some(Search::NoFit);
        }
        measure.nodes.push(zero);
        measure.weights.push(entries[0].clone());
    }
    let Some(first) = (1..=order).find(|&k| !entries[k].is_zero()) else { return Some(Search::Fit(measure)) };
    measure.excess = entries[first..].to_vec();
    let positive = entries[first].sign() == Sign::Positive;
    let reachable = data.support.0.allow_excess(order, first, positive);
    Some(if reachable { Search::Fit(measure) } else { Search::NoFit })
}

/// Whether an entry is too large for its neighbours. The sizes `Σ w·|x|ᵏ` are log-convex, so data with a fit has
/// `|m[k]| ≤ √(m[k−j]·m[k+j])·(1 + τ)/(1 − τ)` wherever those two cannot cancel.
fn bulges(data: &Data) -> bool {
    let tolerance = data.tolerance.to_f64();
    let allowed = ((1.0 + tolerance) / (1.0 - tolerance)).log2() + LOG_ERROR;
    let sizes: Vec<f64> = data.entries.iter().map(Number::log2_size).collect();
    // A top moment that can cancel has no neighbour above, and the end on its side stands in for the ratio.
    let order = data.order();
    let end = if data.entries[order].sign() == Sign::Negative {
        data.support.lower()
    } else {
        data.support.upper()
    };
    let overshoots = |end: &Number| sizes[order] - sizes[order - 1] - end.log2_size() > allowed;
    sign_of_terms(data, order).is_none() && end.is_some_and(overshoots)
        || (1..order).any(|k| {
            let j = if sign_of_terms(data, k - 1).is_some() { 1 } else { 2 };
            sizes.get(k + j).is_some_and(|above| sizes[k] - (sizes[k - j] + above) / 2.0 > allowed)
        })
}

/// `log₂` of `Σ w·|x|ᵏ` for a measure with these moments. Where an odd moment can cancel it is a guess from the
/// even ones, by log-convexity: the most that it can be between two of them, and the least after the last.
pub(super) fn levels(data: &Data, frame: Frame) -> Vec<f64> {
    let level = |(k, entry): (usize, &Number)| entry.log2_size() - frame.unit(k) as f64;
    let mut levels: Vec<f64> = data.entries.iter().enumerate().map(level).collect();
    for k in (1..levels.len()).filter(|&k| sign_of_terms(data, k).is_none()) {
        levels[k] = levels[k].max(match levels.get(k + 1) {
            Some(above) => (levels[k - 1] + above) / 2.0,
            None if k >= 3 => (3.0 * levels[k - 1] - levels[k - 3]) / 2.0,
            None => f64::NEG_INFINITY,
        });
    }
    levels
}
