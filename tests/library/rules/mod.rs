//! Rules with chosen nodes and from other inputs, against closed forms.

mod bases;
mod named;
mod points;

use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use bincp::*;
use fastrand::Rng;

pub fn solver() -> Solver<f64> {
    Solver::new()
}

pub fn interval(lower: i32, upper: i32) -> Support {
    Support::interval(lower, upper).unwrap()
}

#[track_caller]
pub fn rule(solver: &Solver<f64>, moments: &Moments) -> (Vec<f64>, Vec<f64>) {
    solver.decompose(moments).unwrap().into_cp().unwrap().into_rule()
}

#[track_caller]
pub fn assert_rule((nodes, weights): (Vec<f64>, Vec<f64>), expected: &[(f64, f64)], relative: f64) {
    assert_eq!(nodes.len(), expected.len());
    for ((node, weight), (x, w)) in nodes.iter().zip(&weights).zip(expected) {
        assert_relative_eq!(node, x, max_relative = relative, epsilon = relative / 1e3);
        assert_relative_eq!(weight, w, max_relative = relative, epsilon = 0.0);
    }
}

pub fn moment((nodes, weights): &(Vec<f64>, Vec<f64>), k: usize) -> f64 {
    nodes.iter().zip(weights).map(|(x, w)| w * x.powi(k as i32)).sum()
}
