//! The whole road in any [`Scalar`](crate::scalar::Scalar): an input gives a Jacobi matrix, the matrix is cut or closed, and a rule
//! comes out. The steps are those that the solver and the lanes run. These files add the checks on a caller's input.

mod estimates;
mod matrix;
mod rules;
mod tensor;
mod workspace;

pub use tensor::{decompose, decompose_into};
pub use workspace::Workspace;
