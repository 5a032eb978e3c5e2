//! Copositivity and the certificate of a distance, as methods of the solver.

use super::solver::Solver;
use crate::answer::{Copositivity, DistanceCertificate, Nearest};
use crate::error::Error;
use crate::problem::{BinaryTensor, ExactNorm, HasData, Objective, Problem};
use crate::scalar::{Field, Number};
use crate::solver::copositive::copositive;
use crate::solver::nearest::certify;

impl<T: Field> Solver<T> {
    /// Decides whether the form of a tensor is nowhere negative for x, y ≥ 0. Its coefficients are the tensor's
    /// [counts](BinaryTensor::from_counts).
    ///
    /// Every number is read exactly, whatever the tolerance, and the answer is proven. Of the solver's options only
    /// [`on_progress`](Self::on_progress) applies.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Solver};
    ///
    /// // (x² − 2y²)² touches zero where x/y = √2.
    /// let form = BinaryTensor::from_counts([1, 0, -4, 0, 4])?;
    /// let proof = Solver::<f64>::new().copositive(&form)?;
    /// assert!(proof.is_copositive() && proof.holds_for(&form)?);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooMany`] past the [limit](crate::limits::MAX_FORM_SIZE) on size, and [`Error::Interrupted`].
    /// A bad option is an error, as for [`check`](Self::check).
    pub fn copositive(&self, form: &BinaryTensor) -> Result<Copositivity, Error> {
        copositive(&form.data().integer_form()?, &self.settings.clone()?)
    }

    /// Proves bounds on the distance of a tensor from the cone, given its `nearest` point for this `objective`.
    ///
    /// The bounds are for the entries exactly as they were given, and the upper one for the vectors exactly as they are in `T`. Each is a
    /// decimal. For an answer in `f64`, each stays a bound if it is rounded to a normal `f64`. The lower one is 0 where the distance is.
    ///
    /// The lower bound has the digits of the distance, which takes more bits than `T` has. At a fixed or capped precision it may have fewer.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Objective, Solver};
    ///
    /// let tensor = BinaryTensor::new([1, 2, 1, 2, 1, 2, 1, 2, 1])?;
    /// let solver = Solver::<f64>::new();
    /// let objective = Objective::new();
    /// let certificate = solver.certify(&tensor, &objective, &solver.nearest_with(&tensor, &objective)?)?;
    /// assert!(certificate.lower().to_f64() > 8.0 - 1e-14 && certificate.upper().to_f64() < 8.0 + 1e-14);
    /// assert!(certificate.holds_for(&tensor, &objective)?);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::CannotCertify`] for moments, kept entries, a rank, error bars or a covariance. [`Error::TooMany`] past the limits on the
    /// [order](crate::limits::MAX_CERTIFIED_ORDER) and on the [size](crate::limits::MAX_FORM_SIZE) of the separator. Otherwise as for
    /// [`nearest_with`](Self::nearest_with).
    pub fn certify(
        &self,
        problem: &impl Problem,
        objective: &Objective,
        nearest: &Nearest<T>,
    ) -> Result<DistanceCertificate, Error> {
        self.certify_as(problem, objective, nearest, &|component| Ok(component.into()))
    }

    /// The same for the vectors as they are `shown`.
    pub(crate) fn certify_as(
        &self,
        problem: &impl Problem,
        objective: &Objective,
        nearest: &Nearest<T>,
        shown: &dyn Fn(&T) -> Result<Number, Error>,
    ) -> Result<DistanceCertificate, Error> {
        ExactNorm::check(problem.data(), objective)?;
        let (data, settings) = &self.prepare(problem)?;
        let vectors =
            nearest.decomposition().vectors().iter().map(|[alpha, beta]| Ok([shown(alpha)?, shown(beta)?]));
        let vectors = vectors.collect::<Result<_, Error>>()?;
        certify(data, objective, &nearest.clone().map(|x| x.into()), vectors, settings)
    }
}

impl BinaryTensor {
    /// Whether the tensor's form is nowhere negative for x, y ≥ 0: [`Solver::copositive`] with the defaults.
    ///
    /// # Errors
    /// [`Error::TooMany`] past the [limit](crate::limits::MAX_FORM_SIZE) on size.
    #[inline]
    pub fn copositive(&self) -> Result<Copositivity, Error> {
        Solver::<f64>::new().copositive(self)
    }
}
