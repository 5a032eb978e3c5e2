//! Moments in and rules out, by rows or by columns; and tensors in and vectors out.

use bincp::Batch;
use smallvec::SmallVec;

use crate::boundary::{guard, input, optional, output};
use crate::options::{Form, Options};
use crate::status::Status;

/// Lends `task` the batch that the options describe. Returning it would copy it twice, and the stalls on
/// reading those copies are a tenth of a one-row call.
///
/// # Safety
/// As for [`Options::read`].
#[inline(always)]
pub unsafe fn with_batch(
    len: usize,
    options: *const Options,
    mut task: impl FnMut(&Batch) -> Result<(), Status>,
) -> Result<Status, Status> {
    if options.is_null() {
        return match Batch::new(len) {
            Ok(ref batch) => task(batch).map(|()| Status::OK),
            Err(error) => Err(error.into()),
        };
    }
    // SAFETY: the contract is the same.
    let options = unsafe { Options::read(options)? };
    let rule = options.batch_rule()?;
    let fallback = options.fallback()?;
    let threads = options.threads()?;
    let batch = match options.support()? {
        Some(support) => Batch::new(len)?.support(support),
        None => Batch::new(len)?,
    };
    let batch = batch.rule(rule).fallback(fallback).threads(threads);
    let batch = batch.mode(options.mode()?).empty_below(options.empty_below());
    let batch = options.nodes()?.into_iter().fold(batch, Batch::nodes);
    let batch = options.extend()?.into_iter().fold(batch, Batch::extend);
    let batch = options.progress().into_iter().fold(batch, Batch::on_progress);
    match options.tolerance() {
        Some(tolerance) => task(&batch.tolerance(tolerance)),
        None => task(&batch),
    }
    .map(|()| Status::OK)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_rule_len(len: usize, options: *const Options) -> usize {
    let mut room = 0;
    // SAFETY: the header asks this of the caller.
    guard(|| unsafe {
        with_batch(len, options, |batch| {
            room = batch.rule_len();
            Ok(())
        })
    });
    room
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_invert_moments(
    moments: *const f64,
    len: usize,
    count: usize,
    options: *const Options,
    nodes: *mut f64,
    weights: *mut f64,
    ranks: *mut i32,
) -> Status {
    let outcomes = std::ptr::null_mut();
    // SAFETY: the contract is the same.
    unsafe {
        bincp_invert_moments_with_outcomes(moments, len, count, options, nodes, weights, ranks, outcomes)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_invert_moments_with_outcomes(
    moments: *const f64,
    len: usize,
    count: usize,
    options: *const Options,
    nodes: *mut f64,
    weights: *mut f64,
    ranks: *mut i32,
    outcomes: *mut i32,
) -> Status {
    // SAFETY: the header asks for arrays of these sizes that do not overlap.
    guard(|| unsafe {
        with_batch(
            len,
            options,
            #[inline(always)]
            |batch| {
                Ok(batch.invert_into(
                    input(moments, count, len)?,
                    output(nodes, count, batch.rule_len())?,
                    output(weights, count, batch.rule_len())?,
                    output(ranks, count, 1)?,
                    Some(optional(outcomes, count)?).filter(|outcomes| !outcomes.is_empty()),
                )?)
            },
        )
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_invert_columns(
    moments: *const *const f64,
    len: usize,
    count: usize,
    options: *const Options,
    nodes: *const *mut f64,
    weights: *const *mut f64,
    ranks: *mut i32,
    outcomes: *mut i32,
) -> Status {
    // SAFETY: the header asks for so many pointers, to arrays of `count` numbers that do not overlap.
    guard(|| unsafe {
        with_batch(len, options, |batch| {
            let written = |pointers| columns(pointers, batch.rule_len(), |array| output(array, count, 1));
            Ok(batch.invert_columns(
                &columns(moments, len, |array| input(array, count, 1))?,
                &mut written(nodes)?,
                &mut written(weights)?,
                output(ranks, count, 1)?,
                Some(optional(outcomes, count)?).filter(|outcomes| !outcomes.is_empty()),
            )?)
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_decompose_tensors(
    entries: *const f64,
    len: usize,
    count: usize,
    options: *const Options,
    vectors: *mut [f64; 2],
    ranks: *mut i32,
) -> Status {
    // SAFETY: the header asks for arrays of these sizes that do not overlap.
    guard(|| unsafe {
        if !matches!(Options::read(options)?.form()?, Form::Entries) {
            return Err(Status::BAD_OPTIONS);
        }
        with_batch(len, options, |batch| {
            Ok(batch.decompose_into(
                input(entries, count, len)?,
                output(vectors, count, batch.rule_len())?,
                output(ranks, count, 1)?,
            )?)
        })
    })
}

/// The `slice` of each of `len` pointers. Up to 20 need no allocation, as in the library.
///
/// # Safety
/// As for [`input`].
unsafe fn columns<P: Copy, S>(
    pointers: *const P,
    len: usize,
    slice: impl Fn(P) -> Result<S, Status>,
) -> Result<SmallVec<[S; 20]>, Status> {
    // SAFETY: the contract is the same.
    unsafe { input(pointers, 1, len) }?.iter().copied().map(slice).collect()
}
