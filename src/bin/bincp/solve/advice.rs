//! What to try after a "no": how far off the data is, and a tolerance at which it passes.

use bincp::{AnyProblem, BigFloat, Nearest, Norm, Number, Objective, Problem, Solver, Verdict};

use crate::answer::{Advice, Status};
use crate::print::{brief, widen};

/// Advice costs two projections, which past this order would take far longer than the verdict did.
const MAX_ORDER: usize = 200;
/// Advice is not worth more precision than this.
const MAX_BITS: u32 = 4096;
/// The solver is sure to find a fit only within τ/√(d+1), and √201 is less than 2⁴.
const MAX_DOUBLINGS: u32 = 4;

/// The nearest point in the default norm, if it is within easy reach.
pub fn nearest(solver: &Solver<BigFloat>, problem: &AnyProblem) -> Option<Nearest<BigFloat>> {
    (problem.order() <= MAX_ORDER).then(|| solver.clone().max_bits(MAX_BITS).nearest(problem).ok()).flatten()
}

pub fn advise(solver: &Solver<BigFloat>, problem: &AnyProblem) -> Option<Advice> {
    let found = nearest(solver, problem)?;
    let (distance, solver) = (found.distance().into(), solver.clone().max_bits(MAX_BITS));
    let relative = match problem.as_moments() {
        Some(_) => Some(found),
        None => solver.nearest_with(problem, &Objective::new().norm(Norm::Relative)).ok(),
    };
    let least = relative.as_ref().and_then(Nearest::passing_tolerance);
    Some(Advice { distance, passes_at: least.and_then(|least| confirm(&solver, problem, &least.into())) })
}

/// A tolerance of two digits, from `least` up, at which the problem passes just as the user would ask it.
fn confirm(solver: &Solver<BigFloat>, problem: &AnyProblem, least: &Number) -> Option<(Number, Status)> {
    (0..=MAX_DOUBLINGS).find_map(|doublings| {
        // Rounding to two digits takes off at most 5%.
        let raised = widen(least, f64::MANTISSA_DIGITS).as_float().clone() * 1.05 * (1_u32 << doublings);
        let tolerance: Number = brief(&Number::from(raised), 2).parse().ok()?;
        match solver.check(&problem.clone().with_tolerance(&tolerance).ok()?).ok()? {
            Verdict::Cp(_) => Some((tolerance, Status::Cp)),
            Verdict::Limit(_) => Some((tolerance, Status::Limit)),
            _ => None,
        }
    })
}
