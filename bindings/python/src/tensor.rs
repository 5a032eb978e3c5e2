//! What is read off a tensor without solving it: its entries, the paper's `y` and `H₁` to `H₄`, and its dense layout.

use bincp::front::numbers::fraction_bits;
use bincp::{AnyProblem, BinaryTensor, Number};
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::answer::fraction;
use crate::arguments::Options;
use crate::{problem, value_error};

/// A GiB. The library holds every place of a matrix as a fraction, and running out of memory would abort.
const MOST_MATRIX_BITS: u64 = 8 << 30;

#[derive(Clone, Copy)]
enum Part {
    Entries,
    Y,
    Hankel(fn(&BinaryTensor) -> Vec<Number>),
}

/// A Hankel matrix has one number on each antidiagonal.
macro_rules! hankel {
    ($matrix:ident) => {
        Part::Hankel(|tensor| {
            let matrix = tensor.$matrix();
            let places = 0..(2 * matrix.nrows()).saturating_sub(1);
            places.map(|k| matrix[(k / 2, k.div_ceil(2))].clone()).collect()
        })
    };
}

#[derive(IntoPyObject)]
pub enum Values {
    Floats(Vec<f64>),
    Fractions(Vec<(String, String)>),
}

/// The numbers of the `part` that the options name; for a matrix, one for each antidiagonal.
#[pyfunction]
pub fn tensor_part(entries: &Bound<'_, PyAny>, options: Options) -> PyResult<Values> {
    let parts = [
        ("entries", Part::Entries),
        ("y", Part::Y),
        ("h1", hankel!(h1)),
        ("h2", hankel!(h2)),
        ("h3", hankel!(h3)),
        ("h4", hankel!(h4)),
    ];
    let part = options.choice("part", &parts)?.unwrap_or(Part::Entries);
    let AnyProblem::Tensor(tensor) = problem::read(entries, &options, &BinaryTensor::from_counts)? else {
        return Err(PyValueError::new_err("this is for a tensor: form must be \"entries\" or \"counts\""));
    };
    let numbers = entries.py().detach(|| match part {
        Part::Entries => Ok(tensor.entries().to_vec()),
        Part::Y => Ok(tensor.y()),
        Part::Hankel(antidiagonals) if matrix_bits(&tensor) <= MOST_MATRIX_BITS => Ok(antidiagonals(&tensor)),
        Part::Hankel(_) => Err(PyValueError::new_err("the exact matrix would take more than a GiB: use y")),
    })?;

    let doubles = BinaryTensor::new(vec![0.0; tensor.order() + 1]).map_err(value_error)?;
    let is_held = |x: &Number| x.to_f64().is_normal() || *x == 0.into();
    Ok(if tensor.tolerance() >= doubles.tolerance() && numbers.iter().all(is_held) {
        Values::Floats(numbers.iter().map(Number::to_f64).collect())
    } else {
        Values::Fractions(numbers.iter().map(fraction).collect())
    })
}

/// Each number of `y` fills d/4 places on average.
fn matrix_bits(tensor: &BinaryTensor) -> u64 {
    tensor.y().iter().map(fraction_bits).sum::<u64>() * tensor.order() as u64 / 4
}

/// Which entry each place of a flattened dense array holds.
#[pyfunction]
pub fn dense_places(py: Python<'_>, order: usize) -> PyResult<Bound<'_, PyArray1<u8>>> {
    let places = py.detach(|| {
        let numbered = BinaryTensor::new(0..=order)?;
        Ok(numbered.dense()?.map(|k| k.to_f64() as u8).collect())
    });
    Ok(PyArray1::from_vec(py, places.map_err(value_error)?))
}
