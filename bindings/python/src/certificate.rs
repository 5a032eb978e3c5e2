//! Rebuilds a certificate from Python's numbers, and checks it in exact arithmetic.

use bincp::{AnyProblem, BinaryTensor, Copositivity, DistanceCertificate, FormCertificate, Number, Witness};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arguments::{Given, Options};
use crate::request::objective;
use crate::{problem, value_error};

/// Whether the certificate among the `options` holds for the `entries`.
#[pyfunction]
pub fn holds_for(entries: &Bound<'_, PyAny>, options: Options) -> PyResult<bool> {
    let py = entries.py();
    let problem = problem::read(entries, &options, &BinaryTensor::from_counts)?;
    let list = |name| options.get::<Vec<Given>>(name);
    if let Some(q) = options.get::<Option<Vec<Given>>>("q")? {
        let witness = Witness::new(list("factor")?, q).map_err(value_error)?;
        return Ok(py.detach(|| witness.holds_for(&problem)));
    }
    let AnyProblem::Tensor(tensor) = problem else {
        return Err(PyValueError::new_err("this certificate is for a tensor or a form, not for moments"));
    };
    if let Some(point) = options.get::<Option<[Given; 2]>>("point")? {
        let proof = Copositivity::NotCopositive(point.map(Number::from));
        return py.detach(|| proof.holds_for(&tensor)).map_err(value_error);
    }
    let of_form = FormCertificate::new(list("square")?, list("cuts")?).map_err(value_error)?;
    let Some(separator) = options.get::<Option<Vec<Given>>>("separator")? else {
        return py.detach(|| of_form.holds_for(&tensor)).map_err(value_error);
    };
    let bounds: [Given; 2] = options.get("bounds")?;
    let vectors: Vec<[Given; 2]> = options.get("vectors")?;
    let objective = objective(&options)?;
    py.detach(|| {
        DistanceCertificate::new(bounds, vectors, separator, of_form)?.holds_for(&tensor, &objective)
    })
    .map_err(value_error)
}
