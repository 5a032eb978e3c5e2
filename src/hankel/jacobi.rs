//! The Jacobi matrix of a measure, and the ways to close it where the moments leave a choice.

use super::{Chains, Ends, Factor, Factorization};
use crate::error::Error;
use crate::scalar::{Arith, Ball, Real};

/// The recurrence coefficients. `beta[0]` is the mass, and `beta[k]` for `k ≥ 1` the squared entry beside the
/// diagonal. With as many `α` as `β` it is a quadrature rule: the eigenvalues are the nodes.
#[derive(Clone, Debug)]
pub(crate) struct Jacobi<F> {
    pub alpha: Vec<F>,
    pub beta: Vec<F>,
}

impl<F: Arith> Jacobi<F> {
    pub fn map<G>(&self, change: impl Fn(&F) -> G) -> Jacobi<G> {
        Jacobi {
            alpha: self.alpha.iter().map(&change).collect(),
            beta: self.beta.iter().map(&change).collect(),
        }
    }

    /// What moments inside the cone fix of the matrix. No sign is looked at. `step` is told of each row.
    pub fn of(moments: &[F], step: impl Fn(usize) -> Result<(), Error>) -> Result<Self, Error> {
        let (mut row, mut older) = (moments.to_vec(), moments.to_vec());
        let mut table = Factorization::new(&mut row, &mut older);
        let mut matrix = Self { alpha: Vec::new(), beta: Vec::new() };
        for k in 0..moments.len().div_ceil(2) {
            step(2 * k)?;
            matrix.beta.push(table.beta());
            if 2 * k + 1 < moments.len() {
                table.invert_pivot();
                matrix.alpha.push(table.alpha());
                table.advance(&matrix.alpha[k], &matrix.beta[k], k + 1);
            }
        }
        Ok(matrix)
    }

    /// `pₙ` for `n = alpha.len()`, by rising powers: up to its sign, the paper's g. `step` is told of each degree.
    pub fn node_polynomial(
        &self,
        like: &F,
        step: impl Fn(usize) -> Result<(), Error>,
    ) -> Result<Vec<F>, Error> {
        polynomial(&self.alpha, &self.beta, like, step)
    }

    /// The polynomial N with `N(x)/pₙ(x) = Σ wᵢ/(x − xᵢ)`, for `n ≥ 1`: the mass times the characteristic
    /// polynomial of the matrix less its first row and column.
    pub fn numerator(&self, step: impl Fn(usize) -> Result<(), Error>) -> Result<Vec<F>, Error> {
        let mass = &self.beta[0];
        Ok(polynomial(&self.alpha[1..], &self.beta[1..], mass, step)?.into_iter().map(|c| c * mass).collect())
    }
}

impl<F: Real> Jacobi<Ball<F>> {
    /// A point in the midst of the nodes, and the matrix less that point: in powers of the distance from it, the
    /// polynomials cancel half as many bits. Nodes that spread over scales would lose their own digits, and stay.
    pub fn centred(&self) -> (Option<Ball<F>>, Self) {
        let middle =
            self.alpha.get(self.alpha.len() / 2).map(|alpha| &alpha.mid).filter(|middle| middle.normal());
        let is_near = |middle: &&F| {
            self.alpha.iter().all(|alpha| alpha.mid.minus(middle).shifted(1).modulus() < middle.modulus())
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

fn polynomial<F: Arith>(
    alpha: &[F],
    beta: &[F],
    like: &F,
    step: impl Fn(usize) -> Result<(), Error>,
) -> Result<Vec<F>, Error> {
    let mut older = vec![like.int(0); alpha.len() + 1];
    let mut current = older.clone();
    current[0] = like.int(1);
    for (k, (alpha, beta)) in alpha.iter().zip(beta).enumerate() {
        step(k)?;
        next_polynomial(&mut older, &current[..=k], alpha, beta);
        std::mem::swap(&mut older, &mut current);
    }
    Ok(current)
}

/// Overwrites the coefficients of `pₖ₋₁` with those of `pₖ₊₁`, given those of `pₖ`.
#[inline(always)]
pub(crate) fn next_polynomial<F: Arith>(older: &mut [F], current: &[F], alpha: &F, beta: &F) {
    let (k, minus_beta) = (current.len() - 1, beta.negated());
    let zero = alpha.int(0);
    for j in 0..k {
        older[j].scale_add(&minus_beta, if j > 0 { &current[j - 1] } else { &zero });
        older[j].sub_product(alpha, &current[j]);
    }
    older[k] = if k > 0 { current[k - 1].minus(alpha) } else { alpha.negated() };
    older[k + 1] = alpha.int(1);
}

/// One of the rules that moments inside the cone have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Member {
    /// Odd order: no node at an end.
    Gauss,
    /// Odd order: a node at each end.
    Lobatto,
    /// Even order: a node at the lower end.
    LowerRadau,
    /// Even order: a node at the upper end.
    UpperRadau,
    /// Even order on the whole line: the last diagonal entry is the mean.
    Centred,
}

impl Member {
    /// The ends that are nodes.
    pub fn ends(self) -> Factor {
        match self {
            Self::Gauss | Self::Centred => Factor::ONE,
            Self::LowerRadau => Factor::LOWER,
            Self::UpperRadau => Factor::UPPER,
            Self::Lobatto => Factor::BOTH,
        }
    }

    /// The last diagonal entry of a rule other than Gauss's, from chains that have taken the last `β`.
    #[inline(always)]
    pub fn last_alpha<F: Arith>(self, chains: &Chains<F>, ends: &Ends<F>, mean: &F) -> F {
        match (self, chains.alpha_range(ends)) {
            (Self::LowerRadau | Self::Lobatto, Ends { lower: Some(least), .. }) => least,
            (Self::UpperRadau, Ends { upper: Some(most), .. }) => most,
            _ => mean.clone(),
        }
    }
}
