//! Completely positive binary tensors and the truncated moment problem, with every answer checked.
//!
//! A problem is a [`BinaryTensor`] or [`Moments`]. A [`Solver`] gives its [`Verdict`] in the type that you choose. A yes comes with a
//! [`Decomposition`], and a no with a [`Witness`] that proves it. A [`Batch`] does the same for many rows of moments at once.
//!
//! The solver also finds the [`Nearest`] point that is completely positive (CP), [`Bounds`] on a distribution, a smooth [`Density`], and
//! the [`Mixture`] that fits some [`Observations`].
//!
//! Integers and fractions are read as *exact*: the verdict is proven, and so is every digit. Floats are read as *rounded*: they get the
//! shortest decomposition that bincp can find within a tolerance.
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
//! The steps of the method are public too, as plain arithmetic in any [`Scalar`](scalar::Scalar): [`hankel`] factors
//! the moments, [`algo`] finds nodes and weights, and the [`ladder`] runs a computation at rising precision.
//!
//! With the default feature `mpfr`, the long numbers are GMP's and MPFR's, and rug's numbers convert. Without it the crate is pure
//! Rust, and gives the same answers more slowly. The feature `serde` stores problems, answers and certificates with every digit.

#![deny(unsafe_code)]
#![warn(missing_docs)]

pub mod algo;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod front;
pub mod hankel;
pub mod scalar;

mod answer;
mod batch;
mod error;
mod list;
mod problem;
mod solver;
#[cfg(feature = "serde")]
mod stored;

pub use algo::closure::Family;
pub use answer::{
    Bounds, Copositivity, Decomposition, Density, DistanceCertificate, FormCertificate, Mixture, Nearest,
    NextRange, Outcome, Recurrence, RowRule, RowRules, Rules, Summary, Uncertainty, Verdict, Witness,
};
pub use batch::{Batch, Densities, Fallback, Instructions, Mode};
pub use error::{Error, Exhausted, Precision, Reason, Report, limits};
pub use nalgebra;
pub use problem::{
    AnyProblem, Basis, BinaryTensor, Moments, Norm, Objective, Observations, Problem, Rank, Support,
};
#[cfg(feature = "rug")]
pub use rug;
#[doc(inline)]
pub use scalar::{BigFloat, Mp};
#[doc(inline)]
pub use scalar::{DoubleDouble, Field, Number};
pub use solver::{Method, Progress, Rule, Solver, ladder};

/// Runs the examples in the manual.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/scalars.md")]
#[doc = include_str!("../docs/paper.md")]
#[doc = include_str!("../docs/wheeler.md")]
#[doc = include_str!("../docs/nearest.md")]
#[doc = include_str!("../docs/rules.md")]
#[doc = include_str!("../docs/simulations.md")]
#[doc = include_str!("../docs/closures.md")]
#[doc = include_str!("../docs/proofs.md")]
#[cfg_attr(feature = "serde", doc = include_str!("../docs/storing.md"))]
struct Manual;
