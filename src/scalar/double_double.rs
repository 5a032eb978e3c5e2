//! The public double-double type: the ladder's arithmetic, with the zeros and infinities of `f64`.

use std::f64::consts::LOG10_2;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, RemAssign, SubAssign};

use super::bridge::Functions;
use super::field::Sealed;
use super::format::Format;
use super::number::{Number, Value};
use super::print::{Print, Scientific};
use super::ratio::Ratio;
use super::real::Real;
use super::twofold::Twofold;

/// A number of about 31 digits, held as the sum of two `f64`. It is pure Rust.
///
/// With ε = 2⁻¹⁰⁴, a sum or product errs by at most ε, also under cancellation, and a quotient or square
/// root by at most 4ε. The other functions of `nalgebra::RealField` stay within about 8ε, and `xʸ` within
/// about `(8 + 2|y|·max(1, |ln x|))·ε`. The range, the signed zeros, the infinities and NaN are those of
/// `f64`. Below 10⁻²⁹² the second part underflows, and the digits dwindle to those of an `f64`.
///
/// Formatting follows `f64`: without a precision, it gives the fewest digits that read back the same.
///
/// ```
/// use bincp::DoubleDouble;
/// use bincp::nalgebra::ComplexField;
///
/// let tenth: DoubleDouble = "0.1".parse()?;
/// assert_eq!(tenth.to_string(), "0.1");
/// assert_eq!(format!("{:.30}", DoubleDouble::from(2).sqrt()), "1.414213562373095048801688724210");
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct DoubleDouble(pub(super) Twofold<f64>);

impl DoubleDouble {
    /// `[high, low]`: the nearest `f64`, and what it leaves. The sum of two converted `f64` is exact, and
    /// so undoes this.
    pub fn parts(self) -> [f64; 2] {
        [self.0.high, self.0.low]
    }

    /// `wide`, unless it is zero or not finite. The error terms then lose a sign or make a NaN of an
    /// infinity, and `plain`, the same operation on the high parts, is the answer.
    #[inline]
    pub(super) fn or_plain(wide: Twofold<f64>, plain: impl FnOnce() -> f64) -> Self {
        Self(if wide.high.is_finite() && wide.high != 0.0 { wide } else { Twofold::new(plain()) })
    }

    /// `self·2^shift`.
    pub(super) fn shifted(self, shift: i64) -> Self {
        let wide = self.0.shifted(shift);
        Self::or_plain(wide, || wide.high)
    }
}

macro_rules! forward {
    ($($Assign:ident $assign:ident $op:tt),*) => {$(
        impl $Assign<&Self> for DoubleDouble {
            #[inline]
            fn $assign(&mut self, other: &Self) {
                *self = Self::or_plain(self.0 $op other.0, || self.0.high $op other.0.high);
            }
        }
    )*};
}

forward!(AddAssign add_assign +, SubAssign sub_assign -, MulAssign mul_assign *, DivAssign div_assign /);

impl RemAssign<&Self> for DoubleDouble {
    /// Has the sign of `self`. The quotient can have a thousand bits, so it is found in rationals.
    fn rem_assign(&mut self, other: &Self) {
        let high = self.0.high;
        let divisor = other.0.high;
        if (high % divisor).is_nan() {
            *self = f64::NAN.into();
        } else if divisor.is_finite() {
            let [a, b] = [*self, *other].map(|x| Number::from(x).to_ratio().size());
            let size = Self::from(Number::from(a.clone() - (a / &b).floor() * b));
            *self = if high.is_sign_negative() { -size } else { size };
        }
    }
}

impl Neg for DoubleDouble {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl From<DoubleDouble> for Number {
    #[inline]
    fn from(x: DoubleDouble) -> Self {
        x.0.to_number()
    }
}

impl Sealed for DoubleDouble {
    const FORMAT: Format = Format::DoubleDouble;

    #[inline]
    fn from_number(number: &Number, _bits: u32) -> Self {
        match number.value {
            // Every constant comes this way, and the compiler can follow it.
            Value::Binary(x, 0.0) => Self(Twofold::new(x)),
            _ => Self::or_plain(Twofold::default().rounded(number, 0), || number.to_f64()),
        }
    }

    #[inline]
    fn to_lane_parts(x: &Self) -> [f64; 2] {
        x.parts()
    }

    #[inline]
    fn from_lane_parts([high, low]: [f64; 2]) -> Self {
        Self(Twofold { high, low })
    }
}

printing!([] DoubleDouble, x => &x.0);
ecosystem_traits!([] DoubleDouble);

impl Print for Twofold<f64> {
    fn nearest(&self, count: usize) -> Scientific {
        // The estimate errs low, so the exponent rises until no digit is left over: three times at most.
        let exact = self.to_number().to_ratio().size();
        let mut exponent = (self.log2_size() * LOG10_2 - 0.5).floor() as i64;
        loop {
            let digits = exact.clone().times_power_of_ten(count as i64 - 1 - exponent).nearest().to_string();
            if digits.len() <= count {
                return Scientific { digits, exponent };
            }
            exponent += 1;
        }
    }

    fn reads_back(&self, Scientific { digits, exponent }: &Scientific) -> bool {
        let exact = Ratio::from_digits(digits).times_power_of_ten(exponent + 1 - digits.len() as i64);
        self.rounded(&Number::from(exact), 0).to_number() == Number::from(self.to_number().to_ratio().size())
    }
}
