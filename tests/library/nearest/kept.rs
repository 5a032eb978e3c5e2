//! Entries that must not move.

use super::*;

#[test]
fn kept_entries_on_the_boundary_fix_the_nodes() {
    let keep = |row: &[f64], kept: &[usize]| {
        solve(&moments(row, SUPPORTS[0]), Objective::new().keep(kept.to_vec())).unwrap().entries().to_vec()
    };
    for (found, expected) in [
        (keep(&[1.0, 0.1, 0.01, 5.0, 7.0], &[0, 1, 2]), [1.0, 0.1, 0.01, 0.001, 7.0]),
        (keep(&[0.0, 1.0, 1.0, 1.0, 3.0], &[0]), [0.0, 0.0, 0.0, 0.0, 3.0]),
        (keep(&[2.0, 1.0, 1.0, 1.0, 0.0], &[4]), [2.0, 0.0, 0.0, 0.0, 0.0]),
    ] {
        assert!(difference(&found, &expected).iter().all(|error| error.abs() < 1e-15), "{found:?}");
    }
}

#[test]
fn kept_odd_moment_of_a_negative_support_is_read_with_its_sign() {
    let keep_last = |row: [i32; 4]| solve(&moments(&row, (-INFINITY, 0.0)), Objective::new().keep([0, 3]));
    let found = keep_last([1, -1, 2, 0]).unwrap();
    assert_eq!((found.entries(), found.decomposition().nodes()), (&[1.0, 0.0, 0.0, 0.0][..], &[0.0][..]));
    assert_eq!(keep_last([1, -1, 2, 1]).unwrap_err(), Error::CannotKeep);
}

#[test]
fn a_fixed_precision_keeps_entries_to_a_thousand_times_its_usual_error() {
    let mut rng = Rng::with_seed(8);
    for order in 2..9 {
        let row = noisy(&mut rng, order, SUPPORTS[0], 0.3);
        let problem = moments(&row, SUPPORTS[0]);
        let [fixed, automatic] = [Solver::<f64>::fixed(), Solver::new()]
            .map(|solver| solver.nearest_with(&problem, &Objective::new().keep([0])).unwrap());
        let weights: Vec<f64> = row.iter().map(|entry| entry.powi(-2)).collect();
        let usual = 16.0 * row.len() as f64 * f64::EPSILON * norm(&row, &weights);
        assert!(norm(&difference(fixed.entries(), automatic.entries()), &weights) <= 1024.0 * usual);
    }
}

#[test]
fn a_fixed_precision_cannot_tell_that_entries_apart_are_impossible() {
    let found =
        Solver::<f64>::fixed().nearest_with(&tensor(&[1, 1, 3, 1, 2]), &Objective::new().keep([0, 2, 4]));
    assert!(matches!(found, Err(Error::Undecided(_))), "{found:?}");
}

#[test]
fn a_kept_node_below_the_range_of_a_double_is_not_taken_for_zero() {
    let distance = |entries: [&str; 4]| {
        let moments =
            Moments::new(entries.map(|m| m.parse::<Number>().unwrap()), Support::half_line()).unwrap();
        let nearest = Solver::<bincp::BigFloat>::new().nearest_with(&moments, &Objective::new().keep([0, 1]));
        nearest.unwrap().distance().to_f64()
    };
    let (plain, tiny) = (distance(["1.0", "1", "3", "8"]), distance(["1.0", "1e-400", "3e-800", "8e-1200"]));
    approx::assert_relative_eq!(plain, tiny, max_relative = 1e-12);
}

#[test]
fn an_odd_top_moment_of_zero_leaves_room_for_mass_at_infinity() {
    // Far masses on the two sides can cancel in the top moment.
    let found =
        solve(&moments(&[-1, 0, 0, 0, 1, 0], SUPPORTS[3]), Objective::new().keep([2, 3, 4, 5])).unwrap();
    assert_eq!(found.entries(), [0.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    // So can one far mass and a negative node.
    let row = [0, 0, 1, -1, 1, 0];
    let found = solve(&moments(&row, (-1.0, INFINITY)), Objective::new().keep([2, 3, 4, 5])).unwrap();
    assert_eq!(found.entries()[2..], [1.0, -1.0, 1.0, 0.0]);
}

#[test]
fn one_term_that_keeps_an_odd_moment_of_zero_is_at_zero() {
    let found =
        solve(&moments(&[1.0, 0.1, 0.5, 0.0], (-1.0, 1.0)), Objective::new().keep([0, 3]).rank(1)).unwrap();
    assert_eq!(found.entries(), [1.0, 0.0, 0.0, 0.0]);
}
