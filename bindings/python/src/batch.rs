//! `invert_moments`: NumPy rows through the batch driver.

use std::sync::Arc;
use std::time::Instant;

use bincp::rug::Float;
use bincp::{Batch, BinaryTensor, Error, Fallback, Mode};
use numpy::ndarray::{ArrayView2, Axis};
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::arguments::Options;
use crate::signals::{INTERVAL, Signals};
use crate::value_error;

/// Ctrl-C is seen during a slow row, and between chunks of rows. On one thread, this many hide the cost of a call
/// and stay in the cache.
const CHUNK: usize = 1024;
/// With more, each call starts its threads anew, and this many rows hide that.
const THREADED_CHUNK: usize = 1 << 18;

fn configure(len: usize, options: &Options) -> PyResult<Batch> {
    let fallbacks =
        [("status", Fallback::Status), ("prefix", Fallback::Prefix), ("repair", Fallback::Repair)];
    let modes = [("verdict", Mode::Verdict), ("direct", Mode::Direct)];
    let batch = Batch::new(len)
        .map_err(value_error)?
        .mode(options.choice("mode", &modes)?.unwrap_or_default())
        .empty_below(options.get("empty_below")?)
        .support(options.support()?.unwrap_or_default())
        .rule(options.rule()?)
        .fallback(options.choice("fallback", &fallbacks)?.unwrap_or_default())
        .threads(options.get("threads")?);
    Ok(match (options.get("tolerance")?, options.get("bits")?) {
        (Some(tolerance), _) => batch.tolerance(tolerance),
        (None, Some(bits)) => {
            // The rows were widened from floats of so many bits, and get the library's default for those.
            let row = BinaryTensor::new(vec![Float::new(bits); len]).map_err(value_error)?;
            batch.tolerance(row.tolerance().to_f64())
        }
        (None, None) => batch,
    })
}

/// Raises `MemoryError` where the `numpy` crate's constructors would panic.
fn empty<T: Element>(py: Python<'_>, len: usize) -> PyResult<Bound<'_, PyArray1<T>>> {
    Ok(py.import("numpy")?.call_method1("empty", (len, T::get_dtype(py)))?.cast_into()?)
}

type Pair<'py, T> = [Bound<'py, PyArray1<T>>; 2];

/// The room of a rule; the nodes and the weights; the ranks and the outcomes, which are empty unless asked for.
#[pyfunction]
pub fn invert<'py>(
    py: Python<'py>,
    rows: PyReadonlyArray2<'py, f64>,
    options: Options,
) -> PyResult<(usize, Pair<'py, f64>, Pair<'py, i32>)> {
    let rows = rows.as_array();
    let (count, len) = rows.dim();
    let signals = Arc::new(Signals::new());
    let batch = configure(len, &options)?.on_progress(signals.watch());
    let most = if options.get::<usize>("threads")? == 1 { CHUNK } else { THREADED_CHUNK };
    let codes = [empty(py, count)?, empty(py, if options.get("outcomes")? { count } else { 0 })?];
    let rules = [empty(py, count * batch.rule_len())?, empty(py, count * batch.rule_len())?];

    let [mut nodes, mut weights] = rules.each_ref().map(|array| array.readwrite());
    let [mut ranks, mut outcomes] = codes.each_ref().map(|array| array.readwrite());
    let slices =
        ([nodes.as_slice_mut()?, weights.as_slice_mut()?], [ranks.as_slice_mut()?, outcomes.as_slice_mut()?]);
    let inverted = py.detach(|| in_chunks(&batch, rows, slices, most, &signals));
    signals.finish()?;
    inverted.map_err(value_error)?;
    Ok((batch.rule_len(), rules, codes))
}

/// A row takes from nanoseconds to seconds, so the chunks start at one row and grow while they are quick.
fn in_chunks(
    batch: &Batch,
    rows: ArrayView2<f64>,
    ([nodes, weights], [ranks, outcomes]): ([&mut [f64]; 2], [&mut [i32]; 2]),
    most: usize,
    signals: &Signals,
) -> Result<(), Error> {
    let (mut first, mut size, room) = (0, 1, batch.rule_len());
    loop {
        let (start, end) = (Instant::now(), ranks.len().min(first + size));
        let chunk = rows.slice_axis(Axis(0), (first..end).into());
        batch.invert_into(
            // Rows in C order are borrowed. Any others are gathered, a chunk at a time.
            chunk.as_standard_layout().as_slice().unwrap_or_default(),
            &mut nodes[first * room..end * room],
            &mut weights[first * room..end * room],
            &mut ranks[first..end],
            outcomes.get_mut(first..end),
        )?;
        if end == ranks.len() || signals.interrupted() {
            return Ok(());
        }
        // Threads need thousands of rows to share, however slow those are.
        let patience = if most == CHUNK { INTERVAL } else { 20 * INTERVAL };
        size = if start.elapsed() < patience { most.min(4 * size) } else { size.div_ceil(2) };
        first = end;
    }
}
