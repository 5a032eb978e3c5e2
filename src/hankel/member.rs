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

    /// What closes the matrix that the moments determine: a last `β` for Lobatto's rule, and a last `α` for all but Gauss's.
    #[inline(always)]
    pub fn closing<F: Arithmetic>(self, alpha: &[F], beta: &[F], ends: &Ends<F>) -> (Option<F>, Option<F>) {
        if self == Self::Gauss {
            return (None, None);
        }
        match self.closing_after(Chains::along(alpha, beta, ends), ends) {
            (last_beta, None) => (last_beta, Some(alpha[0].clone())),
            closing => closing,
        }
    }

    /// The same from the `chains` of that matrix. There is no `α` unless an end is a node.
    #[inline(always)]
    pub fn closing_after<F: Arithmetic>(
        self,
        mut chains: Chains<F>,
        ends: &Ends<F>,
    ) -> (Option<F>, Option<F>) {
        let last_beta = if self == Self::Lobatto { chains.largest_beta(ends) } else { None };
        if let Some(beta) = &last_beta {
            chains.take_beta(beta);
        }
        let range = chains.alpha_range(ends);
        match self {
            Self::LowerRadau | Self::Lobatto => (last_beta, range.lower),
            Self::UpperRadau => (last_beta, range.upper),
            Self::Gauss | Self::Centred => (last_beta, None),
        }
    }
}
