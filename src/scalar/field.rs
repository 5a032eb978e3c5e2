//! The types that an answer can have.

use std::fmt::{Display, LowerExp};

use super::arithmetic::Scalar;
use super::big_float::BigFloat;
use super::format::Format;
use super::number::Number;
use super::real::Real;

/// A type in which answers are given: `f32`, `f64`, [`DoubleDouble`](crate::DoubleDouble), [`Mp<BITS>`](crate::Mp)
/// and [`BigFloat`]. The rungs of the [ladder](crate::ladder) are such types too, from `f64` up.
///
/// It is a [`Scalar`] that converts to and from an exact [`Number`], so the bound alone gives constants, square
/// roots, comparisons and ε, and admits the type to every kernel.
///
/// ```
/// fn golden_ratio<T: bincp::Field>(like: &T) -> T {
///     (like.int(1) + like.int(5).square_root()) / like.int(2)
/// }
/// assert_eq!(golden_ratio(&0.0), 1.618033988749895);
/// ```
///
/// The trait is sealed, because the solver's proofs rest on how each of these types rounds. [`Scalar`] is open, and its
/// page compares the two.
pub trait Field: Sealed + Scalar + Display + LowerExp + Into<Number> + Send + Sync + 'static {
    /// The value nearest to `number`, at the precision of `self`.
    fn number(&self, number: &Number) -> Self {
        Self::from_number(number, self.significand_bits())
    }

    /// The `f64` nearest to `self`. It is not called `to_f64`, which would be ambiguous beside num-traits.
    fn to_double(&self) -> f64 {
        Into::<Number>::into(self.clone()).to_f64()
    }

    /// The precision of `self`: its ε is `2^(1 − bits)`.
    fn significand_bits(&self) -> u32 {
        Self::FORMAT.bits()
    }
}

/// What the solver needs of a [`Field`]. It works in types of its own, and is compiled once for all fields.
pub trait Sealed {
    #[doc(hidden)]
    const FORMAT: Format;

    /// The nearest value of the type. `bits` matters only where the precision is chosen at run time.
    #[doc(hidden)]
    fn from_number(number: &Number, bits: u32) -> Self;

    /// The high and the low part of `x`, for a type that the vector lanes work in.
    #[doc(hidden)]
    fn to_lane_parts(_x: &Self) -> [f64; 2] {
        [f64::NAN; 2]
    }

    /// The way back, for parts that the type holds.
    #[doc(hidden)]
    fn from_lane_parts([high, low]: [f64; 2]) -> Self
    where
        Self: Sized,
    {
        Self::from_number(&Number::binary(high, low, Self::FORMAT.bits()), Self::FORMAT.bits())
    }

    /// The slices as they are, if the type is `f64`.
    #[doc(hidden)]
    fn as_lane_slices<'a>(
        _input: &'a [Self],
        _outputs: [&'a mut [Self]; 2],
    ) -> Option<(&'a [f64], [&'a mut [f64]; 2])>
    where
        Self: Sized,
    {
        None
    }
}

impl Sealed for f32 {
    const FORMAT: Format = Format::Single;

    fn from_number(number: &Number, _bits: u32) -> Self {
        number.to_f32()
    }

    #[inline]
    fn to_lane_parts(x: &Self) -> [f64; 2] {
        [(*x).into(), 0.0]
    }

    #[inline]
    fn from_lane_parts([high, _]: [f64; 2]) -> Self {
        high as f32
    }
}

impl Field for f32 {}

impl Sealed for f64 {
    const FORMAT: Format = Format::Double;

    #[inline]
    fn from_number(number: &Number, _bits: u32) -> Self {
        number.to_f64()
    }

    #[inline]
    fn as_lane_slices<'a>(
        input: &'a [f64],
        outputs: [&'a mut [f64]; 2],
    ) -> Option<(&'a [f64], [&'a mut [f64]; 2])> {
        Some((input, outputs))
    }
}

impl Field for f64 {}

impl Sealed for BigFloat {
    const FORMAT: Format = Format::RunTime;

    fn from_number(number: &Number, bits: u32) -> Self {
        Self::zero(bits).rounded(number, 0)
    }
}

impl Field for BigFloat {
    fn significand_bits(&self) -> u32 {
        self.bits()
    }
}
