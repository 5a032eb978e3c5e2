//! Projects moments on the closed cone of measures: minimizes `Σ (S[k]·(m[k] − x[k]))²` over x in the cone.
//!
//! The unknowns are the terms themselves, so the result has its true rank. The dual polynomial is searched
//! over the whole support, and what it shows is returned with the result: see [`Projection`].
//!
//! Kept entries are met by the method of multipliers. Their scales are raised by a large factor, and their
//! targets are shifted by what the last projection left of them, until it leaves nothing.

mod blend;
mod curve;
mod descent;
mod newton;
mod peaks;
mod piece;
mod stride;
mod tidy;
mod wide;

use curve::Curve;
use descent::{Descent, Landing};
use peaks::Finder;
pub(crate) use wide::Wide;

use super::least_squares::length;
use super::measure::Measure;
use crate::error::Error;
use crate::hankel::Ends;
use crate::report::Reason;
use crate::scalar::Real;

/// Is told that so many rounds of at most so many are done, and may interrupt.
pub(crate) type Step<'a> = &'a dyn Fn(usize, usize) -> Result<(), Error>;

/// Why there is no projection.
#[derive(Debug)]
pub(crate) enum Failure {
    /// A higher precision, or a wider range, may help.
    Climb(Reason),
    Stop(Error),
}

impl From<Reason> for Failure {
    fn from(reason: Reason) -> Self {
        Self::Climb(reason)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Stop(error)
    }
}

/// What to project. `Wide::from` makes its numbers from plain ones.
pub(crate) struct Request<'a, F> {
    pub entries: &'a [Wide<F>],
    /// The positive `S[k]` that multiply the errors: `1/|m[k]|` for the relative norm.
    pub scales: &'a [Wide<F>],
    pub ends: &'a Ends<F>,
    /// The places of the entries that must not move, rising.
    pub kept: &'a [usize],
    /// Nodes to start from, such as those of a lower rung's [`Projection::nodes`]. Any will do, or none.
    pub start: &'a [F],
    /// Allow no nodes but those of the start.
    pub pinned: bool,
    /// Stop as soon as the distance is known to be at most this, or to be more.
    pub threshold: Option<&'a F>,
}

impl<'a, F> Request<'a, F> {
    /// The plain projection: nothing kept, from no start, to the end.
    pub fn new(entries: &'a [Wide<F>], scales: &'a [Wide<F>], ends: &'a Ends<F>) -> Self {
        Self { entries, scales, ends, kept: &[], start: &[], pinned: false, threshold: None }
    }
}

/// The nearest point, as far as the precision could find it.
#[derive(Clone, Debug)]
pub(crate) struct Projection<F> {
    pub measure: Measure<Wide<F>>,
    /// The measure's nodes, and an infinite one for mass at infinity.
    pub nodes: Vec<F>,
    /// The exponent of the unit of the lengths below. In that unit the scaled entries are about 1 at most.
    pub unit: i64,
    /// The norm of the entries.
    pub size: F,
    /// The distance of the measure's moments, over the entries that are not kept.
    pub distance: F,
    /// No point of the cone is nearer than this, whether or not the search converged.
    pub least: F,
    /// The dual's largest value on a term of norm 1.
    pub gap: F,
    /// The rounding error of the moments, and how many bits of that are the price of the kept entries.
    pub rounding: F,
    pub lost_bits: i64,
    /// An estimate of how far the moments are from the nearest point, no less than their rounding error.
    pub error: F,
    /// The largest error in a kept entry, relative to it or, if it is zero, to the others.
    pub violation: F,
}

pub(crate) fn project<F: Real>(request: &Request<F>, step: Step) -> Result<Projection<F>, Failure> {
    let Request { entries, scales, ends, kept, .. } = *request;
    let order = entries.len() - 1;
    if ends.iter().next().is_some() || order.is_multiple_of(2) {
        return project_all(request, step);
    }
    // On the whole line, mass at ±∞ gives a top moment of odd order any value, so that moment needs no fit.
    let kept = kept.strip_suffix(&[order]).unwrap_or(kept);
    let below = Request { entries: &entries[..order], scales: &scales[..order], kept, ..*request };
    let mut projection = if order == 1 { project_mass(&below) } else { project_all(&below, step)? };
    let like = &projection.distance;
    let finite = Measure { excess: Vec::new(), ..projection.measure.clone() };
    let (moments, sizes) = Wide::moments(&finite, order, like);
    let rest = entries[order].minus(&moments[order]);
    let rounding = sizes[order].log2_size() + (order as f64).log2() + 1.0 - f64::from(like.bits());
    if !projection.measure.excess.is_empty() || rest.log2_size() > rounding {
        projection.measure.excess.push(rest);
    }
    Ok(projection)
}

/// The projection of a mass alone: itself, at the node 0, or nothing if it is negative.
fn project_mass<F: Real>(request: &Request<F>) -> Projection<F> {
    let (mass, zero) = (&request.entries[0], request.entries[0].value.int(0));
    let Wide { value, exponent: unit } = mass.times(&request.scales[0]);
    let (distance, rounding) = (value.negated().larger(zero.clone()), value.modulus() * zero.epsilon());
    let mut measure = Measure::default();
    if value.positive() {
        measure.nodes.push(zero.clone().into());
        measure.weights.push(mass.clone());
    }
    let violation = if request.kept.is_empty() { zero.clone() } else { distance.clone() };
    let (nodes, size, least, error) = (Vec::new(), value.modulus(), distance.clone(), rounding.clone());
    Projection {
        measure,
        nodes,
        unit,
        size,
        distance,
        least,
        gap: zero,
        rounding,
        lost_bits: 0,
        error,
        violation,
    }
}

fn project_all<F: Real>(request: &Request<F>, step: Step) -> Result<Projection<F>, Failure> {
    let Request { entries, scales, ends, kept, start, pinned, threshold } = *request;
    let zero = entries[0].value.int(0);
    let scaled =
        |scales: &[Wide<F>]| entries.iter().zip(scales).map(|(m, scale)| m.times(scale)).collect::<Vec<_>>();
    let plain = scaled(scales);
    let unit = plain.iter().filter(|b| !b.value.vanishes()).map(|b| b.exponent).max().unwrap_or(0);

    // Each pass divides the violation by about the stiffness squared, and the stiffness costs its bits once.
    let stiffness = if kept.is_empty() { 0 } else { i64::from(zero.bits() / 5) };
    let mut stiff = scales.to_vec();
    for &k in kept {
        stiff[k].exponent += stiffness + if plain[k].value.vanishes() { 0 } else { unit - plain[k].exponent };
    }
    let wanted: Vec<F> = scaled(&stiff).iter().map(|b| b.in_units(unit)).collect();
    let curve = Curve::new(stiff, ends).ok_or(Reason::Range)?;
    let finder = Finder::new(&curve).ok_or(Reason::Range)?;
    let threshold = threshold.map(|distance| distance.shifted(-unit));

    let first: Vec<_> =
        start.iter().map(|node| curve.term(curve.nearest_node(node.clone()), zero.int(1))).collect();
    let mut terms = first.clone();
    let (mut target, mut older, mut least) = (wanted.clone(), None, None);
    let (Landing { blend, peaks, doubt, .. }, mut residual, violation) = loop {
        let descent =
            Descent { curve: &curve, finder: &finder, target: &target, threshold: threshold.as_ref(), step };
        let landing = if pinned { descent.among(&first) } else { descent.run(terms)? };
        // Only the first pass relaxes the problem as it was posed.
        least.get_or_insert_with(|| landing.least.clone());
        let (residual, mut violation) = (landing.blend.residual(), zero.clone());
        for &k in kept {
            let shifted = wanted[k].plus(&residual[k]);
            violation = violation.larger(shifted.minus(&target[k]).modulus());
            target[k] = shifted;
        }
        // Every pass but the last gains two bits, which bounds their number.
        if violation <= landing.blend.noise
            || older.is_some_and(|older: F| !violation.below(&older.shifted(-2)))
        {
            break (landing, residual, violation);
        }
        (older, terms) = (Some(violation), landing.blend.terms);
    };
    // To first order, meeting the kept entries would change the distance by the multipliers times the violation.
    let multipliers = kept
        .iter()
        .fold(zero.clone(), |sum, &k| sum + std::mem::replace(&mut residual[k], zero.clone()).modulus());
    let distance = length(&residual, &zero);
    let unmet = if pinned || violation <= blend.noise {
        zero.clone()
    } else {
        multipliers * &violation / distance.plus(&blend.noise)
    };

    let mut gap = zero.clone();
    for mut peak in peaks {
        for &k in kept {
            peak.term.column[k] = peak.term.column[k].shifted(scales[k].exponent - curve.scales[k].exponent);
        }
        gap = gap.larger(peak.product / length(&peak.term.column, &zero).larger(zero.epsilon()));
    }
    let mut terms = blend.terms;
    terms.sort_by(|a, b| a.node.partial_cmp(&b.node).unwrap_or(std::cmp::Ordering::Equal));
    let mut measure = Measure::default();
    for term in &terms {
        let mut weight = curve.weight(term);
        weight.exponent += unit;
        if term.node.finite() {
            measure.nodes.push(Wide::from(term.node.clone()));
            measure.weights.push(weight);
        } else {
            measure.excess.push(weight);
        }
    }
    Ok(Projection {
        measure,
        nodes: terms.into_iter().map(|term| term.node).collect(),
        unit,
        size: length(&plain.iter().map(|b| b.in_units(unit)).collect::<Vec<_>>(), &zero),
        distance,
        least: least.unwrap_or(zero),
        gap,
        error: doubt.larger(unmet).larger(blend.noise.clone()),
        rounding: blend.noise,
        lost_bits: stiffness,
        violation: violation.shifted(-stiffness),
    })
}
