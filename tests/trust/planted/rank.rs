//! A rank that binds.
//!
//! The dual is zero at the planted nodes and positive between two other places, so more terms would come nearer. The step off the cone
//! is so short that no other point with as few terms can compete. No optimum can be planted far from the cone, so rows of small
//! integers are held to the conditions for one instead.

use bincp::rug::Rational;
use bincp::*;
use fastrand::Rng;

use super::projection::{Face, Metric, Planted, factor, order};
use super::{answered, within_steps};
use crate::cases::Case;
use crate::oracle::{Ends, multiply, power};
use crate::verdicts::check_terms;
use crate::{Checked, exact, problem_of, require};

/// Two nodes that go to infinity in opposite directions, and a dual whose rounding looks like a maximum.
const REGRESSIONS: [u64; 5] = [20, 87, 99, 157, 203];

const MOST_STEPS: u64 = 50_000;

fn check_planted(rng: &mut Rng, order: usize) -> Checked<&'static str> {
    let mut face = Face::new(rng, order.max(5));
    face.add_terms(rng, 2);
    for place in face.spare.split_off(face.spare.len() - 2) {
        face.zeros = multiply(&face.zeros, &factor(&place));
    }
    let rank = face.nodes.len() + face.excesses;
    let metric = rng.choice([Metric::HilbertSchmidt, Metric::Errors, Metric::Covariance]).unwrap();
    let metric = if order > 40 { Metric::HilbertSchmidt } else { metric };
    // Each further term on the grid can be imitated by the others about 2⁶ times better, and a covariance can magnify the step by 2²⁴.
    let step = -6 * rank as i32 - if metric == Metric::Covariance { 30 } else { 6 };
    // At a high order the terms are far from dependent.
    let step = if order > 40 { -20 } else { step };
    let mut planted = Planted::new(rng, face, metric, step);
    planted.rank = Some(rank);
    // A rounded row that is so near the cone would pass as it is.
    planted.is_exact |= step < -30;
    let found = planted.recover(MOST_STEPS)?;
    // For a rounded row, what more terms would gain may be below the last digit.
    if planted.is_exact {
        require!(found.is_local() == (rank > 1), "local: {}, at rank {rank}", found.is_local());
        require!(exact(found.gap()) > 0, "the rank binds, but there is no gap");
    }
    Ok(if found.is_limit() { "a planted limit" } else { "planted terms" })
}

/// At an optimum, the dual is zero on each term and level at each inner node.
fn check_integers(rng: &mut Rng) -> Checked<&'static str> {
    let order = rng.usize(2..10);
    let face = Face::new(rng, order);
    let Ends(lower, upper) = face.ends();
    let entries: Vec<Rational> = (0..=order).map(|_| rng.i32(-3..=12).into()).collect();
    let floats = rng.bool().then(|| entries.iter().map(Rational::to_f64).collect());
    let case = Case { entries, floats, support: Some(face.ends()), planted: None };
    let rank = rng.usize(1..=order.div_ceil(2));
    // The weights of the relative norm, where that has no entry to guess the size of.
    let is_relative = rng.bool();
    let weight =
        |entry: &Rational| if is_relative && *entry != 0 { entry.clone().square().recip() } else { 1.into() };
    let weights: Vec<_> = case.entries.iter().map(weight).collect();
    let objective = Objective::new().weights(&weights).rank(rank);
    let named = |fault: String| format!("{fault}: rank {rank}, relative: {is_relative}, {case:?}");

    let solver = within_steps(Solver::<f64>::new(), MOST_STEPS);
    let found = answered(solver.nearest_with(&problem_of(&case), &objective)).map_err(named)?;
    let terms = found.decomposition();
    let fitted = Case {
        entries: found.entries().iter().map(exact).collect(),
        floats: None,
        support: Some(face.ends()),
        planted: None,
    };
    check_terms(&fitted, terms, &(Rational::from(32 * (order + 1)) >> 52)).map_err(named)?;
    require!(terms.rank() + terms.excess().len() <= rank, "{}", named("too many terms".into()));

    let dual: Vec<_> =
        (0..=order).map(|k| (case.entries[k].clone() - &fitted.entries[k]) * &weights[k]).collect();
    let is_zero = |column: Vec<Rational>| {
        let product: Rational = column.iter().zip(&dual).map(|(c, y)| c.clone() * y).sum();
        product.abs() <= column.into_iter().map(Rational::abs).sum::<Rational>() >> 36
    };
    for node in terms.nodes().iter().map(exact) {
        let is_end = [&lower, &upper].into_iter().flatten().any(|end| *end == node);
        let column = (0..=order).map(|k| power(&node, k)).collect();
        let tangent = (0..=order).map(|k| power(&node, k.saturating_sub(1)) * k).collect();
        require!(is_zero(column) && (is_end || is_zero(tangent)), "{}", named("a term can do better".into()));
    }
    let mut tops = dual.iter().rev().take(terms.excess().len());
    require!(tops.all(|y| y.to_f64().abs() < 1e-11), "{}", named("an excess can do better".into()));
    Ok(if found.is_limit() { "integers with a limit" } else { "integers" })
}

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let order = order(rng, seed, 1000);
    if order <= 12 && rng.bool() { check_integers(rng) } else { check_planted(rng, order) }
}

#[test]
fn the_best_point_of_a_chosen_rank_comes_back() {
    super::run("rank", 150, &REGRESSIONS, check);
}
