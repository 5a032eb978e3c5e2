//! Exact input whose nearest point has a detail far below the norm: faint terms, a faint distance, two nodes that all but coincide,
//! or a node beside an end. The dual may also touch zero where there is no term.

use bincp::rug::Rational;
use fastrand::Rng;

use super::projection::{Face, Metric, Planted, order};
use crate::Checked;

/// A faint term under a covariance, top excesses that are only rounding, distances that round to 0, and a faint second excess.
const REGRESSIONS: [u64; 6] = [98, 175, 242, 1481, 1550, 10_823];

const MOST_STEPS: u64 = 50_000;

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let order = order(rng, seed, 64).min(64);
    // The cost grows with both the order and the depth, in bits.
    let deepest = match order {
        ..=8 if rng.u8(..100) == 0 => 4000,
        ..=12 if seed % 4 == 2 => 420,
        _ => 130,
    };
    let depth = |rng: &mut Rng| rng.i32(30..deepest);
    let kind = rng
        .choice([
            "faint terms",
            "faint terms",
            "faint terms",
            "a faint distance",
            "a close pair",
            "a node beside an end",
        ])
        .unwrap();
    let is_touching = order <= 16 && rng.u8(..8) == 0;

    let mut face = Face::new(rng, order);
    let offset = Rational::from(1) >> (depth(rng) / 4);
    match (kind, face.ends().0) {
        ("a close pair", _) if face.room() >= 4 => {
            let node = face.spare.pop().unwrap();
            face.add_inner(node.clone() + offset);
            face.add_inner(node);
        }
        ("a node beside an end", Some(end)) => face.add_inner(end + offset),
        _ => {}
    }
    face.add_terms(rng, 2 * usize::from(is_touching));
    if is_touching && face.room() >= 2 {
        let place = face.spare.pop().unwrap();
        face.touch(&place);
    }

    let metric = rng
        .choice([Metric::HilbertSchmidt, Metric::HilbertSchmidt, Metric::Weights, Metric::Covariance])
        .unwrap();
    let step = if kind == "a faint distance" { -depth(rng) } else { rng.i32(-10..4) };
    let mut planted = Planted::new(rng, face, metric, step);
    planted.is_exact = true;
    if kind == "faint terms" {
        let chosen = rng.usize(..planted.weights.len().max(1));
        for (j, weight) in planted.weights.iter_mut().enumerate() {
            if j == chosen || rng.u8(..4) == 0 {
                *weight >>= depth(rng);
            }
        }
    }
    planted.recover(MOST_STEPS).map_err(|fault| format!("{kind}, touching: {is_touching}: {fault}"))?;
    Ok(kind)
}

#[test]
fn a_faint_detail_of_exact_input_comes_back() {
    super::run("faint", 80, &REGRESSIONS, check);
}
