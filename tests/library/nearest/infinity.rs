//! Nearest points with mass at infinity.

use super::*;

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
