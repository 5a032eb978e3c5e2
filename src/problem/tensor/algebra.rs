//! The tensor as a sum of powers, a form, a functional and a point of a normed space.
//!
//! Everything is computed in rationals from the numbers as given, so nothing cancels or overflows. A result is marked as
//! rounded if any of those numbers is.

use super::binary::BinaryTensor;
use crate::error::Error;
use crate::error::limits::MAX_DIGITS;
use crate::hankel::binomials;
use crate::problem::data::check_length;
use crate::scalar::{Number, Ratio, Real, powers};

impl BinaryTensor {
    /// The sum of the `order`-th powers of real vectors `[α, β]`: `a[k] = Σ α^(d−k) β^k`.
    ///
    /// The sum is exact, and is read as rounded if any component is a float.
    ///
    /// ```
    /// use bincp::BinaryTensor;
    ///
    /// assert_eq!(BinaryTensor::from_vectors(3, [[1, 2], [2, 1]])?, BinaryTensor::new([9, 6, 6, 9])?);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooFewEntries`] if the order is zero, and [`Error::NotFinite`] if a component is NaN or infinite.
    /// [`Error::TooManyEntries`], [`Error::TooManyDigits`] or [`Error::ExponentTooLarge`] if the order or a power is past the
    /// [limits](crate::limits).
    pub fn from_vectors<N: Into<Number>>(
        order: usize,
        vectors: impl IntoIterator<Item = [N; 2]>,
    ) -> Result<Self, Error> {
        check_length(order.saturating_add(1))?;
        let components: Vec<Number> = vectors.into_iter().flatten().map(Into::into).collect();
        let mut entries = vec![Ratio::default(); order + 1];
        for vector in bases(&components, order)?.chunks_exact(2) {
            entries.iter_mut().zip(monomials(vector, order)).for_each(|(entry, term)| *entry += term);
        }
        let entries = entries.into_iter().map(|entry| Number::derived(entry, &components));
        Self::new(entries)
    }

    /// The exact value of the form `A(x₁, x₂) = Σ C(d,k)·a[k]·x₁^(d−k)·x₂^k`, which is `Σ (α·x₁ + β·x₂)ᵈ`.
    ///
    /// ```
    /// use bincp::BinaryTensor;
    ///
    /// assert_eq!(BinaryTensor::from_vectors(3, [[1, 2]])?.value([3, 1])?, 125.into());
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotFinite`] if a coordinate is NaN or infinite. [`Error::TooManyDigits`] or [`Error::ExponentTooLarge`] if its d-th power
    /// is past the [limits](crate::limits).
    pub fn value(&self, point: [impl Into<Number>; 2]) -> Result<Number, Error> {
        let order = self.order();
        let point = point.map(Into::into);
        let monomials = monomials(&bases(&point, order)?, order);
        Ok(self.dot(
            monomials
                .into_iter()
                .zip(binomials(order, Ratio::integer(1)))
                .map(|(monomial, count)| monomial * count),
            &point,
        ))
    }

    /// The paper's functional `R_A(p) = Σ p[k]·a[d−k]` on the form `p = Σ p[k]·x₁^k·x₂^(d−k)`, exactly. It is
    /// `Σ p(α, β)` over the tensor's vectors.
    ///
    /// Here `k` counts the *first* axis, so the order is the reverse of a [`Witness`](crate::Witness)'s.
    ///
    /// ```
    /// use bincp::BinaryTensor;
    ///
    /// // x₁² at the vector (3, 5).
    /// assert_eq!(BinaryTensor::from_vectors(2, [[3, 5]])?.functional([0, 0, 1])?, 9.into());
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless there are d + 1 coefficients, [`Error::NotFinite`] if one is NaN or infinite, and
    /// [`Error::ExponentTooLarge`] for a number past the [limit](crate::limits::MAX_EXPONENT).
    pub fn functional(&self, coefficients: impl IntoIterator<Item: Into<Number>>) -> Result<Number, Error> {
        let coefficients: Vec<Number> = coefficients.into_iter().map(Into::into).collect();
        let expected = self.order() + 1;
        let found = coefficients.len();
        if found != expected {
            return Err(Error::WrongLength { name: "coefficients", expected, found });
        }
        Ok(self.dot(exact(&coefficients)?.into_iter().rev(), &coefficients))
    }

    /// The exact sum of the squares of all 2ᵈ entries: `Σ C(d,k)·a[k]²`.
    pub fn norm_squared(&self) -> Number {
        self.dot(
            self.entries()
                .iter()
                .zip(binomials(self.order(), Ratio::integer(1)))
                .map(|(a, count)| a.to_ratio() * count),
            &[],
        )
    }

    /// The Hilbert–Schmidt norm: the root of [`norm_squared`](Self::norm_squared), to one unit in the last
    /// place.
    ///
    /// ```
    /// assert_eq!(bincp::BinaryTensor::new([1, 2, 4])?.norm()?, 5.0);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if the norm is beyond the range of `f64`.
    pub fn norm(&self) -> Result<f64, Error> {
        let (significand, exponent) = self.norm_in_parts();
        let norm = significand.shifted(exponent);
        if norm.is_normal() || significand == 0.0 { Ok(norm) } else { Err(Error::OutOfRange) }
    }

    /// The norm as a double times a power of two, which no size of the entries takes out of range.
    pub(super) fn norm_in_parts(&self) -> (f64, i64) {
        let square = self.norm_squared();
        let Some(exponent) = square.exponent() else { return (0.0, 0) };
        (0.0.rounded(&square, -2 * (exponent / 2)).sqrt(), exponent / 2)
    }

    /// `Σ a[k]·factors[k]`, for factors that were made from `sources`.
    fn dot(&self, factors: impl Iterator<Item = Ratio>, sources: &[Number]) -> Number {
        let terms = self.entries().iter().zip(factors).map(|(a, factor)| a.to_ratio() * factor);
        Number::derived(
            terms.fold(Ratio::default(), |sum, term| sum + term),
            self.entries().iter().chain(sources),
        )
    }
}

fn exact(numbers: &[Number]) -> Result<Vec<Ratio>, Error> {
    let checked = |(index, number): (usize, &Number)| {
        number.check_size()?;
        if number.is_finite() { Ok(number.to_ratio()) } else { Err(Error::NotFinite { index }) }
    };
    numbers.iter().enumerate().map(checked).collect()
}

/// The exact values of numbers that are to be raised to `order`, if the powers are within the limit.
pub(in crate::problem) fn bases(numbers: &[Number], order: usize) -> Result<Vec<Ratio>, Error> {
    let values = exact(numbers)?;
    let bits = values.iter().map(Ratio::height_bits).max().unwrap_or(0);
    let digits = (bits.saturating_sub(1) as f64 * order as f64 * std::f64::consts::LOG10_2) as usize;
    if digits > MAX_DIGITS { Err(Error::TooManyDigits { digits }) } else { Ok(values) }
}

/// `α^(d−k)·β^k` for `k = 0..=d`.
fn monomials(vector: &[Ratio], order: usize) -> Vec<Ratio> {
    powers(&vector[0], order).into_iter().rev().zip(powers(&vector[1], order)).map(|(a, b)| a * b).collect()
}
