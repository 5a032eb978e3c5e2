//! Magnitudes bound what they stand for, and tightly.

use fastrand::Rng;

use super::{bound, double, exact, twofold};
use crate::scalar::{Arithmetic, Magnitude, Ratio, Real};

fn assert_just_above(found: Magnitude, truth: Ratio) {
    assert!(truth <= bound(found) && bound(found) <= truth.plus(&truth.clone().shifted(-48)), "{found:?}");
}

#[test]
fn every_operation_rounds_up() {
    let mut random = Rng::with_seed(3);
    for _ in 0..2000 {
        let shift = random.i64(-1500..1500);
        let gap = if random.bool() { random.i64(-60..60) } else { random.i64(-1200..1200) };
        let [a, b] = [shift, shift + gap].map(|e| double(&mut random, 0).magnitude().shifted(e));
        assert_just_above(a.square_root() * a.square_root(), bound(a));
        assert_just_above(a + b, bound(a) + bound(b));
        assert_just_above(a * b, bound(a) * bound(b));
        assert_just_above(a / b, bound(a) / bound(b));
        assert_eq!(a.partial_cmp(&b), bound(a).partial_cmp(&bound(b)));
    }
}

#[test]
fn the_size_of_a_number_is_bounded_on_both_sides_down_to_the_subnormals() {
    let mut random = Rng::with_seed(4);
    for exponent in (-1074..1020).step_by(3) {
        let x = twofold(&mut random, exponent);
        let depth = random.i64(0..60);
        assert_just_above(x.magnitude(), exact(&x).size());
        let other = x.magnitude().shifted(-depth);
        let least = x.magnitude().least_minus(other);
        assert_eq!(least.is_zero(), depth == 0);
        assert!(least.is_zero() || bound(least) <= exact(&x).size() - bound(other));
    }
}

#[test]
fn a_subnormal_is_rounded_up_too() {
    assert!(bound(5e-324.magnitude()) > Ratio::from_f64(5e-324));
}

#[test]
fn what_has_no_bound_stays_infinite() {
    let zero = Magnitude::ZERO;
    let one = Magnitude::two_to(0);
    let infinite = Magnitude::INFINITE;
    for x in [zero * infinite, one / zero, zero / zero, one + infinite, f64::NAN.magnitude()] {
        assert_eq!(x, infinite);
    }
    assert!((zero + zero).is_zero() && (zero * one).is_zero() && infinite.least_minus(one).is_zero());
}

#[test]
fn repeated_squaring_saturates_the_exponent() {
    let squared = |start| (0..100).fold(Magnitude::two_to(start), |x, _| x * x);
    assert_eq!(squared(1), Magnitude::INFINITE);
    assert!(Magnitude::ZERO < squared(-1) && squared(-1) < Magnitude::two_to(-1 << 40));
}

#[test]
fn an_mpfr_number_splits_into_its_leading_bits() {
    use crate::scalar::BigFloat;

    let mut random = Rng::with_seed(5);
    for bits in [53, 63, 64, 65, 127, 128, 1000] {
        let like = BigFloat::zero(bits);
        for _ in 0..100 {
            let x = twofold(&mut random, 0).convert(&like).shifted(random.i64(-5000..5000));
            let (mantissa, exponent) = x.split();
            let rest =
                (exact(&x).shifted(-exponent) - Ratio::from_f64(mantissa)).to_f64() * mantissa.signum();
            assert!((1.0..2.0).contains(&mantissa.abs()) && (0.0..=f64::EPSILON).contains(&rest));
            assert_just_above(x.magnitude(), exact(&x).size());
        }
        assert_eq!(like.split(), (0.0, 0));
        assert_eq!((like.int(-1) / &like).split().0, f64::NEG_INFINITY);
        assert!(like.over(&like).split().0.is_nan());
    }
}
