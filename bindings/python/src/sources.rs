//! Points and weight functions, which are drawn from Python while the library runs without the GIL.

use bincp::front::{Outline, Printable, Service};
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

/// The moments of `function`, which takes a list of places, and their estimated error.
pub fn weight(
    function: &Bound<'_, PyAny>,
    options: &Options,
    service: &Service,
) -> PyResult<(Moments, Number)> {
    let (nodes, support) = extent(options)?;
    let breaks: Option<Vec<Given>> = options.get("breaks")?;
    let outline = Outline {
        breaks: breaks.into_iter().flatten().map(Number::from).collect(),
        quantiles: options.get::<Option<_>>("quantiles")?.unwrap_or_default(),
        is_logarithm: options.flag("logarithm")?,
        is_discrete: options.flag("discrete")?,
    };
    // A place keeps the digits that an answer is rounded from.
    let decimal = function.py().import("decimal")?.getattr("Decimal")?;
    let py = function.py();
    let function = function.as_unbound();
    let decimal = decimal.as_unbound();
    let mut raised = None;
    let found = py.detach(|| {
        let mut values = |places: &[&dyn Printable]| {
            let call = |py: Python<'_>| {
                let converter = Converter(decimal.bind(py).clone());
                let places = places.iter().map(|x| converter.real(*x)).collect::<PyResult<Vec<_>>>()?;
                function.call1(py, (places,))?.extract::<Vec<Given>>(py)
            };
            // Once it has raised there are no values, and the library soon stops.
            let values =
                raised.is_none().then(|| Python::attach(call).map_err(|error| raised = Some(error)).ok());
            values.flatten().into_iter().flatten().map(Number::from).collect()
        };
        service.moments_of_weight(&mut values, &outline, nodes, support)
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
