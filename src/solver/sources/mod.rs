//! Ways on to the road from measures that are not given by moments. Each ends in a Jacobi matrix, held as moments in its own basis.

mod grading;
mod points;
mod sampler;
mod survey;
mod tail;
mod walk;
mod weight;

pub(super) use points::Gathered;
pub(super) use points::of_points;
pub(super) use weight::of_weight;
