//! Rows of moments in, and rules out.

use bincp::Batch;

use crate::boundary::{guard, input, optional, output};
use crate::options::Options;
use crate::status::Status;

/// # Safety
/// As for [`Options::read`].
#[inline(always)]
unsafe fn batch(len: usize, options: *const Options) -> Result<Batch, Status> {
    let mut batch = Batch::new(len)?;
    if options.is_null() {
        return Ok(batch);
    }
    // SAFETY: the contract is the same.
    let options = unsafe { Options::read(options)? };
    if let Some(support) = options.support()? {
        batch = batch.support(support);
    }
    if let Some(tolerance) = options.tolerance() {
        batch = batch.tolerance(tolerance);
    }
    Ok(batch.rule(options.rule()?).fallback(options.fallback()?).threads(options.threads()?))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_rule_len(len: usize, options: *const Options) -> usize {
    let mut room = 0;
    guard(|| {
        // SAFETY: the header asks this of the caller.
        room = unsafe { batch(len, options)? }.rule_len();
        Ok(Status::OK)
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
        let batch = batch(len, options)?;
        batch.invert_into(
            input(moments, count, len)?,
            output(nodes, count, batch.rule_len())?,
            output(weights, count, batch.rule_len())?,
            output(ranks, count, 1)?,
            Some(optional(outcomes, count)?).filter(|outcomes| !outcomes.is_empty()),
        )?;
        Ok(Status::OK)
    })
}
