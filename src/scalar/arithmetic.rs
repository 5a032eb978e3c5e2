//! The traits that the kernels are written against.
//!
//! No method shares its name with one of simba or num-traits, so a bound can name both.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, DivAssign, Mul, MulAssign, Neg, Not, Sub, SubAssign};

use nalgebra::RealField;

/// The four operations, on a number that may own memory and carry its precision at run time.
///
/// So a number is `Clone` and not `Copy`, and constants are made from a value: `x.int(2)` is 2 at the precision
/// of `x`. The named operations borrow their operands, and a formula goes on with operators: `a.times(&b) + c`.
/// A result has the precision of its left operand.
pub trait Arithmetic:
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
{
    /// The integer `n` at the precision of `self`.
    fn int(&self, n: i32) -> Self;

    /// `self + other`.
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self.clone() + other.clone()
    }

    /// `self − other`.
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.clone() - other.clone()
    }

    /// `self × other`.
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self.clone() * other.clone()
    }

    /// `self ÷ other`.
    #[inline(always)]
    fn over(&self, other: &Self) -> Self {
        self.clone() / other.clone()
    }

    /// `−self`.
    #[inline(always)]
    fn negated(&self) -> Self {
        -self.clone()
    }

    /// `self²`.
    #[inline(always)]
    fn squared(&self) -> Self {
        self.times(self)
    }

    /// `1/self`.
    #[inline(always)]
    fn inverse(&self) -> Self {
        self.int(1).over(self)
    }

    /// `self += other`.
    #[inline(always)]
    fn increase_by(&mut self, other: &Self) {
        *self += other.clone();
    }

    /// `self *= other`.
    #[inline(always)]
    fn multiply_by(&mut self, other: &Self) {
        *self *= other.clone();
    }

    /// `self·b + c`. This and the next three may be fused, and round only once.
    #[inline(always)]
    fn times_plus(mut self, b: &Self, c: &Self) -> Self {
        self.scale_add(b, c);
        self
    }

    /// `self = self·b + c`.
    #[inline(always)]
    fn scale_add(&mut self, b: &Self, c: &Self) {
        self.multiply_by(b);
        self.increase_by(c);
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

    /// Runs `kernel` as a function of its own, in which the instructions that this type needs are allowed.
    ///
    /// Only vector lanes need any. The compiler simplifies such a function once, before it inlines it. Code that is always inlined
    /// is copied as it is written, and the time to simplify the result grows faster than its length.
    #[doc(hidden)]
    #[inline(always)]
    fn with_instructions<R>(&self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    /// `selfⁿ` by repeated squaring, with `0⁰ = 1`.
    fn power(&self, n: usize) -> Self {
        inline_power(self, n)
    }
}

/// [`Arithmetic::power`] for code below a choice of instructions.
#[inline(always)]
pub(crate) fn inline_power<F: Arithmetic>(x: &F, n: usize) -> F {
    let Some(top) = n.checked_ilog2() else { return x.int(1) };
    let mut power = x.clone();
    for bit in (0..top).rev() {
        power = power.squared();
        if n >> bit & 1 == 1 {
            power.multiply_by(x);
        }
    }
    power
}

/// The result of a comparison: a `bool`, or one for each lane of a vector.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// Whether it is true in any lane.
    fn any(self) -> bool;
}

impl Mask for bool {
    #[inline(always)]
    fn any(self) -> bool {
        self
    }
}

/// Floating-point arithmetic without branches, so that one source serves single numbers and vectors of them.
pub trait Floating: Arithmetic {
    /// What a comparison gives: `bool` for a single number.
    type Mask: Mask;

    /// Whether the type is known to hold a value and no derivative.
    #[doc(hidden)]
    const IS_VALUE_ALONE: bool = false;

    /// The constant `x` at the precision of `self`.
    fn constant(&self, x: f64) -> Self;

    /// A double near the value, from which an iteration may start, if the type can give one.
    #[doc(hidden)]
    #[inline(always)]
    fn to_seed(&self) -> Option<f64> {
        None
    }

    /// ε, the distance from 1 to the next number at the precision of `self`.
    fn machine_epsilon(&self) -> Self;

    /// `|self|`.
    fn absolute(&self) -> Self;

    /// `√self`.
    fn square_root(&self) -> Self;

    /// `self < other`; false for NaN.
    fn below(&self, other: &Self) -> Self::Mask;

    /// `self ≤ other`; false for NaN.
    fn at_most(&self, other: &Self) -> Self::Mask;

    /// `yes` where `mask` is true, and `no` elsewhere.
    fn choose(mask: Self::Mask, yes: Self, no: Self) -> Self;

    /// Takes `value` where `mask` is true.
    #[inline(always)]
    fn assign_where(&mut self, mask: Self::Mask, value: Self) {
        *self = Self::choose(mask, value, self.clone());
    }

    /// The larger of the two, and `other` if either is NaN.
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        Self::choose(other.below(&self), self, other)
    }

    /// The smaller of the two, and `other` if either is NaN.
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        Self::choose(self.below(&other), self, other)
    }
}

/// A floating-point number of any type. The kernels take it, and compute in that type alone.
///
/// | | `Scalar` | [`Field`](crate::Field) |
/// | --- | --- | --- |
/// | types | every `Field`, every floating-point `nalgebra::RealField`, and your own | `f32`, `f64`, `DoubleDouble`, `Mp` and `BigFloat` |
/// | taken by | [`Jacobi`](crate::hankel::Jacobi), and the functions of [`algo`](crate::algo) and [`hankel`](crate::hankel) | those, and [`Solver`](crate::Solver), [`Batch`](crate::Batch) and the [ladder](crate::ladder) |
/// | answers | are plain arithmetic | are checked or proven, which needs to know how the type rounds |
///
/// A type of your own becomes a scalar by implementing [`Arithmetic`], [`Floating`] and `PartialOrd`. A constant is made from a value of
/// the type, as in `like.int(2)`, because that value may carry a precision that was chosen at run time.
///
/// ```
/// use bincp::Error;
/// use bincp::hankel::Jacobi;
/// use bincp::scalar::Scalar;
///
/// /// The larger node of the Gauss rule for exp(−x).
/// fn node<T: Scalar>(like: T) -> Result<T, Error> {
///     let moments = [1, 1, 2, 6].map(|n| like.int(n));
///     Ok(Jacobi::from_moments(&moments)?.gauss(2)?.0.remove(1))
/// }
///
/// assert_eq!(format!("{:.5}", node(0_f32)?), "3.41421");
/// assert_eq!(format!("{:.12}", node(0_f64)?), "3.414213562373");
/// # Ok::<(), Error>(())
/// ```
///
/// A fixed-point `RealField` compiles too, but the kernels rely on relative rounding and on overflow to infinity, which it lacks. For a
/// dual number, they treat a derivative that is NaN or infinite as they would such a value. They look for `NaN`, spelled so, in the
/// `Debug` text of `x − x`. A derived `Debug` is enough.
pub trait Scalar: Floating<Mask = bool> + PartialOrd {}

impl<T: Floating<Mask = bool> + PartialOrd> Scalar for T {}

impl<T: RealField> Arithmetic for T {
    #[inline(always)]
    fn int(&self, n: i32) -> Self {
        self.constant(n.into())
    }

    // For `f64` these three are one instruction below a vector dispatch, and a library call elsewhere.
    #[inline(always)]
    fn scale_add(&mut self, b: &Self, c: &Self) {
        *self = self.clone().mul_add(b.clone(), c.clone());
    }

    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self = a.clone().mul_add(b.clone(), self.clone());
    }

    #[inline(always)]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        *self = a.negated().mul_add(b.clone(), self.clone());
    }
}

impl<T: RealField> Floating for T {
    type Mask = bool;

    #[inline(always)]
    fn constant(&self, x: f64) -> Self {
        Self::from_subset(&x)
    }

    #[inline(always)]
    fn to_seed(&self) -> Option<f64> {
        Some(self.to_subset_unchecked())
    }

    #[inline(always)]
    fn machine_epsilon(&self) -> Self {
        Self::default_epsilon()
    }

    #[inline(always)]
    fn absolute(&self) -> Self {
        num_traits::Signed::abs(self)
    }

    #[inline(always)]
    fn square_root(&self) -> Self {
        self.clone().sqrt()
    }

    #[inline(always)]
    fn below(&self, other: &Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn at_most(&self, other: &Self) -> bool {
        self <= other
    }

    #[inline(always)]
    fn choose(mask: bool, yes: Self, no: Self) -> Self {
        std::hint::select_unpredictable(mask, yes, no)
    }
}
