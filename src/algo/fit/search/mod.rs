//! Fits rounded moments with as few terms as can be found: `|Σ w·xᵏ − m[k]| ≤ τ·Σ w·|x|ᵏ` for every k.
//!
//! Terms are added one at a time, and all the nodes are moved to their best places after each. The kernel `xᵏ` is
//! totally positive, so the best fit of each rank has positive weights and is a good start for the next. The
//! first fit within the tolerance is then pruned, and nodes that are all but on an end are put there.
//!
//! A fit that is returned is within the tolerance. That none is shorter is not proven.

mod grow;
mod refine;
mod relocate;
mod searcher;
mod seed;
mod shorten;
mod target;

pub(crate) use grow::Growth;
pub(crate) use searcher::Searcher;
pub(crate) use target::Target;
