//! The types that an answer can have.

use std::fmt::{Debug, Display, LowerExp};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Number, Real, twofold};

/// A type in which answers are given: `f64`, [`DoubleDouble`](crate::DoubleDouble) and, with the `mpfr`
/// feature, `Mp<BITS>` and `BigFloat`.
///
/// The trait is sealed: name it in your own bounds, beside `num_traits` or `nalgebra::RealField` where you
/// need constants or functions.
pub trait Field:
    Sealed
    + Clone
    + Debug
    + Display
    + LowerExp
    + PartialOrd
    + Into<Number>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Send
    + Sync
    + 'static
{
}

/// What the solver needs of a [`Field`]. It works in [`Real`]s, and is compiled once for all fields.
pub trait Sealed {
    #[doc(hidden)]
    const FORMAT: Format;

    /// The nearest value of the type. `bits` matters only where the precision is chosen at run time.
    #[doc(hidden)]
    fn from_number(number: &Number, bits: u32) -> Self;
}

/// How a [`Field`] stores its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Double,
    DoubleDouble,
    #[cfg(feature = "mpfr")]
    Mpfr(u32),
    /// MPFR, at a precision that the caller or the problem has yet to give.
    #[cfg(feature = "mpfr")]
    RunTime,
}

impl Format {
    /// The bits of the significand: the format's ε is `2^(1 − bits)`.
    pub(crate) const fn bits(self) -> u32 {
        match self {
            Self::DoubleDouble => twofold::BITS,
            #[cfg(feature = "mpfr")]
            Self::Mpfr(bits) => bits,
            _ => f64::MANTISSA_DIGITS,
        }
    }

    /// Whether `x` can be stored without overflow, and without losing bits to underflow.
    pub(crate) fn holds<F: Real>(self, x: &F) -> bool {
        let least = match self {
            Self::Double => f64::MIN_POSITIVE,
            Self::DoubleDouble => f64::MIN_POSITIVE / f64::EPSILON,
            #[cfg(feature = "mpfr")]
            _ => return x.finite(),
        };
        x.vanishes() || (least..=f64::MAX).contains(&x.convert(&0.0).abs())
    }

    /// `number` rounded to this format.
    pub(crate) fn store_number(self, number: &Number) -> Number {
        match self {
            Self::Double => number.to_f64().into(),
            Self::DoubleDouble => twofold::Twofold::<f64>::default().rounded(number, 0).to_number(),
            #[cfg(feature = "mpfr")]
            _ => super::BigFloat::zero(self.bits()).rounded(number, 0).to_number(),
        }
    }

    /// `x` rounded to this format.
    pub(crate) fn store<F: Real>(self, x: &F) -> Number {
        self.store_number(&x.to_number())
    }
}

impl Sealed for f64 {
    const FORMAT: Format = Format::Double;

    #[inline]
    fn from_number(number: &Number, _bits: u32) -> Self {
        number.to_f64()
    }
}

impl Field for f64 {}
