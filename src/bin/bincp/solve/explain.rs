//! The library's errors, in the command's own terms where that helps.

use bincp::{AnyProblem, BigFloat, Error, Number, Problem, Solver};

use crate::figure::brief;
use crate::print::GLANCE_DIGITS;

pub fn explain(error: &Error) -> String {
    match error {
        Error::OutOfRange => {
            "a result is beyond the range of this --precision: give it in bits, or leave it out".into()
        }
        Error::NodeAtInfinity => format!("{error}: pass --support LO,HI with that end finite"),
        // Only Gauss's rule is extended.
        Error::TooFewForNodes { nodes, needed, .. } if *needed == 2 * nodes => {
            format!("{error}; `decompose --extend FAMILY` can give more nodes")
        }
        Error::BadArgument { name: "errors", index, .. } => {
            format!(
                "the error bar of entry {index} is not positive. For an empty bin, take that of one count"
            )
        }
        _ => error.to_string(),
    }
}

/// The same, with what the `problem` can add.
pub fn explain_for(problem: &AnyProblem, solver: &Solver<BigFloat>, error: &Error) -> String {
    match error {
        Error::NextOutOfRange
            if let Ok(verdict) = solver.decompose(problem)
                && let Some(range) = verdict.cp().and_then(|terms| terms.next_range()) =>
        {
            let (digits, whose) = if problem.is_exact() { (15, "") } else { (GLANCE_DIGITS, " for the fit") };
            let end = |end: Option<&BigFloat>, none: &str| {
                end.map_or(none.into(), |end| brief(&Number::from(end), digits))
            };
            format!(
                "{error}, which{whose} are {} and {}",
                end(range.lower(), "-inf"),
                end(range.upper(), "inf")
            )
        }
        Error::ToleranceTooFine => {
            let tolerance = brief(problem.tolerance(), 2);
            format!(
                "this --precision cannot meet a tolerance of {tolerance}: raise it, or pass a larger --tolerance"
            )
        }
        _ => explain(error),
    }
}
