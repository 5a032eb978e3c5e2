//! A problem in working form. It is posed once, on entry, and [`publish`](super::publish) takes its answer back.

mod blur;
mod frame;
mod posed;
mod row;

pub(super) use blur::blur;
pub(super) use frame::{Frame, rounded_in_range};
pub(super) use posed::Origin;
pub(crate) use posed::Posed;
pub(super) use row::{InBasis, MISSED_PEAK};
