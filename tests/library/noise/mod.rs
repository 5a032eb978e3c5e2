//! Noisy data, against their conditions of optimality.

mod error_bars;
mod mixtures;
mod ranks;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use bincp::*;
use fastrand::Rng;

fn binomial(successes: usize, trials: usize, p: f64) -> f64 {
    let ways: f64 = (0..successes).map(|j| (trials - j) as f64 / (j + 1) as f64).product();
    ways * p.powi(successes as i32) * (1.0 - p).powi((trials - successes) as i32)
}

fn grid() -> impl Iterator<Item = f64> {
    (0..=400).map(|i| f64::from(i) / 400.0)
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

fn nearest(counts: &[f64], objective: Objective) -> Result<Nearest<f64>, Error> {
    Solver::new().nearest_with(&BinaryTensor::from_counts(counts).unwrap(), &objective)
}
