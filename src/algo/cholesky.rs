//! Cholesky's factorization `A = L·Lᵀ`, as the inverse of its factor: `xᵀA⁻¹x` is the squared length of `L⁻¹x`.

use crate::list::IntoVec;
use crate::scalar::{Real, dot};

/// `L⁻¹` for the leading rows of a symmetric matrix, grown one row at a time.
pub(crate) struct InverseFactor<F> {
    /// The lower triangle.
    pub rows: Vec<Vec<F>>,
}

impl<F: Real> InverseFactor<F> {
    pub fn new() -> Self {
        Self { rows: Vec::new() }
    }

    /// Adds a `row` of A, up to its diagonal. If its pivot is not above `least`, that pivot is the error.
    pub fn push(&mut self, row: &[F], least: &F) -> Result<(), F> {
        let factor: Vec<F> = self.rows.iter().map(|known| dot(known, &row[..known.len()], least)).into_vec();
        let pivot = row[factor.len()].minus(&dot(&factor, &factor, least));
        if !least.below(&pivot) {
            return Err(pivot);
        }
        let mut next = vec![least.int(0); factor.len()];
        for (known, multiple) in self.rows.iter().zip(&factor) {
            next.iter_mut().zip(known).for_each(|(sum, entry)| sum.sub_product(multiple, entry));
        }
        next.push(least.int(1));
        let scale = pivot.square_root().inverse();
        self.rows.push(next.into_iter().map(|entry| entry * &scale).into_vec());
        Ok(())
    }
}
