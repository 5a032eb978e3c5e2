//! Floats whose precision is chosen at run time: the high rungs of the ladder.

use super::arithmetic::{Arithmetic, Floating};
use super::backend::{self, Float};
use super::exponent::float_shift;
use super::magnitude::Magnitude;
use super::number::{Number, Value};
use super::operators::Borrowing;
use super::print::{Print, Scientific};
use super::real::Real;
use crate::error::Error;
use crate::error::limits::MAX_BITS;

/// A float that carries its precision in the value, for when the digits are known only at run time. Its exponent reaches ±2³⁰.
///
/// It is MPFR's with the `mpfr` feature, and pure Rust without it. Both round correctly, and so give the same bits.
///
/// A result has the precision of the left operand. Formatting follows `f64`, with all the digits.
///
/// ```
/// use bincp::{BigFloat, BinaryTensor, Solver};
///
/// let verdict = Solver::<BigFloat>::new().digits(40).decompose(&BinaryTensor::new([2, 0, 0])?)?;
/// let [root_of_two, _] = &verdict.cp().unwrap().vectors()[0];
/// assert_eq!(format!("{root_of_two:.30}"), "1.414213562373095048801688724210");
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(PartialEq, PartialOrd)]
pub struct BigFloat(pub(super) Float);

// Whatever makes a number allocates, which costs far more than a call. So none of it is inlined.
impl Clone for BigFloat {
    #[inline(never)]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    #[inline(never)]
    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

impl BigFloat {
    /// The float of so many `bits` that is nearest to a `number`.
    ///
    /// ```
    /// let third = bincp::BigFloat::new(1, 100)? / 3.0;
    /// assert_eq!(format!("{third:.28}"), "0.3333333333333333333333333333");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::BadPrecision`] for fewer than 53 bits, or more than the [limit](crate::limits::MAX_BITS).
    pub fn new(number: impl Into<Number>, bits: u32) -> Result<Self, Error> {
        if !(f64::MANTISSA_DIGITS..=MAX_BITS).contains(&bits) {
            return Err(Error::BadPrecision);
        }
        Ok(Self::zero(bits).rounded(&number.into(), 0))
    }

    #[inline(never)]
    pub(crate) fn zero(bits: u32) -> Self {
        Self(Float::new(bits))
    }

    /// A finite `number` that is not negative, as `d.ddde±x` with so many `digits`. A format string cannot ask for as many.
    pub(crate) fn scientific(number: &Number, digits: usize) -> String {
        // A digit has under four bits.
        let wide = Self::zero(4 * digits as u32).rounded(number, 0);
        if number.is_zero() { "0e0".into() } else { wide.nearest(digits).to_string() }
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }
}

/// The range is MPFR's default, which bincp never changes. It ends just past `2^LEAST_EXPONENT`.
const LEAST_EXPONENT: i64 = 2 - (1 << 30);

impl From<BigFloat> for Number {
    fn from(x: BigFloat) -> Self {
        Self::from_float(x.0)
    }
}

wrapper_operators!(BigFloat);
operators_with_doubles!([] BigFloat);

impl Borrowing for BigFloat {}

impl Arithmetic for BigFloat {
    without_copies!(plus +, minus -, over /);

    #[inline(never)]
    fn int(&self, n: i32) -> Self {
        Self(Float::with_val(self.bits(), n))
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        Self(backend::product(&self.0, &other.0))
    }

    #[inline(never)]
    fn squared(&self) -> Self {
        Self(backend::square(&self.0))
    }

    #[inline(never)]
    fn inverse(&self) -> Self {
        Self(self.0.clone().recip())
    }

    #[inline(never)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        backend::with_product(&mut self.0, &a.0, &b.0, |sum, product| *sum += product);
    }

    #[inline(never)]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        backend::with_product(&mut self.0, &a.0, &b.0, |sum, product| *sum -= product);
    }
}

impl Floating for BigFloat {
    type Mask = bool;

    const IS_VALUE_ALONE: bool = true;

    #[inline(never)]
    fn constant(&self, x: f64) -> Self {
        Self(Float::with_val(self.bits(), x))
    }

    #[inline(never)]
    fn machine_epsilon(&self) -> Self {
        Self(self.int(1).0 << (1 - self.bits() as i32))
    }

    #[inline(never)]
    fn absolute(&self) -> Self {
        Self(self.0.clone().abs())
    }

    #[inline(never)]
    fn square_root(&self) -> Self {
        Self(self.0.clone().sqrt())
    }

    fn to_seed(&self) -> Option<f64> {
        Some(self.to_f64())
    }

    fn below(&self, other: &Self) -> bool {
        self < other
    }

    fn at_most(&self, other: &Self) -> bool {
        self <= other
    }

    fn choose(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }

    #[inline(never)]
    fn larger(self, other: Self) -> Self {
        if other < self { self } else { other }
    }

    #[inline(never)]
    fn smaller(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    fn assign_where(&mut self, mask: bool, value: Self) {
        if mask {
            *self = value;
        }
    }
}

impl Real for BigFloat {
    const HAS_LANES: bool = false;

    #[inline]
    fn bits(&self) -> u32 {
        self.0.prec()
    }

    #[inline(never)]
    fn least_normal(&self) -> Self {
        self.int(1).shifted(LEAST_EXPONENT + i64::from(self.bits()) + 16)
    }

    #[inline(never)]
    fn with_bits(&self, bits: u32) -> Self {
        Self(Float::with_val(bits, &self.0))
    }

    #[inline(never)]
    fn rounded(&self, number: &Number, shift: i64) -> Self {
        let bits = self.bits();
        let rounded = match &number.value {
            Value::Binary(high, 0.0) => Float::with_val(bits, *high),
            Value::Binary(high, low) => backend::sum_of_doubles(bits, *high, *low),
            Value::Float(x) => Float::with_val(bits, x),
            Value::Ratio(x) => Float::with_val(bits, &x.0),
            Value::Decimal { .. } => Float::with_val(bits, &number.to_ratio().0),
        };
        Self(rounded << float_shift(shift))
    }

    #[inline(never)]
    fn to_number(&self) -> Number {
        Number::from_float(self.0.clone())
    }

    #[inline(never)]
    fn shifted(&self, shift: i64) -> Self {
        Self(self.0.clone() << float_shift(shift))
    }

    #[inline(never)]
    fn split(&self) -> (f64, i64) {
        // Every ball operation asks this, and reading the top limb is several times faster than rounding.
        let (Some(exponent), Some(leading)) = (self.0.get_exp(), backend::leading_bits(&self.0)) else {
            return (self.0.to_f64(), 0);
        };
        let mantissa = f64::from_bits(1f64.to_bits() | leading << 1 >> 12);
        (if self.0.is_sign_negative() { -mantissa } else { mantissa }, i64::from(exponent) - 1)
    }

    fn nearest_double(&self) -> f64 {
        self.to_f64()
    }

    fn underflow(&self) -> Magnitude {
        Magnitude::two_to(LEAST_EXPONENT)
    }

    #[inline]
    fn finite(&self) -> bool {
        self.0.is_finite()
    }

    #[inline(never)]
    fn normal(&self) -> bool {
        self.0.is_normal()
    }
}

printing!([] BigFloat, x => x);

impl Print for BigFloat {
    fn nearest(&self, count: usize) -> Scientific {
        let (digits, exponent) = backend::to_decimal(&self.0, count);
        Scientific { digits, exponent }
    }

    fn reads_back(&self, Scientific { digits, exponent }: &Scientific) -> bool {
        backend::from_decimal(self.bits(), digits, *exponent).map(Self) == Some(self.absolute())
    }
}
