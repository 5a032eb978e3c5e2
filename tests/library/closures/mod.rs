//! Closures, for one problem and on the lanes.

mod cells;
mod chains;
mod densities;
mod extensions;

use approx::assert_relative_eq;
use bincp::*;

use crate::flow::FLOWS;

const FAMILIES: [Family; 4] = [Family::Normal, Family::Gamma, Family::Lognormal, Family::Beta];

fn support(family: Family) -> Support {
    match family {
        Family::Normal => Support::line(),
        Family::Beta => Support::interval(0, 1).unwrap(),
        _ => Support::half_line(),
    }
}

/// Moment k of the kernel at x.
fn kernel_moment(family: Family, x: f64, width: f64, k: usize) -> f64 {
    let steps = (0..k).map(|j| j as f64);
    match family {
        Family::Normal => steps.fold((0.0, 1.0), |(older, m), j| (m, x * m + j * width * width * older)).1,
        Family::Gamma => steps.map(|j| x + j * width).product(),
        Family::Lognormal => steps.map(|j| x * (width * width * (j + 0.5)).exp()).product(),
        _ => steps.map(|j| (x + j * width) / (1.0 + j * width)).product(),
    }
}

fn mixture(family: Family, nodes: &[f64], weights: &[f64], width: f64, len: usize) -> Vec<f64> {
    let moment = |k| nodes.iter().zip(weights).map(|(&x, w)| w * kernel_moment(family, x, width, k)).sum();
    (0..len).map(moment).collect()
}

fn powers(nodes: &[f64], weights: &[f64], len: usize) -> Vec<f64> {
    mixture(Family::Gamma, nodes, weights, 0.0, len)
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], relative: f64) {
    assert_relative_eq!(found, expected, max_relative = relative, epsilon = 1e-305);
}

fn extended(batch: &Batch, moments: &[f64]) -> Rules {
    let mut rules = Rules::new();
    batch.invert(moments, &mut rules).unwrap();
    rules
}

/// The nodes, weights and widths, and the ranks, matched moments and outcomes.
fn densities(batch: &Batch, family: Family, moments: &[f64], rows: usize) -> ([Vec<f64>; 3], [Vec<i32>; 3]) {
    let mut reals = [batch.density_len(), batch.density_len(), 1].map(|each| vec![0.0; rows * each]);
    let mut codes = [(); 3].map(|()| vec![0; rows]);
    let ([nodes, weights, widths], [ranks, matched, outcomes]) = (&mut reals, &mut codes);
    batch.densities(moments, family, Densities { nodes, weights, widths, ranks, matched, outcomes }).unwrap();
    (reals, codes)
}
