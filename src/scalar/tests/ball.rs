//! A ball holds the exact result, through cancellation, underflow and overflow.

use fastrand::Rng;

use super::{bound, exact};
use crate::scalar::{Arithmetic, Ball, Number, Proving, Ratio, Real, Sign, Twofold};

const CASES: usize = 5_000;

fn assert_holds<F: Real>(ball: &Ball<F>, truth: &Ratio) {
    assert!(ball.sign() == Sign::Unsure || ball.sign() == truth.sign(), "{ball:?}");
    if ball.radius.is_finite() {
        assert!(ball.mid.finite(), "{ball:?}");
        assert!((exact(&ball.mid) - truth).size() <= bound(ball.radius), "{ball:?}");
        assert!((bound(ball.least())..=bound(ball.most())).contains(&truth.clone().size()), "{ball:?}");
    }
}

/// A fraction near 1 or near either end of the range of `f64`, or near its root, and its ball.
fn operand<F: Real>(random: &mut Rng, like: &F) -> (Ball<F>, Ratio) {
    let shift = [0, 0, 0, -520, 510, -980, -1060, 1015][random.usize(..8)] + random.i64(-20..20);
    let fraction = Ratio::integer(random.i128(-999..999)) / Ratio::integer(random.i128(1..999));
    let ball = Ball::exact(like.clone()).lift(&fraction.clone().into(), shift);
    if random.bool() && ball.mid.finite() {
        (Ball::exact(ball.mid.clone()), exact(&ball.mid))
    } else {
        (ball, fraction.shifted(shift))
    }
}

fn assert_operations_hold<F: Real>(like: F) {
    let mut random = Rng::with_seed(6);
    for _ in 0..CASES {
        let [(a, x), (b, y), (mut c, z)] = [(); 3].map(|()| operand(&mut random, &like));
        assert_holds(&a, &x);
        assert_holds(&a.with_bits(53), &x);
        assert_holds(&(a.plus(&b) - &a), &y);
        assert_holds(&a.times(&b), &x.times(&y));
        if y.sign() == Sign::Zero {
            assert_eq!(a.over(&b).sign(), Sign::Unsure);
        } else {
            assert_holds(&a.over(&b), &x.over(&y));
        }
        c.add_product(&a, &b);
        assert_holds(&c, &(x.times(&y) + &z));
        c.sub_product(&a, &b);
        assert_holds(&c, &z);
        let n = random.usize(1..6);
        assert_holds(&a.lift(&x.clone().size().power(n).into(), 0).root(n), &x.size());
    }
    let third = Ball::exact(like.clone()).lift(&"1/3".parse::<Number>().unwrap(), 0);
    assert!((third.squared() / &third).root(7).accuracy() > f64::from(like.bits()) - 8.0);
    assert_eq!((third.int(0) * &third).sign(), Sign::Zero);
    assert_eq!(third.minus(&third).sign(), Sign::Unsure);
}

#[test]
fn balls_of_doubles_hold_the_exact_result() {
    assert_operations_hold(0.0);
}

#[test]
fn balls_of_double_doubles_hold_the_exact_result() {
    assert_operations_hold(Twofold::<f64>::default());
}

#[test]
fn balls_of_mpfr_numbers_hold_the_exact_result() {
    assert_operations_hold(crate::scalar::BigFloat::zero(127));
}
