//! Projects moments on the closed cone of measures: minimizes `Σ (S[k]·(m[k] − x[k]))²` over x in the cone.
//!
//! The unknowns are the terms themselves, so the result has its true rank. The dual polynomial is searched
//! over the whole support, and what it shows is returned with the result: see [`Projection`].
//!
//! | file | job |
//! | --- | --- |
//! | `scaled` | Euclidean coordinates, and the kept entries |
//! | `descent` | the main loop |
//! | `maxima`, `piece` | the dual's maxima |
//! | `cover`, `whole`, `windows`, `series` | the dual in pieces: one for a few powers, and many short ones for long data |
//! | `single` | the global optimum of one term |
//! | `strict` | whether a term too faint for the precision can be missing |

mod cover;
mod descent;
mod maxima;
mod piece;
mod request;
mod run;
mod scaled;
mod series;
mod single;
mod strict;
mod whole;
mod windows;

pub(super) use cover::{Cover, Visit};
pub(super) use descent::Descent;
pub(crate) use descent::Rounds;
pub(super) use maxima::Finder;
pub(super) use piece::Piece;
pub(crate) use request::{Projection, Request};
pub(crate) use run::project;
pub(super) use series::{Series, control_values};
pub(crate) use single::BestTerm;
pub(crate) use strict::is_strict;
