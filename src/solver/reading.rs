//! The verdict and the terms, by the reading that the problem carries.

use super::settings::Settings;
use super::{central, exact, rounded};
use crate::answer::{Decomposition, Summary, Verdict};
use crate::error::Error;
use crate::problem::Data;
use crate::scalar::{Format, Number};

pub(crate) fn check(data: &Data, settings: &Settings) -> Result<Verdict<Summary>, Error> {
    if data.is_exact() {
        return exact::check(&*exact::in_powers(data, settings)?, settings);
    }
    // The rank of rounded data is that of a fit, and any rule will do for it.
    let (verdict, _) = decompose_in_any_range(data, settings);
    Ok(verdict?.map(|terms| Summary { rank: terms.rank(), unique: terms.unique, report: terms.report }))
}

/// The default rule, for a question whose answer does not hold it, and so in a wider range if it needs one. It comes with the
/// format that it is stored in.
pub(crate) fn decompose_in_any_range(
    data: &Data,
    settings: &Settings,
) -> (Result<Verdict<Decomposition<Number>>, Error>, Format) {
    let settings = settings.any_rule();
    match decompose(data, &settings) {
        #[cfg(feature = "mpfr")]
        Err(Error::OutOfRange) if !settings.fixed => {
            let format = Format::Mpfr(settings.format.bits());
            (decompose(data, &Settings { format, ..settings }), format)
        }
        verdict => (verdict, settings.format),
    }
}

/// Whether `terms`, as stored in `format`, are one of many rules that have the entries.
pub(super) fn is_interior(terms: &Decomposition<Number>, data: &Data, format: Format) -> bool {
    let mut measure = terms.measure.clone();
    data.support.restore_ends(&mut measure.nodes, |end| format.store_number(end));
    measure.freedom(&data.support.0) > data.order()
}

pub(crate) fn decompose(data: &Data, settings: &Settings) -> Result<Verdict<Decomposition<Number>>, Error> {
    if settings.next.is_some() && data.basis.is_some() {
        Err(Error::NeedsPowers { name: "next" })
    } else if settings.next.is_some() && data.order() % 2 == 1 {
        Err(Error::NextAtOddOrder)
    } else if let Some((mean, offsets)) = data.about_mean() {
        central::restore(decompose(&offsets, settings)?, data, (mean, &offsets), settings.format)
    } else if data.is_exact() {
        let verdict = exact::decompose(&*exact::in_powers(data, settings)?, settings, Default::default())?;
        Ok(if data.basis.is_some() { verdict.map(Decomposition::without_range) } else { verdict })
    } else {
        rounded::decompose(data, settings)
    }
}
