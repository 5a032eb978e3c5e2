//! What the caller chooses.

mod method;
mod progress;
mod rule;
mod settings;

pub use method::Method;
pub(crate) use method::{Chosen, CompanionSteps};
pub use progress::Progress;
pub(crate) use progress::Watch;
pub(crate) use rule::Next;
pub use rule::Rule;
pub(crate) use settings::{RESERVED_EPSILONS, SOUND_EPSILONS, Settings};
