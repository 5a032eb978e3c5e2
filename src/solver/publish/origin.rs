//! Takes an answer back from the posed problem to the given one.

use super::mean::{Route, better_mean};
use crate::answer::{Answer, Decomposition, Verdict, Witness};
use crate::error::Error;
use crate::hankel::Jacobi;
use crate::list::IntoVec;
use crate::scalar::{Format, Number, Ratio};
use crate::solver::options::Settings;
use crate::solver::pose::{Origin, Posed};

/// The answer of `route`, for the problem as it was given. Only power moments have a next one, and so a range.
pub(crate) fn take_back(data: &Posed, settings: &Settings, route: Route) -> Result<Answer, Error> {
    if data.given().basis.is_none() {
        return route(data, settings);
    }
    let answer = match data.origin() {
        Some(origin) => about_origin(data, origin, settings, route)?,
        None => route(data, settings)?,
    };
    Ok(answer.map(Decomposition::without_range))
}

fn about_origin(data: &Posed, origin: &Origin, settings: &Settings, route: Route) -> Result<Answer, Error> {
    let verdict = route(data, settings)?;
    // A rounded mean may be what takes a node past an end.
    let may_move = !data.is_exact() && !data.support.0.is_line();
    let better = if may_move { better_mean(data, origin, &verdict, settings, route)? } else { None };
    let mut verdict = match better {
        Some((mean, fitted)) => restore(fitted, &data.with_mean(&mean), &mean, settings.format)?,
        None => restore(verdict, data, &origin.mean, settings.format)?,
    };
    if let Verdict::Cp(terms) | Verdict::Limit(terms) = &mut verdict
        && data.is_exact()
        && !settings.fixed
        && !origin.mean.is_zero()
        && may_cancel(terms)
    {
        // Exact entries owe every digit of every node, and the same problem in powers gives them.
        match route(&data.about_zero(settings)?, settings)? {
            Verdict::Cp(own) | Verdict::Limit(own) => terms.measure.nodes = own.measure.nodes,
            undecided => return Ok(undecided),
        }
    }
    Ok(verdict)
}

/// Whether a node may have lost digits as the sum of the mean and its offset. An offset errs by at most the last digit of the
/// largest, so a node that is no smaller than that keeps its own.
fn may_cancel(terms: &Decomposition<Number>) -> bool {
    let largest = terms.offsets.iter().map(Number::log2_size).fold(f64::NEG_INFINITY, f64::max);
    terms.nodes().iter().any(|node| node.log2_size() < largest)
}

/// The `verdict` on the offsets, with the `mean` added to them.
fn restore(verdict: Answer, data: &Posed, mean: &Number, format: Format) -> Result<Answer, Error> {
    let moved = |mut terms: Decomposition<Number>| {
        terms.offsets.clone_from(&terms.measure.nodes);
        data.support.restore_ends(&mut terms.measure.nodes, |end| format.store_number(end));
        for node in &mut terms.measure.nodes {
            // The rounding of an offset may have taken it past an end.
            *node = format.store_within_range(data.given().support.nearest(&node.plus(mean)))?;
        }
        Ok::<_, Error>(terms)
    };
    Ok(match verdict {
        Verdict::Cp(terms) => Verdict::Cp(moved(terms)?),
        Verdict::Limit(terms) => Verdict::Limit(moved(terms)?),
        Verdict::NotCp(Witness { factor, q, report }) => {
            Verdict::NotCp(Witness { factor: in_powers(&factor, mean), q: in_powers(&q, mean), report })
        }
        undecided => undecided,
    })
}

/// `p(x − mean)`.
fn in_powers(p: &[Number], mean: &Number) -> Vec<Number> {
    // In powers of the offset from `−mean`, the coefficients of p(x) are those that are wanted.
    let alpha = vec![-mean.to_ratio(); p.len()];
    let beta = vec![Ratio::default(); p.len()];
    let powers: Vec<_> = p.iter().map(Number::to_ratio).into_vec();
    Jacobi { alpha, beta }.expand(&powers).into_iter().map(Number::from).into_vec()
}
