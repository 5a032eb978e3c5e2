//! The rounded reading: the fewest terms within the tolerance.

mod direct;
mod mapped;
mod modified;
mod polish;
mod route;
mod screen;
mod search;

pub(crate) use direct::{accept, criteria, direct_member};
pub(crate) use route::decompose_after_lanes;
pub(super) use route::{decompose, decompose_near_boundary};
pub(super) use screen::{levels, rules_out};
