//! Kept entries: the step off the cone leaves them alone, and the dual's coefficients there are the multipliers.

use fastrand::Rng;

use super::projection::{Face, Metric, Planted, order};
use crate::Checked;

/// Entries that determine nodes which no double holds, a node at infinity on the line, a top excess that is only rounding,
/// entries that barely see a term, and a start that is all but right.
const REGRESSIONS: [u64; 13] = [32, 142, 72, 426, 2770, 3924, 260, 3174, 5300, 7256, 11_172, 17_977, 8001];

const MOST_STEPS: u64 = 50_000;

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let order = order(rng, seed, 1000);
    let mut face = Face::new(rng, order);
    face.add_terms(rng, 0);
    let metric = rng.choice([Metric::HilbertSchmidt, Metric::Weights, Metric::Covariance]).unwrap();
    let step = rng.i32(-30..4);
    let mut planted =
        Planted::new(rng, face, if order > 200 { Metric::HilbertSchmidt } else { metric }, step);
    let count = rng.usize(1..=order.min(6));
    let kind;
    (planted.kept, kind) = match rng.u8(..3) {
        0 => ((0..count).collect(), "the first entries"),
        1 => (vec![rng.usize(..=order)], "one entry"),
        _ => (rng.choose_multiple(0..=order, count.min(3)), "scattered entries"),
    };
    // Rounded entries that are within their tolerance of a boundary determine the nodes, as the manual says. At a high order a few
    // neighbouring entries may see only one term.
    let count = planted.kept.len();
    let may_determine_nodes = count > 1 && (order > 12 || count + 2 >= planted.face.zeros.len());
    if may_determine_nodes && order <= 40 {
        planted.is_exact = true;
    } else if may_determine_nodes {
        planted.kept.truncate(1);
    }
    if planted.step().iter().all(|step| *step == 0) {
        return Ok("no step");
    }
    planted.recover(MOST_STEPS)?;
    Ok(kind)
}

#[test]
fn a_point_planted_with_kept_entries_comes_back() {
    super::run("kept", 100, &REGRESSIONS, check);
}
