//! Densities, as methods of the solver.

use super::solver::Solver;
use crate::algo::closure::Family;
use crate::answer::{Decomposition, Density, Verdict};
use crate::error::{Error, Report};
use crate::problem::{Data, Form, HasData, Moments, check_length};
use crate::scalar::Field;
use crate::solver::closure::{density, extended, kernel_moments, prepared};
use crate::solver::decompose::reading;
use crate::solver::ladder::GUARD_BITS;
use crate::solver::options::Settings;
use crate::solver::pose::Posed;

impl<T: Field> Solver<T> {
    /// A smooth density with these `moments` (EQMOM). Of `2n + 1` it has the fewest kernels of one width that match them all.
    /// Where none do, it has those that match the most: as a rule n kernels, one of them a point mass on an end, and all moments
    /// but the last. A last moment beyond an odd number is not used.
    ///
    /// The tolerance is 10⁻¹⁰, unless the moments have a coarser one or were given a finer one that is not 0. For `f32` it is
    /// 8(d+1)ε.
    ///
    /// ```
    /// use bincp::{Family, Moments, Solver, Support};
    ///
    /// let two_bells = Moments::new([2, 0, 20, 0, 276], Support::line())?;
    /// let density = Solver::<f64>::new().density(&two_bells, Family::Normal)?.into_cp().unwrap();
    /// assert_eq!((density.nodes(), *density.width()), (&[-3.0, 3.0][..], 1.0));
    /// assert_eq!(format!("{:.4}", density.at(3)?), "0.3989");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check), and:
    ///
    /// - [`Error::WrongFamily`] if the family does not suit the support.
    /// - [`Error::TooFewForClosure`] for fewer than 3 moments, and [`Error::TooMany`] past the [limit](crate::limits::MAX_CLOSURE_NODES) on
    ///   kernels.
    /// - [`Error::OutOfRange`] if `T` cannot hold a result.
    pub fn density(&self, moments: &Moments, kernel: Family) -> Result<Verdict<Density<T>>, Error> {
        check_length(moments.data().entries.len())?;
        let data = prepared(moments.data(), T::FORMAT)?;
        let with_bits = |bits: u32| {
            let settings = self.settled(self.settings.clone()?, bits)?.without_nodes();
            Ok(density(&data, kernel, &settings)?.map(|density| density.map(settings.converter())))
        };
        // Rounding a lognormal width moves a moment by ε times its logarithm, which the bits for a rule do not allow for.
        match with_bits(Settings::bits_for(&data)) {
            Err(Error::ToleranceTooFine) => with_bits(Settings::bits_for(&data) + GUARD_BITS),
            verdict => verdict,
        }
    }

    /// The secondary rule of a `density`: for each kernel, its own Gauss rule with so many `nodes`, and with its mass. A point mass
    /// has one node.
    ///
    /// ```
    /// use bincp::{Family, Moments, Solver, Support};
    ///
    /// let solver = Solver::<f64>::new();
    /// let density = solver.density(&Moments::new([2, 0, 20, 0, 276], Support::line())?, Family::Normal)?;
    /// assert_eq!(solver.secondary_rules(density.cp().unwrap(), 2)?[1].nodes(), [2.0, 4.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::BadNodes`] if `nodes` is 0, [`Error::TooMany`] past the [limit](crate::limits::MAX_CLOSURE_NODES), [`Error::OutOfRange`] if
    /// `T` cannot hold a rule, [`Error::Undecided`] if the precision reached its cap, and [`Error::Interrupted`].
    /// A bad option is an error, as for [`check`](Self::check).
    pub fn secondary_rules(
        &self,
        density: &Density<T>,
        nodes: usize,
    ) -> Result<Vec<Decomposition<T>>, Error> {
        let plain = self.settled(self.settings.clone()?, 0)?.any_rule();
        let rule = |kernel: usize| {
            let mut settings = Settings { nodes: Some(nodes), family: Some(density.family), ..plain.clone() };
            let entries = kernel_moments(density, kernel, &settings)?;
            let data = Data::exact(entries, Form::Moments, density.support.clone());
            let data = Posed::new(settings.leading(&data)?);
            match if settings.family.is_some() {
                extended(&data, &settings)
            } else {
                reading::decompose(&data, &settings)
            }? {
                Verdict::Cp(terms) => Ok(terms.without_range().map(settings.converter())),
                Verdict::Undecided(report) => Err(Error::Undecided(report)),
                _ => Err(Error::Undecided(Report::default())),
            }
        };
        (0..density.rank()).map(rule).collect()
    }
}
