//! The last step of a rounded row: a fit becomes the rule that was asked for, or else the entries are read exactly.

use super::steps::Found;
use crate::algo::Measure;
use crate::answer::Answer;
use crate::answer::Verdict;
use crate::error::{Error, Report};
use crate::hankel::Shape;
use crate::scalar::Number;
use crate::solver::decompose::exact;
use crate::solver::options::{Rule, Settings};
use crate::solver::pose::Posed;
use crate::solver::publish;

pub(super) fn settle(
    found: Found,
    data: &Posed,
    settings: &Settings,
    report: Report,
) -> Result<Answer, Error> {
    match found {
        Found::Answer(answer) => Ok(*answer),
        Found::Fit(measure) => from_fit(data, &measure, settings, report),
    }
}

/// The answer for the entries as they are, if they are inside the cone.
pub(super) fn with_all_nodes(
    data: &Posed,
    settings: &Settings,
    report: &Report,
) -> Result<Option<Answer>, Error> {
    let powers = data.in_powers(settings)?;
    if exact::shape(&powers, settings, &mut Report::default())? != Some(Shape::Interior) {
        return Ok(None);
    }
    let answer = within(data, exact::decompose(&powers, settings, report.clone())?, settings)?;
    Ok(answer.cp().is_some().then_some(answer))
}

/// The answer for the entries exactly as they are.
pub(super) fn exactly(data: &Posed, settings: &Settings, report: Report) -> Result<Answer, Error> {
    within(data, exact::decompose(&data.in_powers(settings)?, settings, report)?, settings)
}

/// Publishes a fit. One inside the cone stands for a family, from which the exact reading takes the rule asked for.
pub(super) fn from_fit(
    data: &Posed,
    fit: &Measure<Number>,
    settings: &Settings,
    report: Report,
) -> Result<Answer, Error> {
    let interior = fit.freedom(&data.support.0) > data.order();
    if interior || settings.next.is_some() {
        let fitted = Posed::from(data.of_measure(fit));
        let mut answer = match exact::decompose(&fitted, settings, report.clone()) {
            // The entries themselves may leave the next moment more room than a short fit does, or lie on the boundary, where
            // every rule is the same.
            Err(error @ (Error::NextOutOfRange | Error::NodeAtInfinity)) => {
                return match exactly(data, settings, report)? {
                    answer @ Verdict::Cp(_) => Ok(answer),
                    _ => Err(error),
                };
            }
            answer => answer?,
        };
        if matches!(answer, Verdict::Undecided(_)) && !settings.fixed {
            // The ladder had no bits to spare for proving digits, and rounded data needs only the residual.
            answer =
                exact::decompose(&fitted, &Settings { fixed: true, ..settings.clone() }, report.clone())?;
        }
        match within(data, answer, settings)? {
            Verdict::Undecided(_) if settings.rule == Rule::Auto && settings.next.is_none() => {}
            verdict => return Ok(verdict),
        }
    }
    Ok(match publish::fit(data, fit, &data.tolerance, settings.format.bits(), settings)? {
        Some(terms) => publish::verdict(terms, report),
        None => Verdict::Undecided(publish::refusal(report, settings)),
    })
}

/// Checks an answer to a nearby exact problem against `data` itself.
fn within(data: &Posed, answer: Answer, settings: &Settings) -> Result<Answer, Error> {
    let (Verdict::Cp(terms) | Verdict::Limit(terms)) = answer else { return Ok(answer) };
    let report = terms.report.clone();
    Ok(match publish::recheck(data, terms, settings)? {
        Some(terms) => publish::verdict(terms, report),
        None => Verdict::Undecided(publish::refusal(report, settings)),
    })
}
