//! Rows with a few entries up to 30 decades out of scale. They leave the dual level over many decades, and a maximum can lie behind that stretch.

use bincp::rug::Rational;
use bincp::*;
use fastrand::Rng;

use super::{answered, within_steps};
use crate::cases::Case;
use crate::nearest::{check_optimum, objective};
use crate::oracle::Ends;
use crate::{Checked, exact, problem_of};

const MOST_STEPS: u64 = 200_000;

fn check(seed: u64) -> Checked<&'static str> {
    let supports = [(Some(0), None), (Some(0), Some(8)), (Some(-1), Some(8)), (None, None)];
    let rng = &mut Rng::with_seed(seed);
    let order = rng.usize(2..8);
    let node = 7.0 * rng.f64();
    let mut floats: Vec<f64> = (0..=order).map(|k| node.powi(k as i32) + 1.0).collect();
    for _ in 0..rng.usize(1..4) {
        let place = [0, order, rng.usize(..=order)][rng.usize(..3)];
        floats[place] *= [-1.0, 1.0, 1.0][rng.usize(..3)] * 2f64.powi(rng.i32(-100..100));
    }
    let (lower, upper) = supports[rng.usize(..supports.len())];
    let case = Case {
        entries: floats.iter().map(exact).collect(),
        floats: Some(floats),
        support: Some(Ends(lower.map(Rational::from), upper.map(Rational::from))),
        planted: None,
    };
    let (objective, squares, keeps_mass) = objective(&case, seed);
    let solver = within_steps(Solver::<BigFloat>::new().bits(53), MOST_STEPS);
    let found = answered(solver.nearest_with(&problem_of(&case), &objective));
    let checked = found.and_then(|found| check_optimum(&case, &found, &squares, keeps_mass));
    checked.map_err(|fault| {
        format!("{fault}: {:?} on {:?}, mass kept: {keeps_mass}", case.floats, case.support)
    })?;
    Ok("nearest")
}

#[test]
fn a_row_with_entries_far_out_of_scale_gets_its_nearest_point() {
    super::run("jumps", 600, &[972, 2352, 3120, 6720, 9559, 12732, 17734, 117_750], check);
}
