//! The factorization in plain arithmetic: it stops at the first pivot that is not positive, and proves nothing.

use std::convert::Infallible;

use super::factorization::{Factorization, Reader, leading_matrix};
use super::jacobi::Jacobi;
use super::polynomial::{pivot_scale, polynomial};
use crate::error::{Error, Step};
use crate::scalar::{Scalar, binade, check_argument, check_result, first_not_finite, fused, is_finite};

/// Factors the Hankel matrix `(m[i+j])` of `moments`, in d²/2 multiply-adds.
///
/// It stops at the first pivot that is not positive, and includes it. This is plain arithmetic in `T`: see
/// [`lost_bits`](Factors::lost_bits) for how far to trust it, and [`Solver`](crate::Solver) for a proven verdict.
///
/// ```
/// let factors = bincp::hankel::factor(&[1.0, 1.0, 2.0, 6.0, 24.0])?;
/// assert_eq!(factors.pivots(), [1.0, 1.0, 4.0]);
/// assert_eq!(factors.polynomial(2), [2.0, -4.0, 1.0]);
/// # Ok::<(), bincp::Error>(())
/// ```
///
/// # Errors
/// [`Error::Empty`] if `moments` is empty, [`Error::BadArgument`] if one is not finite, and [`Error::Overflow`] if a result leaves the
/// range of `T`.
pub fn factor<T: Scalar>(moments: &[T]) -> Result<Factors<T>, Error> {
    let mut factors = Factors::default();
    factor_into(moments, &mut factors).map(|()| factors)
}

/// [`factor`] into the memory of an earlier result, or of `Factors::default()`.
///
/// # Errors
/// As for [`factor`]. `factors` is then empty.
pub fn factor_into<T: Scalar>(moments: &[T], factors: &mut Factors<T>) -> Result<(), Error> {
    let outcome = check_argument("moments", moments).and_then(|()| {
        factors.compute(moments);
        check_result("pivot", factors.pivots())?;
        check_result("alpha", factors.alpha())?;
        check_result("beta", factors.beta())?;
        let underflowed = factors.beta().iter().position(|beta| *beta == beta.int(0));
        underflowed.map_or(Ok(()), |index| Err(Error::Overflow { name: "beta", index }))
    });
    outcome.inspect_err(|_| factors.clear())
}

/// The pivots of a Hankel matrix, and the recurrence `pₖ₊₁ = (x − αₖ)·pₖ − βₖ·pₖ₋₁` of its orthogonal polynomials.
#[derive(Clone, Debug)]
pub struct Factors<T> {
    pivots: Vec<T>,
    matrix: Jacobi<T>,
    /// The moments, and after them the two rows of the factorization.
    space: Vec<T>,
}

impl<T> Default for Factors<T> {
    fn default() -> Self {
        Self { pivots: Vec::new(), matrix: Jacobi::default(), space: Vec::new() }
    }
}

impl<T: Scalar> Factors<T> {
    /// The diagonal D of `H = L·D·Lᵀ`. All but the last are positive, and that is too if H is positive definite.
    pub fn pivots(&self) -> &[T] {
        &self.pivots
    }

    /// `αₖ`, for each positive pivot whose odd moment `m[2k+1]` was given.
    pub fn alpha(&self) -> &[T] {
        &self.matrix.alpha
    }

    /// `βₖ`, for each positive pivot: its ratio to the one before. `β₀` is the mass.
    pub fn beta(&self) -> &[T] {
        &self.matrix.beta
    }

    /// The paper's g: the monic orthogonal polynomial of this degree, by rising power and with its leading 1. Its roots
    /// are the nodes of the Gauss rule.
    ///
    /// The moments determine no degree above the length of [`alpha`](Self::alpha), so a higher one gives that polynomial.
    /// A coefficient that overflows, or whose derivative does, is infinite.
    pub fn polynomial(&self, degree: usize) -> Vec<T> {
        let mut g = Vec::new();
        self.polynomial_into(degree, &mut g);
        g
    }

    /// [`polynomial`](Self::polynomial) into the memory of `g`.
    pub fn polynomial_into(&self, degree: usize, g: &mut Vec<T>) {
        self.each_polynomial(degree, g, |_| ());
        // Two coefficients that overflowed leave a NaN in the next degree.
        let mut rest = g.as_mut_slice();
        while let Some(place) = first_not_finite(rest) {
            let c = &rest[place];
            rest[place] = c.constant(if *c < c.int(0) { f64::NEG_INFINITY } else { f64::INFINITY });
            rest = &mut rest[place + 1..];
        }
    }

    /// For each pivot, about how many of its bits are lost to the rounding of the moments and of the factorization.
    ///
    /// It is an estimate, which tends to be a few bits too high. It never falls from one pivot to the next, and ends at
    /// the precision of `T`, where not even the sign is known. `βₖ` and `αₖ` have lost about as much as pivot k.
    ///
    /// ```
    /// let uniform: Vec<f64> = (1..=15).map(|k| 1.0 / f64::from(k)).collect();
    /// let lost = bincp::hankel::factor(&uniform)?.lost_bits();
    /// assert!(lost[0] == 0 && lost[7] > 30);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn lost_bits(&self) -> Vec<u32> {
        let mut lost = Vec::new();
        self.lost_bits_into(&mut lost, &mut Vec::new());
        lost
    }

    /// [`lost_bits`](Self::lost_bits) into the memory of `lost`. Any vector serves as the work `space`.
    pub fn lost_bits_into(&self, lost: &mut Vec<u32>, space: &mut Vec<T>) {
        lost.clear();
        let Some(like) = self.pivots.first() else { return };
        let all = like.int(2) / like.machine_epsilon();
        let mut trace = like.int(0);
        self.each_polynomial(self.pivots.len() - 1, space, |p| {
            trace += pivot_scale(p, &self.space).over(&self.pivots[p.len() - 1]).absolute();
            let growth = trace.times(&like.int(p.len() as i32));
            let growth = if is_finite(&growth) { growth.smaller(all.clone()) } else { all.clone() };
            lost.push(binade(&growth).1.max(0) as u32);
        });
    }

    /// The factors of moments that are not checked.
    fn compute(&mut self, moments: &[T]) {
        self.clear();
        let mut space = std::mem::take(&mut self.space);
        (0..3).for_each(|_| space.extend_from_slice(moments));
        let (row, older) = space[moments.len()..].split_at_mut(moments.len());
        let Ok(()) = fused::<T, _>(
            #[inline(always)]
            || Factorization::new(row, older).run(self, |_| Ok::<(), Infallible>(())),
        );
        self.space = space;
    }

    fn each_polynomial(&self, degree: usize, last: &mut Vec<T>, mut visit: impl FnMut(&[T])) {
        let Some(like) = self.pivots.first() else { return last.clear() };
        let alpha = self.alpha().get(..degree).unwrap_or(self.alpha());
        let Ok(()) = polynomial(alpha, self.beta(), like, last, |p| {
            visit(p);
            Ok::<(), Infallible>(())
        });
    }

    fn clear(&mut self) {
        let Self { pivots, matrix: Jacobi { alpha, beta }, space } = self;
        [pivots, alpha, beta, space].into_iter().for_each(Vec::clear);
    }
}

impl<T: Scalar> Reader<T> for Factors<T> {
    #[inline(always)]
    fn pivot(&mut self, pivot: &T, _: usize) -> bool {
        self.pivots.push(pivot.clone());
        pivot.int(0) < *pivot
    }

    #[inline(always)]
    fn coefficients(&mut self, _: &T, beta: &T, alpha: Option<&T>, _: usize) -> bool {
        self.matrix.push(Some(beta.clone()), alpha.cloned());
        true
    }
}

/// The matrix of moments whose pivots are all positive as computed, or else `None`.
pub(crate) fn positive_matrix<T: Scalar>(moments: &[T], step: Step) -> Result<Option<Jacobi<T>>, Error> {
    let matrix = fused::<T, _>(
        #[inline(always)]
        || leading_matrix(moments, &Jacobi::default(), |pivot| pivot.int(0) < *pivot, step),
    )?;
    Ok(Some(matrix).filter(|matrix| 2 * matrix.beta.len() >= moments.len()))
}
