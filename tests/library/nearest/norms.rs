//! Norms and weights.

use super::*;

#[test]
fn weighted_repairs_are_optimal_on_every_support() {
    let mut rng = Rng::with_seed(2);
    for support in SUPPORTS {
        for order in 1..10 {
            for (noise, keep) in [(0.9, false), (0.3, true), (1e-3, false), (1e-6, true)] {
                let a = noisy(&mut rng, order, support, noise);
                let weights: Vec<f64> = a.iter().map(|_| 10f64.powf(2.0 * rng.f64())).collect();
                let objective = Objective::new().weights(&weights).keep(keep.then_some(0));
                let found = solve(&moments(&a, support), objective).unwrap();
                assert_optimal(&a, &found, &weights, support, keep);
                assert!(found.decomposition().nodes().iter().all(|x| (support.0..=support.1).contains(x)));
            }
        }
    }
}

#[test]
fn chi_square_weighs_each_count_by_its_inverse() {
    let counts = [0.0, 3.0, 13.0, 18.0, 48.0, 47.0, 67.0, 54.0, 51.0, 19.0];
    let found =
        solve(&BinaryTensor::from_counts(counts).unwrap(), Objective::new().norm(Norm::ChiSquare)).unwrap();
    let per_entry = |counts: &[f64]| counts.iter().zip(binomials(9)).map(|(c, n)| c / n).collect::<Vec<_>>();
    let weights: Vec<f64> = counts.iter().zip(binomials(9)).map(|(c, n)| n * n / f64::max(*c, 1.0)).collect();
    let a = per_entry(&counts);
    let direct = solve(&tensor(&a), Objective::new().weights(&weights)).unwrap();
    assert_optimal(&a, &direct, &weights, SUPPORTS[0], false);
    assert!(norm(&difference(&per_entry(found.entries()), direct.entries()), &weights) < 1e-11);
}

#[test]
fn relative_norm_follows_a_change_of_units_even_through_zeros() {
    let rows: [(&[f64], _); 3] = [
        (&[1.0, 2.0, 3.0, 20.0, 90.0], SUPPORTS[0]),
        (&[1.0, 0.0, 3.0, 20.0, 0.0, 7.0], SUPPORTS[0]),
        (&[1.0, 1e-17, 2.0, 0.0, 3.0, 0.1], SUPPORTS[3]),
    ];
    for (row, support) in rows {
        let in_microns: Vec<f64> = row.iter().zip(0..).map(|(m, k)| m * 1e12 * 1e-6f64.powi(k)).collect();
        let [plain, scaled] =
            [row, &in_microns].map(|row| *moments(row, support).nearest().unwrap().distance());
        assert!(plain > 0.01 && (plain - scaled).abs() < 1e-13);
    }
}

#[test]
fn bad_objectives_are_refused_by_name() {
    let (a, new) = (tensor(&[1, 3, 2, -1]), Objective::new);
    let refusal = |objective| solve(&a, objective).unwrap_err();
    assert_eq!(refusal(new().weights([1, 2])), Error::WrongLength { name: "weights", expected: 4, found: 2 });
    for bad in [0.0, -1.0, f64::NAN, INFINITY] {
        assert_eq!(refusal(new().weights([1.0, bad, 1.0, 1.0])), Error::BadWeight { index: 1 });
    }
    assert_eq!(refusal(new().keep([4])), Error::NoSuchEntry { index: 4, order: 3 });
    assert_eq!(refusal(new().keep([3])), Error::CannotKeep);
    assert_eq!(refusal(new().keep([0, 1, 2])), Error::CannotKeep);
    let of_moments = solve(&moments(&[1, 3, 2], SUPPORTS[0]), new().norm(Norm::ChiSquare));
    assert_eq!(of_moments.unwrap_err(), Error::ChiSquareOfMoments);
}

#[test]
fn weights_beside_a_norm_multiply_its_terms() {
    let entries = [1.0, 3.0, 2.0, 5.0, 1.0];
    let weights = [2.0, 1.0, 7.0, 3.0, 0.5];
    let found =
        solve(&tensor(&entries), Objective::new().norm(Norm::HilbertSchmidt).weights(weights)).unwrap();
    let products: Vec<f64> = binomials(4).iter().zip(weights).map(|(ways, weight)| ways * weight).collect();
    assert_optimal(&entries, &found, &products, SUPPORTS[0], false);
}

#[test]
fn relative_norm_sizes_a_zero_and_a_small_odd_moment_by_their_neighbours() {
    for (row, sizes, support) in [
        ([1.0, 2.0, 0.0, 32.0, 40.0], [1.0, 2.0, 8.0, 32.0, 40.0], SUPPORTS[0]),
        ([1.0, 0.01, 4.0, 5.0, 9.0], [1.0, 1.0, 4.0, 5.0, 9.0], SUPPORTS[3]),
    ] {
        let found = moments(&row, support).nearest().unwrap();
        assert!(*found.distance() > 0.1);
        assert_optimal(&row, &found, &sizes.map(|size: f64| size.powi(-2)), support, false);
    }
}
