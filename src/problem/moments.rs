//! A truncated moment problem.

use std::sync::Arc;

use super::basis::Basis;
use super::central::{central_of_cumulants, central_of_standardized};
use super::data::{
    Data, Form, check_entries, check_length, check_tolerance, default_tolerance, listed, magnified,
};
use super::modified::{Kind, Modified};
use super::support::Support;
use crate::algo::Measure;
use crate::error::Error;
use crate::error::limits::{MAX_NODES, MAX_ORDER};
use crate::hankel::Jacobi;
use crate::scalar::{Number, Ratio, Sign};

/// Moments `m[k] = ∫ xᵏ dμ` for `k = 0..=d`, and the support on which the measure μ is sought.
///
/// They are read as exact or rounded just as a [`BinaryTensor`](crate::BinaryTensor) is. The tolerance on
/// `m[k]` is relative to `Σ w·|x|ᵏ`, so an odd moment that cancels is not held to its own digits.
///
/// ```
/// use bincp::{Moments, Support};
///
/// // The weight 1 at x = 1 and at x = 3.
/// let moments = Moments::new([2, 4, 10, 28], Support::half_line())?;
/// let rule = moments.decompose()?.into_cp().unwrap();
/// assert_eq!(rule.nodes(), [1.0, 3.0]);
/// assert_eq!(rule.weights(), [1.0, 1.0]);
///
/// // No measure on [0, 2] has them.
/// let moments = Moments::new([2, 4, 10, 28], Support::interval(0, 2)?)?;
/// assert_eq!(moments.check()?.status(), "not_cp");
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Moments(pub(super) Data);

impl Moments {
    /// These moments on this support.
    ///
    /// ```
    /// use bincp::{Moments, Support};
    ///
    /// let two_points = Moments::new([2, 0, 2, 0], Support::line())?.decompose()?;
    /// assert_eq!(two_points.cp().unwrap().nodes(), [-1.0, 1.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// - [`Error::TooFewEntries`] for fewer than two moments, and [`Error::NotFinite`] if one is NaN or infinite.
    /// - [`Error::ExponentTooLarge`] for a number past the [limit](crate::limits::MAX_EXPONENT).
    /// - [`Error::TooManyEntries`] past the [highest order](crate::limits::MAX_ORDER). Rounded moments may be
    ///   [longer](crate::limits::MAX_LONG_ENTRIES), but then every question except the nearest point refuses them.
    pub fn new(moments: impl IntoIterator<Item: Into<Number>>, support: Support) -> Result<Self, Error> {
        Data::new(moments.into_iter().map(Into::into), Form::Moments, support).map(Self)
    }

    /// Moments whose entry k is `∫ Pₖ dμ`, for the polynomials of `basis`.
    ///
    /// Exact entries keep their proofs. Rounded ones are judged in their own basis, where they can determine many times the
    /// nodes that powers would: see [`Basis`].
    ///
    /// ```
    /// use bincp::{Basis, Moments, Support};
    ///
    /// let peak = Moments::in_basis([1.0, 1e9, 1.0, 0.0], &Basis::Central, Support::line())?;
    /// assert_eq!(peak.decompose()?.cp().unwrap().offsets(), [-1.0, 1.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`new`](Self::new), and:
    ///
    /// - [`Error::UnboundedBasis`] for Legendre's or Chebyshev's basis on a support with an infinite end.
    /// - [`Error::WrongLength`] if a three-term basis has too few steps.
    /// - [`Error::BadArgument`] for a bad step, or a negative standard deviation.
    /// - [`Error::TooMany`] or [`Error::TooManyDigits`] past the [limits](crate::limits) on a basis or on cumulants.
    pub fn in_basis(
        moments: impl IntoIterator<Item: Into<Number>>,
        basis: &Basis,
        support: Support,
    ) -> Result<Self, Error> {
        if *basis == Basis::Powers {
            return Self::new(moments, support);
        }
        let given = listed(moments, MAX_ORDER + 1);
        check_entries(&given)?;
        let entries = match basis {
            Basis::Standardized => central_of_standardized(&given)?,
            Basis::Cumulants => central_of_cumulants(&given)?,
            _ => given.clone(),
        };
        check_length(entries.len())?;
        let mut data = Data::new(entries.into_iter(), Form::Moments, support)?;
        data.basis = Modified::new(basis, &given, &data.entries, &data.support)?.map(Into::into);
        if let Some(&Kind::Centred { lost_bits, .. }) = data.kind() {
            data.tolerance = magnified(&data.tolerance, lost_bits);
            let mass = data.entries[0].clone();
            for (k, entry) in data.entries.iter_mut().enumerate().skip(1) {
                let value = if k == 1 { Ratio::default() } else { mass.to_ratio() * entry.to_ratio() };
                *entry = Number::derived(value, [&mass, entry]);
            }
        }
        Ok(Self(data))
    }

    /// The moments that the recurrence `pₖ₊₁ = (x − αₖ)·pₖ − βₖ·pₖ₋₁` determines, one for each coefficient. `beta[0]` is the
    /// mass, and there may be one `β` more than `α`.
    ///
    /// They are held in the basis of those polynomials, where all but the mass are zero, so nothing is lost. The rule has
    /// all its nodes, unless a `β` is zero: that ends the matrix.
    ///
    /// ```
    /// use bincp::{Moments, Rule, Solver, Support};
    ///
    /// let chebyshev = Moments::from_recurrence([0.0, 0.0], [4.0, 0.5], Support::interval(-1, 1)?)?;
    /// let lobatto = Solver::<f64>::new().rule(Rule::Lobatto).decompose(&chebyshev)?.into_cp().unwrap();
    /// assert_eq!(lobatto.into_rule(), (vec![-1.0, 0.0, 1.0], vec![1.0, 2.0, 1.0]));
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooFewEntries`] if `alpha` is empty, [`Error::WrongLength`] if the lengths do not match, and [`Error::BadArgument`] if a
    /// number is not finite or a `β` is negative. [`Error::TooManyEntries`], [`Error::TooMany`] or [`Error::ExponentTooLarge`] past the
    /// [limits](crate::limits).
    pub fn from_recurrence(
        alpha: impl IntoIterator<Item: Into<Number>>,
        beta: impl IntoIterator<Item: Into<Number>>,
        support: Support,
    ) -> Result<Self, Error> {
        let alpha = listed(alpha, MAX_NODES);
        let beta = listed(beta, MAX_NODES + 1);
        let len = alpha.len() + beta.len();
        check_length(len)?;
        if !(alpha.len()..=alpha.len() + 1).contains(&beta.len()) {
            return Err(Error::WrongLength { name: "beta", expected: alpha.len(), found: beta.len() });
        }
        Number::check_all("alpha", &alpha, "finite", |_| true)?;
        Number::check_all("beta", &beta, "a finite number of at least 0", |beta| {
            beta.sign() != Sign::Negative
        })?;
        let tolerance = check_tolerance(default_tolerance(&[&alpha[..], &beta].concat(), len))?;
        Ok(Self::of_matrix(Jacobi { alpha, beta }, len, support, tolerance))
    }

    /// The first `len` moments of a matrix, in its own basis. Past its end, they are those of its Gauss rule.
    pub(crate) fn of_matrix(matrix: Jacobi<Number>, len: usize, support: Support, tolerance: Number) -> Self {
        let mut entries = vec![Number::from(0); len];
        entries[0].clone_from(&matrix.beta[0]);
        let basis = Some(Modified::monic(Kind::Own, matrix, len).into());
        Self(Data { tolerance, basis, ..Data::exact(entries, Form::Moments, support) })
    }

    /// The moments of a matrix, together with the `points` that it was made from.
    pub(crate) fn with_points(mut self, points: Measure<Number>) -> Self {
        if let Some(basis) = &mut self.0.basis {
            Arc::make_mut(basis).points = Some(points);
        }
        self
    }

    /// Where the nodes may lie.
    pub fn support(&self) -> &Support {
        &self.0.support
    }
}
