//! Reads a number from text, exactly.

use std::str::FromStr;

use super::arithmetic::Arithmetic;
use super::number::{Number, Rounding, Value};
use super::ratio::Ratio;
use super::real::Real;
use super::sign::Sign;
use super::twofold::Twofold;
use crate::error::Error;
use crate::error::limits::{MAX_DIGITS, MAX_EXPONENT};

/// Seventeen digits tell any two doubles apart, so more than that claims a finer rounding.
const DOUBLE_DIGITS: usize = 17;

/// So many digits always fit an `i128`.
const SHORT_DIGITS: usize = 38;

impl FromStr for Number {
    type Err = Error;

    /// Reads an integer, a fraction of integers, or a decimal with an exponent after `e` or Fortran's `D`.
    /// The minus sign may be `−`. NaN, infinities and sizes past the [limits](crate::limits) are errors.
    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let (negative, unsigned) = split_sign(text);
        let Some((above, below)) = unsigned.split_once('/') else {
            return decimal(negative, unsigned, text);
        };
        let integer = |digits: &str| match digits.trim() {
            digits if digits.is_empty() || !all_digits(digits) => Err(Error::not_a_number(text)),
            digits if digits.len() > MAX_DIGITS => Err(Error::TooManyDigits { digits: digits.len() }),
            digits => Ok(Ratio::from_digits(digits)),
        };
        let above = integer(above)?;
        let below = integer(below)?;
        if below.sign() == Sign::Zero {
            return Err(Error::ZeroDenominator);
        }
        Ok(if negative { -above / below } else { above / below }.into())
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Splits off the leading digits.
fn take_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

/// Reads `unsigned`, which is `text` without its sign.
fn decimal(negative: bool, unsigned: &str, text: &str) -> Result<Number, Error> {
    let (whole, rest) = take_digits(unsigned);
    let typed_exact = rest.is_empty();
    let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), take_digits);
    let (falling, power) = match rest.strip_prefix(['e', 'E', 'd', 'D']) {
        Some(power) => split_sign(power),
        None if rest.is_empty() => (false, "0"),
        None => return Err(Error::not_a_number(text)),
    };
    if whole.len() + fraction.len() == 0 || power.is_empty() || !all_digits(power) {
        return Err(Error::not_a_number(text));
    }
    let power =
        power.parse::<u32>().ok().filter(|&power| power <= MAX_EXPONENT).ok_or(Error::ExponentTooLarge)?;
    let exponent = if falling { -i64::from(power) } else { i64::from(power) } - fraction.len() as i64;

    let whole = whole.trim_start_matches('0');
    let fraction = if whole.is_empty() { fraction.trim_start_matches('0') } else { fraction };
    let count = whole.len() + fraction.len();
    if count > MAX_DIGITS {
        return Err(Error::TooManyDigits { digits: count });
    }
    let leading = exponent + count as i64 - 1;
    if count > 0 && leading.abs() > i64::from(MAX_EXPONENT) {
        return Err(Error::ExponentTooLarge);
    }

    let digits = || [whole, fraction].concat();
    let size: f64 =
        unsigned.parse().or_else(|_| format!("0{}e{exponent}", digits()).parse()).unwrap_or(f64::NAN);
    let significand = (count <= SHORT_DIGITS)
        .then(|| whole.bytes().chain(fraction.bytes()).fold(0, |n, digit| 10 * n + i128::from(digit - b'0')));
    let printed_long = || {
        significand.is_some_and(|significand| plainly_rounds_to(size, significand, exponent))
            || format!("{size:.*e}", count - 1).replace('.', "") == format!("{}e{leading}", digits())
    };
    let rounding = match count {
        _ if typed_exact => Rounding::Exact,
        // The standard library prints no more than 2¹⁶ digits.
        _ if count <= DOUBLE_DIGITS || count < usize::from(u16::MAX) && printed_long() => {
            Rounding::Printed(count as u32)
        }
        _ => Rounding::Digits(count as u32),
    };
    let sign = if negative { -1 } else { 1 };
    let value = if count == 0 {
        Value::Binary(0.0, 0.0)
    } else if let Some(significand) = significand {
        Value::Decimal {
            significand: sign * significand,
            exponent: exponent as i32,
            nearest: sign as f64 * size,
        }
    } else {
        let size = Ratio::from_digits(&digits()).times_power_of_ten(exponent);
        Value::Ratio(Box::new(if negative { -size } else { size }))
    };
    Ok(Number { value, rounding })
}

/// Whether `x` is clearly within half a unit of `significand·10^exponent`. NumPy writes every number with 19 digits,
/// and this is many times faster than printing `x` again.
fn plainly_rounds_to(x: f64, significand: i128, exponent: i64) -> bool {
    let scale = Twofold::new(10.0).power(exponent.unsigned_abs() as usize);
    let units = if exponent < 0 { Twofold::new(x) * scale } else { Twofold::new(x) / scale };
    let high = significand as f64;
    // With up to 22 digits and a normal x, the rounding here is below a millionth of a unit.
    high < 1e22
        && x.normal()
        && (units - Twofold::sum(high, (significand - high as i128) as f64)).high.abs() < 0.499
}
