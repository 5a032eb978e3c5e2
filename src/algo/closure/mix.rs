//! The extended quadrature method of moments (Yuan, Laurent and Fox): kernels of one width.
//!
//! As the width grows, the moments of the nodes move toward the boundary of their cone. Where the last of `2r + 1` reaches it, r
//! nodes have them all. Where the one before does so first, the r nodes have all but the last, and one is on an end. So the search
//! needs only the chain, and no roots (Pigou and others). It follows the least of the Hankel determinants, each over its value at
//! width 0, which unlike the links have no poles.

use pulp::Simd;

use super::family::Family;
use super::kernel::Kernel;
use super::work::{Work, check_size};
use crate::algo::invert::{Criteria, Roots};
use crate::error::Error;
use crate::hankel::Ends;
use crate::hankel::chain::Margins;
use crate::scalar::{Floating, Mask, vectorized};

/// How many of `len` moments a density rests on: an odd number.
pub(crate) fn mixed_len(len: usize) -> Result<usize, Error> {
    check_size(len, len.saturating_sub(1) / 2).map(|()| len - 1 + len % 2)
}

/// The kernels that match the most moments, and of those the fewest.
pub(crate) struct Mixer<S, F> {
    /// The instructions that the arithmetic of `F` needs.
    simd: S,
    pub work: Work<F>,
    family: Family,
    /// The moments of the distance from the end.
    distances: Vec<F>,
    /// The inverse of each margin at width 0: from below and from above, for each moment.
    scales: Vec<[F; 2]>,
    sums: Vec<F>,
    /// The nodes are distances from the end. A lane's unused weights are 0.
    nodes: Vec<F>,
    weights: Vec<F>,
    pub rank: F,
    pub spread: F,
    pub matched: F,
}

/// The least determinant at some spread, and the lanes in which it is the one that has a node on the lower or the upper end.
struct Least<F: Floating> {
    value: F,
    at_end: [F::Mask; 2],
}

impl<S: Simd, F: Floating> Mixer<S, F> {
    /// For at least 3 moments. Of an even number, the last is matched only by chance.
    pub fn new(simd: S, family: Family, len: usize, zero: &F) -> Self {
        let list = |len| vec![zero.clone(); len];
        let [rank, spread, matched] = [(); 3].map(|()| zero.clone());
        let (work, scales) = (Work::new(len, 0, zero), vec![[zero.clone(), zero.clone()]; len]);
        let (nodes, weights) = (list((len - 1) / 2), list((len - 1) / 2));
        Self {
            simd,
            work,
            family,
            distances: list(len),
            scales,
            sums: list(len),
            nodes,
            weights,
            rank,
            spread,
            matched,
        }
    }

    /// Mixes the moments of the [`work`](Self::work), after its survey has found so many of them `clear`. A search takes at most
    /// `most_steps`, and `step` is told of each.
    #[inline(always)]
    pub fn mix<E>(
        &mut self,
        (criteria, clear): (&Criteria<F>, &F),
        most_steps: usize,
        step: impl Fn(usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let (len, zero) = (self.distances.len(), clear.int(0));
        let inner = &Criteria { ends: from_zero(&criteria.ends), ..criteria.clone() };
        self.distances.clone_from_slice(&self.work.moments);
        criteria.ends.to_distances(&mut self.distances);
        self.nodes.fill(zero.clone());
        self.weights.fill(zero.clone());
        (self.rank, self.spread, self.matched) = (zero.clone(), zero.clone(), zero.clone());
        self.least(len, &zero, inner, true);
        let mut spread = Kernel::widest(self.family, &self.work.chain, &inner.ends);
        for r in 1..=self.nodes.len() {
            let wanted = zero.int(2 * r as i32).below(clear) & self.matched.below(&zero.int(len as i32));
            if !wanted.any() {
                break;
            } else if r > 1 {
                spread = self.search(2 * r + 1, spread, (inner, wanted), most_steps, &step)?;
            }
            let Least { at_end, .. } = self.least(2 * r + 1, &spread, inner, false);
            self.work.find_rule([2 * r + 1, r], Roots::Matrix, inner, wanted);
            let found = self.work.inversion(2 * r + 1);
            let (nodes, weights) = (&mut found.nodes[..r], &found.weights[..r]);
            if let (Some(lower), 2..) = (&inner.ends.lower, r) {
                nodes[0].assign_where(at_end[0], lower.clone());
            }
            if let (Some(upper), 2..) = (&inner.ends.upper, r) {
                nodes[r - 1].assign_where(at_end[1], upper.clone());
            }
            let mut is_better = wanted & zero.below(&spread);
            for j in 0..r {
                is_better = is_better & criteria.least.at_most(&weights[j]);
                if j > 0 {
                    is_better = is_better & nodes[j - 1].below(&nodes[j]);
                }
            }
            Kernel::new(self.family, spread.clone(), &inner.ends).convolve(nodes, weights, &mut self.sums);
            criteria.ends.to_places(&mut self.sums);
            let matched = self.work.matched(&self.sums);
            is_better = is_better & self.matched.below(&matched);
            let found = self.work.inversion(2 * r + 1);
            for j in 0..r {
                self.nodes[j].assign_where(is_better, found.nodes[j].clone());
                self.weights[j].assign_where(is_better, found.weights[j].clone());
            }
            self.rank.assign_where(is_better, zero.int(r as i32));
            self.spread.assign_where(is_better, spread.clone());
            self.matched.assign_where(is_better, matched);
        }
        Ok(())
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

    /// The greatest spread below `outside` at which the nodes of the first `len` moments are inside their cone, by Chandrupatla's
    /// method: inverse quadratic steps where the last three points allow them, and halving elsewhere.
    #[inline(always)]
    fn search<E>(
        &mut self,
        len: usize,
        outside: F,
        (criteria, wanted): (&Criteria<F>, F::Mask),
        most_steps: usize,
        step: &impl Fn(usize) -> Result<(), E>,
    ) -> Result<F, E> {
        let (zero, one, half) = (outside.int(0), outside.int(1), outside.constant(0.5));
        // Each is a spread and its determinant: the newest, the other end of the bracket, and the one that the newest replaced.
        let value = self.least(len, &outside, criteria, false).value.smaller(zero.clone());
        let (mut a, mut b) = ([zero.clone(), one.clone()], [outside, value]);
        let (mut share, mut is_active) = (half.clone(), wanted);
        for done in 0..most_steps {
            step(done)?;
            let spread = b[0].minus(&a[0]).times_plus(&share, &a[0]);
            let new = [spread.clone(), self.least(len, &spread, criteria, false).value];
            let (is_inside, was_inside) = (zero.below(&new[1]), zero.below(&a[1]));
            let crosses = is_inside & !was_inside | !is_inside & was_inside;
            let mut c = a.clone();
            for i in 0..2 {
                c[i].assign_where(crosses, b[i].clone());
                b[i].assign_where(is_active & crosses, a[i].clone());
                a[i].assign_where(is_active, new[i].clone());
            }
            let least_share = (a[0].clone().larger(b[0].clone()) * one.machine_epsilon())
                .over(&b[0].minus(&a[0]).absolute());
            is_active = is_active & least_share.below(&half);
            if !is_active.any() {
                break;
            }
            let (place, height) =
                (a[0].minus(&b[0]) / c[0].minus(&b[0]), a[1].minus(&b[1]) / c[1].minus(&b[1]));
            let is_smooth =
                height.squared().below(&place) & one.minus(&height).squared().below(&one.minus(&place));
            let from_b = c[1].over(&(b[1].minus(&a[1]) * b[1].minus(&c[1])));
            let from_c =
                c[0].minus(&a[0]).times(&b[1]) / (b[0].minus(&a[0]) * c[1].minus(&a[1]) * c[1].minus(&b[1]));
            share = F::choose(is_smooth, (from_b + from_c).times(&a[1]), half.clone());
            share = share.larger(least_share.clone()).smaller(one.minus(&least_share));
        }
        Ok(F::choose(zero.below(&a[1]), a[0].clone(), b[0].clone()))
    }

    /// One copy of [`find_least`](Self::find_least) for all its callers, which is far quicker to compile than one for each.
    #[inline(never)]
    fn least(&mut self, len: usize, spread: &F, criteria: &Criteria<F>, sets_scales: bool) -> Least<F> {
        vectorized(
            self.simd,
            #[inline(always)]
            || self.find_least(len, spread, criteria, sets_scales),
        )
    }

    /// Factors the first `len` moments of the nodes at this `spread`, and gives their least determinant up to the first that is not
    /// positive. Past the last node's own, an upper limit does not count: only more nodes could reach it.
    #[inline(always)]
    fn find_least(&mut self, len: usize, spread: &F, criteria: &Criteria<F>, sets_scales: bool) -> Least<F> {
        let moments = self.work.inversion(len).moments;
        moments.clone_from_slice(&self.distances[..len]);
        Kernel::new(self.family, spread.clone(), &criteria.ends).deconvolve(moments);
        self.work.factor(len, criteria);

        let (chain, zero, one) = (&self.work.chain, spread.int(0), spread.int(1));
        let (mut margins, never) = (Margins::new(&chain[0], &criteria.ends), zero.below(&zero));
        let mut least = Least { value: zero.constant(f64::INFINITY), at_end: [never; 2] };
        // Of the even moments, and of the odd ones from below and from above.
        let mut determinants = [one.clone(), one.clone(), one];
        for j in 1..len {
            let is_limited = margins.take(&chain[j], j);
            for side in 0..2 {
                let margin = match &margins.above {
                    Some([above, _]) if side == 1 && j % 2 == 1 => above,
                    _ if side == 0 && is_limited => &margins.below,
                    _ => continue,
                };
                if sets_scales {
                    self.scales[j][side] = margin.inverse();
                }
                let determinant = &mut determinants[j % 2 + side];
                *determinant *= margin.times(&self.scales[j][side]);
                let is_least = zero.below(&least.value) & !least.value.at_most(determinant);
                least.value.assign_where(is_least, determinant.clone());
                least.at_end = [least.at_end[0] & !is_least, least.at_end[1] & !is_least];
                if j + 2 == len {
                    least.at_end[side] = is_least;
                }
            }
        }
        least
    }
}

/// The support of the distance from the end.
#[inline(always)]
fn from_zero<F: Floating>(ends: &Ends<F>) -> Ends<F> {
    let mut distances = Ends { lower: None, upper: ends.width() };
    if let Some(end) = ends.lower.as_ref().or(ends.upper.as_ref()) {
        distances.lower = Some(end.int(0));
    }
    distances
}
