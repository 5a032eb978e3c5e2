//! The questions as methods of a problem, for the default solver.

use std::borrow::Cow;

use super::solver::Solver;
use crate::answer::{Decomposition, Nearest, Summary, Verdict};
use crate::error::Error;
use crate::problem::{AnyProblem, BinaryTensor, Moments, Problem, default_tolerance};
use crate::solver::options::Settings;

/// The problem, with the tolerance of doubles in place of a default one that an answer in doubles cannot meet.
fn for_doubles<P: Problem + Clone>(problem: &P) -> Cow<'_, P> {
    let data = problem.data();
    let mut problem = Cow::Borrowed(problem);
    let len = data.entries.len();
    if Settings::bits_for(data) > f64::MANTISSA_DIGITS && !data.is_tolerance_chosen {
        problem.to_mut().data_mut().tolerance = default_tolerance(&[1.0.into()], len);
    }
    problem
}

macro_rules! shortcuts {
    ($($problem:ty),*) => {$(
        impl $problem {
            /// The verdict, the rank and uniqueness: [`Solver::check`] with the defaults.
            ///
            /// Like `decompose` and `nearest`, it reads entries that are finer than `f64` with the default tolerance of `f64`.
            ///
            /// # Errors
            /// As for [`Solver::check`].
            pub fn check(&self) -> Result<Verdict<Summary>, Error> {
                Solver::<f64>::new().check(&*for_doubles(self))
            }

            /// A shortest decomposition in `f64`, or a witness: [`Solver::decompose`] with the defaults.
            ///
            /// # Errors
            /// As for [`Solver::decompose`].
            pub fn decompose(&self) -> Result<Verdict<Decomposition<f64>>, Error> {
                Solver::new().decompose(&*for_doubles(self))
            }

            /// The nearest point of the cone: [`Solver::nearest`] with the defaults.
            ///
            /// # Errors
            /// As for [`Solver::nearest_with`].
            pub fn nearest(&self) -> Result<Nearest<f64>, Error> {
                Solver::new().nearest(&*for_doubles(self))
            }
        }
    )*};
}

shortcuts!(BinaryTensor, Moments, AnyProblem);
