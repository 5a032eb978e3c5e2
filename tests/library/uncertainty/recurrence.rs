//! The error bars of recurrence coefficients.

use super::*;

#[test]
fn the_errors_of_the_recurrence_are_its_differences() {
    let entries: Vec<f64> = (2..9).map(|k| 1.0 / f64::from(k)).collect();
    let found = |entries: &[f64]| {
        Solver::<f64>::new()
            .recurrence(&Moments::new(entries, unit()).unwrap().with_tolerance(1e-9).unwrap())
            .unwrap()
    };
    let expected =
        by_differences(&entries, 1e-9, |entries| [found(entries).alpha(), found(entries).beta()].concat());
    let errors = [found(&entries).alpha_errors(), found(&entries).beta_errors()].concat();
    assert_relative_eq!(errors[..], expected[..], max_relative = 1e-3, epsilon = 0.0);
    let of_zeta = by_differences(&entries, 1e-9, |entries| found(entries).zeta().to_vec());
    assert!(
        found(&entries)
            .zeta_errors()
            .iter()
            .zip(of_zeta)
            .all(|(error, least)| (0.99 * least..4.0 * least).contains(error))
    );
}

#[test]
fn the_recurrence_of_doubles_stops_where_their_digits_do() {
    // Jacobi's polynomials for the weight x on [0, 1].
    for count in [18, 40, 1002] {
        let problem = Moments::new((0..count).map(|k| 1.0 / f64::from(k + 2)), unit()).unwrap();
        let found = Solver::<f64>::new().recurrence(&problem).unwrap();
        assert!((6..=9).contains(&found.alpha().len()) && found.realizable() == count as usize);
        for ((alpha, error), k) in found.alpha().iter().zip(found.alpha_errors()).zip(0..) {
            assert!(
                (alpha - 0.5 - 0.5 / f64::from((2 * k + 1) * (2 * k + 3))).abs() <= *error && *error < 0.07
            );
        }
    }
}

#[test]
fn rounded_chains_end_on_the_boundary_as_exact_ones_do() {
    let found =
        |entries: &[f64]| Solver::<f64>::new().recurrence(&Moments::new(entries, unit()).unwrap()).unwrap();
    let one_size = found(&[1.0, 0.1, 0.01, 0.001, 0.0001]);
    assert_eq!(
        (one_size.alpha(), one_size.beta(), one_size.zeta()),
        (&[0.1][..], &[1.0][..], &[0.1, 0.0][..])
    );
    assert_eq!(found(&[1.0, 0.3, 0.3, 0.3, 0.3]).canonical(), [0.3, 1.0]);
}
