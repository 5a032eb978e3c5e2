//! A change of units, by up to 10⁴⁰⁰ for each power, changes nothing but the units.

use bincp::rug::Rational;
use bincp::rug::ops::Pow;
use bincp::*;

use crate::cases::Case;
use crate::oracle::{Ends, power};
use crate::verdicts::check_terms;
use crate::{Checked, exact, problem_of, require};

type Answer = Verdict<Decomposition<BigFloat>>;

fn shape(verdict: &Answer) -> (&'static str, Option<(usize, bool)>) {
    (verdict.status(), verdict.cp().or(verdict.limit()).map(|terms| (terms.rank(), terms.is_unique())))
}

/// Whether a `rule` is that `limit` with one node in place of its excess. The node gives the top moment that excess, and is so far away
/// that no other moment sees it within the tolerance. The two are then equally short, and the last bit of the entries chooses between
/// them. The rule's top moment is `unit` times the limit's.
fn is_limit_of(limit: &Answer, rule: &Answer, unit: &Rational, problem: &AnyProblem) -> bool {
    let (Some(limit), Some(rule)) = (limit.limit(), rule.cp()) else { return false };
    let terms: Vec<_> = rule.nodes().iter().zip(rule.weights()).map(|(x, w)| [x, w].map(exact)).collect();
    let Some(far) = terms.iter().max_by_key(|[node, _]| node.clone().abs()) else { return false };
    let part = |[node, weight]: &[Rational; 2], k: usize| power(node, k) * weight;

    let below = problem.order() - limit.excess().len();
    let scale: Rational = terms.iter().map(|term| part(term, below).abs()).sum();
    let is_unseen = part(far, below).abs() <= scale * exact(problem.tolerance());
    let excess = exact(&limit.excess()[limit.excess().len() - 1]) * unit;
    let has_excess = (part(far, problem.order()) - &excess).abs() <= excess.abs() / 16;
    rule.rank() == limit.rank() + 1 && is_unseen && has_excess
}

pub fn check(case: &Case, problem: &AnyProblem, seed: u64) -> Checked {
    let mut rng = fastrand::Rng::with_seed(seed);
    let [mass, length] = [(); 2].map(|()| Rational::from(10).pow(rng.i32(-400..=400)));
    let scale = |end: &Option<Rational>| end.clone().map(|end| end * &length);
    let moved = Case {
        entries: case
            .entries
            .iter()
            .enumerate()
            .map(|(k, entry)| power(&length, k) * &mass * entry)
            .collect(),
        support: case.support.as_ref().map(|Ends(lower, upper)| Ends(scale(lower), scale(upper))),
        floats: None,
        planted: None,
    };
    let (solver, tolerance) = (Solver::<BigFloat>::new().bits(64), exact(problem.tolerance()));
    let within =
        |problem: &AnyProblem, tolerance: Rational| problem.clone().with_tolerance(tolerance).unwrap();
    let other = within(&problem_of(&moved), tolerance.clone());
    let solve =
        |problem: &AnyProblem| solver.decompose(problem).map_err(|error| format!("in other units: {error}"));
    let is_near = |a: &BigFloat, b: &BigFloat, unit: &Rational, allowed: Rational| {
        (exact(a) / unit - exact(b)).abs() <= allowed
    };

    let (found, expected) = (solve(&other)?, solve(problem)?);
    if let Verdict::Cp(terms) | Verdict::Limit(terms) = &found {
        check_terms(&moved, terms, &tolerance.clone().max(Rational::from(8 * case.entries.len()) >> 63))?;
    }
    let top = power(&length, problem.order()) * &mass;
    let is_tie = is_limit_of(&expected, &found, &top, problem)
        || is_limit_of(&found, &expected, &top.recip(), problem);
    if shape(&found) != shape(&expected) && !is_tie {
        // Only data at the edge of its tolerance may go either way.
        let [fine, coarse] =
            [tolerance.clone() / 8, tolerance * 8].map(|tolerance| solve(&within(problem, tolerance)));
        require!(
            shape(&fine?) != shape(&coarse?),
            "{:?} in other units, not {:?}",
            shape(&found),
            shape(&expected)
        );
    }
    if case.support.is_none() {
        return Ok(());
    }
    if let (true, Some(found), Some(expected)) = (problem.is_exact(), found.cp(), expected.cp()) {
        let largest = expected.nodes().iter().map(|node| exact(node).abs()).max().unwrap_or_default();
        let mut nodes = found.nodes().iter().zip(expected.nodes());
        require!(
            nodes.all(|(a, b)| is_near(a, b, &length, largest.clone() >> 60)),
            "other units move a node"
        );
        let mut weights = found.weights().iter().zip(expected.weights());
        require!(weights.all(|(a, b)| is_near(a, b, &mass, exact(b) >> 60)), "other units change a weight");
    }
    let objective = Objective::new().keep((case.entries[0] > 0 && rng.bool()).then_some(0));
    let [found, expected] = [&other, problem].map(|problem| solver.nearest_with(problem, &objective));
    let (found, expected) =
        found.and_then(|found| Ok((found, expected?))).map_err(|error| format!("nearest: {error}"))?;
    let allowed = (exact(expected.distance()) + 1) >> 48;
    require!(
        is_near(found.distance(), expected.distance(), &1.into(), allowed),
        "other units change the distance"
    );
    Ok(())
}
