//! Puts a request's question to a solver, in one type of answer.

use std::borrow::Cow;
use std::sync::Arc;

use super::answer::{Answer, DensityAnswer, Outcome, Status};
use super::extras::Extras;
use super::request::{Question, Request};
use crate::answer::{Decomposition, Verdict};
use crate::error::{Error, Precision, Report};
use crate::problem::{AnyProblem, ExactNorm, HasData, Moments, Objective, Observations, Problem};
use crate::scalar::{Field, Number};
use crate::solver::Solver;

pub(super) struct Asker<'r, T> {
    request: &'r Request,
    pub solver: Solver<T>,
    /// The same, before a rule or a next moment was chosen.
    any_rule: Solver<T>,
    /// Whether a wider type will be asked for what this one cannot hold.
    pub has_fallback: bool,
}

impl<'r, T: Field> Asker<'r, T> {
    /// `solver` brings the precision, and the `request` all else.
    pub fn new(request: &'r Request, solver: Solver<T>, has_fallback: bool) -> Self {
        let mut any_rule = solver.method(request.method);
        if let Some(callback) = request.on_progress.as_ref().map(Arc::clone) {
            any_rule = any_rule.on_progress(move |progress| callback(progress));
        }
        let mut solver = any_rule.clone();
        if !matches!(request.question, Question::Density { .. }) {
            solver = request.nodes.into_iter().fold(solver, Solver::nodes);
            solver = request.family.into_iter().fold(solver, Solver::extend);
        }
        // A check is about the shortest decomposition, so it ignores the rule's side and `next`.
        if !request.is_check() || request.chooses_rule() {
            solver = request.next.iter().fold(solver.rule(request.rule), Solver::next);
            solver = request.between.iter().fold(solver, Solver::between);
            solver = request.through.iter().fold(solver, Solver::through);
        }
        Self { request, solver, any_rule, has_fallback }
    }

    /// An answer for each problem. Where they all need terms, they share the vector lanes.
    pub fn ask_all(&self, problems: &[AnyProblem], errors: &[&[Number]]) -> Vec<Result<Answer<T>, Error>> {
        if !problems.iter().all(|problem| self.wants_terms(problem)) {
            return problems.iter().zip(errors).map(|(problem, errors)| self.ask(problem, errors)).collect();
        }
        let verdicts = problems.iter().zip(self.solver.decompose_all(problems));
        verdicts
            .map(|(problem, verdict)| self.complete(problem, None, self.terms(problem, verdict)))
            .collect()
    }

    /// For the nearest point, the entries may have standard `errors` of their own.
    pub fn ask(&self, problem: &AnyProblem, errors: &[Number]) -> Result<Answer<T>, Error> {
        let solver = &self.solver;
        let mut asked = None;
        let outcome = match &self.request.question {
            _ if self.wants_terms(problem) => self.terms(problem, solver.decompose(problem)),
            Question::Nearest(objective) => {
                let objective = if errors.is_empty() {
                    Cow::Borrowed(objective)
                } else {
                    Cow::Owned(objective.clone().errors(errors))
                };
                if self.request.certify.is_some() {
                    ExactNorm::check(problem.data(), &objective)?;
                }
                solver.nearest_with(problem, asked.insert(objective)).map(Outcome::Nearest)
            }
            Question::Copositive => return self.copositive(problem),
            Question::Shares(points) => {
                solver.bounds(problem, points).map(|found| outcome_of(found, Outcome::Bounds))
            }
            Question::Quantiles(levels) => {
                solver.quantile_bounds(problem, levels).map(|found| outcome_of(found, Outcome::Bounds))
            }
            Question::Density { points, levels } => self.density(problem, points, levels),
            Question::Check { .. } | Question::Decompose | Question::Fit(_) => self.check(problem),
        };
        self.complete(problem, asked.as_deref(), outcome)
    }

    pub fn fit(&self, observations: &Observations) -> Result<Answer<T>, Error> {
        let rank = if let Question::Fit(rank) = self.request.question { rank } else { Default::default() };
        let outcome = match self.solver.fit_with(observations, rank) {
            Ok(mixture) if mixture.needs_wider_type() && self.has_fallback && !self.request.is_for_person => {
                return Err(Error::OutOfRange);
            }
            Err(Error::Undecided(report)) => Outcome::Undecided(report),
            mixture => Outcome::Mixture(mixture?.into()),
        };
        Ok(Answer {
            is_tensor: observations.kernel.is_binomial(),
            ..Answer::new(observations.order(), 0.into(), outcome)
        })
    }

    /// Every number is read exactly, so the answer has no tolerance.
    fn copositive(&self, problem: &AnyProblem) -> Result<Answer<T>, Error> {
        let AnyProblem::Tensor(form) = problem else {
            return Err(Error::BadArgument { name: "problems", index: 0, needed: "a form" });
        };
        let report = Report { precision: Precision::Rational, ..Report::default() };
        Ok(Answer::new(form.order(), 0.into(), Outcome::Copositivity(self.solver.copositive(form)?, report)))
    }

    fn wants_terms(&self, problem: &AnyProblem) -> bool {
        match self.request.question {
            Question::Check { terms_up_to: Some(order) } => !problem.is_exact() || problem.order() <= order,
            Question::Decompose => true,
            _ => false,
        }
    }

    fn terms(
        &self,
        problem: &AnyProblem,
        verdict: Result<Verdict<Decomposition<T>>, Error>,
    ) -> Result<Outcome<T>, Error> {
        let is_check = self.request.is_check();
        match verdict.map(with_terms) {
            // The verdict may be within reach where the terms are not.
            Ok(Outcome::Undecided(_)) if is_check && problem.is_exact() => self.check(problem),
            Err(Error::OutOfRange) if is_check && self.request.is_fixed() => self.check(problem),
            outcome => outcome,
        }
    }

    /// The verdict alone. A limit also gets its terms, if the request allows terms.
    fn check(&self, problem: &AnyProblem) -> Result<Outcome<T>, Error> {
        let may_find_terms = matches!(self.request.question, Question::Check { terms_up_to: Some(_) });
        Ok(match self.solver.check(problem)? {
            Verdict::Limit(_) if may_find_terms => with_terms(self.solver.decompose(problem)?),
            verdict => outcome_of(verdict, Outcome::Rank),
        })
    }

    fn density(
        &self,
        problem: &AnyProblem,
        points: &[Number],
        levels: &[Number],
    ) -> Result<Outcome<T>, Error> {
        let (moments, family) = problem.as_moments().zip(self.request.family).ok_or(Error::NodesOfTensor)?;
        let (density, status) = match self.solver.density(moments, family)? {
            Verdict::Cp(density) => (density, Status::Cp),
            Verdict::Limit(density) => (density, Status::Limit),
            Verdict::NotCp(witness) => return Ok(Outcome::NotCp(witness)),
            Verdict::Undecided(report) => return Ok(Outcome::Undecided(report)),
        };
        let values = points.iter().map(|x| density.at(x)).collect::<Result<_, _>>()?;
        // A density without mass, or with kernels too narrow for doubles, has values but no shares.
        let shares = points.iter().map(|x| density.cdf(x)).collect::<Result<_, _>>().unwrap_or_default();
        let quantiles = levels.iter().map(|level| density.quantile(level)).collect::<Result<_, _>>()?;
        let rules = self
            .request
            .nodes
            .map_or(Ok(Vec::new()), |nodes| self.solver.secondary_rules(&density, nodes))?;
        let wants_deviations = self.request.is_for_person && density.rank() > 1;
        let deviations =
            wants_deviations.then(|| self.deviations(moments, density.nodes())).flatten().unwrap_or_default();
        Ok(Outcome::Density(
            DensityAnswer { density, values, shares, quantiles, rules, deviations }.into(),
            status,
        ))
    }

    /// How many standard deviations each of the `nodes` lies from the mean of the `moments`.
    fn deviations(&self, moments: &Moments, nodes: &[T]) -> Option<Vec<f64>> {
        let found = self.any_rule.recurrence(moments).ok()?;
        let mean = found.alpha().first()?;
        let unit = found.beta().get(1).filter(|variance| **variance > variance.int(0))?.square_root();
        Some(nodes.iter().map(|node| node.minus(mean).absolute().over(&unit).to_double()).collect())
    }

    /// The outcome, with whatever else is reported beside it.
    fn complete(
        &self,
        problem: &AnyProblem,
        objective: Option<&Objective>,
        outcome: Result<Outcome<T>, Error>,
    ) -> Result<Answer<T>, Error> {
        let outcome = match outcome {
            Err(Error::Undecided(report)) => Outcome::Undecided(report),
            Ok(Outcome::Cp(terms)) if terms.needs_wider_type() && self.has_fallback => {
                return Err(Error::OutOfRange);
            }
            outcome => outcome?,
        };
        let Self { request, solver, any_rule, has_fallback } = self;
        Extras { request, solver, any_rule, has_fallback: *has_fallback, problem, objective }.add_to(outcome)
    }
}

fn with_terms<T>(verdict: Verdict<Decomposition<T>>) -> Outcome<T> {
    outcome_of(
        verdict,
        |terms, status| if status == Status::Cp { Outcome::Cp(terms) } else { Outcome::Limit(terms) },
    )
}

fn outcome_of<A, T>(verdict: Verdict<A>, found: fn(A, Status) -> Outcome<T>) -> Outcome<T> {
    match verdict {
        Verdict::Cp(answer) => found(answer, Status::Cp),
        Verdict::Limit(answer) => found(answer, Status::Limit),
        Verdict::NotCp(witness) => Outcome::NotCp(witness),
        Verdict::Undecided(report) => Outcome::Undecided(report),
    }
}
