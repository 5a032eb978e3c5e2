//! Wide floats print as `f64` does, with all their digits.

use std::fmt::{Display, LowerExp};

use bincp::DoubleDouble;

use crate::numbers::{big, two_to};

fn doubles() -> impl Iterator<Item = f64> {
    let mut random = fastrand::Rng::with_seed(1);
    let special = [0.0, 0.5, 1.5, 2.5, 0.125, 9.5, 99.99, 0.05, 0.0005, 1.0, 1e22, 1e-7, 5e-324, f64::MAX];
    let scattered = std::iter::repeat_with(move || random.f64() * 10f64.powi(random.i32(-30..30))).take(100);
    special.into_iter().chain([f64::INFINITY, f64::NAN]).chain(scattered).flat_map(|x| [x, -x])
}

fn rounded_forms(x: impl Display + LowerExp) -> String {
    format!("{x:.0}|{x:.2}|{x:+.40}|{x:012.3}|{x:*<14.1}|{x:14.1}|{x:.0e}|{x:.1e}|{x:+012.2e}|{x:^50.35e}")
}

#[test]
fn mpfr_at_53_bits_prints_exactly_as_f64() {
    for x in doubles() {
        let wide = big(x, 53);
        assert_eq!(rounded_forms(&wide), rounded_forms(x));
        if !x.is_subnormal() {
            assert_eq!(format!("{wide} {wide:e}"), format!("{x} {x:e}"));
        }
    }
}

#[test]
fn the_ends_of_the_mpfr_range_print_without_their_exact_values() {
    // 10⁹·log₁₀2 = 301029995.66398…, and 10^0.66398… = 4.6129…
    let power = |n: i32| two_to(n, 64);
    assert_eq!(format!("{:.3e}", power(1_000_000_000)), "4.613e301029995");
    assert_eq!(format!("{:.3}", power(-1_000_000_000)), "0.000");
}

#[test]
fn a_double_double_rounds_as_the_f64_of_its_value() {
    for x in doubles() {
        assert_eq!(rounded_forms(DoubleDouble::from(x)), rounded_forms(x));
    }
}

#[test]
fn a_double_double_prints_the_digits_that_read_back() {
    for text in ["0.1", "-1234567890.123456789012345678901", "100", "-0", "inf", "NaN"] {
        assert_eq!(text.parse::<DoubleDouble>().unwrap().to_string(), text);
    }
    let wide = DoubleDouble::from;
    for x in
        doubles().filter(|x| x.is_finite()).flat_map(|x| [wide(x) / wide(3.0), wide(1.0) + wide(x)]).take(150)
    {
        assert_eq!(format!("{x:e}").parse(), Ok(x));
        assert_eq!(x.to_string().parse(), Ok(x));
    }
}

#[test]
fn mp_prints_the_digits_that_read_back() {
    type Wide = bincp::Mp<256>;
    let third: Wide = "1/3".parse().unwrap();
    assert_eq!(format!("{third:.70}"), format!("0.{}", "3".repeat(70)));
    assert_eq!(third.to_string().parse(), Ok(third));
    for text in ["1e-1", "-1.000000000000000000000000000000000000000000007e5000", "-0e0", "-inf"] {
        assert_eq!(format!("{:e}", text.parse::<Wide>().unwrap()), text);
    }
}
