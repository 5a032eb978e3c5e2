//! The gradients of the recurrence coefficients in the moments.
//!
//! With the pivots `hₖ = L(pₖ²)`, a change δL of the functional gives, to first order,
//!
//! ```text
//! δβₖ = δL(pₖ² − βₖ·pₖ₋₁²) / hₖ₋₁        δαₖ = δL(pₖ·pₖ₊₁ − βₖ·pₖ₋₁·pₖ) / hₖ.
//! ```
//!
//! So a gradient is the list of coefficients of one of these polynomials. The products follow the polynomials' own recurrence,
//! and a row costs O(k). All of this runs on vector lanes too, so its loops use no iterator adapters.

use super::jacobi::Jacobi;
use super::polynomial::next_polynomial;
use crate::scalar::Floating;

/// The numbers that were rounded.
pub(crate) enum Variables<'a, F> {
    Powers,
    /// The moments in this basis.
    Modified(&'a Jacobi<F>),
    /// `β₀, α₀, β₁, …` themselves.
    Coefficients,
}

/// Gives the gradients of `β₀, α₀, β₁, …`, in that order.
pub(super) struct Gradients<'a, F> {
    variables: Variables<'a, F>,
    /// One over the last pivot.
    inverse: F,
    /// `pₖ²`.
    square: &'a mut [F],
    /// `pₖ₋₁²`.
    older_square: &'a mut [F],
    /// `pₖ₋₁·pₖ`.
    product: &'a mut [F],
    gradient: &'a mut [F],
}

impl<'a, F: Floating> Gradients<'a, F> {
    /// `space` has four numbers for each variable.
    #[inline(always)]
    pub fn new(variables: Variables<'a, F>, space: &'a mut [F]) -> Self {
        let len = space.len() / 4;
        let one = space[0].int(1);
        space.fill(one.int(0));
        let (square, space) = space.split_at_mut(len);
        let (older_square, space) = space.split_at_mut(len);
        let (product, gradient) = space.split_at_mut(len);
        square[0] = one.clone();
        Self { variables, inverse: one, square, older_square, product, gradient }
    }

    /// The gradient of `βₖ`, in the first 2k + 1 variables.
    #[inline(always)]
    pub fn of_beta(&mut self, beta: &F, k: usize) -> &[F] {
        if let Variables::Coefficients = self.variables {
            return self.unit_vector(2 * k);
        }
        for j in 0..=2 * k {
            self.gradient[j].clone_from(&self.square[j]);
            self.gradient[j].sub_product(beta, &self.older_square[j]);
            self.gradient[j].multiply_by(&self.inverse);
        }
        self.inverse = self.inverse.over(beta);
        &self.gradient[..=2 * k]
    }

    /// The gradient of `αₖ`, in the first 2k + 2 variables.
    #[inline(always)]
    pub fn of_alpha(&mut self, alpha: &F, beta: &F, k: usize) -> &[F] {
        if let Variables::Coefficients = self.variables {
            return self.unit_vector(2 * k + 1);
        }
        let len = 2 * k + 2;
        let has_next = len < self.square.len();
        if has_next && k > 0 {
            // `pₖ₋₁²` becomes `pₖ₋₁·pₖ₊₁`.
            self.variables.advance(self.older_square, &self.product[..2 * k], alpha, beta);
        }
        self.gradient[..len].clone_from_slice(&self.product[..len]);
        self.variables.advance(self.product, &self.square[..=2 * k], alpha, beta);
        let minus_beta = beta.negated();
        for j in 0..len {
            self.gradient[j].scale_add(&minus_beta, &self.product[j]);
            self.gradient[j].multiply_by(&self.inverse);
        }
        if has_next {
            // `pₖ₋₁·pₖ₊₁` becomes `pₖ₊₁²`.
            self.variables.advance(self.older_square, &self.product[..len], alpha, beta);
            std::mem::swap(&mut self.square, &mut self.older_square);
        }
        &self.gradient[..len]
    }

    #[inline(always)]
    fn unit_vector(&mut self, last: usize) -> &[F] {
        self.gradient[..last].fill(self.inverse.int(0));
        self.gradient[last] = self.inverse.int(1);
        &self.gradient[..=last]
    }
}

impl<F: Floating> Variables<'_, F> {
    /// Replaces `older` by `(x − alpha)·current − beta·older`.
    #[inline(always)]
    fn advance(&self, older: &mut [F], current: &[F], alpha: &F, beta: &F) {
        next_polynomial(older, current, alpha, beta);
        if let Self::Modified(basis) = self {
            basis.complete_product(older, current);
        }
    }
}

/// The most that a number with this `gradient` moves, when each variable moves by at most its entry of `changes`.
#[inline(always)]
pub(super) fn largest_change<F: Floating>(gradient: &[F], changes: &[F]) -> F {
    let mut sum = gradient[0].absolute() * changes[0].clone();
    for j in 1..gradient.len() {
        sum.add_product(&gradient[j].absolute(), &changes[j]);
    }
    sum
}
