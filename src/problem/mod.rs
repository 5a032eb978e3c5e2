//! What users bring: tensors, moments, observations, supports and objectives.

mod any;
mod basis;
mod cancellation;
mod central;
mod data;
mod modified;
mod moments;
mod norm;
mod objective;
mod observations;
mod support;
mod tensor;

pub(crate) use any::HasData;
pub use any::{AnyProblem, Problem};
pub use basis::Basis;
#[cfg(feature = "serde")]
pub(crate) use data::check_tolerance;
pub(crate) use data::{
    DEFAULT_EPSILONS, Data, Form, SIMULATION_TOLERANCE, check_length, default_tolerance, listed,
};
pub(crate) use modified::{Kind, Modified};
pub use moments::Moments;
pub(crate) use norm::ExactNorm;
pub(crate) use objective::Noise;
pub use objective::{Norm, Objective};
pub use observations::{Observations, Rank};
pub use support::Support;
pub use tensor::BinaryTensor;
