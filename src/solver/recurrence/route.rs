//! The recurrence of realizable moments, by the reading that the problem carries.

use super::coefficients::Coefficients;
use super::rounded::RoundedCoefficients;
use crate::algo::Measure;
use crate::answer::Recurrence;
use crate::error::{Error, Report};
use crate::list::IntoVec;
use crate::problem::Kind;
use crate::scalar::Number;
use crate::solver::decompose::exact::Classifier;
use crate::solver::decompose::reading::decompose_in_any_range;
use crate::solver::ladder::{GUARD_BITS, climb};
use crate::solver::options::Settings;
use crate::solver::pose::Posed;

/// For `data` that is known to be realizable.
#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn recurrence(data: &Posed, settings: &Settings) -> Result<Recurrence<Number>, Error> {
    let bits = settings.format.bits();
    let mut report = Report::default();
    let found = if data.entries.is_empty() {
        Some(Recurrence::empty())
    } else if data.is_exact() {
        // Adding the mean to an α may cancel, so proven digits come from powers of x itself. A fixed precision would lose far more there.
        let origin = data.origin().filter(|_| settings.fixed);
        let powers = if origin.is_some() { data.in_powers(settings)? } else { data.about_zero(settings)? };
        let mut classifier = Classifier::new(&powers, settings);
        classifier.wanted = bits;
        let mut found = climb(&mut Coefficients(classifier), bits + 1, settings, &mut report)?;
        if let (Some(Recurrence { values: [alpha, ..], .. }), Some(origin)) = (&mut found, origin) {
            *alpha = alpha
                .iter()
                .map(|alpha| settings.format.store_within_range(&alpha.plus(&origin.mean)))
                .try_into_vec()?;
        }
        found
    } else {
        // Only in these bases can the scales depend on the rule.
        let mut fit = Measure::default();
        if matches!(data.kind(), Some(Kind::Mapped | Kind::Free)) && data.entries.len() > 1 {
            fit = decompose_in_any_range(data, settings).0?.into_cp().map_or(fit, |terms| terms.measure);
        }
        climb(&mut RoundedCoefficients { data, fit, settings }, bits + GUARD_BITS, settings, &mut report)?
    };
    found.ok_or(Error::Undecided(report))
}
