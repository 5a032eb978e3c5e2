//! A real number held exactly as it was given, so that every rung can start again from it.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

use super::backend::{Float, sum_of_doubles};
use super::exponent::{float_shift, shifted, split};
use super::ratio::Ratio;
use super::sign::Sign;
use crate::error::Error;
use crate::error::limits::MAX_EXPONENT;

/// A real number, kept exactly as it was given or typed, together with how it was rounded, if it was.
///
/// Integers, rationals and text such as `7` or `1/3` are *exact*. Floats and text with a decimal point or
/// an exponent are *rounded*. Wherever bincp takes a number it takes `impl Into<Number>`, so you name this
/// type only to parse text or to read an exact result. It prints exactly, as an integer or a fraction.
///
/// ```
/// use bincp::Number;
///
/// let tenth: Number = "0.1".parse()?;
/// assert_eq!(tenth.to_string(), "1/10");
/// assert!(!tenth.is_exact() && tenth < Number::from(0.1));
/// # Ok::<(), bincp::Error>(())
/// ```
///
/// The text keeps the value, but not the rounding. A float prints as a fraction, and that fraction parses as an exact
/// number. Entries that are printed and read back therefore lose their tolerance, and their verdict can change. To keep it,
/// give the new problem the old one's tolerance.
///
/// ```
/// use bincp::{BinaryTensor, Number};
///
/// let rounded = BinaryTensor::new([1.0, 0.1, 0.01])?;
/// let read_back: Result<Vec<Number>, _> = rounded.entries().iter().map(|x| x.to_string().parse()).collect();
/// let exact = BinaryTensor::new(read_back?)?;
/// assert!(rounded.decompose()?.cp().is_some());
/// assert!(exact.decompose()?.cp().is_none());
/// assert!(exact.with_tolerance(rounded.tolerance())?.decompose()?.cp().is_some());
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone)]
pub struct Number {
    pub(super) value: Value,
    pub(super) rounding: Rounding,
}

/// A double that is shifted by more bits than this is held as a long float. As a fraction it would spell out every zero.
const LONGEST_SHIFT: u64 = 1022;

#[derive(Clone)]
pub(super) enum Value {
    /// A double-double. This alone may be NaN or infinite.
    Binary(f64, f64),
    /// `significand·10^exponent`: what a file holds, without an allocation.
    Decimal {
        significand: i128,
        exponent: i32,
        nearest: f64,
    },
    Ratio(Box<Ratio>),
    Float(Float),
}

/// How much was kept of a number before bincp saw it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rounding {
    Exact,
    Bits(u32),
    Digits(u32),
    /// A double, printed with so many significant digits.
    Printed(u32),
}

impl Rounding {
    pub const DOUBLE: Self = Self::Bits(f64::MANTISSA_DIGITS);

    /// How many bits follow the leading one; none for an exact number.
    fn fineness(self) -> f64 {
        match self {
            Self::Exact => -1.0,
            Self::Bits(bits) => f64::from(bits - 1),
            Self::Printed(_) => Self::DOUBLE.fineness(),
            Self::Digits(digits) => f64::from(digits - 1) * std::f64::consts::LOG2_10,
        }
    }

    /// The finest of these numbers'.
    fn of_all<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Self {
        let roundings = numbers.into_iter().map(|number| number.rounding);
        let finer = |a: Self, b: Self| if a != b && a.fineness() <= b.fineness() { b } else { a };
        roundings.fold(Self::Exact, finer)
    }
}

impl Number {
    /// Whether the number is an integer or a fraction, and not a rounded value.
    pub fn is_exact(&self) -> bool {
        self.rounding == Rounding::Exact
    }

    /// The nearest `f64`, which is zero or infinite for a number beyond its range.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match self.value {
            Value::Binary(nearest, _) | Value::Decimal { nearest, .. } => nearest,
            _ => self.shifted_to_f64(0),
        }
    }

    /// The nearest `f32`.
    pub(crate) fn to_f32(&self) -> f32 {
        // Rounding twice errs only if the double falls just between two singles, and then its last 28 bits are zero.
        let double = self.to_f64();
        let may_be_tie = double.is_normal() && double.to_bits().trailing_zeros() >= 28;
        match may_be_tie.then(|| self.partial_cmp(&double.into())).flatten() {
            Some(Ordering::Less) => double.next_down() as f32,
            Some(Ordering::Greater) => double.next_up() as f32,
            _ => double as f32,
        }
    }

    /// The `f64` nearest to `self·2^shift`.
    #[inline(never)]
    pub(super) fn shifted_to_f64(&self, shift: i64) -> f64 {
        match &self.value {
            Value::Binary(high, _) => shifted(*high, shift),
            Value::Decimal { nearest, .. } if shift == 0 || nearest.is_normal() => shifted(*nearest, shift),
            Value::Float(x) => (x.clone() << float_shift(shift)).to_f64(),
            _ => self.to_ratio().shifted(shift).to_f64(),
        }
    }

    pub(super) fn from_float(x: Float) -> Self {
        if x.is_finite() {
            Self { rounding: Rounding::Bits(x.prec()), value: Value::Float(x) }
        } else {
            x.to_f64().into()
        }
    }

    #[inline]
    pub(super) fn binary(high: f64, low: f64, bits: u32) -> Self {
        Self { value: Value::Binary(high, low), rounding: Rounding::Bits(bits) }
    }

    /// The same value, read as exact.
    pub(crate) fn into_exact(self) -> Self {
        Self { rounding: Rounding::Exact, ..self }
    }

    /// `multiple·ε`, for the ε of so many `bits`.
    pub(crate) fn epsilons(multiple: u32, bits: u32) -> Self {
        match bits {
            ..=1000 => shifted(multiple.into(), 1 - i64::from(bits)).into(),
            _ => Ratio::integer(multiple.into()).shifted(1 - i64::from(bits)).into(),
        }
    }

    /// `multiple·ε`, with ε the finest relative spacing to which any of `numbers` was rounded; 0 if none was.
    pub(crate) fn spacing(numbers: &[Self], multiple: u32) -> Self {
        match Rounding::of_all(numbers) {
            Rounding::Exact => 0.into(),
            Rounding::Bits(bits) => Self::epsilons(multiple, bits),
            Rounding::Printed(_) => Self::epsilons(multiple, f64::MANTISSA_DIGITS),
            Rounding::Digits(digits) => {
                Ratio::integer(multiple.into()).times_power_of_ten(1 - i64::from(digits)).into()
            }
        }
    }

    /// A `value` that was worked out from `sources`. It is rounded if any of them is, and as the finest is.
    pub(crate) fn derived<'a>(value: Ratio, sources: impl IntoIterator<Item = &'a Self>) -> Self {
        Self { rounding: Rounding::of_all(sources), ..value.into() }
    }

    /// The most [digits](Self::shown_digits) that one of `numbers` shows.
    pub(crate) fn most_shown_digits(numbers: &[Self]) -> u32 {
        numbers.iter().map(Self::shown_digits).max().unwrap_or(0)
    }

    /// The significant digits that a rounded number shows: those it was typed with, or the fewest that read back as it.
    /// An exact number and zero show none.
    pub(crate) fn shown_digits(&self) -> u32 {
        let count = |text: String| {
            text.bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count() as u32
        };
        match self.rounding {
            _ if self.is_zero() => 0,
            Rounding::Exact => 0,
            Rounding::Printed(digits) | Rounding::Digits(digits) => digits,
            Rounding::Bits(f32::MANTISSA_DIGITS) if (self.to_f64() as f32).is_normal() => {
                count(format!("{:e}", self.to_f64() as f32))
            }
            Rounding::DOUBLE if self.to_f64().is_normal() => count(format!("{:e}", self.to_f64())),
            Rounding::Bits(bits) => (f64::from(bits) * std::f64::consts::LOG10_2).ceil() as u32,
        }
    }

    /// The exact value of a finite number.
    pub(crate) fn to_ratio(&self) -> Ratio {
        match &self.value {
            Value::Binary(high, 0.0) => Ratio::from_f64(*high),
            Value::Binary(high, low) => Ratio::from_f64(*high) + Ratio::from_f64(*low),
            Value::Decimal { significand, exponent, .. } => {
                Ratio::integer(*significand).times_power_of_ten((*exponent).into())
            }
            Value::Ratio(x) => (**x).clone(),
            Value::Float(x) => Ratio(x.to_rational().unwrap_or_default()),
        }
    }

    /// The same, without a copy of a number that is held as a fraction.
    pub(super) fn as_ratio(&self) -> Cow<'_, Ratio> {
        if let Value::Ratio(x) = &self.value { Cow::Borrowed(x) } else { Cow::Owned(self.to_ratio()) }
    }

    /// The bits of a finite number's numerator and denominator together.
    pub(crate) fn fraction_bits(&self) -> u64 {
        self.as_ratio().lengths().iter().sum()
    }

    /// An upper bound on those bits, found without forming the fraction.
    pub(crate) fn most_bits(&self) -> u64 {
        let of_double = |x: f64| if x == 0.0 { 0 } else { 2 * 53 + split(x).1.unsigned_abs() };
        match &self.value {
            Value::Binary(high, low) => of_double(*high) + 2 * of_double(*low),
            Value::Decimal { exponent, .. } => 128 + 4 * u64::from(exponent.unsigned_abs()),
            Value::Ratio(x) => x.lengths().iter().sum(),
            Value::Float(x) => 2 * u64::from(x.prec()) + u64::from(x.get_exp().map_or(0, i32::unsigned_abs)),
        }
    }

    #[inline]
    pub(crate) fn is_finite(&self) -> bool {
        !matches!(self.value, Value::Binary(high, low) if !(high.is_finite() && low.is_finite()))
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        self.sign() == Sign::Zero
    }

    /// Unsure for NaN alone.
    #[inline]
    pub(crate) fn sign(&self) -> Sign {
        let order = match &self.value {
            Value::Binary(high, _) => high.partial_cmp(&0.0),
            Value::Decimal { significand, .. } => significand.partial_cmp(&0),
            Value::Ratio(x) => return x.sign(),
            Value::Float(x) => x.cmp0(),
        };
        match order {
            Some(Ordering::Less) => Sign::Negative,
            Some(Ordering::Equal) => Sign::Zero,
            Some(Ordering::Greater) => Sign::Positive,
            None => Sign::Unsure,
        }
    }

    /// Refuses an exponent past the limit, whose exact value would take unbounded memory.
    #[inline]
    pub(crate) fn check_size(&self) -> Result<(), Error> {
        // The binary exponent is known to within 1, and a decimal one of 100,000 reaches up to 10¹⁰⁰⁰⁰¹.
        const MOST: i64 = ((MAX_EXPONENT + 1) as f64 * std::f64::consts::LOG2_10) as i64 + 2;
        let is_double = matches!(self.value, Value::Binary(..));
        if !is_double && self.exponent().is_some_and(|exponent| exponent.abs() > MOST) {
            return Err(Error::ExponentTooLarge);
        }
        Ok(())
    }

    /// Refuses the first of the argument `name` that is past the limits, is not finite, or is not what is `needed`.
    pub(crate) fn check_all(
        name: &'static str,
        numbers: &[Self],
        needed: &'static str,
        suits: impl Fn(&Self) -> bool,
    ) -> Result<(), Error> {
        for (index, number) in numbers.iter().enumerate() {
            // The size comes first, since `suits` may form the number's fraction.
            number.check_size()?;
            if !number.is_finite() || !suits(number) {
                return Err(Error::BadArgument { name, index, needed });
            }
        }
        Ok(())
    }

    /// `self·2^shift`, exactly, for a finite number.
    pub(crate) fn shifted(self, shift: i64) -> Self {
        let value = match self.value {
            value if shift == 0 => value,
            Value::Float(x) => Value::Float(x << float_shift(shift)),
            Value::Binary(high, low) if shift.unsigned_abs() > LONGEST_SHIFT => {
                let span = if low == 0.0 { 0 } else { (split(high).1 - split(low).1) as u32 };
                let exact = sum_of_doubles(span + f64::MANTISSA_DIGITS + 1, high, low);
                Value::Float(exact << float_shift(shift))
            }
            _ => Value::Ratio(Box::new(self.to_ratio().shifted(shift))),
        };
        Self { value, rounding: self.rounding }
    }

    /// `self + other`, exactly, for finite numbers.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        if let (&Value::Binary(a, 0.0), &Value::Binary(b, 0.0)) = (&self.value, &other.value)
            && (a + b) - a == b
            && (a + b) - b == a
        {
            return Self { value: Value::Binary(a + b, 0.0), rounding: Rounding::of_all([self, other]) };
        }
        Self::derived(self.to_ratio() + other.to_ratio(), [self, other])
    }

    /// `self − other`, likewise.
    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self::derived(self.to_ratio() - other.to_ratio(), [self, other])
    }

    /// `log₂|self|` to about 16 digits.
    pub(crate) fn log2_size(&self) -> f64 {
        let rough = self.exponent().unwrap_or(0);
        libm::log2(self.shifted_to_f64(-rough).abs()) + rough as f64
    }

    /// `log₂|self|` to within 1, or `None` for zero.
    #[inline]
    pub(crate) fn exponent(&self) -> Option<i64> {
        (!self.is_zero()).then(|| match &self.value {
            Value::Binary(x, _) => split(*x).1,
            Value::Decimal { nearest, .. } if nearest.is_normal() => split(*nearest).1,
            Value::Decimal { significand, exponent, .. } => {
                (f64::from(*exponent) * std::f64::consts::LOG2_10 + libm::log2((*significand as f64).abs()))
                    as i64
            }
            Value::Ratio(x) => x.lengths()[0] as i64 - x.lengths()[1] as i64,
            Value::Float(x) => x.get_exp().map_or(0, |exponent| i64::from(exponent) - 1),
        })
    }
}

impl From<Ratio> for Number {
    fn from(x: Ratio) -> Self {
        Self { value: Value::Ratio(Box::new(x)), rounding: Rounding::Exact }
    }
}

impl From<f64> for Number {
    #[inline]
    fn from(x: f64) -> Self {
        Self::binary(x, 0.0, f64::MANTISSA_DIGITS)
    }
}

impl From<Number> for f64 {
    /// The nearest value.
    #[inline]
    fn from(x: Number) -> Self {
        x.to_f64()
    }
}

impl From<&Number> for f64 {
    /// The nearest value.
    #[inline]
    fn from(x: &Number) -> Self {
        x.to_f64()
    }
}

impl From<f32> for Number {
    fn from(x: f32) -> Self {
        Self::binary(x.into(), 0.0, f32::MANTISSA_DIGITS)
    }
}

impl From<i128> for Number {
    #[inline]
    fn from(n: i128) -> Self {
        if n.unsigned_abs() < 1 << f64::MANTISSA_DIGITS {
            Self::from(n as i64 as f64).into_exact()
        } else {
            Ratio::integer(n).into()
        }
    }
}

impl From<u128> for Number {
    fn from(n: u128) -> Self {
        (Ratio::integer((n >> 1) as i128).shifted(1) + Ratio::integer((n & 1) as i128)).into()
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Number {
            #[inline]
            fn from(n: $integer) -> Self {
                Self::from(n as i128)
            }
        }
    )*};
}

from_integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

impl<T: Clone + Into<Number>> From<&T> for Number {
    fn from(x: &T) -> Self {
        x.clone().into()
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    /// Compares the exact values.
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        // Rounding keeps the order, so only a tie needs a closer look.
        let rough = self.to_f64().partial_cmp(&other.to_f64())?;
        Some(rough.then_with(|| match (&self.value, &other.value) {
            _ if !self.is_finite() || !other.is_finite() => {
                let beyond = |x: &Self| if x.is_finite() { 0.0 } else { x.to_f64() };
                beyond(self).total_cmp(&beyond(other))
            }
            (Value::Binary(_, a), Value::Binary(_, b)) => a.partial_cmp(b).unwrap_or(Ordering::Equal),
            (
                Value::Decimal { significand: a, exponent, .. },
                Value::Decimal { significand: b, exponent: other, .. },
            ) if exponent == other => a.cmp(b),
            (Value::Float(a), Value::Float(b)) => a.partial_cmp(b).unwrap_or(Ordering::Equal),
            _ => self.to_ratio().cmp(&other.to_ratio()),
        }))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_finite() { self.to_ratio().fmt(f) } else { self.to_f64().fmt(f) }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value {
            Value::Binary(x, 0.0) if !self.is_exact() => write!(f, "{x:?}"),
            Value::Decimal { significand, exponent, .. } => write!(f, "{significand}e{exponent}"),
            _ => write!(f, "{self}"),
        }
    }
}
