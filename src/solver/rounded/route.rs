//! The way of a rounded row, from the cheapest step to the dearest. Every caller takes this one.
//!
//! | step | settles |
//! | --- | --- |
//! | screen | nothing, but spares a row that plainly has no fit the steps that look for one |
//! | invert | empty cells, point masses and well-conditioned data |
//! | refute | violations that hold for everything within the tolerance |
//! | search | data near a rank boundary |
//! | publish | checks the terms; or, where there is no fit, reads the entries exactly for a witness |
//!
//! A row in another basis takes the same steps, each in its own terms.

use super::direct::{Inverted, Inverter};
use super::search::Search;
use super::{mapped, modified, screen, search};
use crate::algo::Measure;
use crate::answer::{Decomposition, Verdict};
use crate::error::{Error, Report};
use crate::hankel::Shape;
use crate::problem::{Data, Support};
use crate::scalar::Number;
use crate::solver::exact::Classifier;
use crate::solver::frame::Frame;
use crate::solver::ladder::climb;
use crate::solver::rule::Rule;
use crate::solver::settings::Settings;
use crate::solver::{exact, publish, refute};

type Answer = Verdict<Decomposition<Number>>;

/// From this order on, data that is proven to need every term is read exactly first, in O(d²). The search would
/// add the terms one by one, in O(d⁴), and its only gain is to put a node on an end.
const LONG: usize = 48;

pub(crate) fn decompose(data: &Data, settings: &Settings) -> Result<Answer, Error> {
    if data.basis.is_some() { route_in_basis(data, settings) } else { route(data, settings, false) }
}

/// [`decompose`] for a row that the vector lanes have left, in both of their precisions.
pub(crate) fn decompose_after_lanes(data: &Data, settings: &Settings) -> Result<Answer, Error> {
    // The lanes do not scale, so they may have failed on the range alone; and a long row needs its pivots counted.
    route(data, settings, Frame::of(data) == Frame::default() && data.order() < LONG)
}

/// [`decompose`] for a row in powers whose margins are not all clear.
pub(crate) fn decompose_near_boundary(data: &Data, settings: &Settings) -> Result<Answer, Error> {
    route(data, settings, data.order() < LONG)
}

/// A row that `was_inverted` is most likely near a rank boundary. Inverting it again, and climbing for a witness, would
/// add two fifths to its cost.
fn route(data: &Data, settings: &Settings, was_inverted: bool) -> Result<Answer, Error> {
    let (may_fit, mut report) = (!screen::rules_out(data), Report::default());
    let mut inverter = Inverter { data, settings, needs_full_rank: false };
    if may_fit && !was_inverted {
        let inverted = climb(&mut inverter, settings.format.bits(), settings, &mut report)?;
        match inverted.filter(|_| inverter.needs_full_rank || !settings.keeps_nodes(data)) {
            Some(Inverted::Terms(terms)) => return Ok(publish::verdict(*terms, report)),
            Some(Inverted::Fit(measure)) => return from_fit(data, &measure, settings, report),
            None => {}
        }
    }
    if may_fit && let Some(answer) = with_all_nodes(data, settings, &report)? {
        return Ok(answer);
    }
    let refuting = Settings { fixed: settings.fixed || was_inverted, ..settings.clone() };
    if let Some(witness) = refute::within_tolerance(data, &refuting)? {
        return Ok(Verdict::NotCp(witness));
    }
    if inverter.needs_full_rank
        && data.order() >= LONG
        && let answer @ (Verdict::Cp(_) | Verdict::Limit(_)) = exactly(data, settings, report.clone())?
    {
        return Ok(answer);
    }
    let found = if may_fit { search::fewest_terms(data, settings, &mut report)? } else { Search::NoFit };
    match found {
        Search::Fit(measure) => from_fit(data, &measure, settings, report),
        // Entries that are exactly CP have a fit after all.
        Search::NoFit => exactly(data, settings, report),
        Search::Undecided => Ok(Verdict::Undecided(report)),
    }
}

fn route_in_basis(data: &Data, settings: &Settings) -> Result<Answer, Error> {
    let mut report = Report::default();
    if settings.keeps_nodes(data)
        && let Some(terms) = modified::as_given(data, settings, &mut report)?
    {
        return Ok(publish::verdict(terms, report));
    } else if let Some(answer) = with_all_nodes(data, settings, &report)? {
        return Ok(answer);
    }
    let Some(modified::Candidates { passed, shortest }) = modified::candidates(data, settings, &mut report)?
    else {
        return Ok(Verdict::Undecided(report));
    };
    let answer = match passed {
        Some(terms) => publish::verdict(terms, report),
        None => project_in_basis(data, &shortest, settings, report)?,
    };
    Ok(match answer {
        Verdict::Cp(terms) => Verdict::Cp(modified::pruned(data, terms, shortest.nodes.len(), settings)?),
        other => other,
    })
}

/// For a row in another basis that none of its Gauss rules fits. The projection starts from the `shortest` of them.
fn project_in_basis(
    data: &Data,
    shortest: &Measure<Number>,
    settings: &Settings,
    mut report: Report,
) -> Result<Answer, Error> {
    let near = mapped::window(&data.support, shortest);
    let mut answer = exactly(data, settings, report.clone())?;
    let mut fit = |start: &Measure<Number>, support: &Support| -> Result<_, Error> {
        let Some(fit) = mapped::fit(data, start, support.clone(), settings, &mut report)? else {
            return Ok(None);
        };
        Ok(Some((from_fit(data, &fit, settings, report.clone())?, fit)))
    };
    if answer.witness().is_some_and(|witness| mapped::is_plain(witness, data, shortest)) {
        return Ok(answer);
    }
    // On an unbounded support the scales are the fit's own, and a later pass has better ones.
    let supports =
        if data.support.0.iter().count() < 2 { vec![&near, &near, &data.support] } else { vec![&near] };
    let mut start = shortest.clone();
    for support in supports {
        match fit(&start, support)? {
            Some((fitted @ Verdict::Cp(_), _)) => return Ok(fitted),
            Some((limit @ Verdict::Limit(_), _)) if answer.cp().is_none() => answer = limit,
            Some((_, best)) => start = best,
            None if answer.witness().is_some() => answer = Verdict::Undecided(Report::default()),
            None => {}
        }
    }
    Ok(if let Verdict::Undecided(_) = answer { Verdict::Undecided(report) } else { answer })
}

/// The answer for the entries as they are, if their nodes are to be kept and they are inside the cone.
fn with_all_nodes(data: &Data, settings: &Settings, report: &Report) -> Result<Option<Answer>, Error> {
    if !settings.keeps_nodes(data) {
        return Ok(None);
    }
    let powers = exact::in_powers(data, settings)?;
    if exact::shape(&mut Classifier::new(&powers, settings), &mut Report::default())? != Some(Shape::Interior)
    {
        return Ok(None);
    }
    let answer = within(data, exact::decompose(&powers, settings, report.clone())?, settings)?;
    Ok(answer.cp().is_some().then_some(answer))
}

/// The answer for the entries exactly as they are.
fn exactly(data: &Data, settings: &Settings, report: Report) -> Result<Answer, Error> {
    within(data, exact::decompose(&*exact::in_powers(data, settings)?, settings, report)?, settings)
}

/// Publishes a fit. One inside the cone stands for a family, from which the exact reading takes the rule asked for.
fn from_fit(
    data: &Data,
    fit: &Measure<Number>,
    settings: &Settings,
    report: Report,
) -> Result<Answer, Error> {
    let interior = fit.freedom(&data.support.0) > data.order();
    if interior || settings.next.is_some() {
        let fitted = data.of_measure(fit);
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
fn within(data: &Data, answer: Answer, settings: &Settings) -> Result<Answer, Error> {
    let (Verdict::Cp(terms) | Verdict::Limit(terms)) = answer else { return Ok(answer) };
    let report = terms.report.clone();
    Ok(match publish::recheck(data, terms, settings)? {
        Some(terms) => publish::verdict(terms, report),
        None => Verdict::Undecided(publish::refusal(report, settings)),
    })
}
