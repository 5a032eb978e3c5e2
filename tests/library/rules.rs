//! Rules with chosen nodes, and from other bases, points and recurrences, against closed forms.

use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use bincp::*;
use fastrand::Rng;

pub fn solver() -> Solver<f64> {
    Solver::new()
}

pub fn interval(lower: i32, upper: i32) -> Support {
    Support::interval(lower, upper).unwrap()
}

#[track_caller]
pub fn rule(solver: &Solver<f64>, moments: &Moments) -> (Vec<f64>, Vec<f64>) {
    solver.decompose(moments).unwrap().into_cp().unwrap().into_rule()
}

#[track_caller]
pub fn assert_rule((nodes, weights): (Vec<f64>, Vec<f64>), expected: &[(f64, f64)], relative: f64) {
    assert_eq!(nodes.len(), expected.len());
    for ((node, weight), (x, w)) in nodes.iter().zip(&weights).zip(expected) {
        assert_relative_eq!(node, x, max_relative = relative, epsilon = relative / 1e3);
        assert_relative_eq!(weight, w, max_relative = relative, epsilon = 0.0);
    }
}

pub fn moment((nodes, weights): &(Vec<f64>, Vec<f64>), k: usize) -> f64 {
    nodes.iter().zip(weights).map(|(x, w)| w * x.powi(k as i32)).sum()
}

/// Fifteen times the Lebesgue measure on [−1, 1].
fn flat() -> Moments {
    Moments::new([30, 0, 10, 0, 6, 0], interval(-1, 1)).unwrap()
}

#[test]
fn the_named_rules_are_the_classical_ones() {
    let (third, sixth) = (1.0 / 3f64.sqrt(), 6f64.sqrt());
    let named = |name, nodes| rule(&solver().rule(name).nodes(nodes), &flat());
    assert_rule(named(Rule::Gauss, 2), &[(-third, 15.0), (third, 15.0)], 1e-15);
    assert_rule(named(Rule::Lobatto, 3), &[(-1.0, 5.0), (0.0, 20.0), (1.0, 5.0)], 1e-15);
    assert_rule(named(Rule::RadauRight, 2), &[(-1.0 / 3.0, 22.5), (1.0, 7.5)], 1e-15);
    let inner = |sign: f64| ((1.0 + sign * sixth) / 5.0, (16.0 - sign * sixth) * 15.0 / 18.0);
    assert_rule(named(Rule::RadauLeft, 3), &[(-1.0, 10.0 / 3.0), inner(-1.0), inner(1.0)], 1e-15);
}

#[test]
fn a_verdict_is_about_the_moments_that_the_nodes_need() {
    let spoiled = Moments::new([2, 4, 10, 28, -1, 0], Support::half_line()).unwrap();
    assert_rule(rule(&solver().nodes(2), &spoiled), &[(1.0, 1.0), (3.0, 1.0)], 0.0);
    assert!(solver().nodes(3).decompose(&spoiled).unwrap().witness().unwrap().holds_for(&spoiled));
    let refusal = solver().nodes(4).decompose(&spoiled).unwrap_err();
    assert_eq!(refusal, Error::TooFewForNodes { nodes: 4, needed: 8, found: 6 });
    let tensor = BinaryTensor::new([1, 1, 2, 6]).unwrap();
    assert_eq!(solver().nodes(1).decompose(&tensor).unwrap_err(), Error::NodesOfTensor);
}

#[test]
fn rounded_chebyshev_moments_fix_a_hundred_nodes() {
    let entries = (0..200).map(|k| if k == 0 { PI } else { 0.0 });
    let moments = Moments::in_basis(entries, &Basis::Chebyshev, interval(-1, 1)).unwrap();
    let expected: Vec<_> =
        (0..100).map(|j| (-((f64::from(j) + 0.5) * PI / 100.0).cos(), PI / 100.0)).collect();
    assert_rule(rule(&solver().nodes(100), &moments), &expected, 1e-12);
}

#[test]
fn every_basis_gives_back_the_same_two_points() {
    // Weight 1 at 1 and weight 3 at 3. On [0, 4] they are mapped to ∓1/2.
    let rows: [(Basis, &[f64]); 8] = [
        (Basis::Legendre, &[4.0, 1.0, -0.5, -0.875]),
        (Basis::Chebyshev, &[4.0, 1.0, -2.0, -2.0]),
        (Basis::MonicChebyshev, &[4.0, 2.0, -4.0, -4.0]),
        (Basis::Hermite, &[4.0, 10.0, 24.0, 52.0]),
        (Basis::Laguerre, &[4.0, -6.0, -2.0, 7.0 / 3.0]),
        (Basis::MonicLaguerre, &[4.0, 6.0, -4.0, -14.0]),
        (Basis::Central, &[4.0, 2.5, 0.75, -0.75]),
        (Basis::ThreeTerm(vec![[1.into(), (-1).into(), 0.into()]; 3]), &[4.0, 6.0, 12.0, 24.0]),
    ];
    for (basis, entries) in rows {
        let moments = Moments::in_basis(entries, &basis, interval(0, 4)).unwrap();
        assert_rule(rule(&solver(), &moments), &[(1.0, 1.0), (3.0, 3.0)], 1e-13);
    }
}

#[test]
fn a_witness_is_negative_on_the_entries_of_its_own_basis() {
    let entries = [1.0, 0.1, -0.6, 0.0, 0.2];
    let moments = Moments::in_basis(entries, &Basis::Legendre, interval(2, 5)).unwrap();
    let c: Vec<f64> = moments
        .check()
        .unwrap()
        .witness()
        .unwrap()
        .coefficients(&moments)
        .iter()
        .map(Number::to_f64)
        .collect();
    assert!(c.iter().zip(entries).map(|(c, entry)| c * entry).sum::<f64>() < 0.0);
    for t in (-20..=20).map(|i| f64::from(i) / 20.0) {
        let s = t * t;
        let legendre = [1.0, t, 1.5 * s - 0.5, t * (2.5 * s - 1.5), (35.0 * s * s - 30.0 * s + 3.0) / 8.0];
        assert!(c.iter().zip(legendre).map(|(c, p)| c * p).sum::<f64>() >= -1e-12);
    }
}

#[test]
fn a_narrow_peak_far_from_zero_keeps_its_nodes() {
    let normal =
        Moments::in_basis([1e12, 1e-6, 0.0, 3.0, 0.0], &Basis::Standardized, Support::line()).unwrap();
    let terms = normal.decompose().unwrap().into_cp().unwrap();
    let far = 3f64.sqrt() * 1e-6;
    let expected = [(-far, 1.0 / 6.0), (0.0, 2.0 / 3.0), (far, 1.0 / 6.0)];
    assert_rule((terms.offsets().to_vec(), terms.weights().to_vec()), &expected, 1e-13);
}

#[test]
fn the_rule_of_points_over_many_decades_has_their_moments() {
    let mut rng = Rng::with_seed(13);
    for decades in [1.0, 6.0, 30.0] {
        let (places, masses): (Vec<_>, Vec<_>) =
            (0..500).map(|_| (10f64.powf(decades * (rng.f64() - 0.5)), 0.1 + rng.f64())).unzip();
        let moments =
            solver().moments_of_points(places.iter().zip(&masses), 6, Support::half_line()).unwrap();
        let (found, given) = (rule(&solver(), &moments), (places, masses));
        assert_eq!(found.0.len(), 6);
        (0..12).for_each(|k| assert_relative_eq!(moment(&found, k), moment(&given, k), max_relative = 1e-13));
    }
}

#[test]
fn fewer_places_than_nodes_come_back_themselves() {
    let moments = solver().moments_of_samples([0.3, 7.0, 0.3, 0.3], 5, Support::line()).unwrap();
    assert_rule(rule(&solver(), &moments), &[(0.3, 0.75), (7.0, 0.25)], 1e-15);
}

#[test]
fn a_heavy_point_at_zero_comes_back_beside_close_and_faint_ones() {
    for gap in [1e-3, 1e-7, 1e-11] {
        let points = [(-3.0, 2e-20), (0.0, 1e19), (3.5 - gap, 7e-14), (3.5, 2e12)];
        let moments = solver().moments_of_points(points, 4, Support::line()).unwrap();
        let (nodes, weights) = rule(&solver(), &moments);
        assert_relative_eq!(nodes[..], points.map(|(x, _)| x)[..], epsilon = 1e-15);
        assert_relative_eq!(weights[..], points.map(|(_, w)| w)[..], epsilon = 0.0, max_relative = 1e-14);
    }
}

/// Any two precisions lose the near places alike, when the matrix holds a far one for a while.
#[test]
fn light_points_far_away_do_not_hide_the_near_ones() {
    let near = [(3204.0, 1.0), (3205.0, 4.0), (3206.0, 1.0)];
    let points = near.into_iter().chain([(-1e40, 1e-230), (1e40, 1e-230)]);
    let moments = solver().moments_of_points(points, 3, Support::line()).unwrap();
    assert_rule(rule(&solver(), &moments), &near, 1e-15);

    let moments =
        solver().moments_of_points([(-1e60, 1e-70), (7.0, 1.0), (1e60, 1e-70)], 1, Support::line()).unwrap();
    assert_rule(rule(&solver(), &moments), &[(7.0, 1.0)], 1e-15);
}

#[test]
fn a_bad_point_is_named() {
    let refusal =
        |points: [(f64, f64); 2]| solver().moments_of_points(points, 1, Support::half_line()).unwrap_err();
    for second in [(2.0, -1.0), (f64::NAN, 1.0), (-2.0, 1.0), (2.0, f64::INFINITY)] {
        assert!(matches!(refusal([(1.0, 1.0), second]), Error::BadArgument { index: 1, .. }), "{second:?}");
    }
    assert_eq!(refusal([(1.0, 0.0), (2.0, 0.0)]), Error::NoMass);
}

#[test]
fn points_are_replaced_by_their_rule_while_they_are_read() {
    // The samples never end, so only work on those that have come can be stopped.
    let stopping = solver().on_progress(|progress| match progress.bits() {
        0 => std::ops::ControlFlow::Continue(()),
        _ => std::ops::ControlFlow::Break(()),
    });
    let samples = (0..).inspect(|&count| assert!(count < 10_000));
    assert_eq!(stopping.moments_of_samples(samples, 2, Support::line()), Err(Error::Interrupted));
}

#[test]
fn points_and_recurrences_have_only_the_errors_of_their_rule() {
    // As powers in doubles, these moments would not show two nodes.
    let points = solver().moments_of_samples([1e9 - 1.0, 1e9 + 1.0], 2, Support::line()).unwrap();
    let recurrence = Moments::from_recurrence([1e9, 1e9], [1.0, 1.0], Support::line()).unwrap();
    for moments in [points, recurrence] {
        let terms = moments.decompose().unwrap().into_cp().unwrap();
        assert_eq!(terms.nodes(), [1e9 - 1.0, 1e9 + 1.0]);
        let errors = solver().uncertainty(&moments, &terms).unwrap();
        assert!(errors.weight_errors().iter().all(|error| (1e-17..1e-13).contains(error)));
    }
}

#[test]
fn each_rule_needs_its_own_count_of_moments_and_takes_the_most_nodes() {
    for (name, needed, most) in
        [(Rule::Gauss, 10, 3), (Rule::RadauLeft, 9, 3), (Rule::RadauRight, 9, 3), (Rule::Lobatto, 8, 4)]
    {
        let refusal = solver().rule(name).nodes(5).decompose(&flat()).unwrap_err();
        assert_eq!(refusal, Error::TooFewForNodes { nodes: 5, needed, found: 6 });
        assert_eq!(rule(&solver().rule(name), &flat()).0.len(), most);
    }
}

#[test]
fn rounded_moments_keep_all_chosen_nodes_only_if_they_are_realizable_as_given() {
    let with_variance =
        |variance: f64| Moments::new([1.0, 1.0, 1.0 + variance, 1.0 + 3.0 * variance], Support::line());
    let [inside, outside] = [1.0, -1.0].map(|sign| with_variance(sign * 2.0 * f64::EPSILON).unwrap());
    assert_eq!(rule(&solver(), &inside).0.len(), 1);
    assert_eq!(rule(&solver().nodes(2), &inside).0.len(), 2);
    assert_eq!(rule(&solver().nodes(2), &outside).0.len(), 1);
}

#[test]
fn doubles_determine_far_more_nodes_in_legendres_basis_than_as_powers() {
    let entry = |k: i32| if k == 0 { 1.0 } else { f64::from(1 - 2 * (k % 2)) / f64::from(k * (k + 1)) };
    let legendre = Moments::in_basis((0..200).map(entry), &Basis::Legendre, interval(0, 1)).unwrap();
    let found = rule(&solver().nodes(100), &legendre);
    let powers: Vec<f64> = (1..=200).map(|k| 1.0 / f64::from(k * k)).collect();
    assert_eq!(found.0.len(), 100);
    (0..200).for_each(|k| assert_relative_eq!(moment(&found, k), powers[k], max_relative = 1e-11));
    assert!(rule(&solver().nodes(100), &Moments::new(powers, interval(0, 1)).unwrap()).0.len() < 25);
}

#[test]
fn a_mapped_basis_needs_both_ends_and_only_powers_have_every_question() {
    let refusal = Moments::in_basis([1, 0], &Basis::Chebyshev, Support::half_line()).unwrap_err();
    assert_eq!(refusal, Error::UnboundedBasis);
    let moments = Moments::in_basis([1, 0, 0], &Basis::Legendre, interval(-1, 1)).unwrap();
    assert!(matches!(solver().nearest(&moments), Err(Error::NeedsPowers { .. })));
    assert!(matches!(solver().next(0).decompose(&moments), Err(Error::NeedsPowers { .. })));
    assert!(moments.decompose().unwrap().cp().unwrap().next_range().is_none());
}

#[test]
fn the_tolerance_in_a_basis_is_relative_to_its_own_scale() {
    let passes = |entries: [f64; 3], basis: Basis, support: Support| {
        let moments = Moments::in_basis(entries, &basis, support).unwrap().with_tolerance(1e-6).unwrap();
        moments.check().unwrap().cp().is_some()
    };
    // A point mass at 0 has T₂ = −1, the least there is. Each entry's scale is the mass.
    let chebyshev =
        |excess: f64| passes([5.0, 0.0, -5.0 * (1.0 + excess)], Basis::Chebyshev, interval(-1, 1));
    assert!(chebyshev(5e-7) && !chebyshev(5e-6));
    // A point mass at 10 has He₂ = 99, whose scale is 99 + 10·20.
    let hermite = |lack: f64| passes([1.0, 10.0, 99.0 - 299.0 * lack], Basis::Hermite, Support::line());
    assert!(hermite(5e-7) && !hermite(1e-5));
}

#[test]
fn the_polynomials_of_a_recurrence_are_orthonormal_under_its_rule() {
    let alpha: Vec<f64> = (0..12).map(|k| f64::from(2 * k + 1)).collect();
    let beta: Vec<f64> = (0..12).map(|k| f64::from((k * k).max(1))).collect();
    let (nodes, weights) =
        rule(&solver(), &Moments::from_recurrence(&alpha, &beta, Support::half_line()).unwrap());
    let values: Vec<_> = nodes.iter().map(|x| algo::orthonormal_values(&alpha, &beta, x).unwrap()).collect();
    for (i, j) in (0..12).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let product: f64 = values.iter().zip(&weights).map(|(p, w)| w * p[i] * p[j]).sum();
        assert_abs_diff_eq!(product, f64::from(i == j), epsilon = 1e-13);
    }
    assert_eq!(algo::monic_values(&alpha[..3], &beta[..3], &0.0).unwrap(), [1.0, -1.0, 2.0, -6.0]);
}

#[test]
fn endless_points_of_no_weight_can_be_stopped() {
    let stopping = solver().on_progress(|_| std::ops::ControlFlow::Break(()));
    assert_eq!(
        stopping.moments_of_points(std::iter::repeat((0, 0)), 2, Support::line()),
        Err(Error::Interrupted)
    );
}

#[test]
fn standardized_moments_show_the_digits_that_were_given() {
    let given = [0.0, 1.1, 0.707, 1.499];
    let two_points = Moments::in_basis(given, &Basis::Standardized, Support::line()).unwrap();
    assert!(two_points.check().unwrap().cp().is_none());
    assert_eq!(two_points.with_printed_tolerance().check().unwrap().cp().unwrap().rank(), 2);
}

#[test]
fn exact_moments_too_long_for_powers_are_refused_before_they_are_formed() {
    let support = Support::interval(0, "1e100000".parse::<Number>().unwrap()).unwrap();
    let too_long = Moments::in_basis([1; 200], &Basis::Legendre, support.clone());
    assert!(matches!(too_long, Err(Error::TooMany { limit: limits::MAX_BASIS_BITS, .. })));
    let moments = Moments::in_basis([1; 8], &Basis::Legendre, support).unwrap();
    let stopping = solver().on_progress(|_| std::ops::ControlFlow::Break(()));
    assert!(matches!(stopping.check(&moments), Err(Error::TooManyDigits { .. })));
}

#[test]
fn a_batch_takes_the_moments_that_a_rule_by_name_needs() {
    let (exponential, mut rules) = ([1.0, 1.0, 2.0, 6.0, -1.0], Rules::new());
    Batch::new(5).unwrap().rule(Rule::Gauss).invert(&exponential, &mut rules).unwrap();
    assert_relative_eq!(
        rules.get(0).unwrap().nodes(),
        &[2.0 - 2f64.sqrt(), 2.0 + 2f64.sqrt()][..],
        max_relative = 1e-14
    );
    let refusal = Batch::new(5).unwrap().nodes(2048).invert(&exponential, &mut rules);
    assert_eq!(refusal, Err(Error::TooFewForNodes { nodes: 2048, needed: 4096, found: 5 }));
}

#[test]
fn each_basis_has_its_default_support() {
    for (name, basis) in Basis::NAMED {
        let expected = match name.trim_start_matches("monic-") {
            "legendre" | "chebyshev" => interval(-1, 1),
            "powers" | "laguerre" => Support::half_line(),
            _ => Support::line(),
        };
        assert_eq!(basis.default_support(None), expected, "{name}");
    }
}
