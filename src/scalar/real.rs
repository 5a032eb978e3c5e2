//! What the solver needs of a working type, beyond what the kernels do: exponents, exact values and error bounds.

use super::arithmetic::Scalar;
use super::binades::root_of_doubles;
use super::exponent::power_of_two;
use super::lanes::fused;
use super::magnitude::Magnitude;
use super::number::Number;
use super::operators::Borrowing;

/// One floating-point number: a rung of the ladder.
pub(crate) trait Real: Scalar + Borrowing + Send + Sync + 'static {
    /// The most by which a sum or a product errs, in units of ε.
    const ROUNDING: f64 = 0.5;

    /// Whether the vector lanes work in this precision too.
    const HAS_LANES: bool = true;

    /// The bits of the significand: ε is `2^(1 − bits)`.
    fn bits(&self) -> u32;

    /// The least size at which a number has all its bits, with room for the errors of what underflowed.
    fn least_normal(&self) -> Self;

    /// `self` rounded to `bits` bits, where the type has a choice.
    fn with_bits(&self, _bits: u32) -> Self {
        self.clone()
    }

    /// `number·2^shift`, rounded to the precision of `self`. It may overflow or underflow.
    fn rounded(&self, number: &Number, shift: i64) -> Self;

    /// The exact value. NaN and the infinities give a number that is not finite.
    fn to_number(&self) -> Number;

    /// `times`, for code that is not [`fused`].
    #[inline]
    fn product(&self, other: &Self) -> Self {
        self.times(other)
    }

    /// The nearest double.
    fn nearest_double(&self) -> f64;

    /// `self·2^shift`.
    fn shifted(&self, shift: i64) -> Self;

    /// `(m, e)` with `self ≈ m·2^e` to 53 bits and `1 ≤ |m| < 2`, or `m` zero, infinite or NaN.
    fn split(&self) -> (f64, i64);

    /// The same with all the bits of m.
    #[inline]
    fn normalized(&self) -> (Self, i64) {
        let exponent = self.split().1;
        (self.shifted(-exponent), exponent)
    }

    /// A bound on the absolute error that underflow adds to one operation.
    fn underflow(&self) -> Magnitude;

    /// The fourth root of that bound. A product of up to four numbers above it does not underflow.
    fn underflow_floor(&self) -> Magnitude {
        self.underflow().square_root().square_root()
    }

    fn finite(&self) -> bool {
        self.split().0.is_finite()
    }

    fn vanishes(&self) -> bool {
        self.split().0 == 0.0
    }

    fn positive(&self) -> bool {
        self.split().0 > 0.0
    }

    fn negative(&self) -> bool {
        self.split().0 < 0.0
    }

    /// Whether `self` is finite and has all its bits. Zero is not.
    #[inline(never)]
    fn normal(&self) -> bool {
        self.finite() && self.least_normal() <= self.absolute()
    }

    /// An upper bound on `|self|`.
    #[inline(never)]
    fn magnitude(&self) -> Magnitude {
        let (mantissa, exponent) = self.split();
        Magnitude::above(mantissa, exponent)
    }

    /// `log₂|self|` to about 16 digits.
    #[inline(never)]
    fn log2_size(&self) -> f64 {
        let (mantissa, exponent) = self.split();
        libm::log2(mantissa.abs()) + exponent as f64
    }

    /// `2^x` to about 16 digits, at the precision of `self`.
    #[inline(never)]
    fn two_to(&self, x: f64) -> Self {
        self.constant(libm::exp2(x - x.floor())).shifted(x.floor() as i64)
    }

    /// `self` in another type, rounded to the precision of `like`.
    #[inline(never)]
    fn convert<G: Real>(&self, like: &G) -> G {
        like.rounded(&self.to_number(), 0)
    }

    /// The `n`-th root of `self ≥ 0`.
    #[inline(never)]
    fn root(&self, n: usize) -> Self {
        if n == 1 || !self.positive() {
            return self.clone();
        }
        // The exponent is divided apart, however large it is. What is left of it stays within a double up to `n = 1000`.
        let (mantissa, exponent) = self.split();
        let whole = exponent.div_euclid(n as i64);
        let rest = exponent.rem_euclid(n as i64);
        if self.bits() == f64::MANTISSA_DIGITS && rest < 1000 {
            return self.constant(root_of_double(mantissa * power_of_two(rest), n)).shifted(whole);
        }
        // Newton's method, from 48 bits.
        let mut root = self.two_to((libm::log2(mantissa) + rest as f64) / n as f64).shifted(whole);
        let mut good = 48;
        loop {
            // A step squares the error and multiplies it by n/2.
            good = 2 * good - n.ilog2() - 1;
            root = root.with_bits(self.bits().min(good + 16));
            // The correction is small, so half the bits will do for it, and n needs only one limb.
            let power = root.power(n);
            let error = (-power.minus(self)).with_bits(root.bits() / 2 + 32) / power;
            root += error * &root / root.int(n as i32).with_bits(32);
            if good > self.bits() {
                return root;
            }
        }
    }
}

#[inline(never)]
fn root_of_double(x: f64, n: usize) -> f64 {
    fused::<f64, _>(
        #[inline(always)]
        || root_of_doubles(x, n),
    )
}
