//! Bounds on the distribution function and on its quantiles. `algo/markov.rs` has the mathematics.

mod discrete;
mod envelope;
mod quantile;
mod route;

pub(super) use route::{Question, bounds};
