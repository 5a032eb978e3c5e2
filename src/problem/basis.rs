//! The polynomials whose integrals a set of moments lists.

use super::support::Support;
use crate::algo::closure::Family;
use crate::hankel::Ends;
use crate::scalar::Number;

/// The polynomials `Pₖ` in [`Moments::in_basis`](crate::Moments::in_basis). The classical ones are scaled as in NumPy,
/// and their monic forms lead with `xᵏ`.
///
/// The tolerance on a rounded entry is relative to its *scale*. On a bounded support that is the mass times the largest
/// `|Pₖ|`, and on any other `Σ w·(|Pₖ(x)| + |x·Pₖ′(x)|)`. Central moments are judged as powers of the offset from the mean.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Basis {
    /// `xᵏ`.
    #[default]
    Powers,
    /// Legendre's, mapped from `[−1, 1]` to the support, which must be bounded.
    Legendre,
    /// Chebyshev's of the first kind, mapped likewise.
    Chebyshev,
    /// The probabilists' Hermite polynomials, orthogonal for `exp(−x²/2)`. They are monic.
    Hermite,
    /// Laguerre's, orthogonal for `exp(−x)`.
    Laguerre,
    /// [`Legendre`](Self::Legendre), leading with `xᵏ`.
    MonicLegendre,
    /// [`Chebyshev`](Self::Chebyshev), leading with `xᵏ`.
    MonicChebyshev,
    /// [`Laguerre`](Self::Laguerre), leading with `xᵏ`.
    MonicLaguerre,
    /// The mass, the mean, and then the central moments of unit mass, from the variance on.
    Central,
    /// The mean, the standard deviation, the skewness, the kurtosis (3 for a normal) and so on. The mass is 1.
    Standardized,
    /// `P₀ = 1` and `Pₖ₊₁ = (a·x + b)·Pₖ − c·Pₖ₋₁`, with one `[a, b, c]` for each entry after the first. They are taken
    /// exactly, and no a may be zero.
    ThreeTerm(Vec<[Number; 3]>),
    /// The cumulants κ₁, κ₂, … of a unit mass, up to a [limit](crate::limits::MAX_CUMULANTS). They are judged as the central moments that
    /// they give.
    Cumulants,
}

impl Basis {
    /// Whether the first entry is the mass. Standardized moments and cumulants leave it out.
    pub(crate) fn has_mass(&self) -> bool {
        !matches!(self, Self::Standardized | Self::Cumulants)
    }

    /// The bases that have a name, as the command and Python spell it.
    pub const NAMED: &[(&str, Self)] = &[
        ("powers", Self::Powers),
        ("legendre", Self::Legendre),
        ("chebyshev", Self::Chebyshev),
        ("hermite", Self::Hermite),
        ("laguerre", Self::Laguerre),
        ("monic-legendre", Self::MonicLegendre),
        ("monic-chebyshev", Self::MonicChebyshev),
        ("monic-hermite", Self::Hermite),
        ("monic-laguerre", Self::MonicLaguerre),
        ("central", Self::Central),
        ("standardized", Self::Standardized),
        ("cumulants", Self::Cumulants),
    ];

    /// `[−1, 1]` for Legendre's and Chebyshev's, `[0, ∞)` for powers and Laguerre's, and otherwise the whole line. For a closure of
    /// powers, central or standardized moments or cumulants, it is that of its `family`: the whole line, `[0, ∞)` or `[0, 1]`.
    pub fn default_support(&self, family: Option<Family>) -> Support {
        let up_to_one = |lower: i32| Support(Ends { lower: Some(lower.into()), upper: Some(1.into()) });
        let family = family
            .filter(|_| matches!(self, Self::Powers | Self::Central | Self::Standardized | Self::Cumulants));
        match (family, self) {
            (Some(Family::Beta), _) => up_to_one(0),
            (Some(Family::Gamma | Family::Lognormal), _)
            | (None, Self::Powers | Self::Laguerre | Self::MonicLaguerre) => Support::half_line(),
            _ if self.is_mapped() => up_to_one(-1),
            _ => Support::line(),
        }
    }

    pub(super) fn is_mapped(&self) -> bool {
        matches!(self, Self::Legendre | Self::Chebyshev | Self::MonicLegendre | Self::MonicChebyshev)
    }
}
