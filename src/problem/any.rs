//! Tensors and moments as one: a trait for generic code, and an enum for a choice made at run time.

use super::data::{Data, check_tolerance};
use super::moments::Moments;
use super::tensor::BinaryTensor;
use crate::error::Error;
use crate::scalar::Number;

/// A [`BinaryTensor`], [`Moments`], or [`AnyProblem`] that holds either. The trait is sealed.
///
/// ```
/// fn describe(problem: &impl bincp::Problem) -> String {
///     format!("order {}, {}", problem.order(), if problem.is_exact() { "exact" } else { "rounded" })
/// }
/// assert_eq!(describe(&bincp::BinaryTensor::new([1, 2, 4])?), "order 2, exact");
/// # Ok::<(), bincp::Error>(())
/// ```
pub trait Problem: HasData + Sync {
    /// The order d: one less than the number of entries.
    fn order(&self) -> usize {
        self.data().order()
    }

    /// The entries `a[0..=d]`, or the moments `m[0..=d]`. Central moments are those about the mean, of the whole mass.
    fn entries(&self) -> &[Number] {
        &self.data().entries
    }

    /// The relative tolerance on each entry.
    fn tolerance(&self) -> &Number {
        &self.data().tolerance
    }

    /// Whether the tolerance is zero.
    fn is_exact(&self) -> bool {
        self.data().is_exact()
    }

    /// The problem as moments, unless it is a tensor.
    fn as_moments(&self) -> Option<&Moments> {
        None
    }

    /// The same entries, to be reproduced within this relative tolerance. Zero reads them exactly.
    ///
    /// # Errors
    /// [`Error::BadTolerance`] unless `0 ≤ tolerance < 1`.
    fn with_tolerance(mut self, tolerance: impl Into<Number>) -> Result<Self, Error>
    where
        Self: Sized,
    {
        self.data_mut().choose_tolerance(check_tolerance(tolerance.into())?);
        Ok(self)
    }

    /// The same entries, read as rounded to as many significant digits as the longest of them shows. Data that was CP
    /// before that rounding passes.
    ///
    /// A number from text shows the digits that it was typed with, and a float the fewest that read back as it. Integers and
    /// fractions show none, so a problem of those stays exact. For n digits the tolerance is `5·√(d+1)·10⁻ⁿ` more than the
    /// default, and at most 15/16.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Problem};
    ///
    /// let thirds = BinaryTensor::new([1.0, 0.333333, 0.111111, 0.037037])?;
    /// assert_eq!(thirds.with_printed_tolerance().check()?.cp().unwrap().rank(), 1);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    fn with_printed_tolerance(mut self) -> Self
    where
        Self: Sized,
    {
        let tolerance = self.data().printed_tolerance();
        self.data_mut().choose_tolerance(tolerance);
        self
    }
}

/// Gives the solver a problem's data. It cannot be named outside the crate, which seals [`Problem`].
pub trait HasData {
    #[doc(hidden)]
    fn data(&self) -> &Data;

    #[doc(hidden)]
    fn data_mut(&mut self) -> &mut Data;
}

/// A problem whose kind is known only at run time.
///
/// ```
/// use bincp::{AnyProblem, BinaryTensor, Moments, Support};
///
/// let entries = [1, 0, 1];
/// let tensor = AnyProblem::from(BinaryTensor::new(entries)?);
/// let moments = AnyProblem::from(Moments::new(entries, Support::half_line())?);
/// assert_eq!([tensor.check()?.status(), moments.check()?.status()], ["cp", "limit"]);
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum AnyProblem {
    /// A tensor, from its entries or its counts.
    Tensor(BinaryTensor),
    /// Moments on a support.
    Moments(Moments),
}

impl HasData for AnyProblem {
    fn data(&self) -> &Data {
        let (Self::Tensor(BinaryTensor(data)) | Self::Moments(Moments(data))) = self;
        data
    }

    fn data_mut(&mut self) -> &mut Data {
        let (Self::Tensor(BinaryTensor(data)) | Self::Moments(Moments(data))) = self;
        data
    }
}

impl Problem for AnyProblem {
    fn as_moments(&self) -> Option<&Moments> {
        if let Self::Moments(moments) = self { Some(moments) } else { None }
    }
}

impl Problem for BinaryTensor {}

impl Problem for Moments {
    fn as_moments(&self) -> Option<&Moments> {
        Some(self)
    }
}

/// Makes a type a kind of problem, whose methods need no import of the trait.
macro_rules! kind_of_problem {
    ($type:ident, $variant:ident) => {
        impl $type {
            kind_of_problem!(@borrowing order -> usize, entries -> &[Number], tolerance -> &Number, is_exact -> bool);

            /// [`Problem::with_tolerance`]: the same entries, to be reproduced within this relative tolerance.
            ///
            /// # Errors
            /// [`Error::BadTolerance`] unless `0 ≤ tolerance < 1`.
            /// [`Error::ExponentTooLarge`] if it has more binary places than the [widest float](crate::limits::MAX_BITS).
            pub fn with_tolerance(self, tolerance: impl Into<Number>) -> Result<Self, Error> {
                Problem::with_tolerance(self, tolerance)
            }

            /// [`Problem::with_printed_tolerance`]: the same entries, read as rounded to the digits that they show.
            pub fn with_printed_tolerance(self) -> Self {
                Problem::with_printed_tolerance(self)
            }
        }

        impl HasData for $type {
            fn data(&self) -> &Data {
                &self.0
            }

            fn data_mut(&mut self) -> &mut Data {
                &mut self.0
            }
        }

        impl From<$type> for AnyProblem {
            fn from(problem: $type) -> Self {
                Self::$variant(problem)
            }
        }
    };
    (@borrowing $($name:ident -> $result:ty),*) => {$(
        #[doc = concat!("See [`Problem::", stringify!($name), "`].")]
        pub fn $name(&self) -> $result {
            Problem::$name(self)
        }
    )*};
}

kind_of_problem!(BinaryTensor, Tensor);
kind_of_problem!(Moments, Moments);
