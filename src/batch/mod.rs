//! Rows on vector lanes: the driver, the choice of instructions, and the transposition.

mod driver;
mod gather;
mod group;
mod vector;

pub use driver::{Batch, Fallback};
pub use vector::Instructions;
