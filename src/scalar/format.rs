//! How an answer stores its numbers, and which numbers it can hold.

use super::number::Number;
use super::real::Real;
use super::sign::Sign;
use super::twofold::Twofold;
use crate::error::{DOUBLE_DOUBLE_BITS, Error, Precision};

/// How a [`Field`](crate::Field) stores its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// `f32`, which is only stored: no rung works in it.
    Single,
    Double,
    DoubleDouble,
    Mpfr(u32),
    /// MPFR, at a precision that the caller or the problem has yet to give.
    RunTime,
}

impl Format {
    /// The bits of the significand: the format's ε is `2^(1 − bits)`.
    #[inline]
    pub(crate) const fn bits(self) -> u32 {
        match self {
            Self::Single => f32::MANTISSA_DIGITS,
            Self::DoubleDouble => DOUBLE_DOUBLE_BITS,
            Self::Mpfr(bits) => bits,
            _ => f64::MANTISSA_DIGITS,
        }
    }

    /// The format's ε, which is 0 if no double is that small.
    #[inline]
    pub(crate) fn epsilon(self) -> f64 {
        1.0.shifted(1 - i64::from(self.bits()))
    }

    /// The spacing of the format's subnormal numbers. MPFR has none.
    #[inline]
    pub(crate) fn grain(self) -> f64 {
        match self {
            Self::Single => f32::from_bits(1).into(),
            Self::Double | Self::DoubleDouble => f64::from_bits(1),
            _ => 0.0,
        }
    }

    /// The lowest rung that has all the bits of this format.
    pub(crate) fn working(self) -> Self {
        if self == Self::Single { Self::Double } else { self }
    }

    /// Whether it is made of the processor's floats, and so has their narrow range.
    pub(crate) fn is_hardware(self) -> bool {
        matches!(self, Self::Single | Self::Double | Self::DoubleDouble)
    }

    /// So many ε for `each` of `len` entries, as a tolerance.
    pub(crate) fn epsilons(self, each: u32, len: usize) -> Number {
        Number::epsilons(each * len as u32, self.bits()).into_exact()
    }

    pub(crate) fn precision(self) -> Precision {
        match self {
            Self::Single | Self::Double => Precision::Double,
            Self::DoubleDouble => Precision::DoubleDouble,
            _ => Precision::Mpfr(self.bits()),
        }
    }

    /// Whether `x` can be stored without overflow, and without losing bits to underflow.
    pub(crate) fn holds<F: Real>(self, x: &F) -> bool {
        let range = match self {
            Self::Single => f32::MIN_POSITIVE.into()..=f32::MAX.into(),
            Self::Double => f64::MIN_POSITIVE..=f64::MAX,
            Self::DoubleDouble => f64::MIN_POSITIVE / f64::EPSILON..=f64::MAX,
            _ => return x.finite(),
        };
        x.vanishes() || range.contains(&x.nearest_double().abs())
    }

    /// `number` rounded to this format.
    pub(crate) fn store_number(self, number: &Number) -> Number {
        match self {
            Self::Single => number.to_f32().into(),
            Self::Double => number.to_f64().into(),
            Self::DoubleDouble => Twofold::<f64>::default().rounded(number, 0).to_number(),
            _ => super::big_float::BigFloat::zero(self.bits()).rounded(number, 0).to_number(),
        }
    }

    /// The leading double of `number` as a hardware format stores it. That shows whether it overflows or underflows.
    #[inline]
    pub(crate) fn rough(self, number: &Number) -> f64 {
        if self == Self::Single { number.to_f32().into() } else { number.to_f64() }
    }

    /// `number` rounded to this format, unless the format does not [hold](Self::holds) it.
    pub(crate) fn store_within_range(self, number: &Number) -> Result<Number, Error> {
        let stored = self.store_number(number);
        let is_held =
            !self.is_hardware() || self.holds(&stored.to_f64()) && stored.is_zero() == number.is_zero();
        if is_held { Ok(stored) } else { Err(Error::OutOfRange) }
    }

    /// An error estimate in this format. It needs few digits, but must not become zero.
    pub(crate) fn store_error(self, error: &Number) -> Result<Number, Error> {
        let stored = self.store_number(error);
        match stored.sign() {
            _ if !stored.is_finite() => Err(Error::OutOfRange),
            Sign::Zero if !error.is_zero() && self == Self::Single => Ok(f32::from_bits(1).into()),
            Sign::Zero if !error.is_zero() => Ok(f64::from_bits(1).into()),
            _ => Ok(stored),
        }
    }

    /// `x` rounded to this format.
    pub(crate) fn store<F: Real>(self, x: &F) -> Number {
        if self == Self::Double { x.nearest_double().into() } else { self.store_number(&x.to_number()) }
    }
}
