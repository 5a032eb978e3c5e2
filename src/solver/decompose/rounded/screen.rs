//! What the signs and sizes of rounded entries say before any fit is tried.

use crate::algo::scale::{LogConvex, Scale};
use crate::list::IntoVec;
use crate::problem::Data;
use crate::scalar::{Number, Real, Sign, Wide};
use crate::solver::pose::Frame;

/// The sign that every term gives to `m[k]`, unless terms can cancel there.
pub(crate) fn sign_of_terms(data: &Data, k: usize) -> Option<Sign> {
    if k.is_multiple_of(2) || data.support.lower().is_some_and(|end| end.sign() != Sign::Negative) {
        Some(Sign::Positive)
    } else {
        (!data.support.straddles_zero()).then_some(Sign::Negative)
    }
}

/// An estimate of `log₂` of each entry's scale, in the units of `frame`.
pub(crate) fn levels(data: &Data, frame: Frame) -> Vec<f64> {
    let level = |(k, entry): (usize, &Number)| entry.log2_size() - frame.unit(k) as f64;
    let levels: Vec<f64> = data.entries.iter().enumerate().map(level).into_vec();
    LogConvex { signed: data.support.straddles_zero() }.of(&levels)
}

/// Whether no measure, nor a limit of them, has the entries within the tolerance. `false` says nothing.
///
/// A relative tolerance changes no sign. And the sizes `Σ w·|x|ᵏ` are log-convex, by Cauchy and Schwarz, so data with
/// a fit has `|m[k]| ≤ √(m[k−j]·m[k+j])·(1 + τ)/(1 − τ)` wherever those two cannot cancel.
pub(crate) fn rules_out(data: &Data) -> bool {
    let entries = &data.entries;
    let order = data.order();
    let signs = [0, 1].map(|parity| sign_of_terms(data, parity));
    let has_wrong_sign = |(k, entry): (usize, &Number)| {
        !entry.is_zero() && signs[k % 2].is_some_and(|sign| sign != entry.sign())
    };
    // The products below take seven roundings of ε/2, and this adds 16ε to the square that they are held against.
    let tolerance = data.tolerance.to_f64() + 4.0 * f64::EPSILON;
    let allowed = (1.0 + tolerance) / (1.0 - tolerance).max(0.0);
    let size = |number: &Number| Wide::rounded(number, &0.0).absolute();
    let sizes: Vec<_> = entries.iter().map(size).into_vec();
    let bulges = |k: usize| {
        let j = if signs[(k - 1) % 2].is_some() { 1 } else { 2 };
        let exceeds = |above| exceeds([&sizes[k], &sizes[k]], [&sizes[k - j], above], allowed * allowed);
        sizes.get(k + j).is_some_and(exceeds)
    };
    // A top moment that can cancel has no neighbour above, and the end on its side stands in for the ratio.
    let end =
        if entries[order].sign() == Sign::Negative { data.support.lower() } else { data.support.upper() };
    let overshoots = |end| exceeds([&sizes[order], &1.0.into()], [&size(end), &sizes[order - 1]], allowed);
    entries.iter().enumerate().any(has_wrong_sign)
        || (1..order).any(bulges)
        || signs[order % 2].is_none() && end.is_some_and(overshoots)
}

/// Whether `a·b > factor·c·d > 0`.
fn exceeds([a, b]: [&Wide<f64>; 2], [c, d]: [&Wide<f64>; 2], factor: f64) -> bool {
    let bound = factor * c.value * d.value;
    bound > 0.0 && (a.value * b.value).shifted(a.exponent + b.exponent - c.exponent - d.exponent) > bound
}
