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

/// Whether a `rule` is that `limit` with one node in place of its excess, so far away that no other moment sees it within the
/// tolerance. The two are then equally short, and the last bit of the entries chooses between them.
fn is_limit_of(limit: &Answer, rule: &Answer, problem: &AnyProblem) -> bool {
    let (Some(limit), Some(rule)) = (limit.limit(), rule.cp()) else { return false };
    let (k, mut terms) = (problem.order() - limit.excess().len(), Vec::new());
    for (x, w) in rule.nodes().iter().zip(rule.weights()) {
        terms.push((exact(x).abs(), power(&exact(x).abs(), k) * exact(w)));
    }
    let scale: Rational = terms.iter().map(|term| &term.1).sum();
    rule.rank() == limit.rank() + 1
        && terms.iter().max().is_some_and(|far| far.1 <= scale * exact(problem.tolerance()))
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
    if is_limit_of(&found, &expected, problem) || is_limit_of(&expected, &found, problem) {
        return Ok(());
    } else if shape(&found) != shape(&expected) {
        // Only data at the edge of its tolerance may go either way.
        let [fine, coarse] =
            [tolerance.clone() / 8, tolerance * 8].map(|tolerance| solve(&within(problem, tolerance)));
        require!(
            shape(&fine?) != shape(&coarse?),
            "{:?} in other units, not {:?}",
            shape(&found),
            shape(&expected)
        );
        return Ok(());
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
