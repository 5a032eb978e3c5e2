//! What rounded data determine.

mod condition;
mod recurrence;
mod terms;
mod tolerance;

use approx::assert_relative_eq;
use bincp::*;

use crate::numbers::fraction;

fn unit() -> Support {
    Support::interval(0, 1).unwrap()
}

/// The sum, over the entries, of how far `numbers` of the answer move when that one moves by the tolerance.
fn by_differences(entries: &[f64], tolerance: f64, numbers: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
    const STEP: f64 = 1e-7;
    let (centre, mut total) = (numbers(entries), vec![0.0; numbers(entries).len()]);
    for k in 0..entries.len() {
        let mut moved = entries.to_vec();
        moved[k] *= 1.0 + STEP;
        for ((sum, new), old) in total.iter_mut().zip(numbers(&moved)).zip(&centre) {
            *sum += (new - old).abs() * tolerance / STEP;
        }
    }
    total
}
