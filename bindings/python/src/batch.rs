//! NumPy rows through a batch: rules, tensors, densities and chains.

use std::sync::Arc;

use bincp::front::numbers::widen;
use bincp::{Basis, Batch, BinaryTensor, Densities, Error, Fallback, Family, Mode};
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::arguments::Options;
use crate::chunks::{Chunk, in_chunks};
use crate::signals::Signals;
use crate::value_error;

fn configure(len: usize, options: &Options) -> PyResult<Batch> {
    let fallbacks =
        [("status", Fallback::Status), ("prefix", Fallback::Prefix), ("repair", Fallback::Repair)];
    let modes = [("verdict", Mode::Verdict), ("direct", Mode::Direct)];
    let batch = Batch::new(len)
        .map_err(value_error)?
        .mode(options.choice("mode", &modes)?.unwrap_or_default())
        .empty_below(options.get::<Option<f64>>("empty_below")?.unwrap_or_default())
        .support(options.support()?.unwrap_or(Basis::Powers.default_support(options.family()?)))
        .rule(options.rule()?)
        .fallback(options.choice("fallback", &fallbacks)?.unwrap_or_default());
    let batch = options.get::<Option<usize>>("nodes")?.into_iter().fold(batch, Batch::nodes);
    let batch = options.family()?.into_iter().fold(batch, Batch::extend);
    Ok(match (options.get("tolerance")?, options.get("bits")?) {
        (Some(tolerance), _) => batch.tolerance(tolerance),
        (None, Some(bits)) => {
            // The rows were widened from floats of so many bits, and get the library's default for those.
            let row = BinaryTensor::new(vec![widen(&0.into(), bits); len]).map_err(value_error)?;
            batch.tolerance(row.tolerance().to_f64())
        }
        (None, None) => batch,
    })
}

/// Raises `MemoryError` where the `numpy` crate's constructors would panic.
fn empty<T: Element>(py: Python<'_>, len: usize) -> PyResult<Bound<'_, PyArray1<T>>> {
    static EMPTY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    Ok(EMPTY.import(py, "numpy", "empty")?.call1((len, T::get_dtype(py)))?.cast_into()?)
}

#[derive(Clone, Copy)]
enum Task {
    Rules,
    Tensors,
    Densities(Family),
    Chains,
    Moments,
}

impl Task {
    /// How many numbers a row has in each array of reals, and in each array of integers.
    fn widths(self, batch: &Batch, len: usize, options: &Options) -> PyResult<[Vec<usize>; 2]> {
        let rule = batch.rule_len();
        let kernels = batch.density_len();
        Ok(match self {
            Self::Rules => [vec![rule, rule], vec![1; 1 + usize::from(options.flag("outcomes")?)]],
            Self::Tensors => [vec![2 * rule], vec![1]],
            Self::Densities(_) if options.get::<Option<usize>>("nodes")?.is_some() => {
                [vec![kernels, kernels, 1, kernels * rule, kernels * rule], vec![1, 1, 1, kernels]]
            }
            Self::Densities(_) => [vec![kernels, kernels, 1], vec![1; 3]],
            Self::Chains | Self::Moments => [vec![len], vec![1]],
        })
    }

    fn run(
        self,
        batch: &Batch,
        rows: &[f64],
        reals: &mut [&mut [f64]],
        codes: &mut [&mut [i32]],
    ) -> Result<(), Error> {
        match (self, reals, codes) {
            (Self::Rules, [nodes, weights], [ranks, outcomes @ ..]) => batch.invert_into(
                rows,
                nodes,
                weights,
                ranks,
                outcomes.first_mut().map(|outcomes| &mut **outcomes),
            ),
            (
                Self::Densities(family),
                [nodes, weights, widths, secondary @ ..],
                [ranks, matched, outcomes, sizes @ ..],
            ) => {
                batch.densities(
                    rows,
                    family,
                    Densities { nodes, weights, widths, ranks, matched, outcomes },
                )?;
                let ([places, masses], [sizes]) = (secondary, sizes) else { return Ok(()) };
                batch.secondary_rules([nodes, weights, widths], family, places, masses, sizes)
            }
            (Self::Tensors, [vectors], [ranks]) => {
                batch.decompose_into(rows, vectors.as_chunks_mut().0, ranks)
            }
            (Self::Chains, [chains], [prefixes]) => batch.chains(rows, chains, prefixes),
            (Self::Moments, [moments], [outcomes]) => batch.moments_of_chains(rows, moments, outcomes),
            _ => Ok(()),
        }
    }
}

/// Each array with the numbers that a row has in it.
type Arrays<'py, T> = Vec<(Bound<'py, PyArray1<T>>, usize)>;

/// The reals and the integers of the task that `task` names.
#[pyfunction]
pub fn run_batch<'py>(
    py: Python<'py>,
    rows: PyReadonlyArray2<'py, f64>,
    options: Options,
) -> PyResult<(Arrays<'py, f64>, Arrays<'py, i32>)> {
    fn arrays<'py, T: Element>(py: Python<'py>, count: usize, widths: &[usize]) -> PyResult<Arrays<'py, T>> {
        widths.iter().map(|&width| Ok((empty(py, count * width)?, width))).collect()
    }

    let rows = rows.as_array();
    let signals = Arc::new(Signals::new());
    let (count, len) = rows.dim();
    let batch = configure(len, &options)?.on_progress(signals.watch());
    let task = match (options.get::<String>("task")?.as_str(), options.family()?) {
        ("densities", Some(family)) => Task::Densities(family),
        ("tensors", _) => Task::Tensors,
        ("chains", _) => Task::Chains,
        ("moments", _) => Task::Moments,
        _ => Task::Rules,
    };
    let threads = options.get("threads")?;
    let [real_widths, code_widths] = task.widths(&batch, len, &options)?;
    let reals = arrays(py, count, &real_widths)?;
    let codes = arrays(py, count, &code_widths)?;
    {
        let mut real_guards: Vec<_> = reals.iter().map(|(array, _)| array.readwrite()).collect();
        let mut code_guards: Vec<_> = codes.iter().map(|(array, _)| array.readwrite()).collect();
        let reals =
            real_guards.iter_mut().map(|array| array.as_slice_mut()).collect::<Result<Vec<_>, _>>()?;
        let codes =
            code_guards.iter_mut().map(|array| array.as_slice_mut()).collect::<Result<Vec<_>, _>>()?;
        let all = Chunk { rows: rows.view(), reals, codes };
        let done = py.detach(|| {
            in_chunks(all, threads, &signals, |Chunk { rows, mut reals, mut codes }| {
                // Rows in C order are borrowed. Any others are gathered, a chunk at a time.
                let rows = rows.as_standard_layout();
                task.run(&batch, rows.as_slice().unwrap_or_default(), &mut reals, &mut codes)
            })
        });
        signals.finish()?;
        done.map_err(value_error)?;
    }
    Ok((reals, codes))
}
