//! Answers to many digits, and faint terms.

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
        let found =
            Solver::<BigFloat>::new().bits(53).nearest(&BinaryTensor::from_counts(counts).unwrap()).unwrap();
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
    let found = solve(&tensor(&[1.0, 1e300, 1.0, 1.0, 1.0]), Objective::new().norm(Norm::Relative)).unwrap();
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
