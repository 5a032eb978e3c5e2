//! Python's entries, listed or dense, as the library's problem.

use bincp::{AnyProblem, Basis, BinaryTensor, Error, Moments, Number, Observations, Problem, Support};
use numpy::{Element, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arguments::{Given, Options};
use crate::value_error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Entries,
    Counts,
    Moments,
    Recurrence,
    Points,
    Weight,
}

impl Form {
    pub fn of(options: &Options) -> PyResult<Self> {
        let forms = [
            ("entries", Self::Entries),
            ("counts", Self::Counts),
            ("moments", Self::Moments),
            ("recurrence", Self::Recurrence),
            ("points", Self::Points),
            ("weight", Self::Weight),
        ];
        let form = options.choice("form", &forms)?.unwrap_or(Self::Entries);
        let refuse = |message: &'static str| Err(PyValueError::new_err(message));
        match form {
            Self::Counts if options.flag("dense")? => {
                refuse("counts must have one dimension: a dense array holds a tensor's entries")
            }
            Self::Moments if options.flag("dense")? => {
                refuse("moments must have one dimension: a dense array holds a tensor's entries")
            }
            Self::Entries | Self::Counts if options.support()?.is_some() => {
                refuse("support is for moments: add form=\"moments\"")
            }
            _ if form != Self::Moments && options.basis()?.is_some() => {
                refuse("basis is for form=\"moments\"")
            }
            Self::Points | Self::Weight if options.family()?.is_some() => {
                refuse("extend is for moments and recurrences: points and weights give any nodes themselves")
            }
            _ => Ok(form),
        }
    }
}

/// The problem that the options `form`, `dense`, `basis`, `support`, `tolerance` and `printed` make of a list. A question may have its own
/// limit on the size of a `tensor_of_counts`.
pub fn read(
    entries: &Bound<'_, PyAny>,
    options: &Options,
    tensor_of_counts: &dyn Fn(Vec<Number>) -> Result<BinaryTensor, Error>,
) -> PyResult<AnyProblem> {
    let support = options.support()?;
    let listed = || entries.extract::<Vec<Given>>();
    let problem = match Form::of(options)? {
        Form::Entries if options.flag("dense")? => dense(entries)?.map(AnyProblem::from),
        Form::Entries => BinaryTensor::new(listed()?).map(AnyProblem::from),
        Form::Counts => {
            tensor_of_counts(listed()?.into_iter().map(Number::from).collect()).map(AnyProblem::from)
        }
        Form::Moments => {
            let basis = options.basis()?.unwrap_or_default();
            Moments::in_basis(listed()?, &basis, support.unwrap_or(basis.default_support(options.family()?)))
                .map(AnyProblem::from)
        }
        Form::Recurrence => {
            let [alpha, beta]: [Vec<Given>; 2] = entries.extract()?;
            let usual = options.family()?.map(|family| Basis::Powers.default_support(Some(family)));
            Moments::from_recurrence(alpha, beta, support.or(usual).unwrap_or(Support::line()))
                .map(AnyProblem::from)
        }
        Form::Points | Form::Weight => return Err(PyValueError::new_err("this form has no list of entries")),
    };
    let problem = match options.get::<Option<Given>>("tolerance")? {
        Some(tolerance) => problem.and_then(|problem| problem.with_tolerance(tolerance)),
        None if options.flag("printed")? => problem.map(AnyProblem::with_printed_tolerance),
        None => problem,
    };
    problem.map_err(value_error)
}

/// A histogram, or pairs of successes and trials, or of counts and exposures.
pub fn observations(entries: &Bound<'_, PyAny>, options: &Options) -> PyResult<Observations> {
    if options.flag("dense")? {
        return Err(PyValueError::new_err("counts must have one dimension: for pairs, add form=\"trials\""));
    }
    let observations = match options
        .choice("form", &["counts", "trials", "exposures"].map(|form| (form, form)))?
    {
        Some("trials") => Observations::from_trials(entries.extract::<Vec<(usize, usize)>>()?),
        Some("exposures") => Observations::from_exposures(entries.extract::<Vec<(usize, Given)>>()?),
        _ if options.flag("poisson")? => Observations::from_poisson_counts(entries.extract::<Vec<Given>>()?),
        _ => Observations::from_counts(entries.extract::<Vec<Given>>()?),
    };
    observations.map_err(value_error)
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
