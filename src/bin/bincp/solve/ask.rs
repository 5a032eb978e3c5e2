//! The questions that each verb puts to the library, in one type of answer.

use bincp::{
    AnyProblem, Basis, Decomposition, Error, Field, Moments, Number, Observations, Problem, Report, Rule,
    Solver, Verdict,
};

use crate::answer::{Answer, DensityAnswer, Outcome, Status};
use crate::args::{Places, Precision};
use crate::job::{Format, Job, Verb};

/// Past this order, `check` proves its verdict on exact rows without finding roots, and so gives no l and u.
const MAX_ORDER_WITH_ROOTS: usize = 64;
/// l and u as fractions take time cubic in the order or worse, and past this one they fill pages.
const MAX_ORDER_WITH_FRACTIONS: usize = 24;
/// The uncertainty takes d·r² steps. Past this many, which is about a second, it waits to be asked for.
const MAX_UNASKED_STEPS: usize = 2_000_000;
/// The printed tolerances of entries with 4 to 13 digits. Shorter ones such as 0.25 are seldom rounded, and longer ones are about as
/// good as they are taken to be.
const FEW_DIGITS: std::ops::Range<f64> = 7e-13..7e-3;

pub struct Asker<'j, T> {
    pub job: &'j Job,
    pub solver: Solver<T>,
    /// The same, before a rule or a next moment was chosen.
    pub any_rule: Solver<T>,
    /// Whether `solver` gives the lower rule, where there is one.
    pub gives_lower: bool,
    /// Whether a wider type will be asked for what this one cannot hold.
    pub has_fallback: bool,
}

impl<T: Field> Asker<'_, T> {
    /// An answer for each problem, whose row has these error `bars`. Where they all need terms, they share the vector lanes.
    pub fn ask_all(&self, problems: &[AnyProblem], bars: &[Vec<Number>]) -> Vec<Result<Answer<T>, Error>> {
        if problems.iter().all(|problem| self.wants_terms(problem)) {
            let verdicts = problems.iter().zip(self.solver.decompose_all(problems));
            verdicts
                .map(|(problem, verdict)| self.complete(problem, self.outcome(problem, verdict)))
                .collect()
        } else {
            problems.iter().zip(bars).map(|(problem, bars)| self.ask(problem, bars)).collect()
        }
    }

    pub fn ask(&self, problem: &AnyProblem, bars: &[Number]) -> Result<Answer<T>, Error> {
        let Job { objective, errors, .. } = self.job;
        let outcome = match self.job.verb {
            _ if self.wants_terms(problem) => self.outcome(problem, self.solver.decompose(problem)),
            Verb::Nearest if bars.is_empty() => {
                self.solver.nearest_with(problem, objective).map(Outcome::Nearest)
            }
            Verb::Nearest => {
                self.solver.nearest_with(problem, &objective.clone().errors(bars)).map(Outcome::Nearest)
            }
            Verb::Bounds => self.bounds(problem),
            Verb::Density => self.density(problem),
            _ => self.check(problem),
        };
        let errors = if bars.is_empty() { errors } else { bars }.iter().cycle().take(problem.order() + 1);
        Ok(Answer { errors: errors.cloned().collect(), ..self.complete(problem, outcome)? })
    }

    pub fn fit(&self, observations: &Observations) -> Result<Answer<T>, Error> {
        let outcome = match self.solver.fit_with(observations, self.job.rank.unwrap_or_default()) {
            // A person is not shown the expected counts that underflow.
            Ok(mixture)
                if mixture.needs_wider_type() && self.has_fallback && self.job.format != Format::Text =>
            {
                return Err(Error::OutOfRange);
            }
            Err(Error::Undecided(report)) => Outcome::Undecided(report),
            mixture => Outcome::Mixture(mixture?.into()),
        };
        Ok(Answer::new(observations.order(), 0.into(), outcome))
    }

    fn wants_terms(&self, problem: &AnyProblem) -> bool {
        match self.job.verb {
            Verb::Check => {
                !problem.is_exact() || problem.order() <= MAX_ORDER_WITH_ROOTS || self.job.wants_plot
            }
            Verb::Decompose => true,
            Verb::Nearest | Verb::Fit | Verb::Bounds | Verb::Density => false,
        }
    }

    fn outcome(
        &self,
        problem: &AnyProblem,
        verdict: Result<Verdict<Decomposition<T>>, Error>,
    ) -> Result<Outcome<T>, Error> {
        match verdict.map(with_terms) {
            // The verdict may be within reach where the terms are not.
            Ok(Outcome::Undecided(_)) if self.job.verb == Verb::Check && problem.is_exact() => {
                self.check(problem)
            }
            Err(Error::OutOfRange) if self.job.verb == Verb::Check && self.is_fixed() => self.check(problem),
            outcome => outcome,
        }
    }

    fn check(&self, problem: &AnyProblem) -> Result<Outcome<T>, Error> {
        Ok(match self.solver.check(problem)? {
            Verdict::Cp(summary) => Outcome::CpOfRank(summary),
            Verdict::NotCp(witness) => Outcome::NotCp(witness),
            Verdict::Undecided(report) => Outcome::Undecided(report),
            _ => with_terms(self.solver.decompose(problem)?),
        })
    }

    fn bounds(&self, problem: &AnyProblem) -> Result<Outcome<T>, Error> {
        let verdict = match &self.job.places {
            Places { at, .. } if !at.is_empty() => self.solver.bounds(problem, at)?,
            Places { quantile, .. } => self.solver.quantile_bounds(problem, quantile)?,
        };
        Ok(outcome_of(
            verdict,
            |bounds| Outcome::Bounds(bounds, Status::Cp),
            |bounds| Outcome::Bounds(bounds, Status::Limit),
        ))
    }

    fn density(&self, problem: &AnyProblem) -> Result<Outcome<T>, Error> {
        let (moments, family) = problem.as_moments().zip(self.job.family).ok_or(Error::NodesOfTensor)?;
        let (density, status) = match self.solver.density(moments, family)? {
            Verdict::Cp(density) => (density, Status::Cp),
            Verdict::Limit(density) => (density, Status::Limit),
            Verdict::NotCp(witness) => return Ok(Outcome::NotCp(witness)),
            Verdict::Undecided(report) => return Err(Error::Undecided(report)),
            _ => return Err(Error::Undecided(Report::default())),
        };
        let values = self.job.places.at.iter().map(|x| density.at(x)).collect::<Result<_, _>>()?;
        let rules =
            self.job.nodes.map_or(Ok(Vec::new()), |nodes| self.solver.secondary_rules(&density, nodes))?;
        let is_told = self.job.format == Format::Text && density.rank() > 1;
        let deviations =
            is_told.then(|| self.deviations(moments, density.nodes())).flatten().unwrap_or_default();
        Ok(Outcome::Density(DensityAnswer { density, values, rules, deviations }.into(), status))
    }

    /// How many standard deviations each of the `nodes` lies from the mean of the `moments`.
    fn deviations(&self, moments: &Moments, nodes: &[T]) -> Option<Vec<f64>> {
        let found = self.any_rule.recurrence(moments).ok()?;
        let mean = found.alpha().first()?;
        let unit = found.beta().get(1).filter(|variance| **variance > variance.int(0))?.square_root();
        Some(nodes.iter().map(|node| node.minus(mean).absolute().over(&unit).into().to_f64()).collect())
    }

    fn is_fixed(&self) -> bool {
        self.job.precision != Precision::Auto
    }

    /// l and u are the next moments of the lower and the upper rule, and have the errors of those.
    fn range_errors(&self, problem: &AnyProblem, answer: &Answer<T>) -> [Option<T>; 2] {
        let Some(range) = answer.terms().and_then(Decomposition::next_range) else { return [None, None] };
        [(Rule::Lower, range.lower()), (Rule::Upper, range.upper())].map(|(rule, end)| {
            let errors = if range.lower() == range.upper() || rule == Rule::Lower && self.gives_lower {
                answer.uncertainty.clone()
            } else {
                let solver = end.map(|_| self.any_rule.clone().rule(rule))?;
                solver.uncertainty(problem, solver.decompose(problem).ok()?.cp()?).ok()
            };
            errors?.next_moment_error().cloned()
        })
    }

    /// The outcome, with whatever else is reported beside it.
    fn complete(&self, problem: &AnyProblem, outcome: Result<Outcome<T>, Error>) -> Result<Answer<T>, Error> {
        let outcome = match outcome {
            Err(Error::Undecided(report)) => Outcome::Undecided(report),
            outcome => outcome?,
        };
        let mut answer = Answer::new(problem.order(), problem.tolerance().clone(), outcome);
        if let Some(tolerance) = answer.density().map(|smooth| smooth.density.tolerance().clone()) {
            answer.tolerance = tolerance;
        }
        if let Outcome::NotCp(witness) = &answer.outcome
            && self.job.basis != Basis::Powers
        {
            answer.coefficients = witness.coefficients(problem);
        }
        if let Outcome::Cp(terms) = &answer.outcome {
            if terms.needs_wider_type() && self.has_fallback {
                return Err(Error::OutOfRange);
            }
            let is_modest = problem.is_exact() && answer.order <= MAX_ORDER_WITH_FRACTIONS;
            if terms.next_range().is_some() && is_modest && !self.is_fixed() && self.job.format != Format::Csv
            {
                answer.exact_range = self.solver.exact_next_range(problem)?;
            }
        }
        if let Some(terms) = answer.terms() {
            let is_seen = self.job.format == Format::Text
                && !problem.is_exact()
                && !self.job.has_points
                && self.job.family.is_none();
            let has_few_digits = is_seen
                && self.job.tolerance.is_none()
                && answer.nearest().is_none()
                && FEW_DIGITS.contains(&problem.clone().with_printed_tolerance().tolerance().to_f64());
            if self.job.wants_uncertainty
                || is_seen && answer.order * terms.rank().pow(2) <= MAX_UNASKED_STEPS
            {
                answer.uncertainty = match self.solver.uncertainty(problem, terms) {
                    Err(Error::OutOfRange) if !self.has_fallback && !self.job.wants_uncertainty => None,
                    found => decided(found)?,
                };
                if is_seen && answer.nearest().is_none() && !self.job.chooses_rule {
                    answer.range_errors = self.range_errors(problem, &answer);
                }
            }
            answer.has_few_digits = has_few_digits;
        }
        if let Some(moments) = problem.as_moments() {
            if self.job.wants_recurrence {
                answer.recurrence = decided(self.solver.recurrence(moments))?;
                answer.prefix = answer.recurrence.as_ref().map(|recurrence| recurrence.realizable());
            } else if self.job.verb == Verb::Check && answer.status() == Status::Cp {
                answer.prefix = Some(answer.order + 1);
            } else if self.job.verb == Verb::Check {
                answer.prefix = decided(self.solver.realizable_prefix(moments))?;
            }
        }
        Ok(answer)
    }
}

fn with_terms<T>(verdict: Verdict<Decomposition<T>>) -> Outcome<T> {
    outcome_of(verdict, Outcome::Cp, Outcome::Limit)
}

fn outcome_of<A, T>(verdict: Verdict<A>, cp: fn(A) -> Outcome<T>, limit: fn(A) -> Outcome<T>) -> Outcome<T> {
    match verdict {
        Verdict::Cp(answer) => cp(answer),
        Verdict::Limit(answer) => limit(answer),
        Verdict::NotCp(witness) => Outcome::NotCp(witness),
        Verdict::Undecided(report) => Outcome::Undecided(report),
        _ => Outcome::Undecided(Report::default()),
    }
}

/// What is said beside an answer is left out where the precision cannot tell.
fn decided<A>(result: Result<A, Error>) -> Result<Option<A>, Error> {
    if let Err(Error::Undecided(_)) = result { Ok(None) } else { result.map(Some) }
}
