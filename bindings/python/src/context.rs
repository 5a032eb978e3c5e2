//! The standard floating-point environment as a context manager.
//!
//! It goes around a whole Python function, because NumPy's conversions also raise and clear flags.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::environment::{Standard, c99};

/// NumPy has `long double`, which needs the C99 guard everywhere. That is the outer one, so it is dropped last.
#[pyclass]
pub struct StandardEnvironment(Option<(Standard, c99::Guard)>);

#[pymethods]
impl StandardEnvironment {
    #[new]
    fn new() -> Self {
        Self(None)
    }

    fn __enter__(&mut self) {
        let outer = c99::Guard::enter();
        self.0 = Some((Standard::enter(), outer));
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&mut self, _exception: &Bound<'_, PyTuple>) {
        self.0 = None;
    }
}
