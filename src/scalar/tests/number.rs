//! Numbers are read, compared and rounded by their exact values.

use fastrand::Rng;

use super::{double, exact};
use crate::error::Error;
use crate::scalar::number::Rounding;
use crate::scalar::{Arithmetic, Number, Ratio, Real, Twofold};

fn read(text: &str) -> Number {
    text.parse().unwrap()
}

#[test]
fn text_is_read_exactly() {
    let long = format!("0.{}", "5".repeat(45));
    let fraction = format!("{}/2{}", "1".repeat(45), "0".repeat(44));
    let cases = [("−12", "-12"), ("+6/4", "3/2"), ("1.0D-3", "1/1000"), (" .50 ", "1/2"), ("-5.e2", "-500")];
    for (text, value) in cases.into_iter().chain([("1e−2", "1/100"), ("-0.0", "0"), (&long, &fraction)]) {
        assert_eq!(read(text).to_string(), value);
        assert_eq!(read(text).to_f64(), read(value).to_f64());
    }
    assert_eq!(format!("{:>6}|{:+}", read("-1/3"), read("2")), "  -1/3|+2");
    assert_eq!(Number::from(u128::MAX).to_string(), u128::MAX.to_string());
    assert_eq!(Number::from(i128::MIN).to_string(), i128::MIN.to_string());
}

#[test]
fn only_digits_beyond_a_double_claim_a_finer_rounding() {
    assert_eq!(read("100000000000000000000001").rounding, Rounding::Exact);
    assert_eq!(read("0.30000000000000004").rounding, Rounding::Printed(17));
    assert_eq!(read("1.000000000000000056e-01").rounding, Rounding::Printed(19));
    assert_eq!(read("1.000000000000000057e-01").rounding, Rounding::Digits(19));
}

#[test]
fn bad_text_names_its_fault() {
    let fault = |text: &str| text.parse::<Number>().unwrap_err();
    for text in ["", "-", ".", "e5", "1e", "1e+", "nan", "inf", "1/", "1.5/2", "--1", "1 2", "0x10", "１"] {
        assert_eq!(fault(text), Error::not_a_number(text));
    }
    assert_eq!(fault("1/00"), Error::ZeroDenominator);
    for text in ["1e100001", "10e100000", "0.1e-100000", "1e99999999999999999999"] {
        assert_eq!(fault(text), Error::ExponentTooLarge);
    }
    assert_eq!(fault(&"7".repeat(100_001)), Error::TooManyDigits { digits: 100_001 });
}

#[test]
fn a_fraction_beside_a_tie_rounds_to_the_nearer_double() {
    let mut random = Rng::with_seed(7);
    for exponent in (-1074..-1015).chain([-1, 0, 52, 1022]) {
        let below = double(&mut random, exponent).abs();
        let [low, high] = [below, below.next_up()].map(Ratio::from_f64);
        let tie = low.plus(&high).shifted(-1);
        let nudge = (high - low).shifted(-80);
        assert_eq!(Number::from(tie.minus(&nudge)).to_f64(), below);
        assert_eq!(Number::from(tie.plus(&nudge)).to_f64(), below.next_up());
    }
    let least = Ratio::integer(1).shifted(-1075);
    assert_eq!(least.to_f64(), 0.0);
    assert_eq!(least.plus(&least.clone().shifted(-80)).to_f64(), 5e-324);
}

#[test]
fn order_is_that_of_the_exact_values() {
    let rising = [
        f64::NEG_INFINITY.into(),
        read("-1e400"),
        0.into(),
        read("1e-400"),
        read("4.9e-324"),
        5e-324.into(),
        read("1/10"),
        0.1.into(),
        Twofold::sum(0.1, 1e-40).to_number(),
        f64::MAX.into(),
        read("1e400"),
        read("2e400"),
        f64::INFINITY.into(),
    ];
    for (i, a) in rising.iter().enumerate() {
        assert!(rising.iter().enumerate().all(|(j, b)| a.partial_cmp(b) == i.partial_cmp(&j)), "{a:?}");
        assert_eq!(a.partial_cmp(&f64::NAN.into()), None);
    }
}

#[test]
fn a_shift_brings_back_what_is_beyond_the_range_of_a_double() {
    for text in ["1.7e-400", "-3e-320", "1/3", "2.5e308", "-7e5000"] {
        let number = read(text);
        let shift = -number.exponent().unwrap();
        let truth = number.to_ratio().shifted(shift);
        assert!((0.5..=2.0).contains(&truth.to_f64().abs()), "{text}");
        assert_eq!(0.0.rounded(&number, shift), truth.to_f64());
        let wide = Twofold::<f64>::default().rounded(&number, shift);
        assert!((exact(&wide) - truth).size() <= Ratio::integer(1).shifted(-106));
    }
}
