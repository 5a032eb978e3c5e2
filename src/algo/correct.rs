//! Corrects a rule whose residual is above rounding level, by Gauss–Newton steps on the moments themselves.
//!
//! Nodes and weights that are each as good as their conditioning allows can still miss the moments, because their
//! errors are independent: the weights of two close nodes err by ε/gap, and so does their sum. A step against the
//! residual makes those errors cancel, with no more precision. The caller still checks the result.

use super::least_squares::Qr;
use super::measure::Measure;
use super::residual::{residual, slack};
use crate::error::Error;
use crate::hankel::Factor;
use crate::scalar::Real;

/// A step is O(n³) where the rule was O(n²). Past this many nodes, more bits are the cheaper remedy.
const MOST_NODES: usize = 64;

/// Each step squares the error, and the first starts from most of the digits.
const MOST_STEPS: usize = 3;

/// Moves the weights, and the nodes but for those `at` the ends, while that lowers the residual. `step` is told of
/// each column of each step.
pub(crate) fn correct<F: Real>(
    mut rule: Measure<F>,
    moments: &[F],
    at: Factor,
    step: impl Fn(usize) -> Result<(), Error>,
) -> Result<Measure<F>, Error> {
    let mut error = residual(moments, &rule);
    for _ in 0..MOST_STEPS {
        if rule.nodes.len() > MOST_NODES
            || error.as_ref().is_none_or(|error| *error <= slack(moments.len(), error))
        {
            break;
        }
        let moved = gauss_newton(&rule, moments, at, &step)?;
        let is_rule = moved.nodes.is_sorted_by(|a, b| a < b) && moved.weights.iter().all(F::positive);
        match residual(moments, &moved) {
            lower @ Some(_) if is_rule && lower < error => (rule, error) = (moved, lower),
            _ => break,
        }
    }
    Ok(rule)
}

fn gauss_newton<F: Real>(
    rule: &Measure<F>,
    moments: &[F],
    at: Factor,
    step: impl Fn(usize) -> Result<(), Error>,
) -> Result<Measure<F>, Error> {
    let (like, order, n) = (&moments[0], moments.len() - 1, rule.nodes.len());
    let scales = rule.map(F::absolute).moments(order + 1, like);
    let powers = |i: usize| {
        (0..=order).scan(rule.weights[i].clone(), move |term, _| {
            Some(std::mem::replace(term, term.times(&rule.nodes[i])))
        })
    };
    let free = usize::from(at.lower)..n - usize::from(at.upper);
    let mut qr = Qr::new(order + 1, 2 * n);
    for i in 0..n {
        step(i)?;
        qr.push(powers(i).zip(&scales).map(|(term, scale)| term / scale));
        if free.contains(&i) {
            let slopes =
                std::iter::once(like.int(0)).chain(powers(i).zip(1..).map(|(term, k)| term * like.int(k)));
            qr.push(slopes.zip(&scales).map(|(slope, scale)| slope / scale));
        }
    }
    let errors = moments.iter().zip(rule.moments(order + 1, like)).zip(&scales);
    let mut errors: Vec<F> = errors.map(|((moment, found), scale)| moment.minus(&found) / scale).collect();
    qr.reduce(&mut errors);

    let (mut moved, mut changes) = (rule.clone(), qr.back_substitute(&errors).into_iter());
    for i in 0..n {
        moved.weights[i] += changes.next().unwrap_or(like.int(0)) * &rule.weights[i];
        if free.contains(&i) {
            moved.nodes[i] += changes.next().unwrap_or(like.int(0));
        }
    }
    Ok(moved)
}
