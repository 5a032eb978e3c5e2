//! Densities, their secondary rules, and ζ chains.

use bincp::Densities;

use crate::batch::with_batch;
use crate::boundary::{guard, input, output};
use crate::options::{Options, family};
use crate::status::Status;

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_densities(
    moments: *const f64,
    len: usize,
    count: usize,
    options: *const Options,
    kernel: i32,
    nodes: *mut f64,
    weights: *mut f64,
    widths: *mut f64,
    ranks: *mut i32,
    matched: *mut i32,
    outcomes: *mut i32,
) -> Status {
    // SAFETY: the header asks for arrays of these sizes that do not overlap.
    guard(|| unsafe {
        with_batch(len, options, |batch| {
            let found = Densities {
                nodes: output(nodes, count, batch.density_len())?,
                weights: output(weights, count, batch.density_len())?,
                widths: output(widths, count, 1)?,
                ranks: output(ranks, count, 1)?,
                matched: output(matched, count, 1)?,
                outcomes: output(outcomes, count, 1)?,
            };
            Ok(batch.densities(
                input(moments, count, len)?,
                family(kernel)?.ok_or(Status::BAD_CLOSURE)?,
                found,
            )?)
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_secondary_rules(
    kernel_nodes: *const f64,
    kernel_weights: *const f64,
    widths: *const f64,
    len: usize,
    count: usize,
    options: *const Options,
    kernel: i32,
    nodes: *mut f64,
    weights: *mut f64,
    ranks: *mut i32,
) -> Status {
    // SAFETY: as above.
    guard(|| unsafe {
        with_batch(len, options, |batch| {
            let kernels = batch.density_len();
            let room = batch.density_len() * batch.rule_len();
            Ok(batch.secondary_rules(
                [
                    input(kernel_nodes, count, kernels)?,
                    input(kernel_weights, count, kernels)?,
                    input(widths, count, 1)?,
                ],
                family(kernel)?.ok_or(Status::BAD_CLOSURE)?,
                output(nodes, count, room)?,
                output(weights, count, room)?,
                output(ranks, count, kernels)?,
            )?)
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_chains(
    moments: *const f64,
    len: usize,
    count: usize,
    options: *const Options,
    chains: *mut f64,
    prefixes: *mut i32,
) -> Status {
    // SAFETY: as above.
    guard(|| unsafe {
        with_batch(len, options, |batch| {
            Ok(batch.chains(
                input(moments, count, len)?,
                output(chains, count, len)?,
                output(prefixes, count, 1)?,
            )?)
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_moments_of_chains(
    chains: *const f64,
    len: usize,
    count: usize,
    options: *const Options,
    moments: *mut f64,
    outcomes: *mut i32,
) -> Status {
    // SAFETY: as above.
    guard(|| unsafe {
        with_batch(len, options, |batch| {
            let chains = input(chains, count, len)?;
            let moments = output(moments, count, len)?;
            Ok(batch.moments_of_chains(chains, moments, output(outcomes, count, 1)?)?)
        })
    })
}
