//! Errors, the report that one may carry, and the limits. This folder imports nothing else of the crate.

mod cause;
mod halt;
pub mod limits;
mod report;

pub use cause::Error;
pub use halt::Halt;
pub(crate) use halt::Step;
pub(crate) use report::DOUBLE_DOUBLE_BITS;
pub use report::{Exhausted, Precision, Reason, Report};
