//! Rows on vector lanes: the driver, the passes, the choice of instructions, and the transposition.

mod cells;
mod chain;
mod closure;
mod density;
mod dispatch;
mod driver;
mod gather;
mod group;
mod invert;
mod job;
mod packed;
mod refute;
mod route;
mod units;

pub use density::Densities;
pub use dispatch::Instructions;
pub use driver::{Batch, Mode};
pub use route::Fallback;
