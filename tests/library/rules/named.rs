//! Rules by name and by their number of nodes.

use super::*;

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
