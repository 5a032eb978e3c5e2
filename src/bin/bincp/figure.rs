//! Real numbers as decimal text that JSON, a spreadsheet and a person all read.

use std::any::Any;
use std::fmt::{self, Display, Formatter, LowerExp};

use bincp::front::AsShown;
use bincp::front::numbers::{self, widen};
use bincp::{BigFloat, DoubleDouble, Field, Number};

/// A type of answer that can be printed.
pub trait Real: Field {
    /// Writes the fewest digits that read back as this number.
    fn shortest(&self, f: &mut Formatter<'_>) -> fmt::Result {
        lay_out(&format!("{self:e}"), || true, f)
    }
}

impl Real for f64 {
    /// Printing is a large part of a file's time, and the standard library is much slower at it.
    fn shortest(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(zmij::Buffer::new().format(*self + 0.0))
    }
}

impl Real for DoubleDouble {}
impl Real for BigFloat {}

/// A number to so many significant digits, or to as many as read back.
pub struct Figure<'a, T>(pub &'a T, pub Option<usize>);

impl<T: Real> Display for Figure<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.1 {
            None => self.0.shortest(f),
            Some(digits) => {
                let text = scientific(self.0, digits);
                // Zeros in place of dropped digits would show 169954 as another integer.
                lay_out(&text, || text.parse().is_ok_and(|shown: Number| shown == self.0.into()), f)
            }
        }
    }
}

/// A number to so many significant digits, beside an error bar that shows which of its zeros only hold a place.
pub struct Padded<'a, T>(pub &'a T, pub usize);

impl<T: Real> Display for Padded<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        lay_out(&scientific(self.0, self.1), || true, f)
    }
}

/// A decimal in scientific notation, with all its digits.
pub struct AllDigits<'a>(pub &'a str);

impl Display for AllDigits<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        lay_out(self.0, || true, f)
    }
}

/// Gives the exact value of a number's [`Figure`] with these `digits`.
pub fn as_printed(digits: Option<usize>) -> AsShown {
    fn text<T: Real>(number: &dyn Any, digits: Option<usize>) -> Option<String> {
        number.downcast_ref::<T>().map(|number| Figure(number, digits).to_string())
    }
    Box::new(move |number| {
        let texts = [text::<f64>, text::<DoubleDouble>, text::<BigFloat>];
        texts.iter().find_map(|text| text(number, digits)).unwrap_or_default().parse()
    })
}

/// A number for a sentence: so many significant digits, without trailing zeros.
pub fn brief(number: &Number, digits: usize) -> String {
    let near = number.to_f64();
    let text = if near.is_normal() && digits <= f64::DIGITS as usize {
        Figure(&near, Some(digits)).to_string()
    } else {
        Figure(&widen(number, 4 * digits as u32 + 64), Some(digits)).to_string()
    };
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let mantissa =
        if mantissa.contains('.') { mantissa.trim_end_matches('0').trim_end_matches('.') } else { mantissa };
    [mantissa, exponent].concat()
}

/// `d.ddde±x`, with this many digits.
fn scientific<T: Real>(x: &T, digits: usize) -> String {
    fn with_places(x: &dyn LowerExp, places: usize) -> String {
        format!("{x:.places$e}")
    }
    // A format string's precision has 16 bits, which is short of the limit on digits.
    if digits <= usize::from(u16::MAX) {
        return with_places(x, digits - 1);
    }
    numbers::scientific(&x.into(), digits)
}

/// Rewrites `d.ddde±x` without its exponent, where that takes no more than a few zeros. It gets zeros at its end only if it
/// `may_pad`.
fn lay_out(scientific: &str, may_pad: impl Fn() -> bool, f: &mut Formatter<'_>) -> fmt::Result {
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((scientific, "0"));
    let (sign, mantissa) = mantissa.split_at(usize::from(mantissa.starts_with('-')));
    let digits = mantissa.replace('.', "");
    match exponent.parse::<isize>() {
        _ if digits.starts_with('0') => f.write_str("0"),
        Ok(exponent @ -4..0) => write!(f, "{sign}0.{}{digits}", "0".repeat(exponent.unsigned_abs() - 1)),
        Ok(exponent @ 0..16) => match digits.split_at_checked(exponent.unsigned_abs() + 1) {
            Some((whole, "")) => write!(f, "{sign}{whole}"),
            Some((whole, fraction)) => write!(f, "{sign}{whole}.{fraction}"),
            None if exponent < 6 && may_pad() => {
                write!(f, "{sign}{digits:0<width$}", width = exponent.unsigned_abs() + 1)
            }
            None => f.write_str(scientific),
        },
        _ => f.write_str(scientific),
    }
}
