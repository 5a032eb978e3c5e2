//! The tensor as an array of 2ᵈ numbers.
//!
//! The bits of a place in the array are its d indices, so place `i` holds `a[k]` with `k` the count of ones.
//! By symmetry, row-major and column-major order agree.

use super::binary::BinaryTensor;
use crate::error::Error;
use crate::error::limits::MAX_DENSE_ORDER;
use crate::scalar::{Arithmetic, Number, Ratio};

impl BinaryTensor {
    /// The tensor held by a symmetric array of this `shape`, flattened. It is [`from_dense`](Self::from_dense) for an array whose shape is
    /// known, as that of an `ndarray` is.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Error};
    ///
    /// assert_eq!(BinaryTensor::from_array(&[2, 2], &[1, 2, 2, 4])?, BinaryTensor::new([1, 2, 4])?);
    /// assert_eq!(BinaryTensor::from_array(&[4, 4, 4], &[1; 64]), Err(Error::NotBinary { shape: vec![4, 4, 4] }));
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotBinary`] unless every axis has the length 2, and [`Error::WrongLength`] if the array does not have that shape.
    /// [`Error::TooLargeForDense`] if no array can be that long. Otherwise as for [`from_dense`](Self::from_dense).
    pub fn from_array<N: Clone + Into<Number>>(shape: &[usize], array: &[N]) -> Result<Self, Error> {
        if shape.is_empty() || shape.iter().any(|&length| length != 2) {
            return Err(Error::NotBinary { shape: shape.to_vec() });
        }
        let expected = shape.iter().try_fold(1, |size: usize, &length| size.checked_mul(length));
        match expected.ok_or(Error::TooLargeForDense)? {
            expected if expected == array.len() => Self::from_dense(array),
            expected => Err(Error::WrongLength { name: "flattened array", expected, found: array.len() }),
        }
    }

    /// The tensor held by a symmetric 2×2×…×2 array, flattened. The length alone cannot tell that from a 4×4×4 array, so prefer
    /// [`from_array`](Self::from_array) where the shape is known.
    ///
    /// Exact entries must be exactly symmetric. Floats may differ by the default tolerance times the array's
    /// [norm](Self::norm), as sums of products taken in different orders do. The first of each kind is kept.
    ///
    /// ```
    /// use bincp::BinaryTensor;
    ///
    /// assert_eq!(BinaryTensor::from_dense(&[1, 2, 2, 4])?, BinaryTensor::new([1, 2, 4])?);
    /// assert!(BinaryTensor::from_dense(&[1, 2, 3, 4]).is_err());
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// - [`Error::WrongLength`] unless the length is 2ᵈ with d ≥ 1.
    /// - [`Error::NotFinite`] if an entry is NaN or infinite, and [`Error::ExponentTooLarge`] for a number past the
    ///   [limit](crate::limits::MAX_EXPONENT).
    /// - [`Error::Asymmetric`] if the array is not symmetric. The error has the first index at fault.
    pub fn from_dense<N: Clone + Into<Number>>(array: &[N]) -> Result<Self, Error> {
        let expected = array.len().max(2).next_power_of_two();
        let found = array.len();
        if found != expected {
            return Err(Error::WrongLength { name: "array", expected, found });
        }
        if let Some(index) = array.iter().position(|x| !Number::from(x).is_finite()) {
            return Err(Error::NotFinite { index });
        }
        let order = found.ilog2();
        let tensor = Self::new((0..=order).map(|k| &array[(1 << k) - 1]))?;
        // Where terms of both signs cancel in an entry, its rounding error has the size of the terms and not its own.
        // The norm stands for that size.
        let (significand, exponent) = tensor.norm_in_parts();
        let radius = tensor.tolerance().to_ratio() * Ratio::from_f64(significand).shifted(exponent);
        let around = |entry: &Number| {
            let centre = entry.to_ratio();
            Number::from(centre.minus(&radius))..=Number::from(centre.plus(&radius))
        };
        let allowed: Vec<_> = tensor.entries().iter().map(around).collect();
        for (place, entry) in array.iter().enumerate() {
            let k = place.count_ones() as usize;
            let entry = Number::from(entry);
            entry.check_size()?;
            if entry != tensor.entries()[k] && !allowed[k].contains(&entry) {
                return Err(Error::Asymmetric {
                    index: (0..order).rev().map(|axis| place >> axis & 1).collect(),
                });
            }
        }
        Ok(tensor)
    }

    /// All 2ᵈ entries, flattened.
    ///
    /// ```
    /// let matrix: Vec<f64> = bincp::BinaryTensor::new([1, 2, 4])?.dense()?.map(|x| x.to_f64()).collect();
    /// assert_eq!(matrix, [1.0, 2.0, 2.0, 4.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooLargeForDense`] if the order is past [`MAX_DENSE_ORDER`].
    pub fn dense(&self) -> Result<impl ExactSizeIterator<Item = &Number>, Error> {
        if self.order() > MAX_DENSE_ORDER {
            return Err(Error::TooLargeForDense);
        }
        Ok((0..1usize << self.order()).map(|place| &self.entries()[place.count_ones() as usize]))
    }
}
