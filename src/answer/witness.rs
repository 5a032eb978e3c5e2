//! The proof that a tensor is not CP, or that moments are not realizable.

use super::exact::{exact_numbers, ratios};
use crate::error::limits::MAX_ORDER;
use crate::error::{Error, Precision, Report};
use crate::hankel::{Factor, product};
use crate::problem::{Data, Problem};
use crate::scalar::{Number, Ratio, Sign};

/// A polynomial `factor·q²` that is nonnegative on the support, yet negative on the entries when `xᵏ` is
/// read as entry `k`. No measure can do that, and anyone can check it in exact arithmetic. For entries in another basis,
/// its [`coefficients`](Self::coefficients) are what to check.
///
/// ```
/// use bincp::BinaryTensor;
///
/// let tensor = BinaryTensor::new([1, 2, 1])?;
/// let verdict = tensor.check()?;
/// let witness = verdict.witness().unwrap();
///
/// // (x − 2)² = 4 − 4x + x², and 4·1 − 4·2 + 1·1 is negative.
/// assert_eq!(witness.q(), [-2, 1].map(bincp::Number::from));
/// assert!(witness.holds_for(&tensor));
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    pub(crate) factor: Vec<Number>,
    pub(crate) q: Vec<Number>,
    pub(crate) report: Report,
}

impl Witness {
    /// Rebuilds a witness from its polynomials, by rising powers. Their numbers are read exactly. Only [`holds_for`](Self::holds_for) says
    /// whether it proves anything.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Witness};
    ///
    /// assert!(Witness::new([1], [-1, 1])?.holds_for(&BinaryTensor::new([1, 2, 1])?));
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Empty`] if a polynomial has no coefficient, [`Error::BadArgument`] if one is not finite, and [`Error::TooMany`] if there are
    /// more than any problem has entries.
    /// [`Error::ExponentTooLarge`] for a number past the [limit](crate::limits::MAX_EXPONENT).
    pub fn new(
        factor: impl IntoIterator<Item: Into<Number>>,
        q: impl IntoIterator<Item: Into<Number>>,
    ) -> Result<Self, Error> {
        let factor = exact_numbers("factor", factor, MAX_ORDER + 1)?;
        let q = exact_numbers("q", q, MAX_ORDER + 1)?;
        if factor.is_empty() || q.is_empty() {
            return Err(Error::Empty { name: if q.is_empty() { "q" } else { "factor" } });
        }
        Ok(Self { factor, q, report: Report { precision: Precision::Rational, ..Report::default() } })
    }

    /// The factor, by rising powers: `1` or `x` for a tensor; `1`, `x − lo`, `hi − x` or their product for
    /// moments.
    pub fn factor(&self) -> &[Number] {
        &self.factor
    }

    /// The polynomial that is squared, by rising powers.
    pub fn q(&self) -> &[Number] {
        &self.q
    }

    /// How the answer was reached.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Checks in exact arithmetic that this witness refutes `problem`: the factor belongs to its support,
    /// the degree is within its order, and the value on its entries is negative.
    ///
    /// ```
    /// use bincp::BinaryTensor;
    ///
    /// let a = BinaryTensor::new([1, 2, 1])?;
    /// let verdict = a.check()?;
    /// assert!(verdict.witness().unwrap().holds_for(&a));
    /// assert!(!verdict.witness().unwrap().holds_for(&BinaryTensor::new([1, 2, 4])?));
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn holds_for(&self, problem: &impl Problem) -> bool {
        let data = problem.data();
        let factor = ratios(&self.factor);
        let ends = data.support.0.map(Number::to_ratio);
        Factor::ALL
            .iter()
            .any(|allowed| allowed.polynomial(&ends, &Ratio::default()).as_ref() == Some(&factor))
            && self.factor.len() + 2 * (self.q.len() - 1) <= data.entries.len()
            && self.value(data).sign() == Sign::Negative
    }

    /// The c with `factor·q² = Σ c[k]·Pₖ`, for the [basis](crate::Basis) of `problem`. So `Σ c[k]·entries[k]` is negative, with
    /// the [entries](Problem::entries) of the problem that this witness refutes. The list ends at its degree, and so may be shorter than they are.
    ///
    /// ```
    /// use bincp::{Basis, Moments};
    ///
    /// // T₂ is at most 1, so it cannot average 2.
    /// let moments = Moments::in_basis([1, 0, 2], &Basis::Chebyshev, Basis::Chebyshev.default_support(None))?;
    /// let c = moments.check()?.witness().unwrap().coefficients(&moments);
    /// assert_eq!(c.iter().map(|c| c.to_f64()).collect::<Vec<_>>(), [0.5, 0.0, -0.5]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn coefficients(&self, problem: &impl Problem) -> Vec<Number> {
        self.in_basis(problem.data()).into_iter().map(Number::from).collect()
    }

    /// `factor·q²`, by rising powers.
    pub(crate) fn product(&self) -> Vec<Ratio> {
        let q = ratios(&self.q);
        product(&ratios(&self.factor), &product(&q, &q))
    }

    /// Its value on the entries.
    pub(crate) fn value(&self, data: &Data) -> Ratio {
        self.in_basis(data)
            .into_iter()
            .zip(&data.entries)
            .fold(Ratio::default(), |sum, (c, entry)| sum + c * entry.to_ratio())
    }

    fn in_basis(&self, data: &Data) -> Vec<Ratio> {
        data.basis.as_ref().map_or_else(|| self.product(), |basis| basis.coefficients(&self.product()))
    }
}
