//! The families of distributions that a closure can follow.

use crate::error::Error;
use crate::hankel::Ends;
use crate::scalar::Floating;

/// A family of distributions: the one that [continues](crate::Solver::extend) some moments, or whose members are the kernels of a
/// [density](crate::Solver::density). With x the distance of a kernel's node from the finite end, and σ its width:
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// A binary format stores a variant by its place, so a new one goes last.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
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

    /// Whether a kernel's width is a length, and so changes with the unit of the nodes.
    #[inline(always)]
    pub(crate) fn width_is_length(self) -> bool {
        matches!(self, Self::Normal | Self::Gamma)
    }

    /// The σ of a [kernel](super::Kernel) with this `spread`. The caller brings `ln(1 + x)` for its type.
    #[inline(always)]
    pub(crate) fn width<F: Floating>(self, spread: F, ln_1p: impl FnOnce(F) -> F) -> F {
        match self {
            Self::Normal => spread.square_root(),
            Self::Lognormal => (spread.int(2) * ln_1p(spread)).square_root(),
            Self::Gamma | Self::Beta => spread,
        }
    }

    /// The reverse. The caller brings `eˣ − 1`.
    pub(crate) fn spread<F: Floating>(self, width: F, exp_m1: impl FnOnce(F) -> F) -> F {
        match self {
            Self::Normal => width.squared(),
            Self::Lognormal => exp_m1(width.squared() * width.constant(0.5)),
            Self::Gamma | Self::Beta => width,
        }
    }

    /// How many ends of its support are finite.
    pub(crate) fn finite_ends(self) -> usize {
        match self {
            Self::Normal => 0,
            Self::Gamma | Self::Lognormal => 1,
            Self::Beta => 2,
        }
    }

    /// Refuses a support that the family does not live on.
    pub(crate) fn check<T>(self, ends: &Ends<T>) -> Result<(), Error> {
        let (family, needed) = match self {
            Self::Normal => ("normal", "the whole line"),
            Self::Gamma => ("gamma", "a half-line"),
            Self::Lognormal => ("lognormal", "a half-line"),
            Self::Beta => ("beta", "an interval"),
        };
        if ends.iter().count() == self.finite_ends() {
            Ok(())
        } else {
            Err(Error::WrongFamily { family, needed })
        }
    }
}
