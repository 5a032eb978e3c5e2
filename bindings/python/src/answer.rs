//! The library's answers as a dictionary with the keys of the command's JSON.

use std::any::Any;

use bincp::front::numbers::{to_hexadecimal, widen};
use bincp::front::{AnyAnswer, AsShown, Fields, Key, Printable, Request, Value};
use bincp::{Field, Number};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyString, PyTuple};

/// Makes Python's values. It holds what makes a number of the text of one that is wider than a float.
pub struct Converter<'py>(pub Bound<'py, PyAny>);

impl<'py> Converter<'py> {
    pub fn answer(&self, answer: &AnyAnswer, request: &Request) -> PyResult<Bound<'py, PyDict>> {
        match answer {
            AnyAnswer::Double(answer) => self.fields(&Fields::of(answer, request)),
            AnyAnswer::DoubleDouble(answer) => self.fields(&Fields::of(answer, request)),
            AnyAnswer::Big(answer) => self.fields(&Fields::of(answer, request)),
        }
    }

    /// A float for an `f64`, and otherwise a number of its text.
    pub fn real(&self, x: &dyn Printable) -> PyResult<Bound<'py, PyAny>> {
        match (x as &dyn Any).downcast_ref::<f64>() {
            Some(x) => x.into_bound_py_any(self.0.py()),
            None => self.0.call1((format!("{x:e}"),)),
        }
    }

    /// Gives the exact value of what [`real`](Self::real) makes of a number.
    pub fn as_shown(&self) -> AsShown {
        let decimal = self.0.clone().unbind();
        Box::new(move |x| match (x as &dyn Any).downcast_ref::<f64>() {
            Some(x) => Ok(x.into()),
            None => {
                let text = Python::attach(|py| {
                    Converter(decimal.bind(py).clone()).real(x)?.str()?.extract::<String>()
                });
                text.unwrap_or_default().parse()
            }
        })
    }

    /// A number of which only the size matters: a float, unless it is too small for one.
    pub fn size(&self, size: &Number) -> PyResult<Bound<'py, PyAny>> {
        if size.to_f64().is_normal() || *size == 0.into() {
            return self.real(&size.to_f64());
        }
        self.real(&widen(size, f64::MANTISSA_DIGITS))
    }

    fn fields<T: Field>(&self, fields: &Fields<T>) -> PyResult<Bound<'py, PyDict>> {
        static NAMES: PyOnceLock<Vec<Py<PyString>>> = PyOnceLock::new();
        let py = self.0.py();
        let intern = |key: &Key| PyString::intern(py, key.name()).unbind();
        let names = NAMES.get_or_init(py, || Key::ALL.iter().map(intern).collect());
        let dict = PyDict::new(py);
        for (key, value) in fields.iter() {
            dict.set_item(&names[*key as usize], self.value(value)?)?;
        }
        Ok(dict)
    }

    fn value<T: Field>(&self, value: &Value<T>) -> PyResult<Bound<'py, PyAny>> {
        let py = self.0.py();
        let optional = |x: &Option<&T>| x.map_or_else(|| Ok(py.None().into_bound(py)), |x| self.real(x));
        let reals = |list: &&[T]| self.tuple(list, |x| self.real(x));
        match value {
            Value::Name(name) => name.into_bound_py_any(py),
            Value::Flag(flag) => flag.into_bound_py_any(py),
            Value::Count(count) => count.into_bound_py_any(py),
            Value::Real(x) => optional(x),
            Value::Error(x) => self.real(*x),
            Value::Reals(list) | Value::Errors(list) => reals(list),
            Value::SomeReals(list) => self.tuple(list, optional),
            Value::Lists(lists) | Value::ErrorLists(lists) => self.tuple(lists, reals),
            Value::Doubles(values) => self.tuple(values, |x| self.real(x)),
            Value::Tolerance(size) => self.size(size),
            Value::Fraction(number) => number.map(fraction).into_bound_py_any(py),
            Value::Fractions(numbers) => fractions(numbers).into_bound_py_any(py),
            Value::Bound(decimal) => decimal.into_bound_py_any(py),
            Value::Witness(witness, coefficients) => {
                [witness.factor(), witness.q(), coefficients].map(fractions).into_bound_py_any(py)
            }
            Value::Climbs(climbs) => self.tuple(climbs, |(rung, reason)| {
                (rung.name(), rung.bits(), reason.to_string()).into_bound_py_any(py)
            }),
            Value::Answers(answers) => self.tuple(answers, |fields| Ok(self.fields(fields)?.into_any())),
        }
    }

    fn tuple<I>(
        &self,
        items: &[I],
        convert: impl Fn(&I) -> PyResult<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        Ok(PyTuple::new(self.0.py(), items.iter().map(convert).collect::<PyResult<Vec<_>>>()?)?.into_any())
    }
}

fn fractions(numbers: &[Number]) -> Vec<(String, String)> {
    numbers.iter().map(fraction).collect()
}

/// The numerator and the denominator in hexadecimal, which Python reads at any length.
pub fn fraction(number: &Number) -> (String, String) {
    to_hexadecimal(number).into()
}
