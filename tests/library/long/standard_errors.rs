//! The standard errors of terms.

use super::*;

#[test]
fn standard_errors_are_the_terms_responses_to_the_error_bars() {
    let curve: Vec<f64> = (0..12).map(|k| 2.0 * 0.3f64.powi(k) + 0.9f64.powi(k)).collect();
    let bars: Vec<f64> = (0..12).map(|k| 0.01 + 0.002 * f64::from(k)).collect();
    let objective = Objective::new().errors(bars.clone()).rank(2);
    let solver = Solver::<f64>::new();
    let moments = |curve: &[f64]| Moments::new(curve, unit_interval()).unwrap();
    let terms =
        |curve: &[f64]| solver.nearest_with(&moments(curve), &objective).unwrap().decomposition().clone();
    let centre = terms(&curve);
    let mut variances = [0.0; 4];
    for (k, bar) in bars.iter().enumerate() {
        let mut moved = curve.clone();
        moved[k] += 1e-5 * bar;
        let moved = terms(&moved);
        let pairs =
            moved.nodes().iter().zip(centre.nodes()).chain(moved.weights().iter().zip(centre.weights()));
        variances.iter_mut().zip(pairs).for_each(|(sum, (new, old))| *sum += (1e5 * (new - old)).powi(2));
    }
    let errors = solver.standard_errors(&moments(&curve), &objective, &centre).unwrap();
    for (error, variance) in errors.node_errors().iter().chain(errors.weight_errors()).zip(variances) {
        assert_relative_eq!(*error, variance.sqrt(), max_relative = 1e-3);
    }
    assert!(solver.standard_errors(&moments(&curve), &Objective::new(), &centre).is_err());
}

#[test]
fn the_error_bar_of_a_kept_entry_plays_no_part() {
    // The mass is kept, so the one weight is known, and the node is fitted to xᵏ for k from 1 to 3.
    let moments = Moments::new([1.0, 0.5, 0.25, 0.125], unit_interval()).unwrap();
    let solver = Solver::<f64>::new();
    for bar in [1e-12, 1e-9, 1.0] {
        let objective = Objective::new().errors([bar, 1e-9, 1e-9, 1e-9]).keep([0]).rank(1);
        let nearest = solver.nearest_with(&moments, &objective).unwrap();
        let errors = solver.standard_errors(&moments, &objective, nearest.decomposition()).unwrap();
        let slopes = f64::sqrt(1.0 + 1.0 + 0.75 * 0.75);
        assert_relative_eq!(errors.node_errors()[0], 1e-9 / slopes, max_relative = 1e-6, epsilon = 0.0);
        assert!(errors.weight_errors()[0] < 1e-15);
    }
}

#[test]
fn a_kept_entry_is_held_beside_entries_that_are_lost_in_their_errors() {
    let moments = Moments::new([1.0, 1e-9, 1e-18], Support::half_line()).unwrap();
    let objective = Objective::new().errors([0.01]).keep([0]);
    let solver = Solver::<f64>::new();
    let nearest = solver.nearest_with(&moments, &objective).unwrap();
    let errors = solver.standard_errors(&moments, &objective, nearest.decomposition()).unwrap();
    assert!(errors.weight_errors()[0] < 1e-7, "{errors:?}");
}
