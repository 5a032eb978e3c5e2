//! Python's arguments as the library's types.

use bincp::front::numbers::{float_of_hexadecimal, fraction_of_hexadecimal};
use bincp::{Basis, Family, Number, Rule, Support};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyDict, PyFloat, PyString};

use crate::value_error;

/// A number as `_numbers.encode` sends it: a float, text, a fraction, or a significand with its power of two and its precision.
/// Integers cross in hexadecimal, because Python refuses to print long ones in decimal.
#[derive(Clone)]
pub struct Given(pub Number);

impl FromPyObject<'_, '_> for Given {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyFloat>() {
            return Ok(Self(object.extract::<f64>()?.into()));
        }
        if object.is_instance_of::<PyString>() {
            return object.extract::<&str>()?.parse().map(Self).map_err(value_error);
        }
        if object.len()? == 2 {
            let (above, below): (String, String) = object.extract()?;
            return fraction_of_hexadecimal(&above, &below).map(Self).map_err(value_error);
        }
        let (significand, exponent, bits): (String, i32, u32) = object.extract()?;
        float_of_hexadecimal(&significand, exponent, bits).map(Self).map_err(value_error)
    }
}

impl From<Given> for Number {
    fn from(given: Given) -> Self {
        given.0
    }
}

/// A call's options by name.
///
/// They are listed once, since each lookup in the dictionary would have to make a Python string of the name.
pub struct Options<'py> {
    given: Vec<(PyBackedStr, Bound<'py, PyAny>)>,
    none: Bound<'py, PyAny>,
}

impl<'py> FromPyObject<'_, 'py> for Options<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let dict = object.cast::<PyDict>()?;
        let mut given = Vec::with_capacity(dict.len());
        for (name, value) in dict.iter().filter(|(_, value)| !value.is_none()) {
            given.push((name.extract()?, value));
        }
        Ok(Self { given, none: object.py().None().into_bound(object.py()) })
    }
}

impl<'py> Options<'py> {
    /// An option, with any error led by its name. One that is left out is `None` to Python.
    pub fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<T> {
        let py = self.none.py();
        let found = self.given.iter().find(|(given, _)| given == name);
        found.map_or(&self.none, |(_, value)| value).extract::<T>().map_err(|error| {
            let error: PyErr = error.into();
            PyErr::from_type(error.get_type(py), format!("{name}: {}", error.value(py)))
        })
    }

    /// Whether an option is given and true.
    pub fn flag(&self, name: &str) -> PyResult<bool> {
        Ok(self.get::<Option<bool>>(name)?.unwrap_or(false))
    }

    /// The choice that an option names, if it names one.
    pub fn choice<T: Clone>(&self, name: &str, choices: &[(&str, T)]) -> PyResult<Option<T>> {
        let Some(given) = self.get::<Option<PyBackedStr>>(name)? else { return Ok(None) };
        if let Some((_, value)) = choices.iter().find(|(known, _)| given == *known) {
            return Ok(Some(value.clone()));
        }
        let names: Vec<&str> = choices.iter().map(|(known, _)| *known).collect();
        Err(PyValueError::new_err(format!("{name} must be one of {names:?}, not {:?}", &*given)))
    }

    pub fn rule(&self) -> PyResult<Rule> {
        let rules = [&[("auto", Rule::Auto)], Rule::NAMED].concat();
        Ok(self.choice("rule", &rules)?.unwrap_or_default())
    }

    /// The family that `extend` or `kernel` names.
    pub fn family(&self) -> PyResult<Option<Family>> {
        Ok(self.choice("extend", Family::NAMED)?.or(self.choice("kernel", Family::NAMED)?))
    }

    /// The basis that `basis` names, or whose `steps` are given.
    pub fn basis(&self) -> PyResult<Option<Basis>> {
        let steps: Option<Vec<[Given; 3]>> = self.get("steps")?;
        let named = self.choice("basis", Basis::NAMED)?;
        Ok(named.or(steps
            .map(|steps| Basis::ThreeTerm(steps.into_iter().map(|step| step.map(Number::from)).collect()))))
    }

    pub fn support(&self) -> PyResult<Option<Support>> {
        let ends: Option<(Given, Given)> = self.get("support")?;
        ends.map(|(lower, upper)| Support::interval(lower, upper).map_err(value_error)).transpose()
    }
}
