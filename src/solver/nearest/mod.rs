//! The nearest point of the cone, on the ladder.

mod answer;
mod certify;
mod covariance;
mod errors;
mod kept;
mod point;
mod route;
mod rungs;
mod sharpness;
pub(super) mod starts;
mod weighting;

pub(crate) use certify::bound_digits;
pub(super) use certify::certify;
pub(super) use errors::standard_errors;
pub(crate) use route::{nearest, repair};
