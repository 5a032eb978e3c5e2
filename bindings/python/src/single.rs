//! `check`, `decompose` and `nearest`: one problem, answered in the narrowest type that holds the answer.

use std::sync::Arc;

use bincp::{
    AnyProblem, BigFloat, DoubleDouble, Field, Method, Norm, Objective, Problem, Rule, Solver, Verdict,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::{Answer, Fields, Found};
use crate::arguments::{Given, Options};
use crate::extras::Wanted;
use crate::problem;
use crate::signals::Signals;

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
    entries: &Bound<'py, PyAny>,
    options: Options,
    decimal: Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyDict>> {
    let problem = problem::read(entries, &options)?;
    Question::new(&problem, &options)?.answer(Fields::new(decimal, &problem, options.flag("uncertainty")?))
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
    wanted: Wanted,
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
        let wanted = Wanted::new(options)?;
        if wanted.recurrence && problem.as_moments().is_none() {
            return Err(PyValueError::new_err("recurrence is for moments: add form=\"moments\""));
        }
        Ok(Self {
            problem,
            verb: options.choice("verb", &verbs)?.unwrap_or(Verb::Check),
            precision: options.get("precision")?,
            digits: options.get("digits")?,
            method: options.choice("method", &methods)?.unwrap_or_default(),
            rule: options.rule()?,
            next: options.get("next")?,
            objective: weights.into_iter().fold(objective, Objective::weights),
            wanted,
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
                Ok((Answer::Decomposed(Verdict::Cp(terms)), _)) if terms.needs_wider_type() => {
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
    fn ask<T: Field>(&self, py: Python<'_>, solver: Solver<T>) -> PyResult<Found<T>> {
        let solver = solver.method(self.method).rule(self.rule).on_progress(self.signals.watch());
        let solver = self.next.iter().fold(solver, Solver::next);
        let answer = py.detach(|| {
            let answer = match self.verb {
                Verb::Check => Answer::Checked(solver.check(self.problem)?),
                Verb::Decompose => Answer::Decomposed(solver.decompose(self.problem)?),
                Verb::Nearest => Answer::Nearest(solver.nearest_with(self.problem, &self.objective)?),
            };
            let extras = self.wanted.find(&solver, self.problem, &answer)?;
            Ok((answer, extras))
        });
        self.signals.finish().map(|()| answer)
    }
}
