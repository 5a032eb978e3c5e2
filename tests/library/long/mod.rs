//! Long data.

mod curves;
mod exposures;
mod standard_errors;

use approx::assert_relative_eq;
use bincp::limits::{MAX_LONG_ENTRIES, MAX_ORDER, MAX_TRIALS};
use bincp::*;
use fastrand::Rng;

fn unit_interval() -> Support {
    Support::interval(0, 1).unwrap()
}
