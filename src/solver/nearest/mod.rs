//! The nearest point of the cone, on the ladder.

mod answer;
mod kept;
mod metric;
mod route;
mod rungs;

pub(crate) use route::{nearest, repair};
