//! The compiled half of the Python package. `python/bincp` prepares its arguments and wraps its results.

#![deny(unsafe_code)]

mod answer;
mod arguments;
mod batch;
mod certificate;
mod chunks;
mod context;
#[allow(unsafe_code)]
mod environment;
mod polynomials;
mod problem;
mod request;
mod signals;
mod single;
mod sources;
mod tensor;

use bincp::front::Key;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

fn value_error(error: bincp::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_ORDER", bincp::limits::MAX_ORDER)?;
    module.add("MAX_DENSE_ORDER", bincp::limits::MAX_DENSE_ORDER)?;
    module.add("MAX_EXPONENT", bincp::limits::MAX_EXPONENT)?;
    module.add("MAX_LONG_ENTRIES", bincp::limits::MAX_LONG_ENTRIES)?;
    module.add("MAX_OBSERVATIONS", bincp::limits::MAX_OBSERVATIONS)?;
    module.add("MAX_BOUNDS", bincp::limits::MAX_BOUNDS)?;
    module.add("MAX_CUTS", bincp::limits::MAX_CUTS)?;
    module.add("MAX_COVARIANCE", bincp::limits::MAX_COVARIANCE)?;
    module.add("FIELDS", Key::ALL.iter().map(|key| key.name()).collect::<Vec<_>>())?;
    module.add_function(wrap_pyfunction!(context::call_in_standard_environment, module)?)?;
    module.add_function(wrap_pyfunction!(tensor::tensor_part, module)?)?;
    module.add_function(wrap_pyfunction!(tensor::dense_places, module)?)?;
    module.add_function(wrap_pyfunction!(polynomials::polynomial_values, module)?)?;
    module.add_function(wrap_pyfunction!(single::solve, module)?)?;
    module.add_function(wrap_pyfunction!(certificate::holds_for, module)?)?;
    module.add_function(wrap_pyfunction!(batch::run_batch, module)?)
}
