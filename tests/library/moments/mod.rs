//! Moments on every kind of support.

mod classical;
mod limits;
mod next;
mod recurrence;
mod verdicts;

use approx::assert_relative_eq;
use bincp::*;
use dashu_int::UBig;

use crate::numbers::fraction;

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

/// The moments of dx on [−1, 1], exact or rounded.
fn uniform(order: usize, exact: bool) -> Moments {
    let moments = (0..=order).map(|k| number(&format!("{}/{}", 2 * ((k + 1) % 2), k + 1)));
    Moments::new(
        moments.map(|m| if exact { m } else { m.to_f64().into() }),
        Support::interval(-1, 1).unwrap(),
    )
    .unwrap()
}

fn rule(moments: &Moments, rule: Rule) -> Decomposition<f64> {
    Solver::new().rule(rule).decompose(moments).unwrap().cp().unwrap().clone()
}

fn assert_close(found: &[f64], expected: &[f64]) {
    assert_relative_eq!(found, expected, epsilon = 1e-14, max_relative = 1e-14);
}
