//! Moments that are only a limit of realizable ones.

use super::*;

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
