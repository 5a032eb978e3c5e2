//! `check`, `decompose` and `nearest`: one problem, answered in the narrowest type that holds the answer.

use std::ops::ControlFlow;
use std::sync::Arc;

use bincp::{
    AnyProblem, BigFloat, BinaryTensor, DoubleDouble, Error, Field, Method, Moments, Norm, Objective,
    Problem, Rule, Solver, Verdict,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::{Answer, Fields};
use crate::arguments::{Given, Options};
use crate::signals::Signals;
use crate::value_error;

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
}

/// The fields of an `Answer`. `decimal` makes a number of the text of one that is wider than a float.
#[pyfunction]
pub fn solve<'py>(
    entries: Vec<Given>,
    options: Options,
    decimal: Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyDict>> {
    let form = options.choice("form", &["entries", "counts", "moments"].map(|form| (form, form)))?;
    let problem = match (form, options.support()?) {
        (Some("moments"), support) => {
            Moments::new(entries, support.unwrap_or_default()).map(AnyProblem::from)
        }
        (_, Some(_)) => return Err(PyValueError::new_err("support is for moments: add form=\"moments\"")),
        (Some("counts"), None) => BinaryTensor::from_counts(entries).map(AnyProblem::from),
        (_, None) => BinaryTensor::new(entries).map(AnyProblem::from),
    };
    let mut tolerance = options.get::<Option<Given>>("tolerance")?.into_iter();
    let problem = problem
        .and_then(|problem| tolerance.try_fold(problem, AnyProblem::with_tolerance))
        .map_err(value_error)?;
    Question::new(&problem, &options)?.answer(Fields::new(decimal, &problem))
}

struct Question<'a> {
    problem: &'a AnyProblem,
    verb: Verb,
    precision: Precision,
    digits: Option<usize>,
    method: Method,
    rule: Rule,
    next: Option<Given>,
    objective: Objective,
    signals: Arc<Signals>,
}

impl<'a> Question<'a> {
    fn new(problem: &'a AnyProblem, options: &Options) -> PyResult<Self> {
        let verbs = [("check", Verb::Check), ("decompose", Verb::Decompose), ("nearest", Verb::Nearest)];
        let methods = [("jacobi", Method::Jacobi), ("companion", Method::Companion)];
        let norms = [
            ("hilbert-schmidt", Norm::HilbertSchmidt),
            ("relative", Norm::Relative),
            ("chi-square", Norm::ChiSquare),
        ];
        let objective = Objective::new().keep(options.get::<Option<Vec<usize>>>("keep")?.unwrap_or_default());
        let objective = options.choice("norm", &norms)?.into_iter().fold(objective, Objective::norm);
        let weights: Option<Vec<Given>> = options.get("weights")?;
        Ok(Self {
            problem,
            verb: options.choice("verb", &verbs)?.unwrap_or(Verb::Check),
            precision: options.get("precision")?,
            digits: options.get("digits")?,
            method: options.choice("method", &methods)?.unwrap_or_default(),
            rule: options.rule()?,
            next: options.get("next")?,
            objective: weights.into_iter().fold(objective, Objective::weights),
            signals: Arc::new(Signals::new()),
        })
    }

    fn answer<'py>(&self, fields: Fields<'py>) -> PyResult<Bound<'py, PyDict>> {
        let py = fields.py();
        let wide = || self.digits.into_iter().fold(Solver::<BigFloat>::new(), Solver::digits);
        let name = match &self.precision {
            Precision::Bits(bits) => return fields.of(self.ask(py, Solver::fixed().bits(*bits))?),
            Precision::Named(name) => name.as_str(),
        };
        match name {
            "f64" => fields.of(self.ask(py, Solver::<f64>::fixed())?),
            "dd" => fields.of(self.ask(py, Solver::<DoubleDouble>::fixed())?),
            "auto" if self.digits.is_some() => fields.of(self.ask(py, wide())?),
            "auto" => match self.ask(py, Solver::<f64>::new())? {
                Err(error) if error.needs_wider_type() => fields.of(self.ask(py, wide())?),
                Ok(Answer::Decomposed(Verdict::Cp(terms))) if terms.needs_wider_type() => {
                    fields.of(self.ask(py, wide())?)
                }
                answer => fields.of(answer),
            },
            _ => Err(PyValueError::new_err(format!(
                "precision must be \"auto\", \"f64\", \"dd\" or a number of bits, not {name:?}"
            ))),
        }
    }

    /// Computes without the GIL. The outer error is what a signal handler raised.
    fn ask<T: Field>(&self, py: Python<'_>, solver: Solver<T>) -> PyResult<Result<Answer<T>, Error>> {
        let signals = Arc::clone(&self.signals);
        let solver =
            self.next.iter().fold(solver.method(self.method).rule(self.rule), Solver::next).on_progress(
                move |_| {
                    if signals.interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                },
            );
        let answer = py.detach(|| match self.verb {
            Verb::Check => {
                let verdict = solver.check(self.problem)?;
                let prefix = match self.problem.as_moments() {
                    Some(moments) if verdict.cp().is_some() => Some(moments.entries().len()),
                    Some(moments) => match solver.realizable_prefix(moments) {
                        Err(bincp::Error::Undecided(_)) => None,
                        prefix => Some(prefix?),
                    },
                    None => None,
                };
                Ok(Answer::Checked(verdict, prefix))
            }
            Verb::Decompose => solver.decompose(self.problem).map(Answer::Decomposed),
            Verb::Nearest => solver.nearest_with(self.problem, &self.objective).map(Answer::Nearest),
        });
        self.signals.finish().map(|()| answer)
    }
}
