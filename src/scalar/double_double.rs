//! The public double-double type.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use super::{Field, Format, Number, Real, Sealed, Twofold};

/// A number of about 32 digits, held as the sum of two `f64`.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct DoubleDouble(pub(super) Twofold<f64>);

macro_rules! forward {
    ($($Assign:ident $assign:ident),*) => {$(
        impl $Assign<&Self> for DoubleDouble {
            #[inline]
            fn $assign(&mut self, other: &Self) {
                self.0.$assign(&other.0);
            }
        }
    )*};
}

forward!(AddAssign add_assign, SubAssign sub_assign, MulAssign mul_assign, DivAssign div_assign);
operators!([] DoubleDouble);

impl Neg for DoubleDouble {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl From<DoubleDouble> for Number {
    fn from(x: DoubleDouble) -> Self {
        x.0.to_number()
    }
}

impl Sealed for DoubleDouble {
    const FORMAT: Format = Format::DoubleDouble;

    fn from_number(number: &Number, _bits: u32) -> Self {
        Self(Twofold::default().rounded(number, 0))
    }
}

impl Field for DoubleDouble {}

printing!([] DoubleDouble, x => &x.0);

impl From<f64> for DoubleDouble {
    fn from(x: f64) -> Self {
        Self(Twofold::new(x))
    }
}
