//! Projects moments on the closed cone of measures: minimizes `Σ (S[k]·(m[k] − x[k]))²` over x in the cone.
//!
//! The unknowns are the terms themselves, so the result has its true rank. The dual polynomial is searched
//! over the whole support, and what it shows is returned with the result: see [`Projection`].
//!
//! | file | job |
//! | --- | --- |
//! | `scaled` | Euclidean coordinates, and the kept entries |
//! | `curve` | the rank-one terms in those coordinates |
//! | `descent`, `tidy` | the main loop, and the true rank |
//! | `blend` | the best heights for given nodes |
//! | `newton`, `stride` | the best move of the nodes, and taking it |
//! | `peaks`, `piece` | the dual's maxima |

mod blend;
mod curve;
mod descent;
mod newton;
mod peaks;
mod piece;
mod scaled;
mod stride;
mod tidy;

use scaled::Scaled;

use crate::algo::measure::Measure;
use crate::error::{Error, Halt};
use crate::hankel::Ends;
use crate::scalar::{Arithmetic, Real, Wide};

/// Is told that so many rounds of at most so many are done, and may interrupt.
pub(crate) type Step<'a> = &'a dyn Fn(usize, usize) -> Result<(), Error>;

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

pub(crate) fn project<F: Real>(request: &Request<F>, step: Step) -> Result<Projection<F>, Halt> {
    let Request { entries, scales, ends, kept, .. } = *request;
    let order = entries.len() - 1;
    if ends.iter().next().is_some() || order.is_multiple_of(2) {
        return Scaled::new(request)?.project(step);
    }
    // On the whole line, mass at ±∞ gives a top moment of odd order any value, so that moment needs no fit.
    let kept = kept.strip_suffix(&[order]).unwrap_or(kept);
    let below = Request { entries: &entries[..order], scales: &scales[..order], kept, ..*request };
    let mut projection =
        if order == 1 { project_mass(&below) } else { Scaled::new(&below)?.project(step)? };
    let like = &projection.distance;
    let finite = Measure { excess: Vec::new(), ..projection.measure.clone() };
    let zero = Wide::from(like.int(0));
    let [moments, sizes] = [finite.clone(), finite.map(Wide::absolute)].map(|m| m.moments(order + 1, &zero));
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
