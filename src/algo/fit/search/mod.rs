//! Fits rounded moments with as few terms as can be found: `|Σ w·xᵏ − m[k]| ≤ τ·Σ w·|x|ᵏ` for every k.
//!
//! Terms are added one at a time, and all the nodes are moved to their best places after each. The kernel `xᵏ` is
//! totally positive, so the best fit of each rank has positive weights and is a good start for the next. The
//! first fit within the tolerance is then pruned, and nodes that are all but on an end are put there.
//!
//! A fit that is returned is within the tolerance. That none is shorter is not proven.
//!
//! The [projection](super::project) could add the terms too, and finds the same ranks. But it is made for a large residual, and here the
//! residual is tiny: one [relocation](relocate) is then nearly exact from any start, where Newton's method needs many steps and a search
//! of the dual. With its loop this search is 2 to 8 times slower, and with only its maxima for [seeds](seed) up to 2.5 times. So the
//! projection is asked only where the growth is stuck, since it has no false minimum.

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
