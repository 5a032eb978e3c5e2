//! What the leading moments determine about the measure's orthogonal polynomials.

/// The coefficients of the longest realizable prefix of a set of moments.
///
/// For exact moments at automatic precision each is right to 2 units in the last place, and they stop where the moments
/// reach the boundary of the cone. For rounded moments they are the data's own, not a fit's, and stop where the tolerance
/// leaves no digit of the next. Each has an error, which is how far it can move within the tolerance, to first order.
///
/// [`Solver::recurrence`](crate::Solver::recurrence) has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Recurrence<T> {
    pub(crate) realizable: usize,
    /// α, β, ζ and the canonical moments.
    pub(crate) values: [Vec<T>; 4],
    pub(crate) errors: [Vec<T>; 4],
}

impl<T> Recurrence<T> {
    /// How many leading moments are realizable.
    pub fn realizable(&self) -> usize {
        self.realizable
    }

    /// `αₖ` in `pₖ₊₁ = (x − αₖ)·pₖ − βₖ·pₖ₋₁`: the diagonal of the Jacobi matrix.
    pub fn alpha(&self) -> &[T] {
        &self.values[0]
    }

    /// `βₖ` in that recurrence, with `β₀` the mass.
    pub fn beta(&self) -> &[T] {
        &self.values[1]
    }

    /// ζ₁, ζ₂, … with `αₖ = lo + ζ₂ₖ + ζ₂ₖ₊₁` and `βₖ = ζ₂ₖ₋₁·ζ₂ₖ`. On `(−∞, hi]` they are those of `hi − x`, and on
    /// the whole line there are none.
    pub fn zeta(&self) -> &[T] {
        &self.values[2]
    }

    /// On an interval, p₁, p₂, …: where each moment lies, from 0 to 1, in the range that those before it allow.
    pub fn canonical(&self) -> &[T] {
        &self.values[3]
    }

    /// The errors of [`alpha`](Self::alpha), which are 0 for exact moments.
    pub fn alpha_errors(&self) -> &[T] {
        &self.errors[0]
    }

    /// The errors of [`beta`](Self::beta), which are 0 for exact moments.
    pub fn beta_errors(&self) -> &[T] {
        &self.errors[1]
    }

    /// The errors of [`zeta`](Self::zeta). They follow from those of α and β, and may be a few times too large.
    pub fn zeta_errors(&self) -> &[T] {
        &self.errors[2]
    }

    /// The errors of [`canonical`](Self::canonical). They follow from those of α and β, and may be a few times too large.
    pub fn canonical_errors(&self) -> &[T] {
        &self.errors[3]
    }

    pub(crate) fn empty() -> Self {
        Self { realizable: 0, values: Default::default(), errors: Default::default() }
    }

    pub(crate) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Recurrence<U> {
        let all = |lists: &[Vec<T>; 4]| lists.each_ref().map(|list| list.iter().map(&convert).collect());
        Recurrence { realizable: self.realizable, values: all(&self.values), errors: all(&self.errors) }
    }
}
