//! Factors the Hankel matrix `(m[i+j])` row by row, in d²/2 multiply-adds (Chebyshev's algorithm).
//!
//! Row `k` holds `σₖ[l] = L(xˡ·pₖ)` for `k ≤ l ≤ d − k`, and the rows follow the polynomials' recurrence.
//! The pivot `σₖ[k] = L(pₖ²)` is that of the LDLᵀ factorization; orthogonality gives `αₖ` and `βₖ`.

use crate::scalar::Arith;

pub(crate) struct Factorization<'a, F> {
    /// Row `k − 1`, which becomes row `k + 1` in place.
    older: &'a mut [F],
    row: &'a mut [F],
    k: usize,
    /// `α₀ + … + αₖ₋₁`.
    trace: F,
    /// The inverse of pivot `k − 1`; 1 at first, so that `β₀` is the mass.
    inverse: F,
}

impl<'a, F: Arith> Factorization<'a, F> {
    /// Starts from the moments in `row`. `older` is work space of the same length.
    #[inline(always)]
    pub fn new(row: &'a mut [F], older: &'a mut [F]) -> Self {
        let (trace, inverse) = (row[0].int(0), row[0].int(1));
        Self { older, row, k: 0, trace, inverse }
    }

    /// `L(pₖ²)`.
    #[inline(always)]
    pub fn pivot(&self) -> &F {
        &self.row[self.k]
    }

    /// `σₖ[l]` for `l ≥ first`, where entry `l` is the first to depend on moment `k + l`.
    pub fn row_from(&self, first: usize) -> &[F] {
        self.row.get(first..self.row.len() - self.k).unwrap_or_default()
    }

    #[inline(always)]
    pub fn beta(&self) -> F {
        self.pivot().times(&self.inverse)
    }

    /// The inverse of a pivot that is not zero. Call it once a row, after `beta`.
    #[inline(always)]
    pub fn invert_pivot(&mut self) -> &F {
        self.inverse = self.pivot().inverse();
        &self.inverse
    }

    /// `αₖ`, which needs moment `2k + 1`. Call it once a row, after `invert_pivot`.
    #[inline(always)]
    pub fn alpha(&mut self) -> F {
        let trace = self.row[self.k + 1].times(&self.inverse);
        let alpha = trace.minus(&self.trace);
        self.trace = trace;
        alpha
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
        }
        std::mem::swap(&mut self.older, &mut self.row);
        self.k += 1;
    }
}
