//! Binomial mixtures of greatest likelihood.

use super::*;

/// Rows of successes and trials, from two or three chances.
fn draw(rng: &mut Rng, trials: impl Fn(&mut Rng) -> usize) -> Vec<(usize, usize)> {
    let chances: Vec<f64> = (0..rng.usize(2..4)).map(|_| rng.f64()).collect();
    let row = |rng: &mut Rng| {
        let (p, trials) = (chances[rng.usize(..chances.len())], trials(rng));
        ((0..trials).filter(|_| rng.f64() < p).count(), trials)
    };
    (0..80).map(|_| row(rng)).collect()
}

/// Holds the mixture's figures against their definitions, and its gradient against Lindsay's condition.
fn assert_likeliest(mixture: &Mixture<f64>, rows: &[(usize, usize)]) {
    let (terms, total) = (mixture.decomposition(), rows.len() as f64);
    let chance = |&(k, n): &(usize, usize)| -> f64 {
        terms.nodes().iter().zip(terms.weights()).map(|(&p, w)| w / total * binomial(k, n, p)).sum()
    };
    let chances: Vec<f64> = rows.iter().map(chance).collect();
    let (log_likelihood, parameters) =
        (chances.iter().map(|c| c.ln()).sum::<f64>(), (2 * terms.rank() - 1) as f64);
    assert_relative_eq!(terms.weights().iter().sum::<f64>(), total, max_relative = 1e-12);
    assert_relative_eq!(*mixture.log_likelihood(), log_likelihood, max_relative = 1e-12);
    assert_relative_eq!(*mixture.aic(), 2.0 * (parameters - log_likelihood), max_relative = 1e-12);
    assert_relative_eq!(*mixture.bic(), parameters * total.ln() - 2.0 * log_likelihood, max_relative = 1e-12);
    for p in grid() {
        let gradient: f64 = rows.iter().zip(&chances).map(|(&(k, n), c)| binomial(k, n, p) / c / total).sum();
        assert!(gradient <= 1.0 + mixture.gap() + 1e-12 && *mixture.gap() <= 1e-10, "{gradient} at {p}");
    }
}

#[test]
fn no_chance_can_raise_the_likelihood_of_a_fit() {
    for seed in 0..25 {
        let rng = &mut Rng::with_seed(seed);
        let order = rng.usize(1..40);
        let rows = draw(rng, |_| order);
        let counts = (0..=order).map(|k| rows.iter().filter(|row| row.0 == k).count());
        assert_likeliest(&Solver::new().fit(&Observations::from_counts(counts).unwrap()).unwrap(), &rows);
        let rows = draw(rng, |rng| rng.usize(1..50));
        assert_likeliest(
            &Solver::new().fit(&Observations::from_trials(rows.clone()).unwrap()).unwrap(),
            &rows,
        );
    }
}

#[test]
fn the_counts_of_a_mixture_give_it_back_with_bayes_posterior() {
    let chance = |k| 120.0 * binomial(k, 8, 0.2) + 80.0 * binomial(k, 8, 0.7);
    let mixture = Solver::<f64>::new().fit(&Observations::from_counts((0..=8).map(chance)).unwrap()).unwrap();
    assert_relative_eq!(mixture.decomposition().nodes(), &[0.2, 0.7][..], max_relative = 1e-9);
    assert_relative_eq!(mixture.decomposition().weights(), &[120.0, 80.0][..], max_relative = 1e-9);
    assert_abs_diff_eq!(*mixture.deviance(), 0.0, epsilon = 1e-10);
    for k in 0..=8 {
        let mean = (24.0 * binomial(k, 8, 0.2) + 56.0 * binomial(k, 8, 0.7)) / chance(k);
        assert_relative_eq!(mixture.posterior()[k].unwrap(), mean, max_relative = 1e-9);
        assert_relative_eq!(mixture.entries()[k], chance(k), max_relative = 1e-9);
    }
}

#[test]
fn one_term_has_the_pooled_chance_and_a_criterion_takes_its_least() {
    let counts = Observations::from_counts([30, 25, 14, 12, 20, 9]).unwrap();
    let fit = |rank| Solver::<f64>::new().fit_with(&counts, rank).unwrap();
    let (one, chosen) = (fit(Rank::AtMost(1)), fit(Rank::Bic));
    assert_relative_eq!(one.decomposition().nodes()[0], 214.0 / 550.0, max_relative = 1e-14);
    assert!(!one.is_local() && *one.gap() > 1.0);
    assert_eq!((chosen.decomposition().rank(), chosen.is_local(), chosen.ranks().len()), (2, true, 3));
    assert!(chosen.ranks().iter().all(|other| other.bic() >= chosen.bic()));
    assert!(chosen.ranks().is_sorted_by_key(|other| *other.log_likelihood()));
}

#[test]
fn each_number_of_trials_is_a_histogram_of_its_own() {
    let rows = [(1, 2), (1, 2), (2, 2), (2, 4), (3, 4)];
    let mixture = Solver::<f64>::new().fit(&Observations::from_trials(rows).unwrap()).unwrap();
    let chance = 9.0 / 14.0;
    assert_relative_eq!(mixture.decomposition().nodes(), &[chance][..], max_relative = 1e-14);
    let expected = rows.map(|(k, n)| binomial(k, n, chance) * if n == 2 { 3.0 } else { 2.0 });
    assert_relative_eq!(mixture.entries(), &expected[..], max_relative = 1e-14);
    let seen = [2.0, 2.0, 1.0, 1.0, 1.0];
    let deviance: f64 = seen.iter().zip(expected).map(|(seen, expected)| 2.0 * (seen / expected).ln()).sum();
    assert_relative_eq!(*mixture.deviance(), deviance, max_relative = 1e-13);
}

#[test]
fn an_outcome_that_the_mixture_cannot_have_has_no_posterior() {
    let mixture = Solver::<f64>::new().fit(&Observations::from_counts([3, 0, 0, 4]).unwrap()).unwrap();
    assert_eq!(mixture.posterior(), [Some(0.0), None, None, Some(1.0)]);
}

#[test]
fn the_gap_of_a_limited_fit_is_its_largest_gradient() {
    let counts = [30.0, 25.0, 14.0, 12.0, 20.0, 9.0];
    let mixture =
        Solver::<f64>::new().fit_with(&Observations::from_counts(counts).unwrap(), Rank::AtMost(2)).unwrap();
    let gradient =
        |p: f64| (0..=5).map(|k| counts[k] * binomial(k, 5, p) / mixture.entries()[k]).sum::<f64>();
    let largest = grid().map(gradient).fold(0.0, f64::max);
    assert_relative_eq!(*mixture.gap(), largest - 1.0, max_relative = 1e-3);
}

#[test]
fn automatic_precision_fits_trials_that_are_too_many_for_doubles() {
    let rows = Observations::from_trials([(200_000_000, 900_000_000), (7, 10)]).unwrap();
    assert!(matches!(Solver::<f64>::fixed().fit(&rows), Err(Error::Undecided(_))));
    assert!(*Solver::<f64>::new().fit(&rows).unwrap().gap() <= 1e-10);
}

#[test]
fn impossible_observations_are_named() {
    assert!(matches!(Observations::from_counts([1, -2, 1]), Err(Error::BadArgument { index: 1, .. })));
    assert!(matches!(
        Observations::from_trials([(1, 2), (1, 2), (3, 2)]),
        Err(Error::BadArgument { index: 2, .. })
    ));
    assert_eq!(Observations::from_counts([0, 0, 0]), Err(Error::NoObservations));
    assert_eq!(Observations::from_trials([(0, 0)]), Err(Error::NoObservations));
    assert_eq!(
        Observations::from_trials([(0, limits::MAX_TRIALS + 1)]),
        Err(Error::TooManyTrials { index: 0 })
    );
    assert_eq!(
        Observations::from_trials(std::iter::repeat((0, 1))),
        Err(Error::TooMany { what: "rows of trials", limit: 1 << 22 })
    );
}

#[test]
fn a_wide_rung_with_no_start_from_below_finds_the_same_mixture() {
    let histograms = [
        Observations::from_counts([30, 25, 14, 12, 20, 9]),
        Observations::from_poisson_counts([1, 1, 1]),
        Observations::from_poisson_counts([30, 20, 10, 8, 9, 4, 1]),
    ];
    for histogram in histograms.map(Result::unwrap) {
        for rank in [Rank::Any, Rank::Bic] {
            let narrow = Solver::<f64>::new().fit_with(&histogram, rank).unwrap();
            let wide = Solver::<BigFloat>::fixed().bits(255).fit_with(&histogram, rank).unwrap();
            let nodes: Vec<f64> = wide.decomposition().nodes().iter().map(Field::to_double).collect();
            approx::assert_relative_eq!(nodes[..], narrow.decomposition().nodes(), max_relative = 1e-14);
        }
    }
    // The last share underflows a double, and is far too small to move the mean.
    let faint = Observations::from_poisson_counts([1e200, 1e200, 1e200, 1e-200]).unwrap();
    assert_eq!(Solver::<f64>::new().fit(&faint).unwrap().decomposition().nodes(), [1.0]);
}

#[test]
fn one_term_is_found_where_its_start_rounds_to_an_end() {
    for (counts, chance) in [([1.0, 0.0, 0.0, 1e16], 1.0 - 1e-16), ([1e170, 0.0, 0.0, 1.0], 1e-170)] {
        let observations = bincp::Observations::from_counts(counts).unwrap();
        let mixture = Solver::<f64>::new().fit_with(&observations, bincp::Rank::AtMost(1)).unwrap();
        approx::assert_relative_eq!(
            mixture.decomposition().nodes()[0],
            chance,
            max_relative = 1e-15,
            epsilon = 0.0
        );
    }
}

#[test]
fn a_chance_next_to_an_end_has_the_digits_of_its_likelihood() {
    // One observation of 10⁴⁰ fails all four trials, so the chance of failure is 10⁻⁴⁰.
    let log_likelihood = 4.0 * f64::ln(1e-40) - 4.0;
    let deviance = 2.0 * (f64::ln(1e-40) - 1.0 - log_likelihood);
    for counts in [[1.0, 0.0, 0.0, 0.0, 1e40], [1e40, 0.0, 0.0, 0.0, 1.0]] {
        let observations = bincp::Observations::from_counts(counts).unwrap();
        let mixture = Solver::<f64>::new().fit_with(&observations, bincp::Rank::AtMost(1)).unwrap();
        approx::assert_relative_eq!(*mixture.log_likelihood(), log_likelihood, max_relative = 1e-14);
        approx::assert_relative_eq!(*mixture.deviance(), deviance, max_relative = 1e-14);
    }
}
