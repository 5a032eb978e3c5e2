//! Moments in other bases.

use std::ops::ControlFlow;

use super::*;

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

#[test]
fn cumulants_give_the_rules_of_a_normal_and_of_a_coin() {
    let rule_of = |cumulants: &[&str]| {
        let cumulants = cumulants.iter().map(|text| text.parse::<Number>().unwrap());
        rule(&solver(), &Moments::in_basis(cumulants, &Basis::Cumulants, Support::line()).unwrap())
    };
    let normal = rule_of(&["1000", "3", "0", "0", "0"]);
    assert_eq!([normal.0, normal.1], [[997.0, 1000.0, 1003.0], [1.0 / 6.0, 2.0 / 3.0, 1.0 / 6.0]]);
    // κₙ₊₁ = p(1 − p)·dκₙ/dp, at p = 1/4.
    let coin = rule_of(&["1/4", "3/16", "3/32", "-3/128", "-15/128"]);
    assert_eq!([coin.0, coin.1], [[0.0, 1.0], [0.75, 0.25]]);
    let too_many = Moments::in_basis(vec![1; limits::MAX_CUMULANTS + 1], &Basis::Cumulants, Support::line());
    assert!(matches!(too_many, Err(Error::TooMany { .. })));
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

#[test]
fn rounded_cumulants_of_a_coin_have_its_two_sides() {
    let cumulants = |text: &str| {
        let given = text.split(' ').map(|cumulant| cumulant.parse::<bincp::Number>().unwrap());
        Moments::in_basis(given, &Basis::Cumulants, Support::line()).unwrap()
    };
    let quarter = cumulants("0.250000 0.187500 0.0937500 -0.0234375 -0.117188 -0.0761719 0.225586 0.602783");
    let third = cumulants(
        "0.3333333333333333 0.2222222222222222 0.07407407407407407 -0.07407407407407407 -0.12345679012345678 0.05761316872427984 \
         0.40329218106995884 0.14540466392318244 -2.0256058527663465 -3.4540466392318243 12.986739826246 55.84423106233806",
    );
    for (moments, error) in [(quarter.with_printed_tolerance(), 1e-3), (third, 1e-10)] {
        approx::assert_abs_diff_eq!(
            moments.decompose().unwrap().cp().unwrap().nodes(),
            &[0.0, 1.0][..],
            epsilon = error
        );
    }
    // A kurtosis of 0 cancels entirely, and is still refuted.
    assert!(cumulants("0.0 1.0 0.0 -3.0").check().unwrap().witness().is_some());
}

#[test]
fn a_fixed_precision_finds_the_recurrence_of_central_moments_about_their_mean() {
    let given = ["1", "1000/3", "1", "0", "3", "0"].map(|moment| moment.parse::<bincp::Number>().unwrap());
    let normal = Moments::in_basis(given, &Basis::Central, Support::line()).unwrap();
    let found = Solver::<f64>::fixed().recurrence(&normal).unwrap();
    assert_eq!(found.alpha(), [1000.0 / 3.0; 3]);
    assert_eq!(found.beta(), [1.0, 1.0, 2.0]);
}
