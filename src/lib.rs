//! Completely positive binary tensors and the truncated moment problem, with every answer checked.
//!
//! A problem is a [`BinaryTensor`] or [`Moments`]. A [`Solver`] gives its [`Verdict`] in the type that you choose,
//! with a [`Decomposition`] or a [`Witness`], or finds the [`Nearest`] point that is CP. A [`Batch`] inverts many
//! rows of `f64` moments on vector lanes.
//!
//! Integers and rationals are read as *exact*: the verdict is proven, and so is every digit. Floats are read as
//! *rounded*, and get the fewest terms found that reproduce each entry within a tolerance.
//!
//! ```
//! use bincp::{BinaryTensor, Verdict};
//!
//! let a = BinaryTensor::new([13.0, 5.0, 2.0, 1.0, 1.0])?;
//! match a.decompose()? {
//!     Verdict::Cp(terms) => println!("rank {}: {:?}", terms.rank(), terms.vectors()),
//!     Verdict::NotCp(witness) => assert!(witness.holds_for(&a)),
//!     other => println!("{}", other.status()),
//! }
//! # Ok::<(), bincp::Error>(())
//! ```
//!
//! The default feature `mpfr` adds `Mp<BITS>`, `BigFloat` and rug's numbers. Without it the crate is pure Rust,
//! and its precision ends at [`DoubleDouble`].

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
pub use rules::{Outcome, RowRule, RowRules, Rules};
#[cfg(feature = "mpfr")]
pub use scalar::{BigFloat, Mp};
pub use scalar::{DoubleDouble, Field, Number};
pub use solver::{Batch, Fallback, Instructions, Method, Rule, Solver};
pub use support::Support;
pub use tensor::BinaryTensor;
pub use verdict::{Summary, Verdict};
pub use witness::Witness;

/// Runs the examples in the manual.
#[cfg(all(doctest, feature = "mpfr"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
struct Manual;
