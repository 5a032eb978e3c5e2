//! The Jacobi matrix of a measure.

use super::polynomial::polynomial;
use crate::error::{Error, Step};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Ball, Real};

/// The Jacobi matrix of a measure, in any [`Scalar`](crate::scalar::Scalar): the coefficients of the recurrence
/// `pₖ₊₁ = (x − αₖ)·pₖ − βₖ·pₖ₋₁` of its orthogonal polynomials.
///
/// Make one from moments, modified moments, weighted points or the coefficients, and take a Gauss, Radau, Lobatto, Kronrod or anti-Gauss
/// rule from it.
///
/// ```
/// use bincp::hankel::Jacobi;
///
/// // The uniform measure on [0, 1] gives Simpson's rule.
/// let matrix = Jacobi::from_moments(&[1.0_f32, 1.0 / 2.0, 1.0 / 3.0, 1.0 / 4.0])?;
/// let (nodes, weights) = matrix.lobatto(3, &0.0, &1.0)?;
/// approx::assert_relative_eq!(nodes[..], [0.0, 0.5, 1.0], max_relative = 1e-5);
/// approx::assert_relative_eq!(weights[1], 2.0 / 3.0, max_relative = 1e-5);
/// # Ok::<(), bincp::Error>(())
/// ```
///
/// This is plain arithmetic in the caller's type. It does not mistake rounding noise for a further node, but it proves nothing, and
/// the last rows of a matrix from moments may have few digits. Moments that are not realizable are not an error: the matrix ends before
/// the first bad one. A [`Solver`](crate::Solver) gives a verdict, and checks its answers.
///
/// Each constructor and rule but `kronrod` and `anti_gauss` has a form that ends in `_into`, which reuses memory.
/// The default matrix is empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Jacobi<F> {
    pub(crate) alpha: Vec<F>,
    pub(crate) beta: Vec<F>,
}

impl<F> Default for Jacobi<F> {
    fn default() -> Self {
        Self { alpha: Vec::new(), beta: Vec::new() }
    }
}

impl<F> Jacobi<F> {
    /// The diagonal. Its length is the most nodes of a Gauss rule.
    pub fn alpha(&self) -> &[F] {
        &self.alpha
    }

    /// The mass, and then the squares of the entries beside the diagonal. There are as many as of [`alpha`](Self::alpha), or one more.
    pub fn beta(&self) -> &[F] {
        &self.beta
    }

    /// Keeps what the first `moments` moments determine.
    pub(crate) fn truncate(&mut self, moments: usize) {
        self.alpha.truncate(moments / 2);
        self.beta.truncate(moments.div_ceil(2));
    }

    /// Takes these coefficients in place of its own.
    pub(crate) fn assign(&mut self, alpha: &[F], beta: &[F])
    where
        F: Clone,
    {
        alpha.clone_into(&mut self.alpha);
        beta.clone_into(&mut self.beta);
    }

    pub(crate) fn map<G>(&self, change: impl Fn(&F) -> G) -> Jacobi<G> {
        self.leading(usize::MAX, change)
    }

    /// At most the first `rows` rows, changed.
    pub(crate) fn leading<G>(&self, rows: usize, change: impl Fn(&F) -> G) -> Jacobi<G> {
        let changed = |list: &[F]| list.iter().take(rows).map(&change).into_vec();
        Jacobi { alpha: changed(&self.alpha), beta: changed(&self.beta) }
    }

    /// Appends a row.
    pub(crate) fn push(&mut self, beta: Option<F>, alpha: Option<F>) {
        self.beta.extend(beta);
        self.alpha.extend(alpha);
    }
}

impl<F: Arithmetic> Jacobi<F> {
    /// `pₙ` for `n = alpha.len()`, by rising powers: up to its sign, the paper's g. `step` is told of each degree.
    pub(crate) fn node_polynomial(&self, like: &F, step: Step) -> Result<Vec<F>, Error> {
        watched_polynomial(&self.alpha, &self.beta, like, step)
    }

    /// The polynomial N with `N(x)/pₙ(x) = Σ wᵢ/(x − xᵢ)`, for `n ≥ 1`: the mass times the characteristic
    /// polynomial of the matrix less its first row and column.
    pub(crate) fn numerator(&self, step: Step) -> Result<Vec<F>, Error> {
        let mass = &self.beta[0];
        let minor = watched_polynomial(&self.alpha[1..], &self.beta[1..], mass, step)?;
        Ok(minor.iter().map(|c| c.times(mass)).into_vec())
    }
}

/// The monic polynomial of these coefficients. `step` is told of each degree.
fn watched_polynomial<F: Arithmetic>(alpha: &[F], beta: &[F], like: &F, step: Step) -> Result<Vec<F>, Error> {
    let mut last = Vec::new();
    polynomial(alpha, beta, like, &mut last, |p| step(p.len() - 1))?;
    Ok(last)
}

impl<F: Real> Jacobi<Ball<F>> {
    /// A point in the midst of the nodes, and the matrix less that point: in powers of the distance from it, the
    /// polynomials cancel half as many bits. Nodes that spread over scales would lose their own digits, and stay.
    pub(crate) fn centred(&self) -> (Option<Ball<F>>, Self) {
        let middle =
            self.alpha.get(self.alpha.len() / 2).map(|alpha| &alpha.mid).filter(|middle| middle.normal());
        let is_near = |middle: &&F| {
            self.alpha.iter().all(|alpha| alpha.mid.minus(middle).shifted(1).absolute() < middle.absolute())
        };
        let centre = middle.filter(is_near).cloned().map(Ball::exact);
        let alpha = self
            .alpha
            .iter()
            .map(|alpha| centre.iter().fold(alpha.clone(), |alpha, centre| alpha - centre))
            .into_vec();
        (centre, Self { alpha, beta: self.beta.clone() })
    }
}
