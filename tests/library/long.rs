//! Long data, Poisson counts, and the standard errors of terms.

use std::ops::ControlFlow;

use approx::assert_relative_eq;
use bincp::limits::{MAX_LONG_ENTRIES, MAX_ORDER, MAX_TRIALS};
use bincp::*;
use fastrand::Rng;

fn unit_interval() -> Support {
    Support::interval(0, 1).unwrap()
}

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
fn only_the_nearest_point_takes_rounded_moments_past_the_highest_order() {
    let level = |len: usize| Moments::new(vec![1.5; len], unit_interval());
    assert_eq!(level(MAX_LONG_ENTRIES + 1), Err(Error::TooManyEntries));
    assert_eq!(Moments::new(vec![1; MAX_ORDER + 2], unit_interval()), Err(Error::TooManyEntries));
    assert_eq!(BinaryTensor::new(vec![1.5; MAX_ORDER + 2]), Err(Error::TooManyEntries));

    let long = level(MAX_ORDER + 2).unwrap();
    let solver = Solver::<f64>::new();
    assert_eq!(solver.check(&long).err(), Some(Error::TooManyEntries));
    assert_eq!(solver.decompose(&long).err(), Some(Error::TooManyEntries));
    assert_eq!(solver.nearest(&long).unwrap().decomposition().nodes(), [1.0]);
}

#[test]
fn a_long_curve_without_noise_comes_back_unchanged_with_its_terms() {
    let curve: Vec<f64> = (0..5000).map(|k| 2.0 * 0.99f64.powi(k) + 0.9995f64.powi(k)).collect();
    let nearest = Solver::<f64>::new().nearest(&Moments::new(&curve, unit_interval()).unwrap()).unwrap();
    assert_eq!((nearest.entries(), *nearest.distance()), (&curve[..], 0.0));
    assert_relative_eq!(nearest.decomposition().nodes(), &[0.99, 0.9995][..], max_relative = 1e-12);
    assert_relative_eq!(nearest.decomposition().weights(), &[2.0, 1.0][..], max_relative = 1e-10);
}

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

/// Rounding takes these moments just outside the cone, and a projection of so many would take minutes.
#[test]
fn the_chebyshev_moments_of_a_band_get_a_rule_in_the_band_without_a_projection() {
    let chebyshev = |k: usize, x: f64| (k as f64 * x.acos()).cos();
    for (len, half_width) in [(200, 0.9), (240, 0.9), (300, 0.9), (160, 0.5), (300, 0.2)] {
        let moment = |k: usize| match k {
            0 => 1.0,
            _ if k % 2 == 1 => 0.0,
            _ => {
                let part = |j: usize| chebyshev(j, half_width) / j as f64;
                (part(k + 1) - part(k - 1)) / (2.0 * half_width)
            }
        };
        let moments =
            Moments::in_basis((0..len).map(moment), &Basis::Chebyshev, Support::interval(-1, 1).unwrap());
        let solver = Solver::<f64>::new().on_progress(|progress| {
            if progress.stage() == "projection" { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let verdict = solver.decompose(&moments.unwrap()).unwrap();
        let rule = verdict.cp().unwrap();
        let pairs = || rule.nodes().iter().zip(rule.weights());
        for k in 0..len {
            let sum: f64 = pairs().map(|(x, w)| w * chebyshev(k, *x)).sum();
            assert!((sum - moment(k)).abs() <= 1e-12, "{len} entries, moment {k}");
        }
        let outside: f64 = pairs().filter(|(x, _)| x.abs() > half_width + 0.02).map(|(_, w)| w).sum();
        assert!(outside <= 1e-6, "{len} entries have {outside} outside the band");
    }
}
