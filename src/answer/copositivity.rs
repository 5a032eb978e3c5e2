//! The proof that a binary form is copositive, or that it is not.

use super::exact::{check_work, exact_numbers, ratios};
use crate::algo::forms::{IntegerForm, is_nonnegative_on_pieces};
use crate::error::Error;
use crate::error::limits::{MAX_CUTS, MAX_ORDER};
use crate::problem::{BinaryTensor, HasData};
use crate::scalar::{Number, Ratio, Sign};

/// Whether the form `Σ c[k]·x^(d−k)·yᵏ` is *copositive*: nowhere negative for x, y ≥ 0. Either answer carries its proof.
///
/// A form is held as the tensor whose [counts](BinaryTensor::from_counts) are its coefficients.
///
/// ```
/// use bincp::{BinaryTensor, Copositivity};
///
/// let form = BinaryTensor::from_counts([1, -3, 1])?;
/// let Copositivity::NotCopositive(point) = form.copositive()? else { panic!() };
/// assert!(form.value(point)? < 0.into());
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub enum Copositivity {
    /// It is nowhere negative.
    Copositive(FormCertificate),
    /// It is negative at this point `[x, y]`.
    NotCopositive([Number; 2]),
}

impl Copositivity {
    /// Whether the form is copositive.
    pub fn is_copositive(&self) -> bool {
        matches!(self, Self::Copositive(_))
    }

    /// `copositive` or `not_copositive`.
    pub fn status(&self) -> &'static str {
        if self.is_copositive() { "copositive" } else { "not_copositive" }
    }

    /// Checks in exact arithmetic that the certificate or the point proves this of `form`.
    ///
    /// # Errors
    /// As for [`FormCertificate::holds_for`]; also [`Error::BadArgument`] if a coordinate of the point is not finite.
    /// [`Error::ExponentTooLarge`] for a number past the [limit](crate::limits::MAX_EXPONENT).
    pub fn holds_for(&self, form: &BinaryTensor) -> Result<bool, Error> {
        let point = match self {
            Self::Copositive(certificate) => return certificate.holds_for(form),
            Self::NotCopositive(point) => ratios(&exact_numbers("point", point, 2)?),
        };
        check_work(form.order(), &point)?;
        let (whole, _) = Ratio::over_one_denominator(&point);
        let value = form.data().integer_form()?.value(&[whole[0].clone(), whole[1].clone()]);
        Ok(value.sign() == Sign::Negative && whole.iter().all(|part| part.sign() != Sign::Negative))
    }
}

/// The proof that a binary form is copositive.
///
/// The form is the square of the form [`square`](Self::square), times a form h. For neighbours s and t among 0, the
/// [`cuts`](Self::cuts) and 1, `h(u·(1−s, s) + v·(1−t, t))` has no negative coefficient in u and v. Every nonnegative vector is such a sum
/// with u, v ≥ 0, so h is nowhere negative.
///
/// ```
/// use bincp::{BinaryTensor, FormCertificate};
///
/// let certificate = FormCertificate::new([1], [0.5])?;
/// assert!(certificate.holds_for(&BinaryTensor::from_counts([1, -1, 1])?)?);
/// assert!(!certificate.holds_for(&BinaryTensor::from_counts([1, -3, 1])?)?);
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct FormCertificate {
    square: Vec<Number>,
    cuts: Vec<Number>,
}

impl FormCertificate {
    /// Rebuilds a certificate from its numbers, which are read exactly. Only [`holds_for`](Self::holds_for) says whether it proves anything.
    ///
    /// # Errors
    /// [`Error::Empty`] without a coefficient, [`Error::BadArgument`] if a number is not finite, and [`Error::TooMany`] past the
    /// [limits](crate::limits).
    /// [`Error::ExponentTooLarge`] for a number past the [limit](crate::limits::MAX_EXPONENT).
    pub fn new(
        square: impl IntoIterator<Item: Into<Number>>,
        cuts: impl IntoIterator<Item: Into<Number>>,
    ) -> Result<Self, Error> {
        let square = exact_numbers("square", square, MAX_ORDER + 1)?;
        if square.is_empty() {
            return Err(Error::Empty { name: "square" });
        }
        Ok(Self { square, cuts: exact_numbers("cuts", cuts, MAX_CUTS)? })
    }

    pub(crate) fn of(root: IntegerForm, cuts: Vec<Ratio>) -> Self {
        let square = root.0.into_iter().map(|coefficient| Ratio::from(coefficient).into()).collect();
        Self { square, cuts: cuts.into_iter().map(Number::from).collect() }
    }

    /// The coefficients of the form that is squared, by rising powers of y.
    pub fn square(&self) -> &[Number] {
        &self.square
    }

    /// The cuts, which rise from above 0 to below 1. There may be none.
    pub fn cuts(&self) -> &[Number] {
        &self.cuts
    }

    /// Checks in exact arithmetic that this proves `form` to be copositive. It takes d² operations for each cut.
    ///
    /// # Errors
    /// [`Error::TooMany`] if the form or a number of the certificate is past the [limit](crate::limits::MAX_FORM_SIZE) on size.
    pub fn holds_for(&self, form: &BinaryTensor) -> Result<bool, Error> {
        self.proves(&form.data().integer_form()?)
    }

    pub(super) fn proves(&self, form: &IntegerForm) -> Result<bool, Error> {
        let places = [vec![Ratio::integer(0)], ratios(&self.cuts), vec![Ratio::integer(1)]].concat();
        if !places.is_sorted_by(|a, b| a < b) || 2 * (self.square.len() - 1) > form.degree() {
            return Ok(false);
        }
        check_work(form.degree(), &places)?;
        let root = IntegerForm::new(self.square.iter().map(Number::to_ratio))?;
        Ok(form.over(&root.times(&root)).is_some_and(|rest| is_nonnegative_on_pieces(&rest, &places)))
    }
}
