//! The traits that the kernels are written against.
//!
//! | trait | gives | for |
//! | --- | --- | --- |
//! | [`Arithmetic`] | `+ − × ÷`, integers, fused products | the factorization, polynomials, the Vandermonde solve |
//! | [`Floating`] | constants, ε, square roots, comparisons | eigenvalues, on single numbers or vectors of them |
//! | [`Scalar`] | the same, with comparisons that give a `bool` | every public kernel |
//! | [`Field`] | exact input and output, printing | answers, and the rungs of the [ladder](crate::ladder) |
//!
//! Each implies those above it. Every floating-point `nalgebra::RealField` has the first three, and so can a type of your
//! own.

// The private traits:
//
// | trait | adds | is had by |
// | --- | --- | --- |
// | `Real` | exponents, exact values and error bounds | the three rungs: `f64`, `Twofold<f64>` and `BigFloat` |
// | `Proving` | signs that are never wrong | `Ball`, `Ratio` and `Residue` |
// | `Borrowing` | operators that borrow their right operand | all six of those, and `Integer` |
// | `Vector` | access to each lane | `Lanes`, and `f64` as one lane |
// | `Pairs` | loads and stores that transpose | pulp's instruction sets |
//
// The private number types:
//
// | type | is | serves |
// | --- | --- | --- |
// | `Twofold<L>` | the sum of two doubles, or of two vectors of them | the second rung, and the lanes' second try |
// | `Lanes` | doubles side by side, one problem in each | batches |
// | `Wide<F>` | a rung's number with an exponent of its own | sizes beyond the range of that rung |
// | `Magnitude` | an upper bound on a size, with 53 bits and any exponent | radii and error bounds |
// | `Ball<F>` | a rung's number with a radius that holds the true value | proofs of signs and of digits |
// | `Integer` | an exact integer | forms, and sums of fractions over one denominator |
// | `Ratio` | an exact fraction | proofs that a pivot is zero, and certificates |
// | `Residue` | a number modulo a prime | a cheap test of whether a pivot may be zero |
//
// `Format` says how an answer's type stores its numbers, and `Sign` is a sign that may be unknown.

#[macro_use]
mod operators;
#[macro_use]
mod bridge;
#[macro_use]
mod print;

mod arithmetic;
mod backend;
mod ball;
mod big_float;
mod binades;
mod dot;
mod double;
mod double_double;
mod elementary;
mod exponent;
mod factorial;
mod field;
mod format;
mod inspect;
mod integer;
mod lanes;
mod magnitude;
mod mp;
mod number;
mod pairs;
mod parse;
mod proving;
mod ratio;
mod real;
mod residue;
mod root;
#[cfg(feature = "rug")]
mod rug_numbers;
mod sign;
#[cfg(feature = "serde")]
mod stored;
#[cfg(test)]
mod tests;
mod twofold;
mod unroll;
mod wide;

pub(crate) use arithmetic::inline_power;
pub use arithmetic::{Arithmetic, Floating, Mask, Scalar};
pub(crate) use ball::Ball;
pub use big_float::BigFloat;
pub(crate) use binades::{exponent_of, nearest_whole, root_of_doubles, two_to};
pub(crate) use dot::{axis, dot, inline_dot, largest_size, length, powers};
pub use double_double::DoubleDouble;
pub(crate) use exponent::{LEAST_NORMAL, power_of_two};
pub(crate) use factorial::Factorials;
pub use field::Field;
pub(crate) use format::Format;
pub(crate) use inspect::{
    binade, check_argument, check_result, first_not_finite, has_all_bits, is_finite, may_have_derivatives,
    rising, times_two_to,
};
pub(crate) use integer::Integer;
pub(crate) use lanes::{Lanes, Vector, fused, narrow, vectorized, widest};
pub(crate) use magnitude::Magnitude;
pub use mp::Mp;
pub use number::Number;
pub(crate) use operators::Borrowing;
pub(crate) use proving::Proving;
pub(crate) use ratio::Ratio;
pub(crate) use real::Real;
pub(crate) use residue::Residue;
pub(crate) use root::nth_root;
pub(crate) use sign::Sign;
pub(crate) use twofold::{LEAST_TWOFOLD, Twofold};
pub(crate) use unroll::{ANY, unroll};
pub(crate) use wide::Wide;
