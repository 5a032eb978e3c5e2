//! Long decay curves, with noise that the planted terms cannot take up.
//!
//! The dual `Σ y[k]·xᵏ` is planted as `−Π(x − node)²` times a polynomial whose coefficients are positive. It has double zeros at the
//! nodes and is negative elsewhere, so the planted curve is the nearest.

use bincp::limits::MAX_LONG_ENTRIES;
use bincp::*;
use fastrand::Rng;

use super::{answered, within_steps};
use crate::{Checked, require};

const MOST_STEPS: u64 = 100_000;

/// Up to three pairs of a node and a weight. Each term decays at least four times as slowly as the last, and the slowest lasts the curve.
fn terms(rng: &mut Rng, len: usize) -> Vec<(f64, f64)> {
    let mut life = len as f64 * (0.2 + 0.3 * rng.f64());
    let mut terms = Vec::new();
    for _ in 0..rng.usize(1..4) {
        terms.insert(0, ((-1.0 / life).exp(), 1.0 + 4.0 * rng.f64()));
        life /= 4.0 + 6.0 * rng.f64();
    }
    terms
}

fn noise(rng: &mut Rng, terms: &[(f64, f64)], len: usize) -> Vec<f64> {
    let mut dual: Vec<f64> = (0..len - 2 * terms.len()).map(|_| -rng.f64()).collect();
    for (node, _) in terms.iter().chain(terms) {
        let shifted = [0.0].iter().chain(&dual);
        dual = shifted.zip(dual.iter().chain(&[0.0])).map(|(below, here)| below - node * here).collect();
    }
    dual
}

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let len = if seed % 1000 == 999 { MAX_LONG_ENTRIES } else { (100.0 * 60f64.powf(rng.f64())) as usize };
    let terms = terms(rng, len);
    let size = 10f64.powi(-rng.i32(2..6));
    let noise: Vec<_> = noise(rng, &terms, len).iter().map(|error| size * error).collect();
    let clean = |k: usize| terms.iter().map(|(node, weight)| weight * node.powf(k as f64)).sum::<f64>();
    let curve = Moments::new((0..len).map(|k| clean(k) + noise[k]), Support::interval(0, 1).unwrap());
    let objective = Objective::new().errors([1.0]);
    let objective = if rng.bool() { objective } else { objective.rank(terms.len()) };

    let named = |fault: String| format!("{fault}: {len} entries, noise of {size}, {terms:?}");
    let solver = within_steps(Solver::<f64>::new(), MOST_STEPS);
    let found = answered(solver.nearest_with(&curve.unwrap(), &objective)).map_err(named)?;
    let distance = noise.iter().map(|error| error * error).sum::<f64>().sqrt();
    require!(
        (found.distance() / distance - 1.0).abs() <= 1e-6,
        "{}",
        named(format!("the distance {} for {distance}", found.distance()))
    );
    // The rounding of the entries may split a term, or add a faint one. So the terms are judged by the weight near each node.
    let rule = found.decomposition();
    for (node, weight) in &terms {
        let pairs = rule.nodes().iter().zip(rule.weights());
        let near: f64 = pairs.filter(|(x, _)| (*x - node).abs() <= 1e-4 * (1.0 - node)).map(|(_, w)| w).sum();
        require!((near / weight - 1.0).abs() <= 1e-6, "{}", named(format!("the rule {rule:?}")));
    }
    Ok(if terms.len() == 1 { "one term" } else { "several terms" })
}

#[test]
fn a_planted_decay_curve_is_the_nearest() {
    super::run("curves", 24, &[], check);
}
