//! Kronrod's rule, the anti-Gauss rule and the rule through a chosen node, from moments of any kind.
//!
//! The moments are read exactly, in powers. Rounded ones are then checked within their tolerance, in their own basis. Moments that are not
//! inside the cone have one rule at most, and get that.

use crate::answer::{Answer, Decomposition, Verdict};
use crate::error::{Error, Report};
use crate::hankel::Shape;
use crate::hankel::embedded_weights;
use crate::problem::{Data, Support};
use crate::scalar::Number;
use crate::solver::decompose::exact;
use crate::solver::decompose::reading;
use crate::solver::options::{Next, Rule, Settings};
use crate::solver::pose::Posed;
use crate::solver::publish;

#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn closed(data: &Posed, settings: &Settings) -> Result<Answer, Error> {
    let mut report = Report::default();
    let powers = data.in_powers(settings)?;
    let is_kronrod = settings.rule == Rule::Kronrod && settings.node().is_none();
    let mut answer = match exact::shape(&powers, settings, &mut report)? {
        Some(Shape::Interior) => publish::take_back(data, settings, close_interior)?,
        Some(_) => {
            // This rule has no error to estimate.
            let embedded =
                |terms: Decomposition<Number>| Decomposition { embedded: terms.weights().to_vec(), ..terms };
            let own = reading::decompose(data, &settings.without_nodes())?;
            return Ok(if is_kronrod { own.map(embedded) } else { own });
        }
        None => return Ok(Verdict::Undecided(report)),
    };
    if let (Verdict::Cp(terms), Some(chosen), Some(origin)) = (&mut answer, settings.node(), data.origin()) {
        // The mean and a rounded offset can cancel, but the chosen node is known exactly.
        let offset = chosen.minus(&origin.mean);
        let distance = |j: &usize| terms.offsets[*j].minus(&offset).log2_size();
        if let Some(j) = (0..terms.rank()).min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            terms.measure.nodes[j] = settings.format.store_number(chosen);
        }
    }
    if let (Verdict::Cp(terms), true) = (&mut answer, is_kronrod) {
        let nodes = terms.rank() / 2;
        let gauss = match exact::decompose(
            &powers.prefix(2 * nodes),
            &settings.without_nodes(),
            Report::default(),
        )? {
            Verdict::Cp(gauss) => gauss,
            undecided => return Ok(undecided),
        };
        terms.embedded = embedded_weights(gauss.weights(), 0.into());
    }
    Ok(answer)
}

#[cfg_attr(not(debug_assertions), inline)]
fn close_interior(data: &Posed, settings: &Settings) -> Result<Answer, Error> {
    let node = settings
        .node()
        .map(|node| data.origin().map_or(node.clone(), |origin| node.minus(&origin.mean).into_exact()));
    if node.as_ref().is_some_and(|node| !data.support.contains(node)) {
        return Err(Error::NodeOutsideSupport);
    }
    let lacking = if settings.rule == Rule::AntiGauss && node.is_none() { 2 } else { 0 };
    let len = data.entries.len() - lacking;
    let settings = &Settings { next: node.map(Next::Node), ..settings.clone() };
    let powers = data.in_powers(settings)?;
    let close = |powers: &Posed| exact::close(powers, &powers.prefix(len), settings);
    let (answer, outside) = match close(&powers) {
        answer if data.is_exact() => return answer,
        // A node that belongs on an end may be just past it, by the rounding of the moments.
        Err(outside @ (Error::NodeOutsideSupport | Error::NoKronrod { .. })) => {
            (close(&Data { support: Support::line(), ..Data::clone(&powers) }.into())?, Some(outside))
        }
        answer => (answer?, None),
    };
    let Verdict::Cp(mut terms) = answer else { return Ok(answer) };
    for node in &mut terms.measure.nodes {
        *node = settings.format.store_number(data.support.nearest(node));
    }
    let report = terms.report.clone();
    // Two nodes that were outside may now be on one end.
    let are_apart = outside.is_none() || terms.nodes().is_sorted_by(|a, b| a < b);
    match (publish::recheck(&Data::clone(data).prefix(len).into(), terms, settings)?, outside) {
        (Some(terms), _) if are_apart => Ok(Verdict::Cp(terms)),
        (_, Some(outside)) => Err(outside),
        _ => Ok(Verdict::Undecided(publish::refusal(report, settings))),
    }
}
