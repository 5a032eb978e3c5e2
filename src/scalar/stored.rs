//! A number as text that keeps both its value and its rounding.
//!
//! | text | is |
//! | --- | --- |
//! | `-1/3` | an exact integer or fraction |
//! | `1e-1;f64` | the nearest double, which may be `-0e0`, `inf` or `NaN` |
//! | `VALUE;bits=N` | a binary float of N bits |
//! | `VALUE;digits=N` | a decimal of N digits |
//! | `VALUE;printed=N` | a double that was printed with N digits |
//!
//! A VALUE is exact. It is a fraction, or `MeE` for `M·10^E`, or `MpE` for `M·2^E`.

use super::arithmetic::Arithmetic;
use super::backend::{Float, bit_length, odd_part, sum_of_doubles};
use super::number::{Number, Rounding, Value};
use super::ratio::Ratio;
use super::sign::Sign;
use crate::error::Error;
use crate::error::limits::{MAX_BITS, MAX_DIGITS, MAX_EXPONENT};

/// Every double-double is a multiple of 2⁻¹⁰⁷⁴, and is below 2¹⁰²⁴.
const WIDEST_DOUBLE_DOUBLE: u64 = 1074 + 1024;

impl Number {
    pub(crate) fn to_stored(&self) -> String {
        let value = match &self.value {
            _ if self.is_exact() => return self.to_string(),
            Value::Binary(high, low)
                if !self.is_finite() || *low == 0.0 && self.rounding == Rounding::DOUBLE =>
            {
                return format!("{high:e};f64");
            }
            _ if self.is_zero() => if self.to_f64().is_sign_negative() { "-0" } else { "0" }.into(),
            Value::Binary(..) => {
                let [above, below] = self.to_ratio().parts();
                format!("{}p{}", Ratio::from(above), 1 - below.bits() as i64)
            }
            Value::Decimal { significand, exponent, .. } if exponent.unsigned_abs() <= MAX_EXPONENT => {
                format!("{significand}e{exponent}")
            }
            Value::Float(x) => {
                let (significand, exponent) = odd_part(x);
                format!("{significand}p{exponent}")
            }
            Value::Decimal { .. } | Value::Ratio(_) => self.to_string(),
        };
        match self.rounding {
            Rounding::Exact => value,
            Rounding::Bits(bits) => format!("{value};bits={bits}"),
            Rounding::Digits(digits) => format!("{value};digits={digits}"),
            Rounding::Printed(digits) => format!("{value};printed={digits}"),
        }
    }

    pub(crate) fn from_stored(text: &str) -> Result<Self, Error> {
        let bad = || Error::not_a_number(text);
        let Some((value, kind)) = text.split_once(';') else {
            return fraction(text).map(Self::from).ok_or_else(bad);
        };
        if kind == "f64" {
            return value.parse::<f64>().map(Self::from).map_err(|_| bad());
        }
        let (name, count) = kind.split_once('=').ok_or_else(bad)?;
        let rounding = match (name, count.parse::<u32>().map_err(|_| bad())?) {
            ("bits", bits @ 1..=MAX_BITS) => Rounding::Bits(bits),
            ("digits", digits @ 1..) if digits as usize <= MAX_DIGITS => Rounding::Digits(digits),
            ("printed", digits) if digits as usize <= MAX_DIGITS => Rounding::Printed(digits),
            _ => return Err(bad()),
        };
        let number = match value.split_once('p') {
            Some((significand, exponent)) => {
                binary(integer(significand).ok_or_else(bad)?, exponent.parse().map_err(|_| bad())?, rounding)?
            }
            None if value == "-0" => (-0.0).into(),
            None if value.contains('e') => value.parse()?,
            None => fraction(value).ok_or_else(bad)?.into(),
        };
        Ok(Self { rounding, ..number })
    }

    /// The bits that hold a binary float exactly, and 0 for any other number. A double-double can span more than its precision.
    pub(crate) fn binary_bits(&self) -> u32 {
        let Rounding::Bits(bits) = self.rounding else { return 0 };
        match self.value {
            Value::Binary(high, low) if low != 0.0 && self.is_finite() => {
                let (odd, _) = odd_part(&sum_of_doubles(WIDEST_DOUBLE_DOUBLE as u32, high, low));
                bits.max(bit_length(&odd) as u32)
            }
            _ => bits,
        }
    }
}

/// It may be longer than any input, as a certificate's can be.
fn fraction(text: &str) -> Option<Ratio> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    Some(integer(above)? / integer(below).filter(|below| below.sign() == Sign::Positive)?)
}

fn integer(text: &str) -> Option<Ratio> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| Ratio::from_digits(text))
}

/// `significand·2^exponent`, held as a float where one can hold it. A fraction would spell out every zero.
fn binary(significand: Ratio, exponent: i32, rounding: Rounding) -> Result<Number, Error> {
    let [length, _] = significand.lengths();
    if length.max(exponent.unsigned_abs().into()) <= WIDEST_DOUBLE_DOUBLE {
        let value = significand.clone().shifted(exponent.into());
        let high = value.to_f64();
        let rest = value.minus(&Ratio::from_f64(high));
        if high.is_finite() && Ratio::from_f64(rest.to_f64()) == rest {
            return Ok(Number { value: Value::Binary(high, rest.to_f64()), rounding });
        }
    }
    let bits = u32::try_from(length).ok().filter(|&bits| bits <= MAX_BITS).ok_or(Error::BadPrecision)?;
    let float = Float::with_val(bits.max(1), &significand.0) << exponent;
    if float.is_normal() { Ok(Number::from_float(float)) } else { Err(Error::ExponentTooLarge) }
}
