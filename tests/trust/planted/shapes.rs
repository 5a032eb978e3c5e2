//! Weight functions with known recurrences.

use bincp::rug::Float;
use bincp::rug::float::Constant;
use bincp::rug::ops::Pow;
use fastrand::Rng;

use super::orthogonal::Recurrence;

const FAR: f64 = f64::INFINITY;

/// A weight at the location 0 and the scale 1.
pub struct Shape {
    pub name: &'static str,
    pub density: Box<dyn Fn(f64) -> f64>,
    pub ends: [f64; 2],
    /// Its recurrence, or the first moment that it lacks.
    pub truth: Result<Recurrence, usize>,
    /// Whether the rule has any mass that a double can see where the density is below 10⁻³⁰⁰, or past 2²¹².
    pub is_out_of_range: bool,
    /// The places that the caller names.
    pub breaks: Vec<f64>,
}

impl Shape {
    fn new(
        name: &'static str,
        ends: [f64; 2],
        truth: Recurrence,
        density: impl Fn(f64) -> f64 + 'static,
    ) -> Self {
        Self {
            name,
            density: Box::new(density),
            ends,
            truth: Ok(truth),
            is_out_of_range: false,
            breaks: Vec::new(),
        }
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

pub fn decades(rng: &mut Rng, least: f64, most: f64) -> f64 {
    10f64.powf(between(rng, least, most))
}

/// A power at an end, in eighths so that adding 1 to it is exact.
fn power(rng: &mut Rng) -> f64 {
    f64::from(if rng.u8(..8) == 0 { rng.i32(40..400) } else { rng.i32(-6..24) }) / 8.0
}

pub fn normal(rng: &mut Rng, nodes: usize) -> Shape {
    let mass = (2u8 * Float::with_val(192, Constant::Pi)).sqrt();
    let truth = Recurrence::from_rows(nodes, |k| [wide(0), if k == 0 { mass.clone() } else { wide(k) }]);
    // An end beyond where the density underflows changes nothing.
    let ends = [-1.0, 1.0].map(|sign| sign * if rng.u8(..4) == 0 { decades(rng, 1.7, 3.5) } else { FAR });
    Shape::new("normal", ends, truth, |x| (-x * x / 2.0).exp())
}

pub fn gamma(rng: &mut Rng, nodes: usize) -> Shape {
    let a = power(rng);
    let row = |k: u32| [wide(2 * k + 1) + a, if k == 0 { wide(a + 1.0).gamma() } else { (wide(k) + a) * k }];
    // The square, since exp(−x) alone would underflow long before the weight does.
    let density = move |x: f64| (x.powf(a / 2.0) * (-x / 2.0).exp()).powi(2);
    Shape::new("gamma", [0.0, FAR], Recurrence::from_rows(nodes, row), density)
}

/// `(1 − x)ᵃ·(1 + x)ᵇ`.
pub fn jacobi(rng: &mut Rng, nodes: usize) -> Shape {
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

pub fn lognormal(rng: &mut Rng, nodes: usize) -> Shape {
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
pub fn student(rng: &mut Rng, nodes: usize) -> Shape {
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
    Shape { name: "Student", density, ends: [-FAR, FAR], truth, is_out_of_range, breaks: Vec::new() }
}

/// Normal peaks. The manual promises those within 10,000 widths of the first, and no narrower than 1/10,000 of that distance.
pub fn mixture(rng: &mut Rng, nodes: usize) -> Shape {
    let mut peaks = vec![[1.0, 0.0, 1.0]];
    for _ in 0..rng.usize(1..3) {
        let width = decades(rng, -0.5, 0.5);
        let distance = (width * decades(rng, 0.0, if peaks.len() == 1 { 3.9 } else { 2.5 })).min(1e4);
        peaks.push([decades(rng, -6.0, 0.0), if rng.bool() { distance } else { -distance }, width]);
    }
    normal_peaks("mixture", peaks, nodes)
}

/// A second peak that is too narrow for any search, and is named within its standard deviation.
pub fn spike(rng: &mut Rng, nodes: usize) -> Shape {
    let distance = decades(rng, 0.0, 3.0) * if rng.bool() { 1.0 } else { -1.0 };
    let width = distance.abs() * decades(rng, -6.0, -3.0);
    let peaks = vec![[1.0, 0.0, 1.0], [decades(rng, -3.0, 0.0) / width, distance, width]];
    let offset = if rng.bool() { 0.0 } else { between(rng, -1.0, 1.0) };
    Shape { breaks: vec![0.0, distance + offset * width], ..normal_peaks("spike", peaks, nodes) }
}

/// Each peak is a height, a mean and a standard deviation.
fn normal_peaks(name: &'static str, peaks: Vec<[f64; 3]>, nodes: usize) -> Shape {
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
    Shape::new(name, [-FAR, FAR], Recurrence::of_moments(moments), density)
}

/// The moments of `place + side·t`, from those of t.
fn moved(moments: &[Float], place: f64, side: f64) -> Vec<Float> {
    let mut row = moments.to_vec();
    let mut found = Vec::new();
    while let Some(first) = row.first() {
        found.push(first.clone());
        row = row.windows(2).map(|pair| pair[0].clone() * place + pair[1].clone() * side).collect();
    }
    found
}

/// `height·tᵖ`, at the distance t from a knot toward one of the ends of [−1, 1].
struct Ramp {
    knot: f64,
    side: f64,
    height: f64,
    power: f64,
}

fn ramps(name: &'static str, ramps: Vec<Ramp>, is_named: bool, nodes: usize) -> Shape {
    let mut moments = vec![wider(0, nodes); 2 * nodes];
    for &Ramp { knot, side, height, power } in &ramps {
        let length = (wider(side, nodes) - knot).abs();
        let of_distance =
            |k: usize| length.clone().pow(k as f64 + power + 1.0) / (k as f64 + power + 1.0) * height;
        let of_distance: Vec<_> = (0..2 * nodes).map(of_distance).collect();
        moments.iter_mut().zip(moved(&of_distance, knot, side)).for_each(|(sum, term)| *sum += term);
    }
    let breaks = ramps.iter().filter(|_| is_named).map(|ramp| ramp.knot).collect();
    let density = move |x: f64| {
        let reached = ramps.iter().filter(|ramp| ramp.side * (x - ramp.knot) >= 0.0);
        reached.map(|ramp| ramp.height * (x - ramp.knot).abs().powf(ramp.power)).sum()
    };
    Shape { breaks, ..Shape::new(name, [-1.0, 1.0], Recurrence::of_moments(moments), density) }
}

/// Jumps in the weight or in one of its first three derivatives, some of them small.
pub fn spline(rng: &mut Rng, nodes: usize) -> Shape {
    let count = if rng.u8(..8) == 0 { rng.usize(5..30) } else { rng.usize(1..5) };
    let ramp = |_| Ramp {
        knot: between(rng, -0.9, 0.9),
        side: if rng.bool() { 1.0 } else { -1.0 },
        height: if rng.u8(..4) == 0 { decades(rng, -10.0, 0.0) } else { between(rng, 0.1, 1.0) },
        power: rng.u8(..4).into(),
    };
    let parts = (0..count).map(ramp).collect();
    ramps("spline", parts, rng.u8(..4) == 0, nodes)
}

/// A power of the distance from a place inside the support, which may be a pole.
pub fn cusp(rng: &mut Rng, nodes: usize) -> Shape {
    let knot = f64::from(rng.i32(-900_000..900_000)) / f64::from(1 << 20);
    let power = f64::from(rng.i32(-4..12)) / 8.0;
    let parts = [-1.0, 1.0].map(|side| Ramp { knot, side, height: between(rng, 0.1, 1.0), power });
    ramps("cusp", parts.into(), rng.bool(), nodes)
}

/// Exponential tails of two lengths, which meet in a kink or a jump.
pub fn laplace(rng: &mut Rng, nodes: usize) -> Shape {
    let height = if rng.bool() { 1.0 } else { between(rng, 0.0, 2.0) };
    let length = decades(rng, -1.0, 1.0);
    let moment = |k: usize| {
        (wider(-length, nodes).pow(k as u32) * length * height + 1) * wider(k as u32 + 1, nodes).gamma()
    };
    let truth = Recurrence::of_moments((0..2 * nodes).map(moment).collect());
    let density = move |x: f64| if x < 0.0 { height * (x / length).exp() } else { (-x).exp() };
    Shape::new("Laplace", [-FAR, FAR], truth, density)
}
