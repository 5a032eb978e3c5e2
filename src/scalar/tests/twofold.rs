//! Measures the error bounds that balls of double-doubles rest on.

use fastrand::Rng;

use super::{double, exact, twofold};
use crate::scalar::{Arithmetic, Floating, Ratio, Twofold};

/// The rationals in pure Rust are some thirty times slower.
const CASES: usize = 50_000;

/// The largest relative error in units of u² = 2⁻¹⁰⁶, where `case` gives a result and its true value.
/// Half of the pairs nearly cancel.
fn worst(case: impl Fn(Twofold<f64>, Twofold<f64>) -> (Ratio, Ratio)) -> f64 {
    let mut random = Rng::with_seed(2);
    let errors = (0..CASES).map(|_| {
        let a = twofold(&mut random, 0);
        let depth = random.i64(-110..=2);
        let b = match random.u8(..4) {
            0 => twofold(&mut random, depth) - a,
            1 => Twofold::sum(-a.high, double(&mut random, -54 + depth / 30)),
            _ => twofold(&mut random, depth / 40),
        };
        let (found, truth) = case(a, b);
        if found == truth { 0.0 } else { (found.minus(&truth) / truth).shifted(106).to_f64().abs() }
    });
    let worst = errors.fold(0.0, f64::max);
    println!("{worst:.2} u²");
    worst
}

#[test]
fn a_sum_errs_by_three_units_even_under_cancellation() {
    assert!(worst(|a, b| (exact(&(a + b)), exact(&a) + exact(&b))) <= 3.0);
}

#[test]
fn a_product_errs_by_four_units() {
    assert!(worst(|a, b| (exact(&(a * b)), exact(&a) * exact(&b))) <= 4.0);
}

#[test]
fn a_quotient_errs_by_sixteen_units() {
    assert!(worst(|a, b| (exact(&(b / a)), exact(&b) / exact(&a))) <= 16.0);
}

#[test]
fn a_square_root_errs_by_sixteen_units() {
    // Squaring doubles the error.
    assert!(worst(|_, b| (exact(&b.absolute().square_root()).squared(), exact(&b).size())) <= 32.0);
}
