//! The binary symmetric tensor, and its algebra.

mod algebra;
mod binary;
mod dense;
mod transform;

pub use binary::BinaryTensor;
