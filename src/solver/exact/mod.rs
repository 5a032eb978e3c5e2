//! The exact reading: a proven verdict, and then every digit by a computed bound.

mod classify;
mod family;
mod terms;
mod verdict;

pub(super) use classify::Classifier;
pub(super) use family::{Position, Rationals};
pub(super) use verdict::{check, decompose, in_powers, shape};
