//! The rounded reading: the fewest terms within the tolerance. `route` has the order of the steps.

mod direct;
mod in_basis;
mod in_powers;
mod mapped;
mod modified;
mod polish;
mod route;
mod screen;
mod search;
mod settle;
mod steps;

pub(crate) use direct::{accept, criteria, direct_member};
pub(crate) use route::{decompose, decompose_after_lanes, decompose_in_powers, decompose_near_boundary};
pub(crate) use screen::{levels, rules_out};
