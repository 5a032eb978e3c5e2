//! Whatever the library gives must pass its own checks when it is read back, and be the same.

use std::fmt::Debug;

use bincp::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Checked, require};

fn comes_back<A: Serialize + DeserializeOwned + PartialEq + Debug>(answer: Result<A, Error>) -> Checked {
    let Ok(answer) = answer else { return Ok(()) };
    let text = serde_json::to_string(&answer).unwrap();
    let back: A = serde_json::from_str(&text).map_err(|error| format!("stored: {error}: {answer:?}"))?;
    require!(back == answer, "stored: {answer:?} comes back as {back:?}");
    Ok(())
}

pub fn check(problem: &AnyProblem) -> Checked {
    let solver = Solver::<f64>::new();
    comes_back(Ok(problem.clone()))?;
    comes_back(solver.nearest(problem))?;
    comes_back(solver.quantile_bounds(problem, [0.0, 0.5]))?;
    comes_back(Solver::<BigFloat>::new().decompose(problem))?;
    let verdict = solver.decompose(problem);
    if let Ok(Verdict::Cp(terms) | Verdict::Limit(terms)) = &verdict {
        comes_back(solver.uncertainty(problem, terms))?;
    }
    match problem.as_moments() {
        Some(moments) => {
            comes_back(solver.recurrence(moments))?;
            Family::NAMED.iter().try_for_each(|&(_, family)| comes_back(solver.density(moments, family)))?;
        }
        None => {
            comes_back(Observations::from_counts(problem.entries()).and_then(|counts| solver.fit(&counts)))?
        }
    }
    comes_back(verdict)
}
