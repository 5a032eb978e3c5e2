//! A file of trials or of exposures: two columns, the successes and the trials or the count and the exposure of each observation.

use std::io::Read;

use bincp::Number;
use bincp::limits::{MAX_EXPOSURE, MAX_TRIALS, MIN_EXPOSURE};

use super::columns::{Role, Subject};
use super::error::Error;
use super::options::Options;
use super::points::{Point, Points};

/// One observation for each line of a file: a count, and a `T`.
pub struct Observed<'a, T> {
    points: Points<'a>,
    pair: Pair<T>,
}

/// The observation in a line, whose columns have these roles.
type Pair<T> = fn([Role; 2], Point) -> Result<(usize, T), Error>;

/// The successes and the trials.
pub type Trials<'a> = Observed<'a, usize>;

/// The counts and their exposures.
pub type Exposures<'a> = Observed<'a, Number>;

impl<'a> Trials<'a> {
    pub fn new(bytes: impl Read + Send + 'a, options: &Options) -> Result<Self, Error> {
        Ok(Self { points: Points::of(Subject::Trials, bytes, options)?, pair: successes_and_trials })
    }
}

impl<'a> Exposures<'a> {
    pub fn new(bytes: impl Read + Send + 'a, options: &Options) -> Result<Self, Error> {
        Ok(Self { points: Points::of(Subject::Exposures, bytes, options)?, pair: count_and_exposure })
    }
}

impl<T> Observed<'_, T> {
    pub fn take_notes(&mut self) -> Vec<String> {
        self.points.take_notes()
    }
}

impl<T> Iterator for Observed<'_, T> {
    type Item = Result<(usize, T), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.points.next()?.and_then(|point| (self.pair)(self.points.roles(), point)))
    }
}

fn successes_and_trials(
    roles: [Role; 2],
    Point { line, place, weight }: Point,
) -> Result<(usize, usize), Error> {
    let fail = |message: String| Error::at(line, message);
    let weight =
        weight.ok_or_else(|| fail("each line needs two numbers, the successes and the trials".into()))?;
    let numbers = [whole(line, &place)?, whole(line, &weight)?];
    let of = |role| roles.iter().position(|column| *column == role).map(|at| numbers[at]);
    let trials = of(Role::Trials).unwrap_or(numbers[0].saturating_add(numbers[1]));
    let part = if of(Role::Successes).is_some() { Role::Successes } else { Role::Failures };
    match of(part).unwrap_or_default() {
        _ if trials > MAX_TRIALS => Err(fail(format!("the trials are past the limit of {MAX_TRIALS}"))),
        count if count > trials => Err(fail(format!(
            "there are more {} than trials, {count} against {trials}; --column SUCCESSES,TRIALS chooses the columns",
            Subject::Trials.name_of(part)
        ))),
        count => Ok((if part == Role::Successes { count } else { trials - count }, trials)),
    }
}

fn count_and_exposure(
    roles: [Role; 2],
    Point { line, place, weight }: Point,
) -> Result<(usize, Number), Error> {
    let fail = |message: String| Error::at(line, message);
    let weight =
        weight.ok_or_else(|| fail("each line needs two numbers, the count and the exposure".into()))?;
    let (count, exposure) = if roles[0] == Role::Trials { (weight, place) } else { (place, weight) };
    match (whole(line, &count)?, exposure.to_f64()) {
        (count, _) if count > MAX_TRIALS => Err(fail(format!("the count is past the limit of {MAX_TRIALS}"))),
        (count, size) if (MIN_EXPOSURE..=MAX_EXPOSURE).contains(&size) => Ok((count, exposure)),
        (_, size) if exposure <= 0.into() => Err(fail(format!("the exposure {size:?} is not positive"))),
        _ => Err(fail(format!(
            "the exposure is outside the limits of {:e} and {:e}",
            MIN_EXPOSURE, MAX_EXPOSURE
        ))),
    }
}

fn whole(line: u64, number: &Number) -> Result<usize, Error> {
    match number.to_f64() {
        near if near < 0.0 || near.fract() > 0.0 || near < 1e15 && *number != near.into() => {
            Err(Error::at(line, format!("{near:?} is not a whole number of at least 0")))
        }
        near => Ok(near as usize),
    }
}
