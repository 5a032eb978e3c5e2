//! Nearest points under error bars or a covariance.

use super::*;

/// A c of variance 1 that holds on the cone bounds the distance from below, so one that meets it proves it.
#[test]
fn the_inequality_holds_on_the_cone_and_is_broken_by_the_distance() {
    for seed in 0..30 {
        let mut rng = Rng::with_seed(seed);
        let (order, correlation) = (rng.usize(2..9), if seed % 2 == 0 { 0.0 } else { 0.6f64 });
        let counts: Vec<f64> = (0..=order).map(|k| 0.05 * rng.f64() + f64::from(k == order / 2)).collect();
        let errors: Vec<f64> = counts.iter().map(|_| 0.01 + 0.05 * rng.f64()).collect();
        let entry = |i: usize, j: usize| errors[i] * errors[j] * correlation.powi(i.abs_diff(j) as i32);
        let covariance: Vec<Vec<f64>> =
            (0..=order).map(|i| (0..=order).map(|j| entry(i, j)).collect()).collect();
        let objective = match seed % 2 {
            0 => Objective::new().errors(&errors),
            _ => Objective::new().covariance(&covariance),
        };
        let found = nearest(&counts, objective).unwrap();
        let (c, distance) = (found.inequality(), *found.distance());
        let spread: Vec<f64> = covariance.iter().map(|row| dot(row, c)).collect();
        assert_relative_eq!(dot(c, &spread), 1.0, max_relative = 1e-10);
        assert_relative_eq!(dot(c, &counts), -distance, max_relative = 1e-10);
        for k in 0..=order {
            assert_abs_diff_eq!(found.entries()[k], counts[k] + distance * spread[k], epsilon = 1e-10);
        }
        for p in grid() {
            assert!(dot(c, &(0..=order).map(|k| binomial(k, order, p)).collect::<Vec<_>>()) > -1e-9);
        }
    }
}

#[test]
fn a_bad_covariance_is_refused_with_its_cause() {
    let refusal = |rows: &[&[f64]]| {
        nearest(&[1.0, 2.0], Objective::new().covariance(rows.iter().copied())).unwrap_err()
    };
    assert!(matches!(refusal(&[&[1.0, 0.5], &[0.2, 1.0]]), Error::BadCovariance { .. }));
    assert_eq!(refusal(&[&[1.0, 2.0], &[2.0, 1.0]]), Error::NotPositiveDefinite { index: 1 });
    // Two populations with a fixed sum.
    assert_eq!(refusal(&[&[0.25, -0.25], &[-0.25, 0.25]]), Error::NotPositiveDefinite { index: 1 });
    assert!(matches!(refusal(&[&[1.0]]), Error::WrongLength { .. }));
    assert_eq!(nearest(&[1.0, 2.0], Objective::new().errors([1]).weights([1, 1])), Err(Error::TwoMetrics));
    assert!(matches!(
        nearest(&[1.0, 2.0], Objective::new().errors([1, 0])),
        Err(Error::BadArgument { index: 1, .. })
    ));
}

#[test]
fn counts_that_are_a_mixture_break_no_inequality() {
    let found = nearest(&[1.0, 2.0, 1.0], Objective::new().errors([1])).unwrap();
    assert_eq!((*found.distance(), found.inequality()), (0.0, &[][..]));
}

#[test]
fn a_vector_on_an_axis_does_not_break_the_inequality() {
    let mut populations = [0.10, 0.45, 0.30, 0.10, 0.05];
    let mut errors = [0.00707, 0.015, 0.01225, 0.00707, 0.005];
    for end in [4, 0] {
        let counts = BinaryTensor::from_counts(populations).unwrap();
        let nearest = Solver::<f64>::new().nearest_with(&counts, &Objective::new().errors(errors)).unwrap();
        assert!((0.0..1e-12).contains(&nearest.inequality()[end]), "{:?}", nearest.inequality());
        populations.reverse();
        errors.reverse();
    }
}
