//! The way of a rounded row, from the cheapest step to the most costly. Every caller and every basis takes this one.
//!
//! | step | settles |
//! | --- | --- |
//! | screen | nothing, but spares a row that plainly has no fit the steps that look for one |
//! | invert with all the nodes | rows that are realizable as they are, if their nodes are to be kept |
//! | invert | empty cells, point masses and well-conditioned data |
//! | refute | violations that hold for everything within the tolerance |
//! | search | data near a rank boundary |
//! | settle | checks a fit; or, where there is none, reads the entries exactly for a witness |
//! | prune | drops the terms that are not needed |

use super::in_basis::BasisSteps;
use super::in_powers::{EXACT_FIRST_ORDER, PowerSteps};
use super::settle::{exactly, settle, with_all_nodes};
use super::steps::{Found, Steps};
use crate::answer::Answer;
use crate::answer::Verdict;
use crate::error::{Error, Report};
use crate::solver::options::Settings;
use crate::solver::pose::Posed;

pub(crate) fn decompose(data: &Posed, settings: &Settings) -> Result<Answer, Error> {
    match data.basis {
        Some(_) => route(data, settings, &mut BasisSteps::new(data, settings)),
        None => decompose_in_powers(data, settings),
    }
}

/// [`decompose`] for a row that is known to be in powers.
pub(crate) fn decompose_in_powers(data: &Posed, settings: &Settings) -> Result<Answer, Error> {
    route(data, settings, &mut PowerSteps::new(data, settings, false))
}

/// [`decompose`] for a row that the vector lanes have left, in both of their precisions.
pub(crate) fn decompose_after_lanes(data: &Posed, settings: &Settings) -> Result<Answer, Error> {
    // A row in other units may have failed on the range alone, and a long row needs its pivots counted.
    let skips_inversion = data.has_own_units() && data.order() < EXACT_FIRST_ORDER;
    route(data, settings, &mut PowerSteps::new(data, settings, skips_inversion))
}

/// [`decompose`] for a row in powers whose margins are not all clear.
pub(crate) fn decompose_near_boundary(data: &Posed, settings: &Settings) -> Result<Answer, Error> {
    route(data, settings, &mut PowerSteps::new(data, settings, data.order() < EXACT_FIRST_ORDER))
}

fn route(data: &Posed, settings: &Settings, steps: &mut dyn Steps) -> Result<Answer, Error> {
    let mut report = Report::default();
    let may_fit = steps.may_fit();
    if may_fit && settings.keeps_nodes(data) {
        if let Some(found) = steps.invert_all(&mut report)? {
            return settle(found, data, settings, report);
        }
        if let Some(answer) = with_all_nodes(data, settings, &report)? {
            return Ok(answer);
        }
    }
    let mut answer = match fewest_terms(steps, may_fit, &mut report)? {
        Some(found) => settle(found, data, settings, report)?,
        // Entries that are exactly CP have a fit after all.
        None => exactly(data, settings, report)?,
    };
    if let Verdict::Cp(terms) = &mut answer {
        steps.prune(terms)?;
    }
    Ok(answer)
}

/// The three steps between the screen and the settling.
fn fewest_terms(steps: &mut dyn Steps, may_fit: bool, report: &mut Report) -> Result<Option<Found>, Error> {
    if may_fit && let Some(found) = steps.invert(report)? {
        return Ok(Some(found));
    }
    if let Some(witness) = steps.refute(report)? {
        return Ok(Some(Verdict::NotCp(witness).into()));
    }
    if may_fit { steps.search(report) } else { Ok(None) }
}
