//! Standard errors and covariances: the nearest point, its distance and its inequality.

use bincp::limits::{MAX_COVARIANCE, MAX_ORDER};
use fastrand::Rng;

use super::projection::{Face, Metric, Planted, order};
use crate::Checked;

/// A dual whose rounding looks like a maximum at a node, true and false excesses beside a correlated top, and a start with
/// exact nodes.
const REGRESSIONS: [u64; 8] = [199, 768, 931, 2550, 342, 359, 16_804, 12_640];

const MOST_STEPS: u64 = 20_000;

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let order = order(rng, seed, if seed % 20_000 < 10_000 { MAX_COVARIANCE - 1 } else { MAX_ORDER });
    let is_correlated = order == MAX_COVARIANCE - 1 || order < MAX_COVARIANCE && rng.bool();
    let (metric, kind) =
        if is_correlated { (Metric::Covariance, "a covariance") } else { (Metric::Errors, "errors") };
    let mut face = Face::new(rng, order);
    face.add_terms(rng, 0);
    let step = rng.i32(-30..4);
    Planted::new(rng, face, metric, step).recover(MOST_STEPS)?;
    Ok(kind)
}

#[test]
fn a_point_planted_under_error_bars_comes_back_with_its_inequality() {
    super::run("covariances", 200, &REGRESSIONS, check);
}
