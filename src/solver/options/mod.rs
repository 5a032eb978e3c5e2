//! What the caller chooses.

mod progress;
mod rule;
mod settings;

pub use progress::Progress;
pub(crate) use progress::Watch;
pub(crate) use rule::Next;
pub use rule::Rule;
pub use settings::Method;
pub(crate) use settings::{RESERVED_EPSILONS, SOUND_EPSILONS, Settings};
