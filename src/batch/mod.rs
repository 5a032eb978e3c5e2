//! Rows on vector lanes: the driver, the passes, the choice of instructions, and the transposition.

mod alone;
mod cells;
mod chain;
mod closure;
mod density;
mod dispatch;
mod driver;
mod fields;
mod gather;
mod group;
mod invert;
mod job;
mod options;
mod packed;
mod refute;
mod route;
mod tensors;
mod threads;
mod units;
mod validate;
mod wide;
mod wide_direct;

pub use alone::Fallback;
pub use density::Densities;
pub use dispatch::Instructions;
pub use options::{Batch, Mode};
