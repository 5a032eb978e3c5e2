//! Samples and weighted points, whose Gauss rule must come back to the last digits of a double.

use bincp::limits::MAX_NODES;
use bincp::rug::Float;
use bincp::{Solver, Support};
use fastrand::Rng;

use super::orthogonal::Recurrence;
use super::{answered, realized, within_steps};
use crate::{Checked, require};

const REGRESSIONS: [u64; 0] = [];

/// One case in so many has more points than are gathered at once, and one in so many has hundreds of nodes or the most.
const STREAM_EVERY: u64 = 199;
const LONG_EVERY: u64 = 2503;

struct Case {
    /// Distinct places and their weights.
    points: Vec<(f64, f64)>,
    /// Whether the weights are counts, and the places are to be given so many times.
    is_sample: bool,
    nodes: usize,
    /// Of the points' own mass, with a row for each node that they have.
    recurrence: Recurrence,
}

/// Evenly spaced points of one weight, whose polynomials are Gram's.
fn even(rng: &mut Rng, count: usize, nodes: usize) -> Case {
    let start = f64::from(rng.i32(-100_000..100_000));
    let step = 2f64.powi(rng.i32(-8..8));
    let points = (0..count).map(|j| (start + step * j as f64, 1.0)).collect();
    // Where the nodes come to rest on points, the recurrence loses up to 2 bits a row.
    let number = |x: f64| Float::with_val(192 + 4 * nodes as u32, x);
    let count = count as f64;
    let row = |k: u32| {
        let square = number(k.into()).square();
        let beta = square.clone() * (count * count - square.clone()) / (16 * square - 4);
        [number((count - 1.0) / 2.0), if k == 0 { number(count) } else { beta }]
    };
    let recurrence = Recurrence::from_rows(nodes, row).moved(start, step);
    Case { points, is_sample: rng.bool(), nodes, recurrence }
}

/// Places of one kind: whole numbers, a narrow cloud far from 0, or many decades of one sign or of both.
fn scattered(rng: &mut Rng, count: usize, nodes: usize) -> Case {
    let kind = rng.u8(..5);
    let decades = [1.0, 6.0, 30.0][rng.usize(..if count > 1000 { 2 } else { 3 })];
    let unit = 10f64.powi(rng.i32(-30..30));
    let mut place = || match kind {
        0 => f64::from(rng.i32(-3..3 * count as i32)),
        1 => unit * (rng.f64() - 0.5),
        2 => unit * (1.0 + 1e-6 * rng.f64()),
        3 => unit * 10f64.powf(decades * rng.f64()),
        _ => unit * 10f64.powf(decades * rng.f64()) * if rng.bool() { 1.0 } else { -1.0 },
    };
    let mut places: Vec<f64> = (0..count).map(|_| place()).collect();
    places.sort_by(f64::total_cmp);
    places.dedup();

    let is_sample = rng.bool();
    let spread = [0.0, 3.0, 40.0][rng.usize(..3)];
    let mut weight = || if is_sample { rng.u8(1..4).into() } else { 10f64.powf(spread * (rng.f64() - 0.5)) };
    let points: Vec<_> = places.into_iter().map(|place| (place, weight())).collect();
    // A row cancels at most the square of the places' range over their gaps, and the range of the weights.
    let rows = nodes.min(points.len());
    let bits = 512 + rows as u32 * (96 + 8 * decades as u32);
    let wide: Vec<_> = points.iter().map(|&(x, w)| [x, w].map(|x| Float::with_val(bits, x))).collect();
    Case { recurrence: Recurrence::of_points(&wide, rows), points, is_sample, nodes }
}

fn case(seed: u64, rng: &mut Rng) -> (&'static str, Case) {
    if seed % LONG_EVERY == LONG_EVERY - 1 {
        let nodes = if (seed / LONG_EVERY).is_multiple_of(8) { MAX_NODES } else { rng.usize(100..600) };
        let count = rng.usize(nodes..3 * nodes);
        return ("long", even(rng, count, nodes));
    }
    let nodes = if rng.u8(..40) == 0 { rng.usize(10..25) } else { rng.usize(1..10) };
    if seed.is_multiple_of(STREAM_EVERY) {
        let count = rng.usize(8200..18_000);
        return (
            "streamed",
            if rng.u8(..4) > 0 { even(rng, count, nodes) } else { scattered(rng, count, 3) },
        );
    }
    let more = rng.usize(1..40);
    match rng.u8(..8) {
        0 => ("even", even(rng, 4 * nodes + more, 4 * nodes)),
        1 | 2 => ("few places", scattered(rng, 1 + more % nodes, nodes)),
        _ => ("scattered", scattered(rng, nodes + more, nodes)),
    }
}

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let (kind, Case { mut points, is_sample, nodes, mut recurrence }) = case(seed, rng);
    let first = points[0].0;
    let last = points[points.len() - 1].0;
    let support = match rng.u8(..4) {
        0 => Support::interval(first, f64::INFINITY),
        1 if first < last => Support::interval(first, last),
        _ => Ok(Support::line()),
    };
    let support = answered(support)?;
    if rng.bool() {
        rng.shuffle(&mut points);
    }

    let solver = within_steps(Solver::<f64>::new(), 20_000 + 2000 * nodes as u64);
    let moments = if is_sample {
        recurrence.beta[0] = Float::with_val(recurrence.beta[0].prec(), 1);
        let samples = points.iter().flat_map(|&(place, count)| std::iter::repeat_n(place, count as usize));
        solver.moments_of_samples(samples, nodes, support)
    } else {
        solver.moments_of_points(points, nodes, support)
    };
    let (found, weights) = realized(solver.decompose(&answered(moments)?))?.into_rule();
    for miss in recurrence.misses(&found, &weights)? {
        // Only between places of both signs can a node cancel to below the digits of its neighbours. A place that is 0 does too.
        let beside = if first <= 0.0 && 0.0 <= last { miss.gap } else { 0.0 };
        let allowed = 4.0 * f64::EPSILON * (miss.node.abs() + beside);
        require!(miss.of_node <= allowed, "{kind}: the node {:e} is off by {:e}", miss.node, miss.of_node);
        let error = miss.of_weight;
        require!(error <= 4.0 * f64::EPSILON, "{kind}: the weight at {:e} is off by {error:e}", miss.node);
    }
    Ok(kind)
}

#[test]
fn points_give_their_gauss_rule() {
    super::run("points", 200, &REGRESSIONS, check);
}
