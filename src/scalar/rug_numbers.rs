//! rug's numbers as input and output.

use rug::{Float, Integer, Rational};

use super::backend::{float_from_rug, float_to_rug, rational_from_rug, rational_to_rug};
use super::big_float::BigFloat;
use super::mp::Mp;
use super::number::Number;
use super::ratio::Ratio;
use super::real::Real;

impl Number {
    /// The exact value, or `None` for NaN and the infinities.
    pub fn to_rational(&self) -> Option<Rational> {
        self.is_finite().then(|| rational_to_rug(self.to_ratio().0))
    }
}

impl From<Rational> for Number {
    fn from(x: Rational) -> Self {
        Ratio(rational_from_rug(x)).into()
    }
}

impl From<Integer> for Number {
    fn from(n: Integer) -> Self {
        Rational::from(n).into()
    }
}

impl From<Float> for Number {
    fn from(x: Float) -> Self {
        BigFloat::from(x).into()
    }
}

impl From<Float> for BigFloat {
    fn from(x: Float) -> Self {
        Self(float_from_rug(x))
    }
}

impl From<BigFloat> for Float {
    fn from(x: BigFloat) -> Self {
        float_to_rug(x.0)
    }
}

impl<const BITS: u32> From<Float> for Mp<BITS> {
    /// The nearest value.
    fn from(x: Float) -> Self {
        Self(BigFloat::from(x).with_bits(Self::PRECISION))
    }
}

impl<const BITS: u32> From<Mp<BITS>> for Float {
    fn from(x: Mp<BITS>) -> Self {
        x.0.into()
    }
}

#[cfg(feature = "mpfr")]
impl BigFloat {
    /// The number as rug holds it.
    pub fn as_float(&self) -> &Float {
        &self.0
    }
}

#[cfg(feature = "mpfr")]
impl<const BITS: u32> Mp<BITS> {
    /// The number as rug holds it.
    pub fn as_float(&self) -> &Float {
        self.0.as_float()
    }
}
