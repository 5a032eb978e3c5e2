//! What users get: verdicts, terms, witnesses and the rules of a batch.

mod bounds;
mod decomposition;
mod density;
mod mixture;
mod nearest;
mod recurrence;
mod rules;
mod uncertainty;
mod verdict;
mod witness;

pub use bounds::Bounds;
pub use decomposition::{Decomposition, NextRange};
pub use density::Density;
pub use mixture::Mixture;
pub use nearest::Nearest;
pub use recurrence::Recurrence;
pub use rules::{Outcome, RowRule, RowRules, Rules};
pub use uncertainty::Uncertainty;
pub use verdict::{Summary, Verdict};
pub use witness::Witness;
