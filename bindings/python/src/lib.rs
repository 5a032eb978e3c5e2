//! The compiled half of the Python package. `python/bincp` prepares its arguments and wraps its results.

#![deny(unsafe_code)]

mod answer;
mod arguments;
mod batch;
mod signals;
mod single;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

fn value_error(error: bincp::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_ORDER", bincp::limits::MAX_ORDER)?;
    module.add_function(wrap_pyfunction!(single::solve, module)?)?;
    module.add_function(wrap_pyfunction!(batch::invert, module)?)
}
