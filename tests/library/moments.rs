//! Moments on every kind of support: classical rules, limits, the next moment, and the recurrence.

use approx::assert_relative_eq;
use bincp::*;
use dashu_int::UBig;

use crate::numbers::fraction;

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

/// The moments of dx on [−1, 1], exact or rounded.
fn uniform(order: usize, exact: bool) -> Moments {
    let moments = (0..=order).map(|k| number(&format!("{}/{}", 2 * ((k + 1) % 2), k + 1)));
    Moments::new(
        moments.map(|m| if exact { m } else { m.to_f64().into() }),
        Support::interval(-1, 1).unwrap(),
    )
    .unwrap()
}

fn rule(moments: &Moments, rule: Rule) -> Decomposition<f64> {
    Solver::new().rule(rule).decompose(moments).unwrap().cp().unwrap().clone()
}

fn assert_close(found: &[f64], expected: &[f64]) {
    assert_relative_eq!(found, expected, epsilon = 1e-14, max_relative = 1e-14);
}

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
fn the_next_moment_ranges_from_the_lower_rule_to_the_upper() {
    for (order, exact) in [(1, true), (4, true), (5, true), (4, false), (7, false)] {
        let rules = [Rule::Lower, Rule::Upper].map(|which| rule(&uniform(order, exact), which));
        let ends = rules
            .each_ref()
            .map(|r| r.nodes().iter().zip(r.weights()).map(|(x, w)| w * x.powi(order as i32 + 1)).sum());
        let exactly = Solver::<f64>::new().exact_next_range(&uniform(order, true)).unwrap().unwrap();
        assert_close(&[exactly.lower().unwrap().to_f64(), exactly.upper().unwrap().to_f64()], &ends);
        for range in rules.iter().map(|rule| rule.next_range().unwrap()) {
            assert_close(&[*range.lower().unwrap(), *range.upper().unwrap()], &ends);
        }
    }
    let exponential = rule(&Moments::new([1, 1, 2], Support::half_line()).unwrap(), Rule::Auto);
    assert_eq!(
        (exponential.next_range().unwrap().lower(), exponential.next_range().unwrap().upper()),
        (Some(&4.0), None)
    );
}

#[test]
fn a_chosen_next_moment_gives_the_gauss_rule_of_one_more() {
    for support in [Support::line(), Support::half_line(), Support::interval(f64::NEG_INFINITY, 9).unwrap()] {
        let chosen =
            Solver::<f64>::new().next(6).decompose(&Moments::new([1, 1, 2], support).unwrap()).unwrap();
        assert_close(chosen.cp().unwrap().nodes(), &[2.0 - 2f64.sqrt(), 2.0 + 2f64.sqrt()]);
    }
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
fn a_limit_has_its_finite_nodes_and_their_excess() {
    for (moments, support, node, excess) in [
        (vec![1, 1, 1, 2], Support::half_line(), 1.0, vec![1.0]),
        (vec![1, 0, 0, 0, 1], Support::line(), 0.0, vec![1.0]),
        (vec![1, 2, 4, 8, 19, 27], Support::line(), 2.0, vec![3.0, -5.0]),
        (vec![1, -1, 1, -3], Support::interval(f64::NEG_INFINITY, 0).unwrap(), -1.0, vec![-2.0]),
    ] {
        let Verdict::Limit(limit) = Moments::new(&moments, support).unwrap().decompose().unwrap() else {
            panic!("{moments:?}")
        };
        assert_eq!((limit.nodes(), limit.excess()), (&[node][..], &excess[..]));
    }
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
fn the_recurrence_is_legendres() {
    for exact in [true, false] {
        let found = Solver::<f64>::new().recurrence(&uniform(5, exact)).unwrap();
        assert_eq!(found.realizable(), 6);
        assert_close(found.alpha(), &[0.0; 3]);
        assert_close(found.beta(), &[2.0, 1.0 / 3.0, 4.0 / 15.0]);
        assert_close(found.zeta(), &[1.0, 1.0 / 3.0, 2.0 / 3.0, 0.4, 0.6]);
        assert_close(found.canonical(), &[0.5, 1.0 / 3.0, 0.5, 0.4, 0.5]);
    }
}

#[test]
fn the_canonical_moments_end_at_the_boundary() {
    for (moments, canonical) in [
        (vec![4, 2, 1, 7], vec![0.5, 0.0]),
        (vec![2, 1, 1, 1], vec![0.5, 1.0]),
        (vec![3, 3, 3], vec![1.0]),
        (vec![3, 0, 0], vec![0.0]),
    ] {
        let moments = Moments::new(moments, Support::interval(0, 1).unwrap()).unwrap();
        assert_eq!(Solver::<f64>::new().recurrence(&moments).unwrap().canonical(), canonical);
    }
}

#[test]
fn the_realizable_prefix_ends_before_the_first_bad_moment() {
    for (moments, length) in [
        (vec![1, 5, 26, 101, 778], 3),
        (vec![-1, 0], 0),
        (vec![1, -1, 1], 1),
        (vec![1, 1, 1, 2], 3),
        (vec![0, 0, 0], 3),
    ] {
        for tolerance in [0.0, 1e-12] {
            let moments =
                Moments::new(&moments, Support::half_line()).unwrap().with_tolerance(tolerance).unwrap();
            assert_eq!(Solver::<f64>::new().realizable_prefix(&moments), Ok(length), "{moments:?}");
            assert_eq!(Solver::<f64>::new().recurrence(&moments).unwrap().realizable(), length);
        }
    }
}

/// Sets of the kinds that break other programs, as text, with the number of nodes that each supports.
#[test]
#[rustfmt::skip]
fn sets_from_the_field_get_their_rank() {
    let (half, line) = (Support::half_line, Support::line);
    for (name, support, text, tolerance, rank) in [
        ("one size in SI units", half(), "3.125e12 6.25e6 12.5 2.5e-5 5e-11", None, Some(1)),
        ("two sizes in metres", half(), "1.0 1.5e-6 2.5e-12 4.5e-18", None, Some(2)),
        ("an empty cell", half(), "0.0 0.0 0.0 0.0 0.0", None, Some(0)),
        ("a mass just below zero", half(), "-8.1956e-109 0 0 0 0", None, None),
        ("a nearly empty cell", half(), "5.0e-31 7.5e-29 1.25e-26 2.25e-24", None, Some(2)),
        ("one negative velocity", line(), "1.0 -2.0 4.0 -8.0 16.0 -32.0", None, Some(1)),
        ("a weight of 1e-12", line(), "1.000000000001 1.999999999999 4.000000000001 7.999999999999", None, Some(2)),
        ("a corrupted third moment", half(), "1 5 26 101 778 4450 26140 157400", None, None),
        ("ten decimals", half(), "1.0 1.6487212707 2.7182818285 4.4816890703 7.3890560989", Some(1e-9), Some(1)),
        ("an odd number of moments", half(), "1 2.708217669 8.951330468 35.95258119 174.4370267", None, Some(3)),
        ("sizes a decade apart", half(), "1.0 370.0 336700.0 333667000.0 333366670000.0 333336666700000.0 3.33333666667e+17 3.3333336666667e+20", None, Some(3)),
        ("fresh nuclei of no size", half(), "1e18 0.0 0.0 0.0 0.0 0.0", None, Some(1)),
        ("nuclei beside one size", half(), "3.0 1e-9 1e-18 1e-27 1e-36 1e-45", None, Some(2)),
        ("a gas at rest", line(), "1.2 0.0 1.2 0.0 3.6 0.0", None, Some(3)),
        ("two crossing jets", line(), "0.2 0.0 1.8 0.0 16.2 0.0 145.8", None, Some(2)),
        ("a negative variance", line(), "1.0 0.3 0.089 0.027", None, None),
        ("a cell near underflow", half(), "2e-300 4e-300 1e-299 2.8e-299", None, Some(2)),
    ] {
        let moments = Moments::new(text.split(' ').map(number), support).unwrap();
        let moments = tolerance.into_iter().fold(moments, |moments, tolerance| moments.with_tolerance(tolerance).unwrap());
        let verdict = moments.decompose().unwrap();
        assert_eq!(verdict.cp().map(Decomposition::rank), rank, "{name}");
        let Some(rule) = verdict.cp() else { assert!(verdict.witness().unwrap().holds_for(&moments)); continue };
        for (moment, k) in moments.entries().iter().zip(0..) {
            let terms = || rule.nodes().iter().zip(rule.weights()).map(|(x, w)| w * x.powi(k));
            let scale: f64 = terms().map(f64::abs).sum();
            assert!((terms().sum::<f64>() - moment.to_f64()).abs() <= moments.tolerance().to_f64() * scale, "{name}");
        }
    }
}

#[test]
fn a_next_moment_past_the_range_of_f64_is_absent_or_right() {
    for (mean, next) in [(1e-200, "1.00e-400"), (1e200, "1.00e400")] {
        let moments = Moments::new([1.0, mean], Support::half_line()).unwrap();
        assert_eq!(rule(&moments, Rule::Auto).next_range(), None);
        let wide = Solver::<BigFloat>::new().decompose(&moments).unwrap();
        assert_eq!(format!("{:.2e}", wide.cp().unwrap().next_range().unwrap().lower().unwrap()), next);
    }
}

#[test]
fn a_small_witness_has_plain_coefficients() {
    let verdict = Moments::new([1, 5, 26, 101], Support::half_line()).unwrap().decompose().unwrap();
    assert_eq!(verdict.witness().unwrap().q(), [number("-26/5"), number("1")]);
}

#[test]
fn a_next_moment_that_cancels_has_its_own_digits() {
    let mass = 1_000_000_000_000_000_001_i64;
    let moments = Moments::new([mass, 1, mass], Support::interval(-1, 1).unwrap()).unwrap();
    assert_eq!(rule(&moments, Rule::Auto).next_range().unwrap().lower(), Some(&1.0));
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
fn a_fixed_precision_never_gives_an_underflow_as_zero() {
    let tiny = |text: &str| {
        Moments::new(text.split(' ').map(number), Support::half_line()).unwrap().with_tolerance(0).unwrap()
    };
    assert!(Solver::<f64>::fixed().recurrence(&tiny("1 1e-200 2e-400")).is_err());
    let verdict = Solver::<f64>::fixed().decompose(&tiny("1 1e-100 2e-200 5e-300")).unwrap();
    assert_eq!(verdict.cp().unwrap().next_range(), None);
}

#[test]
fn the_prime_of_the_residues_in_a_denominator_hides_no_zero() {
    let moments = ["1", "1/4294967291", "1/18446744030759878681"].map(number);
    let verdict = Solver::<f64>::new()
        .max_bits(4096)
        .decompose(&Moments::new(moments, Support::line()).unwrap())
        .unwrap();
    assert_eq!(verdict.cp().unwrap().nodes(), [1.0 / 4294967291.0]);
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

#[test]
fn a_verdict_gives_up_its_terms_and_always_has_a_report() {
    let verdict =
        |entries: [i32; 3]| Moments::new(entries, Support::half_line()).unwrap().decompose().unwrap();
    let (realizable, limit, neither) = (verdict([2, 6, 18]), verdict([1, 0, 5]), verdict([1, 2, 1]));
    assert_eq!(neither.report(), neither.witness().unwrap().report());
    assert_eq!(limit.report(), limit.limit().unwrap().report());
    assert!(
        realizable.limit().is_none() && limit.clone().into_cp().is_none() && neither.into_limit().is_none()
    );
    assert_eq!(limit.into_limit().unwrap().moments(3).unwrap(), [1.0, 0.0, 0.0]);

    let rule = realizable.into_cp().unwrap();
    assert_eq!(rule.moments(700), Err(Error::Overflow { name: "moment", index: 646 }));
    assert_eq!(rule.moments(usize::MAX), Err(Error::TooManyEntries));
    assert_eq!(rule.into_rule(), (vec![3.0], vec![2.0]));
}

#[test]
fn an_answer_says_when_a_wider_type_would_hold_more() {
    let moments = AnyProblem::from(Moments::new([1.0, 1e200], Support::half_line()).unwrap());
    assert!(moments.decompose().unwrap().cp().unwrap().needs_wider_type());
    assert!(!Solver::<BigFloat>::new().decompose(&moments).unwrap().cp().unwrap().needs_wider_type());
    assert!(moments.with_tolerance(1e-30).unwrap().decompose().unwrap_err().needs_wider_type());
}

#[test]
fn a_point_mass_with_a_top_moment_of_zero_is_a_limit_on_the_line() {
    let moments = Moments::new([2.5, 5.0, 10.0, 20.0, 40.0, 80.0, 160.0, 0.0], Support::line()).unwrap();
    let rule = moments.decompose().unwrap().into_limit().unwrap();
    assert_close(&[rule.nodes(), rule.weights(), rule.excess()].concat(), &[2.0, 2.5, -320.0]);
}

#[test]
fn an_excess_far_above_the_other_moments_does_not_cost_terms() {
    let moment =
        |k: i32| [(0.0, 0.1), (1e-4, 0.1)].iter().map(|(x, w): &(f64, f64)| w * x.powi(k)).sum::<f64>();
    let entries = (0..=9).map(|k| if k == 8 { 0.3 } else { moment(k) + if k == 0 { 1e-11 } else { 0.0 } });
    let verdict = Moments::new(entries, Support::line()).unwrap().decompose().unwrap();
    assert_eq!(verdict.limit().map(Decomposition::rank), Some(2));
}

#[test]
fn a_size_at_its_limit_is_taken_and_one_past_it_is_refused() {
    use bincp::limits::*;

    let ones = |len: usize| Moments::new(vec![1; len], Support::half_line());
    let longest = ones(MAX_ORDER + 1).unwrap();
    assert_eq!(ones(MAX_ORDER + 2), Err(Error::TooManyEntries));
    assert!("7".repeat(MAX_DIGITS).parse::<Number>().is_ok());
    assert_eq!(
        "7".repeat(MAX_DIGITS + 1).parse::<Number>(),
        Err(Error::TooManyDigits { digits: MAX_DIGITS + 1 })
    );
    assert!(format!("1e-{MAX_EXPONENT}").parse::<Number>().is_ok());
    assert_eq!(format!("1e-{}", MAX_EXPONENT + 1).parse::<Number>(), Err(Error::ExponentTooLarge));

    let (solver, point) = (Solver::<f64>::new, ones(3).unwrap());
    assert!(solver().max_bits(MAX_BITS).check(&point).is_ok());
    assert_eq!(solver().max_bits(MAX_BITS + 1).check(&point), Err(Error::BadPrecision));
    assert!(solver().nodes(MAX_NODES).leading(&longest).is_ok());
    assert_eq!(solver().nodes(MAX_NODES + 1).leading(&longest), Err(Error::BadNodes { least: 1 }));
    let extended = |nodes| solver().nodes(nodes).extend(Family::Gamma).decompose(&point);
    assert!(extended(MAX_CLOSURE_NODES).is_ok());
    assert!(matches!(extended(MAX_CLOSURE_NODES + 1), Err(Error::TooMany { limit: MAX_CLOSURE_NODES, .. })));
}
