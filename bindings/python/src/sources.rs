//! Points and weight functions, which are drawn from Python while the library runs without the GIL.

use bincp::front::{Printable, Service};
use bincp::{Moments, Number, Support};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::answer::Converter;
use crate::arguments::{Given, Options};
use crate::value_error;

/// The moments of the points that `next_points` hands over, list by list: samples, or pairs if they are `weighted`.
pub fn points(next_points: &Bound<'_, PyAny>, options: &Options, service: &Service) -> PyResult<Moments> {
    let (nodes, support) = extent(options)?;
    let is_weighted = options.flag("weighted")?;
    let py = next_points.py();
    let next_points = next_points.as_unbound();
    let mut raised = None;
    let moments = py.detach(|| {
        let next = || Python::attach(|py| next_points.call0(py)?.extract::<Vec<Given>>(py));
        let lists = std::iter::from_fn(|| next().map_err(|error| raised = Some(error)).ok());
        let mut numbers = lists.take_while(|list| !list.is_empty()).flatten().map(Number::from);
        match is_weighted {
            true => service.moments_of_points(
                &mut std::iter::from_fn(|| numbers.next().zip(numbers.next())),
                nodes,
                support,
            ),
            false => service.moments_of_samples(&mut numbers, nodes, support),
        }
    });
    raised.map_or_else(|| moments.map_err(value_error), Err)
}

/// The moments of `function`, and their estimated error.
pub fn weight(
    function: &Bound<'_, PyAny>,
    options: &Options,
    service: &Service,
) -> PyResult<(Moments, Number)> {
    // A place keeps the digits that an answer is rounded from.
    let (nodes, support) = extent(options)?;
    let decimal = function.py().import("decimal")?.getattr("Decimal")?;
    let py = function.py();
    let function = function.as_unbound();
    let decimal = decimal.as_unbound();
    let mut raised = None;
    let found = py.detach(|| {
        let mut value = |x: &dyn Printable| {
            let call = |py: Python<'_>| {
                let place = Converter(decimal.bind(py).clone()).real(x)?;
                function.call1(py, (place,))?.extract::<Given>(py)
            };
            let value =
                raised.is_none().then(|| Python::attach(call).map_err(|error| raised = Some(error)).ok());
            value.flatten().map_or(f64::NAN.into(), Number::from)
        };
        service.moments_of_weight(&mut value, nodes, support)
    });
    raised.map_or_else(|| found.map_err(value_error), Err)
}

fn extent(options: &Options) -> PyResult<(usize, Support)> {
    if options.flag("printed")? || options.get::<Option<Given>>("tolerance")?.is_some() {
        return Err(PyValueError::new_err("points and weights are taken as they are: leave out tolerance"));
    }
    let nodes: Option<usize> = options.get("nodes")?;
    let nodes =
        nodes.ok_or_else(|| PyValueError::new_err("points and weights need nodes, the size of the rule"))?;
    Ok((nodes, options.support()?.unwrap_or(Support::line())))
}
