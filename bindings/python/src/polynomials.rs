//! The orthogonal polynomials of a recurrence at many points.

use bincp::algo::{monic_values, orthonormal_values};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::value_error;

/// The values at each of the `points`, one point after another.
#[pyfunction]
pub fn polynomial_values<'py>(
    alpha: Vec<f64>,
    beta: Vec<f64>,
    points: PyReadonlyArray1<'py, f64>,
    orthonormal: bool,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let py = points.py();
    let mut values = Vec::new();
    let at = if orthonormal { orthonormal_values } else { monic_values };
    for x in points.as_array() {
        py.check_signals()?;
        values.extend(at(&alpha, &beta, x).map_err(value_error)?);
    }
    Ok(PyArray1::from_vec(py, values))
}
