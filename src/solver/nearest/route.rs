//! The way to the nearest point: the verdict first, and a projection for data that is not CP.

use super::rungs::Rungs;
use super::weighting::Weighting;
use super::{answer, kept};
use crate::answer::{Nearest, Verdict};
use crate::error::{Error, Report};
use crate::problem::{Data, Objective};
use crate::scalar::Number;
use crate::solver::ladder::climb;
use crate::solver::reading;
use crate::solver::rounded::rules_out;
use crate::solver::settings::Settings;

pub(crate) fn nearest(
    data: &Data,
    objective: &Objective,
    settings: &Settings,
) -> Result<Nearest<Number>, Error> {
    if data.basis.is_some() {
        return Err(Error::NeedsPowers { name: "nearest" });
    }
    let weighting = Weighting::new(data, objective)?;
    // Most noisy data is spared the search for a witness that nobody will see.
    if rules_out(data) {
        return project(data, &weighting, &objective.kept, settings);
    }
    match reading::decompose(data, settings)? {
        Verdict::Cp(terms) | Verdict::Limit(terms) => {
            answer::unchanged(data, terms, &weighting, settings.format)
        }
        Verdict::NotCp(_) | Verdict::Undecided(_) => project(data, &weighting, &objective.kept, settings),
    }
}

/// [`nearest`], for data that is already known not to be CP.
pub(crate) fn repair(
    data: &Data,
    objective: &Objective,
    settings: &Settings,
) -> Result<Nearest<Number>, Error> {
    project(data, &Weighting::new(data, objective)?, &objective.kept, settings)
}

fn project(
    data: &Data,
    weighting: &Weighting,
    kept: &[usize],
    settings: &Settings,
) -> Result<Nearest<Number>, Error> {
    let mut rungs = Rungs::new(data, weighting, kept, kept::allowed_nodes(data, kept, settings)?, settings);
    let mut report = Report::default();
    // Whatever the answer's precision, the search for the nodes is cheapest on the lowest rung.
    climb(&mut rungs, 0, settings, &mut report)?;
    let Some(draft) = rungs.sound else { return Err(Error::Undecided(report)) };
    // The rungs that were to sharpen the answer may have failed.
    if let Some(&(precision, _)) = report.climbs.iter().find(|(rung, _)| rung.bits() == Some(draft.bits)) {
        report.precision = precision;
    }
    draft.publish(data, weighting, kept, settings, report)
}
