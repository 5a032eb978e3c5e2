//! Python's arguments as the library's types.

use std::f64::consts::LOG10_2;

use bincp::limits::MAX_DIGITS;
use bincp::rug::{Float, Integer, Rational};
use bincp::{Error, Number, Rule, Support};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyString};

use crate::value_error;

/// A number as `_numbers.encode` sends it: a float, text, or a fraction with the bits it was rounded to.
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
        let (above, below, bits): (String, String, Option<u32>) = object.extract()?;
        let value = Rational::from((integer(&above)?, integer(&below)?));
        Ok(Self(match bits {
            Some(bits) => Float::with_val(bits, value).into(),
            None => value.into(),
        }))
    }
}

impl From<Given> for Number {
    fn from(given: Given) -> Self {
        given.0
    }
}

/// Integers cross in hexadecimal, because Python refuses to print long ones in decimal.
fn integer(hexadecimal: &str) -> PyResult<Integer> {
    let n =
        Integer::from_str_radix(hexadecimal, 16).map_err(|error| PyValueError::new_err(error.to_string()))?;
    match (f64::from(n.significant_bits().saturating_sub(1)) * LOG10_2) as usize + 1 {
        digits if digits > MAX_DIGITS => Err(value_error(Error::TooManyDigits { digits })),
        _ => Ok(n),
    }
}

/// The choice that `given` names, or an error that lists the names.
pub fn choose<T: Copy>(argument: &str, given: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|(name, _)| *name == given).map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        PyValueError::new_err(format!("{argument} must be one of {names:?}, not {given:?}"))
    })
}

pub fn rule(given: &str) -> PyResult<Rule> {
    choose("rule", given, &[("auto", Rule::Auto), ("lower", Rule::Lower), ("upper", Rule::Upper)])
}

pub fn support(ends: Option<(Given, Given)>) -> PyResult<Support> {
    ends.map_or(Ok(Support::half_line()), |(lower, upper)| {
        Support::interval(lower, upper).map_err(value_error)
    })
}
