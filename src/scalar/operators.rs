//! Operators that borrow their right operand, which spares a copy of a number that owns memory.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Sub, SubAssign};

use super::arithmetic::Arithmetic;

/// `x + &y` and the like. The ladder's own types have these, and a foreign one need not.
pub(crate) trait Borrowing:
    Arithmetic
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
    + for<'a> MulAssign<&'a Self>
    + for<'a> DivAssign<&'a Self>
{
}

impl Borrowing for f64 {}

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

/// Overrides methods of [`Arithmetic`] whose defaults would copy the right operand, or be inlined. These numbers take many
/// instructions for each operation, so inlining would only make the program larger.
macro_rules! without_copies {
    ($($name:ident $operator:tt),*) => {
        $(#[inline(never)] fn $name(&self, other: &Self) -> Self {
            self.clone() $operator other
        })*

        #[inline(never)]
        fn with_instructions<R>(&self, kernel: impl FnOnce() -> R) -> R {
            kernel()
        }

        #[inline(never)]
        fn negated(&self) -> Self {
            -self.clone()
        }

        #[inline]
        fn increase_by(&mut self, other: &Self) {
            *self += other;
        }

        #[inline]
        fn multiply_by(&mut self, other: &Self) {
            *self *= other;
        }
    };
}

/// `+ − × ÷` between a wide float and an `f64`, on either side. The double is first taken to the precision of the other operand.
macro_rules! operators_with_doubles {
    ([$($generics:tt)*] $type:ty) => {
        operators_with_doubles!(@one [$($generics)*] $type, Add add AddAssign add_assign);
        operators_with_doubles!(@one [$($generics)*] $type, Sub sub SubAssign sub_assign);
        operators_with_doubles!(@one [$($generics)*] $type, Mul mul MulAssign mul_assign);
        operators_with_doubles!(@one [$($generics)*] $type, Div div DivAssign div_assign);
    };
    (@one [$($generics:tt)*] $type:ty, $Op:ident $op:ident $Assign:ident $assign:ident) => {
        impl<$($generics)*> std::ops::$Assign<f64> for $type {
            #[inline]
            fn $assign(&mut self, other: f64) {
                let other = $crate::scalar::Floating::constant(self, other);
                std::ops::$Assign::$assign(self, &other);
            }
        }
        impl<$($generics)*> std::ops::$Op<f64> for $type {
            type Output = Self;
            #[inline]
            fn $op(mut self, other: f64) -> Self {
                std::ops::$Assign::$assign(&mut self, other);
                self
            }
        }
        impl<$($generics)*> std::ops::$Op<$type> for f64 {
            type Output = $type;
            #[inline]
            fn $op(self, other: $type) -> $type {
                std::ops::$Op::$op($crate::scalar::Floating::constant(&other, self), &other)
            }
        }
    };
}
