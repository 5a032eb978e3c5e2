//! Bounds on a distribution, against the classical inequalities. `tests/trust` holds planted measures against them.
//!
//! The last digit of a sharp bound needs MPFR. Without it, a bound is rounded outward.

use approx::assert_relative_eq;
use bincp::*;

#[track_caller]
fn shares(problem: &impl Problem, at: f64) -> [f64; 2] {
    let bounds = Solver::<f64>::new().bounds(problem, [at]).unwrap().into_cp().unwrap();
    [bounds.lower()[0], bounds.upper()[0]]
}

#[track_caller]
fn quantile(problem: &impl Problem, level: f64) -> [f64; 2] {
    let bounds = Solver::<f64>::new().quantile_bounds(problem, [level]).unwrap().into_cp().unwrap();
    [bounds.lower()[0], bounds.upper()[0]]
}

fn moments(entries: &[i32], lower: f64, upper: f64) -> Moments {
    Moments::new(entries, Support::interval(lower, upper).unwrap()).unwrap()
}

const FAR: f64 = f64::INFINITY;

#[cfg(feature = "mpfr")]
#[test]
fn a_mean_gives_markovs_inequality_on_each_support() {
    assert_eq!(shares(&moments(&[2, 2], 0.0, FAR), 4.0), [0.75, 1.0]);
    assert_eq!(shares(&moments(&[2, -2], -FAR, 0.0), -4.0), [0.0, 0.25]);
    assert_eq!(shares(&moments(&[1, 3], 0.0, 5.0), 1.0), [0.0, 0.5]);
    assert_eq!(shares(&moments(&[1, 3], -FAR, FAR), 9.0), [0.0, 1.0]);
    assert_eq!(quantile(&moments(&[1, 1], 0.0, FAR), 0.75), [0.0, 4.0]);
    assert_eq!(quantile(&moments(&[1, 1], -FAR, FAR), 0.5), [-FAR, FAR]);
}

#[test]
fn at_a_gauss_node_the_bounds_are_sums_of_the_weights() {
    let normal = moments(&[1, 0, 1, 0, 3], -FAR, FAR);
    assert_relative_eq!(shares(&normal, 0.0)[..], [1.0 / 6.0, 5.0 / 6.0][..], max_relative = 1e-15);
}

#[cfg(feature = "mpfr")]
#[test]
fn a_unique_measure_has_its_own_distribution() {
    let pair = moments(&[4, 10, 28, 82, 244], 0.0, FAR);
    assert_eq!(
        [0.5, 1.0, 2.0, 3.0].map(|at| shares(&pair, at)),
        [[0.0; 2], [0.0, 0.25], [0.25; 2], [0.25, 1.0]]
    );
    assert_eq!([0.1, 0.25, 0.9].map(|level| quantile(&pair, level)), [[1.0; 2], [1.0, 3.0], [3.0; 2]]);
}

#[cfg(feature = "mpfr")]
#[test]
fn a_tensor_is_bounded_in_its_nodes() {
    assert_eq!(shares(&BinaryTensor::from_counts([3, 1]).unwrap(), 0.5), [0.5, 1.0]);
}

#[test]
fn rounded_bounds_hold_over_the_whole_tolerance() {
    let near = |entries: [f64; 3], tolerance: f64| {
        Moments::new(entries, Support::half_line()).unwrap().with_tolerance(tolerance).unwrap()
    };
    let [lower, upper] = shares(&near([1.0, 1.0, 1.25], 0.01), 0.5);
    let [least, most] = quantile(&near([1.0, 1.0, 1.25], 0.01), 0.9);
    assert!(upper < 0.6 && most < 3.0, "{upper} {most}");
    for corner in 0..8 {
        let shift = |k: u8| if corner >> k & 1 == 0 { 0.9905 } else { 1.0095 };
        let exact = near([shift(0), shift(1), 1.25 * shift(2)], 0.0);
        let ([a, b], [c, d]) = (shares(&exact, 0.5), quantile(&exact, 0.9));
        assert!(lower <= a && b <= upper && least <= c && d <= most, "corner {corner}");
    }
}

#[test]
fn what_has_no_distribution_gets_a_witness_or_an_error() {
    let (solver, outside) = (Solver::<f64>::new(), moments(&[1, 2, 1], 0.0, FAR));
    assert!(solver.bounds(&outside, [1]).unwrap().witness().unwrap().holds_for(&outside));
    assert_eq!(solver.bounds(&moments(&[0, 0], 0.0, FAR), [1]).unwrap_err(), Error::NoMass);
    let refusal = solver.quantile_bounds(&moments(&[1, 1], 0.0, FAR), [0.5, 1.5]).unwrap_err();
    assert!(matches!(refusal, Error::BadArgument { index: 1, .. }));
}

#[cfg(feature = "mpfr")]
#[test]
fn a_quantile_far_below_the_spread_is_not_taken_for_zero() {
    use bincp::rug::{Integer, ops::Pow};
    let with_far_mass = |near: u32| {
        let entries = (0..5).map(|k| Integer::from(near).pow(k) + Integer::from(10).pow(80 * k));
        Moments::new(entries, Support::half_line()).unwrap()
    };
    assert_eq!(quantile(&with_far_mass(1), 0.25), [1.0, 1.0]);
    assert_eq!(quantile(&with_far_mass(0), 0.25), [0.0, 0.0]);
    assert_eq!(quantile(&moments(&[1, 1, 2], -FAR, FAR), 0.5), [0.0, 2.0]);
}

#[cfg(feature = "mpfr")]
#[test]
fn a_rounded_quantile_beyond_the_range_of_a_double_needs_a_wider_type() {
    // By Markov's inequality the median is at most twice the mean.
    for (mass, moment, bound) in [(1e-100, 1e250, "2.00000000e350"), (1e100, 1e-250, "2.00000000e-350")] {
        let row = Moments::new([mass, moment], Support::half_line()).unwrap();
        assert_eq!(Solver::<f64>::new().quantile_bounds(&row, [0.5]).unwrap_err(), Error::OutOfRange);
        let found = Solver::<Mp<64>>::new().quantile_bounds(&row, [0.5]).unwrap().into_cp().unwrap();
        assert_eq!(format!("{:.8e}", found.upper()[0]), bound);
    }
}

#[test]
fn endless_points_are_refused_at_the_limit() {
    let refusal = Solver::<f64>::new().bounds(&moments(&[1, 1], 0.0, FAR), std::iter::repeat(0.5));
    assert!(matches!(refusal, Err(Error::TooMany { limit: limits::MAX_BOUNDS, .. })));
}

#[cfg(feature = "mpfr")]
#[test]
fn a_probe_that_would_land_beside_an_end_does_not_climb_the_whole_ladder() {
    let found =
        Solver::<f64>::new().quantile_bounds(&moments(&[3, 5], -3.0, 3.0), [0.5]).unwrap().into_cp().unwrap();
    assert_eq!([found.lower()[0], found.upper()[0]], [1.0 / 3.0, 3.0]);
    assert!(found.report().precision().bits() < Some(1000));
}
