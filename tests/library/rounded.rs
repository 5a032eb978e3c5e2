//! Rounded data gets the fewest terms that its tolerance allows, and "not CP" only when it is far from any fit.
//!
//! Data is made, and answers are checked, in double-double: 16 digits finer than any tolerance here.

use std::ops::ControlFlow;

use bincp::{BinaryTensor, Decomposition, DoubleDouble, Error, Moments, Precision, Solver, Support, Verdict};
use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use fastrand::Rng;

use crate::numbers::{big, two_to};

type Wide = DoubleDouble;
type Answer = Verdict<Decomposition<f64>>;

const INFINITY: f64 = f64::INFINITY;

const SUPPORTS: [(f64, f64); 8] = [
    (0.0, 1.0),
    (-1.0, 1.0),
    (3.0, 8.5),
    (0.0, INFINITY),
    (0.125, INFINITY),
    (-2.0, INFINITY),
    (-INFINITY, 2.0),
    (-INFINITY, INFINITY),
];

fn power(x: f64, n: usize) -> Wide {
    (0..n).fold(Wide::from(1.0), |product, _| product * Wide::from(x))
}

fn sum(terms: impl Iterator<Item = Wide>) -> Wide {
    terms.fold(Wide::from(0.0), |sum, term| sum + term)
}

fn rounded(values: &[Wide]) -> Vec<f64> {
    values.iter().map(|value| value.parts()[0]).collect()
}

fn entries_of(vectors: &[[f64; 2]], order: usize) -> Vec<Wide> {
    (0..=order).map(|k| sum(vectors.iter().map(|&[a, b]| power(a, order - k) * power(b, k)))).collect()
}

/// The moments of `(node, weight)` pairs.
fn moments_of(atoms: &[(f64, f64)], order: usize) -> Vec<Wide> {
    (0..=order).map(|k| sum(atoms.iter().map(|&(x, w)| power(x, k) * Wide::from(w)))).collect()
}

/// `Σ w·|x|ᵏ`.
fn sizes_of(atoms: &[(f64, f64)], order: usize) -> Vec<f64> {
    rounded(&moments_of(&atoms.iter().map(|&(x, w)| (x.abs(), w)).collect::<Vec<_>>(), order))
}

fn default_tolerance(entries: &[f64]) -> f64 {
    8.0 * entries.len() as f64 * f64::EPSILON
}

fn tensor(entries: &[f64], tolerance: f64) -> BinaryTensor {
    BinaryTensor::new(entries).unwrap().with_tolerance(tolerance).unwrap()
}

fn moments(entries: &[f64], (lower, upper): (f64, f64), tolerance: f64) -> Moments {
    Moments::new(entries, Support::interval(lower, upper).unwrap())
        .unwrap()
        .with_tolerance(tolerance)
        .unwrap()
}

#[track_caller]
fn assert_close(fitted: &[Wide], entries: &[f64], sizes: &[f64], tolerance: f64) {
    for (k, ((&fitted, &entry), size)) in fitted.iter().zip(entries).zip(sizes).enumerate() {
        let error = (fitted - Wide::from(entry)).parts()[0].abs();
        assert!(error <= tolerance * size, "entry {k} of {entries:?} is off by {:e}", error / size);
    }
}

/// The rank of an answer that is checked to reproduce the tensor.
#[track_caller]
fn checked_rank(answer: &Answer, entries: &[f64], tolerance: f64) -> usize {
    let terms = answer.cp().unwrap_or_else(|| panic!("{} for {entries:?}", answer.status()));
    assert!(terms.vectors().iter().flatten().all(|&x| x >= 0.0));
    let fitted = entries_of(terms.vectors(), entries.len() - 1);
    assert_close(&fitted, entries, &rounded(&fitted), tolerance);
    terms.rank()
}

#[track_caller]
fn rank(entries: &[f64], tolerance: f64) -> usize {
    checked_rank(&tensor(entries, tolerance).decompose().unwrap(), entries, tolerance)
}

/// The nodes of a rule that is checked to lie on the support and to reproduce the moments.
#[track_caller]
fn nodes(entries: &[f64], support: (f64, f64), tolerance: f64) -> Vec<f64> {
    let answer = moments(entries, support, tolerance).decompose().unwrap();
    let rule = answer.cp().unwrap_or_else(|| panic!("{} for {entries:?} on {support:?}", answer.status()));
    let atoms: Vec<_> = rule.nodes().iter().copied().zip(rule.weights().iter().copied()).collect();
    assert!(atoms.iter().all(|&(x, w)| w > 0.0 && (support.0..=support.1).contains(&x)));
    let order = entries.len() - 1;
    assert_close(&moments_of(&atoms, order), entries, &sizes_of(&atoms, order), tolerance);
    rule.nodes().to_vec()
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

/// The rounded entries of a few vectors, and their number: ordinary, nearly parallel, far apart in slope or in
/// weight, on the axes, or in small units.
fn planted(rng: &mut Rng) -> (Vec<f64>, usize) {
    let order = rng.usize(2..=30);
    let count = rng.usize(1..=(order / 2 + 1).min(7));
    let mut vectors: Vec<_> = (0..count).map(|_| [between(rng, 0.2, 1.0), between(rng, 0.2, 1.0)]).collect();
    let [a, b] = vectors[0];
    match rng.u8(..6) {
        0 => vectors[count - 1] = [a, b * (1.0 + 0.1f64.powf(between(rng, 1.0, 6.0)))],
        1 => vectors.iter_mut().for_each(|vector| vector[1] *= 10f64.powf(between(rng, -3.0, 3.0))),
        2 => vectors
            .iter_mut()
            .for_each(|vector| vector[0] *= 0.1f64.powf(between(rng, 0.0, 40.0) / order as f64)),
        3 => (vectors[0], vectors[count - 1]) = ([a, 0.0], [0.0, b]),
        4 => vectors.iter_mut().for_each(|vector| vector[1] *= 1e-6),
        _ => {}
    }
    (rounded(&entries_of(&vectors, order)), count)
}

/// A few atoms on a grid that includes the finite ends of the support.
fn atoms_on(rng: &mut Rng, (lower, upper): (f64, f64)) -> Vec<(f64, f64)> {
    let left = if lower.is_finite() { lower } else { upper.min(4.0) - 8.0 };
    let spacing = if upper.is_finite() { (upper - left) / 16.0 } else { 0.5 };
    let places = rng.choose_multiple(0..=16, 5);
    places[..rng.usize(1..=5)]
        .iter()
        .map(|&n| (left + f64::from(n) * spacing, between(rng, 0.1, 10.0)))
        .collect()
}

fn hilbert(order: usize) -> Vec<f64> {
    (0..=order).map(|k| 1.0 / (k + 1) as f64).collect()
}

fn factorials(order: usize) -> Vec<f64> {
    let factorial = |k: usize| (1..=k).fold(Wide::from(1.0), |product, n| product * Wide::from(n as f64));
    rounded(&(0..=order).map(factorial).collect::<Vec<_>>())
}

#[test]
fn planted_tensors_need_no_more_terms_than_were_planted() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        let (entries, count) = planted(&mut rng);
        assert!(rank(&entries, default_tolerance(&entries)) <= count, "{entries:?}");
    }
}

#[test]
fn noise_well_within_the_tolerance_adds_no_term() {
    let mut rng = Rng::with_seed(2);
    for tolerance in [1e-12, 1e-9, 1e-6, 1e-2, 0.3].repeat(100) {
        let (mut entries, count) = planted(&mut rng);
        let noise = tolerance / (entries.len() as f64).sqrt();
        entries.iter_mut().for_each(|entry| *entry *= 1.0 + if rng.bool() { noise } else { -noise });
        assert!(rank(&entries, tolerance) <= count, "{entries:?} at {tolerance}");
    }
}

#[test]
fn a_fit_is_found_where_least_squares_leaves_too_large_an_error() {
    // The best line through the logarithms misses the middle entry by 8/9 of the bump; one at half height, by 1/2.
    let mut entries = [1.0; 9];
    entries[4] += 1.7e-6;
    assert_eq!(rank(&entries, 1e-6), 1);
}

#[test]
fn planted_moments_need_no_more_nodes_on_any_support() {
    let mut rng = Rng::with_seed(3);
    for support in SUPPORTS.repeat(60) {
        let atoms = atoms_on(&mut rng, support);
        let entries = rounded(&moments_of(&atoms, rng.usize(1..=16)));
        for tolerance in [default_tolerance(&entries), 1e-9] {
            assert!(nodes(&entries, support, tolerance).len() <= atoms.len(), "{entries:?} on {support:?}");
        }
    }
}

#[test]
fn symmetric_measures_fit_though_their_odd_moments_vanish() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..100 {
        let half: Vec<_> =
            (0..rng.usize(1..=3)).map(|_| (between(&mut rng, 0.1, 5.0), rng.f64() + 0.01)).collect();
        let atoms: Vec<_> = half.iter().flat_map(|&(x, w)| [(x, w), (-x, w)]).chain([(0.0, 1.0)]).collect();
        let entries = rounded(&moments_of(&atoms, rng.usize(14..=20)));
        assert!(nodes(&entries, (-INFINITY, INFINITY), default_tolerance(&entries)).len() <= atoms.len());
    }
}

#[test]
fn smooth_data_that_rounding_took_out_of_the_cone_fits_with_few_terms() {
    for (entries, most) in
        [(hilbert(31), 12), (hilbert(101), 16), (factorials(61), 22), (factorials(101), 29)]
    {
        assert!(rank(&entries, default_tolerance(&entries)) <= most);
        assert_eq!(tensor(&entries, 0.0).check().unwrap().cp().map(drop), None);
    }
}

#[test]
fn smooth_moments_are_not_called_a_limit() {
    for order in 30..45 {
        for tolerance in [1e-13, 1e-8, 1e-3] {
            assert!(nodes(&factorials(order), (0.0, INFINITY), tolerance).len() <= order / 2 + 1);
        }
    }
}

#[test]
fn a_looser_tolerance_never_needs_more_terms() {
    for entries in [hilbert(40), factorials(40)] {
        let ranks: Vec<_> = (1..=13).map(|digits| rank(&entries, 0.1f64.powi(digits))).collect();
        assert!(ranks.is_sorted() && ranks[0] <= 5, "{ranks:?}");
    }
}

#[test]
fn weights_forty_decades_apart_are_both_found() {
    let entries = rounded(&moments_of(&[(1e-3, 1.0), (10.0, 1e-40)], 20));
    let answer = moments(&entries, (0.0, INFINITY), default_tolerance(&entries)).decompose().unwrap();
    let [heavy, light] = answer.cp().unwrap().weights() else { panic!("{answer:?}") };
    assert!((heavy - 1.0).abs() < 1e-12 && (light * 1e40 - 1.0).abs() < 1e-12);
}

#[test]
fn vectors_on_the_axes_come_back_exactly_on_them() {
    let entries = rounded(&entries_of(&[[0.7, 0.0], [0.3, 0.4], [0.6, 0.5], [0.0, 0.9]], 11));
    let answer = BinaryTensor::new(entries).unwrap().decompose().unwrap();
    let [first, _, _, last] = answer.cp().unwrap().vectors() else { panic!("{answer:?}") };
    assert_eq!((first[1], last[0]), (0.0, 0.0));
}

#[test]
fn nodes_on_the_ends_come_back_exactly_on_them() {
    let entries = rounded(&moments_of(&[(3.0, 0.3), (4.1, 0.7), (8.5, 0.1)], 9));
    let [first, _, last] = nodes(&entries, (3.0, 8.5), default_tolerance(&entries))[..] else { panic!() };
    assert_eq!((first, last), (3.0, 8.5));
}

#[test]
fn zero_entries_leave_only_the_axes() {
    for (entries, expected) in
        [([2.5, 0.0, 0.0, 0.0], 1), ([0.0, 0.0, 0.0, 0.1], 1), ([2.5, 0.0, 0.0, 0.1], 2)]
    {
        assert_eq!(rank(&entries, 1e-14), expected);
    }
    for entries in [[1.0, 0.0, 1e-300, 1.0], [0.0, 1e-300, 1.0, 1.0], [1.0, 1.0, 1.0, 0.0]] {
        assert_eq!(tensor(&entries, 0.5).check().unwrap().cp().map(drop), None);
    }
}

#[test]
fn an_excess_that_saves_a_node_makes_a_limit() {
    let atoms = [(0.3, 1.1), (1.7, 0.2)];
    for (support, order, excess) in [
        ((0.0, INFINITY), 7, &[0.4][..]),
        ((-INFINITY, 2.0), 7, &[-0.4]),
        ((-INFINITY, INFINITY), 8, &[0.4]),
        ((-INFINITY, INFINITY), 9, &[-0.4]),
        ((-INFINITY, INFINITY), 9, &[0.4, -3.0]),
    ] {
        let mut entries = rounded(&moments_of(&atoms, order));
        entries.iter_mut().rev().zip(excess.iter().rev()).for_each(|(entry, excess)| *entry += excess);
        let answer = moments(&entries, support, default_tolerance(&entries)).decompose().unwrap();
        let Verdict::Limit(terms) = &answer else { panic!("{answer:?}") };
        assert_eq!((terms.rank(), terms.excess().len()), (2, excess.len()));
        assert!(terms.excess().iter().zip(excess).all(|(found, planted)| (found - planted).abs() < 1e-10));
    }
}

#[test]
fn a_tie_goes_to_finite_nodes() {
    // One node and an excess would also do.
    assert_eq!(nodes(&[1.0, 1.0, 1e6], (0.0, INFINITY), 1e-3).len(), 2);
    assert_eq!(nodes(&[1.0, 2.0, 4.0 + 1e-11, 8.0 + 1e-3], (-INFINITY, INFINITY), 1e-14).len(), 2);
}

#[test]
fn a_violation_of_a_few_tolerances_has_a_witness() {
    // Every CP tensor has a[k]² ≤ a[k−1]·a[k+1], and a change of τ in each entry moves the ratio by 4τ.
    let mut rng = Rng::with_seed(5);
    for tolerance in [1e-13, 1e-9, 1e-3].repeat(40) {
        let (mut entries, _) = planted(&mut rng);
        let k = rng.usize(1..entries.len() - 1);
        entries[k] = entries[k - 1].sqrt() * entries[k + 1].sqrt() * (1.0 + 2.5 * tolerance);
        let tensor = tensor(&entries, tolerance);
        assert!(
            entries[k] == 0.0 || tensor.check().unwrap().witness().unwrap().holds_for(&tensor),
            "{entries:?}"
        );
    }
}

#[test]
fn units_and_the_order_of_the_axes_change_no_verdict() {
    let mut rng = Rng::with_seed(6);
    let verdict =
        |entries: &[f64]| tensor(entries, 1e-11).check().unwrap().cp().map(|summary| summary.rank());
    for _ in 0..200 {
        let (mut entries, _) = planted(&mut rng);
        let k = rng.usize(..entries.len());
        entries[k] *= if rng.bool() { 1.0 } else { between(&mut rng, 0.5, 2.0) };
        let (mass, length) =
            (10f64.powf(between(&mut rng, -20.0, 20.0)), 10f64.powf(between(&mut rng, -2.0, 2.0)));
        let scaled =
            entries.iter().enumerate().map(|(k, &a)| power(length, k) * Wide::from(mass) * Wide::from(a));
        let swapped: Vec<f64> = entries.iter().rev().copied().collect();
        assert_eq!(verdict(&rounded(&scaled.collect::<Vec<_>>())), verdict(&entries), "{entries:?}");
        assert_eq!(verdict(&swapped), verdict(&entries), "{entries:?}");
    }
}

/// In rationals, since these entries span the range of a double.
#[track_caller]
fn assert_reproduced(terms: &Decomposition<f64>, entries: &[f64], tolerance: f64) {
    let exact = |x: &f64| RBig::try_from(*x).unwrap();
    assert!(terms.weights().iter().all(|&weight| weight > 0.0));
    for (k, entry) in entries.iter().enumerate() {
        let finite =
            terms.nodes().iter().zip(terms.weights()).map(|(x, w)| exact(x).pow(k as isize) * exact(w));
        let parts: Vec<_> =
            finite.chain(terms.excess().iter().rev().nth(entries.len() - 1 - k).map(exact)).collect();
        let sum = parts.iter().fold(RBig::ZERO, |sum, part| sum + part);
        let size = parts.into_iter().fold(RBig::ZERO, |size, part| size + part.abs());
        assert!((sum - exact(entry)).abs() <= size * exact(&tolerance), "entry {k} of {entries:?}");
    }
}

#[test]
fn any_finite_input_gets_a_sound_verdict() {
    let mut rng = Rng::with_seed(7);
    for support in SUPPORTS.repeat(100) {
        let decades = [0.0, 0.5, 20.0, 308.0][rng.usize(..4)];
        let entry = |rng: &mut Rng| {
            [0.0, -1.0, 1.0][rng.usize(..16).min(2)] * 10f64.powf(between(rng, -decades, decades))
        };
        let entries: Vec<f64> = (0..rng.usize(2..10)).map(|_| entry(&mut rng)).collect();
        let tolerance = [default_tolerance(&entries), 1e-3, 0.99][rng.usize(..3)];
        let problem = moments(&entries, support, tolerance);
        match problem.decompose() {
            Ok(Verdict::Cp(terms) | Verdict::Limit(terms)) => assert_reproduced(&terms, &entries, tolerance),
            Ok(Verdict::NotCp(witness)) => assert!(witness.holds_for(&problem)),
            Ok(_) => panic!("undecided: {problem:?}"),
            Err(error) => assert_eq!(error, Error::OutOfRange),
        }
    }
}

#[test]
fn fixed_precision_is_undecided_but_never_wrong() {
    let mut rng = Rng::with_seed(8);
    let mut decided = 0;
    for _ in 0..300 {
        let (entries, _) = planted(&mut rng);
        let tolerance = default_tolerance(&entries);
        let answer = Solver::<f64>::fixed().decompose(&tensor(&entries, tolerance)).unwrap();
        if !matches!(answer, Verdict::Undecided(_)) {
            checked_rank(&answer, &entries, tolerance);
            assert_eq!(answer.cp().unwrap().report().precision(), Precision::Double);
            decided += 1;
        }
    }
    assert!(decided >= 270, "only {decided} of 300");
}

#[test]
fn the_search_can_be_interrupted() {
    let stop = |stage: &str| if stage == "fit" { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let solver = Solver::<f64>::new().on_progress(move |progress| stop(progress.stage()));
    assert_eq!(solver.decompose(&BinaryTensor::new(hilbert(61)).unwrap()), Err(Error::Interrupted));
}

#[test]
fn sixty_digits_tell_apart_nodes_that_sixteen_cannot() {
    use bincp::scalar::Arithmetic;

    let nodes = [big(0.3, 200), big(0.7, 200), big(0.7, 200) + 1e-12];
    let entries: Vec<_> =
        (0..=14).map(|k| nodes.iter().fold(big(0, 200), |sum, x| sum + x.power(k))).collect();
    let doubles: Vec<f64> = entries.iter().map(|entry| entry.to_f64()).collect();
    assert_eq!(rank(&doubles, default_tolerance(&doubles)), 2);

    let problem = Moments::new(entries, Support::half_line()).unwrap();
    let answer = Solver::<bincp::BigFloat>::new().decompose(&problem).unwrap();
    let found = answer.cp().unwrap().nodes();
    assert_eq!(found.len(), 3);
    assert!(found.iter().zip(nodes).all(|(found, planted)| (planted - found).to_f64().abs() < 1e-28));
}

#[test]
fn entries_past_the_range_of_doubles_fit_all_the_same() {
    // One size of 1e-1000 and one of 1e+1000, in equal numbers.
    let entries = ["2.0", "1.0e1000", "1.0e2000", "1.0e3000", "1.0e4000", "1.0e5000"];
    let problem = BinaryTensor::new(entries.map(|entry| entry.parse::<bincp::Number>().unwrap())).unwrap();
    assert_eq!(Solver::<bincp::BigFloat>::new().check(&problem).unwrap().cp().unwrap().rank(), 2);
}

#[test]
fn terms_that_each_matter_in_a_row_or_two_are_found_at_high_order() {
    // Nodes 2^(8j) with weights 2^(−8j²): term j is the largest in row 2j, and in all rows past the last.
    for (order, count) in [(60, 31), (240, 8)] {
        let term = |j: i32, k: i32| two_to(8 * j * (k - j), 53);
        let entries = (0..=order).map(|k| (0..count).fold(big(0, 53), |sum, j| sum + term(j, k)));
        let answer = Solver::<bincp::BigFloat>::new().check(&BinaryTensor::new(entries).unwrap()).unwrap();
        assert_eq!(answer.cp().unwrap().rank(), count as usize);
    }
}

#[test]
fn a_violation_of_a_few_tolerances_on_a_symmetric_interval_is_proven_in_doubles() {
    let moments = Moments::new([1.0, 0.0, 1.000000000000017], Support::interval(-1, 1).unwrap()).unwrap();
    assert_eq!(Solver::<f64>::fixed().check(&moments).unwrap().status(), "not_cp");
}
