//! The verdict and the terms, by the reading that the problem carries.

use super::settings::Settings;
use super::{exact, rounded};
use crate::answer::{Decomposition, Summary, Verdict};
use crate::error::Error;
use crate::problem::Data;
use crate::scalar::Number;

pub(crate) fn check(data: &Data, settings: &Settings) -> Result<Verdict<Summary>, Error> {
    if data.is_exact() {
        return exact::check(data, settings);
    }
    // The rank of rounded data is that of a fit, and any rule will do for it.
    let settings = settings.any_rule();
    let verdict = match rounded::decompose(data, &settings) {
        #[cfg(feature = "mpfr")]
        Err(Error::OutOfRange) if !settings.fixed => rounded::decompose(
            data,
            &Settings { format: crate::scalar::Format::Mpfr(settings.format.bits()), ..settings },
        ),
        verdict => verdict,
    };
    Ok(verdict?.map(|terms| Summary { rank: terms.rank(), unique: terms.unique, report: terms.report }))
}

pub(crate) fn decompose(data: &Data, settings: &Settings) -> Result<Verdict<Decomposition<Number>>, Error> {
    if settings.next.is_some() && data.order() % 2 == 1 {
        Err(Error::NextAtOddOrder)
    } else if data.is_exact() {
        exact::decompose(data, settings, Default::default())
    } else {
        rounded::decompose(data, settings)
    }
}
