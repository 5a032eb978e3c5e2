//! The nearest CP tensor and the repair of moments: known answers, and the conditions that define a projection.

use std::ops::ControlFlow;

use bincp::{
    BinaryTensor, DoubleDouble, Error, Moments, Nearest, Norm, Number, Objective, Precision, Solver, Support,
};
use fastrand::Rng;

use crate::numbers::{big, fraction, two_to};

const INFINITY: f64 = f64::INFINITY;
const SUPPORTS: [(f64, f64); 7] = [
    (0.0, INFINITY),
    (0.5, INFINITY),
    (-INFINITY, 1.0),
    (-INFINITY, INFINITY),
    (0.0, 1.0),
    (-1.0, 2.0),
    (-3.0, -1.0),
];

fn tensor(entries: &[impl Into<Number> + Clone]) -> BinaryTensor {
    BinaryTensor::new(entries).unwrap()
}

fn moments(entries: &[impl Into<Number> + Clone], (lower, upper): (f64, f64)) -> Moments {
    Moments::new(entries, Support::interval(lower, upper).unwrap()).unwrap()
}

fn solve(problem: &impl bincp::Problem, objective: Objective) -> Result<Nearest<f64>, Error> {
    Solver::new().nearest_with(problem, &objective)
}

fn binomials(order: usize) -> Vec<f64> {
    (0..=order)
        .scan(1.0, |c, k| Some(std::mem::replace(c, *c * (order - k) as f64 / (k + 1) as f64)))
        .collect()
}

fn inner(a: &[f64], b: &[f64], weights: &[f64]) -> f64 {
    a.iter().zip(b).zip(weights).map(|((a, b), w)| a * w * b).sum()
}

fn norm(a: &[f64], weights: &[f64]) -> f64 {
    inner(a, a, weights).sqrt()
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

fn power(alpha: f64, beta: f64, order: usize) -> Vec<f64> {
    (0..=order).map(|k| alpha.powi((order - k) as i32) * beta.powi(k as i32)).collect()
}

/// The moments of a few random nodes near the support, each with a relative error of up to `noise`.
fn noisy(rng: &mut Rng, order: usize, (lower, upper): (f64, f64), noise: f64) -> Vec<f64> {
    let (lower, upper) = (lower.max(-2.0), upper.min(2.0));
    let terms: Vec<_> =
        (0..rng.usize(1..5)).map(|_| power(1.0, lower + rng.f64() * (upper - lower), order)).collect();
    (0..=order)
        .map(|k| terms.iter().map(|term| term[k]).sum::<f64>() * (1.0 + noise * (2.0 * rng.f64() - 1.0)))
        .collect()
}

/// x is nearest exactly when `a − x` is orthogonal to x and makes no acute angle with any term. A kept mass adds a
/// multiplier to the dual's constant.
#[track_caller]
fn assert_optimal(
    a: &[f64],
    found: &Nearest<f64>,
    weights: &[f64],
    (lower, upper): (f64, f64),
    mass_kept: bool,
) {
    let (x, order) = (found.entries(), a.len() - 1);
    let (mut residual, size) = (difference(a, x), norm(a, weights).max(norm(x, weights)));
    let mut slack = 1e-14 * a.len() as f64 * size;
    assert!((norm(&residual, weights) - found.distance()).abs() <= slack, "the distance of {a:?}");
    assert!(*found.gap() <= slack && *found.decomposition().residual() <= 1e-14 * a.len() as f64, "{a:?}");
    if mass_kept {
        assert_eq!(x[0], a[0]);
        residual[0] = -inner(&residual, x, weights) / (weights[0] * x[0]);
        slack *= size / (weights[0].sqrt() * x[0]);
    }
    assert!(inner(&residual, x, weights).abs() <= slack * size, "not orthogonal for {a:?}");
    for i in 0..=1000 {
        let angle = lower.atan() + (upper.atan() - lower.atan()) * f64::from(i) / 1000.0;
        let term = power(angle.cos(), angle.sin(), order);
        assert!(
            inner(&residual, &term, weights) <= slack * norm(&term, weights),
            "a term is missing for {a:?}"
        );
    }
}

#[test]
fn published_tensors_have_their_distances_and_true_ranks() {
    type Vectors = &'static [[f64; 2]];
    let cases: [(&[i32], f64, Vectors); 4] = [
        (
            &[1, 1, 1, 1, 1, 2, 1, 2],
            3.4622752402,
            &[[0.9230998687, 0.3750570686], [0.9297053903, 1.1040209322]],
        ),
        (&[1, 2, 1, 2, 1, 2, 1, 2, 1], 8.0, &[[1.0519895055, 1.0519895055]]),
        (
            &[1, 0, 1, 0, 3, 0, 15],
            9.1198585087,
            &[[0.9183396850, 0.0], [0.8584389942, 1.1410860745], [0.0, 1.5292986015]],
        ),
        (&[1, 0, 1, 0, 3, 0, 15, 0], 31.4464280656, &[[0.9812497623, 0.0], [0.7422263704, 1.4494512900]]),
    ];
    for (entries, distance, vectors) in cases {
        for solver in [Solver::<f64>::new(), Solver::fixed()] {
            let found = solver.nearest(&tensor(entries)).unwrap();
            assert!((found.distance() - distance).abs() < 1e-10);
            assert_eq!(found.decomposition().rank(), vectors.len());
            let errors = difference(found.decomposition().vectors().as_flattened(), vectors.as_flattened());
            assert!(errors.iter().all(|error| error.abs() < 1e-10));
        }
    }
}

#[test]
fn noisy_tensors_meet_the_optimality_conditions() {
    let mut rng = Rng::with_seed(1);
    for order in [1, 2, 3, 7, 12, 20, 50, 200] {
        for noise in [3.0, 1e-1, 1e-4, 1e-8] {
            let a = noisy(&mut rng, order, (0.0, 1.5), noise);
            assert_optimal(&a, &tensor(&a).nearest().unwrap(), &binomials(order), SUPPORTS[0], false);
        }
    }
}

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
fn projection_is_idempotent_and_does_not_expand_distances() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..60 {
        let order = rng.usize(2..12);
        let (a, weights) = (noisy(&mut rng, order, (0.0, 1.5), 0.5), binomials(order));
        let step = 10f64.powi(-rng.i32(0..8));
        let b: Vec<f64> = a.iter().map(|x| x + step * (rng.f64() - 0.5)).collect();
        let [x, y] = [&a, &b].map(|entries| tensor(entries).nearest().unwrap());
        let slack = 1e-13 * norm(&a, &weights);
        assert!(
            norm(&difference(x.entries(), y.entries()), &weights)
                <= norm(&difference(&a, &b), &weights) + slack
        );
        let again = tensor(x.entries()).nearest().unwrap();
        assert_eq!((again.entries(), *again.distance()), (x.entries(), 0.0));
    }
}

#[test]
fn swapping_the_axes_mirrors_the_nearest_tensor() {
    let mut rng = Rng::with_seed(4);
    for order in 2..20 {
        let mut a = noisy(&mut rng, order, (0.0, 1.5), 0.5);
        let found = tensor(&a).nearest().unwrap();
        a.reverse();
        let mirrored = tensor(&a).nearest().unwrap();
        assert!((found.distance() - mirrored.distance()).abs() <= 1e-13 * norm(&a, &binomials(order)));
        assert_eq!(found.decomposition().rank(), mirrored.decomposition().rank());
    }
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
fn cp_input_comes_back_unchanged() {
    let found = BinaryTensor::from_counts([13, 20, 12, 4, 1]).unwrap().nearest().unwrap();
    assert_eq!((found.entries(), *found.distance()), (&[13.0, 20.0, 12.0, 4.0, 1.0][..], 0.0));
    let rounded = tensor(&power(0.7, 0.3, 9)).nearest().unwrap();
    assert_eq!((*rounded.distance(), rounded.decomposition().rank()), (0.0, 1));
}

#[test]
fn negative_tensor_is_nearest_to_zero() {
    let found = tensor(&[-1, -2, -3, -4]).nearest().unwrap();
    assert_eq!((found.entries(), found.decomposition().rank()), (&[0.0; 4][..], 0));
    assert_eq!(*found.distance(), 56f64.sqrt());
}

#[test]
fn repair_that_ends_in_a_limit_still_has_a_rule() {
    for (row, support, excesses) in [
        (&[1, 2, 3, 20][..], SUPPORTS[0], 1),
        (&[1, -2, 3, -20], (-INFINITY, 0.0), 1),
        (&[1, 2, 3, 20], SUPPORTS[3], 1),
        (&[1, 0, -1, 0, 5, 3], SUPPORTS[3], 2),
    ] {
        let found = moments(row, support).nearest().unwrap();
        let (rule, mut left) = (found.decomposition(), found.entries().to_vec());
        assert!(found.is_limit() && rule.rank() == 1 && rule.excess().len() == excesses, "{found:?}");
        left.iter_mut()
            .zip(power(1.0, rule.nodes()[0], row.len() - 1))
            .for_each(|(m, x)| *m -= rule.weights()[0] * x);
        let expected = [&vec![0.0; row.len() - excesses], rule.excess()].concat();
        assert!(difference(&left, &expected).iter().all(|error| error.abs() < 1e-12));
    }
}

#[test]
fn an_odd_top_moment_on_the_line_keeps_its_digits_however_large_the_excess() {
    for row in [[6e-18, 1.5, 2.4, 3.8], [1.3, 1.6, -0.1, -1e-38]] {
        let found =
            solve(&moments(&row, SUPPORTS[3]), Objective::new().weights([3e34, 1.0, 1.0, 1.0])).unwrap();
        assert!(*found.distance() > 0.0 && found.entries()[3] == row[3], "{found:?}");
    }
}

#[test]
fn an_entry_far_above_the_others_hides_no_term() {
    // The node 7 gives the middle three, a node at 0 the first, and nothing gives the last.
    let found = moments(&[1e35, 1.0, 7.0, 49.0, -1e35], SUPPORTS[0]).nearest().unwrap();
    assert!((found.distance() - 1.0).abs() < 1e-14, "{found:?}");
}

#[test]
fn kept_entries_on_the_boundary_fix_the_nodes() {
    let keep = |row: &[f64], kept: &[usize]| {
        solve(&moments(row, SUPPORTS[0]), Objective::new().keep(kept.to_vec())).unwrap().entries().to_vec()
    };
    for (found, expected) in [
        (keep(&[1.0, 0.1, 0.01, 5.0, 7.0], &[0, 1, 2]), [1.0, 0.1, 0.01, 0.001, 7.0]),
        (keep(&[0.0, 1.0, 1.0, 1.0, 3.0], &[0]), [0.0, 0.0, 0.0, 0.0, 3.0]),
        (keep(&[2.0, 1.0, 1.0, 1.0, 0.0], &[4]), [2.0, 0.0, 0.0, 0.0, 0.0]),
    ] {
        assert!(difference(&found, &expected).iter().all(|error| error.abs() < 1e-15), "{found:?}");
    }
}

#[test]
fn kept_odd_moment_of_a_negative_support_is_read_with_its_sign() {
    let keep_last = |row: [i32; 4]| solve(&moments(&row, (-INFINITY, 0.0)), Objective::new().keep([0, 3]));
    let found = keep_last([1, -1, 2, 0]).unwrap();
    assert_eq!((found.entries(), found.decomposition().nodes()), (&[1.0, 0.0, 0.0, 0.0][..], &[0.0][..]));
    assert_eq!(keep_last([1, -1, 2, 1]).unwrap_err(), Error::CannotKeep);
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
fn data_passes_at_the_passing_tolerance_and_not_far_below() {
    let mut rng = Rng::with_seed(5);
    for order in [9, 10, 13] {
        for noise in [1e-3, 1e-9] {
            let a = tensor(&noisy(&mut rng, order, (0.2, 2.0), noise));
            let found = solve(&a, Objective::new().norm(Norm::Relative)).unwrap();
            let passes =
                |tolerance: f64| a.clone().with_tolerance(tolerance).unwrap().check().unwrap().cp().is_some();
            let tolerance = *found.passing_tolerance().unwrap();
            assert!(passes(tolerance) && !passes(tolerance / (1.1 * (order as f64 + 1.0).sqrt())));
        }
    }
}

#[test]
fn smooth_data_is_projected_far_below_its_own_rounding() {
    let mut rng = Rng::with_seed(6);
    let errors: Vec<f64> = (0..42).map(|_| 1e-11 * (rng.f64() - 0.5)).collect();
    let row: Vec<f64> = errors.iter().zip(1..).map(|(error, k)| (1.0 + error) / f64::from(k)).collect();
    let found = moments(&row, SUPPORTS[0]).nearest().unwrap();
    // The moments of the uniform measure are one candidate.
    assert!(0.0 < *found.distance() && *found.distance() < norm(&errors, &[1.0; 42]));
}

#[test]
fn fixed_precision_stays_on_its_rung() {
    let found = Solver::<DoubleDouble>::fixed().nearest(&tensor(&[1, 2, 1, 2, 1, 2, 1, 2, 1])).unwrap();
    assert_eq!((found.report().precision(), found.report().climbs()), (Precision::DoubleDouble, &[][..]));
    assert!(Number::from(*found.distance() - DoubleDouble::from(8.0)).to_f64().abs() < 1e-28);
}

#[test]
fn a_cap_is_reported_and_not_passed_off_as_an_answer() {
    let repair = Solver::<f64>::new()
        .max_bits(53)
        .nearest_with(&moments(&[1, 5, 26, 101], SUPPORTS[0]), &Objective::new().keep([0]));
    assert!(matches!(repair, Err(Error::Undecided(report)) if report.precision() == Precision::Double));
}

#[test]
fn callback_can_interrupt_the_projection() {
    let solver = Solver::<f64>::new().on_progress(|progress| match progress.stage() {
        "projection" => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(solver.nearest(&tensor(&[1, 3, 2])).unwrap_err(), Error::Interrupted);
}

#[test]
fn extreme_input_gives_finite_numbers_or_an_error() {
    let mut rng = Rng::with_seed(7);
    let values = [0.0, 1.0, -1.0, 3.0, 1e-8, 1e30, -1e30, 1e300, 1e-300, f64::MAX, f64::MIN_POSITIVE, 5e-324];
    let mut answered = 0;
    let mut undecided = 0;
    for _ in 0..100 {
        let row: Vec<f64> = (0..rng.usize(2..7)).map(|_| values[rng.usize(..values.len())]).collect();
        let norm = [Norm::HilbertSchmidt, Norm::Relative][rng.usize(..2)];
        let problem = moments(&row, SUPPORTS[rng.usize(..SUPPORTS.len())]);
        let keeps_mass = rng.bool();
        match solve(&problem, Objective::new().norm(norm).keep(keeps_mass.then_some(0))) {
            Ok(found) => {
                assert!(found.entries().iter().chain([found.distance(), found.gap()]).all(|x| x.is_finite()));
                // Zero is in the cone, and in the relative norm no entry is further from it than 1.
                let is_bounded = !keeps_mass && norm == Norm::Relative;
                assert!(!is_bounded || found.distance().powi(2) <= row.len() as f64 + 1e-12, "{row:?}");
                assert!(!keeps_mass || found.entries()[0] == row[0], "{row:?}");
                answered += 1;
            }
            Err(Error::CannotKeep) => assert!(keeps_mass && row[0] < 0.0, "{row:?}"),
            Err(Error::OutOfRange) => {}
            Err(Error::Undecided(_)) => undecided += 1,
            Err(error) => panic!("{error}: {row:?}"),
        }
    }
    // The manual allows some rows that jump by hundreds of decades to end undecided. Only MPFR has the range for most.
    let (least, most) = (60, 12);
    assert!(answered >= least && undecided <= most, "{answered} answers, and {undecided} undecided");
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

#[test]
fn a_fixed_precision_keeps_entries_to_a_thousand_times_its_usual_error() {
    let mut rng = Rng::with_seed(8);
    for order in 2..9 {
        let row = noisy(&mut rng, order, SUPPORTS[0], 0.3);
        let problem = moments(&row, SUPPORTS[0]);
        let [fixed, automatic] = [Solver::<f64>::fixed(), Solver::new()]
            .map(|solver| solver.nearest_with(&problem, &Objective::new().keep([0])).unwrap());
        let weights: Vec<f64> = row.iter().map(|entry| entry.powi(-2)).collect();
        let usual = 16.0 * row.len() as f64 * f64::EPSILON * norm(&row, &weights);
        assert!(norm(&difference(fixed.entries(), automatic.entries()), &weights) <= 1024.0 * usual);
    }
}

#[test]
fn a_fixed_precision_cannot_tell_that_entries_apart_are_impossible() {
    let found =
        Solver::<f64>::fixed().nearest_with(&tensor(&[1, 1, 3, 1, 2]), &Objective::new().keep([0, 2, 4]));
    assert!(matches!(found, Err(Error::Undecided(_))), "{found:?}");
}

#[test]
fn the_search_starts_in_doubles_whatever_the_answers_type() {
    let found = Solver::<DoubleDouble>::new().nearest(&tensor(&[1.0, 3.0, 2.0])).unwrap();
    assert_eq!(found.report().climbs()[0].0, Precision::Double);
}

/// With its top moment free, the row has one term left for the others.
#[test]
fn a_node_at_infinity_is_one_of_the_chosen_terms() {
    let row = [3, 3, 6, 9, 12, -1];
    let found = solve(&moments(&row, SUPPORTS[3]), Objective::new().weights([1; 6]).rank(2)).unwrap();
    let below = solve(&moments(&row[..5], SUPPORTS[3]), Objective::new().weights([1; 5]).rank(1)).unwrap();
    let terms = found.decomposition();
    assert_eq!((terms.rank(), terms.excess().len(), found.entries()[5]), (1, 1, -1.0));
    approx::assert_relative_eq!(found.entries()[..5], below.entries(), max_relative = 1e-14);
    assert!(solve(&moments(&row, SUPPORTS[3]), Objective::new().rank(2)).unwrap().is_limit());
}

/// An excess below the top needs two nodes, which go to infinity in opposite directions.
#[test]
fn each_excess_on_the_line_costs_a_term() {
    let problem = moments(&[1, 0, -1, 0, 5, 3], SUPPORTS[3]);
    let within = |rank| solve(&problem, Objective::new().weights([1; 6]).rank(rank)).unwrap();
    assert_eq!(within(2).decomposition().excess(), [5.0, 3.0]);
    let one = within(1);
    assert_eq!(one.decomposition().rank() + one.decomposition().excess().len(), 1);
}

mod in_big_floats {
    use bincp::BigFloat;
    use bincp::scalar::Floating;

    use super::*;

    /// `(1 + 2ᵏ)ₖ` has the nodes 1 and 2, and `−(t − 1)²(t − 2)²` is normal to the cone there.
    #[test]
    fn a_step_along_a_normal_is_undone_to_a_thousand_digits() {
        let normal = [4, -12, 13, -6, 1];
        let entries = (0..5).map(|k| fraction(7 * (1 + (1 << k)) - normal[k], 7));
        let problem = Moments::new(entries, Support::half_line()).unwrap();
        let found = Solver::<BigFloat>::new()
            .digits(1000)
            .nearest_with(&problem, &Objective::new().weights([1; 5]))
            .unwrap();
        let rule = found.decomposition();
        let is_near = |x: &BigFloat, exact: BigFloat| (exact - x).absolute() < two_to(-3323, 53);
        assert!(rule.rank() == 2 && is_near(found.distance(), big(366, 4000).square_root() / 7.0));
        assert!(rule.nodes().iter().zip(1..).all(|(node, n)| is_near(node, big(n, 4000))));
    }

    /// The form `a·x² + b·xy + c·y²` has the discriminant 1, so it is barely positive between its zeros. Its largest value on the
    /// circle is its matrix's larger eigenvalue, and that is the nearest tensor.
    #[test]
    fn a_term_far_below_the_last_digit_of_the_entries_is_found() {
        let counts = [-900_000_030_000_000_i64, 1_800_000_120_000_001, -900_000_090_000_002];
        let found = BinaryTensor::from_counts(counts).unwrap().nearest().unwrap();
        let eigenvalue = 0.25 / -(counts[0] + counts[2]) as f64;
        assert_eq!(found.decomposition().rank(), 1);
        approx::assert_relative_eq!(
            found.entries()[0] + found.entries()[2],
            eigenvalue,
            epsilon = 0.0,
            max_relative = 1e-14
        );
    }

    /// Minus this tensor is the form `(x − y)²·(x − 2y)²`, which no precision tells from one that is positive somewhere.
    #[test]
    fn a_dual_that_touches_zero_is_followed_to_the_limit_that_its_input_sets() {
        let counts = [-1, 6, -13, 12, -4];
        let bits = |scale: u32| {
            let counts = counts.map(|count| fraction(dashu_int::IBig::from(count) << scale as usize, 1));
            let found = Solver::<BigFloat>::new()
                .bits(53)
                .nearest(&BinaryTensor::from_counts(counts).unwrap())
                .unwrap();
            assert_eq!(found.decomposition().rank(), 0);
            match found.report().exhausted() {
                Some(bincp::Exhausted::Bits(bits)) => bits - 53,
                other => panic!("the climb ends with {other:?}"),
            }
        };
        // The longest entry is −13/6, of 7 bits, and then −13·2⁹⁹⁹/3, of 1,005.
        assert_eq!([bits(0), bits(1000)], [2 * 4 * (7 + 3), 2048 + 2 * 1005]);
    }

    /// The dual is 2⁻⁴⁰⁰ of the norm at either end, but so are the entries.
    #[test]
    fn empty_tails_cost_exact_input_no_precision() {
        let counts = (0..=400).map(|k| if k == 200 { 1000 } else { 0 });
        let found = solve(&BinaryTensor::from_counts(counts).unwrap(), Objective::new().errors([1])).unwrap();
        assert_eq!(found.decomposition().nodes(), [0.5]);
        assert!(found.report().precision().bits() < Some(400), "{:?}", found.report());
    }

    #[test]
    fn distance_far_below_the_norm_keeps_its_digits() {
        let found = tensor(&[1e60, 0.0, -1.0]).nearest().unwrap();
        assert!((found.distance() - 1.0).abs() < 1e-12 && found.decomposition().rank() == 1);
    }

    #[test]
    fn an_entry_far_above_its_neighbours_is_given_up_in_the_relative_norm() {
        // The other entries are those of one vector, and no vector comes near the spike.
        let found =
            solve(&tensor(&[1.0, 1e300, 1.0, 1.0, 1.0]), Objective::new().norm(Norm::Relative)).unwrap();
        assert!((found.distance() - 1.0).abs() < 1e-15);
    }

    #[test]
    fn kept_entries_that_are_apart_can_be_impossible_too() {
        // Every measure has m[2]² ≤ m[0]·m[4].
        assert_eq!(
            solve(&tensor(&[1, 1, 3, 1, 2]), Objective::new().keep([0, 2, 4])).unwrap_err(),
            Error::CannotKeep
        );
    }

    #[test]
    fn histogram_is_fitted_where_binomials_overflow() {
        // Counts on one outcome are narrower than any binomial, so the best mixture is the fair coin.
        let counts = (0..=1200).map(|k| if k == 600 { 1000.0 } else { 0.0 });
        let problem = BinaryTensor::from_counts(counts).unwrap();
        let found =
            Solver::<BigFloat>::new().nearest_with(&problem, &Objective::new().weights([1; 1201])).unwrap();
        let nodes = found.decomposition().nodes();
        assert!(nodes.len() == 1 && (nodes[0].to_f64() - 0.5).abs() < 1e-12);
    }
}

#[test]
fn entries_hundreds_of_decades_apart_get_an_answer_within_two_thousand_bits() {
    let wild = [
        9.526820527087412e139,
        7.1929046e-317,
        0.0,
        0.0,
        1.5412165483814138e-80,
        5.7295376676811026e203,
        1.8059577126578193e-130,
    ];
    let moments = Moments::new(wild, Support::line()).unwrap().with_tolerance(0).unwrap();
    let nearest = moments.nearest().unwrap();
    // Only the fifth moment is out of reach, and giving it up costs 1 in the relative norm.
    assert!((nearest.distance() - 1.0).abs() < 1e-14);
    assert!(nearest.report().climbs().iter().all(|(rung, _)| rung.bits() < Some(2000)));
}

#[test]
fn a_kept_node_below_the_range_of_a_double_is_not_taken_for_zero() {
    let distance = |entries: [&str; 4]| {
        let moments =
            Moments::new(entries.map(|m| m.parse::<Number>().unwrap()), Support::half_line()).unwrap();
        let nearest = Solver::<bincp::BigFloat>::new().nearest_with(&moments, &Objective::new().keep([0, 1]));
        nearest.unwrap().distance().to_f64()
    };
    let (plain, tiny) = (distance(["1.0", "1", "3", "8"]), distance(["1.0", "1e-400", "3e-800", "8e-1200"]));
    approx::assert_relative_eq!(plain, tiny, max_relative = 1e-12);
}

#[test]
fn a_start_from_a_nearby_answer_saves_most_of_the_steps() {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    let steps = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&steps);
    let solver = Solver::<f64>::new().on_progress(move |progress| {
        counter.fetch_add(usize::from(progress.stage() == "projection"), Ordering::Relaxed);
        std::ops::ControlFlow::Continue(())
    });
    let nearest_from = |top: f64, nodes: &[f64]| {
        let tensor = BinaryTensor::new([1.0, 0.0, 1.0, 0.0, 3.0, 0.0, top]).unwrap();
        let found = solver.nearest_with(&tensor, &Objective::new().starting_at(nodes)).unwrap();
        (found, steps.swap(0, Ordering::Relaxed))
    };
    let (earlier, _) = nearest_from(15.0, &[]);
    let (cold, cold_steps) = nearest_from(15.01, &[]);
    let (warm, warm_steps) = nearest_from(15.01, earlier.decomposition().nodes());
    approx::assert_relative_eq!(warm.entries(), cold.entries(), max_relative = 1e-13);
    assert!(2 * warm_steps <= cold_steps, "{warm_steps} steps against {cold_steps}");
}
