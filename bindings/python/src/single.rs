//! One problem, answered in the narrowest type that holds the answer.

use std::sync::Arc;

use bincp::{
    AnyProblem, BigFloat, DoubleDouble, Error, Family, Field, Method, Mixture, Norm, Number, Objective,
    Problem, Rule, Solver, Verdict,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::{Answer, Fields, Found, Smooth};
use crate::arguments::{Given, Options};
use crate::extras::Wanted;
use crate::problem::{self, Form};
use crate::signals::Signals;
use crate::{sources, value_error};

#[derive(FromPyObject)]
enum Precision {
    Bits(u32),
    Named(String),
}

#[derive(Clone, Copy)]
enum Verb {
    Check,
    Decompose,
    Nearest,
    Shares,
    Quantiles,
    Density,
}

/// The fields of an `Answer`. `decimal` makes a number of the text of one that is wider than a float.
#[pyfunction]
pub fn solve<'py>(
    entries: &Bound<'py, PyAny>,
    options: Options<'py>,
    decimal: Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyDict>> {
    let call = Call { entries, question: Question::new(&options)?, options: &options, decimal };
    let name = match options.get("precision")? {
        Precision::Bits(bits) => return call.answer(Solver::fixed().bits(bits), false),
        Precision::Named(name) => name,
    };
    match (name.as_str(), options.get("digits")?) {
        ("f64", _) => call.answer(Solver::<f64>::fixed(), false),
        ("dd", _) => call.answer(Solver::<DoubleDouble>::fixed(), false),
        ("auto", Some(digits)) => call.answer(Solver::new().digits(digits), false),
        ("auto", None) => call.answer(Solver::<f64>::new(), true),
        _ => Err(PyValueError::new_err(format!(
            "precision must be \"auto\", \"f64\", \"dd\" or a number of bits, not {name:?}"
        ))),
    }
}

struct Call<'a, 'py> {
    entries: &'a Bound<'py, PyAny>,
    options: &'a Options<'py>,
    question: Question,
    decimal: Bound<'py, PyAny>,
}

impl<'py> Call<'_, 'py> {
    fn answer<T: Field>(&self, solver: Solver<T>, may_widen: bool) -> PyResult<Bound<'py, PyDict>> {
        let (py, question, solver) = (self.entries.py(), &self.question, self.question.set_up(solver));
        if self.options.flag("fit")? {
            return self.fit(&solver, may_widen);
        }
        let read = self.problem(&solver);
        let (problem, estimated_error) = question.signals.finish().and(read)?;
        let fields = Fields::new(self.decimal.clone(), &problem, self.options.flag("uncertainty")?);
        estimated_error.iter().try_for_each(|error| fields.size("estimated_error", error))?;
        let found = question.ask(py, &solver, &problem)?;
        let is_too_narrow = match &found {
            Ok((Answer::Decomposed(Verdict::Cp(terms)), _)) => terms.needs_wider_type(),
            found => found.as_ref().is_err_and(Error::needs_wider_type),
        };
        if may_widen && is_too_narrow {
            return fields.of(question.ask(py, &question.set_up(Solver::<BigFloat>::new()), &problem)?);
        }
        fields.of(found)
    }

    fn fit<T: Field>(&self, solver: &Solver<T>, may_widen: bool) -> PyResult<Bound<'py, PyDict>> {
        let (observations, rank) = problem::observations(self.entries, self.options)?;
        let found = self.entries.py().detach(|| solver.fit_with(&observations, rank));
        self.question.signals.finish()?;
        if may_widen && found.as_ref().map_or_else(Error::needs_wider_type, Mixture::needs_wider_type) {
            return self.answer(Solver::<BigFloat>::new(), false);
        }
        Fields::of_counts(self.decimal.clone(), observations.order())
            .of_mixture(found.as_ref().map_err(Error::clone))
    }

    /// The entries that the question is about, and the estimated error of those of a weight function.
    fn problem<T: Field>(&self, solver: &Solver<T>) -> PyResult<(AnyProblem, Option<Number>)> {
        let (problem, error): (AnyProblem, _) = match Form::of(self.options)? {
            Form::Points => (sources::points(self.entries, self.options, solver)?.into(), None),
            Form::Weight => {
                let (moments, error) = sources::weight(self.entries, self.options, solver)?;
                (moments.into(), Some(error))
            }
            _ => (problem::read(self.entries, self.options)?, None),
        };
        match problem.as_moments() {
            Some(moments) => Ok((solver.leading(moments).map_err(value_error)?.into(), error)),
            None if self.question.wanted.recurrence => {
                Err(PyValueError::new_err("recurrence is for moments: add form=\"moments\""))
            }
            None => Ok((problem, error)),
        }
    }
}

struct Question {
    verb: Verb,
    method: Method,
    rule: Rule,
    /// For a density, those of each kernel.
    nodes: Option<usize>,
    family: Option<Family>,
    next: Option<Given>,
    /// The points or the levels of bounds, or the points of a density.
    asked: Vec<Number>,
    objective: Objective,
    wanted: Wanted,
    signals: Arc<Signals>,
}

impl Question {
    fn new(options: &Options) -> PyResult<Self> {
        let verbs = [
            ("check", Verb::Check),
            ("decompose", Verb::Decompose),
            ("nearest", Verb::Nearest),
            ("shares", Verb::Shares),
            ("quantiles", Verb::Quantiles),
            ("density", Verb::Density),
        ];
        let methods = [("jacobi", Method::Jacobi), ("companion", Method::Companion)];
        let norms = [
            ("hilbert-schmidt", Norm::HilbertSchmidt),
            ("relative", Norm::Relative),
            ("chi-square", Norm::ChiSquare),
        ];
        let objective = Objective::new().keep(options.get::<Option<Vec<usize>>>("keep")?.unwrap_or_default());
        let objective = options.choice("norm", &norms)?.into_iter().fold(objective, Objective::norm);
        let weights: Option<Vec<Given>> = options.get("weights")?;
        let objective = weights.into_iter().fold(objective, Objective::weights);
        let objective =
            options.get::<Option<Vec<Given>>>("errors")?.into_iter().fold(objective, Objective::errors);
        let objective = options
            .get::<Option<Vec<Vec<Given>>>>("covariance")?
            .into_iter()
            .fold(objective, Objective::covariance);
        let asked: Option<Vec<Given>> = options.get("asked")?;
        Ok(Self {
            verb: options.choice("verb", &verbs)?.unwrap_or(Verb::Check),
            method: options.choice("method", &methods)?.unwrap_or_default(),
            rule: options.rule()?,
            nodes: options.get("nodes")?,
            family: options.family()?,
            next: options.get("next")?,
            asked: asked.into_iter().flatten().map(Number::from).collect(),
            objective: options.get::<Option<usize>>("rank")?.into_iter().fold(objective, Objective::rank),
            wanted: Wanted::new(options)?,
            signals: Arc::new(Signals::new()),
        })
    }

    fn set_up<T: Field>(&self, solver: Solver<T>) -> Solver<T> {
        let solver = solver.method(self.method).rule(self.rule).on_progress(self.signals.watch());
        if let Verb::Density = self.verb {
            return solver;
        }
        let solver = self.family.into_iter().fold(solver, Solver::extend);
        self.next.iter().fold(self.nodes.into_iter().fold(solver, Solver::nodes), Solver::next)
    }

    fn density<T: Field>(&self, solver: &Solver<T>, problem: &AnyProblem) -> Result<Smooth<T>, Error> {
        let (moments, family) = problem.as_moments().zip(self.family).ok_or(Error::NodesOfTensor)?;
        let mut smooth =
            Smooth { verdict: solver.density(moments, family)?, values: Vec::new(), rules: Vec::new() };
        if let Some(density) = smooth.verdict.cp().or(smooth.verdict.limit()) {
            smooth.values = self.asked.iter().map(|x| density.at(x)).collect::<Result<_, _>>()?;
            smooth.rules =
                self.nodes.map_or(Ok(Vec::new()), |nodes| solver.secondary_rules(density, nodes))?;
        }
        Ok(smooth)
    }

    /// Computes without the GIL. The outer error is what a signal handler raised.
    fn ask<T: Field>(&self, py: Python<'_>, solver: &Solver<T>, problem: &AnyProblem) -> PyResult<Found<T>> {
        let answer = py.detach(|| {
            let answer = match self.verb {
                Verb::Check => Answer::Checked(solver.check(problem)?),
                Verb::Decompose => Answer::Decomposed(solver.decompose(problem)?),
                Verb::Nearest => Answer::Nearest(solver.nearest_with(problem, &self.objective)?),
                Verb::Density => Answer::Smooth(self.density(solver, problem)?.into()),
                Verb::Shares => Answer::Bounded(solver.bounds(problem, &self.asked)?),
                Verb::Quantiles => Answer::Bounded(solver.quantile_bounds(problem, &self.asked)?),
            };
            let extras = self.wanted.find(solver, problem, &answer)?;
            Ok((answer, extras))
        });
        self.signals.finish().map(|()| answer)
    }
}
