//! Python's options as a request to the library.

use bincp::front::{Callback, METHODS, NORMS, Precision, Question, Request};
use bincp::{Number, Objective, Rank};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::answer::Converter;
use crate::arguments::{Given, Options};

pub fn request(options: &Options, converter: &Converter, on_progress: Callback) -> PyResult<Request> {
    Ok(Request {
        question: question(options)?,
        method: options.choice("method", &METHODS)?.unwrap_or_default(),
        rule: options.rule()?,
        nodes: options.get("nodes")?,
        family: options.family()?,
        next: options.get::<Option<Given>>("next")?.map(Number::from),
        between: options.get::<Option<Given>>("between")?.map(Number::from),
        through: options.get::<Option<Given>>("through")?.map(Number::from),
        certify: options.flag("certify")?.then(|| converter.as_shown()),
        precision: precision(options)?,
        wants_exact_range: true,
        tries_the_line: options.support()?.is_none(),
        wants_uncertainty: options.flag("uncertainty")?,
        wants_recurrence: options.flag("recurrence")?,
        is_for_person: false,
        on_progress: Some(on_progress),
    })
}

fn question(options: &Options) -> PyResult<Question> {
    let numbers = |name| -> PyResult<Vec<Number>> {
        Ok(options.get::<Option<Vec<Given>>>(name)?.into_iter().flatten().map(Number::from).collect())
    };
    let asked = numbers("asked")?;
    Ok(match options.get::<String>("verb")?.as_str() {
        "check" => Question::Check { terms_up_to: None },
        "decompose" => Question::Decompose,
        "nearest" => Question::Nearest(objective(options)?),
        "copositive" => Question::Copositive,
        "fit" => Question::Fit(rank(options)?),
        "shares" => Question::Shares(asked),
        "quantiles" => Question::Quantiles(asked),
        "density" => Question::Density { points: asked, levels: numbers("levels")? },
        verb => return Err(PyValueError::new_err(format!("there is no question {verb:?}"))),
    })
}

pub fn objective(options: &Options) -> PyResult<Objective> {
    let mut objective = Objective::new().keep(options.get::<Option<Vec<usize>>>("keep")?.unwrap_or_default());
    if let Some(norm) = options.choice("norm", &NORMS)? {
        objective = objective.norm(norm);
    }
    if let Some(weights) = options.get::<Option<Vec<Given>>>("weights")? {
        objective = objective.weights(weights);
    }
    if let Some(errors) = options.get::<Option<Vec<Given>>>("errors")? {
        objective = objective.errors(errors);
    }
    if let Some(rows) = options.get::<Option<Vec<Vec<Given>>>>("covariance")? {
        objective = objective.covariance(rows);
    }
    if let Some(rank) = options.get("rank")? {
        objective = objective.rank(rank);
    }
    if let Some(nodes) = options.get::<Option<Vec<Given>>>("starting_at")? {
        objective = objective.starting_at(nodes);
    }
    Ok(objective)
}

/// The rank of a fit, which `rank` or `criterion` chooses.
fn rank(options: &Options) -> PyResult<Rank> {
    let criterion = options.choice("criterion", &[("aic", Rank::Aic), ("bic", Rank::Bic)])?;
    Ok(options.get::<Option<usize>>("rank")?.map(Rank::AtMost).or(criterion).unwrap_or_default())
}

/// A name is tried first, since it is the default and a failed try builds an exception.
#[derive(FromPyObject)]
enum GivenPrecision {
    Named(String),
    Bits(u32),
}

fn precision(options: &Options) -> PyResult<Precision> {
    let name = match options.get("precision")? {
        GivenPrecision::Bits(bits) => return Ok(Precision::Bits(bits)),
        GivenPrecision::Named(name) => name,
    };
    match (name.as_str(), options.get("digits")?) {
        ("f64", _) => Ok(Precision::Double),
        ("dd", _) => Ok(Precision::DoubleDouble),
        ("auto", Some(digits)) => Ok(Precision::Digits(digits)),
        ("auto", None) => Ok(Precision::Narrowest(None)),
        _ => Err(PyValueError::new_err(format!(
            "precision must be \"auto\", \"f64\", \"dd\" or a number of bits, not {name:?}"
        ))),
    }
}
