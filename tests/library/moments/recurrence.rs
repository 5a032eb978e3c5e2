//! The realizable prefix, and its coefficients.

use super::*;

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
