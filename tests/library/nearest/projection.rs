//! Known answers, and the conditions that define a projection.

use super::*;

#[test]
fn published_tensors_have_their_distances_and_true_ranks() {
    type Vectors = &'static [[f64; 2]];
    let cases: [(&[i32], f64, Vectors); 4] = [
        (
            &[1, 1, 1, 1, 1, 2, 1, 2],
            3.4622752402,
            &[[0.9230998687, 0.3750570686], [0.9297053903, 1.1040209322]],
        ),
        (&[1, 2, 1, 2, 1, 2, 1, 2, 1], 8.0, &[[1.0519895055, 1.0519895055]]),
        (
            &[1, 0, 1, 0, 3, 0, 15],
            9.1198585087,
            &[[0.9183396850, 0.0], [0.8584389942, 1.1410860745], [0.0, 1.5292986015]],
        ),
        (&[1, 0, 1, 0, 3, 0, 15, 0], 31.4464280656, &[[0.9812497623, 0.0], [0.7422263704, 1.4494512900]]),
    ];
    for (entries, distance, vectors) in cases {
        for solver in [Solver::<f64>::new(), Solver::fixed()] {
            let found = solver.nearest(&tensor(entries)).unwrap();
            assert!((found.distance() - distance).abs() < 1e-10);
            assert_eq!(found.decomposition().rank(), vectors.len());
            let errors = difference(found.decomposition().vectors().as_flattened(), vectors.as_flattened());
            assert!(errors.iter().all(|error| error.abs() < 1e-10));
        }
    }
}

#[test]
fn noisy_tensors_meet_the_optimality_conditions() {
    let mut rng = Rng::with_seed(1);
    for order in [1, 2, 3, 7, 12, 20, 50, 200] {
        for noise in [3.0, 1e-1, 1e-4, 1e-8] {
            let a = noisy(&mut rng, order, (0.0, 1.5), noise);
            assert_optimal(&a, &tensor(&a).nearest().unwrap(), &binomials(order), SUPPORTS[0], false);
        }
    }
}

#[test]
fn projection_is_idempotent_and_does_not_expand_distances() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..60 {
        let order = rng.usize(2..12);
        let (a, weights) = (noisy(&mut rng, order, (0.0, 1.5), 0.5), binomials(order));
        let step = 10f64.powi(-rng.i32(0..8));
        let b: Vec<f64> = a.iter().map(|x| x + step * (rng.f64() - 0.5)).collect();
        let [x, y] = [&a, &b].map(|entries| tensor(entries).nearest().unwrap());
        let slack = 1e-13 * norm(&a, &weights);
        assert!(
            norm(&difference(x.entries(), y.entries()), &weights)
                <= norm(&difference(&a, &b), &weights) + slack
        );
        let again = tensor(x.entries()).nearest().unwrap();
        assert_eq!((again.entries(), *again.distance()), (x.entries(), 0.0));
    }
}

#[test]
fn swapping_the_axes_mirrors_the_nearest_tensor() {
    let mut rng = Rng::with_seed(4);
    for order in 2..20 {
        let mut a = noisy(&mut rng, order, (0.0, 1.5), 0.5);
        let found = tensor(&a).nearest().unwrap();
        a.reverse();
        let mirrored = tensor(&a).nearest().unwrap();
        assert!((found.distance() - mirrored.distance()).abs() <= 1e-13 * norm(&a, &binomials(order)));
        assert_eq!(found.decomposition().rank(), mirrored.decomposition().rank());
    }
}

#[test]
fn cp_input_comes_back_unchanged() {
    let found = BinaryTensor::from_counts([13, 20, 12, 4, 1]).unwrap().nearest().unwrap();
    assert_eq!((found.entries(), *found.distance()), (&[13.0, 20.0, 12.0, 4.0, 1.0][..], 0.0));
    let rounded = tensor(&power(0.7, 0.3, 9)).nearest().unwrap();
    assert_eq!((*rounded.distance(), rounded.decomposition().rank()), (0.0, 1));
}

#[test]
fn negative_tensor_is_nearest_to_zero() {
    let found = tensor(&[-1, -2, -3, -4]).nearest().unwrap();
    assert_eq!((found.entries(), found.decomposition().rank()), (&[0.0; 4][..], 0));
    assert_eq!(*found.distance(), 56f64.sqrt());
}

#[test]
fn an_entry_far_above_the_others_hides_no_term() {
    // The node 7 gives the middle three, a node at 0 the first, and nothing gives the last.
    let found = moments(&[1e35, 1.0, 7.0, 49.0, -1e35], SUPPORTS[0]).nearest().unwrap();
    assert!((found.distance() - 1.0).abs() < 1e-14, "{found:?}");
}

#[test]
fn data_passes_at_the_passing_tolerance_and_not_far_below() {
    let mut rng = Rng::with_seed(5);
    for order in [9, 10, 13] {
        for noise in [1e-3, 1e-9] {
            let a = tensor(&noisy(&mut rng, order, (0.2, 2.0), noise));
            let found = solve(&a, Objective::new().norm(Norm::Relative)).unwrap();
            let passes =
                |tolerance: f64| a.clone().with_tolerance(tolerance).unwrap().check().unwrap().cp().is_some();
            let tolerance = *found.passing_tolerance().unwrap();
            assert!(passes(tolerance) && !passes(tolerance / (1.1 * (order as f64 + 1.0).sqrt())));
        }
    }
}

#[test]
fn smooth_data_is_projected_far_below_its_own_rounding() {
    let mut rng = Rng::with_seed(6);
    let errors: Vec<f64> = (0..42).map(|_| 1e-11 * (rng.f64() - 0.5)).collect();
    let row: Vec<f64> = errors.iter().zip(1..).map(|(error, k)| (1.0 + error) / f64::from(k)).collect();
    let found = moments(&row, SUPPORTS[0]).nearest().unwrap();
    // The moments of the uniform measure are one candidate.
    assert!(0.0 < *found.distance() && *found.distance() < norm(&errors, &[1.0; 42]));
}
