//! The pivots, and the bits that they lose.

use super::*;

#[test]
fn the_pivots_are_those_of_cholesky_and_stop_at_the_first_that_is_not_positive() {
    let moments = uniform(&DoubleDouble::default(), 11);
    let lower = DMatrix::from_fn(6, 6, |i, j| moments[i + j]).cholesky().unwrap().unpack();
    let factors = factor(&moments).unwrap();
    assert_eq!((factors.pivots().len(), factors.beta().len(), factors.alpha().len()), (6, 6, 5));
    for (k, pivot) in factors.pivots().iter().enumerate() {
        assert_relative_eq!(*pivot, lower[(k, k)].squared(), max_relative = 1e-24.into(), epsilon = 0.into());
    }

    let point_mass = factor(&[2.0, 6.0, 18.0, 54.0, 162.0, 486.0]).unwrap();
    assert_eq!(
        (point_mass.pivots(), point_mass.alpha(), point_mass.beta()),
        (&[2.0, 0.0][..], &[3.0][..], &[2.0][..])
    );
    assert_eq!([point_mass.polynomial(0), point_mass.polynomial(3)], [vec![1.0], vec![-3.0, 1.0]]);
    assert_eq!(point_mass.lost_bits(), [0, 53]);
    assert_eq!(factor(&[1.0, 2.0, 1.0, 9.0, 0.0]).unwrap().pivots(), [1.0, -3.0]);
}

#[test]
fn lost_bits_cover_the_true_loss_and_little_more() {
    let (mut rng, mut worst) = (Rng::with_seed(1), 0.0);
    for _ in 0..300 {
        let (centre, spread) = (4.0 * rng.f64() - 2.0, 10f64.powf(-2.0 * rng.f64()));
        let atoms: Vec<_> =
            (0..8).map(|_| [centre + spread * rng.f64(), rng.f64()].map(DoubleDouble::from)).collect();
        let fine: Vec<DoubleDouble> =
            (0..11).map(|k| atoms.iter().map(|[x, w]| x.power(k) * w).sum()).collect();
        let (truth, rough) =
            (factor(&fine).unwrap(), factor(&fine.iter().map(|m| m.to_f64()).collect::<Vec<_>>()).unwrap());
        for ((pivot, truth), lost) in rough.pivots().iter().zip(truth.pivots()).zip(rough.lost_bits()) {
            let actual = ((pivot / truth.to_f64() - 1.0).abs() / f64::EPSILON).max(1.0).log2();
            assert!(lost == 53 || actual <= f64::from(lost) + 1.0, "{actual} bits lost, not {lost}");
            worst = f64::max(worst, f64::from(lost) - actual);
        }
    }
    assert!(worst < 16.0, "{worst} bits too many");
}
