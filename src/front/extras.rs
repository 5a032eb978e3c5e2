//! What is reported beside an answer. An extra is left out where the precision cannot tell.

use super::answer::{Answer, Outcome, Status};
use super::request::Request;
use crate::answer::{Decomposition, Recurrence};
use crate::error::Error;
use crate::problem::{AnyProblem, HasData, Kind, Moments, Objective, Problem, Support};
use crate::scalar::Field;
use crate::solver::{Rule, Solver, range_is_reported};

/// l and u as fractions take time cubic in the order or worse, and past this one they fill pages.
const MAX_ORDER_WITH_FRACTIONS: usize = 24;
/// The uncertainty takes d·r² steps. Past this many, which is about a second, it waits to be asked for.
const MAX_UNASKED_STEPS: usize = 2_000_000;
/// The printed tolerances of entries with 4 to 13 digits. Shorter ones such as 0.25 are seldom rounded, and longer ones are about as
/// good as they are taken to be.
const FEW_DIGITS: std::ops::Range<f64> = 7e-13..7e-3;

pub(super) struct Extras<'a, T> {
    pub request: &'a Request,
    pub solver: &'a Solver<T>,
    /// The same, before a rule or a next moment was chosen.
    pub any_rule: &'a Solver<T>,
    /// Whether a wider type will be asked for what this one cannot hold.
    pub has_fallback: bool,
    pub problem: &'a AnyProblem,
    /// That of a nearest point.
    pub objective: Option<&'a Objective>,
}

impl<T: Field> Extras<'_, T> {
    pub fn add_to(&self, outcome: Outcome<T>) -> Result<Answer<T>, Error> {
        let data = self.problem.data();
        let mut answer = Answer {
            is_tensor: data.is_tensor(),
            is_centred: matches!(data.kind(), Some(Kind::Centred { .. })),
            matched: self.request.chooses_rule().then(|| data.given_len()),
            ..Answer::new(data.order(), data.tolerance.clone(), outcome)
        };
        match &answer.outcome {
            Outcome::Density(smooth, _) => answer.tolerance = smooth.density.tolerance().clone(),
            Outcome::NotCp(witness) if data.basis.is_some() => {
                answer.coefficients = witness.coefficients(self.problem)
            }
            _ => {}
        }
        if self.has_exact_range(&answer) {
            answer.exact_range = decided(self.solver.exact_next_range(self.problem))?.flatten();
        }
        self.add_certificate(&mut answer)?;
        self.add_errors(&mut answer)?;
        if let Some(moments) = self.problem.as_moments() {
            self.add_prefix(moments, &mut answer)?;
            answer.is_realizable_on_line =
                answer.status() == Status::NotCp && self.is_realizable_on_line()?;
            let names_closing =
                self.request.is_for_person && self.request.has_closing() && !self.request.is_check();
            answer.is_closed = names_closing
                && matches!(answer.outcome, Outcome::Cp(_))
                && self.solver.has_closings(moments)?;
        }
        Ok(answer)
    }

    /// Whether power moments, on a half-line that nobody chose, are realizable on the whole line.
    fn is_realizable_on_line(&self) -> Result<bool, Error> {
        let data = self.problem.data();
        if !self.request.tries_the_line || self.request.family.is_some() || data.basis.is_some() {
            return Ok(false);
        }
        let mut on_line = self.problem.clone();
        on_line.data_mut().support = Support::line();
        Ok(self.any_rule.check(&on_line)?.cp().is_some())
    }

    fn has_exact_range(&self, answer: &Answer<T>) -> bool {
        let data = self.problem.data();
        let has_range = match &answer.outcome {
            Outcome::Cp(terms) => terms.next_range().is_some(),
            Outcome::Rank(summary, Status::Cp) => range_is_reported(data, summary.rank()),
            _ => false,
        };
        let is_cheap = data.is_exact() && data.order() <= MAX_ORDER_WITH_FRACTIONS;
        has_range && is_cheap && self.request.wants_exact_range && !self.request.is_fixed()
    }

    /// A nearest point whose certificate was asked for is undecided without one.
    fn add_certificate(&self, answer: &mut Answer<T>) -> Result<(), Error> {
        let (Some(shown), Some(objective), Some(nearest)) =
            (&self.request.certify, self.objective, answer.nearest())
        else {
            return Ok(());
        };
        match self.solver.certify_as(self.problem, objective, nearest, &|component| shown(component)) {
            Err(Error::Undecided(report)) => answer.outcome = Outcome::Undecided(report),
            certificate => answer.certificate = Some(certificate?),
        }
        Ok(())
    }

    /// The errors of the terms, if they were asked for or a person will see them.
    fn add_errors(&self, answer: &mut Answer<T>) -> Result<(), Error> {
        let Self { request, problem, .. } = *self;
        let data = problem.data();
        let Some(terms) = answer.terms() else { return Ok(()) };
        if let Some(objective) =
            self.objective.filter(|objective| objective.noise.is_some() && request.wants_uncertainty)
        {
            answer.uncertainty = decided(self.solver.standard_errors(problem, objective, terms))?;
            return Ok(());
        }
        let shows_error_bars = request.is_for_person
            && !data.is_exact()
            && data.kind() != Some(&Kind::Own)
            && request.family.is_none()
            && !request.has_closing();
        let has_terms_of_input = shows_error_bars && answer.nearest().is_none();
        if request.wants_uncertainty
            || shows_error_bars && answer.order * terms.rank().pow(2) <= MAX_UNASKED_STEPS
        {
            answer.uncertainty = match self.solver.uncertainty(problem, terms) {
                Err(Error::OutOfRange) if !self.has_fallback && !request.wants_uncertainty => None,
                found => decided(found)?,
            };
            if has_terms_of_input && !request.chooses_rule() {
                answer.range_errors = self.range_errors(answer);
            }
        }
        answer.has_few_digits = has_terms_of_input
            && !data.is_tolerance_chosen
            && FEW_DIGITS.contains(&data.printed_tolerance().to_f64());
        Ok(())
    }

    /// l and u are the next moments of the lower and the upper rule, and have the errors of those.
    fn range_errors(&self, answer: &Answer<T>) -> [Option<T>; 2] {
        let Self { request, problem, .. } = *self;
        let Some(range) = answer.terms().and_then(Decomposition::next_range) else { return [None, None] };
        let has_lower_rule = request.is_check()
            || request.next.is_none() && request.between.is_none() && request.rule != Rule::Upper;
        [(Rule::Lower, range.lower()), (Rule::Upper, range.upper())].map(|(rule, end)| {
            let errors = if range.lower() == range.upper() || rule == Rule::Lower && has_lower_rule {
                answer.uncertainty.clone()
            } else {
                let solver = end.map(|_| self.any_rule.clone().rule(rule))?;
                solver.uncertainty(problem, solver.decompose(problem).ok()?.cp()?).ok()
            };
            errors?.next_moment_error().cloned()
        })
    }

    /// The realizable prefix, and its recurrence if that is wanted.
    fn add_prefix(&self, moments: &Moments, answer: &mut Answer<T>) -> Result<(), Error> {
        if self.request.wants_recurrence {
            let is_realizable = matches!(answer.outcome, Outcome::Cp(_) | Outcome::Rank(_, Status::Cp));
            let recurrence = if is_realizable { Solver::recurrence_of_all } else { Solver::recurrence };
            answer.recurrence = decided(recurrence(self.solver, moments))?;
            answer.prefix = answer.recurrence.as_ref().map(Recurrence::realizable);
        } else if self.request.is_check() && answer.status() == Status::Cp {
            answer.prefix = Some(answer.order + 1);
        } else if self.request.is_check() {
            answer.prefix = decided(self.solver.realizable_prefix(moments))?;
        }
        Ok(())
    }
}

fn decided<A>(result: Result<A, Error>) -> Result<Option<A>, Error> {
    if let Err(Error::Undecided(_)) = result { Ok(None) } else { result.map(Some) }
}
