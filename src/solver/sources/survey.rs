//! A search for the peaks of a weight function, before it is integrated.
//!
//! The integration settles as soon as it has resolved the mass that it has met, and by then its places are still far apart
//! elsewhere. A call of the function costs far less than a sample of the integration does. So the survey makes thousands, in
//! doubles, and follows each local maximum to its top:
//!
//! | pass | places | finds |
//! | --- | --- | --- |
//! | where the caller points | the quantiles, and places at falling distances from each break | a peak there, of any width |
//! | by decades | short decimals, measured from each finite end and from 0 | a peak whose width is 1/700 of that distance |
//! | finer, while no mass is found | more decades, and then longer decimals | down to 1/70,000 |
//! | around the median | spreading out from it | a second peak as wide as the first, 10,000 widths away |
//!
//! Those figures are for a normal density, which doubles show to 38 standard deviations. The survey only advises: it passes over
//! a bad value, and leaves a support that doubles cannot resolve to the integration alone.

use super::breaks::Breaks;
use super::edge::{self, CLEARANCE_BITS};
use super::function::Function;
use crate::error::Error;
use crate::error::limits::MAX_EVALUATIONS;
use crate::list::IntoVec;
use crate::scalar::{Number, power_of_two};

/// A pass by decades: how many it covers on each side of 1, and into how many parts it cuts each step of [`MANTISSAS`].
struct Pass {
    decades: i32,
    parts: u32,
}

/// The second pass goes as far as the integration of doubles does. On the whole line all four make 112,000 calls.
const PASSES: [Pass; 4] = [
    Pass { decades: 12, parts: 1 },
    Pass { decades: 64, parts: 1 },
    Pass { decades: 12, parts: 10 },
    Pass { decades: 6, parts: 100 },
];

/// The ranges of mantissas in a decade, and their steps. Each place is 4 to 10 per cent beyond the one before.
const MANTISSAS: [(u32, u32, usize); 3] = [(10, 20, 1), (20, 50, 2), (50, 100, 5)];

/// The last pass goes to this many interquartile ranges from the median, in at most so many steps on each side.
const MOST_RANGES: f64 = 16_384.0;
const MOST_STEPS: f64 = 2048.0;

/// Where an end comes sooner, its steps are no shorter than this share of that range.
const LEAST_STEP: f64 = 1.0 / 1024.0;

/// A peak rises above the valleys beside it by at least this many bits. That is far more than rounding does, even in an `f32`.
const PROMINENCE: f64 = 1.0 / 1024.0;

/// Two doubles that differ by less than this share have only 12 bits left for the places between them.
pub(super) const RESOLUTION: f64 = 4096.0 * f64::EPSILON;

/// A place keeps this many ε of its own type away from an end, where the function's formula may cancel.
const END_EPSILONS: f64 = (1 << CLEARANCE_BITS) as f64;

/// Each step toward a top halves one side of its bracket. So many narrow it by the 2²¹² that the integration can follow.
const MOST_HALVINGS: usize = 2 * edge::REACH as usize * f64::MANTISSA_DIGITS as usize;

/// The distances from a break fall by so many bits at a time, from its own size to the [`RESOLUTION`]. A normal peak shows over five.
const BREAK_BITS: [i64; 8] = [5, 10, 15, 20, 25, 30, 35, 40];

/// A local maximum of the function.
pub(super) struct Peak {
    pub place: f64,
    /// How far from there it falls to half, or halfway to its valleys. This may be up to three times too large.
    pub width: f64,
    /// `log₂` of its height times that width.
    pub mass: f64,
}

impl Peak {
    /// Whether doubles have enough places within it. If not, it is likely to be a pole.
    pub fn is_resolvable(&self) -> bool {
        self.width > RESOLUTION * self.place.abs()
    }
}

/// Where most of the mass lies.
#[derive(Clone, Copy)]
pub(super) struct Bulk {
    pub median: f64,
    /// The interquartile range.
    pub spread: f64,
    /// `log₂` of about the whole mass.
    pub mass: f64,
}

pub(super) struct Survey {
    /// The heaviest comes first.
    pub peaks: Vec<Peak>,
    /// `None` if no mass was found.
    pub bulk: Option<Bulk>,
}

impl Survey {
    pub fn new(function: &mut Function, breaks: &Breaks, quantiles: &[f64]) -> Result<Self, Error> {
        let lower = breaks.ends[0].place.to_f64();
        let upper = breaks.ends[breaks.ends.len() - 1].place.to_f64();
        let mut graph =
            Graph { function, lower, upper, breaks: breaks.places().into_vec(), points: Vec::new() };
        let beside = |place: f64| {
            BREAK_BITS.map(|bits| [-1.0, 1.0].map(|sign| place + sign * place * power_of_two(-bits)))
        };
        graph
            .visit(breaks.places().flat_map(beside).flatten().chain(quantiles.iter().copied()).into_vec())?;
        for pass in &PASSES {
            graph.scan_decades(pass)?;
            graph.climb_peaks()?;
            if let Some(bulk) = graph.bulk() {
                graph.scan_around(bulk)?;
                graph.climb_peaks()?;
                break;
            }
        }
        let mut peaks: Vec<_> = graph.summits().iter().map(|summit| graph.peak(summit)).into_vec();
        peaks.sort_by(|a, b| b.mass.total_cmp(&a.mass));
        Ok(Self { peaks, bulk: graph.bulk() })
    }

    /// The ends of the pieces account for a pole at a break.
    pub fn forget_poles_at(&mut self, breaks: &Breaks) {
        let is_at_break =
            |peak: &Peak| breaks.places().any(|place| (place - peak.place).abs() <= RESOLUTION * place.abs());
        self.peaks.retain(|peak| peak.is_resolvable() || !is_at_break(peak));
    }
}

/// A place, and `log₂` of the function's value there.
#[derive(Clone, Copy)]
struct Point {
    place: f64,
    level: f64,
}

/// The index of a local maximum among the points, and the bits by which the function falls over its width.
struct Summit {
    index: usize,
    fall: f64,
}

/// The function, as far as it has been seen.
struct Graph<'g, 'a, 'f> {
    function: &'g mut Function<'a, 'f>,
    lower: f64,
    upper: f64,
    /// In rising order.
    breaks: Vec<f64>,
    /// Sorted by `climb_peaks`.
    points: Vec<Point>,
}

impl Graph<'_, '_, '_> {
    /// Adds the points at these `places`, and gives them. It leaves out a break, a place at or past an end, and a bad value. Half of all
    /// calls are left to the integration.
    fn visit(&mut self, mut places: Vec<f64>) -> Result<&[Point], Error> {
        let clearance = RESOLUTION.max(END_EPSILONS * power_of_two(1 - self.bits()));
        places.retain_mut(|place| {
            *place = self.held(*place);
            let margin = clearance * place.abs();
            let is_break = self.breaks.get(self.breaks.partition_point(|other| other < place)) == Some(place);
            self.lower + margin < *place && *place < self.upper - margin && !is_break
        });
        places.truncate((MAX_EVALUATIONS / 2).saturating_sub(self.function.calls));
        let levels = self.function.levels(&places.iter().map(|place| Number::from(*place)).into_vec())?;
        let known = self.points.len();
        let point = |(place, level): (f64, Option<f64>)| Some(Point { place, level: level? });
        self.points.extend(places.into_iter().zip(levels).filter_map(point));
        Ok(&self.points[known..])
    }

    /// The nearest place that the function can be asked at.
    fn held(&self, place: f64) -> f64 {
        self.function.settings.format.rough(&place.into())
    }

    /// The bits of a place.
    fn bits(&self) -> i64 {
        self.function.settings.format.bits().min(f64::MANTISSA_DIGITS).into()
    }

    fn scan_decades(&mut self, pass: &Pass) -> Result<(), Error> {
        let mut places = Vec::new();
        let mut rays = vec![(self.lower, 1.0), (self.upper, -1.0)];
        if self.lower < 0.0 && 0.0 < self.upper {
            rays.extend([(0.0, 1.0), (0.0, -1.0)]);
            places.push(0.0);
        }
        rays.retain(|(origin, _)| origin.is_finite());

        let width = self.upper - self.lower;
        let top = if width.is_normal() { libm::log10(width).ceil() as i32 } else { pass.decades };
        for decade in top.min(0) - pass.decades..top {
            for distance in decimals(decade, pass.parts) {
                places.extend(rays.iter().map(|(origin, direction)| origin + direction * distance));
            }
        }
        self.visit(places)?;
        Ok(())
    }

    /// The places are evenly spaced within the bulk, and grow geometrically beyond it.
    fn scan_around(&mut self, Bulk { median, spread, .. }: Bulk) -> Result<(), Error> {
        for end in [self.lower, self.upper] {
            let span = libm::asinh(((end - median) / spread).clamp(-MOST_RANGES, MOST_RANGES));
            let steps = (span.abs() / LEAST_STEP).min(MOST_STEPS).ceil();
            let place = |step: usize| median + spread * libm::sinh(span * step as f64 / steps);
            self.visit((1..=steps as usize).map(place).into_vec())?;
        }
        Ok(())
    }

    /// Halves the wider side of the bracket around each maximum, until both of its ends are nearly as high.
    fn climb_peaks(&mut self) -> Result<(), Error> {
        self.sort();
        for Summit { index, fall } in self.summits() {
            let mut top = self.points[index];
            // Points near the top do not show its width, if the next ones are far beyond it.
            let mut ends = self.feet(index, fall);
            for _ in 0..MOST_HALVINGS {
                let wider = usize::from(top.place - ends[0].place < ends[1].place - top.place);
                let middle = self.held(top.place.midpoint(ends[wider].place));
                let is_flat = ends.iter().all(|end| top.level - end.level < fall / 4.0);
                if is_flat || middle == top.place || middle == ends[wider].place {
                    break;
                }
                match self.visit(vec![middle])?.first().copied() {
                    Some(point) if point.level > top.level => {
                        ends[1 - wider] = std::mem::replace(&mut top, point);
                    }
                    Some(point) => ends[wider] = point,
                    None => break,
                }
            }
        }
        self.sort();
        Ok(())
    }

    fn sort(&mut self) {
        self.points.sort_by(|a, b| a.place.total_cmp(&b.place));
        self.points.dedup_by_key(|point| point.place);
    }

    /// The maxima that have a valley on each side.
    fn summits(&self) -> Vec<Summit> {
        let level = |index: usize| self.points[index].level;
        // Valleys and tops by turns. The last is the lowest or the highest point since the one before.
        let mut turns = vec![0];
        for index in 1..self.points.len() {
            let last = turns.len() - 1;
            let rise = level(index) - level(turns[last]);
            let onward = if last.is_multiple_of(2) { -rise } else { rise };
            if onward > 0.0 {
                turns[last] = index;
            } else if onward < -PROMINENCE {
                turns.push(index);
            }
        }
        let summit = |turns: &[usize]| {
            let prominence = level(turns[1]) - level(turns[0]).max(level(turns[2]));
            Summit { index: turns[1], fall: (prominence / 2.0).min(1.0) }
        };
        turns.windows(3).step_by(2).map(summit).into_vec()
    }

    /// The nearest point on each side of a summit that is so far below it. Its valleys are.
    fn feet(&self, index: usize, fall: f64) -> [Point; 2] {
        let top = self.points[index];
        let has_fallen = |point: &&Point| point.level <= top.level - fall;
        let left = self.points[..index].iter().rfind(has_fallen);
        let right = self.points[index..].iter().find(has_fallen);
        [left, right].map(|foot| *foot.unwrap_or(&top))
    }

    /// The width is that of the gentler side, since the other may be a jump.
    fn peak(&self, &Summit { index, fall }: &Summit) -> Peak {
        let top = self.points[index];
        let [left, right] = self.feet(index, fall);
        let width = (top.place - left.place).max(right.place - top.place);
        Peak { place: top.place, width, mass: top.level + libm::log2(width) }
    }

    /// By the lower sum of the points.
    fn bulk(&self) -> Option<Bulk> {
        let cell =
            |pair: &[Point]| pair[0].level.min(pair[1].level) + libm::log2(pair[1].place - pair[0].place);
        let unit = self.points.windows(2).map(cell).reduce(f64::max).filter(|unit| unit.is_finite())?;
        let mut mass = 0.0;
        let mut masses_up_to = Vec::new();
        for pair in self.points.windows(2) {
            mass += libm::exp2(cell(pair) - unit);
            masses_up_to.push(mass);
        }
        let cell_at = |share: f64| masses_up_to.partition_point(|below| *below < share * mass);
        Some(Bulk {
            median: self.points[cell_at(0.5)].place,
            spread: self.points[cell_at(0.75) + 1].place - self.points[cell_at(0.25)].place,
            mass: unit + libm::log2(mass),
        })
    }
}

/// The decimals from `10^decade` up to the next power. People put peaks at round numbers, where these meet them however narrow.
fn decimals(decade: i32, parts: u32) -> impl Iterator<Item = f64> {
    let last_digit = libm::exp10(decade.into()) / f64::from(10 * parts);
    let range = move |(first, end, step): (u32, u32, usize)| (first * parts..end * parts).step_by(step);
    MANTISSAS.into_iter().flat_map(range).map(move |mantissa| f64::from(mantissa) * last_digit)
}
