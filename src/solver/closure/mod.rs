//! The closures of one problem, on the ladder. The verdict comes first, and only moments inside the cone are closed.

mod closed;
mod density;
mod extend;

pub(super) use closed::closed;
pub(super) use density::{density, kernel_moments, prepared};
pub(crate) use extend::extended;
