//! Weight functions with known recurrences, at any location and scale. The rule must come back within ten times its estimated
//! error, and that must be small. Or else the cause that the error states must be true.

use bincp::limits::{MAX_EVALUATIONS, MAX_NODES};
use bincp::{Error, Solver, Support};
use fastrand::Rng;

use super::shapes::{self, Shape, decades};
use super::{answered, realized, within_steps};
use crate::{Checked, require};

/// A small weight beside an end other than 0, twice; a tail that underflows where it matters; and noise that two levels share by luck,
/// from a rounded place and from a large exponent. Then a tail that only seems to underflow while its samples are few, and two that barely
/// have their top moment.
const REGRESSIONS: [u64; 8] = [56, 803, 888, 1755, 1122, 3164, 9741, 15_003];

/// A peak at a break whose width lies between those of the first probes.
const ROUGH_REGRESSIONS: [u64; 1] = [1530];

/// One case in so many has up to 150 nodes, and one in so many has more, up to the limit.
const LONG_EVERY: u64 = 211;
const LONGEST_EVERY: u64 = 5003;

fn smooth_shape(seed: u64, rng: &mut Rng) -> (Shape, usize) {
    let families =
        [shapes::jacobi, shapes::normal, shapes::gamma, shapes::lognormal, shapes::student, shapes::mixture];
    let (choices, nodes) = if seed % LONGEST_EVERY == LONGEST_EVERY - 1 {
        (1, if (seed / LONGEST_EVERY).is_multiple_of(4) { MAX_NODES } else { rng.usize(150..600) })
    } else if seed % LONG_EVERY == LONG_EVERY - 1 {
        (3, rng.usize(25..150))
    } else {
        (families.len(), if rng.u8(..6) == 0 { rng.usize(8..25) } else { rng.usize(1..8) })
    };
    (families[rng.usize(..choices)](rng, nodes), nodes)
}

fn rough_shape(_seed: u64, rng: &mut Rng) -> (Shape, usize) {
    let families = [shapes::spline, shapes::spline, shapes::laplace, shapes::cusp, shapes::spike];
    let nodes = if rng.u8(..6) == 0 { rng.usize(8..25) } else { rng.usize(1..8) };
    (families[rng.usize(..families.len())](rng, nodes), nodes)
}

/// The manual's limits: a scale within 10^±12, and a peak no narrower than 1/700 of its distance from 0, or 1/70,000 within 10^±6.
fn location_and_scale(rng: &mut Rng) -> [f64; 2] {
    let sign = |rng: &mut Rng| if rng.bool() { 1.0 } else { -1.0 };
    let (location, scale) = match rng.u8(..40) {
        0..10 => (0.0, 1.0),
        10..24 => (0.0, decades(rng, -10.0, 8.0)),
        24 => {
            let location = decades(rng, -5.0, 5.0);
            (location, location * decades(rng, -4.7, -2.5))
        }
        _ => {
            let location = decades(rng, -8.0, 8.0);
            (location, location * decades(rng, -2.5, 0.0))
        }
    };
    [sign(rng) * location, sign(rng) * scale]
}

fn check(seed: u64, shape: fn(u64, &mut Rng) -> (Shape, usize)) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let (Shape { name, density, ends, truth, is_out_of_range, breaks }, nodes) = shape(seed, rng);
    let [mut location, mut scale] = location_and_scale(rng);
    if name == "spike" {
        // `x − location` could cancel beside the spike, and the estimate does not cover a formula that does.
        location = 0.0;
    } else if matches!(name, "beta" | "cusp" | "spline") {
        // The ends must be exact doubles, since the weight may be singular there, or end abruptly.
        scale = scale.signum() * scale.abs().log2().round().exp2();
        location = (location / scale).round() * scale;
    }
    let case = format!("{name} at {location:e} with the scale {scale:e}, {nodes} nodes");
    let [first, second] = ends.map(|end| location + scale * end);
    let support = answered(Support::interval(first.min(second), first.max(second)))?;

    // A sample takes a step to place, also where the function cannot be asked, and one to call.
    let solver = within_steps(Solver::<f64>::new(), 3 * MAX_EVALUATIONS as u64 + 4000 * nodes as u64);
    let weight = |x: f64| density((x - location) / scale) / scale.abs();
    let breaks = breaks.iter().map(|place| location + scale * place);
    let found = solver.moments_of_weight_with_breaks(weight, nodes, support, breaks);
    let (moments, estimate, truth) = match (found, truth) {
        (Err(Error::NoSuchMoment { order, .. }), Err(first)) if order == first => {
            return Ok("no such moment");
        }
        (Err(Error::WeightOutOfRange { .. }), Ok(_)) if is_out_of_range => return Ok("out of range"),
        (Ok(_), Err(first)) => return Err(format!("{case}: a rule, without a moment of order {first}")),
        (Err(error), _) => return Err(format!("{case}: {error}")),
        (Ok((moments, estimate)), Ok(truth)) => (moments, estimate, truth.moved(location, scale)),
    };
    // Doubles cannot come near enough to an end other than 0 to see all of a singularity there.
    let most = match name {
        "gamma" if location != 0.0 => 1e-2,
        "beta" => 1e-6 * (location / scale).abs().max(1.0),
        "cusp" => 1e-2,
        "spike" => 1e-4,
        "Laplace" => 1e-9,
        _ => 1e-6,
    };
    require!(is_out_of_range || estimate < most, "{case}: the estimated error is {estimate:e}");

    let (found, weights) = realized(solver.decompose(&moments))?.into_rule();
    // The rule's own rounding, and that of the formula, come on top of the estimate.
    let allowed = 10.0 * estimate + 8.0 * f64::EPSILON;
    for miss in truth.misses(&found, &weights)? {
        let gap = if nodes == 1 { miss.gap + scale.abs() } else { miss.gap };
        let error = ((miss.of_node - f64::EPSILON * miss.node.abs()) / gap).max(miss.of_weight);
        require!(error <= allowed, "{case}: the error is {error:e}, and the estimate {estimate:e}");
    }
    Ok(name)
}

#[test]
fn weight_functions_give_their_rule_or_a_true_cause() {
    super::run("weights", 100, &REGRESSIONS, |seed| check(seed, smooth_shape));
}

#[test]
fn jumps_kinks_poles_and_named_peaks_give_their_rule() {
    super::run("rough weights", 60, &ROUGH_REGRESSIONS, |seed| check(seed, rough_shape));
}
