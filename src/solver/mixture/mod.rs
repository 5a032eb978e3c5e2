//! The binomial mixture of greatest likelihood, on the ladder.

mod api;
mod figures;
mod route;
