//! Curves past the highest order.

use super::*;

#[test]
fn only_the_nearest_point_takes_rounded_moments_past_the_highest_order() {
    let level = |len: usize| Moments::new(vec![1.5; len], unit_interval());
    assert_eq!(level(MAX_LONG_ENTRIES + 1), Err(Error::TooManyEntries));
    assert_eq!(Moments::new(vec![1; MAX_ORDER + 2], unit_interval()), Err(Error::TooManyEntries));
    assert_eq!(BinaryTensor::new(vec![1.5; MAX_ORDER + 2]), Err(Error::TooManyEntries));

    let long = level(MAX_ORDER + 2).unwrap();
    let solver = Solver::<f64>::new();
    assert_eq!(solver.check(&long).err(), Some(Error::TooManyEntries));
    assert_eq!(solver.decompose(&long).err(), Some(Error::TooManyEntries));
    assert_eq!(solver.nearest(&long).unwrap().decomposition().nodes(), [1.0]);
}

#[test]
fn a_long_curve_without_noise_comes_back_unchanged_with_its_terms() {
    let curve: Vec<f64> = (0..5000).map(|k| 2.0 * 0.99f64.powi(k) + 0.9995f64.powi(k)).collect();
    let nearest = Solver::<f64>::new().nearest(&Moments::new(&curve, unit_interval()).unwrap()).unwrap();
    assert_eq!((nearest.entries(), *nearest.distance()), (&curve[..], 0.0));
    assert_relative_eq!(nearest.decomposition().nodes(), &[0.99, 0.9995][..], max_relative = 1e-12);
    assert_relative_eq!(nearest.decomposition().weights(), &[2.0, 1.0][..], max_relative = 1e-10);
}
