//! Python's entries, listed or dense, as the library's problem.

use bincp::{AnyProblem, BinaryTensor, Error, Moments, Number, Problem};
use numpy::{Element, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arguments::{Given, Options};
use crate::value_error;

/// The problem that the options `form`, `dense`, `support`, `tolerance` and `printed` make of the entries.
pub fn read(entries: &Bound<'_, PyAny>, options: &Options) -> PyResult<AnyProblem> {
    let form = options.choice("form", &["entries", "counts", "moments"].map(|form| (form, form)))?;
    let (support, is_dense) = (options.support()?, options.flag("dense")?);
    let listed = || entries.extract::<Vec<Given>>();
    let problem = match form {
        Some(form @ ("counts" | "moments")) if is_dense => {
            return Err(PyValueError::new_err(format!(
                "{form} must have one dimension: a dense array holds a tensor's entries"
            )));
        }
        Some("moments") => Moments::new(listed()?, support.unwrap_or_default()).map(AnyProblem::from),
        _ if support.is_some() => {
            return Err(PyValueError::new_err("support is for moments: add form=\"moments\""));
        }
        Some("counts") => BinaryTensor::from_counts(listed()?).map(AnyProblem::from),
        _ if is_dense => dense(entries)?.map(AnyProblem::from),
        _ => BinaryTensor::new(listed()?).map(AnyProblem::from),
    };
    let problem = match options.get::<Option<Given>>("tolerance")? {
        Some(tolerance) => problem.and_then(|problem| problem.with_tolerance(tolerance)),
        None if options.flag("printed")? => problem.map(AnyProblem::with_printed_tolerance),
        None => problem,
    };
    problem.map_err(value_error)
}

/// A dense array has up to 2²⁴ numbers, so the common types come as they are.
fn dense(entries: &Bound<'_, PyAny>) -> PyResult<Result<BinaryTensor, Error>> {
    fn of<N: Element + Clone + Into<Number>>(
        entries: &Bound<'_, PyAny>,
    ) -> Option<Result<BinaryTensor, Error>> {
        let array = entries.extract::<PyReadonlyArray1<N>>().ok()?;
        let numbers = array.as_slice().ok()?;
        Some(entries.py().detach(|| BinaryTensor::from_dense(numbers)))
    }
    match of::<f64>(entries).or_else(|| of::<f32>(entries)).or_else(|| of::<i64>(entries)) {
        Some(tensor) => Ok(tensor),
        None => {
            let numbers: Vec<Given> = entries.extract()?;
            Ok(entries.py().detach(|| BinaryTensor::from_dense(&numbers)))
        }
    }
}
