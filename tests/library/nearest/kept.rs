//! Entries that must not move.

use super::*;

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
fn an_odd_top_moment_of_zero_leaves_room_for_mass_at_infinity() {
    // Far masses on the two sides can cancel in the top moment.
    let found =
        solve(&moments(&[-1, 0, 0, 0, 1, 0], SUPPORTS[3]), Objective::new().keep([2, 3, 4, 5])).unwrap();
    assert_eq!(found.entries(), [0.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    // So can one far mass and a negative node.
    let row = [0, 0, 1, -1, 1, 0];
    let found = solve(&moments(&row, (-1.0, INFINITY)), Objective::new().keep([2, 3, 4, 5])).unwrap();
    assert_eq!(found.entries()[2..], [1.0, -1.0, 1.0, 0.0]);
}

#[test]
fn one_term_that_keeps_an_odd_moment_of_zero_is_at_zero() {
    let found =
        solve(&moments(&[1.0, 0.1, 0.5, 0.0], (-1.0, 1.0)), Objective::new().keep([0, 3]).rank(1)).unwrap();
    assert_eq!(found.entries(), [1.0, 0.0, 0.0, 0.0]);
}

#[test]
fn kept_entries_of_one_point_determine_it_across_gaps() {
    let mut rng = Rng::with_seed(3);
    for case in 0..280 {
        let (lower, upper) = SUPPORTS[case % SUPPORTS.len()];
        let order = rng.usize(5..9);
        let node = loop {
            let node = f64::from(rng.i32(-24..24)) / 8.0;
            if node != 0.0 && (lower..=upper).contains(&node) {
                break node;
            }
        };
        // Mass at 0 or at infinity could mend the first entry or the last, so the first is kept and the last is right.
        let kept = [&[0, 1, 4][..], &[0, 3, 4], &[0, 2, 3, 4]][rng.usize(..3)];
        let is_right = |k: usize| kept.contains(&k) || k + 1 >= order;
        let planted = power(1.0, node, order);
        let row: Vec<f64> = (0..=order).map(|k| planted[k] * if is_right(k) { 3.0 } else { 2.0 }).collect();
        let rounded: Vec<f64> = row.iter().map(|entry| entry * 0.1).collect();
        let exact: Vec<Number> = row
            .iter()
            .map(|entry| format!("{}/{}", entry * 2f64.powi(24), 1 << 24).parse().unwrap())
            .collect();
        for (problem, mass) in
            [(moments(&exact, (lower, upper)), 3.0), (moments(&rounded, (lower, upper)), 0.3)]
        {
            let found = solve(&problem, Objective::new().keep(kept.to_vec())).unwrap();
            let terms = found.decomposition();
            approx::assert_relative_eq!(terms.nodes(), &[node][..], max_relative = 1e-14);
            approx::assert_relative_eq!(terms.weights(), &[mass][..], max_relative = 1e-13);
        }
    }
}

#[test]
fn a_kept_point_leaves_room_for_the_nodes_that_its_entries_do_not_see() {
    let keep = |row: &[i32], support, kept: &[usize]| {
        solve(&moments(row, support), Objective::new().keep(kept.to_vec())).unwrap()
    };
    let limit = keep(&[1, 1, 2, 2, 1, 2, 2], SUPPORTS[3], &[0, 1, 4]);
    assert!(limit.is_limit());
    assert_eq!(limit.entries(), [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 2.0]);
    // Mass at 0 and at 2; at −1 and at 1; and on an end.
    assert_eq!(keep(&[5, 2, 4, 9, 16, 9], (0.0, 3.0), &[0, 1, 2, 4]).decomposition().nodes(), [0.0, 2.0]);
    assert_eq!(keep(&[4, 2, 4, 0, 4, 1], (-2.0, 2.0), &[0, 1, 2, 4]).decomposition().weights(), [1.0, 3.0]);
    assert_eq!(keep(&[1, 1, 1, 8], (0.0, 2.0), &[0, 3]).entries(), [1.0, 2.0, 4.0, 8.0]);
}

#[test]
fn two_kept_entries_give_one_term_its_node() {
    let keep =
        |row: [i32; 3], support, kept| solve(&moments(&row, support), Objective::new().keep(kept).rank(1));
    assert_eq!(keep([30, 6, 5], (-0.5, 0.5), [1, 2]).unwrap_err(), Error::CannotKeep);
    for sign in [-1, 1] {
        let found = keep([1, sign, 2], (-2.0, 2.0), [0, 2]).unwrap();
        assert_eq!(found.decomposition().nodes(), [f64::from(sign) * f64::sqrt(2.0)]);
        assert!(*found.gap() > 0.0);
    }
    // The opposite of this node is an end.
    let row = moments(&[1.0, 0.2, 0.09, 0.02, 0.0081], (-0.3, 2.0));
    for kept in [vec![0, 2], vec![0, 2, 4]] {
        let found = solve(&row, Objective::new().keep(kept).rank(1)).unwrap();
        approx::assert_relative_eq!(found.decomposition().nodes(), &[0.3][..]);
    }
    let row = moments(&[1.0, 0.3, 0.9, 0.027], (-1.0, 2.0));
    let found = solve(&row, Objective::new().keep([0, 1, 3]).rank(1)).unwrap();
    approx::assert_relative_eq!(found.decomposition().nodes(), &[0.3][..]);
}

#[test]
fn an_odd_kept_entry_forces_a_point_only_where_no_other_measure_has_it() {
    let keep = |row: &[f64], support, kept: &[usize]| {
        solve(&moments(row, support), Objective::new().keep(kept.to_vec())).unwrap()
    };
    // (t − x)²·(t + 2x) is not negative from −2x on. So x = 0.7 is forced on [−1, 2], and x = 0.3 is not.
    assert_eq!(keep(&[1.0, 0.7, 0.6, 0.343], (-1.0, 2.0), &[0, 1, 3]).decomposition().rank(), 1);
    assert!(keep(&[1.0, 0.3, 0.9, 0.027], (-1.0, 2.0), &[0, 1, 3]).entries()[2] > 0.3);
    // A coarse tolerance does not force a point that the entries themselves do not.
    let coarse = moments(&[1.0, 1.0, 1.1, 1.01], (0.0, 2.0)).with_tolerance(0.01).unwrap();
    assert!(solve(&coarse, Objective::new().keep([0, 1, 3])).unwrap().entries()[2] > 1.004);
    assert_eq!(keep(&[0.3, 0.1, 1.2], (-1.0, 2.0), &[0, 2]).decomposition().nodes(), [2.0]);
    // Mass at infinity can make up the top entry, so both −2 and 2 may have mass.
    let both = keep(&[2.0, 0.5, 8.0, 1.0, 32.0, -64.0], SUPPORTS[3], &[0, 2, 4, 5]);
    assert_eq!(both.decomposition().nodes(), [-2.0, 2.0]);
}

#[test]
fn an_exact_point_next_to_an_end_is_not_forced() {
    // A faint mass far out adds this little to the third moment, and much to the fifth.
    let far = format!("1{}", "0".repeat(39));
    let row = format!("1 2 1 1{}1/{far} 2 {far}", "0".repeat(38));
    let row: Vec<Number> = row.split(' ').map(|entry| entry.parse().unwrap()).collect();
    let found = solve(&moments(&row, (1.0, INFINITY)), Objective::new().keep([0, 3])).unwrap();
    approx::assert_relative_eq!(*found.distance(), 0.5, max_relative = 1e-12);
}
