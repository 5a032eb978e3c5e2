//! The other widths at which beta kernels may have the moments.
//!
//! A normal, gamma or lognormal kernel is a mixture of any narrower ones, so the [path](super::path) leaves the cone once and for
//! all. A beta kernel with the *concentration* N = 1/σ is a mixture of those with N + 1, but not of those in between. So the path can
//! come back, for a stretch that is very short where the nodes are close. But if it is in the cone at N, it is also at N + 1. A sweep
//! away from one crossing has therefore seen them all, once it has gone a whole unit of N without another.
//!
//! On a straight path a margin is concave, so its tangent shows how far it must stay negative. The sweep takes steps that are short
//! enough for the path to be nearly straight, and halves them where a tangent reaches 0.

use pulp::Simd;

use super::path::{Path, Stopping, Tangent, differ};
use super::work::Work;
use crate::scalar::{Floating, Mask};

/// The longest step in N, or below 1 in its logarithm. The path turns about once in each unit.
const LONGEST: f64 = 1.0 / 8.0;

/// Near a crossing of any margin the next ones turn faster, so there a step is this short before its tangents are trusted.
const TRUSTED: f64 = LONGEST / 16.0;

/// Kernels with a point mass on each end only touch the boundary, and the rounding of their moments can leave a gap. A step this
/// short comes only from halving toward such a place, so the kernels there are tried, and the check decides.
const GRAZING: f64 = TRUSTED / 256.0;

pub(super) struct Sweep<F: Floating> {
    /// How many moments it follows.
    len: usize,
    /// 1 toward narrower kernels, and −1 toward wider ones.
    direction: F,
    /// No mixture has wider kernels.
    widest: F,
    here: Tangent<F>,
    stride: F,
    /// How far N has moved since the last crossing.
    gone: F,
}

impl<F: Floating> Sweep<F> {
    /// The place from which to sweep both ways: beside a `crossing`, where the signs are sure.
    #[inline(always)]
    pub fn origin(crossing: &F) -> F {
        moved(crossing, &crossing.constant(LONGEST / 2.0)).0
    }

    #[inline(always)]
    pub fn new(len: usize, origin: &Tangent<F>, direction: i32, widest: &F) -> Self {
        Self {
            len,
            direction: widest.int(direction),
            widest: widest.clone(),
            here: origin.clone(),
            stride: widest.constant(LONGEST),
            gone: widest.int(0),
        }
    }

    /// The lanes in which a crossing may lie ahead.
    #[inline(always)]
    pub fn is_open(&self) -> F::Mask {
        self.gone.below(&self.gone.int(1)) & self.here.spread.below(&self.widest)
    }

    /// Goes on to the next spread at which the path crosses or touches the boundary. Gives it, and the `wanted` lanes that have one.
    #[inline(always)]
    pub fn next<S: Simd, E>(
        &mut self,
        (path, work): (&Path<S, F>, &mut Work<F>),
        wanted: F::Mask,
        stopping: &Stopping<F, E>,
    ) -> Result<(F, F::Mask), E> {
        let zero = self.gone.int(0);
        let one = self.gone.int(1);
        // Over a shorter part of the spread, the difference quotient of a tangent reaches too far.
        let shortest = one.machine_epsilon().square_root() * one.int(16);
        let mut has_crossed = zero.below(&zero);
        let mut has_touched = has_crossed;
        let mut before = self.here.clone();
        for done in 0..stopping.most_steps {
            let is_active = wanted & self.is_open() & !has_crossed & !has_touched;
            if !is_active.any() {
                break;
            }
            (stopping.step)(done)?;
            let (spread, length) = moved(&self.here.spread, &self.stride.times(&self.direction));
            let there = path.tangent(work, self.len, &spread);

            // Where each tangent is 0, as a share of the step from its own end.
            let change = spread.minus(&self.here.spread);
            let ahead = self.here.offset.over(&change);
            let behind = -there.offset.over(&change);
            let crosses = differ(self.here.is_inside, there.is_inside);
            let is_near =
                crosses | zero.below(&ahead) & ahead.below(&one) | zero.below(&behind) & behind.below(&one);
            // The two leave room for a pair of crossings if their shares add up to less than 1. Twice that allows for the bend.
            let has_peak = !crosses & zero.below(&ahead) & zero.below(&behind);
            let may_hide = has_peak & ahead.plus(&behind).below(&one.int(2));
            let touches = may_hide | has_peak & self.stride.below(&one.constant(GRAZING));
            let is_shortest = change.absolute().below(&shortest.times(&spread));
            let halves = !is_shortest & (may_hide | is_near & one.constant(TRUSTED).below(&self.stride));

            let advances = is_active & !halves;
            let is_found = advances & (crosses | touches);
            has_crossed = has_crossed | advances & crosses;
            has_touched = has_touched | advances & touches;
            before.assign_where(advances, &self.here);
            self.here.assign_where(advances, &there);
            self.gone.assign_where(advances, F::choose(is_found, zero.clone(), self.gone.plus(&length)));
            let factor = F::choose(halves, one.constant(0.5), one.int(2));
            self.stride.assign_where(is_active, self.stride.times(&factor).smaller(one.constant(LONGEST)));
        }

        let mut found = before.spread.plus(&before.offset);
        if has_crossed.any() {
            let inside = F::choose(before.is_inside, before.spread.clone(), self.here.spread.clone());
            let outside = F::choose(before.is_inside, self.here.spread.clone(), before.spread);
            found.assign_where(
                has_crossed,
                path.search(work, self.len, [&inside, &outside], has_crossed, stopping)?,
            );
        }
        Ok((found, has_crossed | has_touched))
    }
}

/// The spread that is one `stride` from this one, and by how much N differs between them.
#[inline(always)]
fn moved<F: Floating>(spread: &F, stride: &F) -> (F, F) {
    let concentration = spread.inverse();
    let change = stride.times(&concentration.clone().smaller(spread.int(1)));
    (concentration.plus(&change).inverse(), change.absolute())
}
