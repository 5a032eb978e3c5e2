//! The verdict, the terms and what goes with them, as methods of the solver.

use super::solver::Solver;
use crate::answer::{Decomposition, NextRange, Summary, Uncertainty, Verdict};
use crate::error::Error;
use crate::problem::Problem;
use crate::scalar::{Field, Number};
use crate::solver::decompose::{exact, reading};
use crate::solver::publish::{condition_bits, uncertainty};

impl<T: Field> Solver<T> {
    /// Gives the verdict, the rank and uniqueness, or a witness. For exact input all of them are proven, and
    /// no roots are computed.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Solver};
    ///
    /// let verdict = Solver::<f64>::new().check(&BinaryTensor::new([13, 5, 2, 1, 1])?)?;
    /// assert_eq!(verdict.cp().unwrap().rank(), 2);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// "Not CP" and "undecided" are verdicts, and not errors.
    ///
    /// - [`Error::BadPrecision`], [`Error::BadDigits`], [`Error::BadShare`], [`Error::BadArgument`] or [`Error::ExponentTooLarge`] for a
    ///   bad option.
    /// - [`Error::ToleranceTooFine`] if `T` is too coarse for the tolerance.
    /// - [`Error::NodesOfTensor`] if a tensor is asked for a number of nodes or a rule by name. For moments, the errors of
    ///   [`leading`](Self::leading).
    /// - [`Error::CompanionTooLarge`] past the limit of the companion method.
    /// - [`Error::Interrupted`] if the [callback](Self::on_progress) asked to stop.
    pub fn check(&self, problem: &impl Problem) -> Result<Verdict<Summary>, Error> {
        let (data, settings) = &self.prepare(problem)?;
        reading::check(data, settings)
    }

    /// Gives terms that reproduce the entries, or a witness that there are none. Either is checked before it
    /// is returned: see [`Decomposition`] for what is proven of its numbers.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Solver};
    ///
    /// let verdict = Solver::<f64>::new().decompose(&BinaryTensor::new([9, 6, 6, 9])?)?;
    /// assert_eq!(verdict.cp().unwrap().vectors(), [[2.0, 1.0], [1.0, 2.0]]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check), and:
    ///
    /// - [`Error::OutOfRange`] if `T` cannot hold a result.
    /// - [`Error::NodeAtInfinity`], [`Error::NoKronrod`], [`Error::NoSuchRule`] or [`Error::NodeOutsideSupport`] if the chosen rule does
    ///   not exist.
    /// - [`Error::NextAtOddOrder`], [`Error::NextOutOfRange`], [`Error::NextTooCoarse`] or [`Error::UnboundedRange`] if the chosen next
    ///   moment does not suit the problem, and [`Error::NeedsPowers`] if the moments are in another basis.
    /// - [`Error::WrongFamily`] if the family of an extension does not suit the support.
    pub fn decompose(&self, problem: &impl Problem) -> Result<Verdict<Decomposition<T>>, Error> {
        let (data, settings) = &self.prepare(problem)?;
        let verdict = match (self.extension, self.closing) {
            (Some(extended), _) if settings.family.is_some() => extended(data, settings),
            (_, Some(closed)) if settings.has_closing() => closed(data, settings),
            _ if problem.as_moments().is_none() => reading::decompose_tensor(data, settings),
            _ => reading::decompose(data, settings),
        };
        Ok(verdict?.map(|terms| terms.map(settings.converter())))
    }

    /// Whether [`decompose`](Self::decompose) gives the closing that is asked for. Moments that only one measure has get that measure.
    pub(crate) fn has_closings(&self, problem: &impl Problem) -> Result<bool, Error> {
        let (data, settings) = &self.prepare(problem)?;
        reading::is_exactly_interior(data, settings)
    }

    /// How far the `terms` of a rounded `problem` can move within its tolerance. For r terms it takes O(d·r²).
    ///
    /// Points, weight functions and recurrences are taken as they are given, so their errors are only those of finding the rule.
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// let measured = Moments::new([2.0, 4.0, 10.0, 28.0], Support::half_line())?.with_tolerance(1e-4)?;
    /// let solver = Solver::<f64>::new();
    /// let rule = solver.decompose(&measured)?.into_cp().unwrap();
    /// let errors = solver.uncertainty(&measured, &rule)?;
    /// assert_eq!(format!("{} ± {:.3}", rule.nodes()[0], errors.node_errors()[0]), "1 ± 0.004");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check), and:
    ///
    /// - [`Error::WrongLength`] if the terms cannot be this problem's.
    /// - [`Error::UncertaintyOfExtension`] or [`Error::NotForThisRule`] for a rule that has no error bars.
    /// - [`Error::OutOfRange`] if `T` cannot hold an error bar, and [`Error::Undecided`] if the precision cannot tell the terms apart.
    pub fn uncertainty(
        &self,
        problem: &impl Problem,
        terms: &Decomposition<T>,
    ) -> Result<Uncertainty<T>, Error> {
        let (data, settings) = &self.prepare_long(problem)?;
        if settings.family.is_some() && 2 * terms.rank() > data.entries.len() {
            return Err(Error::UncertaintyOfExtension);
        } else if settings.has_closing() {
            return Err(Error::NotForThisRule { what: "the uncertainty" });
        }
        Ok(uncertainty(data, &terms.clone().map(|x| x.clone().into()), settings)?.map(settings.converter()))
    }

    /// How many bits the terms lose to the rounding of the entries: the logarithm to base 2 of their condition number. Ask it of one
    /// typical problem, to choose a type for all. For b correct bits, the entries and the arithmetic need about b more than this.
    ///
    /// If each entry changes by ε of its size, each node and weight changes by at most `2^bits·ε` of itself, to first order and at this
    /// rank. The terms are those of the default rule. A tensor's node counts by its distance from 0 or 1, and on a support around 0 every
    /// node counts by the largest. A node at 0 does not count. It takes a decomposition, and O(d·r²) more for r terms.
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// // Weights of 1 at 1000 and at 1001.
    /// let close = Moments::new([2, 2_001, 2_002_001, 2_003_003_001], Support::half_line())?;
    /// let bits = Solver::<f64>::new().condition_bits(&close)?.into_cp().unwrap();
    /// assert_eq!(bits.round(), 35.0);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check). Also [`Error::NeedsPowers`] if the moments are in another basis, and [`Error::Undecided`] if `T`
    /// cannot tell the nodes apart.
    pub fn condition_bits(&self, problem: &impl Problem) -> Result<Verdict<f64>, Error> {
        let (data, settings) = &self.prepare(problem)?;
        data.require_powers("condition_bits")?;
        let (verdict, format) = reading::decompose_in_any_range(data, settings);
        Ok(match verdict? {
            Verdict::Cp(terms) => Verdict::Cp(condition_bits(data, &terms, format, settings)?),
            Verdict::Limit(terms) => Verdict::Limit(condition_bits(data, &terms, format, settings)?),
            Verdict::NotCp(witness) => Verdict::NotCp(witness),
            Verdict::Undecided(report) => Verdict::Undecided(report),
        })
    }

    /// The range of the next moment in exact rationals, for the entries read exactly, at any order and rank. `None`
    /// if they are not CP, or only a limit. Rationals grow fast: past order 100 this is slow.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Solver};
    ///
    /// let range = Solver::<f64>::new().exact_next_range(&BinaryTensor::new([67, 35, 21, 17, 21, 35, 67])?)?.unwrap();
    /// assert_eq!(range.lower().unwrap().to_string(), "11213/252");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NeedsPowers`] if the moments are in another basis. Otherwise as for [`check`](Self::check), except that the tolerance is
    /// ignored.
    pub fn exact_next_range(&self, problem: &impl Problem) -> Result<Option<NextRange<Number>>, Error> {
        let mut settings = self.settings.clone()?;
        let data = settings.leading(problem.data())?;
        if data.basis.is_some() {
            return Err(Error::NeedsPowers { name: "exact_next_range" });
        }
        let range = exact::Rationals::new(&data, &settings)?.range()?;
        Ok(range.map(|range| range.map(|end| end.clone().into())))
    }
}
