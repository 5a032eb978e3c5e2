//! The nearest CP tensor, and the repair of moments.

mod digits;
mod effort;
mod infinity;
mod kept;
mod norms;
mod projection;

use std::ops::ControlFlow;

use bincp::{
    BinaryTensor, DoubleDouble, Error, Moments, Nearest, Norm, Number, Objective, Precision, Solver, Support,
};
use fastrand::Rng;

use crate::numbers::{big, fraction, two_to};

const INFINITY: f64 = f64::INFINITY;
const SUPPORTS: [(f64, f64); 7] = [
    (0.0, INFINITY),
    (0.5, INFINITY),
    (-INFINITY, 1.0),
    (-INFINITY, INFINITY),
    (0.0, 1.0),
    (-1.0, 2.0),
    (-3.0, -1.0),
];

fn tensor(entries: &[impl Into<Number> + Clone]) -> BinaryTensor {
    BinaryTensor::new(entries).unwrap()
}

fn moments(entries: &[impl Into<Number> + Clone], (lower, upper): (f64, f64)) -> Moments {
    Moments::new(entries, Support::interval(lower, upper).unwrap()).unwrap()
}

fn solve(problem: &impl bincp::Problem, objective: Objective) -> Result<Nearest<f64>, Error> {
    Solver::new().nearest_with(problem, &objective)
}

fn binomials(order: usize) -> Vec<f64> {
    (0..=order)
        .scan(1.0, |c, k| Some(std::mem::replace(c, *c * (order - k) as f64 / (k + 1) as f64)))
        .collect()
}

fn inner(a: &[f64], b: &[f64], weights: &[f64]) -> f64 {
    a.iter().zip(b).zip(weights).map(|((a, b), w)| a * w * b).sum()
}

fn norm(a: &[f64], weights: &[f64]) -> f64 {
    inner(a, a, weights).sqrt()
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

fn power(alpha: f64, beta: f64, order: usize) -> Vec<f64> {
    (0..=order).map(|k| alpha.powi((order - k) as i32) * beta.powi(k as i32)).collect()
}

/// The moments of a few random nodes near the support, each with a relative error of up to `noise`.
fn noisy(rng: &mut Rng, order: usize, (lower, upper): (f64, f64), noise: f64) -> Vec<f64> {
    let (lower, upper) = (lower.max(-2.0), upper.min(2.0));
    let terms: Vec<_> =
        (0..rng.usize(1..5)).map(|_| power(1.0, lower + rng.f64() * (upper - lower), order)).collect();
    (0..=order)
        .map(|k| terms.iter().map(|term| term[k]).sum::<f64>() * (1.0 + noise * (2.0 * rng.f64() - 1.0)))
        .collect()
}

/// x is nearest exactly when `a − x` is orthogonal to x and makes no acute angle with any term. A kept mass adds a
/// multiplier to the dual's constant.
#[track_caller]
fn assert_optimal(
    a: &[f64],
    found: &Nearest<f64>,
    weights: &[f64],
    (lower, upper): (f64, f64),
    mass_kept: bool,
) {
    let (x, order) = (found.entries(), a.len() - 1);
    let (mut residual, size) = (difference(a, x), norm(a, weights).max(norm(x, weights)));
    let mut slack = 1e-14 * a.len() as f64 * size;
    assert!((norm(&residual, weights) - found.distance()).abs() <= slack, "the distance of {a:?}");
    assert!(*found.gap() <= slack && *found.decomposition().residual() <= 1e-14 * a.len() as f64, "{a:?}");
    if mass_kept {
        assert_eq!(x[0], a[0]);
        residual[0] = -inner(&residual, x, weights) / (weights[0] * x[0]);
        slack *= size / (weights[0].sqrt() * x[0]);
    }
    assert!(inner(&residual, x, weights).abs() <= slack * size, "not orthogonal for {a:?}");
    for i in 0..=1000 {
        let angle = lower.atan() + (upper.atan() - lower.atan()) * f64::from(i) / 1000.0;
        let term = power(angle.cos(), angle.sin(), order);
        assert!(
            inner(&residual, &term, weights) <= slack * norm(&term, weights),
            "a term is missing for {a:?}"
        );
    }
}
