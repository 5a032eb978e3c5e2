//! The longest realizable prefix of a set of moments, and its recurrence.

mod coefficients;
mod prefix;

pub(super) use coefficients::recurrence;
pub(crate) use prefix::{longest_rule, prefix_rule, realizable_prefix};
