//! `DoubleDouble` and `Mp` in generic code: functions, special values, conversions and factorizations.

use approx::{assert_relative_eq, assert_ulps_eq, assert_ulps_ne, relative_eq};
use bincp::nalgebra::{DMatrix, RealField, SymmetricEigen, convert};
use bincp::{DoubleDouble, Field, Mp, Number};
use num_traits::ToPrimitive;

use crate::numbers::big;

type Constant<T> = (&'static str, fn() -> T);
type Unary<T> = (&'static str, fn(T) -> T);
type Binary<T> = (&'static str, fn(T, T) -> T);

macro_rules! named {
    ($($name:ident)*) => { vec![$((stringify!($name), T::$name)),*] };
}

fn unary<T: RealField>() -> Vec<Unary<T>> {
    named!(floor ceil round trunc fract recip sqrt cbrt exp exp2 exp_m1 ln ln_1p log2 log10
        sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh)
}

fn binary<T: RealField>() -> Vec<Binary<T>> {
    named!(add sub mul div rem hypot atan2 powf)
}

fn constants<T: RealField>() -> Vec<T> {
    let all: Vec<Constant<T>> = named!(pi two_pi frac_pi_2 frac_pi_3 frac_pi_4 frac_pi_6 frac_pi_8
        frac_1_pi frac_2_pi frac_2_sqrt_pi e log2_e log10_e ln_2 ln_10);
    all.iter().map(|(_, constant)| constant()).collect()
}

fn assert_follows_f64<T: RealField + Field>() {
    let check = |found: T, expected: f64, case: String| {
        let found = Into::<Number>::into(found).to_f64();
        let near = relative_eq!(found, expected, epsilon = 0.0, max_relative = 1e-14);
        let same = near && found.is_sign_negative() == expected.is_sign_negative();
        assert!(same || found.is_nan() && expected.is_nan(), "{case} is {found}, not {expected}");
    };
    let values = [0.0, 0.5, 1.0, 2.0, 2.5, 3.0, 710.0, 1e-300, 1e300, f64::INFINITY, f64::NAN];
    let values = values.map(|x| [x, -x]).concat();
    for &x in &values {
        for ((name, wide), (_, plain)) in unary::<T>().into_iter().zip(unary::<f64>()) {
            check(wide(convert(x)), plain(x), format!("{name}({x:e})"));
        }
        for &y in &values {
            for ((name, wide), (_, plain)) in binary::<T>().into_iter().zip(binary::<f64>()) {
                check(wide(convert(x), convert(y)), plain(x, y), format!("{name}({x:e}, {y:e})"));
            }
        }
    }
    for (wide, plain) in constants::<T>().into_iter().zip(constants::<f64>()) {
        check(wide, plain, "a constant".into());
    }
}

fn assert_converts<T: RealField + ToPrimitive + std::iter::Sum>() {
    let half = || convert::<f64, T>(0.5);
    assert_eq!((T::from_u64(u64::MAX).unwrap() + half()).to_u64(), Some(u64::MAX));
    assert_eq!((T::from_i64(i64::MAX).unwrap() - half()).to_i64(), Some(i64::MAX - 1));
    assert_eq!((-half()).to_u64(), Some(0));
    for beyond in [-1.0, 1e20, f64::INFINITY, f64::NAN] {
        assert_eq!(convert::<f64, T>(beyond).to_u64(), None);
    }
    assert_eq!([half(), half()].into_iter().sum::<T>(), T::one());
    assert_ulps_eq!(T::one() + T::default_epsilon() * convert(3.0), T::one());
    assert_ulps_ne!(T::one() + T::default_epsilon() * convert(8.0), T::one());
}

/// The Hilbert matrix of order 16 is not even positive definite in `f64`.
fn assert_factorizes<T: RealField>(epsilon: f64) {
    assert_eq!(T::default_epsilon(), convert(epsilon));
    let hilbert = DMatrix::from_fn(16, 16, |i, j| T::from_usize(i + j + 1).unwrap().recip());
    let assert_restores =
        |product: DMatrix<T>| assert_relative_eq!(product, hilbert, epsilon = convert(200.0 * epsilon));
    let lower = hilbert.clone().cholesky().unwrap().unpack();
    assert_restores(&lower * lower.transpose());
    let (q, r) = hilbert.clone().qr().unpack();
    assert_restores(q * r);
    let eigen = SymmetricEigen::try_new(hilbert.clone(), T::default_epsilon(), 10_000).unwrap();
    assert_restores(eigen.recompose());
    let determinant = lower.diagonal().product().powi(2);
    assert_relative_eq!(
        eigen.eigenvalues.product() / determinant,
        T::one(),
        epsilon = convert(1e25 * epsilon)
    );
}

#[test]
fn double_double_has_the_special_values_of_f64() {
    assert_follows_f64::<DoubleDouble>();
}

#[test]
fn double_double_converts_with_both_its_parts() {
    assert_converts::<DoubleDouble>();
}

#[test]
fn a_matrix_of_double_doubles_factorizes() {
    assert_factorizes::<DoubleDouble>(2f64.powi(-104));
}

mod mpfr {
    use bincp::Mp;
    use bincp::nalgebra::ComplexField;

    use super::*;

    type Reference = Mp<1280>;

    #[test]
    fn mp_has_the_special_values_of_f64() {
        assert_follows_f64::<Mp<128>>();
    }

    #[test]
    fn mp_converts_with_all_its_bits() {
        assert_converts::<Mp<128>>();
    }

    #[test]
    fn a_matrix_of_mp_factorizes() {
        assert_factorizes::<Mp<256>>(2f64.powi(-255));
    }

    fn widened(x: DoubleDouble) -> Reference {
        Number::from(x).into()
    }

    /// The relative error in units of ε, where the true value has all its digits in a double-double.
    fn error(found: DoubleDouble, truth: Reference) -> f64 {
        if !(1e-290..f64::MAX).contains(&truth.to_f64().abs()) {
            return 0.0;
        }
        ((widened(found) - &truth) / truth).to_f64().abs() * 2f64.powi(104)
    }

    /// Of every size, and crowded round 1 and the multiples of π/2.
    fn arguments(seed: u64) -> impl Iterator<Item = DoubleDouble> {
        let mut random = fastrand::Rng::with_seed(seed);
        (0..1200).map(move |case| {
            let x = DoubleDouble::from(random.i128(..)) / DoubleDouble::from(i128::MAX);
            let scaled = |exponent| x * DoubleDouble::from(2f64.powi(exponent));
            match case % 6 {
                0 => scaled(random.i32(-900..1024)),
                1 => DoubleDouble::from(1) + scaled(random.i32(-100..0)),
                2 => DoubleDouble::frac_pi_2() * DoubleDouble::from(random.i32(-99..99)),
                3 => scaled(random.i32(0..24)),
                _ => scaled(random.i32(-1..3)),
            }
        })
    }

    #[test]
    fn double_double_functions_are_within_eight_epsilons_of_mpfr() {
        for ((name, function), (_, reference)) in unary().into_iter().zip(unary()) {
            let errors = arguments(8).map(|x| (error(function(x), reference(widened(x))), x));
            let (worst, x) = errors.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            println!("{name}: {worst:.2} ε");
            assert!(worst <= 8.0, "{name}({x:e}) errs by {worst} ε");
        }
        for ((name, function), (_, reference)) in binary().into_iter().zip(binary()) {
            for (x, y) in arguments(9).zip(arguments(10).step_by(5).chain(arguments(11))) {
                let growth = y.abs().to_f64() * x.abs().to_f64().ln().abs().max(1.0);
                let allowed = if name == "powf" { 8.0 + 2.0 * growth } else { 8.0 };
                let error = error(function(x, y), reference(widened(x), widened(y)));
                assert!(error <= allowed, "{name}({x:e}, {y:e}) errs by {error} ε");
            }
        }
        assert!(constants().into_iter().zip(constants()).all(|(found, truth)| error(found, truth) <= 4.0));
    }
}

#[test]
fn signum_is_that_of_a_double_also_for_nan_and_negative_zero() {
    for x in [-0.0, 0.0, -2.5, f64::INFINITY, f64::NAN] {
        let found = bincp::nalgebra::ComplexField::signum(DoubleDouble::from(x)).parts()[0];
        assert!(found == x.signum() || found.is_nan() && x.is_nan(), "{x}");
    }
}

#[test]
fn a_wide_float_meets_a_double_on_either_side_and_keeps_its_digits() {
    macro_rules! check {
        ($one:expr) => {{
            let mut tiny = ($one + 1e-25 - 1.0) * 8.0 / 2.0;
            tiny -= 1e-25;
            assert_relative_eq!((1.0 - (1.0 + 6e-25 / (2.0 * tiny))).to_double(), -1.0, max_relative = 1e-6);
        }};
    }
    check!(DoubleDouble::from(1));
    check!(Mp::<128>::from(1));
    check!(big(1, 128));
    assert_eq!(f64::from("1/4".parse::<Number>().unwrap()), 0.25);
}

#[test]
fn the_widest_floats_make_a_problem() {
    let one = bincp::BigFloat::new(1, 400_000).unwrap();
    let tensor = bincp::BinaryTensor::new([&one, &one]).unwrap();
    assert!(bincp::Problem::tolerance(&tensor) > &0.into());
}
