//! One problem: it is read from Python, answered without the GIL, and handed back.

use std::sync::Arc;

use bincp::front::{Question, Service};
use bincp::{AnyProblem, Number, Problem};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::Converter;
use crate::arguments::Options;
use crate::problem::{self, Form};
use crate::request::request;
use crate::signals::Signals;
use crate::{sources, value_error};

/// The fields of an `Answer`. `decimal` makes a number of the text of one that is wider than a float.
#[pyfunction]
pub fn solve<'py>(
    entries: &Bound<'py, PyAny>,
    options: Options<'py>,
    decimal: Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyDict>> {
    let signals = Arc::new(Signals::new());
    let converter = Converter(decimal);
    let request = request(&options, &converter, Arc::new(signals.watch()))?;
    let service = Service::new(&request);
    let (answer, estimated_error) = if let Question::Fit(_) = request.question {
        let observations = problem::observations(entries, &options)?;
        (entries.py().detach(|| service.fit(&observations)), None)
    } else {
        // What a signal handler raised comes before the error that it caused.
        let read = read(entries, &options, &service);
        let (problem, estimated_error) = signals.finish().and(read)?;
        if request.wants_recurrence && problem.as_moments().is_none() {
            return Err(PyValueError::new_err("recurrence is for moments: add form=\"moments\""));
        }
        (entries.py().detach(|| service.ask(&problem, &[])), estimated_error)
    };
    signals.finish()?;

    let answer = answer.map_err(value_error)?;
    let fields = converter.answer(&answer, &request)?;
    if let Some(error) = estimated_error {
        fields.set_item("estimated_error", converter.size(&error)?)?;
    }
    Ok(fields)
}

/// The entries that the question is about, and the estimated error of those of a weight function.
fn read(
    entries: &Bound<'_, PyAny>,
    options: &Options,
    service: &Service,
) -> PyResult<(AnyProblem, Option<Number>)> {
    let (problem, error) = match Form::of(options)? {
        Form::Points => (sources::points(entries, options, service)?.into(), None),
        Form::Weight => {
            let (moments, error) = sources::weight(entries, options, service)?;
            (moments.into(), Some(error))
        }
        _ => (problem::read(entries, options, &|counts| service.tensor_of_counts(counts))?, None),
    };
    Ok((service.leading(problem).map_err(value_error)?, error))
}
