//! The factorization of the Hankel matrix `(m[i+j])`, and what its pivots say.
//!
//! Throughout, `L` is the functional with `L(xᵏ) = m[k]`, and `pₖ` are its monic orthogonal polynomials:
//! `pₖ₊₁ = (x − αₖ)·pₖ − βₖ·pₖ₋₁`.

mod ends;
mod factorization;
mod family;
mod jacobi;
mod shape;
pub(crate) mod stability;
mod witness;

pub(crate) use ends::{Chains, Ends, Factor};
pub(crate) use factorization::Factorization;
pub(crate) use jacobi::{Jacobi, Member, next_polynomial};
pub(crate) use shape::{Analysis, Shape, analyze};
pub(crate) use witness::{candidates, localize, quadratic_form};
