//! What to try after a "no": how far off the data is, and a tolerance at which it passes.

use bincp::front::Status;
use bincp::front::numbers::{distance, widen};
use bincp::scalar::{Arithmetic, Floating};
use bincp::{AnyProblem, BigFloat, Nearest, Norm, Number, Objective, Problem, Solver, Verdict};

use crate::advice::Advice;
use crate::figure::brief;

/// Advice costs two projections, which past this order would take far longer than the verdict did.
const MAX_ORDER: usize = 200;
/// Another basis has no nearest point, and so takes a projection for each tolerance that is tried. The first are these.
const MAX_ORDER_IN_BASIS: usize = 32;
const STARTS: [f64; 6] = [1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 1e-2];
/// Advice is not worth more precision than this.
const MAX_BITS: u32 = 4096;
/// A tolerance is below 1, and has two digits here.
const COARSEST: f64 = 0.99;
/// Each try at a finer tolerance takes this share of the last.
const SHRINK: f64 = 0.75;
/// The first is within a factor 17·√201 of the least, and so many tries gain a factor 1,000.
const MAX_TRIES: usize = 24;
/// A change below this share of the largest entry may be a program's absolute error: 10⁻⁶ is what common ODE solvers allow.
const TINY: f64 = 1e-6;

/// The nearest point in the default norm, if it is within easy reach.
pub fn nearest(solver: &Solver<BigFloat>, problem: &AnyProblem) -> Option<Nearest<BigFloat>> {
    (problem.order() <= MAX_ORDER).then(|| solver.clone().max_bits(MAX_BITS).nearest(problem).ok()).flatten()
}

/// `given` are the problem's entries as they were typed.
pub fn advise(
    solver: &Solver<BigFloat>,
    problem: &AnyProblem,
    given: &[Number],
    is_in_powers: bool,
) -> Option<Advice> {
    let solver = solver.clone().max_bits(MAX_BITS);
    let mut tiny_change = None;
    let (distance, enough) = if is_in_powers {
        let found = nearest(&solver, problem)?;
        let distance = Some(found.distance().into());
        tiny_change = change_if_tiny(given, found.entries()).filter(|_| !problem.is_exact());
        let relative = match problem.as_moments() {
            Some(_) => Some(found),
            None => solver.nearest_with(problem, &Objective::new().norm(Norm::Relative)).ok(),
        };
        (distance, relative.as_ref().and_then(Nearest::passing_tolerance).map(Number::from))
    } else {
        (problem.order() <= MAX_ORDER_IN_BASIS).then_some(())?;
        let passes = |tolerance: &f64| {
            problem.clone().with_tolerance(tolerance).is_ok_and(|it| status(&solver, &it).is_some())
        };
        (None, STARTS.into_iter().find(passes).map(Number::from))
    };
    let enough = enough.unwrap_or(COARSEST.into());
    let printed = problem.clone().with_printed_tolerance();
    let passes_as_printed =
        printed.tolerance() > problem.tolerance() && status(&solver, &printed) == Some(Status::Cp);
    Some(Advice {
        distance,
        tiny_change,
        passes_at: least_tolerance(&solver, problem, &enough),
        passes_as_printed: passes_as_printed.then(|| printed.tolerance().clone()),
    })
}

/// The largest change from `given` to `moved`, if it is tiny beside the largest entry.
fn change_if_tiny(given: &[Number], moved: &[BigFloat]) -> Option<Number> {
    let size = |number: &Number| widen(number, f64::MANTISSA_DIGITS).absolute();
    let largest = given.iter().map(size).reduce(BigFloat::larger)?;
    let changes = given.iter().zip(moved).map(|(given, moved)| size(&distance(given, &moved.into())));
    let change = changes.reduce(BigFloat::larger)?;
    (change > change.int(0) && change <= largest * TINY).then(|| change.into())
}

/// A tolerance of two digits at which the problem passes just as the user would ask it, and at half of which it does not. The
/// search starts from one that should be `enough`.
fn least_tolerance(
    solver: &Solver<BigFloat>,
    problem: &AnyProblem,
    enough: &Number,
) -> Option<(Number, Status)> {
    let passes = |from: &Number, factor: f64| {
        let scaled = widen(from, f64::MANTISSA_DIGITS) * factor;
        let tolerance: Number = brief(&scaled.constant(COARSEST).smaller(scaled).into(), 2).parse().ok()?;
        Some((status(solver, &problem.clone().with_tolerance(&tolerance).ok()?)?, tolerance))
    };
    // Rounding to two digits takes off at most 5%, and the solver is sure to find a fit only within τ/√(d+1).
    let first = [1.05, 2.1, 4.2, 8.4, 16.8].into_iter().find_map(|factor| passes(enough, factor));
    let finer =
        |(_, tolerance): &(Status, Number)| passes(tolerance, SHRINK).or_else(|| passes(tolerance, 0.5));
    std::iter::successors(first, finer).take(MAX_TRIES).last().map(|(status, tolerance)| (tolerance, status))
}

/// `None` unless the problem is CP or a limit.
fn status(solver: &Solver<BigFloat>, problem: &AnyProblem) -> Option<Status> {
    match solver.check(problem).ok()? {
        Verdict::Cp(_) => Some(Status::Cp),
        Verdict::Limit(_) => Some(Status::Limit),
        _ => None,
    }
}
