//! The density of one kernel.
//!
//! As it is usually written, a narrow gamma or beta kernel is a small difference of large logarithms. Here they cancel on paper, as in
//! Loader's saddle-point form. For a side with the shape s, let r be the place's distance from its end over the node's, and
//!
//! ```text
//! g(s) = ln(sˢ·e⁻ˢ/Γ(s)),      E = g(s) − s·(r − 1 − ln r) − ln r.
//! ```
//!
//! A gamma kernel whose node is at x has the density `exp(E)/x`. A beta kernel whose node is x and y from the ends has
//! `exp(E₀ + E₁ − g(s₀ + s₁))·(x + y)/(x·y)`.

use std::f64::consts::TAU;

use super::family::Family;
use super::place::{Long, Place};
use crate::scalar::{Arithmetic, Floating, Real, Wide};

/// An exponent beyond this is infinite in effect: no number that the solver takes is as far from 1 as its exponential.
const FAR: f64 = 1e9;

/// A shape comes of three rounded numbers, a sum and two quotients. So it errs by less than this many ε.
const SHAPE_EPSILONS: i32 = 8;

/// The density at a `place`. A kernel whose node is on an end is a point mass, and has none.
///
/// On an end the density jumps from infinite to 0 as the shape passes 1. Moments cannot tell on which side a shape within their
/// `tolerance` of 1 lies, so there it counts as 1.
pub(crate) fn density_at(family: Family, width: &Long, place: &Place, tolerance: &Long) -> Long {
    let Place { node, at, offset } = place;
    let zero = width.int(0);
    if (0..family.finite_ends()).any(|side| !node[side].value.positive() || at[side].value.negative()) {
        return zero;
    }
    let side = |side: usize, shape: Long| {
        if at[side].value.vanishes() {
            // For s = 1, E is 0.
            let excess = shape - zero.int(1);
            let rounding = Long::from(zero.value.machine_epsilon()) * zero.int(SHAPE_EPSILONS);
            return if excess.absolute().below(&(rounding + tolerance)) {
                zero.clone()
            } else {
                -excess.over(&excess.absolute()) * zero.constant(2.0 * FAR)
            };
        }
        let [log, deficit] = place.log_ratio(side);
        log_peak(&shape) - shape * deficit - log
    };
    let bell =
        |deviation: &Long| -deviation.over(width).squared().shifted(-1) - zero.constant(libm::log(TAU) / 2.0);
    let (exponent, unit) = match family {
        Family::Normal => (bell(offset), width.clone()),
        Family::Lognormal if at[0].value.vanishes() => return zero,
        Family::Lognormal => (bell(&place.log_ratio(0)[0]), width.times(&at[0])),
        Family::Gamma => (side(0, node[0].over(width)), node[0].clone()),
        Family::Beta => {
            let length = node[0].plus(&node[1]);
            let [lower, upper] = [0, 1].map(|end| side(end, node[end].over(&length).over(width)));
            // A side whose density is infinite stays so, however small the other's is.
            let sum = if zero.constant(FAR).below(&lower.clone().larger(upper.clone())) {
                zero.constant(2.0 * FAR)
            } else {
                lower + upper
            };
            (sum - log_peak(&width.inverse()), node[0].times(&node[1]) / length)
        }
    };
    if zero.constant(FAR).below(&exponent) {
        zero.constant(f64::INFINITY)
    } else if exponent.below(&zero.constant(-FAR)) {
        zero
    } else {
        Wide::exponential(&exponent.in_units(0)) / unit
    }
}

/// g(s). From 32 on it is `ln √(s/2π)` less Stirling's series, whose next term is below 10⁻¹⁶. A smaller s is raised by `Γ(s + 1) = s·Γ(s)`.
fn log_peak(shape: &Long) -> Long {
    let log = |x: &Long| Long::from(x.logarithm());
    let mut product = shape.int(1);
    let mut raised = shape.clone();
    while raised.log2_size() < 5.0 {
        product *= &raised;
        raised += shape.int(1);
    }
    let r = raised.inverse().in_units(0).high;
    let series = r * (1.0 / 12.0 - r * r * (1.0 / 360.0 - r * r * (1.0 / 1260.0 - r * r / 1680.0)));
    let log_raised = log(&raised);
    let peak = log_raised.shifted(-1) - shape.constant(libm::log(TAU) / 2.0) - shape.constant(series);
    if !shape.below(&raised) {
        return peak;
    }
    peak + log(&product) + (log(shape) - shape.int(1)) * shape - (log_raised - shape.int(1)) * raised
}
