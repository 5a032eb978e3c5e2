//! The longest realizable prefix of a set of moments, and its recurrence.

mod coefficients;
mod prefix;
mod rounded;
mod route;

pub(crate) use prefix::{longest_rule, prefix_rule, realizable_prefix};
pub(super) use route::recurrence;
