//! How the nodes and weights of a Jacobi matrix are found.

use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use crate::algo::{vandermonde_solve, watched_companion_roots};
use crate::error::{Error, Step};
use crate::scalar::{BigFloat, Real, Twofold};

/// How the nodes and weights are found. Either answer is checked in the same way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The eigenvalues of the Jacobi matrix, in O(d²).
    #[default]
    Jacobi,
    /// The paper's route, in O(d³): the eigenvalues of a companion matrix, then a Vandermonde solve.
    Companion,
}

/// The two steps of [`Method::Companion`] on one rung.
#[derive(Debug)]
pub(crate) struct CompanionSteps<F> {
    pub roots: FindRoots<F>,
    pub weights: Solve<F>,
}

/// From a polynomial to its roots.
type FindRoots<F> = fn(&[F], &mut Vec<F>, Step) -> Result<(), Error>;

/// From the nodes and as many moments to the weights.
type Solve<F> = fn(&[F], &[F]) -> Result<Vec<F>, Error>;

impl<F: Real> CompanionSteps<F> {
    const NEW: Self = Self { roots: watched_companion_roots, weights: vandermonde_solve };
}

/// Those steps on a rung of any type.
trait AnySteps: Any + Debug + Sync + RefUnwindSafe {}

impl<F: Real> AnySteps for CompanionSteps<F> {}

/// A method, as the functions that it needs beyond the default ones. So a program that chooses none does not link them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Chosen(&'static [&'static dyn AnySteps]);

impl Chosen {
    #[inline]
    pub fn new(method: Method) -> Self {
        match method {
            Method::Jacobi => Self::default(),
            Method::Companion => Self(&[
                &CompanionSteps::<f64>::NEW,
                &CompanionSteps::<Twofold<f64>>::NEW,
                &CompanionSteps::<BigFloat>::NEW,
            ]),
        }
    }

    pub fn is_jacobi(self) -> bool {
        self.0.is_empty()
    }

    /// `None` for Jacobi's method.
    pub fn companion<F: Real>(self) -> Option<&'static CompanionSteps<F>> {
        self.0.iter().find_map(|&steps| (steps as &dyn Any).downcast_ref())
    }
}
