//! The nearest point of the cone, on the ladder.

mod answer;
mod covariance;
mod kept;
mod route;
mod rungs;
mod sharpness;
pub(super) mod starts;
mod weighting;

pub(crate) use route::{nearest, repair};
