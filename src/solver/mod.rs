//! Policy: which algorithm runs, on which rung, and what counts as an answer. There is a folder for each question.

mod agreement;
mod api;
mod basis;
mod blur;
mod bounds;
mod central;
mod closure;
mod exact;
mod frame;
pub mod ladder;
mod mixture;
mod nearest;
mod progress;
mod publish;
mod range;
mod reading;
mod recurrence;
mod refute;
mod roots;
mod rounded;
mod settings;
mod shortcuts;
mod sources;
mod starts;
mod uncertainty;

pub use api::Solver;
pub(crate) use frame::Frame;
pub(crate) use nearest::repair;
pub use progress::Progress;
pub(crate) use progress::Watch;
pub(crate) use reading::decompose;
pub(crate) use recurrence::{longest_rule, prefix_rule};
pub(crate) use rounded::{accept, criteria, decompose_after_lanes, direct_member};
pub use settings::{Method, Rule};
pub(crate) use settings::{RESERVED_EPSILONS, Settings};
