//! Samples and weighted points.

use super::*;

#[test]
fn the_rule_of_points_over_many_decades_has_their_moments() {
    let mut rng = Rng::with_seed(13);
    for decades in [1.0, 6.0, 30.0] {
        let (places, masses): (Vec<_>, Vec<_>) =
            (0..500).map(|_| (10f64.powf(decades * (rng.f64() - 0.5)), 0.1 + rng.f64())).unzip();
        let moments =
            solver().moments_of_points(places.iter().zip(&masses), 6, Support::half_line()).unwrap();
        let (found, given) = (rule(&solver(), &moments), (places, masses));
        assert_eq!(found.0.len(), 6);
        (0..12).for_each(|k| assert_relative_eq!(moment(&found, k), moment(&given, k), max_relative = 1e-13));
    }
}

#[test]
fn fewer_places_than_nodes_come_back_themselves() {
    let moments = solver().moments_of_samples([0.3, 7.0, 0.3, 0.3], 5, Support::line()).unwrap();
    assert_rule(rule(&solver(), &moments), &[(0.3, 0.75), (7.0, 0.25)], 1e-15);
}

#[test]
fn a_heavy_point_at_zero_comes_back_beside_close_and_faint_ones() {
    for gap in [1e-3, 1e-7, 1e-11] {
        let points = [(-3.0, 2e-20), (0.0, 1e19), (3.5 - gap, 7e-14), (3.5, 2e12)];
        let moments = solver().moments_of_points(points, 4, Support::line()).unwrap();
        let (nodes, weights) = rule(&solver(), &moments);
        assert_relative_eq!(nodes[..], points.map(|(x, _)| x)[..], epsilon = 1e-15);
        assert_relative_eq!(weights[..], points.map(|(_, w)| w)[..], epsilon = 0.0, max_relative = 1e-14);
    }
}

/// Any two precisions lose the near places alike, when the matrix holds a far one for a while.
#[test]
fn light_points_far_away_do_not_hide_the_near_ones() {
    let near = [(3204.0, 1.0), (3205.0, 4.0), (3206.0, 1.0)];
    let points = near.into_iter().chain([(-1e40, 1e-230), (1e40, 1e-230)]);
    let moments = solver().moments_of_points(points, 3, Support::line()).unwrap();
    assert_rule(rule(&solver(), &moments), &near, 1e-15);

    let moments =
        solver().moments_of_points([(-1e60, 1e-70), (7.0, 1.0), (1e60, 1e-70)], 1, Support::line()).unwrap();
    assert_rule(rule(&solver(), &moments), &[(7.0, 1.0)], 1e-15);
}

#[test]
fn a_bad_point_is_named() {
    let refusal =
        |points: [(f64, f64); 2]| solver().moments_of_points(points, 1, Support::half_line()).unwrap_err();
    for second in [(2.0, -1.0), (f64::NAN, 1.0), (-2.0, 1.0), (2.0, f64::INFINITY)] {
        assert!(matches!(refusal([(1.0, 1.0), second]), Error::BadArgument { index: 1, .. }), "{second:?}");
    }
    assert_eq!(refusal([(1.0, 0.0), (2.0, 0.0)]), Error::NoMass);
}

#[test]
fn points_are_replaced_by_their_rule_while_they_are_read() {
    // The samples never end, so only work on those that have come can be stopped.
    let stopping = solver().on_progress(|progress| match progress.bits() {
        0 => std::ops::ControlFlow::Continue(()),
        _ => std::ops::ControlFlow::Break(()),
    });
    let samples = (0..).inspect(|&count| assert!(count < 10_000));
    assert_eq!(stopping.moments_of_samples(samples, 2, Support::line()), Err(Error::Interrupted));
}

#[test]
fn points_and_recurrences_have_only_the_errors_of_their_rule() {
    // As powers in doubles, these moments would not show two nodes.
    let points = solver().moments_of_samples([1e9 - 1.0, 1e9 + 1.0], 2, Support::line()).unwrap();
    let recurrence = Moments::from_recurrence([1e9, 1e9], [1.0, 1.0], Support::line()).unwrap();
    for moments in [points, recurrence] {
        let terms = moments.decompose().unwrap().into_cp().unwrap();
        assert_eq!(terms.nodes(), [1e9 - 1.0, 1e9 + 1.0]);
        let errors = solver().uncertainty(&moments, &terms).unwrap();
        assert!(errors.weight_errors().iter().all(|error| (1e-17..1e-13).contains(error)));
    }
}

#[test]
fn endless_points_of_no_weight_can_be_stopped() {
    let stopping = solver().on_progress(|_| std::ops::ControlFlow::Break(()));
    assert_eq!(
        stopping.moments_of_points(std::iter::repeat((0, 0)), 2, Support::line()),
        Err(Error::Interrupted)
    );
}
