//! The binomial mixture of greatest likelihood, on the ladder.

mod figures;
mod route;

pub(super) use route::fit;
