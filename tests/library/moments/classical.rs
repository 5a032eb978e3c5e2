//! Rules with closed forms, and when a rule is unique.

use super::*;

#[test]
fn gauss_radau_and_lobatto_rules_have_their_closed_forms() {
    let (root6, root) = (6f64.sqrt(), 0.6f64.sqrt());
    let radau = (
        [-1.0, (1.0 - root6) / 5.0, (1.0 + root6) / 5.0],
        [2.0 / 9.0, (16.0 + root6) / 18.0, (16.0 - root6) / 18.0],
    );
    for exact in [true, false] {
        let gauss = rule(&uniform(5, exact), Rule::Auto);
        assert_close(gauss.nodes(), &[-root, 0.0, root]);
        assert_close(gauss.weights(), &[5.0 / 9.0, 8.0 / 9.0, 5.0 / 9.0]);

        let (left, right) = (rule(&uniform(4, exact), Rule::Lower), rule(&uniform(4, exact), Rule::Upper));
        assert_close(left.nodes(), &radau.0);
        assert_close(left.weights(), &radau.1);
        assert_close(right.nodes(), &[-radau.0[2], -radau.0[1], 1.0]);

        let lobatto = rule(&uniform(5, exact), Rule::Upper);
        assert_close(lobatto.nodes(), &[-1.0, -(0.2f64.sqrt()), 0.2f64.sqrt(), 1.0]);
        assert_close(lobatto.weights(), &[1.0 / 6.0, 5.0 / 6.0, 5.0 / 6.0, 1.0 / 6.0]);
        assert_eq!([left.nodes()[0], right.nodes()[2], lobatto.nodes()[0]], [-1.0, 1.0, -1.0]);
    }
    assert_eq!(rule(&uniform(5, true), Rule::Auto).nodes()[1], 0.0);
}

#[test]
fn rounded_entries_exactly_on_the_boundary_have_an_upper_rule_on_the_half_line() {
    // 3 at 0 and 4 at 1/2.
    let found = rule(&Moments::new([7.0, 2.0, 1.0, 0.5], Support::half_line()).unwrap(), Rule::Upper);
    assert_eq!([found.nodes(), found.weights()], [[0.0, 0.5], [3.0, 4.0]]);
}

#[test]
fn even_order_uses_the_finite_end_or_the_mean() {
    let left = Moments::new([1, -1, 2], Support::interval(f64::NEG_INFINITY, 0).unwrap()).unwrap();
    assert_eq!(rule(&left, Rule::Auto).nodes(), [-2.0, 0.0]);
    assert_eq!(Solver::<f64>::new().rule(Rule::Lower).decompose(&left), Err(Error::NodeAtInfinity));
    assert_eq!(rule(&Moments::new([1, 3, 13], Support::line()).unwrap(), Rule::Auto).nodes(), [1.0, 5.0]);
    assert_eq!(rule(&Moments::new([1, 3, 9], Support::line()).unwrap(), Rule::Upper).nodes(), [3.0]);
}

#[test]
fn the_least_laguerre_weight_has_its_own_digits() {
    let moments = Moments::new(
        (0..64).map(|k| fraction((1..=k).map(UBig::from_word).product::<UBig>(), 1)),
        Support::half_line(),
    );
    let laguerre = rule(&moments.unwrap(), Rule::Auto);
    // The weight is x/((n+1)·Lₙ₊₁(x))², by the recurrence, which is stable past the last zero but one.
    let x = laguerre.nodes()[31];
    let (_, value) = (1..33).map(f64::from).fold((1.0, 1.0 - x), |(older, last), k| {
        (last, ((2.0 * k + 1.0 - x) * last - k * older) / (k + 1.0))
    });
    assert!(laguerre.weights()[31] < 1e-47);
    assert_relative_eq!(
        laguerre.weights()[31],
        x / (33.0 * value).powi(2),
        epsilon = 0.0,
        max_relative = 1e-12
    );
}

#[test]
fn rounded_bernoulli_moments_have_one_rule() {
    for (moments, unique) in [
        (vec![1.0, 0.3, 0.3], true),
        (vec![3.0, 1.5, 1.25, 1.125, 1.0625], true),
        (vec![1.0, 0.3, 0.2999], false),
    ] {
        let moments = Moments::new(moments, Support::interval(0, 1).unwrap()).unwrap();
        assert_eq!(rule(&moments, Rule::Auto).is_unique(), unique);
    }
}

#[test]
fn a_rounded_rule_is_unique_only_if_the_tolerance_reaches_the_boundary() {
    let is_unique = |entries: &[f64], upper: f64, rule: Rule| {
        let moments = Moments::new(entries, Support::interval(0, upper).unwrap()).unwrap();
        self::rule(&moments, rule).is_unique()
    };
    for rule in [Rule::Lower, Rule::Upper] {
        assert!(is_unique(&[1.0, 0.5, 0.499_999_999_999_999], 1.0, rule));
        assert!(!is_unique(&[1.0, 0.5, 0.499_999_999_999_9], 1.0, rule));
    }
    // Six nodes with both ends among them. The rounding of the entries moves the last by 10⁻¹⁰.
    let nodes = [0.0, 0.47, 0.71, 0.94, 1.02, 1.1];
    let entries: Vec<f64> = (0..=10).map(|k| nodes.iter().map(|x: &f64| x.powi(k)).sum()).collect();
    assert!(is_unique(&entries, 1.1, Rule::Lower));
}
