//! The mixture of greatest likelihood, on the ladder.

mod ascent;
mod figures;
mod route;
mod terms;

pub(super) use route::fit;
