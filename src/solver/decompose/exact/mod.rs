//! The exact reading: a proven verdict, and then every digit by a computed bound.

mod classify;
mod closing;
mod family;
mod terms;
mod verdict;

pub(crate) use classify::Classifier;
pub(crate) use closing::close;
pub(crate) use family::{Position, Rationals};
pub(crate) use verdict::{check, decompose, shape};
