//! The projection of any request. The whole line at odd order is reduced to the order below.

use super::request::{Projection, Request, Step};
use super::scaled::Scaled;
use crate::algo::measure::Measure;
use crate::error::Halt;
use crate::scalar::{Arithmetic, Real, Wide};

pub(crate) fn project<F: Real>(request: &Request<F>, step: Step) -> Result<Projection<F>, Halt> {
    let Request { entries, scales, map, ends, kept, most_terms, .. } = *request;
    let order = entries.len() - 1;
    if !ends.is_line() || order.is_multiple_of(2) || most_terms.is_some() {
        return Scaled::new(request)?.project(step);
    }
    // On the whole line, mass at ±∞ gives a top moment of odd order any value, so that moment needs no fit.
    let kept = kept.strip_suffix(&[order]).unwrap_or(kept);
    let below = Request { entries: &entries[..order], scales: &scales[..order], kept, ..*request };
    let mut projection =
        if order == 1 { project_mass(&below) } else { Scaled::new(&below)?.project(step)? };
    let like = &projection.distance;
    let finite = Measure { excess: Vec::new(), ..projection.measure.clone() };
    let [moments, sizes] = finite.moments_and_sizes(order + 1, like);
    let mut top = entries[order].clone();
    if let Some(row) = map.map(|map| &map[order]) {
        // The errors below foretell a part of the top one's.
        for k in 0..order {
            top += entries[k].minus(&moments[k]) * &scales[k] * Wide::from(row[k].over(&row[order]))
                / &scales[order];
        }
    }
    let rest = top.minus(&moments[order]);
    if !projection.slopes.is_empty() {
        projection.slopes.push(rest.int(0));
    }
    let rounding = sizes[order].log2_size() + libm::log2(order as f64) + 1.0 - f64::from(like.bits());
    if !projection.measure.excess.is_empty() || rest.log2_size() > rounding {
        projection.measure.excess.push(rest);
    }
    Ok(Projection { free_top: Some(top), ..projection })
}

/// The projection of a mass alone: itself, at the node 0, or nothing if it is negative.
fn project_mass<F: Real>(request: &Request<F>) -> Projection<F> {
    let (mass, zero) = (&request.entries[0], request.entries[0].value.int(0));
    let Wide { value, exponent: unit } = mass.times(&request.scales[0]);
    let (distance, rounding) =
        (value.negated().larger(zero.clone()), value.absolute() * zero.machine_epsilon());
    let mut measure = Measure::default();
    if value.positive() {
        measure.nodes.push(zero.clone().into());
        measure.weights.push(mass.clone());
    }
    let violation = if request.kept.is_empty() { zero.clone() } else { distance.clone() };
    let (nodes, size, least, error) = (Vec::new(), value.absolute(), distance.clone(), rounding.clone());
    Projection {
        measure,
        free_top: None,
        nodes,
        unit,
        size,
        distance,
        least,
        gap: zero,
        slopes: if mass.value.negative() { vec![request.scales[0].negated()] } else { Vec::new() },
        rounding,
        lost_bits: 0,
        error,
        violation,
    }
}
