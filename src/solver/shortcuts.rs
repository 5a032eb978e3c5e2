//! The questions as methods of a problem, for the default solver.

use super::api::Solver;
use crate::answer::{Decomposition, Nearest, Summary, Verdict};
use crate::error::Error;
use crate::problem::{AnyProblem, BinaryTensor, Moments};

macro_rules! shortcuts {
    ($($problem:ty),*) => {$(
        impl $problem {
            /// The verdict, the rank and uniqueness: [`Solver::check`] with the defaults.
            ///
            /// # Errors
            /// As for [`Solver::check`].
            pub fn check(&self) -> Result<Verdict<Summary>, Error> {
                Solver::<f64>::new().check(self)
            }

            /// A shortest decomposition in `f64`, or a witness: [`Solver::decompose`] with the defaults.
            ///
            /// # Errors
            /// As for [`Solver::decompose`].
            pub fn decompose(&self) -> Result<Verdict<Decomposition<f64>>, Error> {
                Solver::new().decompose(self)
            }

            /// The nearest point of the cone: [`Solver::nearest`] with the defaults.
            ///
            /// # Errors
            /// As for [`Solver::nearest_with`].
            pub fn nearest(&self) -> Result<Nearest<f64>, Error> {
                Solver::new().nearest(self)
            }
        }
    )*};
}

shortcuts!(BinaryTensor, Moments, AnyProblem);
