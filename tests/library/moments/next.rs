//! The range of the next moment.

use super::*;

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
fn a_next_moment_past_the_range_of_f64_is_absent_or_right() {
    for (mean, next) in [(1e-200, "1.00e-400"), (1e200, "1.00e400")] {
        let moments = Moments::new([1.0, mean], Support::half_line()).unwrap();
        assert_eq!(rule(&moments, Rule::Auto).next_range(), None);
        let wide = Solver::<BigFloat>::new().decompose(&moments).unwrap();
        assert_eq!(format!("{:.2e}", wide.cp().unwrap().next_range().unwrap().lower().unwrap()), next);
    }
}

#[test]
fn a_next_moment_that_cancels_has_its_own_digits() {
    let mass = 1_000_000_000_000_000_001_i64;
    let moments = Moments::new([mass, 1, mass], Support::interval(-1, 1).unwrap()).unwrap();
    assert_eq!(rule(&moments, Rule::Auto).next_range().unwrap().lower(), Some(&1.0));
}
