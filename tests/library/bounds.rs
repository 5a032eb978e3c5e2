//! Bounds on a distribution, against the classical inequalities. `tests/trust` holds planted measures against them.
//!
//! The last digit of a sharp bound needs MPFR. Without it, a bound is rounded outward.

use approx::assert_relative_eq;
use bincp::*;
use dashu_int::UBig;

use crate::numbers::fraction;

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

#[test]
fn a_unique_measure_has_its_own_distribution() {
    let pair = moments(&[4, 10, 28, 82, 244], 0.0, FAR);
    assert_eq!(
        [0.5, 1.0, 2.0, 3.0].map(|at| shares(&pair, at)),
        [[0.0; 2], [0.0, 0.25], [0.25; 2], [0.25, 1.0]]
    );
    assert_eq!([0.1, 0.25, 0.9].map(|level| quantile(&pair, level)), [[1.0; 2], [1.0, 3.0], [3.0; 2]]);
}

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

#[test]
fn a_quantile_far_below_the_spread_is_not_taken_for_zero() {
    let with_far_mass = |near: u32| {
        let entries = (0..5).map(|k| fraction(UBig::from(near).pow(k) + UBig::from(10u8).pow(80 * k), 1));
        Moments::new(entries, Support::half_line()).unwrap()
    };
    assert_eq!(quantile(&with_far_mass(1), 0.25), [1.0, 1.0]);
    assert_eq!(quantile(&with_far_mass(0), 0.25), [0.0, 0.0]);
    assert_eq!(quantile(&moments(&[1, 1, 2], -FAR, FAR), 0.5), [0.0, 2.0]);
}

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

#[test]
fn a_probe_that_would_land_beside_an_end_does_not_climb_the_whole_ladder() {
    let found =
        Solver::<f64>::new().quantile_bounds(&moments(&[3, 5], -3.0, 3.0), [0.5]).unwrap().into_cp().unwrap();
    assert_eq!([found.lower()[0], found.upper()[0]], [1.0 / 3.0, 3.0]);
    assert!(found.report().precision().bits() < Some(1000));
}

#[test]
fn fewer_places_than_nodes_are_bounded_by_their_own_distribution() {
    let of_samples = |samples: &[f64]| Solver::<f64>::new().moments_of_samples(samples, 40, Support::line());
    let three = of_samples(&[1.0, 2.0, 3.0]).unwrap();
    let thirds = |counts: [u8; 2]| counts.map(|count| f64::from(count) / 3.0);
    assert_eq!([1.0, 2.0, 3.0].map(|at| shares(&three, at)), [[0, 1], [1, 2], [2, 3]].map(thirds));
    assert_eq!([0.5, 1.0 + 1e-12, 4.0].map(|at| shares(&three, at)), [[0, 0], [1, 1], [3, 3]].map(thirds));
    let quantiles = [0.0, 0.2, 1.0 / 3.0, 1.0].map(|level| quantile(&three, level));
    assert_eq!(quantiles, [[-FAR, 1.0], [1.0, 1.0], [1.0, 2.0], [3.0, FAR]]);

    let decades: Vec<f64> = (-4..4).map(|k| 10f64.powi(k)).collect();
    assert_eq!(shares(&of_samples(&decades).unwrap(), decades[1]), [0.125, 0.25]);
}

#[test]
fn a_decimal_place_is_met_by_the_double_that_stands_for_it() {
    let points = [("0.1", 1), ("0.2", 3)].map(|(place, weight)| (place.parse::<Number>().unwrap(), weight));
    let moments = Solver::<f64>::new().moments_of_points(points, 3, Support::line()).unwrap();
    assert_eq!([0.1, 0.2].map(|at| shares(&moments, at)), [[0.0, 0.25], [0.25, 1.0]]);
    // With a tolerance of the caller's, the places are no longer known.
    assert!(shares(&moments.with_tolerance(1e-3).unwrap(), 0.1001)[0] < 0.1);
}

#[test]
fn rounded_bounds_at_the_nodes_of_a_discrete_measure_are_its_shares() {
    let powers = (0..8).map(|k| 1.0 + 2f64.powi(k) + 3f64.powi(k));
    let beta = [3.0, 2.0 / 3.0, 1.0 / 3.0, 0.0];
    for moments in [
        Moments::new(powers, Support::line()).unwrap(),
        Moments::from_recurrence([2.0; 4], beta, Support::line()).unwrap(),
        Solver::<f64>::new().moments_of_samples([1, 2, 3], 3, Support::line()).unwrap(),
    ] {
        for at in [1.0, 2.0, 3.0] {
            assert_relative_eq!(shares(&moments, at)[..], [(at - 1.0) / 3.0, at / 3.0][..], epsilon = 1e-9);
        }
    }
}

#[test]
fn the_quantiles_0_and_1_are_bounded_by_the_outer_nodes_of_a_rule() {
    let root = 3f64.sqrt();
    let normal = moments(&[1, 0, 1, 0, 3, 0, 15], -FAR, FAR);
    assert_eq!([0.0, 1.0].map(|level| quantile(&normal, level)), [[-FAR, -root], [root, FAR]]);
    // Gauss's rule has the one node 1, and Radau's has 0 and 2.
    let exponential = moments(&[1, 1, 2], 0.0, FAR);
    assert_eq!([0.0, 1.0].map(|level| quantile(&exponential, level)), [[0.0, 1.0], [2.0, FAR]]);
}

#[test]
fn a_median_that_rests_on_a_faint_node_is_that_node() {
    let entries = (0..7).map(|k| fraction((3u32.pow(k) + 1) * UBig::from(10u8).pow(40) + 2u32.pow(k), 1));
    assert_eq!(quantile(&Moments::new(entries, Support::line()).unwrap(), 0.5), [2.0, 2.0]);
}

#[test]
fn a_limit_has_the_bounds_that_nearby_moments_tend_to() {
    // A point mass at 1, and the mass 10⁻¹⁸ at 10⁶, which adds 1 to the top moment and hardly anything to the others.
    let nearby = (0..4).map(|k| 10u64.pow(18) + 10u64.pow(6 * k));
    let nearby = Moments::new(nearby, Support::half_line()).unwrap();
    for at in [0.5, 2.0] {
        let verdict = Solver::<f64>::new().bounds(&moments(&[1, 1, 1, 2], 0.0, FAR), [at]).unwrap();
        let limit = verdict.into_limit().unwrap();
        assert_relative_eq!(
            [limit.lower()[0], limit.upper()[0]][..],
            shares(&nearby, at)[..],
            epsilon = 1e-4
        );
    }
}

#[test]
fn too_little_precision_gives_wider_bounds_and_never_wrong_ones() {
    let uniform = (1..=9).map(|k| fraction(1, k));
    let uniform = Moments::new(uniform, Support::interval(0, 1).unwrap()).unwrap();
    let places = [0.05, 0.3, 0.5, 0.93];
    let ask = |solver: Solver<f64>| {
        [solver.bounds(&uniform, places), solver.quantile_bounds(&uniform, places)]
            .map(|verdict| verdict.unwrap().into_cp().unwrap())
    };
    for solver in [Solver::fixed(), Solver::new().max_bits(53), Solver::new().max_bits(106)] {
        for (wide, sharp) in ask(solver).iter().zip(ask(Solver::new())) {
            assert!(wide.lower().iter().zip(sharp.lower()).all(|(wide, sharp)| wide <= sharp));
            assert!(wide.upper().iter().zip(sharp.upper()).all(|(wide, sharp)| wide >= sharp));
            assert!(wide.lower()[2] > 0.3 && wide.upper()[2] < 0.7);
        }
    }
}

#[test]
fn a_lower_bound_that_underflows_is_zero() {
    let solver = Solver::<f64>::new();
    let points = [(0, "1e-400"), (1, "1")].map(|(place, weight)| (place, weight.parse::<Number>().unwrap()));
    let moments = solver.moments_of_points(points, 3, Support::line()).unwrap();
    let bounds = solver.bounds(&moments, [0.5]).unwrap().into_cp().unwrap();
    assert_eq!([bounds.lower()[0], bounds.upper()[0]], [0.0, 5e-324]);
}
