//! The passes between moments and their ζ chains.

use pulp::Simd;

use super::cells::Table;
use super::dispatch::Kernel;
use super::group::Selection;
use super::job::Job;
use super::packed::Packed;
use super::units::{are_finite, leave_units, rescale};
use crate::algo::closure::Work;
use crate::answer::Outcome;
use crate::hankel::chain::{cut, moments_into};
use crate::scalar::{Mask, Vector, vectorized};

/// Rows of one kind in, and rows of the other out, with a code for each.
pub(super) struct Chains<'a> {
    pub job: &'a Job<'a>,
    pub given: Table<&'a [f64]>,
    pub found: Table<&'a mut [f64]>,
    pub codes: &'a mut [i32],
    pub has_moments: bool,
}

impl Kernel for Chains<'_> {
    type Output = ();

    #[inline(never)]
    fn run<S: Simd, F: Packed>(&mut self, simd: S, like: F) {
        vectorized(
            simd,
            #[inline(always)]
            || {
                let (len, zero, rows) = (self.job.len, like.int(0), Selection::First(self.codes.len()));
                let (mut work, [mut found, mut sums]) =
                    (Work::new(len, 0, &zero), [(); 2].map(|()| vec![zero; len]));
                for start in (0..rows.len()).step_by(F::Part::WIDTH) {
                    let group = rows.group(start, F::Part::WIDTH);
                    group.load(&self.given, len, &mut work.moments);
                    let is_finite = are_finite(&work.moments);
                    let mut code = match self.has_moments {
                        true => chain_of(self.job, &mut work, &mut found, &mut sums),
                        false => moments_of(self.job, &work.moments, &mut found, &mut sums),
                    };
                    code.assign_where(!is_finite, zero.int(Outcome::NotFinite.code()));
                    for number in &mut found {
                        number.assign_where(code.below(&zero), zero);
                    }
                    group.store(&found, &mut self.found);
                    group.store_integers(code.high(), self.codes);
                }
            },
        );
    }
}

/// Gives the number of leading moments that the `chain` has.
///
/// A chain that is cut at the first margin within the tolerance has no link that is only noise. It is taken unless the one that
/// is cut at the first margin of 0 or less has more of the moments.
#[inline(always)]
fn chain_of<F: Packed>(job: &Job, work: &mut Work<F>, chain: &mut [F], sums: &mut [F]) -> F {
    let (len, zero) = (chain.len(), chain[0].int(0));
    let mut criteria = job.criteria(zero);
    let [mass, length] = rescale(&mut work.moments, &mut criteria);
    work.survey(&criteria);
    chain.copy_from_slice(&work.chain[..len]);
    moments_into(chain, &criteria.ends, &mut work.spare[..len], sums);
    let mut matched = work.matched(sums);
    if matched.below(&zero.int(len as i32)).any() {
        work.refactor(&criteria);
        sums.fill(zero);
        cut(&mut work.chain[..len], &criteria.ends, sums);
        moments_into(&work.chain[..len], &criteria.ends, &mut work.spare[..len], sums);
        let is_longer = matched.below(&work.matched(sums));
        matched.assign_where(is_longer, work.matched(sums));
        for (link, other) in chain.iter_mut().zip(&work.chain) {
            link.assign_where(is_longer, *other);
        }
    }
    for (j, link) in chain.iter_mut().enumerate() {
        link.assign_where(matched.below(&zero.int(j as i32)), zero);
    }
    let (first, links) = chain.split_at_mut(1);
    F::choose(
        leave_units(first, mass) & leave_units(links, length),
        matched,
        zero.int(Outcome::OutOfRange.code()),
    )
}

/// Gives the code of the outcome.
#[inline(always)]
fn moments_of<F: Packed>(job: &Job, chain: &[F], moments: &mut [F], row: &mut [F]) -> F {
    let zero = chain[0].int(0);
    let (criteria, mut is_sound) = (job.criteria(zero), zero.at_most(&chain[0]));
    let mut room = criteria.ends.width();
    for link in &chain[1..] {
        is_sound = is_sound & zero.at_most(link);
        if let (Some(room), Some(width)) = (&mut room, criteria.ends.width()) {
            is_sound = is_sound & link.at_most(&width.times_plus(&criteria.tolerance, room));
            *room = F::choose(link.below(room), room.minus(link) / *room * width, zero);
        }
    }
    moments_into(chain, &criteria.ends, row, moments);
    let code = F::choose(
        are_finite(moments),
        zero.int(Outcome::Realized.code()),
        zero.int(Outcome::OutOfRange.code()),
    );
    F::choose(is_sound, code, zero.int(Outcome::NotRealizable.code()))
}
