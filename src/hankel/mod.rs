//! The factorization of the Hankel matrix `(m[i+j])`, and what its pivots say.
//!
//! Throughout, `L` is the functional with `L(xᵏ) = m[k]`, and `pₖ` are its monic orthogonal polynomials:
//! `pₖ₊₁ = (x − αₖ)·pₖ − βₖ·pₖ₋₁`. Pivot k is `L(pₖ²)`, and a measure with more than k nodes makes it positive.
//!
//! Both public items run the solver's own factorization, in plain arithmetic on any [`Scalar`](crate::scalar::Scalar). [`Jacobi`]
//! keeps the rows that stand clear of rounding, and gives their quadrature rules. [`factor`] gives every pivot as it was computed.

mod basis;
pub(crate) mod chain;
mod drift;
mod ends;
mod factorization;
mod factors;
mod family;
mod gradient;
mod jacobi;
mod kronrod;
mod margins;
mod member;
mod polynomial;
mod shape;
pub(crate) mod stability;
mod witness;

pub(crate) use basis::{slopes_at, values_at};
pub(crate) use drift::{drifting_matrix, leaves_a_digit, sure_pivots};
pub(crate) use ends::{Chains, Ends, Factor};
pub(crate) use factorization::{Factorization, Reader, leading_matrix, leading_matrix_into};
pub(crate) use factors::positive_matrix;
pub use factors::{Factors, factor, factor_into};
pub(crate) use gradient::Variables;
pub use jacobi::Jacobi;
pub(crate) use kronrod::embedded_weights;
pub(crate) use margins::{CLEARANCE_SPACE, Clearance, clearance};
pub(crate) use member::Member;
pub(crate) use polynomial::{binomials, next_polynomial, pivot_scale, product};
pub(crate) use shape::{Analysis, Shape, analyze, is_unique};
pub(crate) use witness::{candidates, moments_times, negative_minors, quadratic_form};
