//! EQMOM, against planted mixtures.

use super::*;

/// The density of `moments` on the family's own support, by the solver.
fn density_of(moments: &[f64], family: Family) -> Density<f64> {
    let moments = Moments::new(moments, support(family)).unwrap();
    Solver::<f64>::new().density(&moments, family).unwrap().into_cp().unwrap()
}

/// Asks the solver and the batch for the mixture that gave `len` moments.
#[track_caller]
fn assert_comes_back(family: Family, nodes: &[f64], weights: &[f64], width: f64, len: usize) {
    let given = mixture(family, nodes, weights, width, len);
    let planted = [nodes, weights, &[width]].concat();
    let density = density_of(&given, family);
    assert_eq!(density.matched(), len);
    assert_close(&[density.nodes(), density.weights(), &[*density.width()]].concat(), &planted, 1e-6);

    let batch = Batch::new(len).unwrap().support(support(family));
    let ([places, masses, widths], codes) = densities(&batch, family, &given, 1);
    let rank = nodes.len();
    assert_eq!(codes, [rank as i32, len as i32, Outcome::Realized.code()].map(|code| vec![code]));
    assert_close(&[&places[..rank], &masses[..rank], &widths].concat(), &planted, 1e-6);
}

#[test]
fn a_planted_mixture_comes_back_with_its_secondary_rules() {
    let (nodes, weights, width) = ([0.25, 0.75], [2.0, 1.0], 0.125);
    for family in FAMILIES {
        let (solver, given) = (Solver::<f64>::new(), mixture(family, &nodes, &weights, width, 5));
        let moments = Moments::new(&given, support(family)).unwrap();
        let density = solver.density(&moments, family).unwrap().into_cp().unwrap();
        let batch = Batch::new(5).unwrap().support(support(family)).nodes(4);
        let ([places, masses, widths], codes) = densities(&batch, family, &given, 1);
        assert_eq!((density.matched(), codes), (5, [2, 5, 0].map(|code| vec![code])));
        assert_close(
            &[density.nodes(), density.weights(), &[*density.width()]].concat(),
            &[0.25, 0.75, 2.0, 1.0, width],
            1e-8,
        );
        assert_close(&[&places[..2], &masses[..2], &widths].concat(), &[0.25, 0.75, 2.0, 1.0, width], 1e-8);

        let (mut x, mut w, mut ranks) = ([0.0; 12], [0.0; 12], [0; 3]);
        batch.secondary_rules([&places, &masses, &widths], family, &mut x, &mut w, &mut ranks).unwrap();
        let all = mixture(family, &nodes, &weights, width, 8);
        assert_eq!(ranks, [4, 4, 0]);
        assert_close(&powers(&x, &w, 8), &all, 1e-8);
        let second = &solver.secondary_rules(&density, 4).unwrap()[1];
        assert_close(&[second.nodes(), second.weights()].concat(), &[&x[4..8], &w[4..8]].concat(), 1e-7);
    }
}

#[test]
fn a_density_integrates_to_its_moments() {
    for family in FAMILIES {
        let given = mixture(family, &[0.4, 0.6], &[2.0, 1.0], 0.0625, 5);
        let moments = Moments::new(&given, support(family)).unwrap();
        let density = Solver::<f64>::new().density(&moments, family).unwrap().into_cp().unwrap();
        let places: Vec<f64> = (-100..800).map(|i| (f64::from(i) + 0.5) / 200.0).collect();
        let masses: Vec<f64> = places.iter().map(|x| density.at(x).unwrap() / 200.0).collect();
        assert_close(&powers(&places, &masses, 5), &given, 1e-8);
    }
}

#[test]
fn a_density_has_its_own_tolerance_unless_one_was_chosen() {
    let solver = Solver::<f64>::new();
    let tolerance = |moments: &Moments| {
        solver.density(moments, Family::Normal).unwrap().cp().unwrap().tolerance().to_f64()
    };
    let samples = solver.moments_of_samples([-2.5, -1.0, 0.0, 0.25, 1.0, 3.0], 3, Support::line()).unwrap();
    assert_eq!(tolerance(&samples), 1e-10);
    assert_eq!(tolerance(&samples.with_tolerance(1e-12).unwrap()), 1e-12);
}

#[test]
fn six_and_seven_kernels_come_back() {
    for len in [13, 15] {
        assert_comes_back(Family::Normal, &[-5.0, -3.0, -1.0, 1.0, 3.0, 5.0], &[1.0; 6], 1.0, len);
    }
    let nodes = [1.0, 4.0, 16.0, 64.0, 256.0, 1024.0, 4096.0];
    let weights = [0, 1, 4, 9, 16, 25, 36].map(|square| 0.25f64.powi(square));
    assert_comes_back(Family::Gamma, &nodes, &weights, 0.125, 15);
    assert_comes_back(Family::Lognormal, &nodes, &weights, 0.125, 15);
}

#[test]
fn wide_beta_kernels_come_back_from_beyond_the_first_boundary() {
    assert_comes_back(Family::Beta, &[0.4, 0.5], &[3.0, 2.0], 1.0 / 6.0, 7);
    assert_comes_back(Family::Beta, &[0.2, 0.25, 0.7], &[9.0, 3.0, 6.0], 1.0, 9);

    // Five moments do not tell the first mixture from a narrower one, and either has them all.
    let given = mixture(Family::Beta, &[0.4, 0.5], &[3.0, 2.0], 1.0 / 6.0, 5);
    let density = density_of(&given, Family::Beta);
    assert_close(
        &mixture(Family::Beta, density.nodes(), density.weights(), *density.width(), 5),
        &given,
        1e-10,
    );
}

#[test]
fn a_point_mass_comes_back_on_its_end() {
    for weight in 1..10 {
        for family in [Family::Gamma, Family::Lognormal, Family::Beta] {
            assert_comes_back(family, &[0.0, 0.3, 0.7], &[weight.into(), 2.0, 1.0], 0.1, 7);
        }
    }
}

#[test]
fn too_heavy_a_tail_gets_a_point_mass_and_all_moments_but_the_last() {
    let mut given = mixture(Family::Gamma, &[0.0, 1.5], &[1.0, 2.0], 0.5, 5);
    given[4] *= 2.0;
    let density = density_of(&given, Family::Gamma);
    assert_eq!((density.matched(), density.point_masses().collect::<Vec<_>>()), (4, vec![&0.0]));
    assert_close(&[density.nodes()[1], *density.width()], &[1.5, 0.5], 1e-12);
}

#[test]
fn a_last_moment_beyond_an_odd_number_is_not_checked() {
    let given = [1.0, 1.0, 2.0, -7.0];
    let density = density_of(&given, Family::Gamma);
    assert_eq!((density.matched(), density.nodes(), *density.width()), (3, &[1.0][..], 1.0));
    let (_, codes) = densities(&Batch::new(4).unwrap(), Family::Gamma, &given, 1);
    assert_eq!(codes, [1, 3, Outcome::Realized.code()].map(|code| vec![code]));
}

#[test]
fn a_kernel_is_measured_from_its_end_and_in_shares_of_an_interval() {
    let at = |moments: [f64; 3], ends: [f64; 2], family, x: f64| {
        let moments = Moments::new(moments, Support::interval(ends[0], ends[1]).unwrap()).unwrap();
        Solver::<f64>::new().density(&moments, family).unwrap().cp().unwrap().at(x).unwrap()
    };
    // An exponential that falls away to the left of 3, and the uniform density on [1, 7].
    let found = [
        at([1.0, 2.0, 5.0], [f64::NEG_INFINITY, 3.0], Family::Gamma, 1.0),
        at([1.0, 4.0, 19.0], [1.0, 7.0], Family::Beta, 2.0),
    ];
    assert_close(&found, &[(-2f64).exp(), 1.0 / 6.0], 1e-14);
}

#[test]
fn a_density_has_at_most_150_kernels() {
    let moments = Moments::new([1.0; 303], Support::line()).unwrap();
    let refusal = Solver::<f64>::new().density(&moments, Family::Normal).unwrap_err();
    assert_eq!(refusal, Error::TooMany { what: "nodes or kernels for a closure", limit: 150 });
}

#[test]
fn a_narrow_kernel_far_from_its_end_has_all_its_central_moments() {
    // A gamma kernel with the mean 1 and the scale s has the cumulants (k − 1)!·sᵏ⁻¹.
    let s = 1e-12f64;
    let central = [s, 2.0 * s * s, (3.0 + 6.0 * s) * s * s, (20.0 + 24.0 * s) * s.powi(3)];
    let sixth = (15.0 + 130.0 * s + 120.0 * s * s) * s.powi(3);
    let given = [&[1.0, 1.0], &central[..], &[sixth]].concat();
    let moments = Moments::in_basis(given, &Basis::Central, Support::half_line()).unwrap();
    let density = Solver::<f64>::new().density(&moments, Family::Gamma).unwrap().into_cp().unwrap();
    assert_eq!((density.rank(), density.matched()), (1, 7));
    assert_close(&[*density.width()], &[s], 1e-12);
}

#[test]
fn a_density_that_runs_out_of_digits_says_so() {
    // The far kernel narrows the near one by a part in 10¹², and doubles leave only four digits of that.
    let moments = Moments::new([1.0, 0.0, 1.0, 1e-6, 5.0], Support::line()).unwrap();
    let density = |solver: Solver<f64>| solver.density(&moments, Family::Normal).unwrap().into_cp().unwrap();
    let capped = density(Solver::new().max_bits(53));
    assert!(capped.matched() < 5 && capped.report().exhausted() == Some(Exhausted::Cap(53)));
    let found = mixture(Family::Normal, capped.nodes(), capped.weights(), *capped.width(), 3);
    assert_relative_eq!(found[..], [1.0, 0.0, 1.0], epsilon = 1e-10);
    assert_eq!(density(Solver::new()).matched(), 5);
}

#[test]
fn two_beta_kernels_that_add_up_to_one_come_back_as_one() {
    // beta(3, 2) and three times beta(4, 1) are four times beta(3, 1).
    let density = density_of(&mixture(Family::Beta, &[0.6, 0.8], &[1.0, 3.0], 0.2, 5), Family::Beta);
    assert_close(
        &[density.nodes(), density.weights(), &[*density.width()]].concat(),
        &[0.75, 4.0, 0.25],
        1e-12,
    );
}

#[test]
fn exact_entries_in_laguerres_basis_keep_their_narrow_kernels() {
    let given =
        "3 12/5 1873/1000 35307/25000 10116249/10000000 3326461119/5000000000 73596329613/200000000000";
    let given = given.split(' ').map(|entry| entry.parse::<Number>().unwrap());
    let moments = Moments::in_basis(given, &Basis::Laguerre, Support::half_line()).unwrap();
    let density = Solver::<f64>::new().density(&moments, Family::Gamma).unwrap().into_cp().unwrap();
    assert_close(&[density.nodes(), &[*density.width()]].concat(), &[0.1, 0.2, 0.3, 0.01], 1e-8);
}

#[test]
fn kernels_come_back_from_a_basis_that_is_far_from_zero() {
    let assert_kernels = |moments: Moments, family, place: f64, offsets: [f64; 2], width: f64| {
        let density = Solver::<f64>::new().density(&moments, family).unwrap().into_cp().unwrap();
        let found: Vec<f64> = density.nodes().iter().map(|node| node - place).collect();
        assert_eq!(density.matched(), 5);
        assert_close(&[&found[..], &[*density.width()]].concat(), &[offsets[0], offsets[1], width], 1e-8);
    };
    let [m0, m1, m2, m3, m4] = mixture(Family::Beta, &[0.25, 0.75], &[2.0, 1.0], 0.125, 5)[..] else {
        panic!()
    };
    let legendre = [
        m0,
        2.0 * m1 - m0,
        6.0 * m2 - 6.0 * m1 + m0,
        20.0 * m3 - 30.0 * m2 + 12.0 * m1 - m0,
        70.0 * m4 - 140.0 * m3 + 90.0 * m2 - 20.0 * m1 + m0,
    ];
    for place in [0.0, 10.0, 1000.0, -1001.0, 1e6] {
        let support = Support::interval(place, place + 1.0).unwrap();
        let moments = Moments::in_basis(legendre, &Basis::Legendre, support).unwrap();
        assert_kernels(moments, Family::Beta, place, [0.25, 0.75], 0.125);

        // Bells of width 1 at ±3 have the moments 2, 0, 20, 0 and 276.
        let moments = Moments::from_recurrence([place; 2], [2.0, 10.0, 3.8], Support::line()).unwrap();
        assert_kernels(moments, Family::Normal, place, [-3.0, 3.0], 1.0);
        let about_place = Basis::ThreeTerm(vec![[1.0, -place, 0.0].map(Number::from); 4]);
        let moments = Moments::in_basis([2, 0, 20, 0, 276], &about_place, Support::line()).unwrap();
        assert_kernels(moments, Family::Normal, place, [-3.0, 3.0], 1.0);
    }
}

#[test]
fn a_shape_of_one_has_a_finite_density_on_its_end() {
    // beta(1, b) has the density b at 0, and an exponential one over its mean.
    for b in [3, 7, 100, 1000] {
        let exact = [1, b + 1, (b + 1) * (b + 2) / 2].map(|n| format!("1/{n}").parse::<Number>().unwrap());
        let moments = Moments::new(&exact, support(Family::Beta)).unwrap();
        let long = Solver::<BigFloat>::new().digits(60).density(&moments, Family::Beta).unwrap();
        let beta = density_of(&exact.map(|moment| moment.to_f64()), Family::Beta);
        let mean = 1.0 / f64::from(b);
        let mixed =
            density_of(&mixture(Family::Gamma, &[mean, 5.0 * mean], &[1.0; 2], mean, 5), Family::Gamma);
        let found = [long.cp().unwrap().at(0), beta.at(0), mixed.at(0)].map(Result::unwrap);
        assert_close(&found, &[b.into(); 3], 1e-10);
    }
    let at_zero = |shape: f64| density_of(&[1.0, shape, shape * (shape + 1.0)], Family::Gamma).at(0).unwrap();
    assert_eq!([1.0 - 1e-8, 1.0 + 1e-8].map(at_zero), [f64::INFINITY, 0.0]);
}

#[test]
fn a_density_keeps_its_digits_on_a_support_far_from_zero() {
    // beta(2, 1) has the density 2·t and the share t², at the distance t from the lower end.
    for end in [1_i64 << 10, 1 << 30, 1 << 60] {
        let support = Support::interval(end, end + 1).unwrap();
        let wide = i128::from(end);
        let powers = [6, 6 * wide + 4, 6 * wide * wide + 8 * wide + 3];
        for moments in [
            Moments::new(powers, support.clone()),
            Moments::in_basis([6.0, 2.0, 0.0], &Basis::Legendre, support),
        ] {
            let density =
                Solver::<f64>::new().density(&moments.unwrap(), Family::Beta).unwrap().into_cp().unwrap();
            let place: Number = format!("{}/4", 4 * wide + 1).parse().unwrap();
            let found = [density.at(&place).unwrap() / 6.0, density.cdf(&place).unwrap()];
            assert_close(&found, &[0.5, 0.0625], 1e-13);
        }
    }
}
