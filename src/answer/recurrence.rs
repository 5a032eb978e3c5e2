//! What the leading moments fix of the measure's orthogonal polynomials.

/// The coefficients of the longest realizable prefix of a set of moments.
///
/// For exact moments at automatic precision each is right to 2 units in the last place. For rounded moments they
/// are those of the fit with the fewest nodes. They stop where the moments reach the boundary of the cone.
#[derive(Clone, Debug, PartialEq)]
pub struct Recurrence<T> {
    pub(crate) realizable: usize,
    pub(crate) alpha: Vec<T>,
    pub(crate) beta: Vec<T>,
    pub(crate) zeta: Vec<T>,
    pub(crate) canonical: Vec<T>,
}

impl<T> Recurrence<T> {
    /// How many leading moments are realizable.
    pub fn realizable(&self) -> usize {
        self.realizable
    }

    /// `αₖ` in `pₖ₊₁ = (x − αₖ)·pₖ − βₖ·pₖ₋₁`: the diagonal of the Jacobi matrix.
    pub fn alpha(&self) -> &[T] {
        &self.alpha
    }

    /// `βₖ` in that recurrence, with `β₀` the mass.
    pub fn beta(&self) -> &[T] {
        &self.beta
    }

    /// ζ₁, ζ₂, … with `αₖ = lo + ζ₂ₖ + ζ₂ₖ₊₁` and `βₖ = ζ₂ₖ₋₁·ζ₂ₖ`. On `(−∞, hi]` they are those of `hi − x`, and on
    /// the whole line there are none.
    pub fn zeta(&self) -> &[T] {
        &self.zeta
    }

    /// On an interval, p₁, p₂, …: where each moment lies, from 0 to 1, in the range that those before it allow.
    pub fn canonical(&self) -> &[T] {
        &self.canonical
    }

    pub(crate) fn empty() -> Self {
        Self { realizable: 0, alpha: Vec::new(), beta: Vec::new(), zeta: Vec::new(), canonical: Vec::new() }
    }

    pub(crate) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Recurrence<U> {
        let all = |values: &[T]| values.iter().map(&convert).collect();
        let (alpha, beta, zeta, canonical) =
            (all(&self.alpha), all(&self.beta), all(&self.zeta), all(&self.canonical));
        Recurrence { realizable: self.realizable, alpha, beta, zeta, canonical }
    }
}
