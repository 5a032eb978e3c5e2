//! Policy: which algorithm runs, on which rung, and what counts as an answer. A folder imports only from those above it here.
//!
//! | folder | holds |
//! | --- | --- |
//! | `options` | the settings, the rule that is asked for, progress |
//! | `pose` | the problem in working form: its origin, its units, and its row in a basis |
//! | `ladder` | the climb, and when it stops |
//! | `publish` | the way back: it rounds, checks, undoes the posing, and adds ranges and errors |
//! | `decompose` | the exact and the rounded reading, roots, the witness |
//! | `recurrence`, `sources`, `closure`, `bounds`, `copositive`, `nearest`, `mixture` | a question each |
//! | `api` | the methods of `Solver`, and the shortcuts |

mod api;
mod bounds;
mod closure;
mod copositive;
mod decompose;
pub mod ladder;
mod mixture;
mod nearest;
mod options;
mod pose;
mod publish;
mod recurrence;
mod sources;

pub use api::Solver;
pub(crate) use closure::extended;
pub(crate) use decompose::reading::decompose;
pub(crate) use decompose::rounded::{accept, criteria, decompose_after_lanes, direct_member};
pub(crate) use ladder::GUARD_BITS;
pub(crate) use nearest::bound_digits;
pub(crate) use nearest::repair;
pub use options::{Method, Progress, Rule};
pub(crate) use options::{RESERVED_EPSILONS, Settings, Watch};
pub(crate) use pose::Posed;
pub(crate) use publish::range::is_reported as range_is_reported;
pub(crate) use recurrence::{longest_rule, prefix_rule};
pub use sources::Outline;
