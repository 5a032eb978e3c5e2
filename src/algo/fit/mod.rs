//! The one fitter: it solves a [`LeastSquares`](objective::LeastSquares) problem over measures, with the terms as its unknowns.
//!
//! | file | job |
//! | --- | --- |
//! | `curve` | the terms, and how their nodes move |
//! | `powers` | the column of moments that a node has |
//! | `objective` | the entries to fit, and the metric in which to do so |
//! | `heights` | the best nonnegative heights for given nodes |
//! | `model`, `stride`, `secular`, `newton` | Newton's method on the nodes: the step, its path, its zeros, the loop |
//! | `prune` | dropping the terms that the others can replace |
//!
//! Three callers steer it. `search` wants the fewest terms within a tolerance, `project` the nearest point of the cone, and
//! `likelihood` the likeliest mixture. Inside the fitter, mass at infinity is a node at ±∞.

mod curve;
mod heights;
mod likelihood;
mod model;
mod newton;
mod objective;
mod powers;
mod project;
mod prune;
mod search;
mod secular;
mod stride;

pub(crate) use likelihood::{Cell, Component, Fitted, Law, Sample, seeds};
pub(crate) use project::{BestTerm, Projection, Request, is_strict, project};
pub(crate) use search::{Growth, Searcher, Target};
