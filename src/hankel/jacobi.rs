//! The Jacobi matrix of a measure.

use super::polynomial::polynomial;
use crate::error::Error;
use crate::scalar::{Arithmetic, Ball, Real};

/// The recurrence coefficients. `beta[0]` is the mass, and `beta[k]` for `k ≥ 1` the squared entry beside the
/// diagonal. With as many `α` as `β` it is a quadrature rule: the eigenvalues are the nodes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Jacobi<F> {
    pub alpha: Vec<F>,
    pub beta: Vec<F>,
}

impl<F> Default for Jacobi<F> {
    fn default() -> Self {
        Self { alpha: Vec::new(), beta: Vec::new() }
    }
}

impl<F> Jacobi<F> {
    pub fn map<G>(&self, change: impl Fn(&F) -> G) -> Jacobi<G> {
        self.leading(usize::MAX, change)
    }

    /// At most the first `rows` rows, changed.
    pub fn leading<G>(&self, rows: usize, change: impl Fn(&F) -> G) -> Jacobi<G> {
        let changed = |list: &[F]| list.iter().take(rows).map(&change).collect();
        Jacobi { alpha: changed(&self.alpha), beta: changed(&self.beta) }
    }

    /// Appends a row.
    pub fn push(&mut self, beta: Option<F>, alpha: Option<F>) {
        self.beta.extend(beta);
        self.alpha.extend(alpha);
    }
}

impl<F: Arithmetic> Jacobi<F> {
    /// `pₙ` for `n = alpha.len()`, by rising powers: up to its sign, the paper's g. `step` is told of each degree.
    pub fn node_polynomial(
        &self,
        like: &F,
        step: impl Fn(usize) -> Result<(), Error>,
    ) -> Result<Vec<F>, Error> {
        let mut g = Vec::new();
        polynomial(&self.alpha, &self.beta, like, &mut g, |p| step(p.len() - 1))?;
        Ok(g)
    }

    /// The polynomial N with `N(x)/pₙ(x) = Σ wᵢ/(x − xᵢ)`, for `n ≥ 1`: the mass times the characteristic
    /// polynomial of the matrix less its first row and column.
    pub fn numerator(&self, step: impl Fn(usize) -> Result<(), Error>) -> Result<Vec<F>, Error> {
        let (mass, mut minor) = (&self.beta[0], Vec::new());
        polynomial(&self.alpha[1..], &self.beta[1..], mass, &mut minor, |p| step(p.len() - 1))?;
        Ok(minor.iter().map(|c| c.times(mass)).collect())
    }
}

impl<F: Real> Jacobi<Ball<F>> {
    /// A point in the midst of the nodes, and the matrix less that point: in powers of the distance from it, the
    /// polynomials cancel half as many bits. Nodes that spread over scales would lose their own digits, and stay.
    pub fn centred(&self) -> (Option<Ball<F>>, Self) {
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
            .collect();
        (centre, Self { alpha, beta: self.beta.clone() })
    }
}
