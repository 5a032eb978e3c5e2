//! The families of distributions that a closure can follow.

use crate::error::Error;
use crate::hankel::Ends;

/// A family of distributions: the one that [continues](crate::Solver::extend) some moments, or whose members are the kernels of a
/// [density](crate::Solver::density). With x the distance of a kernel's node from the finite end, and σ its width:
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// On the whole line. A kernel has its node for its mean, and the standard deviation σ.
    Normal,
    /// On a half-line. A kernel has the shape x/σ and the scale σ.
    Gamma,
    /// On a half-line. A kernel has the median x, and its logarithm the standard deviation σ.
    Lognormal,
    /// On an interval. With x a share of it from the lower end, a kernel is beta(x/σ, (1 − x)/σ).
    Beta,
}

impl Family {
    /// Every family with its name, as the command and Python spell it.
    pub const NAMED: &[(&str, Self)] = &[
        ("normal", Self::Normal),
        ("gamma", Self::Gamma),
        ("lognormal", Self::Lognormal),
        ("beta", Self::Beta),
    ];

    /// Refuses a support that the family does not live on.
    pub(crate) fn check<T>(self, ends: &Ends<T>) -> Result<(), Error> {
        let (finite_ends, family, needed) = match self {
            Self::Normal => (0, "normal", "the whole line"),
            Self::Gamma => (1, "gamma", "a half-line"),
            Self::Lognormal => (1, "lognormal", "a half-line"),
            Self::Beta => (2, "beta", "an interval"),
        };
        if ends.iter().count() == finite_ends { Ok(()) } else { Err(Error::WrongFamily { family, needed }) }
    }
}
