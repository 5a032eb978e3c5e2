//! The path that the moments of a mixture's nodes take as its kernels widen, and where it meets the boundary of their cone.
//!
//! That needs only the chain, and no roots (Pigou and others). Each margin is a quotient of two Hankel determinants, so it has a pole
//! where the margin two moments before it vanishes. The product of those two margins has no such pole, and the search follows the
//! least of these *minors*, each over its value at width 0.

use pulp::Simd;

use super::family::Family;
use super::kernel::Kernel;
use super::work::Work;
use crate::hankel::Ends;
use crate::hankel::chain::ChainMargins;
use crate::scalar::{Floating, Mask, vectorized};

pub(super) struct Path<S, F> {
    /// The instructions that the arithmetic of `F` needs.
    pub simd: S,
    pub family: Family,
    /// The support of the distance from the end.
    pub ends: Ends<F>,
    /// The mixture's moments of that distance.
    distances: Vec<F>,
    /// The inverse of each margin at width 0: from below and from above, for each moment.
    scales: Vec<[F; 2]>,
}

/// The least minor at some spread, and the lanes in which it is the one that has a node on the lower or the upper end.
pub(super) struct Least<F: Floating> {
    pub value: F,
    pub at_end: [F::Mask; 2],
}

/// The line that touches one margin at a spread: the first margin that is not positive, or else the last.
#[derive(Clone)]
pub(super) struct Tangent<F: Floating> {
    pub spread: F,
    /// Whether every margin is positive.
    pub is_inside: F::Mask,
    /// Newton's step: the change of the spread at which the line is 0.
    pub offset: F,
}

impl<F: Floating> Tangent<F> {
    #[inline(always)]
    pub fn assign_where(&mut self, mask: F::Mask, other: &Self) {
        self.spread.assign_where(mask, other.spread.clone());
        self.is_inside = mask & other.is_inside | !mask & self.is_inside;
        self.offset.assign_where(mask, other.offset.clone());
    }
}

/// When a search for a spread stops.
pub(crate) struct Stopping<'a, F, E> {
    pub most_steps: usize,
    /// Rounding may decide the signs in a bracket of this relative length, so one that does not look smooth is not halved further.
    pub noise: F,
    /// It is told of each step.
    pub step: &'a dyn Fn(usize) -> Result<(), E>,
}

impl<S: Simd, F: Floating> Path<S, F> {
    pub fn new(simd: S, family: Family, len: usize, zero: &F) -> Self {
        Self {
            simd,
            family,
            ends: Ends { lower: None, upper: None },
            distances: vec![zero.clone(); len],
            scales: vec![[zero.clone(), zero.clone()]; len],
        }
    }

    /// Starts from the moments of `work`, on a support with these `ends`. Gives the spread of the one kernel that has the first three.
    #[inline(always)]
    pub fn start(&mut self, work: &mut Work<F>, ends: &Ends<F>) -> F {
        let len = self.distances.len();
        let zero = self.distances[0].int(0);
        self.ends = Ends { lower: None, upper: ends.width() };
        if !ends.is_line() {
            self.ends.lower = Some(zero.clone());
        }
        self.distances.clone_from_slice(&work.moments);
        ends.to_distances(&mut self.distances);
        self.factor(work, len, &zero);
        for_each_margin(
            &work.chain[..len],
            &self.ends,
            #[inline(always)]
            |j, side, margin| self.scales[j][side] = margin.inverse(),
        );
        Kernel::widest(self.family, &work.chain, &self.ends)
    }

    /// Leaves in `work` the matrix and the chain of the first `len` moments of the nodes at this `spread`.
    ///
    /// One copy serves all its callers, which is far quicker to compile than one for each.
    #[inline(never)]
    fn factor(&self, work: &mut Work<F>, len: usize, spread: &F) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                work.deconvolve(
                    &self.distances[..len],
                    &Kernel::new(self.family, spread.clone(), &self.ends),
                );
                work.factor(len, &self.ends);
            },
        )
    }

    /// [Factors](Self::factor) the moments, and gives their least minor up to the first that is not positive.
    #[inline(always)]
    pub fn least(&self, work: &mut Work<F>, len: usize, spread: &F) -> Least<F> {
        self.factor(work, len, spread);
        let zero = spread.int(0);
        let one = spread.int(1);
        let mut least = Least { value: zero.constant(f64::INFINITY), at_end: [zero.below(&zero); 2] };
        // The last scaled margin of the even moments, and those of the odd ones from below and from above.
        let mut earlier = [one.clone(), one.clone(), one];
        for_each_margin(
            &work.chain[..len],
            &self.ends,
            #[inline(always)]
            |j, side, margin| {
                let scaled = margin.times(&self.scales[j][side]);
                let minor = earlier[j % 2 + side].times(&scaled);
                earlier[j % 2 + side] = scaled;
                let is_least = zero.below(&least.value) & !least.value.at_most(&minor);
                least.value.assign_where(is_least, minor);
                least.at_end = [least.at_end[0] & !is_least, least.at_end[1] & !is_least];
                if j + 2 == len {
                    least.at_end[side] = is_least;
                }
            },
        );
        least
    }

    /// The tangent for the first `len` moments. Its slope is a difference quotient, over a step that keeps half the digits.
    #[inline(never)]
    pub fn tangent(&self, work: &mut Work<F>, len: usize, spread: &F) -> Tangent<F> {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let zero = spread.int(0);
                let mut value = spread.int(1);
                let mut chosen = zero.clone();
                self.factor(work, len, spread);
                for_each_margin(
                    &work.chain[..len],
                    &self.ends,
                    #[inline(always)]
                    |j, side, margin| {
                        let is_open = zero.below(&value);
                        value.assign_where(is_open, margin.clone());
                        chosen.assign_where(is_open, zero.int((2 * j + side) as i32));
                    },
                );

                let step = spread.machine_epsilon().square_root().times(spread);
                let mut moved = zero.clone();
                self.factor(work, len, &spread.plus(&step));
                for_each_margin(
                    &work.chain[..len],
                    &self.ends,
                    #[inline(always)]
                    |j, side, margin| {
                        moved.assign_where(zero.int((2 * j + side) as i32).at_most(&chosen), margin.clone());
                    },
                );
                let offset = value.over(&value.minus(&moved)) * step;
                Tangent { spread: spread.clone(), is_inside: zero.below(&value), offset }
            },
        )
    }

    /// Where the first `len` moments leave their cone, between a spread that is `inside` and one that is `outside`, by Chandrupatla's
    /// method: inverse quadratic steps where the last three points allow them, and halving elsewhere. The result is inside.
    #[inline(never)]
    pub fn search<E>(
        &self,
        work: &mut Work<F>,
        len: usize,
        [inside, outside]: [&F; 2],
        wanted: F::Mask,
        stopping: &Stopping<F, E>,
    ) -> Result<F, E> {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let zero = outside.int(0);
                let one = outside.int(1);
                let half = outside.constant(0.5);
                // Each is a spread and its minor: the newest, the other end of the bracket, and the one that the newest replaced.
                let mut a = [inside.clone(), one.clone()];
                let is_wide = zero.below(inside);
                if is_wide.any() {
                    a[1].assign_where(is_wide, self.least(work, len, inside).value);
                }
                let mut b = [outside.clone(), self.least(work, len, outside).value.smaller(zero.clone())];
                let mut share = half.clone();
                let mut is_active = wanted;
                for done in 0..stopping.most_steps {
                    (stopping.step)(done)?;
                    let spread = b[0].minus(&a[0]).times_plus(&share, &a[0]);
                    let new = [spread.clone(), self.least(work, len, &spread).value];
                    let crosses = differ(zero.below(&new[1]), zero.below(&a[1]));
                    let mut c = a.clone();
                    for i in 0..2 {
                        c[i].assign_where(crosses, b[i].clone());
                        b[i].assign_where(is_active & crosses, a[i].clone());
                        a[i].assign_where(is_active, new[i].clone());
                    }
                    let place = a[0].minus(&b[0]) / c[0].minus(&b[0]);
                    let height = a[1].minus(&b[1]) / c[1].minus(&b[1]);
                    let is_smooth = height.squared().below(&place)
                        & one.minus(&height).squared().below(&one.minus(&place));
                    let narrowness = a[0].clone().larger(b[0].clone()) / b[0].minus(&a[0]).absolute();
                    let least_share = narrowness.times(&one.machine_epsilon());
                    is_active = is_active
                        & least_share.below(&half)
                        & (is_smooth | narrowness.times(&stopping.noise).below(&one));
                    if !is_active.any() {
                        break;
                    }
                    let from_b = c[1].over(&(b[1].minus(&a[1]) * b[1].minus(&c[1])));
                    let from_c = c[0].minus(&a[0]).times(&b[1])
                        / (b[0].minus(&a[0]) * c[1].minus(&a[1]) * c[1].minus(&b[1]));
                    share = F::choose(is_smooth, (from_b + from_c).times(&a[1]), half.clone());
                    share = share.larger(least_share.clone()).smaller(one.minus(&least_share));
                }
                Ok(F::choose(zero.below(&a[1]), a[0].clone(), b[0].clone()))
            },
        )
    }
}

/// The lanes in which just one of the two is true.
#[inline(always)]
pub(super) fn differ<M: Mask>(a: M, b: M) -> M {
    a & !b | !a & b
}

/// Visits each margin of a `chain` with its moment, and its side: 0 from below and 1 from above. The upper limit of an even moment
/// does not count. Only more nodes could reach that of the last, and past that of another a margin of the next moment is negative.
#[inline(always)]
fn for_each_margin<F: Floating>(chain: &[F], ends: &Ends<F>, mut visit: impl FnMut(usize, usize, &F)) {
    let mut margins = ChainMargins::new(&chain[0], ends);
    for (j, link) in chain.iter().enumerate().skip(1) {
        if margins.take(link, j) {
            visit(j, 0, &margins.below);
        }
        if let (Some([above, _]), 1) = (&margins.above, j % 2) {
            visit(j, 1, above);
        }
    }
}
