//! What both front ends must know of the library's choices.

use crate::problem::{Basis, Norm};
use crate::solver::Method;

pub const METHODS: [(&str, Method); 2] = [("jacobi", Method::Jacobi), ("companion", Method::Companion)];

pub const NORMS: [(&str, Norm); 3] = [
    ("hilbert-schmidt", Norm::HilbertSchmidt),
    ("relative", Norm::Relative),
    ("chi-square", Norm::ChiSquare),
];

/// How many entries in this `basis` give a problem of this `order`.
#[inline]
pub fn given_len(basis: &Basis, order: usize) -> usize {
    order + usize::from(basis.has_mass())
}
