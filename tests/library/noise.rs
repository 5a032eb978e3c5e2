//! Mixtures of greatest likelihood, and nearest points under error bars or with a chosen rank, against their conditions of
//! optimality.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use bincp::*;
use fastrand::Rng;

fn binomial(successes: usize, trials: usize, p: f64) -> f64 {
    let ways: f64 = (0..successes).map(|j| (trials - j) as f64 / (j + 1) as f64).product();
    ways * p.powi(successes as i32) * (1.0 - p).powi((trials - successes) as i32)
}

fn grid() -> impl Iterator<Item = f64> {
    (0..=400).map(|i| f64::from(i) / 400.0)
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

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

fn nearest(counts: &[f64], objective: Objective) -> Result<Nearest<f64>, Error> {
    Solver::new().nearest_with(&BinaryTensor::from_counts(counts).unwrap(), &objective)
}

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
fn no_term_is_nearer_than_the_nearest_of_rank_one() {
    for seed in 0..30 {
        let mut rng = Rng::with_seed(seed);
        let counts: Vec<f64> = (0..rng.usize(4..12)).map(|_| rng.f64()).collect();
        let within = |rank| nearest(&counts, Objective::new().errors([1]).rank(rank)).unwrap();
        let (one, two, order) = (within(1), within(2), counts.len() - 1);
        assert!(!one.is_local() && one.decomposition().rank() == 1 && two.decomposition().rank() <= 2);
        assert!(*two.distance() <= one.distance() + 1e-12);
        for p in grid() {
            let term: Vec<f64> = (0..=order).map(|k| binomial(k, order, p)).collect();
            let square = dot(&counts, &counts) - dot(&counts, &term).powi(2) / dot(&term, &term);
            assert!(one.distance().powi(2) <= square + 1e-12, "seed {seed} at {p}");
        }
    }
    assert_eq!(nearest(&[1.0, 2.0], Objective::new().rank(0)), Err(Error::BadRank));
}

#[test]
fn an_optimum_is_local_only_where_a_rank_binds() {
    let counts = [5.0, 1.0, 6.0, 1.0, 4.0];
    let errors = || Objective::new().errors([1]);
    let free = nearest(&counts, errors()).unwrap();
    assert_eq!(free.decomposition().rank(), 3);
    assert_eq!(nearest(&counts, errors().rank(3)).unwrap(), free);
    let is_local = |objective| nearest(&counts, objective).unwrap().is_local();
    assert_eq!(
        [errors(), errors().rank(1), errors().rank(2), errors().rank(1).keep([0])].map(is_local),
        [false, false, true, true]
    );
}

#[test]
fn the_gap_of_a_limited_rank_is_what_one_more_term_could_take() {
    let counts = [5.0, 1.0, 6.0, 1.0, 4.0];
    let found = nearest(&counts, Objective::new().errors([1]).rank(1)).unwrap();
    let residual: Vec<f64> =
        counts.iter().zip(found.entries()).map(|(given, nearest)| given - nearest).collect();
    let dual = |p: f64| {
        let term: Vec<f64> = (0..=4).map(|k| binomial(k, 4, p)).collect();
        dot(&residual, &term) / dot(&term, &term).sqrt()
    };
    assert_relative_eq!(*found.gap(), grid().map(dual).fold(0.0, f64::max), max_relative = 0.02);
}

#[test]
fn counts_that_are_a_mixture_break_no_inequality() {
    let found = nearest(&[1.0, 2.0, 1.0], Objective::new().errors([1])).unwrap();
    assert_eq!((*found.distance(), found.inequality()), (0.0, &[][..]));
}

#[test]
fn kept_entries_that_fix_the_nodes_allow_their_own_rank() {
    let of_rank_one = |entries: [i32; 4], kept: usize| {
        let objective = Objective::new().keep(0..kept).rank(1);
        let found = Solver::<f64>::new().nearest_with(&BinaryTensor::new(entries).unwrap(), &objective);
        found.map(|found| found.entries().to_vec())
    };
    assert_eq!(of_rank_one([1, 1, 1, 5], 3), Ok(vec![1.0; 4]));
    assert_eq!(of_rank_one([1, 0, 0, 5], 2), Ok(vec![1.0, 0.0, 0.0, 0.0]));
    assert_eq!(of_rank_one([1, 1, 2, 5], 3), Err(Error::CannotKeep));
    assert_eq!(of_rank_one([1, 1, 1, 5], 4), Err(Error::CannotKeep));
    // Mass at infinity would be a second term.
    let (moments, objective) =
        (Moments::new([1, 2, 4, 11], Support::line()).unwrap(), Objective::new().keep(0..3).rank(1));
    assert_eq!(
        Solver::<f64>::new().nearest_with(&moments, &objective).unwrap().entries(),
        [1.0, 2.0, 4.0, 8.0]
    );
}
