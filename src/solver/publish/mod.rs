//! The way back from a posed problem's terms to the caller's answer.

mod condition;
mod mean;
mod origin;
pub(super) mod range;
mod terms;
mod uncertainty;

pub(super) use condition::condition_bits;
pub(crate) use mean::Route;
pub(super) use origin::take_back;
pub(super) use terms::{fit, recheck, refusal, store, translate, verdict};
pub(super) use uncertainty::{atoms, check_terms, errors_budget, errors_of, uncertainty};
