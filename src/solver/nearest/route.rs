//! The way to the nearest point: the verdict first, a projection for data that is not CP, and more if a rank binds.

use super::rungs::Projecting;
use super::starts::{slope_of, starts};
use super::weighting::Weighting;
use super::{answer, kept};
use crate::algo::Measure;
use crate::answer::{Decomposition, Nearest, Verdict};
use crate::error::limits::MAX_ORDER;
use crate::error::{Error, Report};
use crate::list::IntoVec;
use crate::problem::{Data, Objective};
use crate::scalar::{Number, Sign, Wide, power_of_two};
use crate::solver::decompose::reading;
use crate::solver::decompose::rounded::rules_out;
use crate::solver::ladder::climb;
use crate::solver::options::Settings;
use crate::solver::pose::Posed;

/// For exact input, the error of one rung is [inferred](super::sharpness) from that of the rung below. A start that is better than doubles can
/// find would make both seem too small. So it is moved by this share, which Newton's method makes up in two steps.
const BLUR: f64 = power_of_two(-20);

pub(crate) fn nearest(
    data: &Posed,
    objective: &Objective,
    settings: &Settings,
) -> Result<Nearest<Number>, Error> {
    data.require_powers("nearest")?;
    if objective.kept.len() > MAX_ORDER + 1 {
        return Err(Error::TooMany { what: "kept entries", limit: MAX_ORDER + 1 });
    }
    let weighting = Weighting::new(data, objective, settings)?;
    // A rank is that of the shortest decomposition.
    let settings = &if objective.rank.is_some() { settings.any_rule() } else { settings.clone() };
    // Most noisy data is spared the search for a witness that nobody will see.
    let verdict =
        if data.is_long() || rules_out(data) { None } else { Some(reading::decompose(data, settings)?) };
    let start = usable_nodes(data, &objective.start);
    let project = |limit| match project(
        data,
        &weighting,
        objective,
        limit,
        Start { nodes: start.clone(), bits: 0 },
        settings,
    ) {
        // No start may cost the answer that none would give.
        Err(Error::Undecided(_)) if start.is_some() => {
            project(data, &weighting, objective, limit, Start::default(), settings)
        }
        outcome => outcome,
    };
    let convex = match verdict {
        Some(Verdict::Cp(terms) | Verdict::Limit(terms)) => {
            answer::unchanged(data, terms, &weighting, settings.format)?
        }
        _ => project(None)?,
    };
    // Mass at infinity is the limit of a term.
    let rule = &convex.decomposition.measure;
    match objective.rank.filter(|&rank| rank < rule.nodes.len() + rule.excess.len()) {
        Some(rank) => project(Some((rank, rule))),
        None => Ok(convex),
    }
}

/// [`nearest`], for data that is already known not to be CP, and an objective with no rank.
pub(crate) fn repair(
    data: &Data,
    objective: &Objective,
    settings: &Settings,
) -> Result<Nearest<Number>, Error> {
    project(data, &Weighting::new(data, objective, settings)?, objective, None, Start::default(), settings)
}

/// The same again to more bits, from the `nodes` of a first answer. The lower rungs would only lose the terms that they cannot see.
pub(super) fn refine(
    data: &Data,
    objective: &Objective,
    nodes: &[Number],
    settings: &Settings,
) -> Result<Nearest<Number>, Error> {
    let weighting = Weighting::new(data, objective, settings)?;
    let start = Start { nodes: usable_nodes(data, nodes), bits: settings.format.bits() };
    project(data, &weighting, objective, None, start, settings)
}

/// Where a search begins.
#[derive(Default)]
struct Start {
    nodes: Option<Vec<Number>>,
    /// Those of the first rung. Without good nodes the search is cheapest on the lowest, whatever the answer's precision.
    bits: u32,
}

/// A `limit` is a rank, and the rule of the nearest point that has more terms.
fn project(
    data: &Data,
    weighting: &Weighting,
    objective: &Objective,
    limit: Option<(usize, &Measure<Number>)>,
    start: Start,
    settings: &Settings,
) -> Result<Nearest<Number>, Error> {
    let kept = &objective.kept;
    let mut rungs =
        Projecting::new(data, weighting, kept, kept::allowed_nodes(data, kept, settings)?, settings);
    if let Some((rank, rule)) = limit {
        // The optima are local ones, so the caller's start only joins the others.
        let mut starts = starting_nodes(data, rule, rank, settings)?;
        starts.extend(start.nodes.filter(|nodes| nodes.len() <= rank));
        rungs.limit(rank, starts)?;
    } else {
        rungs.warm_start = start.nodes;
    }
    let mut report = Report::default();
    climb(&mut rungs, start.bits, settings, &mut report)?;
    if let Some(terms) = rungs.within_tolerance {
        return answer::unchanged(data, Decomposition { report, ..terms }, weighting, settings.format);
    }
    let Some(draft) = rungs.sound else { return Err(Error::Undecided(report)) };
    // The rungs that were to sharpen the answer may have failed.
    if let Some(&(precision, _)) = report.climbs.iter().find(|(rung, _)| rung.bits() == Some(draft.bits)) {
        report.precision = precision;
    }
    draft.publish(data, weighting, kept, limit.map(|(rank, _)| rank), settings, report)
}

/// Those nodes of a caller's `start` that a search can begin with, if there are any. No fit has more terms than entries.
fn usable_nodes(data: &Data, start: &[Number]) -> Option<Vec<Number>> {
    let usable = start.iter().filter(|node| node.is_finite() && node.check_size().is_ok());
    let as_fitted = if data.is_tensor() { slope_of } else { Number::clone };
    let mut nodes = usable.take(data.entries.len()).map(as_fitted).into_vec();
    if data.is_exact() {
        let blur = |node: &Number| (Wide::rounded(node, &0.0) * Wide::from(1.0 + BLUR)).to_number();
        nodes.iter_mut().filter(|node| node.is_finite()).for_each(|node| *node = blur(node));
    }
    Some(nodes).filter(|nodes| !nodes.is_empty())
}

/// The lists of nodes from which to look for the best `rank` terms, given the `rule` of the nearest point. Each excess of that
/// rule may take one of the terms, as a node at infinity.
fn starting_nodes(
    data: &Data,
    rule: &Measure<Number>,
    rank: usize,
    settings: &Settings,
) -> Result<Vec<Vec<Number>>, Error> {
    let is_falling = |excess: &Number| excess.sign() == Sign::Negative || data.support.upper().is_some();
    let infinity =
        |excess: &Number| if is_falling(excess) { f64::NEG_INFINITY } else { f64::INFINITY }.into();
    let infinities: Vec<Number> = rule.excess.iter().rev().map(infinity).into_vec();
    let mut lists = Vec::new();
    for infinite in 0..=infinities.len().min(rank) {
        let finite = (rank - infinite).min(rule.nodes.len());
        for start in starts(rule, finite, data.entries.len(), settings)? {
            let nodes = if data.is_tensor() { start.map(slope_of).nodes } else { start.nodes };
            lists.push([&nodes, &infinities[..infinite]].concat());
        }
    }
    // From no nodes, the dual chooses them all.
    lists.push(Vec::new());
    Ok(lists)
}
