//! GQMOM, EQMOM and the ζ chain, for one problem and on the lanes, against classical rules, planted mixtures and the moments of
//! simulated cells.

use approx::assert_relative_eq;
use bincp::*;

use crate::flow::FLOWS;

const FAMILIES: [Family; 4] = [Family::Normal, Family::Gamma, Family::Lognormal, Family::Beta];

fn support(family: Family) -> Support {
    match family {
        Family::Normal => Support::line(),
        Family::Beta => Support::interval(0, 1).unwrap(),
        _ => Support::half_line(),
    }
}

/// Moment k of the kernel at x.
fn kernel_moment(family: Family, x: f64, width: f64, k: usize) -> f64 {
    let steps = (0..k).map(|j| j as f64);
    match family {
        Family::Normal => steps.fold((0.0, 1.0), |(older, m), j| (m, x * m + j * width * width * older)).1,
        Family::Gamma => steps.map(|j| x + j * width).product(),
        Family::Lognormal => steps.map(|j| x * (width * width * (j + 0.5)).exp()).product(),
        _ => steps.map(|j| (x + j * width) / (1.0 + j * width)).product(),
    }
}

fn mixture(family: Family, nodes: &[f64], weights: &[f64], width: f64, len: usize) -> Vec<f64> {
    let moment = |k| nodes.iter().zip(weights).map(|(&x, w)| w * kernel_moment(family, x, width, k)).sum();
    (0..len).map(moment).collect()
}

fn powers(nodes: &[f64], weights: &[f64], len: usize) -> Vec<f64> {
    mixture(Family::Gamma, nodes, weights, 0.0, len)
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], relative: f64) {
    assert_relative_eq!(found, expected, max_relative = relative, epsilon = 1e-305);
}

fn extended(batch: &Batch, moments: &[f64]) -> Rules {
    let mut rules = Rules::new();
    batch.invert(moments, &mut rules).unwrap();
    rules
}

/// The nodes, weights and widths, and the ranks, matched moments and outcomes.
fn densities(batch: &Batch, family: Family, moments: &[f64], rows: usize) -> ([Vec<f64>; 3], [Vec<i32>; 3]) {
    let mut reals = [batch.density_len(), batch.density_len(), 1].map(|each| vec![0.0; rows * each]);
    let mut codes = [(); 3].map(|()| vec![0; rows]);
    let ([nodes, weights, widths], [ranks, matched, outcomes]) = (&mut reals, &mut codes);
    batch.densities(moments, family, Densities { nodes, weights, widths, ranks, matched, outcomes }).unwrap();
    (reals, codes)
}

#[test]
fn a_member_of_a_family_gets_its_gauss_rule() {
    for family in FAMILIES {
        let all = mixture(family, &[0.4], &[3.0], 0.25, 12);
        let moments = Moments::new(&all[..3], support(family)).unwrap();
        let terms =
            Solver::<f64>::new().nodes(6).extend(family).decompose(&moments).unwrap().into_cp().unwrap();
        assert_close(&powers(terms.nodes(), terms.weights(), 12), &all, 1e-12);
        let rules =
            extended(&Batch::new(3).unwrap().support(support(family)).nodes(6).extend(family), &all[..3]);
        assert_close(rules.get(0).unwrap().nodes(), terms.nodes(), 1e-12);
        assert_close(rules.get(0).unwrap().weights(), terms.weights(), 1e-12);
    }
}

#[test]
fn tiny_weights_of_an_extension_are_right_relatively() {
    let rules = extended(&Batch::new(3).unwrap().nodes(150).extend(Family::Gamma), &[1.0, 1.0, 2.0]);
    let rule = rules.get(0).unwrap();
    assert!(rule.weights()[149] < 1e-240);
    for (&x, &weight) in rule.nodes().iter().zip(rule.weights()).skip(100) {
        // w = x/((n + 1)·Lₙ₊₁(x))², by Laguerre's recurrence.
        let step = |(older, l): (f64, f64), k: f64| (l, ((2.0 * k + 1.0 - x) * l - k * older) / (k + 1.0));
        let scaled = 151.0 * (0..151).map(f64::from).fold((0.0, 1.0), step).1;
        assert_close(&[weight], &[x / scaled / scaled], 1e-10);
    }
}

#[test]
fn the_outcome_says_which_closure_a_row_got() {
    let cells =
        [[1.0, 1.0, 2.0, 6.0], [3.0, 6.0, 12.0, 24.0], [1.0, 1.0, 2.0, 1.0], [1.0, f64::NAN, 1.0, 1.0]];
    let rules = extended(&Batch::new(4).unwrap().nodes(5).extend(Family::Gamma), cells.as_flattened());
    let found: Vec<_> = rules.iter().map(|rule| (rule.outcome(), rule.nodes().len())).collect();
    use Outcome::*;
    assert_eq!(found, [(Realized, 5), (Boundary, 1), (Truncated, 5), (NotFinite, 0)]);
    let wide = extended(&Batch::new(3).unwrap().nodes(150).extend(Family::Lognormal), &[1.0, 1.0, 100.0]);
    assert_eq!(wide.get(0).unwrap().outcome(), OutOfRange);
}

#[test]
fn a_closure_that_does_not_suit_is_refused() {
    let refusal = |batch: Batch| batch.invert(&[1.0, 1.0, 2.0], &mut Rules::new()).unwrap_err();
    let batch = || Batch::new(3).unwrap();
    assert!(matches!(refusal(batch().nodes(4).extend(Family::Beta)), Error::WrongFamily { .. }));
    assert_eq!(
        refusal(batch().nodes(151).extend(Family::Gamma)),
        Error::TooMany { what: "nodes or kernels for a closure", limit: 150 }
    );
    assert_eq!(refusal(batch().extend(Family::Gamma)), Error::BadExtension);
    let moments = Moments::new([1, 1, 2], Support::half_line()).unwrap();
    assert!(matches!(Solver::<f64>::new().density(&moments, Family::Normal), Err(Error::WrongFamily { .. })));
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

/// Each row's closure has the leading moments that it claims, and the same bits on any instructions.
#[test]
fn every_simulated_cell_gets_a_sound_closure() {
    let cells: Vec<f64> = FLOWS.iter().flat_map(|flow| flow.field(5, [20, 12])).collect();
    let (rows, batch) = (cells.len() / 5, Batch::new(5).unwrap());
    let plain = batch.clone().instructions(Instructions::Scalar);
    for family in [Family::Gamma, Family::Lognormal] {
        let rules = extended(&batch.clone().nodes(4).extend(family), &cells);
        assert_eq!(rules, extended(&plain.clone().nodes(4).extend(family), &cells));
        let found = densities(&batch, family, &cells, rows);
        assert_eq!(found, densities(&plain, family, &cells, rows));
        let ([nodes, weights, widths], [ranks, matched, _]) = found;
        for (i, (cell, rule)) in
            cells.chunks(5).zip(rules.iter()).enumerate().filter(|(_, (cell, _))| cell[0] > 1e-200)
        {
            let len = if rule.outcome() == Outcome::Truncated { 1 } else { 5 };
            assert!(rule.weights().iter().all(|&w| w > 0.0) && rule.nodes().iter().all(|&x| x >= 0.0));
            assert_close(&powers(rule.nodes(), rule.weights(), len), &cell[..len], 2e-10);
            let (kernels, len) = (3 * i..3 * i + ranks[i] as usize, matched[i] as usize);
            assert!(len > 0 && weights[kernels.clone()].iter().all(|&w| w > 0.0) && widths[i] >= 0.0);
            let moments = mixture(family, &nodes[kernels.clone()], &weights[kernels], widths[i], len);
            assert_close(&moments, &cell[..len], 2e-10);
        }
    }
}

#[test]
fn a_chain_leads_back_to_its_prefix() {
    for flow in FLOWS {
        let (batch, cells) = (Batch::new(6).unwrap().tolerance(flow.tolerance), flow.field(6, [20, 12]));
        let ([mut chains, mut back], [mut prefixes, mut outcomes]) =
            ([(); 2].map(|()| vec![0.0; cells.len()]), [(); 2].map(|()| vec![-9; cells.len() / 6]));
        batch.chains(&cells, &mut chains, &mut prefixes).unwrap();
        batch.moments_of_chains(&chains, &mut back, &mut outcomes).unwrap();
        assert!(outcomes.iter().all(|&code| code == 0) && prefixes.contains(&6), "{}", flow.name);
        for ((cell, back), &prefix) in cells.chunks(6).zip(back.chunks(6)).zip(&prefixes) {
            assert_close(&back[..prefix as usize], &cell[..prefix as usize], 2.0 * flow.tolerance);
        }
    }
}

#[test]
fn the_chain_of_the_uniform_measure_is_known_and_a_negative_link_is_refused() {
    let (batch, mut found, mut codes) =
        (Batch::new(4).unwrap().support(Support::interval(2, 3).unwrap()), [0.0; 4], [0]);
    batch.chains(&[1.0, 2.5, 19.0 / 3.0, 65.0 / 4.0], &mut found, &mut codes).unwrap();
    assert_close(&found, &[1.0, 0.5, 1.0 / 6.0, 1.0 / 3.0], 1e-11);
    batch.moments_of_chains(&[1.0, 0.5, -0.1, 0.1], &mut found, &mut codes).unwrap();
    assert_eq!((found, codes), ([0.0; 4], [Outcome::NotRealizable.code()]));
    assert_eq!(batch.support(Support::line()).chains(&[1.0; 4], &mut found, &mut codes), Err(Error::NoChain));
}

#[test]
fn an_extension_does_not_change_the_rank_that_a_check_gives() {
    let (solver, point) = (Solver::<f64>::new().nodes(5).extend(Family::Gamma), [1.0, 0.3, 0.09]);
    let moments = Moments::new(point, Support::half_line()).unwrap();
    assert_eq!(solver.check(&moments).unwrap().cp().unwrap().rank(), 1);
    assert_eq!(solver.decompose(&moments).unwrap().cp().unwrap().rank(), 1);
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
fn the_outcome_says_which_density_a_row_got() {
    let cells = [
        [1.0, 1.0, 2.0, 6.0, 24.0],
        [1.0, 1.0, 2.0, 5.0, 30.0],
        [2.0, 4.0, 10.0, 28.0, 82.0],
        [1.0, 1.0, 2.0, 1.0, 24.0],
        [1.0, 1.0, 0.5, 1.0, 1.0],
    ];
    let ([_, _, widths], [ranks, matched, outcomes]) =
        densities(&Batch::new(5).unwrap(), Family::Gamma, cells.as_flattened(), 5);
    use Outcome::*;
    assert_eq!(outcomes, [Realized, Truncated, Boundary, Truncated, Truncated].map(Outcome::code));
    assert_eq!((ranks, matched), (vec![1, 2, 2, 1, 1], vec![5, 4, 5, 3, 2]));
    assert_close(&widths, &[1.0, 0.5, 0.0, 1.0, 0.0], 1e-12);
}

#[test]
fn a_batch_finds_a_boundary_within_the_tolerance_of_the_direct_mode() {
    let cells = [1.0, 1.0, 1.0 + 1e-11, 1.0, 1.0, 1.0 + 1e-9];
    let outcomes = |batch: Batch| densities(&batch, Family::Gamma, &cells, 2).1[2].clone();
    let batch = || Batch::new(3).unwrap();
    assert_eq!(outcomes(batch()), [Outcome::Boundary.code(), Outcome::Realized.code()]);
    assert_eq!(outcomes(batch().tolerance(2e-12)), [Outcome::Realized.code(); 2]);

    let [nodes, weights, widths] = &mut [4, 4, 2].map(|len| vec![0.0; len]);
    let [ranks, matched, outcomes] = &mut [[0; 2]; 3];
    let found = Densities { nodes, weights, widths, ranks, matched, outcomes };
    assert_eq!(
        batch().tolerance(1e-12).densities(&cells, Family::Gamma, found),
        Err(Error::ToleranceTooFine)
    );
}

#[test]
fn a_density_has_at_most_150_kernels() {
    let moments = Moments::new([1.0; 303], Support::line()).unwrap();
    let refusal = Solver::<f64>::new().density(&moments, Family::Normal).unwrap_err();
    assert_eq!(refusal, Error::TooMany { what: "nodes or kernels for a closure", limit: 150 });
}

#[test]
fn a_long_row_s_beta_kernels_do_not_depend_on_its_neighbours() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut row = |rank: usize| {
        let nodes: Vec<f64> = (0..rank).map(|i| (i as f64 + rng.f64()) / rank as f64).collect();
        mixture(Family::Beta, &nodes, &vec![1.0; rank], 0.5 * rng.f64().powi(2), 15)
    };
    let cells: Vec<f64> = (0..40).flat_map(|i| row(2 + i % 6)).collect();
    let batch = Batch::new(15).unwrap().support(support(Family::Beta));
    let plain = batch.clone().instructions(Instructions::Scalar);
    assert_eq!(densities(&batch, Family::Beta, &cells, 40), densities(&plain, Family::Beta, &cells, 40));
}

#[test]
fn the_normal_family_closes_as_fox_and_laurent_s_hyqmom_does() {
    let (skewness, kurtosis) = (0.5, 4.0);
    let moments = Moments::new([1.0, 0.0, 1.0, skewness, kurtosis], Support::line()).unwrap();
    let rule =
        Solver::<f64>::new().nodes(3).extend(Family::Normal).decompose(&moments).unwrap().into_cp().unwrap();
    let fifth = skewness * (5.0 * kurtosis - 3.0 * skewness * skewness - 1.0) / 2.0;
    assert_close(&powers(rule.nodes(), rule.weights(), 6)[5..], &[fifth], 1e-13);
}

#[test]
fn a_chain_is_counted_from_the_upper_end_if_there_is_no_lower() {
    let batch = Batch::new(4).unwrap().support(Support::interval(f64::NEG_INFINITY, 0).unwrap());
    let mut chain = [0.0; 4];
    batch.chains(&[3.0, -3.0, 6.0, -18.0], &mut chain, &mut [0]).unwrap();
    assert_close(&chain, &[3.0, 1.0, 1.0, 2.0], 1e-14);
}

#[test]
fn a_chain_ends_at_the_first_moment_that_is_not_above_its_least_value() {
    // Moment j of the exponential is j!, and its links are 1, 1, 2, 2, 3, 3, ….
    let exponential = mixture(Family::Gamma, &[1.0], &[1.0], 1.0, 15);
    let links: Vec<f64> = (0..15u32).map(|j| j.div_ceil(2).max(1).into()).collect();
    for j in 2..15 {
        let margin: f64 = links[..=j].iter().product();
        for (share, prefix) in [(1.0, j + 1), (1.5, j)] {
            // A sound row comes first, whose links must not be left over.
            let mut cells = exponential.repeat(2);
            cells[15 + j] -= share * margin;
            let mut chains = [0.0; 30];
            let mut prefixes = [0; 2];
            let batch = Batch::new(15).unwrap().instructions(Instructions::Scalar);
            batch.chains(&cells, &mut chains, &mut prefixes).unwrap();
            assert_eq!(prefixes, [15, prefix as i32]);
            assert_close(&chains[15..15 + j], &links[..j], 1e-8);
            assert_eq!(chains[15 + j..], vec![0.0; 15 - j]);
        }
    }
}

#[test]
fn links_that_are_not_negative_give_realizable_moments() {
    // Each of the five links is 0, 1 or 2, so the moments are whole numbers, and the verdict is exact.
    for code in 0..243u32 {
        let links = [0, 1, 2, 3, 4].map(|place| f64::from(code / 3u32.pow(place) % 3));
        let mut found = [0.0; 6];
        Batch::new(6)
            .unwrap()
            .moments_of_chains(&[&[1.0], &links[..]].concat(), &mut found, &mut [0])
            .unwrap();
        let moments = Moments::new(found.map(|moment| moment as i64), Support::half_line()).unwrap();
        assert!(found[0] == 1.0 && Solver::<f64>::new().check(&moments).unwrap().cp().is_some(), "{links:?}");
    }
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
