//! Gives a wide float the traits of the ecosystem: conversions, num-traits, approx and simba.
//!
//! A type brings its four operations, `%=`, its [`Functions`] and `Sealed`; `ecosystem_traits!` derives the rest.

#[macro_use]
pub(super) mod convert;
#[macro_use]
mod numeric;
#[macro_use]
mod real_field;

/// Calls `$macro!` with the functions of one argument that simba and [`Functions`] have in common.
macro_rules! with_unary_functions {
    ($macro:ident) => {
        $macro!(
            floor ceil round trunc sqrt cbrt exp exp2 exp_m1 ln ln_1p log2 log10
            sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh
        );
    };
}

macro_rules! declare {
    ($($name:ident)*) => {$(fn $name(self) -> Self;)*};
}

/// What each type computes in its own way. Names and special values are those of `f64`.
pub(super) trait Functions: Sized {
    with_unary_functions!(declare);

    fn atan2(self, x: Self) -> Self;
    fn hypot(self, other: Self) -> Self;
    fn powf(self, exponent: Self) -> Self;
    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn pi() -> Self;
    fn largest() -> Self;
    fn epsilon() -> Self;

    /// A double with the same sign that is zero, infinite or NaN just when `self` is.
    fn class(&self) -> f64;
}

/// Implements every foreign trait, and [`Field`](super::Field). [`Functions`], `Number` and `Sealed`
/// must be in scope.
macro_rules! ecosystem_traits {
    ([$($generics:tt)*] $type:ty) => {
        conversions!([$($generics)*] $type);
        numeric!([$($generics)*] $type);
        real_field!([$($generics)*] $type);
        impl<$($generics)*> $crate::Field for $type {}
    };
}
