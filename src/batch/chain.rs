//! From rows of moments to their ζ chains, and back.

use pulp::Simd;

use super::cells::{Table, expect};
use super::dispatch::{LaneWork, in_double};
use super::group::Selection;
use super::job::Job;
use super::options::{Batch, Mode};
use super::packed::Packed;
use super::route::BLOCK;
use super::units::{are_finite, leave_units, rescale};
use crate::algo::closure::Work;
use crate::answer::Outcome;
use crate::error::Error;
use crate::hankel::Clearance;
use crate::hankel::chain::{cut, moments_into};
use crate::scalar::{Format, Mask, Vector, vectorized};
use crate::solver::Rule;

impl Batch {
    /// The ζ chain of each row of `moments`: its mass, and then [ζ₁, ζ₂, …](crate::Recurrence::zeta). A transport scheme that keeps
    /// these from being negative keeps the moments realizable.
    ///
    /// Each row gets in `prefixes` how many leading moments its chain was checked to have within the tolerance, or a negative
    /// [code](crate::Outcome::code). The chain ends at the first moment that is on a limit or past it: that link is on the limit, and
    /// the later ones are 0. The tolerance is that of the [direct mode](Mode::Direct), and one thread does the work.
    ///
    /// ```
    /// let batch = bincp::Batch::new(4)?;
    /// let mut chains = [0.0; 8];
    /// let mut prefixes = [0; 2];
    /// batch.chains(&[1.0, 1.0, 2.0, 6.0, 1.0, 2.0, 1.0, 9.0], &mut chains, &mut prefixes)?;
    /// assert_eq!((chains, prefixes), ([1.0, 1.0, 1.0, 2.0, 1.0, 2.0, 0.0, 0.0], [4, 2]));
    ///
    /// let mut moments = [0.0; 8];
    /// batch.moments_of_chains(&chains, &mut moments, &mut [0; 2])?;
    /// assert_eq!(moments, [1.0, 1.0, 2.0, 6.0, 1.0, 2.0, 4.0, 8.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::WrongLength`] if a slice has the wrong length, [`Error::BadTolerance`], [`Error::ToleranceTooFine`] or
    /// [`Error::BadEmptyBelow`] for a bad option, [`Error::NoChain`] if the support has no finite end, and [`Error::EndOutOfRange`] if a
    /// double cannot hold that end.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn chains(&self, moments: &[f64], chains: &mut [f64], prefixes: &mut [i32]) -> Result<(), Error> {
        self.convert(Given::Moments, moments, chains, prefixes)
    }

    /// The way back. Each row gets in `outcomes` the [code](crate::Outcome::code) that it is realized; or else, with moments of 0,
    /// that a link is outside its limits or not finite, or that a moment overflows.
    ///
    /// # Errors
    /// As for [`chains`](Self::chains).
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn moments_of_chains(
        &self,
        chains: &[f64],
        moments: &mut [f64],
        outcomes: &mut [i32],
    ) -> Result<(), Error> {
        self.convert(Given::Chains, chains, moments, outcomes)
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn convert(&self, kind: Given, given: &[f64], found: &mut [f64], codes: &mut [i32]) -> Result<(), Error> {
        if self.bounds.ends.is_line() {
            return Err(Error::NoChain);
        }
        let job = &self.route(self.len, Rule::Auto, Mode::Direct, Format::Double)?.job;
        let size = BLOCK * self.len;
        let names = if kind == Given::Moments { ["moments", "chains"] } else { ["chains", "moments"] };
        expect(names[0], codes.len().saturating_mul(self.len), given.len())?;
        expect(names[1], given.len(), found.len())?;
        for ((given, found), codes) in
            given.chunks(size).zip(found.chunks_mut(size)).zip(codes.chunks_mut(BLOCK))
        {
            let rows = codes.len();
            in_double(
                job.arch,
                rows,
                Conversion { job, given: Table::Rows(given), found: Table::Rows(found), codes, kind },
            );
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Given {
    Moments,
    Chains,
}

/// Rows of one kind in, and rows of the other out, with a code for each.
struct Conversion<'a> {
    job: &'a Job<'a>,
    given: Table<&'a [f64]>,
    found: Table<&'a mut [f64]>,
    codes: &'a mut [i32],
    kind: Given,
}

impl LaneWork for Conversion<'_> {
    type Output = ();

    #[inline(never)]
    fn run<S: Simd, F: Packed>(&mut self, simd: S, like: F) {
        vectorized(
            simd,
            #[inline(always)]
            || {
                let len = self.job.len;
                let zero = like.int(0);
                let rows = Selection::First(self.codes.len());
                let mut work = Work::new(len, 0, &zero);
                let [mut found, mut sums] = [(); 2].map(|()| vec![zero; len]);
                for start in (0..rows.len()).step_by(F::Part::WIDTH) {
                    let group = rows.group(start, F::Part::WIDTH);
                    group.load(&self.given, len, &mut work.moments);
                    let is_finite = are_finite(&work.moments);
                    let mut code = match self.kind {
                        Given::Moments => chain_of(self.job, &mut work, &mut found, &mut sums),
                        Given::Chains => moments_of(self.job, &work.moments, &mut found, &mut sums),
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
/// A chain that is cut at the first margin that is not clear has no link that is only noise. It is taken unless the one that
/// is cut at the first margin of 0 or less has more of the moments.
#[inline(always)]
fn chain_of<F: Packed>(job: &Job, work: &mut Work<F>, chain: &mut [F], sums: &mut [F]) -> F {
    let len = chain.len();
    let zero = chain[0].int(0);
    let mut criteria = job.criteria(zero);
    let [mass, length] = rescale(&mut work.moments, &mut criteria, None);
    work.survey(&criteria);
    chain.copy_from_slice(&work.chain[..len]);
    moments_into(chain, &criteria.ends, &mut work.spare[..len], sums);
    let mut matched = work.matched(sums);
    if matched.below(&zero.int(len as i32)).any() {
        work.refactor(&criteria);
        cut(&mut work.chain[..len], &criteria.ends, &Clearance::all(len, &zero));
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
    let criteria = job.criteria(zero);
    let mut is_sound = zero.at_most(&chain[0]);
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
