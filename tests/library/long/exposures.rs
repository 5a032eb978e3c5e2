//! Poisson counts with exposures, and many rows.

use super::*;

fn poisson(count: usize, mean: f64) -> f64 {
    (1..=count).fold((-mean).exp(), |chance, k| chance * mean / k as f64)
}

/// Knuth's method.
fn draw_count(rng: &mut Rng, mean: f64) -> usize {
    let products = std::iter::successors(Some(rng.f64()), |product| Some(product * rng.f64()));
    products.take_while(|product| *product > (-mean).exp()).count()
}

#[test]
fn no_rate_can_raise_the_likelihood_of_counts_with_exposures() {
    for seed in 0..8 {
        let rng = &mut Rng::with_seed(seed);
        let row = |_| {
            let exposure = 0.1 + 3.0 * rng.f64();
            let rate = rng.choice([0.0, 1.0, 3.0, 9.0]).unwrap();
            (draw_count(rng, rate * exposure), exposure)
        };
        let rows: Vec<_> = (0..80).map(row).collect();
        let mixture = Solver::<f64>::new().fit(&Observations::from_exposures(rows.clone()).unwrap()).unwrap();
        let terms = mixture.decomposition();
        let parts = |&(count, exposure): &(usize, f64)| {
            let pairs = terms.nodes().iter().zip(terms.weights());
            pairs.map(move |(rate, weight)| (rate, weight / 80.0 * poisson(count, rate * exposure)))
        };
        let chances: Vec<f64> = rows.iter().map(|row| parts(row).map(|(_, part)| part).sum()).collect();
        let log_likelihood: f64 = chances.iter().map(|chance| chance.ln()).sum();
        assert_relative_eq!(*mixture.log_likelihood(), log_likelihood, max_relative = 1e-12);
        for rate in (0..2000).map(|i| f64::from(i) / 50.0) {
            let shares = rows.iter().zip(&chances).map(|(row, chance)| poisson(row.0, rate * row.1) / chance);
            assert!(shares.sum::<f64>() / 80.0 <= 1.0 + 1e-10, "seed {seed}, rate {rate}");
        }
        for ((row, chance), posterior) in rows.iter().zip(&chances).zip(mixture.posterior()) {
            let mean = parts(row).map(|(rate, part)| rate * part).sum::<f64>() / chance;
            assert_relative_eq!(posterior.unwrap(), mean, max_relative = 1e-12);
        }
    }
}

#[test]
fn impossible_counts_and_exposures_are_named() {
    for exposure in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e-101, 1e101] {
        let refusal = Observations::from_exposures([(1, 1.0), (1, exposure)]);
        assert!(matches!(refusal, Err(Error::BadArgument { name: "exposures", index: 1, .. })), "{exposure}");
    }
    let refusal = Observations::from_exposures([(MAX_TRIALS + 1, 1)]);
    assert!(matches!(refusal, Err(Error::BadArgument { name: "counts", index: 0, .. })));
    assert!(matches!(Observations::from_poisson_counts([1, -2]), Err(Error::BadArgument { index: 1, .. })));
    assert!(matches!(Observations::from_exposures((1..).map(|t| (0, t))), Err(Error::TooMany { .. })));
    assert!(matches!(Observations::from_poisson_counts(std::iter::repeat(1)), Err(Error::TooMany { .. })));
}

#[test]
fn rows_that_each_need_a_term_are_refused_past_the_limit_on_work() {
    let rows = Observations::from_trials((0..5000).map(|k| (200_000 * k, MAX_TRIALS))).unwrap();
    assert!(matches!(Solver::<f64>::new().fit(&rows), Err(Error::TooMany { limit: 926, .. })));
}

#[test]
fn one_term_has_the_pooled_rate_however_far_apart_the_exposures_are() {
    let rows = Observations::from_exposures([(5, 1e-9), (7, 1e93), (3, 1.0), (9, 1e40)]).unwrap();
    let mixture = Solver::<f64>::new().fit_with(&rows, Rank::AtMost(1)).unwrap();
    assert_relative_eq!(mixture.decomposition().nodes()[0], 24.0 / 1e93, max_relative = 1e-12, epsilon = 0.0);
    assert_eq!(Solver::<f64>::new().fit_with(&rows, Rank::Aic).unwrap().ranks().len(), 4);
}
