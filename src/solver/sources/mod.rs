//! Ways on to the road from measures that are not given by moments. Each ends in a Jacobi matrix, held as moments in its own basis.

mod api;
mod grading;
mod points;
mod sampler;
mod survey;
mod tail;
mod walk;
mod weight;

pub(super) use points::Gathered;
