//! A distribution on the integers. Its masses are points, as far out as they show in the top moment.
//!
//! That is far beyond where the mass has settled. One call probes each side at distances that grow geometrically, which shows how far
//! the sum must go, and whether it converges. All sizes here are logarithms to base 2.

use super::function::Function;
use super::points::Gathered;
use super::share::{self, Largest, NO_DIGIT, Shares, Term, order};
use super::tail::{self, LogPoint, Tail};
use crate::error::Error;
use crate::error::limits::MAX_INTEGERS;
use crate::list::IntoVec;
use crate::problem::{Moments, Support};
use crate::scalar::{Number, Wide};

/// So many probes double the distance. The sum then goes at most a fifth too far.
const PROBES_PER_OCTAVE: usize = 4;

/// The probes go to `2` to this power. A mass that is computed from the logarithms of factorials still has five digits there.
const OCTAVES: usize = 30;

/// The sum takes so many integers at a time.
const AT_ONCE: usize = 4096;

/// The most integers that are summed on one side. The remaining calls are for the probes.
const MOST_DISTANCE: f64 = (MAX_INTEGERS / 2 - AT_ONCE) as f64;

/// An integer's distance from the median, and its mass.
#[derive(Clone, Copy)]
struct Probe {
    distance: f64,
    level: f64,
}

impl Probe {
    fn term(self) -> Term {
        Term { mass: self.level, distance: libm::log2(self.distance) }
    }

    /// More than the mass from here to the next probe, where that falls.
    fn stretch(self) -> Term {
        Term { mass: self.level + libm::log2(self.distance), ..self.term() }
    }

    fn log_point(self) -> LogPoint {
        LogPoint { distance: libm::log2(self.distance), level: self.level }
    }
}

/// Mass that the sum leaves out.
struct Left {
    place: f64,
    mass: f64,
    cause: Error,
}

/// The moments and their estimated error. The middle one of the `quantiles` is the median.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn of_lattice(
    function: &mut Function,
    quantiles: &[f64],
    gathered: Gathered,
    support: Support,
) -> Result<(Moments, Number), Error> {
    let format = function.settings.format;
    let nodes = gathered.nodes;
    let median = quantiles.get(quantiles.len() / 2).map_or(0.0, |median| median.round());
    if median.abs() + libm::exp2(OCTAVES as f64) >= libm::exp2(format.bits().min(f64::MANTISSA_DIGITS).into())
    {
        return Err(Error::OutOfRange);
    }
    let largest = Largest::new(f64::NEG_INFINITY, nodes, format);
    let mut lattice = Lattice { function, gathered, median, largest, left: Vec::new() };
    let rooms = [0, 1].map(|side| (support.end(side).to_f64() - median).abs());
    let below = lattice.probe(-1.0, rooms[0])?;
    let above = lattice.probe(1.0, rooms[1])?;
    let extents = [lattice.extent(-1.0, &below, rooms[0])?, lattice.extent(1.0, &above, rooms[1])?];
    // The quantiles show mass that lies between the probes.
    let outermost = [quantiles.first(), quantiles.last()].map(|x| x.map_or(0.0, |x| (x - median).abs()));
    let extents = [0, 1].map(|side| extents[side].max(outermost[side]).min(MOST_DISTANCE));
    lattice.sum(-1.0, 1..=extents[0] as usize)?;
    lattice.sum(1.0, 0..=extents[1] as usize)?;

    let Lattice { mut gathered, left, .. } = lattice;
    let matrix = gathered.matrix()?.ok_or(Error::NoMass)?;
    let shares = Shares::new(&matrix, nodes, None, &0.0);
    let lost = left.iter().map(|left| shares.at(left.place, left.mass)).into_vec();
    let error = share::sum(lost.iter().copied());
    let worst = left.into_iter().zip(lost).max_by(|a, b| a.1.total_cmp(&b.1));
    if let Some((left, _)) = worst.filter(|_| error > NO_DIGIT) {
        return Err(left.cause);
    }
    let error = format.store_error(&Wide::two_to(error, &0.0).to_number())?;
    Ok((gathered.moments(matrix, support, &error), error))
}

struct Lattice<'l, 'a, 'f> {
    function: &'l mut Function<'a, 'f>,
    gathered: Gathered<'l>,
    median: f64,
    largest: Largest,
    left: Vec<Left>,
}

impl Lattice<'_, '_, '_> {
    /// The probes in a `direction`, in which the support has so much `room`. A bad value ends them.
    fn probe(&mut self, direction: f64, room: f64) -> Result<Vec<Probe>, Error> {
        let distance = |k: usize| libm::exp2(k as f64 / PROBES_PER_OCTAVE as f64).round().min(room);
        let mut distances =
            [0.0].into_iter().chain((0..=OCTAVES * PROBES_PER_OCTAVE).map(distance)).into_vec();
        distances.dedup();
        let places = distances.iter().map(|distance| self.place(direction, *distance).into()).into_vec();
        let levels = self.function.levels(&places)?;
        let probe = |(distance, level): (f64, Option<f64>)| Some(Probe { distance, level: level? });
        let probes = distances.into_iter().zip(levels).map_while(probe).into_vec();
        probes.iter().for_each(|probe| self.largest.meet(probe.term()));
        Ok(probes)
    }

    /// How far the sum must go. What lies beyond its limit is left.
    fn extent(&mut self, direction: f64, probes: &[Probe], room: f64) -> Result<f64, Error> {
        let matters = |probe: &Probe| probe.distance == 0.0 || !self.largest.dwarfs(probe.stretch());
        let Some(last) = probes.iter().rposition(matters) else { return Ok(0.0) };
        let cause = Error::WeightOutOfRange { at: self.place(direction, MOST_DISTANCE), underflows: false };
        let mut beyond =
            probes[..=last].iter().map(|probe| (probe.distance, probe.stretch().mass)).into_vec();
        let outermost = probes[probes.len() - 1];
        let shown = probes.iter().rposition(|probe| probe.level.is_finite()).unwrap_or(0);
        let floor = self.function.floor(0.0);
        let is_ended = shown + 1 < probes.len() && probes[shown].level >= floor.underflow;
        if last == shown && outermost.distance < room && !is_ended {
            let is_sure = |probe: &&Probe| probe.level >= floor.faint;
            let octaves = probes[1..=shown].iter().rev().filter(is_sure).step_by(PROBES_PER_OCTAVE);
            let mut sure = octaves.map(|probe| probe.log_point()).into_vec();
            sure.reverse();
            match tail::beyond(probes[shown].log_point(), &sure, order(self.gathered.nodes)) {
                // A distribution has its mass, so one that seems not to is only wider than the probes.
                Tail::Diverges(0) => return Err(cause),
                Tail::Diverges(order) => {
                    return Err(Error::NoSuchMoment { order, end: direction * f64::INFINITY });
                }
                Tail::Remainder(mass) => beyond.push((probes[shown].distance, mass)),
            }
        }
        for (distance, mass) in beyond.into_iter().filter(|(distance, _)| *distance > MOST_DISTANCE) {
            self.left.push(Left { place: self.place(direction, distance), mass, cause: cause.clone() });
        }
        // Past a bad value the sum goes on, and names it.
        Ok(probes.get(last + 1).map_or(room, |next| next.distance))
    }

    /// Gathers the masses at these `distances`. Where they underflow, the rest is left.
    fn sum(&mut self, direction: f64, distances: std::ops::RangeInclusive<usize>) -> Result<(), Error> {
        let mut last = None;
        for start in distances.clone().step_by(AT_ONCE) {
            let part = (start..=*distances.end()).take(AT_ONCE).map(|distance| distance as f64).into_vec();
            let places = part.iter().map(|distance| self.place(direction, *distance).into()).into_vec();
            let values = self.function.values(&places, &0.0)?;
            let floor = self.function.floor(0.0);
            for ((distance, place), value) in part.into_iter().zip(places).zip(values) {
                let mass = value?;
                let probe = Probe { distance, level: mass.log2_size() };
                if probe.level > floor.faint && !self.largest.dwarfs(probe.term()) {
                    self.gathered.add(place, mass.to_number())?;
                    last = Some(probe);
                } else if let Some(last) = last.take().filter(|last| last.level < floor.underflow)
                    && probe.level <= floor.faint
                {
                    let place = place.to_f64();
                    let cause = Error::WeightOutOfRange { at: place, underflows: true };
                    self.left.push(Left { place, mass: last.stretch().mass, cause });
                }
            }
        }
        Ok(())
    }

    fn place(&self, direction: f64, distance: f64) -> f64 {
        self.median + direction * distance
    }
}
