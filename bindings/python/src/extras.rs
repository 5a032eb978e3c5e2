//! What is reported beside an answer, under the command's conditions.

use bincp::{AnyProblem, Basis, Error, Field, Problem, Recurrence, Solver, Verdict};
use pyo3::prelude::*;

use crate::answer::{Answer, Extras};
use crate::arguments::Options;

/// l and u as fractions take time cubic in the order or worse.
const MAX_ORDER_WITH_FRACTIONS: usize = 24;

#[derive(Clone, Copy)]
pub struct Wanted {
    exact_range: bool,
    uncertainty: bool,
    pub recurrence: bool,
    in_powers: bool,
}

impl Wanted {
    pub fn new(options: &Options) -> PyResult<Self> {
        Ok(Self {
            exact_range: options.flag("exact_range")?,
            uncertainty: options.flag("uncertainty")?,
            recurrence: options.flag("recurrence")?,
            in_powers: options.basis()?.unwrap_or_default() == Basis::Powers
                && !matches!(options.get::<String>("form")?.as_str(), "recurrence" | "points" | "weight"),
        })
    }

    pub fn find<T: Field>(
        self,
        solver: &Solver<T>,
        problem: &AnyProblem,
        answer: &Answer<T>,
    ) -> Result<Extras<T>, Error> {
        let witness = answer.witness().filter(|_| !self.in_powers);
        let coefficients = witness.map_or(Vec::new(), |witness| witness.coefficients(problem));
        let mut extras =
            Extras { exact_range: None, uncertainty: None, prefix: None, recurrence: None, coefficients };
        let (order, moments) = (problem.order(), problem.as_moments());
        let has_range = match answer {
            Answer::Decomposed(Verdict::Cp(terms)) => terms.next_range().is_some(),
            // The same condition, since `check` finds no terms.
            Answer::Checked(Verdict::Cp(found)) => {
                self.in_powers && (moments.is_some() || 2 * found.rank() == order + 2)
            }
            _ => false,
        };
        if self.exact_range && has_range && problem.is_exact() && order <= MAX_ORDER_WITH_FRACTIONS {
            extras.exact_range = decided(solver.exact_next_range(problem))?.flatten();
        }
        if let Some(terms) = answer.terms().filter(|_| self.uncertainty) {
            extras.uncertainty = decided(solver.uncertainty(problem, terms))?;
        }
        match (moments, answer) {
            (Some(moments), _) if self.recurrence => {
                extras.recurrence = decided(solver.recurrence(moments))?;
                extras.prefix = extras.recurrence.as_ref().map(Recurrence::realizable);
            }
            (Some(_), Answer::Checked(verdict)) if verdict.cp().is_some() => extras.prefix = Some(order + 1),
            (Some(moments), Answer::Checked(_)) => {
                extras.prefix = decided(solver.realizable_prefix(moments))?
            }
            _ => {}
        }
        Ok(extras)
    }
}

/// An extra is left out where the precision cannot tell.
fn decided<A>(result: Result<A, Error>) -> Result<Option<A>, Error> {
    if let Err(Error::Undecided(_)) = result { Ok(None) } else { result.map(Some) }
}
