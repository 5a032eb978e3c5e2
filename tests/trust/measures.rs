//! Bounds, extended rules and the rules of points, against the planted measure and the entries.

use bincp::rug::Rational;
use bincp::*;
use fastrand::Rng;

use crate::cases::Case;
use crate::oracle::{Ends, power};
use crate::verdicts::check_terms;
use crate::{Checked, exact, require, support_of};

pub fn check(case: &Case, problem: &AnyProblem, seed: u64) -> Checked {
    let (Some(planted), Some(ends), Some(moments)) = (&case.planted, &case.support, problem.as_moments())
    else {
        return Ok(());
    };
    let rng = &mut Rng::with_seed(seed);
    check_bounds(planted, moments, rng)?;
    check_points(planted, ends, rng)?;
    check_extension(case, ends, moments, rng)
}

fn solver() -> Solver<BigFloat> {
    Solver::new().digits(30)
}

/// The planted measure is one of those that the bounds are over, but for their last digit.
fn check_bounds(planted: &[[Rational; 2]], moments: &Moments, rng: &mut Rng) -> Checked {
    let [node, other] = [(); 2].map(|()| &planted[rng.usize(..planted.len())][0]);
    let (at, level) = ((node.clone() + other) / 2u8, Rational::from((rng.u8(1..16), 16)));
    let mass_where = |is_in: &dyn Fn(&Rational) -> bool| -> Rational {
        planted.iter().filter(|[x, _]| is_in(x)).map(|[_, w]| w).sum()
    };
    let (mass, slack) = (mass_where(&|_| true), Rational::from(1) >> 90u32);
    let (below, up_to) = (mass_where(&|x| *x < at) / &mass, mass_where(&|x| *x <= at) / &mass);
    let found = |verdict: Result<Verdict<Bounds<BigFloat>>, Error>| match verdict {
        // Rounding can hide a far node from all but the top moment.
        Ok(Verdict::Limit(_)) if moments.is_exact() => Err("a limit, where planted terms fit".into()),
        Ok(Verdict::Cp(bounds) | Verdict::Limit(bounds)) => {
            Ok([&bounds.lower()[0], &bounds.upper()[0]].map(|x| Number::from(x.clone()).to_rational()))
        }
        other => Err(format!("no bounds: {other:?}")),
    };
    let [Some(lower), Some(upper)] = found(solver().bounds(moments, [&at]))? else {
        return Err("a share is not finite".into());
    };
    require!(lower <= below + &slack && up_to <= upper + &slack, "the share at {at} is outside its bounds");

    let reaches = |x: &&Rational| mass_where(&|other| other <= *x) >= level.clone() * &mass;
    let quantile = planted.iter().map(|[x, _]| x).find(reaches).expect("the last node reaches every level");
    let slack = slack * planted.iter().map(|[x, _]| x.clone().abs()).max().unwrap_or_default();
    let [lower, upper] = found(solver().quantile_bounds(moments, [&level]))?;
    let is_inside =
        lower.is_none_or(|x| x - &slack <= *quantile) && upper.is_none_or(|x| x + &slack >= *quantile);
    require!(is_inside, "the quantile {level} is outside its bounds");
    Ok(())
}

fn check_moments(
    verdict: Result<Verdict<Decomposition<BigFloat>>, Error>,
    entries: &[Rational],
    bits: u32,
) -> Checked {
    let Ok(Verdict::Cp(terms)) = verdict else { return Err(format!("no rule: {verdict:?}")) };
    require!(terms.weights().iter().all(|w| exact(w.clone()) > 0), "a weight is not positive");
    for (k, entry) in entries.iter().enumerate() {
        let parts = terms
            .nodes()
            .iter()
            .zip(terms.weights())
            .map(|(x, w)| power(&exact(x.clone()), k) * exact(w.clone()));
        let (sum, size): (Rational, Rational) = (parts.clone().sum(), parts.map(Rational::abs).sum());
        require!((sum - entry).abs() <= size >> bits, "moment {k} does not come back");
    }
    Ok(())
}

fn check_points(planted: &[[Rational; 2]], ends: &Ends, rng: &mut Rng) -> Checked {
    let (nodes, points) = (rng.usize(2..6), planted.iter().map(|[x, w]| (x, w)));
    let moments =
        solver().moments_of_points(points, nodes, support_of(ends)).map_err(|error| error.to_string())?;
    let entries: Vec<_> =
        (0..2 * nodes).map(|k| planted.iter().map(|[x, w]| power(x, k) * w).sum()).collect();
    check_moments(solver().decompose(&moments), &entries, 80).map_err(|fault| format!("points: {fault}"))
}

fn check_extension(case: &Case, ends: &Ends, moments: &Moments, rng: &mut Rng) -> Checked {
    let family = match ends {
        _ if case.entries.len() < 3 => return Ok(()),
        Ends(None, None) => Family::Normal,
        Ends(Some(_), Some(_)) => Family::Beta,
        _ => [Family::Gamma, Family::Lognormal][rng.usize(..2)],
    };
    let extending = solver().nodes(case.entries.len() / 2 + rng.usize(1..4)).extend(family);
    let bits = if case.floats.is_some() { 44 } else { 85 };
    match extending.decompose(moments) {
        Ok(Verdict::Limit(terms)) if case.floats.is_some() => {
            check_terms(case, &terms, &(Rational::from(1) >> bits))
        }
        verdict => check_moments(verdict, &case.entries, bits),
    }
    .map_err(|fault| format!("{family:?}: {fault}"))
}
