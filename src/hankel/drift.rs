//! How far the recurrence coefficients move, to first order, when the moments do.
//!
//! With the pivots `hₖ = L(pₖ²)`, a change δL of the functional gives
//!
//! ```text
//! δβₖ = δL(pₖ² − βₖ·pₖ₋₁²) / hₖ₋₁        δαₖ = δL(pₖ·pₖ₊₁ − βₖ·pₖ₋₁·pₖ) / hₖ,
//! ```
//!
//! which is largest where each moment's change has the sign of its coefficient. The products follow the polynomials' own
//! recurrence, so a row costs O(k).

use super::factorization::{Factorization, Reader};
use super::jacobi::Jacobi;
use super::polynomial::next_polynomial;
use crate::error::{Error, Halt, Reason};
use crate::scalar::{Arithmetic, Ball, Magnitude, Real, Wide};

/// One decimal digit.
const DIGIT_BITS: i64 = 3;

/// Whether this `error` leaves a number of this `size` one digit.
pub(crate) fn leaves_a_digit(error: Magnitude, size: Magnitude) -> bool {
    error.shifted(DIGIT_BITS) <= size
}

/// How many pivots of `moments` in `basis` stay positive under these `changes` of them.
pub(crate) fn sure_pivots<F: Real>(
    moments: &[Wide<F>],
    basis: &Jacobi<Wide<F>>,
    changes: &[Wide<F>],
    step: impl Fn(usize) -> Result<(), Error>,
) -> Result<usize, Error> {
    let slight: Vec<_> = changes.iter().map(|change| change.shifted(-DIGIT_BITS)).collect();
    Ok(drift(moments, basis, &slight, step)?.beta.iter().filter(|beta| is_fixed(beta)).count())
}

/// The matrix of `moments` in `basis`, with radii for these `changes` of them. It ends with the first β that keeps no
/// digit. `step` is told of each row.
pub(crate) fn drifting_matrix<F: Real>(
    moments: &[Wide<F>],
    basis: &Jacobi<Wide<F>>,
    changes: &[Wide<F>],
    step: impl Fn(usize) -> Result<(), Error>,
) -> Result<Jacobi<Ball<F>>, Halt> {
    let matrix = drift(moments, basis, changes, step)?;
    let ball = |[value, error]: &[Wide<F>; 2]| Ball { mid: value.in_units(0), radius: error.magnitude() };
    let is_held = |[value, _]: &[Wide<F>; 2]| value.value.vanishes() || value.in_units(0).normal();
    if !matrix.alpha.iter().chain(&matrix.beta).all(is_held) {
        return Err(Reason::Range.into());
    }
    Ok(matrix.map(ball))
}

fn is_fixed<F: Real>([beta, error]: &[Wide<F>; 2]) -> bool {
    beta.value.positive() && leaves_a_digit(error.magnitude(), beta.magnitude())
}

fn drift<F: Real>(
    moments: &[Wide<F>],
    basis: &Jacobi<Wide<F>>,
    changes: &[Wide<F>],
    step: impl Fn(usize) -> Result<(), Error>,
) -> Result<Jacobi<[Wide<F>; 2]>, Error> {
    let (one, zeros) = (moments[0].int(1), vec![moments[0].int(0); moments.len() + 2]);
    let mut reader = Drift {
        basis,
        changes,
        matrix: Jacobi::default(),
        inverse: one.clone(),
        square: zeros.clone(),
        older_square: zeros.clone(),
        older_product: zeros,
    };
    reader.square[0] = one;
    Factorization::new(&mut moments.to_vec(), &mut moments.to_vec())
        .in_basis(basis)
        .run(&mut reader, step)?;
    Ok(reader.matrix)
}

struct Drift<'a, F> {
    basis: &'a Jacobi<Wide<F>>,
    changes: &'a [Wide<F>],
    /// Each coefficient with its error.
    matrix: Jacobi<[Wide<F>; 2]>,
    /// `1/hₖ₋₁`, `pₖ²`, `pₖ₋₁²` and `pₖ₋₁·pₖ`.
    inverse: Wide<F>,
    square: Vec<Wide<F>>,
    older_square: Vec<Wide<F>>,
    older_product: Vec<Wide<F>>,
}

impl<F: Real> Drift<'_, F> {
    /// The most that `δL(newer − beta·older)` can be.
    fn reach(&self, newer: &[Wide<F>], beta: &Wide<F>, older: &[Wide<F>]) -> Wide<F> {
        let terms = newer.iter().zip(older).zip(self.changes);
        terms.fold(beta.int(0), |sum, ((newer, older), change)| {
            sum + newer.minus(&beta.times(older)).absolute() * change
        })
    }
}

impl<F: Real> Reader<Wide<F>> for Drift<'_, F> {
    fn pivot(&mut self, pivot: &Wide<F>, k: usize) -> bool {
        let beta = pivot.times(&self.inverse);
        let error = self.reach(&self.square[..=2 * k], &beta, &self.older_square) * &self.inverse;
        self.matrix.beta.push([beta, error]);
        is_fixed(&self.matrix.beta[k])
    }

    fn coefficients(&mut self, inverse: &Wide<F>, beta: &Wide<F>, alpha: Option<&Wide<F>>, k: usize) -> bool {
        let Some(alpha) = alpha else { return false };
        let advance = |older: &mut [Wide<F>], current: &[Wide<F>]| {
            next_polynomial(older, current, alpha, beta);
            self.basis.complete_product(older, current);
        };
        let mut product = self.older_product.clone();
        advance(&mut product, &self.square[..=2 * k]);
        let error = self.reach(&product[..=2 * k + 1], beta, &self.older_product) * inverse;
        self.matrix.alpha.push([alpha.clone(), error]);

        // `pₖ₋₁²` becomes `pₖ₋₁·pₖ₊₁`, and then `pₖ₊₁²`.
        if k > 0 {
            advance(&mut self.older_square, &self.older_product[..2 * k]);
        }
        advance(&mut self.older_square, &product[..=2 * k + 1]);
        std::mem::swap(&mut self.square, &mut self.older_square);
        (self.older_product, self.inverse) = (product, inverse.clone());
        true
    }
}
