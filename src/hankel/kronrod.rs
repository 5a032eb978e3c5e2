//! The Jacobi matrices of Kronrod's rule and of the anti-Gauss rule (Laurie, 1997 and 1996).
//!
//! Kronrod's rule has the n nodes of Gauss's and n + 1 more, and the first 3n + 2 moments. Its matrix has 2n + 1 rows, and the last n of
//! them have the same eigenvalues as the first n. So they are the matrix of a measure on Gauss's nodes. The moments determine its first n − 1
//! coefficients, and those its modified moments `∫ pₗ` for l < n. Every multiple of `pₙ` vanishes on it, so the later ones are zero. The one
//! factorization then gives its other coefficients. The rule is real and positive exactly when their β are positive.

use super::factorization::leading_matrix;
use super::jacobi::Jacobi;
use crate::error::{Error, Step};
use crate::list::filled;
use crate::scalar::Arithmetic;

impl<F: Arithmetic> Jacobi<F> {
    /// The matrix of Kronrod's rule around the Gauss rule of `n` nodes, from a matrix of at least 3n + 2 moments. It ends early at a pivot
    /// that `is_usable` refuses.
    pub(crate) fn closed_by_kronrod(
        &self,
        n: usize,
        is_usable: fn(&F) -> bool,
        step: Step,
    ) -> Result<Self, Error> {
        let mut closed = self.leading(2 * n + 1, F::clone);
        closed.truncate(3 * n + 2);
        let zero = self.beta[0].int(0);
        let mut basis = self.leading(n, F::clone);
        basis.alpha.resize(2 * n, zero.clone());
        basis.beta.resize(2 * n, zero.clone());
        let known = Jacobi { alpha: closed.alpha[n + 1..].to_vec(), beta: closed.beta[n + 1..].to_vec() };
        let mut moments = known.modified_moments(&basis, n);
        moments.resize(2 * n, zero);

        let last_rows = leading_matrix(&moments, &basis, is_usable, step)?;
        closed.alpha.extend(last_rows.alpha.into_iter().skip(known.alpha.len()));
        closed.beta.extend(last_rows.beta.into_iter().skip(known.beta.len()));
        Ok(closed)
    }

    /// The matrix of the anti-Gauss rule with `n ≥ 2` nodes: that of Gauss's, with twice the last β.
    pub(crate) fn closed_by_anti_gauss(&self, n: usize) -> Self {
        let mut closed = self.leading(n, F::clone);
        closed.beta[n - 1] = self.beta[n - 1].plus(&self.beta[n - 1]);
        closed
    }

    /// The first `count` moments in a `basis` of the measure of mass 1 that has this matrix, which must determine as many.
    ///
    /// Each polynomial of the basis is expanded in the measure's own, and its moment is the coefficient of the first. A coefficient past the
    /// end of the matrix cannot reach that one in time.
    fn modified_moments(&self, basis: &Self, count: usize) -> Vec<F> {
        let zero = basis.beta[0].int(0);
        let mut older = filled(zero.clone(), self.beta.len());
        let mut current = older.clone();
        current[0] = zero.int(1);
        let mut moments = Vec::with_capacity(2 * count);
        for (a, b) in basis.alpha.iter().zip(&basis.beta).take(count) {
            moments.push(current[0].clone());
            for (k, next) in older.iter_mut().enumerate() {
                next.scale_add(&b.negated(), k.checked_sub(1).map_or(&zero, |below| &current[below]));
                next.add_product(&self.alpha.get(k).unwrap_or(a).minus(a), &current[k]);
                if let Some(above) = current.get(k + 1) {
                    next.add_product(&self.beta[k + 1], above);
                }
            }
            std::mem::swap(&mut older, &mut current);
        }
        moments
    }
}

/// The `weights` of Gauss's rule, at their places among Kronrod's nodes: every second one, with `zero` at the others.
pub(crate) fn embedded_weights<T: Clone>(weights: &[T], zero: T) -> Vec<T> {
    let mut embedded = vec![zero; 2 * weights.len() + 1];
    for (slot, weight) in embedded[1..].iter_mut().step_by(2).zip(weights) {
        slot.clone_from(weight);
    }
    embedded
}
