//! Measures that are given by points or by a weight function. Each ends in a Jacobi matrix, held as moments in its own basis.

mod breaks;
mod edge;
mod function;
mod grading;
mod lattice;
mod piece;
mod points;
mod rough;
mod share;
mod side;
mod survey;
mod tail;
mod walk;
mod weight;

pub(crate) use function::Evaluate;
pub use function::Outline;
pub(super) use points::Gathered;
pub(super) use points::of_points;
pub(super) use weight::of_weight;
