//! Factors the Hankel matrix `(m[i+j])` row by row, in d²/2 multiply-adds (Chebyshev's algorithm).
//!
//! Row `k` holds `σₖ[l] = L(xˡ·pₖ)` for `k ≤ l ≤ d − k`, and the rows follow the polynomials' recurrence.
//! The pivot `σₖ[k] = L(pₖ²)` is that of the LDLᵀ factorization; orthogonality gives `αₖ` and `βₖ`.
//!
//! For moments in another [basis](super::basis), `πₗ` stands for `xˡ`, and each entry takes two more terms (Sack and Donovan).

use super::jacobi::Jacobi;
use crate::scalar::{ANY, Arithmetic, unroll};

/// What takes the results of a factorization, and says after each whether to go on.
pub(crate) trait Reader<F> {
    /// Pivot `k`, before anything is divided by it.
    fn pivot(&mut self, pivot: &F, k: usize) -> bool;

    /// The inverse of that pivot, `βₖ`, and `αₖ` if moment `2k + 1` was given.
    fn coefficients(&mut self, inverse: &F, beta: &F, alpha: Option<&F>, k: usize) -> bool;
}

pub(crate) struct Factorization<'a, F> {
    /// Row `k − 1`, which becomes row `k + 1` in place.
    older: &'a mut [F],
    row: &'a mut [F],
    k: usize,
    basis: Option<&'a Jacobi<F>>,
}

impl<'a, F: Arithmetic> Factorization<'a, F> {
    /// Starts from the moments in `row`. `older` is work space of the same length.
    #[inline(always)]
    pub fn new(row: &'a mut [F], older: &'a mut [F]) -> Self {
        Self { older, row, k: 0, basis: None }
    }

    /// Takes the moments to be those of `basis`.
    #[inline(always)]
    pub fn in_basis(self, basis: &'a Jacobi<F>) -> Self {
        Self { basis: Some(basis), ..self }
    }

    /// Runs to the last row, or to the one at which `reader` stops it. `step` is told of each row's first moment.
    #[inline(always)]
    pub fn run<E>(
        &mut self,
        reader: &mut impl Reader<F>,
        step: impl Fn(usize) -> Result<(), E>,
    ) -> Result<(), E> {
        self.run_sized::<ANY, E>(reader, step)
    }

    /// The same, where the number of rows may be a constant.
    #[inline(always)]
    pub fn run_sized<const ROWS: usize, E>(
        &mut self,
        reader: &mut impl Reader<F>,
        step: impl Fn(usize) -> Result<(), E>,
    ) -> Result<(), E> {
        // The inverse of the pivot before is 1 at first, so that β₀ is the mass. The trace is α₀ + … + αₖ₋₁, less
        // the basis's own.
        let len = self.row.len();
        let mut inverse = self.row[0].int(1);
        let mut trace = self.row[0].int(0);
        let mut result = Ok(());
        unroll::<ROWS>(
            len.div_ceil(2),
            #[inline(always)]
            |k| {
                result = step(2 * k);
                if result.is_err() || !reader.pivot(&self.row[k], k) {
                    return false;
                }
                let beta = self.row[k].times(&inverse);
                inverse = self.row[k].inverse();
                let mut alpha = None;
                if 2 * k + 1 < len {
                    let next = self.row[k + 1].times(&inverse);
                    let mut own = next.minus(&trace);
                    if let Some(a) = self.basis.and_then(|basis| basis.alpha.get(k)) {
                        own.increase_by(a);
                    }
                    alpha = Some(own);
                    trace = next;
                }
                let (true, Some(alpha)) = (reader.coefficients(&inverse, &beta, alpha.as_ref(), k), alpha)
                else {
                    return false;
                };
                self.advance(&alpha, &beta, k + 1);
                true
            },
        );
        result
    }

    /// `σₖ[l]` for `l ≥ first`, where entry `l` is the first to depend on moment `k + l`.
    pub fn row_from(&self, first: usize) -> &[F] {
        self.row.get(first..self.row.len() - self.k).unwrap_or_default()
    }

    /// Moves to the row of `(x − alpha)·pₖ − beta·pₖ₋₁`, from entry `first` on. With the true `αₖ`, entry
    /// `k` is zero and `first` can be `k + 1`.
    #[inline(always)]
    pub fn advance(&mut self, alpha: &F, beta: &F, first: usize) {
        let minus_beta = beta.negated();
        for l in first..self.row.len() - self.k - 1 {
            let entry = &mut self.older[l];
            if self.k == 0 {
                entry.clone_from(&self.row[l + 1]);
            } else {
                entry.scale_add(&minus_beta, &self.row[l + 1]);
            }
            entry.sub_product(alpha, &self.row[l]);
            if let Some(basis) = self.basis {
                basis.complete_moment(entry, self.row, l, self.k);
            }
        }
        std::mem::swap(&mut self.older, &mut self.row);
        self.k += 1;
    }
}

/// The matrix of `moments` in `basis`, as far as their pivots are positive. `step` is told of each row.
#[inline(always)]
pub(crate) fn leading_matrix<F: Arithmetic, E>(
    moments: &[F],
    basis: &Jacobi<F>,
    is_positive: fn(&F) -> bool,
    step: impl Fn(usize) -> Result<(), E>,
) -> Result<Jacobi<F>, E> {
    let mut matrix = Jacobi::default();
    let mut rows = [moments, moments].concat();
    leading_matrix_into(&mut rows, basis, is_positive, &mut matrix, step).map(|()| matrix)
}

/// The same into an empty `matrix`. The first half of `rows` holds the moments, and both halves are work space.
#[inline(always)]
pub(crate) fn leading_matrix_into<F: Arithmetic, E>(
    rows: &mut [F],
    basis: &Jacobi<F>,
    is_positive: fn(&F) -> bool,
    matrix: &mut Jacobi<F>,
    step: impl Fn(usize) -> Result<(), E>,
) -> Result<(), E> {
    if rows.is_empty() {
        return Ok(());
    }
    let (row, older) = rows.split_at_mut(rows.len() / 2);
    Factorization::new(row, older).in_basis(basis).run(&mut Leading { matrix, is_positive }, step)
}

struct Leading<'a, F> {
    matrix: &'a mut Jacobi<F>,
    is_positive: fn(&F) -> bool,
}

impl<F: Arithmetic> Reader<F> for Leading<'_, F> {
    fn pivot(&mut self, pivot: &F, _: usize) -> bool {
        (self.is_positive)(pivot)
    }

    fn coefficients(&mut self, _: &F, beta: &F, alpha: Option<&F>, _: usize) -> bool {
        self.matrix.push(Some(beta.clone()), alpha.cloned());
        true
    }
}
