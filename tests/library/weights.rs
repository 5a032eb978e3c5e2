//! Rules from weight functions, against closed forms.

use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use bincp::*;

use crate::numbers::fraction;
use crate::rules::{assert_rule, interval, moment, rule, solver};

#[test]
fn weight_functions_give_their_classical_recurrences() {
    type Case = (fn(f64) -> f64, Support, fn(f64) -> [f64; 2]);
    let cases: [Case; 4] = [
        (|_| 1.0, interval(-1, 1), |k| [0.0, k * k / (4.0 * k * k - 1.0)]),
        (|x| (-x * x).exp(), Support::line(), |k| [0.0, k / 2.0]),
        (|x| (-x).exp() / x.sqrt(), Support::half_line(), |k| [2.0 * k + 0.5, k * (k - 0.5)]),
        (|x| (-x * 1e20).exp(), Support::half_line(), |k| [(2.0 * k + 1.0) * 1e-20, k * k * 1e-40]),
    ];
    for (weight, support, coefficients) in cases {
        let (moments, error) = solver().moments_of_weight(weight, 30, support).unwrap();
        let found = solver().recurrence(&moments).unwrap();
        assert!(error < 1e-12, "{error}");
        for k in 1..30 {
            let [alpha, beta] = coefficients(k as f64);
            assert_abs_diff_eq!(found.alpha()[k], alpha, epsilon = 1e-13 * beta.sqrt());
            assert_relative_eq!(found.beta()[k], beta, max_relative = 1e-13, epsilon = 0.0);
        }
    }
}

#[test]
fn a_long_rule_from_a_weight_claims_the_digits_that_it_has() {
    let alpha = (0..40).map(|k| 2 * k + 1);
    let exact =
        Moments::from_recurrence(alpha, (0..40).map(|k| (k * k).max(1)), Support::half_line()).unwrap();
    let (moments, _) = solver().moments_of_weight(|x| (-x).exp(), 40, Support::half_line()).unwrap();
    let (terms, (nodes, weights)) =
        (moments.decompose().unwrap().into_cp().unwrap(), rule(&solver(), &exact));
    let errors = solver().uncertainty(&moments, &terms).unwrap();
    for (found, errors, exact) in
        [(terms.nodes(), errors.node_errors(), nodes), (terms.weights(), errors.weight_errors(), weights)]
    {
        assert!((0..40).all(|j| ((found[j] - exact[j]).abs()..1e-11 * exact[j]).contains(&errors[j])));
    }
}

#[test]
fn a_singular_weight_agrees_with_its_exact_moments() {
    let exact = (1..=60).map(|k| fraction(1, k * k));
    let (nodes, weights) = rule(&solver(), &Moments::new(exact, interval(0, 1)).unwrap());
    let (moments, _) = solver().moments_of_weight(|x| -x.ln(), 30, interval(0, 1)).unwrap();
    assert_rule(rule(&solver(), &moments), &nodes.into_iter().zip(weights).collect::<Vec<_>>(), 1e-13);
}

#[test]
fn a_weight_in_a_wider_type_gives_its_digits() {
    let solver = Solver::<DoubleDouble>::new();
    let (moments, _) = solver.moments_of_weight(|_| DoubleDouble::from(1), 2, interval(-1, 1)).unwrap();
    let node = solver.decompose(&moments).unwrap().cp().unwrap().nodes()[1];
    assert_eq!(format!("{node:.28}"), "0.5773502691896257645091487805");
}

#[test]
fn a_weight_without_a_rule_is_refused_with_its_cause() {
    let refusal =
        |weight: fn(f64) -> f64, support| solver().moments_of_weight(weight, 3, support).unwrap_err();
    assert!(matches!(refusal(|x| x, interval(-1, 1)), Error::BadWeightFunction { at: ..0.0, .. }));
    assert!(matches!(refusal(|_| f64::NAN, interval(0, 1)), Error::BadWeightFunction { .. }));
    assert!(matches!(refusal(|x| 1.0 / x, interval(0, 1)), Error::NoSuchMoment { order: 0, end: 0.0 }));
    assert!(matches!(
        refusal(|x| (1.0 + x).powi(-4), Support::half_line()),
        Error::NoSuchMoment { order: 3, .. }
    ));
    assert_eq!(refusal(|_| 0.0, interval(0, 1)), Error::NoMass);
}

fn normal(mean: f64, deviation: f64) -> impl Fn(f64) -> f64 {
    move |x| (-((x - mean) / deviation).powi(2) / 2.0).exp() / (deviation * (2.0 * PI).sqrt())
}

fn lognormal(sigma: f64) -> impl Fn(f64) -> f64 {
    move |x| normal(0.0, sigma)(x.ln()) / x
}

/// The moments of a lognormal's rule, by the closed form of its recurrence (Stieltjes and Wigert).
fn lognormal_moments(sigma: f64, nodes: i32) -> Moments {
    let q = |power: f64| (sigma * sigma * power).exp();
    let rise = |k: f64| (sigma * sigma * k).exp_m1();
    let alpha = (0..nodes).map(f64::from).map(|k| q(2.0 * k + 0.5) + q(k - 0.5) * rise(k));
    let beta = (1..nodes).map(f64::from).map(|k| q(3.0 * k - 2.0) * rise(k));
    Moments::from_recurrence(alpha, [1.0].into_iter().chain(beta), Support::half_line()).unwrap()
}

#[test]
fn a_second_peak_is_found_far_from_the_first() {
    for (mean, deviation) in [(600.0, 1.0), (-917.3, 0.2), (9876.5, 1.0), (2.71, 0.003), (4.4e8, 1e6)] {
        let weight = |x| normal(0.0, 1.0)(x) + 3.0 * normal(mean, deviation)(x);
        let (moments, error) = solver().moments_of_weight(weight, 2, Support::line()).unwrap();
        let found = rule(&solver(), &moments);
        assert!(error < 1e-10, "{error} at {mean}");
        assert_relative_eq!(moment(&found, 0), 4.0, max_relative = 1e-11);
        assert_relative_eq!(moment(&found, 1), 3.0 * mean, max_relative = 1e-11);
    }
}

#[test]
fn a_narrow_peak_is_found_anywhere_on_any_support() {
    let peaks =
        [(300.0, 1.5), (5e-6, 1e-7), (1234.567, 0.02), (1e6, 0.1), (7.7e-41, 2e-43), (3.3e-20, 1e-21)];
    for (mean, deviation) in peaks {
        let bounded = Support::interval(0, 7.0 * mean).unwrap();
        for support in [Support::line(), Support::half_line(), bounded] {
            let (moments, error) = solver().moments_of_weight(normal(mean, deviation), 3, support).unwrap();
            let far = 3f64.sqrt() * deviation;
            let hermite = [(mean - far, 1.0 / 6.0), (mean, 2.0 / 3.0), (mean + far, 1.0 / 6.0)];
            assert!(error < 1e-8, "{error} at {mean}");
            assert_rule(rule(&solver(), &moments), &hermite, 10.0 * error);
        }
    }
}

#[test]
fn a_lognormal_keeps_the_tail_that_its_last_nodes_rest_on() {
    for (sigma, location, scale, nodes) in [(1.0, 0.0, 1.0, 14), (0.25, 1000.0, 0.01, 20)] {
        let support = Support::interval(location, f64::INFINITY).unwrap();
        let weight = |x: f64| lognormal(sigma)((x - location) / scale) / scale;
        let (moments, error) = solver().moments_of_weight(weight, nodes as usize, support).unwrap();
        let (places, weights) = rule(&solver(), &lognormal_moments(sigma, nodes));
        let expected: Vec<_> = places.iter().map(|x| location + scale * x).zip(weights).collect();
        assert!(error < 1e-9, "{error}");
        assert_rule(rule(&solver(), &moments), &expected, error + 1e-11);
    }
}

#[test]
fn a_rule_that_needs_more_than_the_type_shows_says_so() {
    let refusal = solver().moments_of_weight(lognormal(1.0), 25, Support::half_line()).unwrap_err();
    assert!(matches!(refusal, Error::WeightOutOfRange { at: 1e15..1e17, underflows: true }), "{refusal}");
    assert!(refusal.needs_wider_type() && refusal.to_string().contains("underflows"));

    // The mean exists, but a quarter of it lies beyond 2²¹².
    let refusal = solver().moments_of_weight(|x| (1.0 + x).powf(-2.01), 1, Support::half_line()).unwrap_err();
    assert!(matches!(refusal, Error::WeightOutOfRange { underflows: false, .. }), "{refusal}");
}

#[test]
fn a_peak_that_no_call_meets_is_not_said_to_have_no_mass() {
    let mut calls = 0;
    let weight = |x| {
        calls += 1;
        normal(1_234.567_891, 1e-7)(x)
    };
    let refusal = solver().moments_of_weight(weight, 3, Support::line()).unwrap_err();
    assert!(refusal.to_string().starts_with("no mass was found"), "{refusal}");
    assert!((100_000..=limits::MAX_EVALUATIONS).contains(&calls), "{calls}");
}

#[test]
fn an_ordinary_weight_takes_some_thousand_calls_and_none_at_an_end() {
    type Case = (fn(f64) -> f64, f64, f64);
    let cases: [Case; 4] = [
        (|x| -x.ln(), 0.0, 1.0),
        (|x| 1.0 / ((1.0 - x) * (1.0 + x)).sqrt(), -1.0, 1.0),
        (|x| x * x * (-x).exp(), 0.0, f64::INFINITY),
        (|x| (-x * x).exp(), f64::NEG_INFINITY, f64::INFINITY),
    ];
    for (weight, lower, upper) in cases {
        let mut calls = 0;
        let counted = |x| {
            assert!(lower < x && x < upper, "{x}");
            calls += 1;
            weight(x)
        };
        let support = Support::interval(lower, upper).unwrap();
        let (_, error) = solver().moments_of_weight(counted, 30, support).unwrap();
        assert!(calls < 10_000 && error < 1e-12, "{calls} calls for {error}");
    }
}

#[test]
fn a_half_line_may_begin_far_from_zero() {
    let (end, scale) = (2e6, 1e6);
    let support = Support::interval(end, f64::INFINITY).unwrap();
    let (moments, _) = solver().moments_of_weight(|x| ((end - x) / scale).exp() / scale, 2, support).unwrap();
    let laguerre =
        [-1.0, 1.0].map(|sign| (end + scale * (2.0 + sign * 2f64.sqrt()), (2.0 - sign * 2f64.sqrt()) / 4.0));
    assert_rule(rule(&solver(), &moments), &laguerre, 1e-12);

    // Doubles cannot come near enough to this end to see the pole, and the estimate must own that.
    let support = Support::interval(1e10, f64::INFINITY).unwrap();
    match solver().moments_of_weight(|x| (1e10 - x).exp() / (x - 1e10).sqrt(), 2, support) {
        Ok((moments, error)) => assert!((moments.entries()[0].to_f64() / PI.sqrt() - 1.0).abs() <= error),
        Err(error) => assert_eq!(error, Error::UnsettledWeight),
    }
}

/// The moments of a weight's rule of five nodes, its estimated error, and the places at which it was called.
fn integrated(weight: impl Fn(f64) -> f64, support: Support, breaks: &[f64]) -> (Vec<f64>, f64, Vec<f64>) {
    let mut places = Vec::new();
    let watched = |x| {
        places.push(x);
        weight(x)
    };
    let (moments, error) = solver().moments_of_weight_with_breaks(watched, 5, support, breaks).unwrap();
    let found = rule(&solver(), &moments);
    ((0..10).map(|k| moment(&found, k)).collect(), error, places)
}

#[test]
fn a_jump_or_a_kink_costs_few_calls_and_no_digit() {
    type Case = (fn(f64) -> f64, fn(f64) -> f64);
    let cases: [Case; 3] = [
        (|x| if x < 0.3 { 1.0 } else { 2.0 }, |k| (2.0 - 0.3f64.powf(k + 1.0)) / (k + 1.0)),
        (|x| if x < 0.3 { 1.0 } else { 0.0 }, |k| 0.3f64.powf(k + 1.0) / (k + 1.0)),
        (
            |x| (x - 0.3).abs(),
            |k| 1.0 / (k + 2.0) - 0.3 / (k + 1.0) + 2.0 * 0.3f64.powf(k + 2.0) / ((k + 1.0) * (k + 2.0)),
        ),
    ];
    for (weight, exact) in cases {
        let (moments, error, places) = integrated(weight, interval(0, 1), &[]);
        assert!(places.len() < 10_000 && error < 1e-13, "{} calls for {error}", places.len());
        for (k, found) in moments.iter().enumerate() {
            assert_relative_eq!(*found, exact(k as f64), max_relative = 1e-13, epsilon = 0.0);
        }
    }
}

#[test]
fn a_pole_inside_the_support_is_found() {
    let (moments, error, _) = integrated(|x| 1.0 / x.abs().sqrt(), interval(-1, 4), &[]);
    assert!(error < 1e-13, "{error}");
    assert_relative_eq!(moments[0], 6.0, max_relative = 1e-13);

    // Doubles cannot come as near to any other place.
    let (moments, error, _) = integrated(|x| 1.0 / (x - 0.36).abs().sqrt(), interval(0, 1), &[]);
    assert!(error < 1e-6, "{error}");
    assert_relative_eq!(moments[0], 2.8, max_relative = error);
}

#[test]
fn a_cusp_is_found_where_the_samples_are_symmetric_about_it() {
    let (moments, error, _) = integrated(|x| x.abs().powf(0.125) * (-x.abs()).exp(), Support::line(), &[]);
    assert!(error < 1e-13, "{error}");
    assert_relative_eq!(moments[0], 2.0 * libm::tgamma(1.125), max_relative = 1e-13);
}

#[test]
fn a_histogram_needs_breaks_only_if_it_has_very_many_bins() {
    for (bins, is_named) in [(100, false), (1000, true)] {
        let height = |bin: i32| f64::from(1 + bin * bin % 7);
        let edges: Vec<f64> = (0..=bins).map(f64::from).filter(|_| is_named).collect();
        let (moments, error, _) = integrated(|x| height(x as i32), interval(0, bins), &edges);
        let mean: f64 = (0..bins).map(|bin| height(bin) * (f64::from(bin) + 0.5)).sum();
        assert!(error < 1e-12, "{error} for {bins} bins");
        assert_relative_eq!(moments[1], mean, max_relative = 1e-13);
    }
}

#[test]
fn a_break_shows_a_peak_that_no_search_finds_and_is_never_asked_for() {
    let far = 1_234.567_891;
    let weight = |x| normal(0.0, 1.0)(x) + normal(far, 1e-5)(x);
    let (moments, error, places) = integrated(weight, Support::line(), &[far, 0.0, far]);
    assert!(error < 1e-6 && !places.contains(&far) && !places.contains(&0.0), "{error}");
    assert_relative_eq!(moments[0], 2.0, max_relative = error);
    assert_relative_eq!(moments[1], far, max_relative = error);
}

#[test]
fn a_bad_break_is_named() {
    let refusal = |breaks: &mut dyn Iterator<Item = f64>| {
        solver().moments_of_weight_with_breaks(|_| 1.0, 2, interval(0, 1), breaks).unwrap_err().to_string()
    };
    assert_eq!(refusal(&mut [0.5, f64::NAN].into_iter()), "`breaks[1]` is not finite");
    assert_eq!(refusal(&mut [1.5].into_iter()), "`breaks[0]` is not in the support");
    assert!(refusal(&mut std::iter::repeat(0.5)).ends_with("which is the limit"));
}

#[test]
fn a_kink_is_located_to_the_digits_of_any_type() {
    fn miss<T: Field>(like: T) -> f64 {
        let third = like.int(1) / like.int(3);
        let weight = |x: T| (x - third.clone()).absolute();
        let (moments, _) = Solver::<T>::new().moments_of_weight(weight, 2, interval(0, 1)).unwrap();
        ((like.number(&moments.entries()[0]) * like.int(18) - like.int(5)) / like.machine_epsilon())
            .to_double()
    }
    assert!(miss(0f32).abs() < 32.0);
    assert!(miss(DoubleDouble::from(0)).abs() < 32.0);
}

#[test]
fn a_piece_at_the_bottom_of_the_range_gets_its_rule_or_is_out_of_range() {
    let first = 0.5 - f64::sqrt(3.0) / 6.0;
    for end in [1e-280, 1e-299, 1e-305] {
        let narrow = Support::interval(0, end).unwrap();
        let (moments, _) = solver().moments_of_weight(|_| 1e300, 2, narrow).unwrap();
        assert_relative_eq!(rule(&solver(), &moments).0[0] / end, first, max_relative = 1e-12);
    }
    for place in [1e-299, 1e-305, 1e-307] {
        let (moments, _) =
            solver().moments_of_weight_with_breaks(|_| 1.0, 2, interval(0, 1), [place]).unwrap();
        assert_relative_eq!(rule(&solver(), &moments).0[0], first, max_relative = 1e-12);
    }
    let narrowest = Support::interval(0, 1e-307).unwrap();
    assert_eq!(solver().moments_of_weight(|_| 1.0, 2, narrowest).unwrap_err(), Error::OutOfRange);

    let singles = Solver::<f32>::new();
    let (moments, _) = singles.moments_of_weight(|_| 1e25, 2, Support::interval(0, 1e-25).unwrap()).unwrap();
    let node = singles.decompose(&moments).unwrap().cp().unwrap().nodes()[0];
    assert_relative_eq!(f64::from(node) / 1e-25, first, max_relative = 1e-5);
}
