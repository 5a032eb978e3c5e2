//! Numbers: the types that users hold, and the arithmetic that the algorithms are written against.
//!
//! | trait | adds | implemented by |
//! | --- | --- | --- |
//! | [`Arith`] | `+ − × ÷` | everything here |
//! | [`Proving`] | exact input and a sign that is never wrong | balls, rationals, residues |
//! | [`Lanewise`] | square roots, and comparisons that give masks | vector lanes and all of `Real` |
//! | [`Real`] | branches, exponents, conversions | `f64`, double-double, MPFR |
//! | [`Field`] | the public face of a `Real`: the type of an answer | `f64`, `DoubleDouble`, `Mp`, `BigFloat` |

#[macro_use]
mod arith;
#[macro_use]
mod bridge;
#[macro_use]
mod print;

mod ball;
#[cfg(feature = "mpfr")]
mod big_float;
mod double;
mod double_double;
mod elementary;
mod field;
mod lanes;
mod magnitude;
#[cfg(feature = "mpfr")]
mod mp;
mod number;
mod parse;
mod ratio;
mod residue;
#[cfg(test)]
mod tests;
mod twofold;

pub(crate) use arith::{Arith, Lanewise, Mask, Proving, Real, Sign};
pub(crate) use ball::Ball;
#[cfg(feature = "mpfr")]
pub use big_float::BigFloat;
pub use double_double::DoubleDouble;
pub use field::Field;
pub(crate) use field::{Format, Sealed};
pub(crate) use lanes::{Lanes, Vector};
pub(crate) use magnitude::Magnitude;
#[cfg(feature = "mpfr")]
pub use mp::Mp;
pub use number::Number;
pub(crate) use ratio::Ratio;
pub(crate) use residue::Residue;
pub(crate) use twofold::Twofold;
