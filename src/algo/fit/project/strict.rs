//! Shows that a projection lacks no term, however faint.
//!
//! Let x be the exact optimum among the points whose terms are near those found. Its dual `P(t) = Σ y[k]·tᵏ`, with
//! `y = S·WᵀW·S·(a − x)`, has a double zero at each inner node, and a simple one at each node on an end. Divide those zeros out. If the
//! quotient is negative on the whole support, so is P between the nodes, and x is the nearest point of the cone. This is *strict
//! complementarity*. If the quotient comes within its error of zero, a term may be missing there, a node may stand for two, or one
//! that was put on an end may belong beside it.
//!
//! Each coefficient carries its own error. So the dual keeps its sign where it is tiny because the entries are, as in the empty tails
//! of a histogram.

use super::maxima::Finder;
use super::request::{Projection, Request};
use crate::algo::fit::powers::{PowerCurve, concave_envelope};
use crate::algo::measure::Measure;
use crate::hankel::Ends;
use crate::list::{IntoVec, filled};
use crate::scalar::{Arithmetic, Real, Wide};

/// The terms count as wrong by at least this many ε for each entry. That covers the rounding here, and keeps the floor of the search
/// for maxima, which is 2 ε for each entry, well below the errors.
const LEAST_EPSILONS: i32 = 16;

/// A number, and a bound on its error.
#[derive(Clone)]
struct Bounded<F> {
    value: Wide<F>,
    error: Wide<F>,
}

/// Whether the dual of `found` is negative by more than its error, but for the zeros at its nodes. The terms have a relative error of
/// at most `2^log_error`; where the support straddles 0, a node's error is relative to the largest node.
pub(crate) fn is_strict<F: Real>(request: &Request<F>, found: &Projection<F>, log_error: f64) -> bool {
    let Request { entries, ends, .. } = *request;
    let zero = found.distance.int(0);
    let mut measure = found.measure.clone();
    if found.free_top.is_some() {
        if entries.len() == 2 {
            // A mass alone is projected exactly.
            return true;
        }
        // An excess that was not seen may be a faint one.
        if measure.excess.pop().is_none_or(|top| top.value.vanishes()) {
            return false;
        }
    }
    let len = entries.len() - usize::from(found.free_top.is_some());

    let least = zero.machine_epsilon() * zero.int(LEAST_EPSILONS * len as i32);
    let relative = Wide::two_to(log_error.max(least.log2_size()), &zero);
    let straddles =
        ends.lower.as_ref().is_none_or(F::negative) && ends.upper.as_ref().is_none_or(F::positive);
    let widest = measure.nodes.iter().max_by(|a, b| a.log2_size().total_cmp(&b.log2_size()));
    let bounded = |node: &Wide<F>| {
        let size = widest.filter(|_| straddles).unwrap_or(node);
        Bounded { value: node.clone(), error: size.absolute() * &relative }
    };
    let nodes: Vec<_> = measure.nodes.iter().map(bounded).into_vec();

    let mut dual = dual(request, &residual(&entries[..len], &measure, &nodes, &relative));
    for (&k, multiplier) in request.kept.iter().zip(&found.multipliers) {
        dual[k] = Bounded { value: multiplier.value.clone(), error: multiplier.size.times(&relative) };
    }
    // Mass at infinity makes the top coefficient zero.
    dual.truncate(len - measure.excess.len());
    let quotient = nodes.iter().try_fold(dual, |dual, node| without_zeros(&dual, node, ends));
    quotient.is_some_and(|quotient| is_negative(&quotient, ends))
}

/// `a − x`. The error of x is the most that its moments grow by as the sizes of its terms grow by their errors.
fn residual<F: Real>(
    entries: &[Wide<F>],
    measure: &Measure<Wide<F>>,
    nodes: &[Bounded<F>],
    relative: &Wide<F>,
) -> Vec<Bounded<F>> {
    let zero = relative.int(0);
    let [moments, sizes] = measure.moments_and_sizes(entries.len(), &zero.value);
    let grown = Measure {
        nodes: nodes.iter().map(|node| node.value.absolute() + &node.error).into_vec(),
        ..measure.map(|number| number.absolute() * (relative.int(1) + relative))
    };
    let grown = grown.moments(entries.len(), &zero);
    let difference = |(k, entry): (usize, &Wide<F>)| Bounded {
        value: entry.minus(&moments[k]),
        error: grown[k].minus(&sizes[k]) + entry.absolute() * relative,
    };
    entries.iter().enumerate().map(difference).into_vec()
}

/// `S·WᵀW·S·residual`.
fn dual<F: Real>(request: &Request<F>, residual: &[Bounded<F>]) -> Vec<Bounded<F>> {
    let scaled = |vector: &[Bounded<F>]| -> Vec<_> {
        vector.iter().zip(request.scales).map(|(entry, scale)| entry.times(scale)).into_vec()
    };
    let residual = scaled(residual);
    let Some(map) = request.map else { return scaled(&residual) };
    let zero = Bounded::zero(&residual[0].value);
    let mut dual = filled(zero.clone(), residual.len());
    for row in &map[..residual.len()] {
        let row: Vec<_> = row.iter().cloned().map(Wide::from).into_vec();
        let mapped = residual.iter().zip(&row).fold(zero.clone(), |sum, (x, w)| sum.plus(&x.times(w)));
        dual.iter_mut().zip(&row).for_each(|(sum, w)| *sum = sum.plus(&mapped.times(w)));
    }
    scaled(&dual)
}

/// `p` over the factor that vanishes at `node` and is positive on the rest of the support.
fn without_zeros<F: Real>(p: &[Bounded<F>], node: &Bounded<F>, ends: &Ends<F>) -> Option<Vec<Bounded<F>>> {
    let is_at = |end: &Option<F>| end.as_ref() == Some(&node.value.in_units(0));
    let quotient = deflated(p, node)?;
    if is_at(&ends.lower) {
        Some(quotient)
    } else if is_at(&ends.upper) {
        Some(quotient.iter().map(Bounded::negated).into_vec())
    } else {
        deflated(&quotient, node)
    }
}

/// `p/(t − root)`, or `None` if the remainder is more than its error.
///
/// With no remainder, each coefficient of the quotient follows from those of p above it, and also from those below it. The way with
/// the smaller error is taken.
fn deflated<F: Real>(p: &[Bounded<F>], root: &Bounded<F>) -> Option<Vec<Bounded<F>>> {
    let zero = Bounded::zero(&root.value);
    let mut quotient: Vec<Bounded<F>> = Vec::with_capacity(p.len());
    for coefficient in p.iter().rev() {
        quotient.push(coefficient.plus(&quotient.last().unwrap_or(&zero).product(root)));
    }
    let remainder = quotient.pop()?;
    if remainder.value.log2_size() > remainder.error.log2_size() {
        return None;
    }
    quotient.reverse();
    if let Some(inverse) = root.inverse() {
        let mut below = zero;
        for (from_above, coefficient) in quotient.iter_mut().zip(p) {
            let from_below = below.plus(&coefficient.negated()).product(&inverse);
            if from_below.error.log2_size() < from_above.error.log2_size() {
                *from_above = from_below;
            }
            below = from_above.clone();
        }
    }
    Some(quotient)
}

/// Whether `p` is negative on the support, whatever its errors are.
fn is_negative<F: Real>(p: &[Bounded<F>], ends: &Ends<F>) -> bool {
    let mirror = |(k, c): (usize, &Bounded<F>)| if k % 2 == 1 { c.negated() } else { c.clone() };
    let mirrored: Vec<_> = p.iter().enumerate().map(mirror).into_vec();
    let Ends { lower, upper } = ends.map(F::negated);
    is_negative_above_zero(p, ends) && is_negative_above_zero(&mirrored, &Ends { lower: upper, upper: lower })
}

/// The same for the part of the support that is above 0.
fn is_negative_above_zero<F: Real>(p: &[Bounded<F>], ends: &Ends<F>) -> bool {
    if ends.upper.as_ref().is_some_and(|end| !end.positive()) {
        return true;
    }
    // A coefficient with no error is exactly zero. At either end of the list it changes no sign.
    let has_error = |coefficient: &Bounded<F>| !coefficient.error.value.vanishes();
    let (Some(first), Some(last)) = (p.iter().position(has_error), p.iter().rposition(has_error)) else {
        return false;
    };
    let p = &p[first..=last];
    let zero = p[0].value.value.int(0);
    // At any t, the largest of the errors' terms is on this envelope. So it raises their sum by at most their number.
    let levels: Vec<f64> = p.iter().map(|coefficient| coefficient.error.log2_size()).into_vec();
    let errors: Vec<_> = concave_envelope(&levels).iter().map(|&level| Wide::two_to(level, &zero)).into_vec();
    // The error is added twice: the second time for the floor of the search.
    let raised = |(coefficient, error): (&Bounded<F>, &Wide<F>)| {
        coefficient.value.over(error).in_units(0) + zero.int(2)
    };
    let raised: Vec<F> = p.iter().zip(&errors).map(raised).into_vec();
    if raised.iter().all(F::negative) || raised.len() == 1 {
        return raised[0].negative();
    }
    let lower = ends.lower.clone().filter(F::positive).unwrap_or(zero);
    let has_no_maximum = || {
        let curve = PowerCurve::of_powers(errors, &Ends { lower: Some(lower), upper: ends.upper.clone() })?;
        Some(Finder::of_powers(&curve)?.maxima(&raised, &[]).ok()?.0.is_empty())
    };
    has_no_maximum().unwrap_or(false)
}

impl<F: Real> Bounded<F> {
    fn zero(like: &Wide<F>) -> Self {
        Self { value: like.int(0), error: like.int(0) }
    }

    fn negated(&self) -> Self {
        Self { value: self.value.negated(), error: self.error.clone() }
    }

    fn plus(&self, other: &Self) -> Self {
        Self { value: self.value.plus(&other.value), error: self.error.plus(&other.error) }
    }

    fn times(&self, factor: &Wide<F>) -> Self {
        Self { value: self.value.times(factor), error: self.error.times(factor).absolute() }
    }

    fn product(&self, other: &Self) -> Self {
        let Self { value, error } = self.times(&other.value);
        Self { value, error: error + (self.value.absolute() + &self.error) * &other.error }
    }

    /// `None` unless the error is below half the value. Then it is at most doubled, relative to the value.
    fn inverse(&self) -> Option<Self> {
        (self.error.log2_size() + 1.0 < self.value.log2_size()).then(|| Self {
            value: self.value.inverse(),
            error: self.error.shifted(1) / self.value.squared(),
        })
    }
}
