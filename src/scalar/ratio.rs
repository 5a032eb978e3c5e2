//! Exact rationals: GMP's with the `mpfr` feature, and slower ones in pure Rust without it.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use super::{Arith, Number, Proving, Sign};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ratio(pub(super) backend::Rational);

#[cfg(feature = "mpfr")]
mod backend {
    pub use rug::{Integer, Rational};

    use super::Ratio;

    impl Ratio {
        /// The value of a finite double.
        pub fn from_f64(x: f64) -> Self {
            Self(Rational::from_f64(x).unwrap_or_default())
        }

        pub fn to_f64(&self) -> f64 {
            rug::Float::with_val(f64::MANTISSA_DIGITS, &self.0).to_f64()
        }

        /// The bit lengths of the numerator and the denominator.
        pub fn lengths(&self) -> [u64; 2] {
            [self.0.numer(), self.0.denom()].map(|n| n.significant_bits().into())
        }

        /// The numerator and the denominator modulo `prime`.
        pub fn residues(&self, prime: u32) -> [u32; 2] {
            [self.0.numer(), self.0.denom()].map(|n| n.mod_u(prime))
        }
    }
}

#[cfg(not(feature = "mpfr"))]
mod backend {
    pub use num_bigint::BigInt as Integer;
    pub use num_rational::BigRational as Rational;
    use num_traits::{Euclid, ToPrimitive};

    use super::Ratio;

    impl Ratio {
        /// The value of a finite double.
        pub fn from_f64(x: f64) -> Self {
            Self(Rational::from_float(x).unwrap_or_default())
        }

        pub fn to_f64(&self) -> f64 {
            self.0.to_f64().unwrap_or(f64::NAN)
        }

        /// The bit lengths of the numerator and the denominator.
        pub fn lengths(&self) -> [u64; 2] {
            [self.0.numer(), self.0.denom()].map(Integer::bits)
        }

        /// The numerator and the denominator modulo `prime`.
        pub fn residues(&self, prime: u32) -> [u32; 2] {
            [self.0.numer(), self.0.denom()].map(|n| n.rem_euclid(&prime.into()).to_u32().unwrap_or(0))
        }
    }
}

impl Ratio {
    pub fn integer(n: i128) -> Self {
        Self(backend::Integer::from(n).into())
    }

    /// The integer written by ASCII `digits`.
    pub fn from_digits(digits: &str) -> Self {
        Self(digits.parse::<backend::Integer>().unwrap_or_default().into())
    }

    /// `self·2^shift`.
    pub fn shifted(self, shift: i64) -> Self {
        if shift == 0 {
            return self;
        }
        let factor = Self((backend::Integer::from(1) << shift.unsigned_abs() as usize).into());
        if shift > 0 { self * factor } else { self / factor }
    }

    /// `|self|`.
    pub fn size(self) -> Self {
        if self.sign() == Sign::Negative { -self } else { self }
    }

    /// The digits of the integer nearest to `|self|`, with ties to even.
    pub fn nearest_digits(self) -> String {
        let raised = self.size() + Self::integer(1).shifted(-1);
        let floor = raised.0.numer().clone() / raised.0.denom();
        let tie = *raised.0.denom() == backend::Integer::from(1);
        if tie { floor >> 1u32 << 1u32 } else { floor }.to_string()
    }

    /// `self·10^exponent`.
    pub fn times_power_of_ten(self, exponent: i64) -> Self {
        let factor = self.int(10).power(exponent.unsigned_abs() as usize);
        if exponent >= 0 { self * factor } else { self / factor }
    }
}

macro_rules! forward {
    ($($Assign:ident $assign:ident),*) => {$(
        impl $Assign<&Self> for Ratio {
            fn $assign(&mut self, other: &Self) {
                self.0.$assign(&other.0);
            }
        }
    )*};
}

// Callers divide only by what they have seen to be nonzero.
forward!(AddAssign add_assign, SubAssign sub_assign, MulAssign mul_assign, DivAssign div_assign);
operators!([] Ratio);

impl Neg for Ratio {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Arith for Ratio {
    fn int(&self, n: i32) -> Self {
        Self::integer(n.into())
    }
}

impl Proving for Ratio {
    fn lift(&self, number: &Number, shift: i64) -> Self {
        number.to_ratio().shifted(shift)
    }

    fn sign(&self) -> Sign {
        match self.0.numer().cmp(&backend::Integer::default()) {
            Ordering::Less => Sign::Negative,
            Ordering::Equal => Sign::Zero,
            Ordering::Greater => Sign::Positive,
        }
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)
    }
}
