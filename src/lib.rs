//! Completely positive binary tensors and the truncated moment problem, with every answer checked.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod algo;
mod hankel;
mod scalar;
mod solver;

mod decomposition;
mod error;
pub mod limits;
mod moments;
mod nearest;
mod problem;
mod progress;
mod recurrence;
mod report;
mod rules;
mod support;
mod tensor;
mod verdict;
mod witness;

pub use decomposition::{Decomposition, NextRange};
pub use error::Error;
pub use moments::Moments;
pub use nalgebra;
pub use nearest::{Nearest, Norm, Objective};
pub use problem::Problem;
pub use progress::Progress;
pub use recurrence::Recurrence;
pub use report::{Precision, Reason, Report};
#[cfg(feature = "mpfr")]
pub use rug;
pub use rules::{Outcome, RowRule, Rules};
#[cfg(feature = "mpfr")]
pub use scalar::{BigFloat, Mp};
pub use scalar::{DoubleDouble, Field, Number};
pub use solver::{Batch, Fallback, Instructions, Method, Rule, Solver};
pub use support::Support;
pub use tensor::BinaryTensor;
pub use verdict::{Summary, Verdict};
pub use witness::Witness;
