//! Floats whose precision is part of the type.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, RemAssign, SubAssign};

use super::arithmetic::Floating;
use super::backend::{self, Float};
use super::big_float::BigFloat;
use super::bridge::Functions;
use super::field::Sealed;
use super::format::Format;
use super::number::Number;
use super::real::Real;
use crate::error::limits::MAX_BITS;

/// A float of `BITS` bits, from 53 to [`MAX_BITS`]. Its exponent reaches ±2³⁰. It is MPFR's with the `mpfr` feature, and pure Rust without it.
///
/// The operations and the elementary functions are correctly rounded. Formatting follows `f64`: without a
/// precision, it gives the fewest digits that read back the same. The type implements num-traits, approx and
/// `nalgebra::RealField`, so a matrix of them factorizes.
///
/// ```
/// use bincp::Mp;
/// use bincp::nalgebra::DMatrix;
///
/// let hilbert = DMatrix::from_fn(20, 20, |i, j| Mp::<256>::from(1) / Mp::from((i + j + 1) as u32));
/// let factor = hilbert.cholesky().unwrap().unpack();
/// assert_eq!(format!("{:.40}", factor[(1, 1)]), "0.2886751345948128822545743902509787278238");
/// ```
#[derive(Clone, PartialEq, PartialOrd)]
pub struct Mp<const BITS: u32>(pub(super) BigFloat);

impl<const BITS: u32> Mp<BITS> {
    pub(super) const PRECISION: u32 = {
        assert!(f64::MANTISSA_DIGITS <= BITS && BITS <= MAX_BITS, "Mp has from 53 to 2^20 bits");
        BITS
    };

    fn float(&self) -> &Float {
        &self.0.0
    }

    fn map(self, function: impl FnOnce(Float) -> Float) -> Self {
        Self(BigFloat(function(self.0.0)))
    }
}

impl<const BITS: u32> Default for Mp<BITS> {
    fn default() -> Self {
        Self(BigFloat::zero(Self::PRECISION))
    }
}

impl<const BITS: u32> From<Mp<BITS>> for Number {
    fn from(x: Mp<BITS>) -> Self {
        x.0.into()
    }
}

macro_rules! forward {
    ($($Assign:ident $assign:ident),*) => {$(
        impl<const BITS: u32> $Assign<&Self> for Mp<BITS> {
            #[inline]
            fn $assign(&mut self, other: &Self) {
                self.0.0.$assign(other.float());
            }
        }
    )*};
}

forward!(AddAssign add_assign, SubAssign sub_assign, MulAssign mul_assign, DivAssign div_assign);
forward!(RemAssign rem_assign);

impl<const BITS: u32> Neg for Mp<BITS> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! from_backend {
    ($($name:ident)*) => {$(
        fn $name(self) -> Self {
            self.map(Float::$name)
        }
    )*};
}

impl<const BITS: u32> Functions for Mp<BITS> {
    with_unary_functions!(from_backend);
    formulas! {
        atan2(self, x) = self.map(|y| y.atan2(x.float()));
        hypot(self, other) = self.map(|x| x.hypot(other.float()));
        powf(self, exponent) = self.map(|x| backend::power(x, exponent.float()));
        mul_add(self, factor, term) = self.map(|x| x.mul_add(factor.float(), term.float()));
        pi() = Self(BigFloat(backend::pi(Self::PRECISION)));
        epsilon() = Self(Self::default().0.machine_epsilon());
        largest() = Self(BigFloat(backend::largest(Self::PRECISION)));
    }

    fn class(&self) -> f64 {
        self.0.split().0
    }
}

impl<const BITS: u32> Sealed for Mp<BITS> {
    const FORMAT: Format = Format::Mpfr(BITS);

    fn from_number(number: &Number, _bits: u32) -> Self {
        Self(Self::default().0.rounded(number, 0))
    }
}

printing!([const BITS: u32] Mp<BITS>, x => &x.0);
ecosystem_traits!([const BITS: u32] Mp<BITS>);
