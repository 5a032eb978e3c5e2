//! The binary symmetric tensor, and its algebra.

mod algebra;
mod binary;
mod dense;
mod transform;

pub(super) use algebra::bases;
pub use binary::BinaryTensor;
