//! The ways to close a Jacobi matrix where the moments leave a choice.

use super::ends::{Chains, Ends, Factor};
use crate::scalar::Arithmetic;

/// One of the rules that moments inside the cone have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Member {
    /// Odd order: no node at an end.
    Gauss,
    /// Odd order: a node at each end.
    Lobatto,
    /// Even order: a node at the lower end.
    LowerRadau,
    /// Even order: a node at the upper end.
    UpperRadau,
    /// Even order on the whole line: the last diagonal entry is the mean.
    Centred,
}

impl Member {
    /// The ends that are nodes.
    pub fn ends(self) -> Factor {
        match self {
            Self::Gauss | Self::Centred => Factor::ONE,
            Self::LowerRadau => Factor::LOWER,
            Self::UpperRadau => Factor::UPPER,
            Self::Lobatto => Factor::BOTH,
        }
    }

    /// What closes the matrix that the moments fix: a last `β` for Lobatto's rule, and a last `α` for all but Gauss's.
    #[inline(always)]
    pub fn closing<F: Arithmetic>(self, alpha: &[F], beta: &[F], ends: &Ends<F>) -> (Option<F>, Option<F>) {
        if self == Self::Gauss {
            return (None, None);
        }
        let mut chains = Chains::along(alpha, beta, ends);
        let last_beta = if self == Self::Lobatto { chains.largest_beta(ends) } else { None };
        if let Some(beta) = &last_beta {
            chains.take_beta(beta);
        }
        let last_alpha = match (self, chains.alpha_range(ends)) {
            (Self::LowerRadau | Self::Lobatto, Ends { lower: Some(least), .. }) => least,
            (Self::UpperRadau, Ends { upper: Some(most), .. }) => most,
            _ => alpha[0].clone(),
        };
        (last_beta, Some(last_alpha))
    }
}
