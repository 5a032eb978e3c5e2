//! The proof that a tensor is not CP, or that moments are not realizable.

use crate::error::Report;
use crate::hankel;
use crate::hankel::Factor;
use crate::problem::Problem;
use crate::scalar::{Number, Ratio, Sign};

/// A polynomial `factor·q²` that is nonnegative on the support, yet negative on the entries when `xᵏ` is
/// read as entry `k`. No measure can do that, and anyone can check it in exact arithmetic.
#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    pub(crate) factor: Vec<Number>,
    pub(crate) q: Vec<Number>,
    pub(crate) report: Report,
}

impl Witness {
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
        let exact = |numbers: &[Number]| numbers.iter().map(Number::to_ratio).collect::<Vec<_>>();
        let (factor, q, entries) = (exact(&self.factor), exact(&self.q), exact(&data.entries));
        let ends = data.support.0.map(Number::to_ratio);
        Factor::ALL
            .iter()
            .any(|allowed| allowed.polynomial(&ends, &Ratio::default()).as_ref() == Some(&factor))
            && factor.len() + 2 * (q.len() - 1) <= entries.len()
            && hankel::quadratic_form(&hankel::localize(&entries, &factor), &q).sign() == Sign::Negative
    }
}
