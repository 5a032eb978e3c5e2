//! Searches for the fewest terms that reproduce rounded data within its tolerance.

use super::Settings;
use crate::algo::measure::Measure;
use crate::error::Error;
use crate::problem::Data;
use crate::report::Report;
use crate::scalar::Number;

/// What the search came to.
pub(super) enum Search {
    /// A measure in the problem's own units that leaves room within the tolerance for its rounding.
    Fit(Measure<Number>),
    /// No fit exists within τ/√(d+1), and none was found within τ.
    NoFit,
    Undecided,
}

pub(super) fn fewest_terms(
    _data: &Data,
    _settings: &Settings,
    _report: &mut Report,
) -> Result<Search, Error> {
    Ok(Search::Undecided)
}
