//! A piece of the support on which a weight is smooth, and its places for the trapezoidal rule after a double-exponential change of
//! variable (Takahasi and Mori).
//!
//! With `s = exp(c·sinh t)`, a place is `s/(1 + s)` of the way along an interval, s from the end of a half-line, or
//! `(s − 1/s)/2` on the whole line. The integrand then falls off doubly exponentially in t, also at a singular end. *Side* 0 is that
//! of the negative t, and side 1 that of the positive.

use super::edge::{Edge, End, Query, REACH, far_bits};
use super::function::Function;
use super::grading::{Focus, Grading};
use super::share::TAIL_BITS;
use super::survey::{Peak, RESOLUTION, Survey};
use crate::error::Error;
use crate::hankel::Ends;
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};

/// A peak narrower than this in t gets samples of its own. A wider one is resolved after a few halvings.
const NARROW: f64 = 1.0 / 64.0;

/// At most so many peaks do, since each adds to the cost of every sample. The halving must resolve the others.
const MOST_FOCI: usize = 8;

/// Where a sample lies, before the function is asked.
pub(super) struct Site<F> {
    pub place: Wide<F>,
    /// |t|.
    pub t: f64,
    /// `log₂` of the distance from the end that it nears, or from 0 on the whole line.
    pub distance: f64,
    /// `|dx/dτ|`, times the piece's spacing over the level's.
    pub slope: Wide<F>,
    pub query: Query<F>,
}

pub(super) struct Piece<F> {
    /// They may be infinite.
    pub bounds: [Number; 2],
    /// The width; or else see [`unbounded_unit`].
    pub unit: Wide<F>,
    /// Its spacing is 2 to this power times that of the level.
    pub coarsening: i64,
    format: Format,
    ends: Ends<Wide<F>>,
    edges: [Option<Edge<F>>; 2],
    grading: Grading<F>,
}

impl<F: Real> Piece<F> {
    pub fn new(
        function: &mut Function,
        ends: [&End; 2],
        coarsening: i64,
        survey: &Survey,
        like: &F,
    ) -> Result<Self, Error> {
        let format = function.settings.format;
        let [lower, upper] = ends.map(|end| Some(&end.place).filter(|place| place.is_finite()));
        let width = lower.zip(upper).map(|(lower, upper)| upper.minus(lower));
        let unit = width.unwrap_or_else(|| unbounded_unit(lower.or(upper), survey, format));
        let unit = Wide::rounded(&unit, like);
        let mut edges = [None, None];
        for side in (0..2).filter(|side| ends[*side].place.is_finite()) {
            edges[side] = Some(Edge::new(function, ends[side], side, &unit)?);
        }
        Ok(Self {
            bounds: ends.map(|end| end.place.clone()),
            unit,
            coarsening,
            format,
            ends: Ends { lower, upper }.map(|end| Wide::rounded(end, like)),
            edges,
            grading: Grading::new(Vec::new(), like),
        })
    }

    /// Crowds the samples at the narrow ones among these `peaks`, which come heaviest first. Gives the greatest |t| of a peak on each side.
    pub fn grade(&mut self, peaks: &[&Peak]) -> [f64; 2] {
        let mut farthest = [0f64; 2];
        let mut foci = Vec::new();
        for peak in peaks {
            let Some(focus) = self.focus(peak) else { continue };
            let side = usize::from(focus.t > 0.0);
            farthest[side] = farthest[side].max(focus.t.abs());
            let is_resolvable = peak.is_resolvable() && focus.width > RESOLUTION;
            if is_resolvable && focus.width < NARROW && foci.len() < MOST_FOCI {
                // A normal peak is then evenly sampled over the five or more standard deviations that hold its mass.
                foci.push(Focus { width: 4.0 * focus.width, ..focus });
            }
        }
        self.grading = Grading::new(foci, &self.unit.value.int(0));
        farthest
    }

    /// Whether the samples of this `level` are too far apart to meet a `peak`.
    pub fn misses(&self, peak: &Peak, level: i64) -> bool {
        self.focus(peak).is_some_and(|Focus { t, width }| {
            let slope = self.grading.slope(&self.unit.value.constant(t));
            libm::log2(width) + slope.log2_size() < (self.coarsening - level) as f64
        })
    }

    /// Whether this side leads to a finite end.
    pub fn is_bounded(&self, side: usize) -> bool {
        self.edge_toward(side).is_some()
    }

    /// The infinite end that this side leads to.
    pub fn infinity(&self, side: usize) -> f64 {
        if side == 1 && self.ends.upper.is_none() { f64::INFINITY } else { f64::NEG_INFINITY }
    }

    /// Whether a site at this `distance` is as far out on its side as a weight is followed.
    pub fn is_at_reach(&self, side: usize, distance: f64) -> bool {
        let reach = REACH as f64 * f64::from(self.format.bits());
        if self.is_bounded(side) { self.unit.log2_size() - distance > reach } else { distance >= reach }
    }

    /// The site at `−tau` on side 0, and at `tau` on side 1.
    pub fn site(&self, side: usize, tau: f64) -> Site<F> {
        let one = self.unit.int(1);
        let (t, stretch) = self.grading.invert([-tau, tau][side], self.format.bits() + TAIL_BITS);
        let half_c = Wide::from(t.constant(self.steepness() / 2.0));
        let growth = Wide::exponential(&t.absolute());
        let decay = growth.inverse();
        let s = Wide::exponential(&(growth.minus(&decay) * &half_c).in_units(0));
        let rate = ((growth + decay) * half_c * Wide::from(stretch)).shifted(self.coarsening);
        let t = t.nearest_double().abs();
        let Some((edge, end, inward)) = self.edge_toward(side) else {
            let sign = one.int(self.infinity(side).signum() as i32);
            let end = self.ends.iter().next().cloned();
            let (offset, slope) = match end {
                Some(_) => (s.clone(), s),
                None => (s.minus(&s.inverse()).shifted(-1), s.plus(&s.inverse()).shifted(-1)),
            };
            let offset = offset * &self.unit;
            let distance = offset.log2_size();
            let place = offset * sign + end.unwrap_or(one.int(0));
            let asked = Some(self.format.store_number(&place.to_number()));
            let query = Query { asked, factor: one, doubt: 0.0 };
            return Site { place, t, distance, slope: slope * &self.unit * rate, query };
        };
        let is_interval = self.edges.iter().all(Option::is_some);
        let share = if is_interval { s.plus(&one).inverse() } else { s.inverse() };
        let distance = share.times(&self.unit);
        let slope = if is_interval { (one - share) * &distance } else { distance.clone() };
        // Past all that is asked of the function, a place only strains the range.
        let is_beyond = distance.exponent < self.unit.exponent - 2 * REACH * i64::from(self.format.bits());
        let place = distance.times(&distance.int(if is_beyond { 0 } else { inward })) + end;
        Site { place, t, distance: distance.log2_size(), slope: slope * rate, query: edge.query(&distance) }
    }

    /// The edge that a side leads to, its end, and the sign of a step inward.
    fn edge_toward(&self, side: usize) -> Option<(&Edge<F>, &Wide<F>, i32)> {
        match (&self.edges, side) {
            ([Some(lower), _], 0) => Some((lower, self.ends.lower.as_ref()?, 1)),
            ([None, Some(upper)], 0) | ([Some(_), Some(upper)], 1) => {
                Some((upper, self.ends.upper.as_ref()?, -1))
            }
            _ => None,
        }
    }

    /// A peak's place and width in t, by the inverse of the change of variable. `None` if it lies in another piece. Of a peak at an
    /// end, the piece has only a flank, which is a width away.
    fn focus(&self, &Peak { place, width, .. }: &Peak) -> Option<Focus> {
        if place + width < self.bounds[0].to_f64() || self.bounds[1].to_f64() < place - width {
            return None;
        }
        let unit = self.unit.to_number().to_f64();
        let Ends { lower, upper } = self.ends.map(|end| (place - end.to_number().to_f64()).abs().max(width));
        // `ln s`, and the size of its derivative.
        let (logarithm, slope) = match (lower, upper) {
            (Some(lower), Some(upper)) => (libm::log(lower / upper), 1.0 / lower + 1.0 / upper),
            (Some(distance), None) | (None, Some(distance)) => (libm::log(distance / unit), 1.0 / distance),
            (None, None) => (libm::asinh(place / unit), 1.0 / libm::hypot(unit, place)),
        };
        let c = self.steepness();
        Some(Focus { t: libm::asinh(logarithm / c), width: width * slope / libm::hypot(c, logarithm) })
    }

    /// c. It is near π on an interval and π/2 otherwise, which are best for a weight with no singularity near the support.
    fn steepness(&self) -> f64 {
        if self.ends.is_interval() { 3.0 } else { 1.5 }
    }
}

/// The unit of a piece with at most one finite `end`: 1, or the size of a weight that is smaller, but not far below that end.
///
/// The power at an end is measured in this unit. On the whole line the places are evenly spaced within it, and could not tell a
/// much smaller peak from 0.
fn unbounded_unit(end: Option<&Number>, survey: &Survey, format: Format) -> Number {
    let origin = end.map_or(0.0, Number::to_f64);
    let bulk = survey.bulk.map(|bulk| (bulk.median - origin).abs() + bulk.spread);
    let peaks = survey.peaks.iter().filter(|_| end.is_none()).map(|peak| peak.place.abs() + peak.width);
    let exponent = peaks.chain(bulk).map(|size| size.split().1 + 1).fold(0, i64::min);
    let least = end.and_then(Number::exponent).map_or(exponent, |end| end - far_bits(format));
    Number::from(1).shifted(exponent.max(least))
}
