//! How far the recurrence coefficients move, to first order, when the moments do.

use super::factorization::{Factorization, Reader};
use super::gradient::{Gradients, Variables, largest_change};
use super::jacobi::Jacobi;
use crate::error::{Error, Halt, Reason, Step};
use crate::list::IntoVec;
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
    step: Step,
) -> Result<usize, Error> {
    // A pivot need only keep its sign here. The reader asks for a whole digit, so the changes are made smaller by that digit.
    let slight: Vec<_> = changes.iter().map(|change| change.shifted(-DIGIT_BITS)).into_vec();
    Ok(drift(moments, basis, &slight, step)?.beta.iter().filter(|beta| is_determined(beta)).count())
}

/// The matrix of `moments` in `basis`, with radii for these `changes` of them. It ends with the first β that keeps no
/// digit. `step` is told of each row.
pub(crate) fn drifting_matrix<F: Real>(
    moments: &[Wide<F>],
    basis: &Jacobi<Wide<F>>,
    changes: &[Wide<F>],
    step: Step,
) -> Result<Jacobi<Ball<F>>, Halt> {
    let matrix = drift(moments, basis, changes, step)?;
    let ball = |[value, error]: &[Wide<F>; 2]| Ball { mid: value.in_units(0), radius: error.magnitude() };
    let is_held = |[value, _]: &[Wide<F>; 2]| value.value.vanishes() || value.in_units(0).normal();
    if !matrix.alpha.iter().chain(&matrix.beta).all(is_held) {
        return Err(Reason::Range.into());
    }
    Ok(matrix.map(ball))
}

fn is_determined<F: Real>([beta, error]: &[Wide<F>; 2]) -> bool {
    beta.value.positive() && leaves_a_digit(error.magnitude(), beta.magnitude())
}

fn drift<F: Real>(
    moments: &[Wide<F>],
    basis: &Jacobi<Wide<F>>,
    changes: &[Wide<F>],
    step: Step,
) -> Result<Jacobi<[Wide<F>; 2]>, Error> {
    let mut space = vec![moments[0].int(0); 4 * moments.len()];
    let gradients = Gradients::new(Variables::Modified(basis), &mut space);
    let mut reader = Drift { gradients, changes, matrix: Jacobi::default(), inverse: moments[0].int(1) };
    Factorization::new(&mut moments.to_vec(), &mut moments.to_vec())
        .in_basis(basis)
        .run(&mut reader, step)?;
    Ok(reader.matrix)
}

struct Drift<'a, F> {
    gradients: Gradients<'a, Wide<F>>,
    changes: &'a [Wide<F>],
    /// Each coefficient with its error.
    matrix: Jacobi<[Wide<F>; 2]>,
    /// One over the last pivot.
    inverse: Wide<F>,
}

impl<F: Real> Reader<Wide<F>> for Drift<'_, F> {
    fn pivot(&mut self, pivot: &Wide<F>, k: usize) -> bool {
        let beta = pivot.times(&self.inverse);
        let error = largest_change(self.gradients.of_beta(&beta, k), self.changes);
        self.matrix.beta.push([beta, error]);
        is_determined(&self.matrix.beta[k])
    }

    fn coefficients(&mut self, inverse: &Wide<F>, beta: &Wide<F>, alpha: Option<&Wide<F>>, k: usize) -> bool {
        let Some(alpha) = alpha else { return false };
        let error = largest_change(self.gradients.of_alpha(alpha, beta, k), self.changes);
        self.matrix.alpha.push([alpha.clone(), error]);
        self.inverse.clone_from(inverse);
        true
    }
}
