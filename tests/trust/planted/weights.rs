//! Weight functions with known recurrences, at any location and scale. The rule must come back within ten times its estimated
//! error, and that must be small. Or else the cause that the error states must be true.

use bincp::limits::{MAX_EVALUATIONS, MAX_NODES};
use bincp::rug::Float;
use bincp::rug::float::Constant;
use bincp::{Error, Solver, Support};
use fastrand::Rng;

use super::orthogonal::Recurrence;
use super::{answered, realized, within_steps};
use crate::{Checked, require};

/// A small weight beside an end other than 0, twice; a tail that underflows where it matters; and noise that two levels share by luck,
/// from a rounded place and from a large exponent. Then a tail that only seems to underflow while its samples are few, and two that barely
/// have their top moment.
const REGRESSIONS: [u64; 8] = [56, 803, 888, 1755, 1122, 3164, 9741, 15_003];

/// One case in so many has up to 150 nodes, and one in so many has more, up to the limit.
const LONG_EVERY: u64 = 211;
const LONGEST_EVERY: u64 = 5003;

const FAR: f64 = f64::INFINITY;

/// A weight at the location 0 and the scale 1.
struct Shape {
    name: &'static str,
    density: Box<dyn Fn(f64) -> f64>,
    ends: [f64; 2],
    /// Its recurrence, or the first moment that it lacks.
    truth: Result<Recurrence, usize>,
    /// Whether the rule has any mass that a double can see where the density is below 10⁻³⁰⁰, or past 2²¹².
    is_out_of_range: bool,
}

impl Shape {
    fn new(
        name: &'static str,
        ends: [f64; 2],
        truth: Recurrence,
        density: impl Fn(f64) -> f64 + 'static,
    ) -> Self {
        Self { name, density: Box::new(density), ends, truth: Ok(truth), is_out_of_range: false }
    }
}

fn wide(x: impl Into<f64>) -> Float {
    Float::with_val(192, x.into())
}

/// With the bits that Chebyshev's algorithm loses on the moments of so many `nodes`, for peaks 10⁴ widths apart.
fn wider(x: impl Into<f64>, nodes: usize) -> Float {
    Float::with_val(192 + 48 * nodes as u32, x.into())
}

fn between(rng: &mut Rng, least: f64, most: f64) -> f64 {
    least + (most - least) * rng.f64()
}

fn decades(rng: &mut Rng, least: f64, most: f64) -> f64 {
    10f64.powf(between(rng, least, most))
}

/// A power at an end, in eighths so that adding 1 to it is exact.
fn power(rng: &mut Rng) -> f64 {
    f64::from(if rng.u8(..8) == 0 { rng.i32(40..400) } else { rng.i32(-6..24) }) / 8.0
}

fn normal(rng: &mut Rng, nodes: usize) -> Shape {
    let mass = (2u8 * Float::with_val(192, Constant::Pi)).sqrt();
    let truth = Recurrence::from_rows(nodes, |k| [wide(0), if k == 0 { mass.clone() } else { wide(k) }]);
    // An end beyond where the density underflows changes nothing.
    let ends = [-1.0, 1.0].map(|sign| sign * if rng.u8(..4) == 0 { decades(rng, 1.7, 3.5) } else { FAR });
    Shape::new("normal", ends, truth, |x| (-x * x / 2.0).exp())
}

fn gamma(rng: &mut Rng, nodes: usize) -> Shape {
    let a = power(rng);
    let row = |k: u32| [wide(2 * k + 1) + a, if k == 0 { wide(a + 1.0).gamma() } else { (wide(k) + a) * k }];
    // The square, since exp(−x) alone would underflow long before the weight does.
    let density = move |x: f64| (x.powf(a / 2.0) * (-x / 2.0).exp()).powi(2);
    Shape::new("gamma", [0.0, FAR], Recurrence::from_rows(nodes, row), density)
}

/// `(1 − x)ᵃ·(1 + x)ᵇ`.
fn jacobi(rng: &mut Rng, nodes: usize) -> Shape {
    let a = power(rng);
    let b = power(rng);
    let row = |k: u32| {
        if k == 0 {
            let beta = wide(a + 1.0).gamma() * wide(b + 1.0).gamma() / wide(a + b + 2.0).gamma();
            return [wide(b - a) / (a + b + 2.0), beta * wide(a + b + 1.0).exp2()];
        }
        let sum = wide(2 * k) + a + b;
        // At k = 1 this is 1, also where it reads 0/0.
        let ratio = if k == 1 { wide(1) } else { (sum.clone() - k) / (sum.clone() - 1) };
        let beta =
            ratio * (4 * k) * (wide(k) + a) * (wide(k) + b) / (sum.clone().square() * (sum.clone() + 1));
        [wide(b * b - a * a) / (sum.clone() * (sum + 2)), beta]
    };
    let density = move |x: f64| (1.0 - x).powf(a) * (1.0 + x).powf(b);
    Shape::new("beta", [-1.0, 1.0], Recurrence::from_rows(nodes, row), density)
}

fn lognormal(rng: &mut Rng, nodes: usize) -> Shape {
    let sigma = decades(rng, -1.0, 0.3);
    let mass = (2u8 * Float::with_val(192, Constant::Pi)).sqrt() * sigma;
    let moment = |k: usize| ((wider(sigma, nodes) * k).square() / 2u8).exp() * &mass;
    let truth = Recurrence::of_moments((0..2 * nodes).map(moment).collect());
    let density = move |x: f64| (-(x.ln() / sigma).powi(2) / 2.0).exp() / x;
    // In z = ln x/σ, the top moment is a unit normal at σ·order. The density underflows from z = 35, and 8 more hold all 53 bits.
    let is_out_of_range = sigma * (2 * nodes) as f64 + 8.0 > 35.0;
    Shape { is_out_of_range, ..Shape::new("lognormal", [0.0, FAR], truth, density) }
}

/// Student's, which has the moments below ν.
fn student(rng: &mut Rng, nodes: usize) -> Shape {
    let nu = f64::from(rng.u8(2..120)) / 4.0;
    let order = (2 * nodes - 1) as f64;
    let moment = |k: usize| match k % 2 {
        0 => {
            let gamma = |twice: f64| wider(twice / 2.0, nodes).gamma();
            gamma(k as f64 + 1.0) * gamma(nu - k as f64) / gamma(nu + 1.0)
        }
        _ => wider(0, nodes),
    };
    let truth = match order < nu {
        true => Ok(Recurrence::of_moments((0..2 * nodes).map(moment).collect())),
        false => Err(nu.ceil() as usize),
    };
    // Beyond x, the top moment has the share x^(order − ν).
    let is_out_of_range = (nu - order) * (1000.0 / (nu + 1.0)).min(180.0) < 53.0;
    let density = Box::new(move |x: f64| (1.0 + x * x).powf(-(nu + 1.0) / 2.0));
    Shape { name: "Student", density, ends: [-FAR, FAR], truth, is_out_of_range }
}

/// Normal peaks. The manual promises those within 10,000 widths of the first, and no narrower than 1/10,000 of that distance.
fn mixture(rng: &mut Rng, nodes: usize) -> Shape {
    let mut peaks = vec![[1.0, 0.0, 1.0]];
    for _ in 0..rng.usize(1..3) {
        let width = decades(rng, -0.5, 0.5);
        let distance = (width * decades(rng, 0.0, if peaks.len() == 1 { 3.9 } else { 2.5 })).min(1e4);
        peaks.push([decades(rng, -6.0, 0.0), if rng.bool() { distance } else { -distance }, width]);
    }
    let mut moments = vec![wider(0, nodes); 2 * nodes];
    for &[height, mean, width] in &peaks {
        let mass = (2u8 * Float::with_val(192, Constant::Pi)).sqrt();
        let mut pair = [wider(0, nodes), wider(height, nodes) * width * mass];
        for (k, moment) in moments.iter_mut().enumerate() {
            *moment += &pair[1];
            pair[0] = pair[0].clone() * k * width * width + pair[1].clone() * mean;
            pair.swap(0, 1);
        }
    }
    let density = move |x: f64| {
        peaks.iter().map(|[height, mean, width]| height * (-((x - mean) / width).powi(2) / 2.0).exp()).sum()
    };
    Shape::new("mixture", [-FAR, FAR], Recurrence::of_moments(moments), density)
}

fn shape(seed: u64, rng: &mut Rng) -> (Shape, usize) {
    let families = [jacobi, normal, gamma, lognormal, student, mixture];
    let (choices, nodes) = if seed % LONGEST_EVERY == LONGEST_EVERY - 1 {
        (1, if (seed / LONGEST_EVERY).is_multiple_of(4) { MAX_NODES } else { rng.usize(150..600) })
    } else if seed % LONG_EVERY == LONG_EVERY - 1 {
        (3, rng.usize(25..150))
    } else {
        (families.len(), if rng.u8(..6) == 0 { rng.usize(8..25) } else { rng.usize(1..8) })
    };
    (families[rng.usize(..choices)](rng, nodes), nodes)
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

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let (Shape { name, density, ends, truth, is_out_of_range }, nodes) = shape(seed, rng);
    let [mut location, mut scale] = location_and_scale(rng);
    if name == "beta" {
        // The ends must be exact doubles, since the weight may be singular there.
        scale = scale.signum() * scale.abs().log2().round().exp2();
        location = (location / scale).round() * scale;
    }
    let case = format!("{name} at {location:e} with the scale {scale:e}, {nodes} nodes");
    let [first, second] = ends.map(|end| location + scale * end);
    let support = answered(Support::interval(first.min(second), first.max(second)))?;

    let solver = within_steps(Solver::<f64>::new(), 2 * MAX_EVALUATIONS as u64 + 4000 * nodes as u64);
    let found = solver.moments_of_weight(|x| density((x - location) / scale) / scale.abs(), nodes, support);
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
    super::run("weights", 100, &REGRESSIONS, check);
}
