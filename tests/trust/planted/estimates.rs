//! Kronrod's rule, the anti-Gauss rule and the rule through a node. Each is planted, or is spoiled so that none exists.

use bincp::rug::Rational;
use bincp::rug::ops::Pow;
use bincp::*;
use fastrand::Rng;

use super::atoms::{Atom, entries, power_moments, ratio, weighted};
use super::{realized, within_steps};
use crate::oracle::{Ends, apply, pivots};
use crate::verdicts::check_digits;
use crate::{Checked, exact, require, support_of};

/// Doubles fix about six digits of a rule with so many nodes.
const MOST_ROUNDED_NODES: usize = 5;

struct Planted {
    solver: Solver<f64>,
    moments: Vec<Rational>,
    /// The one rule of its kind that has the moments. Its weights may have any sign.
    rule: Vec<Atom>,
    embedded: Vec<Rational>,
}

/// Distinct whole numbers, in order, times a power of ten.
fn places(rng: &mut Rng, count: usize) -> Vec<Rational> {
    let unit = [ratio(1, 1), ratio(1, 10), ratio(1, 10_000_000), ratio(100_000, 1)][rng.usize(..4)].clone();
    let first = if rng.bool() { 0 } else { -(count as i32) };
    let mut places = rng.choose_multiple(first..first + 2 * count as i32, count);
    places.sort_unstable();
    places.into_iter().map(|place| unit.clone() * place).collect()
}

/// Kronrod's rule less Gauss's is zero for all degrees below 2n, so it is a multiple of the divided difference on the 2n + 1 nodes. That is
/// negative at every second node, and Gauss's weight there must outweigh it.
fn kronrod(rng: &mut Rng, n: usize) -> Planted {
    let nodes = places(rng, 2 * n + 1);
    let unit = (nodes[2 * n].clone() - &nodes[0]).pow(2 * n as u32);
    let difference = |node: &Rational| {
        let gaps = nodes.iter().filter(|other| *other != node).map(|other| node.clone() - other);
        unit.clone() / gaps.product::<Rational>()
    };
    let mut weights: Vec<Rational> = nodes.iter().map(difference).collect();
    let mut embedded = vec![Rational::new(); nodes.len()];
    let spoiled = (rng.u8(..4) == 0).then(|| 2 * rng.usize(..n) + 1);
    for j in (1..nodes.len()).step_by(2) {
        let left =
            if spoiled == Some(j) { ratio(-rng.i64(0..2), 1 << 40) } else { ratio(rng.i64(1..30), 10) };
        embedded[j] = -weights[j].clone() * (left + 1u8);
        weights[j] += &embedded[j];
    }
    let rule: Vec<Atom> = nodes.into_iter().zip(weights).map(Atom::from).collect();
    Planted {
        solver: Solver::new().rule(Rule::Kronrod),
        moments: power_moments(&rule, 3 * n + 2),
        rule,
        embedded,
    }
}

/// The measure is the mean of the anti-Gauss rule and of the Gauss rule with one node less, up to the degree 2n − 1.
fn anti_gauss(rng: &mut Rng, n: usize) -> Planted {
    let nodes = places(rng, n);
    let rule = weighted(rng, nodes);
    let mut moments = power_moments(&rule, 2 * n);
    // Stieltjes's procedure gives the values of pₙ₋₁, whose roots are Gauss's nodes, and the sum of those roots.
    let mut values = vec![[Rational::new(), Rational::from(1)]; n];
    let mut norm = Rational::from(1);
    let mut trace = Rational::new();
    for k in 0..n {
        let squares = rule.iter().zip(&values).map(|([x, w], [_, p])| [x.clone(), p.clone().square() * w]);
        let [mass, first] = power_moments(&squares.collect::<Vec<_>>(), 2).try_into().unwrap();
        if k == n - 1 {
            // Gauss's rule falls short by ∫pₙ₋₁² and by ∫pₙ₋₁²·(x + 2·trace).
            moments[2 * n - 2] -= mass.clone() / 2u8;
            moments[2 * n - 1] -= (first + mass * &trace * 2u8) / 2u8;
            break;
        }
        let alpha = first / &mass;
        let beta = mass.clone() / &norm;
        for ([x, _], pair) in rule.iter().zip(&mut values) {
            pair[0] = (x.clone() - &alpha) * &pair[1] - pair[0].clone() * &beta;
            pair.swap(0, 1);
        }
        trace += alpha;
        norm = mass;
    }
    Planted { solver: Solver::new().rule(Rule::AntiGauss), moments, rule, embedded: Vec::new() }
}

fn through(rng: &mut Rng, n: usize) -> Planted {
    let nodes = places(rng, n);
    let solver = Solver::new().through(&nodes[rng.usize(..n)]);
    let rule = weighted(rng, nodes);
    Planted { solver, moments: power_moments(&rule, 2 * n - 1), rule, embedded: Vec::new() }
}

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let n = if seed % 199 == 198 { rng.usize(7..20) } else { rng.usize(2..7) };
    let Planted { solver, moments, rule, embedded } = match seed % 3 {
        0 => kronrod(rng, n - 1),
        1 => anti_gauss(rng, n),
        _ => through(rng, n),
    };
    let is_positive = rule.iter().all(|[_, weight]| *weight > 0);
    let first = &rule[0][0];
    let last = &rule[rule.len() - 1][0];
    // An end is absent, or beyond the outer node, or on it, or just cuts it off.
    let mut margin =
        || [None, Some(ratio(1, 3)), Some(ratio(0, 1)), Some(ratio(-1, 1 << 40))][rng.usize(..4)].clone();
    let span = last.clone() - first;
    let ends = Ends(margin().map(|share| first - share * &span), margin().map(|share| last + share * &span));
    let is_cut =
        ends.0.as_ref().is_some_and(|end| end > first) || ends.1.as_ref().is_some_and(|end| end < last);
    let exists = is_positive && !is_cut;
    let is_inside = |factor: &Vec<Rational>| {
        let localized = apply(&moments, factor);
        localized.is_empty() || pivots(&localized).iter().all(|pivot| *pivot > 0)
    };
    if !ends.factors().iter().all(is_inside) {
        return Ok("not inside the cone");
    }

    let is_rounded = exists && rule.len() <= MOST_ROUNDED_NODES && rng.bool();
    let solver = within_steps(solver, 1_000_000);
    let ask = |support| solver.decompose(&Moments::new(entries(&moments, is_rounded), support).unwrap());
    let mut answer = ask(support_of(&ends));
    let cause =
        if embedded.is_empty() { Error::NodeOutsideSupport } else { Error::NoKronrod { nodes: rule.len() } };
    let is_refused = answer.as_ref().err() == Some(&cause);
    if !exists {
        require!(is_refused, "{answer:?}, where no rule exists: {rule:?}");
        return Ok("none exists");
    } else if is_refused && is_rounded {
        // That is right only if the rounding has pushed a node past an end.
        answer = ask(Support::line());
        let nodes = realized(answer.clone())?.into_rule().0;
        let is_past = ends.0.as_ref().is_some_and(|end| nodes[0] < *end)
            || ends.1.as_ref().is_some_and(|end| nodes[nodes.len() - 1] > *end);
        require!(is_past, "a rule within the support is refused: {rule:?}");
    }
    let terms = realized(answer).map_err(|fault| format!("{fault}: {rule:?}"))?;
    require!(terms.rank() == rule.len(), "{} nodes, where {} were planted", terms.rank(), rule.len());
    require!(
        terms.embedded_weights().len() == embedded.len(),
        "the embedded weights are not one for each node"
    );
    let allowed = exact(if is_rounded { 1e-6 } else { f64::EPSILON });
    for (found, planted) in terms.embedded_weights().iter().zip(&embedded) {
        require!((exact(found) - planted).abs() <= allowed.clone() * planted, "an embedded weight is wrong");
    }
    if !is_rounded {
        check_digits(&rule, &terms, &allowed)?;
        return Ok("exact");
    }
    for ((node, weight), [x, w]) in terms.nodes().iter().zip(terms.weights()).zip(&rule) {
        require!((exact(node) - x).abs() <= allowed.clone() * &span, "a node is wrong: {rule:?}");
        require!((exact(weight) - w).abs() <= allowed.clone() * w, "a weight is wrong: {rule:?}");
    }
    Ok(if is_refused { "rounded past an end" } else { "rounded" })
}

#[test]
fn a_planted_rule_comes_back_and_a_spoiled_one_is_refused() {
    super::run("estimates", 300, &[], check);
}
