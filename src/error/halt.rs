//! How an attempt at one precision ends, when it has no answer.

use super::cause::Error;
use super::report::Reason;

/// Why an attempt on one rung of the ladder gave no answer. A [`Reason`] or an [`Error`] converts to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Halt {
    /// Try a higher rung: of about this many bits if the attempt can tell, and otherwise of twice as many.
    Climb(Reason, Option<u32>),
    /// No precision will help, and the problem is undecided.
    GiveUp(Reason),
    /// End with this error.
    Fail(Error),
}

impl From<Reason> for Halt {
    fn from(reason: Reason) -> Self {
        Self::Climb(reason, None)
    }
}

impl From<Error> for Halt {
    /// Climbs from those errors of a kernel that rounding or a narrow range can cause, and fails on the rest.
    fn from(error: Error) -> Self {
        match error {
            Error::ComplexRoot { .. } | Error::EqualNodes { .. } => Reason::Convergence.into(),
            Error::Overflow { .. } => Reason::Range.into(),
            Error::TypeTooCoarse => Reason::UnsurePivot.into(),
            _ => Self::Fail(error),
        }
    }
}

/// What a long loop tells of each of its steps. An error stops the loop. It is not generic, so that all callers share one copy of that loop.
pub(crate) type Step<'a> = &'a dyn Fn(usize) -> Result<(), Error>;
