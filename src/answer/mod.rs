//! What users get: verdicts, terms, witnesses, certificates and the rules of a batch.

mod bounds;
mod copositivity;
mod decomposition;
mod density;
mod distance;
mod exact;
mod mixture;
mod nearest;
mod recurrence;
mod rules;
mod uncertainty;
mod verdict;
mod witness;

pub use bounds::Bounds;
pub use copositivity::{Copositivity, FormCertificate};
pub use decomposition::{Decomposition, NextRange};
pub use density::Density;
pub use distance::DistanceCertificate;
pub use mixture::Mixture;
pub use nearest::Nearest;
pub use recurrence::Recurrence;
pub use rules::{Outcome, RowRule, RowRules, Rules};
pub use uncertainty::Uncertainty;
pub use verdict::{Summary, Verdict};
pub use witness::Witness;

/// A verdict with its terms, before they are given the caller's type.
pub(crate) type Answer = Verdict<Decomposition<crate::scalar::Number>>;
