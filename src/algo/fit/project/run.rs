//! The projection of any request.
//!
//! The whole line at odd order is a case of its own. A node that goes to +∞ or −∞ can leave any excess in the top moment, and no
//! trace below it. So that moment is *free*: it needs no fit, and the problem is that of the order below. Two nodes that go opposite
//! ways can also leave a positive excess in the moment before the top, which is mass at infinity for the order below. Where the terms
//! are limited, the free top therefore costs one of them.

use super::descent::Rounds;
use super::request::{Projection, Request};
use super::scaled::Scaled;
use crate::algo::measure::Measure;
use crate::error::Halt;
use crate::hankel::product;
use crate::list::{copied, sort_by};
use crate::scalar::{Arithmetic, Real, Wide, rising};

pub(crate) fn project<F: Real>(request: &Request<F>, step: Rounds) -> Result<Projection<F>, Halt> {
    if !request.ends.is_line() || request.entries.len() % 2 == 1 {
        return Scaled::new(request)?.project(step);
    }
    match request.most_terms {
        None => project_below_top(request, step),
        Some(most_terms) => project_few_on_line(request, most_terms, step),
    }
}

/// At most so many terms on the whole line at odd order.
///
/// A descent can take one node to an infinite end. Two that go opposite ways have parts in the top moment that grow without bound and
/// cancel, so it only approaches that limit. The limit is sought with a free top instead.
fn project_few_on_line<F: Real>(
    request: &Request<F>,
    most_terms: usize,
    step: Rounds,
) -> Result<Projection<F>, Halt> {
    let has_both = |nodes: &[F]| nodes.iter().filter(|node| !node.finite()).count() > 1;
    let descend = |start: &[F]| Scaled::new(&Request { start, ..*request })?.project(step);
    let with_free_top = |nodes: &[F]| {
        // The top takes the place of the farthest node.
        let mut start = copied(nodes);
        sort_by(&mut start, |a, b| rising(&a.absolute(), &b.absolute()));
        start.truncate(most_terms - 1);
        let below = Request { start: &start, most_terms: Some(most_terms - 1), ..*request };
        let mut projection = project_below_top(&below, step)?;
        if let Some(Wide { value, .. }) = projection.measure.excess.last() {
            projection.nodes.push(value.constant(if value.negative() {
                f64::NEG_INFINITY
            } else {
                f64::INFINITY
            }));
        }
        Ok::<_, Halt>(projection)
    };
    // A single node at infinity may gain by coming back.
    let released = |limit: Projection<F>| {
        if request.pinned || has_both(&limit.nodes) { Ok(limit) } else { descend(&limit.nodes) }
    };

    if has_both(request.start) {
        return released(with_free_top(request.start)?);
    }
    let plain = descend(request.start)?;
    if request.pinned || most_terms == 1 {
        return Ok(plain);
    }
    let limit = with_free_top(&plain.nodes)?;
    if limit.may_be_as_near_as(&plain) && limit.violation <= limit.rounding {
        released(limit)
    } else {
        Ok(plain)
    }
}

/// The projection with a free top.
fn project_below_top<F: Real>(request: &Request<F>, step: Rounds) -> Result<Projection<F>, Halt> {
    let Request { entries, scales, map, kept, .. } = *request;
    let order = entries.len() - 1;
    let kept = kept.strip_suffix(&[order]).unwrap_or(kept);
    let below = Request { entries: &entries[..order], scales: &scales[..order], kept, ..*request };
    let mut projection =
        if order == 1 { project_mass(&below) } else { Scaled::new(&below)?.project(step)? };
    let like = &projection.distance;
    let finite = Measure { excess: Vec::new(), ..projection.measure.clone() };
    let [mut moments, sizes] = finite.moments_and_sizes(order + 1, like);
    projection.measure.excess.iter().for_each(|excess| moments[order - 1] += excess);
    let mut top = entries[order].clone();
    if let Some(row) = map.map(|map| &map[order]) {
        // The errors below foretell a part of the top one's.
        for k in 0..order {
            top += entries[k].minus(&moments[k]) * &scales[k] * Wide::from(row[k].over(&row[order]))
                / &scales[order];
        }
    }
    if !projection.slopes.is_empty() {
        projection.slopes.push(top.int(0));
    }

    // An excess is none if it is only rounding; or if the answer cannot show it, and the error of the fit can explain it.
    let mut excess = top.minus(&moments[order]);
    let rounding = sizes[order].log2_size() + libm::log2(order as f64) + 1.0 - f64::from(like.bits());
    // A foretold top is only known as well as the norm.
    let foretold = map.map(|_| Wide::new(projection.size.clone(), projection.unit) / &scales[order]);
    let unseen =
        foretold.unwrap_or_else(|| sizes[order].clone()).log2_size() - f64::from(request.answer_bits);
    let size = excess.log2_size();
    if size <= rounding || size <= unseen && size <= top_error(&projection, scales).log2_size() {
        excess = top.int(0);
        if map.is_some() {
            top = moments[order].clone();
        }
    }
    if !projection.measure.excess.is_empty() || !excess.value.vanishes() {
        projection.measure.excess.push(excess);
    }
    Ok(Projection { free_top: Some(top), ..projection })
}

/// How far the error of the fit below the top can move the top's excess.
///
/// A monic polynomial q of degree d with a double zero at each node has `Σ q[k]·m[k] = 0`, also after a small change of the terms. So the
/// errors of the moments below the top determine that of the top. A covariance can magnify each by about the number of entries.
fn top_error<F: Real>(projection: &Projection<F>, scales: &[Wide<F>]) -> Wide<F> {
    let error = Wide::new(projection.error.clone(), projection.unit);
    let one = error.int(1);
    let roots = projection.measure.nodes.iter().flat_map(|node| [node, node]);
    let bound = roots.fold(vec![one.clone()], |q, root| product(&q, &[root.absolute(), one.clone()]));
    let shares =
        bound.iter().rev().zip(scales.iter().rev()).map(|(coefficient, scale)| coefficient.over(scale));
    shares.fold(one.int(0), |sum, share| sum + share) * error * one.int(scales.len() as i32)
}

/// The projection of a mass alone: itself, at the node 0, or nothing if it is negative.
fn project_mass<F: Real>(request: &Request<F>) -> Projection<F> {
    let mass = &request.entries[0];
    let zero = request.entries[0].value.int(0);
    let Wide { value, exponent: unit } = mass.times(&request.scales[0]);
    let distance = value.negated().larger(zero.clone());
    let rounding = value.absolute() * zero.machine_epsilon();
    let mut measure = Measure::default();
    if value.positive() {
        measure.nodes.push(zero.clone().into());
        measure.weights.push(mass.clone());
    }
    let violation = if request.kept.is_empty() { zero.clone() } else { distance.clone() };
    let nodes = Vec::new();
    let size = value.absolute();
    let least = distance.clone();
    let error = rounding.clone();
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
        multipliers: Vec::new(),
        rounding,
        lost_bits: 0,
        error,
        violation,
    }
}
