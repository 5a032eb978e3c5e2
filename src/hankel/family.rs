//! The family of rules that moments inside the cone have, and the range of the next moment across it.
//!
//! The next moment is affine in the next coefficient of the recurrence, with the last pivot for its slope.
//! For a tensor, the paper's `y[d+1]` is `Σ w·sᵈ⁺¹/(1 + s)` over the slopes s. That is a polynomial in s plus
//! the continued fraction of ζ at −1, so it rises from l by `pivot·z/(Qd·(Qd + z·Qd₋₁))` as `z = ζd₊₁` runs from
//! 0 to ∞, where `Qₖ = Qₖ₋₁ + ζₖ·Qₖ₋₂` are the fraction's denominators. No term of these is negative.

use super::chain::chain_into;
use super::ends::{Chains, Ends};
use super::jacobi::Jacobi;
use super::member::Member;
use crate::list::filled;
use crate::scalar::Arithmetic;

impl<F: Arithmetic> Jacobi<F> {
    /// The last pivot, `β₀·β₁·…`.
    pub(crate) fn pivot(&self) -> F {
        self.beta[1..].iter().fold(self.beta[0].clone(), |product, beta| product.times(beta))
    }

    /// The chains after the whole matrix.
    #[inline(never)]
    fn chains(&self, ends: &Ends<F>) -> Chains<F> {
        Chains::along(&self.alpha, &self.beta, ends)
    }

    /// The matrix of `member`, with what the moments left open.
    pub(crate) fn closed(mut self, member: Member, ends: &Ends<F>) -> Self {
        let (beta, alpha) = member.closing(&self.alpha, &self.beta, ends);
        self.push(beta, alpha);
        self
    }

    /// The same for a tensor, where `member` has a node at the upper end. That is the vector `(0, β)`: it takes the
    /// last entry's margin, which comes back as an excess, and the entries before have their lower rule.
    pub(crate) fn closed_at_infinity(mut self, member: Member, ends: &Ends<F>) -> (Self, F) {
        let pivot = self.pivot();
        if member == Member::UpperRadau {
            self.beta.pop();
            return (self, pivot);
        }
        let zeta = self.chains(ends).odd.lower;
        self.alpha.pop();
        (self.closed(Member::LowerRadau, ends), zeta.into_iter().fold(pivot, F::mul))
    }

    /// How far the next moment ranges, or `None` if it is unbounded.
    pub(crate) fn next_width(&self, ends: &Ends<F>) -> Option<F> {
        self.next_width_by(&self.chains(ends), ends)
    }

    /// The same, given the `chains` after the whole matrix.
    pub(crate) fn next_width_by(&self, chains: &Chains<F>, ends: &Ends<F>) -> Option<F> {
        let width =
            if self.alpha.len() == self.beta.len() { chains.largest_beta(ends) } else { chains.room(ends) };
        Some(width? * self.pivot())
    }

    /// ζ₁, ζ₂, … at the lower end, or else at the upper one. On the whole line there are none.
    pub(crate) fn zeta(&self, ends: &Ends<F>) -> Vec<F> {
        let Some(mass) = self.beta.first().filter(|_| !ends.is_line()) else { return Vec::new() };
        let mut chain = filled(mass.clone(), self.alpha.len() + self.beta.len());
        chain_into(&self.alpha, &self.beta, ends, &mut chain);
        chain.split_off(1)
    }

    /// `[Qd, Qd₋₁]` of a tensor.
    pub(crate) fn denominators(&self) -> [F; 2] {
        let one = self.beta[0].int(1);
        let zeta = self.zeta(&Ends { lower: Some(one.int(0)), upper: None });
        zeta.iter().fold([one.clone(), one], |[last, older], zeta| [older.times(zeta).plus(&last), last])
    }

    /// The z at which a tensor's next moment has come this `share` of the way from l to u, and has the `rest` to go.
    pub(crate) fn tensor_step(&self, share: &F, rest: &F) -> F {
        let [last, older] = self.denominators();
        share.times(&last) / rest.times(&older)
    }

    /// `u − l` of a tensor.
    pub(crate) fn tensor_width(&self) -> F {
        let [last, older] = self.denominators();
        self.pivot() / last / older
    }
}
