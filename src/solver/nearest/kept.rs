//! What the entries to keep say by themselves.
//!
//! Up to its sign, a run of them from `m[j]` on is the moment sequence of `|x|ʲ·dμ`, so it has a verdict of its own.
//! If it is not CP, nothing can keep it. If it is on the boundary of its cone it determines the nodes; then no multipliers
//! exist, and the projection must be told the nodes, which it would only approach. Entries with gaps between them are known to be on
//! the boundary only if they are those of [one point](super::point).

use super::point::{forced_nodes, nodes_of_ratio};
use crate::algo::scale::can_cancel;
use crate::answer::Verdict;
use crate::error::Error;
use crate::list::IntoVec;
use crate::problem::{Data, Form};
use crate::scalar::{Number, Sign};
use crate::solver::decompose::reading;
use crate::solver::options::Settings;

/// What is known of the measures that have the kept entries.
#[derive(Debug)]
pub(super) enum AllowedNodes {
    /// There are some, with nodes anywhere.
    Any,
    /// Any there are have their nodes among these, some of which may be infinite.
    Pinned(Vec<Number>),
    Unknown,
}

/// The consecutive `kept` places, each run from a j at which xʲ has one sign on the support.
pub(super) fn runs<'a>(data: &Data, kept: &'a [usize]) -> impl Iterator<Item = &'a [usize]> {
    kept.chunk_by(|a, b| a + 1 == *b)
        .map(|run| &run[usize::from(run[0] % 2 == 1 && data.support.straddles_zero())..])
}

pub(super) fn allowed_nodes(data: &Data, kept: &[usize], settings: &Settings) -> Result<AllowedNodes, Error> {
    // This comes first, since it may also rule out the mass at 0 that a later run cannot see.
    let has_gaps = kept.windows(2).any(|pair| pair[0] + 1 < pair[1]);
    if has_gaps && let Some(nodes) = of_one_point(data, kept, settings) {
        return Ok(AllowedNodes::Pinned(nodes));
    }
    let mut any = kept.is_empty();
    for run in runs(data, kept) {
        let (Some(&first), Some(&last)) = (run.first(), run.last()) else { continue };
        match examine(data, first, last, settings)? {
            AllowedNodes::Pinned(nodes) => {
                return Ok(AllowedNodes::Pinned(with_unseen(data, nodes, first, last)));
            }
            AllowedNodes::Any => any |= run.len() == kept.len(),
            AllowedNodes::Unknown => {}
        }
    }
    Ok(if any { AllowedNodes::Any } else { AllowedNodes::Unknown })
}

/// The nodes, if the `kept` entries force one point. Mass at 0 or at infinity may add to the outer ones.
///
/// Exact even entries force a point and its opposite, whatever the odd ones are. Rounded ones may hide a faint term that an odd one needs.
fn of_one_point(data: &Data, kept: &[usize], settings: &Settings) -> Option<Vec<Number>> {
    let data = &data.within_rounding();
    let forced = |ignored: &Ignored| {
        let is_used = |&k: &usize| {
            !(ignored.mass && k == 0 || ignored.top && k >= lowest_excess(data) || ignored.odd && k % 2 == 1)
        };
        let places = kept.iter().copied().filter(is_used).into_vec();
        let nodes = forced_nodes(data, &places, settings.format.bits())?;
        Some(with_unseen(data, nodes, places[0], places[places.len() - 1]))
    };
    Ignored::choices(data, kept).iter().find_map(forced)
}

/// The kept entries that need not be those of the one point.
struct Ignored {
    mass: bool,
    top: bool,
    odd: bool,
}

impl Ignored {
    /// Those that the `data` allow, and that leave out something `kept`. Each comes before any that ignores more.
    fn choices(data: &Data, kept: &[usize]) -> Vec<Self> {
        let may_ignore_mass = kept.first() == Some(&0) && data.support.contains(&0.into());
        let may_ignore_top = kept.last() >= Some(&lowest_excess(data)) && !data.support.0.is_interval();
        let may_ignore_odd =
            kept.iter().any(|k| k % 2 == 1) && data.is_exact() && data.support.straddles_zero();
        let either =
            |is_allowed: bool| [false, true].into_iter().filter(move |&is_ignored| is_allowed || !is_ignored);
        let mut choices = Vec::new();
        for odd in either(may_ignore_odd) {
            for top in either(may_ignore_top) {
                choices.extend(either(may_ignore_mass).map(|mass| Self { mass, top, odd }));
            }
        }
        choices
    }
}

/// The nodes that a single term may have, where a search would not find them. With no other term to cancel it, the term must add nothing
/// to a kept entry that is zero. The ratio of two others is a power of its node. That may leave no node, and a third that is rounded can be
/// met only within its tolerance.
pub(super) fn of_single_term(data: &Data, kept: &[usize], settings: &Settings) -> Option<Vec<Number>> {
    if let Some(&k) = kept.iter().find(|&&k| data.entries[k].is_zero()) {
        return Some(with_unseen(data, Vec::new(), k, k));
    }
    let &[first, .., last] = kept else { return None };
    let data = &data.within_rounding();
    let nodes = nodes_of_ratio(data, [first, last], settings.format.bits());
    Some(nodes).filter(|nodes| nodes.is_empty() || kept.len() > 2 && !data.is_exact())
}

/// Mass at infinity reaches only the top entry; on the whole line, also the one below a top of odd order.
fn lowest_excess(data: &Data) -> usize {
    data.order() - usize::from(data.support.0.is_line() && data.order() % 2 == 1)
}

/// The verdict on the entries `first..=last` alone.
fn examine(data: &Data, first: usize, last: usize, settings: &Settings) -> Result<AllowedNodes, Error> {
    let mut entries = data.entries[first..=last].to_vec();
    if first % 2 == 1 && data.support.upper().is_some_and(|end| end.sign() != Sign::Positive) {
        entries.iter_mut().for_each(|entry| *entry = (-entry.to_ratio()).into());
    }
    if first == last {
        return match entries[0].sign() {
            Sign::Positive => Ok(AllowedNodes::Any),
            Sign::Zero => Ok(AllowedNodes::Pinned(Vec::new())),
            _ => Err(Error::CannotKeep),
        };
    }
    let run = Data { entries, form: Form::Moments, ..data.clone() };
    let located = match reading::locate(&run.into(), settings) {
        Ok(located) => located,
        Err(Error::Interrupted) => return Err(Error::Interrupted),
        Err(_) => return Ok(AllowedNodes::Unknown),
    };
    let format = located.format;
    Ok(match located.verdict {
        _ if located.is_interior => AllowedNodes::Any,
        Verdict::Cp(mut terms) => {
            data.support.restore_ends(&mut terms.measure.nodes, |end| format.store_number(end));
            AllowedNodes::Pinned(terms.measure.nodes)
        }
        Verdict::Limit(terms) if last + 1 - terms.excess().len() >= lowest_excess(data) => {
            AllowedNodes::Pinned(terms.measure.nodes)
        }
        Verdict::Limit(_) | Verdict::NotCp(_) => return Err(Error::CannotKeep),
        Verdict::Undecided(_) => AllowedNodes::Unknown,
    })
}

/// Adds the nodes that a run does not determine: 0, if it starts after the mass, and the infinite ends.
fn with_unseen(data: &Data, mut nodes: Vec<Number>, first: usize, last: usize) -> Vec<Number> {
    let lower = data.support.lower();
    let upper = data.support.upper();
    let zero = Number::from(0);
    if first > 0 && data.support.contains(&zero) {
        nodes.push(zero);
    }
    // A top moment of zero leaves no room for mass at infinity, unless its terms can cancel.
    if last < data.order() || !data.entries[last].is_zero() || can_cancel(last, data.support.straddles_zero())
    {
        nodes.extend(lower.is_none().then(|| f64::NEG_INFINITY.into()));
        nodes.extend(upper.is_none().then(|| f64::INFINITY.into()));
    }
    nodes
}

/// The longest lists of pinned `nodes` that have no more than the `most`. Only the unseen ones can be left out, and either of
/// a point and its opposite.
pub(super) fn choices(nodes: &[Number], most: Option<usize>) -> Vec<Vec<Number>> {
    let len = most.unwrap_or(nodes.len()).min(nodes.len());
    let mut lists = vec![nodes.to_vec()];
    let is_unseen = |node: &Number| node.is_zero() || !node.is_finite();
    let seen = nodes.iter().filter(|node| !is_unseen(node)).into_vec();
    let are_opposite = matches!(seen[..], [left, right] if left.plus(right).is_zero());
    for j in (0..nodes.len()).rev().filter(|&j| are_opposite || is_unseen(&nodes[j])) {
        let shorter: Vec<_> = lists.iter().map(|list| [&list[..j], &list[j + 1..]].concat()).into_vec();
        lists.extend(shorter);
    }
    lists.retain(|list| list.len() == len);
    lists
}
