//! The proof that a tensor's distance from the cone lies between two bounds.

use super::copositivity::FormCertificate;
use super::exact::{exact_numbers, ratios};
use crate::algo::forms::IntegerForm;
use crate::error::Error;
use crate::error::limits::MAX_ORDER;
use crate::problem::{BinaryTensor, ExactNorm, HasData, Objective};
use crate::scalar::{Arithmetic, Number, Sign};

/// A weight of the norm that is not rational is enclosed to this many bits beyond the length of the bounds.
const ENCLOSURE_BITS: u64 = 128;

/// Proven bounds on the distance of a tensor a from the CP cone, in a norm `‖a‖² = Σ W[k]·a[k]²`.
///
/// - The sum of the powers of the [`vectors`](Self::vectors) is CP, and is at most [`upper`](Self::upper) away.
/// - The [`separator`](Self::separator) c is a copositive form, so `Σ c[k]·x[k] ≥ 0` for every CP tensor x. By the Cauchy–Schwarz
///   inequality, none is nearer than `−Σ c[k]·a[k] / √(Σ c[k]²/W[k])`. That is at least [`lower`](Self::lower).
///
/// [`Solver::certify`](crate::Solver::certify) finds one, and has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct DistanceCertificate {
    pub(crate) bounds: [Number; 2],
    pub(crate) vectors: Vec<[Number; 2]>,
    pub(crate) separator: Vec<Number>,
    pub(crate) form_certificate: FormCertificate,
}

impl DistanceCertificate {
    /// Rebuilds a certificate from its numbers, which are read exactly. The `bounds` are the lower and the upper. Only
    /// [`holds_for`](Self::holds_for) says whether it proves anything.
    ///
    /// # Errors
    /// [`Error::BadArgument`] if a number is not finite, and [`Error::TooMany`] if a list is longer than any tensor.
    /// [`Error::ExponentTooLarge`] for a number past the [limit](crate::limits::MAX_EXPONENT).
    pub fn new<N: Into<Number>>(
        bounds: [impl Into<Number>; 2],
        vectors: impl IntoIterator<Item = [N; 2]>,
        separator: impl IntoIterator<Item: Into<Number>>,
        form_certificate: FormCertificate,
    ) -> Result<Self, Error> {
        let bounds = exact_numbers("bounds", bounds, 2)?;
        let components = exact_numbers("vectors", vectors.into_iter().flatten(), 2 * (MAX_ORDER + 1))?;
        Ok(Self {
            bounds: [bounds[0].clone(), bounds[1].clone()],
            vectors: components.as_chunks().0.to_vec(),
            separator: exact_numbers("separator", separator, MAX_ORDER + 1)?,
            form_certificate,
        })
    }

    /// No CP tensor is nearer than this.
    pub fn lower(&self) -> &Number {
        &self.bounds[0]
    }

    /// The CP tensor of the [`vectors`](Self::vectors) is no further away than this.
    pub fn upper(&self) -> &Number {
        &self.bounds[1]
    }

    /// The nonnegative vectors for which the upper bound holds, exactly.
    pub fn vectors(&self) -> &[[Number; 2]] {
        &self.vectors
    }

    /// The coefficients of the separating form, by rising powers of y. They multiply the [entries](BinaryTensor::entries), also for a
    /// tensor that was made from counts. All are 0 where the lower bound is.
    pub fn separator(&self) -> &[Number] {
        &self.separator
    }

    /// The proof that the separator is copositive.
    pub fn form_certificate(&self) -> &FormCertificate {
        &self.form_certificate
    }

    /// Checks in exact arithmetic that both bounds hold for the entries of `tensor`, in the norm of `objective`.
    ///
    /// # Errors
    /// [`Error::CannotCertify`] if the objective keeps entries, limits the rank, or has errors or a covariance. [`Error::WrongLength`],
    /// [`Error::BadWeight`] or [`Error::ExponentTooLarge`] for its weights. [`Error::TooMany`] past the limits on the
    /// [order](crate::limits::MAX_CERTIFIED_ORDER) and on [size](crate::limits::MAX_FORM_SIZE).
    pub fn holds_for(&self, tensor: &BinaryTensor, objective: &Objective) -> Result<bool, Error> {
        let [lower, upper] = self.bounds.each_ref().map(Number::to_ratio);
        let bits = lower.height_bits().max(upper.height_bits()) + ENCLOSURE_BITS;
        let norm = ExactNorm::new(tensor.data(), objective, bits)?;
        let mut signed = self.vectors.as_flattened().iter().chain(&self.bounds);
        if self.separator.len() != tensor.entries().len() || signed.any(|x| x.sign() == Sign::Negative) {
            return Ok(false);
        }
        let form = IntegerForm::new(self.separator.iter().map(Number::to_ratio))?;
        Ok(norm.squared_distance(&ratios(self.vectors.as_flattened()))? <= upper.squared()
            && lower.squared() <= norm.squared_separation(&form)
            && self.form_certificate.proves(&form)?)
    }
}
