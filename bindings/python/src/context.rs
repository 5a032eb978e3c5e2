//! The standard floating-point environment around a whole Python function, because NumPy's conversions also raise and clear flags.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::environment::{Standard, c99};

/// `function(*arguments, **keywords)`.
#[pyfunction]
pub fn call_in_standard_environment<'py>(
    function: &Bound<'py, PyAny>,
    arguments: &Bound<'py, PyTuple>,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyAny>> {
    // NumPy has `long double`, which needs the C99 guard everywhere.
    let _outer = c99::Guard::enter();
    let _inner = Standard::enter();
    function.call(arguments, Some(keywords))
}
