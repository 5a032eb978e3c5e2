//! The extended quadrature method of moments (Yuan, Laurent and Fox): kernels of one width.
//!
//! As the width grows, the moments of the nodes move along a [path](super::path) toward the boundary of their cone. Where the last of
//! `2r + 1` reaches it, r nodes have them all. Where the one before does so first, the r nodes have all but the last, and one is on
//! an end. The mixer tries r = 1, 2, … until the kernels have the later moments too.

use pulp::Simd;

use super::family::Family;
use super::kernel::Kernel;
use super::path::{Least, Path, Stopping};
use super::sweep::Sweep;
use super::work::{Work, check_size};
use crate::algo::invert::{Criteria, Plan, Roots};
use crate::error::Error;
use crate::hankel::{Ends, Member};
use crate::scalar::{Floating, Mask, vectorized};

/// A row is tried again in double-double unless its tolerance is this many times the check's rounding. The check then keeps seven eighths
/// of the tolerance.
const LEAST_TOLERANCE_OVER_ROUNDING: i32 = 8;

/// How many of `len` moments a density rests on: an odd number.
pub(crate) fn mixed_len(len: usize) -> Result<usize, Error> {
    check_size(len, len.saturating_sub(1) / 2).map(|()| len - 1 + len % 2)
}

/// The kernels that match the most moments, and of those the fewest.
pub(crate) struct Mixer<S, F> {
    pub work: Work<F>,
    path: Path<S, F>,
    sums: Vec<F>,
    /// The nodes that are being tried.
    trial: Vec<F>,
    /// The nodes are distances from the end. A lane's unused weights are 0.
    nodes: Vec<F>,
    weights: Vec<F>,
    pub rank: F,
    pub spread: F,
    pub matched: F,
}

impl<S: Simd, F: Floating> Mixer<S, F> {
    /// For at least 3 moments. Of an even number, the last is matched only by chance.
    pub fn new(simd: S, family: Family, len: usize, zero: &F) -> Self {
        let most = (len - 1) / 2;
        Self {
            work: Work::new(len, 0, zero),
            path: Path::new(simd, family, len, zero),
            sums: vec![zero.clone(); len],
            trial: vec![zero.clone(); most],
            nodes: vec![zero.clone(); most],
            weights: vec![zero.clone(); most],
            rank: zero.clone(),
            spread: zero.clone(),
            matched: zero.clone(),
        }
    }

    /// Takes the check's own rounding out of what the survey has allowed, and gives the lanes in which that is more than an eighth.
    ///
    /// Kernels are summed in distances from an end, which is then added. Moment k cancels down from that of `distance + |end|`, in
    /// about 2k operations.
    #[inline(always)]
    pub fn allow_for_rounding(&mut self, ends: &Ends<F>) -> F::Mask {
        let zero = self.rank.int(0);
        let mut needs_more_digits = zero.below(&zero);
        let offset = ends.place(&zero).absolute();
        if !zero.below(&offset).any() {
            return needs_more_digits;
        }
        self.sums.clone_from_slice(&self.work.moments);
        ends.to_distances(&mut self.sums);
        Ends { lower: Some(offset), upper: None }.to_places(&mut self.sums);
        for k in 1..self.sums.len() {
            let rounding = self.sums[k].absolute() * zero.machine_epsilon() * zero.int(2 * k as i32);
            needs_more_digits = needs_more_digits
                | self.work.allowed[k].below(&rounding.times(&zero.int(LEAST_TOLERANCE_OVER_ROUNDING)));
            self.work.allowed[k] -= rounding;
        }
        needs_more_digits
    }

    /// Mixes the moments of the [`work`](Self::work), after its survey. Kernels are fitted to at most the first `clear` of them,
    /// whose margins must be positive.
    ///
    /// Gives the lanes that *lack digits*: some kernels missed a moment that they have in exact arithmetic, so a better mixture may
    /// have been passed over.
    #[inline(always)]
    pub fn mix<E>(
        &mut self,
        criteria: &Criteria<F>,
        clear: &F,
        stopping: &Stopping<F, E>,
    ) -> Result<F::Mask, E> {
        let zero = clear.int(0);
        self.nodes.fill(zero.clone());
        self.weights.fill(zero.clone());
        self.rank = zero.clone();
        self.spread = zero.clone();
        self.matched = zero.clone();
        let widest = self.path.start(&mut self.work, &criteria.ends);
        let mut spread = widest.clone();
        let mut lacks_digits = zero.below(&zero);
        for r in 1..=self.nodes.len() {
            let even = zero.int(2 * r as i32);
            let wanted = even.below(clear) & self.is_short();
            if !wanted.any() {
                break;
            } else if r > 1 {
                spread = self.path.search(&mut self.work, 2 * r + 1, [&zero, &spread], wanted, stopping)?;
            }
            // If fewer kernels have 2r moments, the data may not determine another: on the line, it can be at infinity.
            let is_determined = wanted & self.matched.below(&even);
            let has_point_mass = self.try_kernels(r, &spread, criteria, wanted);
            let is_missed = self.matched.below(&even) | self.matched.at_most(&even) & !has_point_mass;
            lacks_digits = lacks_digits | is_determined & is_missed;

            if self.path.family == Family::Beta && r > 1 && (wanted & self.is_short()).any() {
                self.try_other_widths(r, [&spread, &widest], criteria, wanted, stopping)?;
            }
        }
        Ok(lacks_digits)
    }

    /// The lanes whose kernels miss a moment.
    #[inline(always)]
    fn is_short(&self) -> F::Mask {
        self.matched.below(&self.matched.int(self.sums.len() as i32))
    }

    /// Tries `r` beta kernels at each other spread where the path meets the boundary, as it does at this `crossing`.
    #[inline(never)]
    fn try_other_widths<E>(
        &mut self,
        r: usize,
        [crossing, widest]: [&F; 2],
        criteria: &Criteria<F>,
        wanted: F::Mask,
        stopping: &Stopping<F, E>,
    ) -> Result<(), E> {
        vectorized(
            self.path.simd,
            #[inline(always)]
            || {
                let len = 2 * r + 1;
                let origin = self.path.tangent(&mut self.work, len, &Sweep::origin(crossing));
                for direction in [1, -1] {
                    let mut sweep = Sweep::new(len, &origin, direction, widest);
                    // The crossings lie within r units of N, and the path goes in and out about once in each.
                    for _ in 0..2 * len {
                        let is_open = wanted & self.is_short() & sweep.is_open();
                        if !is_open.any() {
                            break;
                        }
                        let (spread, is_found) =
                            sweep.next((&self.path, &mut self.work), is_open, stopping)?;
                        if is_found.any() {
                            self.try_kernels(r, &spread, criteria, is_found);
                        }
                    }
                }
                Ok(())
            },
        )
    }

    /// Finds `r` kernels of a `spread` that is on the boundary, and keeps them in the `wanted` lanes where they are better. Gives the
    /// lanes in which that boundary puts a node on an end.
    #[inline(never)]
    fn try_kernels(&mut self, r: usize, spread: &F, criteria: &Criteria<F>, wanted: F::Mask) -> F::Mask {
        vectorized(
            self.path.simd,
            #[inline(always)]
            || {
                let len = 2 * r + 1;
                let Least { at_end, .. } = self.path.least(&mut self.work, len, spread);
                let inner = &Criteria { ends: self.path.ends.clone(), ..criteria.clone() };
                if r > 1 {
                    // Where the path only grazes the boundary, the nodes' moments may be just outside it.
                    let mut inversion = self.work.inversion(len);
                    let row = inversion.confined_row(Plan { pivots: r, member: Member::Gauss }, &inner.ends);
                    inversion.set_row(r - 1, row, wanted);
                }
                self.work.find_rule([len, r], Roots::Matrix, inner, wanted);

                // Where a point mass has the last moment too, both margins vanish at once, and rounding picks the first. So a node
                // within the tolerance of an end is first tried on it.
                let found = &self.work.inversion(len).nodes[..r];
                let allowed = found[r - 1].times(&criteria.budget);
                let mut is_near = [!wanted & wanted; 2];
                if let (Some(lower), 2..) = (&inner.ends.lower, r) {
                    is_near[0] = wanted & !at_end[0] & found[0].minus(lower).at_most(&allowed);
                }
                if let (Some(upper), 2..) = (&inner.ends.upper, r) {
                    is_near[1] = wanted & !at_end[1] & upper.minus(&found[r - 1]).at_most(&allowed);
                }
                let moved = ([at_end[0] | is_near[0], at_end[1] | is_near[1]], is_near[0] | is_near[1]);
                for (on_end, wanted) in [moved, (at_end, wanted)] {
                    if wanted.any() {
                        self.keep_if_better(r, spread, on_end, &criteria.ends, (&criteria.least, wanted));
                    }
                }
                at_end[0] | at_end[1]
            },
        )
    }

    /// Keeps the rule of `r` nodes that the work holds, with its outer nodes put `on_end`, where it has more moments than the best so
    /// far and no weight below the `least`.
    #[inline(always)]
    fn keep_if_better(
        &mut self,
        r: usize,
        spread: &F,
        on_end: [F::Mask; 2],
        ends: &Ends<F>,
        (least, wanted): (&F, F::Mask),
    ) {
        let found = self.work.inversion(2 * r + 1);
        let nodes = &mut self.trial[..r];
        nodes.clone_from_slice(&found.nodes[..r]);
        if let (Some(lower), 2..) = (&self.path.ends.lower, r) {
            nodes[0].assign_where(on_end[0], lower.clone());
        }
        if let (Some(upper), 2..) = (&self.path.ends.upper, r) {
            nodes[r - 1].assign_where(on_end[1], upper.clone());
        }
        let mut is_better = wanted & spread.int(0).below(spread);
        for j in 0..r {
            is_better = is_better & least.at_most(&found.weights[j]);
            if j > 0 {
                is_better = is_better & nodes[j - 1].below(&nodes[j]);
            }
        }
        let kernel = Kernel::new(self.path.family, spread.clone(), &self.path.ends);
        kernel.convolve(nodes, &found.weights[..r], &mut self.sums);
        ends.to_places(&mut self.sums);
        let matched = self.work.matched(&self.sums);
        is_better = is_better & self.matched.below(&matched);

        let found = self.work.inversion(2 * r + 1);
        for j in 0..r {
            self.nodes[j].assign_where(is_better, self.trial[j].clone());
            self.weights[j].assign_where(is_better, found.weights[j].clone());
        }
        self.rank.assign_where(is_better, spread.int(r as i32));
        self.spread.assign_where(is_better, spread.clone());
        self.matched.assign_where(is_better, matched);
    }

    /// Copies the kernels to their places in the support, by rising node. A lane's unused ones are 0.
    #[inline(always)]
    pub fn place(&self, ends: &Ends<F>, nodes: &mut [F], weights: &mut [F]) {
        let zero = self.rank.int(0);
        nodes.fill(zero.clone());
        weights.fill(zero.clone());
        for r in 1..=self.nodes.len() {
            let has_rank = self.rank.minus(&zero.int(r as i32)).absolute().at_most(&zero);
            for j in 0..if has_rank.any() { r } else { 0 } {
                let from = if ends.is_reversed() { r - 1 - j } else { j };
                let mut node = ends.place(&self.nodes[from]);
                if let (Some(upper), Some(width)) = (&ends.upper, ends.width()) {
                    node.assign_where(width.at_most(&self.nodes[from]), upper.clone());
                }
                nodes[j].assign_where(has_rank, node);
                weights[j].assign_where(has_rank, self.weights[from].clone());
            }
        }
    }
}
