//! The long numbers: GMP's and MPFR's with the `mpfr` feature, and otherwise ones in pure Rust.
//!
//! Both have the types `Integer`, `Rational` and `Float`, with rug's operators and the few methods of rug's that bincp uses, and both
//! have the same functions. Every operation on floats is rounded once, to nearest with ties to even, within the same range. So the
//! two give the same bits, and a proof that holds for one holds for the other.

#[cfg(feature = "mpfr")]
mod gmp;
#[cfg(not(feature = "mpfr"))]
mod pure;

#[cfg(feature = "mpfr")]
pub(super) use gmp::*;
#[cfg(not(feature = "mpfr"))]
pub(super) use pure::*;
