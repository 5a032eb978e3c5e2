//! The pass that finds the rows that are plainly not realizable, one row to a lane.

use pulp::Simd;

use super::cells::{Cells, Scratch};
use super::dispatch::LaneWork;
use super::group::Selection;
use super::job::Job;
use super::packed::Packed;
use super::units::{LaneUnits, modest_and_zero};
use crate::algo::invert::{Inversion, quarters, space};
use crate::algo::violation::first_violation;
use crate::scalar::{Mask, Vector, vectorized};

/// Puts in `prefixes`, for each selected row, the length of its longest prefix that is not proven to be unrealizable.
pub(super) struct Refutation<'a, 'b> {
    pub job: &'a Job<'a>,
    pub cells: &'a Cells<'b>,
    pub rows: Selection<'a>,
    pub prefixes: &'a mut [i32],
}

impl LaneWork for Refutation<'_, '_> {
    type Output = ();

    #[inline(never)]
    fn run<S: Simd, F: Packed>(&mut self, simd: S, like: F) {
        vectorized(
            simd,
            #[inline(always)]
            || {
                let Self { job, cells, rows, prefixes } = self;
                let zero = like.int(0);
                let mut room = Scratch::new();
                room.resize(space(job.len) + 4 * job.len, zero);
                let (space, spare) = room.split_at_mut(space(job.len));
                for start in (0..rows.len()).step_by(F::Part::WIDTH) {
                    let group = rows.group(start, F::Part::WIDTH);
                    let mut criteria = job.criteria(zero);
                    let moments = Inversion::new(job.len, space).moments;
                    group.load(&cells.moments, cells.len, moments);
                    let [is_modest, _] = modest_and_zero(moments);
                    if (!is_modest).any() {
                        LaneUnits::enter(simd, job.len, space, &mut criteria, is_modest);
                    }
                    let (moments, localized) = space.split_at_mut(job.len);
                    let localized = localized.split_at_mut(job.len).into();
                    let first = first_violation(moments, &criteria, localized, quarters(spare));
                    group.store_integers(first.high(), prefixes);
                }
            },
        );
    }
}
