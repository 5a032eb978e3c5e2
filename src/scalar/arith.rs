//! The traits that every algorithm is written against.
//!
//! A scalar may own memory and carry its precision at run time, so it is `Clone` and not `Copy`, and
//! constants are made from a value: `x.int(2)` is 2 at the precision of `x`. A formula starts from
//! references with `plus`, `minus`, `times` or `over` and goes on with operators: `a.times(b) + c`.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, DivAssign, Mul, MulAssign, Neg, Not, Sub, SubAssign};

use super::{Magnitude, Number};

/// Derives the other forms of `+ − × ÷` from `OpAssign<&Self>`.
macro_rules! operators {
    ([$($generics:tt)*] $type:ty) => {
        operators!(@one [$($generics)*] $type, Add add AddAssign add_assign);
        operators!(@one [$($generics)*] $type, Sub sub SubAssign sub_assign);
        operators!(@one [$($generics)*] $type, Mul mul MulAssign mul_assign);
        operators!(@one [$($generics)*] $type, Div div DivAssign div_assign);
    };
    (@one [$($generics:tt)*] $type:ty, $Op:ident $op:ident $Assign:ident $assign:ident) => {
        impl<$($generics)*> std::ops::$Op<&$type> for $type {
            type Output = Self;
            #[inline(always)]
            fn $op(mut self, other: &Self) -> Self {
                std::ops::$Assign::$assign(&mut self, other);
                self
            }
        }
        impl<$($generics)*> std::ops::$Op for $type {
            type Output = Self;
            #[inline(always)]
            fn $op(self, other: Self) -> Self {
                std::ops::$Op::$op(self, &other)
            }
        }
        impl<$($generics)*> std::ops::$Assign for $type {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                std::ops::$Assign::$assign(self, &other);
            }
        }
    };
}

/// Gives a wrapper the operators of the number that it holds.
macro_rules! wrapper_operators {
    ($type:ident) => {
        wrapper_operators!($type: AddAssign add_assign, SubAssign sub_assign, MulAssign mul_assign, DivAssign div_assign);
        operators!([] $type);

        impl std::ops::Neg for $type {
            type Output = Self;

            fn neg(self) -> Self {
                Self(-self.0)
            }
        }
    };
    ($type:ident: $($Assign:ident $assign:ident),*) => {$(
        impl std::ops::$Assign<&Self> for $type {
            #[inline]
            fn $assign(&mut self, other: &Self) {
                std::ops::$Assign::$assign(&mut self.0, &other.0);
            }
        }
    )*};
}

/// The four operations. A result has the precision of the left operand.
pub(crate) trait Arith:
    Clone
    + Debug
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
    + DivAssign
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
    + for<'a> MulAssign<&'a Self>
    + for<'a> DivAssign<&'a Self>
{
    /// The integer `n`, exactly, at the precision of `self`.
    fn int(&self, n: i32) -> Self;

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self.clone() + other
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.clone() - other
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self.clone() * other
    }

    #[inline(always)]
    fn over(&self, other: &Self) -> Self {
        self.clone() / other
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        -self.clone()
    }

    #[inline(always)]
    fn squared(&self) -> Self {
        self.times(self)
    }

    #[inline(always)]
    fn inverse(&self) -> Self {
        self.int(1) / self
    }

    /// `self·b + c`. This and the next three are fused in `f64`: one instruction below the vector
    /// dispatch, but a library call elsewhere, where plain operators are faster.
    #[inline(always)]
    fn times_plus(mut self, b: &Self, c: &Self) -> Self {
        self.scale_add(b, c);
        self
    }

    /// `self = self·b + c`.
    #[inline(always)]
    fn scale_add(&mut self, b: &Self, c: &Self) {
        *self *= b;
        *self += c;
    }

    /// `self += a·b`.
    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a.times(b);
    }

    /// `self −= a·b`.
    #[inline(always)]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        *self -= a.times(b);
    }

    /// `selfⁿ` by repeated squaring, with `0⁰ = 1`.
    fn power(&self, n: usize) -> Self {
        let Some(top) = n.checked_ilog2() else { return self.int(1) };
        (0..top)
            .rev()
            .fold(self.clone(), |x, bit| if n >> bit & 1 == 1 { x.squared() * self } else { x.squared() })
    }
}

/// The sign of a computed value, as far as its error bound can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Negative,
    Zero,
    Positive,
    Unsure,
}

/// Arithmetic that starts from the exact input and never reports a wrong sign.
pub(crate) trait Proving: Arith {
    /// `number·2^shift`, at the precision of `self`.
    fn lift(&self, number: &Number, shift: i64) -> Self;

    fn sign(&self) -> Sign;
}

/// One truth value for each lane.
pub(crate) trait Mask:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    fn any(self) -> bool;
}

impl Mask for bool {
    #[inline(always)]
    fn any(self) -> bool {
        self
    }
}

/// Floating-point arithmetic without branches, so that one source serves scalars and vector lanes.
pub(crate) trait Lanewise: Arith {
    type Mask: Mask;

    /// The constant `x` at the precision of `self`.
    fn constant(&self, x: f64) -> Self;

    /// The relative spacing of the numbers, which also bounds the error of one sum or product.
    fn epsilon(&self) -> Self;

    /// The least size at which a number has all its bits, with room for the errors of what underflowed.
    fn least_normal(&self) -> Self;

    fn modulus(&self) -> Self;

    fn square_root(&self) -> Self;

    /// `self < other`; false for NaN.
    fn below(&self, other: &Self) -> Self::Mask;

    /// `self ≤ other`; false for NaN.
    fn at_most(&self, other: &Self) -> Self::Mask;

    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    /// Replaces the lanes of `mask` by those of `value`.
    #[inline(always)]
    fn assign_where(&mut self, mask: Self::Mask, value: Self) {
        *self = Self::select(mask, value, self.clone());
    }

    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        Self::select(other.below(&self), self, other)
    }

    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        Self::select(self.below(&other), self, other)
    }
}

/// One floating-point number: a rung of the ladder.
pub(crate) trait Real: Lanewise<Mask = bool> + PartialOrd + Send + Sync + 'static {
    /// The most by which a sum or a product errs, in units of `epsilon`.
    const ROUNDING: f64 = 0.5;

    /// The bits of the significand: `epsilon` is `2^(1 − bits)`.
    fn bits(&self) -> u32;

    /// `self` rounded to `bits` bits, where the type has a choice.
    fn with_bits(&self, _bits: u32) -> Self {
        self.clone()
    }

    /// `number·2^shift`, rounded to the precision of `self`. It may overflow or underflow.
    fn rounded(&self, number: &Number, shift: i64) -> Self;

    /// The exact value. NaN and the infinities give a number that is not finite.
    fn to_number(&self) -> Number;

    /// `self·2^shift`.
    fn shifted(&self, shift: i64) -> Self;

    /// `(m, e)` with `self ≈ m·2^e` to 53 bits and `1 ≤ |m| < 2`, or `m` zero, infinite or NaN.
    fn split(&self) -> (f64, i64);

    /// A bound on the absolute error that underflow adds to one operation.
    fn underflow(&self) -> Magnitude;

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
    fn normal(&self) -> bool {
        self.finite() && self.least_normal() <= self.modulus()
    }

    /// An upper bound on `|self|`.
    fn magnitude(&self) -> Magnitude {
        let (mantissa, exponent) = self.split();
        Magnitude::above(mantissa.abs(), exponent)
    }

    /// `log₂|self|` to about 16 digits.
    fn log2_size(&self) -> f64 {
        let (mantissa, exponent) = self.split();
        mantissa.abs().log2() + exponent as f64
    }

    /// `2^x` to about 16 digits, at the precision of `self`.
    fn two_to(&self, x: f64) -> Self {
        self.constant((x - x.floor()).exp2()).shifted(x.floor() as i64)
    }

    /// `self` in another type, rounded to the precision of `like`.
    fn convert<G: Real>(&self, like: &G) -> G {
        like.rounded(&self.to_number(), 0)
    }

    /// The `n`-th root of `self ≥ 0`, by Newton's method from the root of the leading bits.
    fn root(&self, n: usize) -> Self {
        if n == 1 || !self.positive() {
            return self.clone();
        }
        // Dividing the exponent apart keeps 48 bits in the start, however large that exponent is.
        let (mantissa, exponent) = self.split();
        let (whole, rest) = (exponent.div_euclid(n as i64), exponent.rem_euclid(n as i64));
        let mut root = self.two_to((mantissa.log2() + rest as f64) / n as f64).shifted(whole);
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
