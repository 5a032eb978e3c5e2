//! A file of trials: two columns, the successes and the trials of each observation.

use std::io::Read;

use bincp::Number;
use bincp::limits::MAX_ORDER;

use super::columns::{Role, Subject};
use super::error::Error;
use super::options::Options;
use super::points::{Point, Points};

/// The successes and the trials of each line of a file.
pub struct Trials<'a> {
    points: Points<'a>,
}

impl<'a> Trials<'a> {
    pub fn new(bytes: impl Read + Send + 'a, options: &Options) -> Result<Self, Error> {
        Ok(Self { points: Points::of(Subject::Trials, bytes, options)? })
    }

    pub fn take_notes(&mut self) -> Vec<String> {
        self.points.take_notes()
    }

    fn pair(&self, Point { line, place, weight }: Point) -> Result<(usize, usize), Error> {
        let fail = |message: String| Error::at(line, message);
        let weight =
            weight.ok_or_else(|| fail("each line needs two numbers, the successes and the trials".into()))?;
        let whole = |number: Number| match number.to_f64() {
            near if near < 0.0 || near.fract() > 0.0 || near < 1e15 && number != near.into() => {
                Err(fail(format!("{near:?} is not a whole number of at least 0")))
            }
            near => Ok(near as usize),
        };
        let numbers = [whole(place)?, whole(weight)?];
        let of = |role| self.points.roles().iter().position(|column| *column == role).map(|at| numbers[at]);
        let trials = of(Role::Trials).unwrap_or(numbers[0].saturating_add(numbers[1]));
        let part = if of(Role::Successes).is_some() { Role::Successes } else { Role::Failures };
        match of(part).unwrap_or_default() {
            _ if trials > MAX_ORDER => Err(fail(format!("the trials are past the limit of {MAX_ORDER}"))),
            count if count > trials => Err(fail(format!(
                "there are more {} than trials, {count} against {trials}; --column SUCCESSES,TRIALS chooses the columns",
                part.name()
            ))),
            count => Ok((if part == Role::Successes { count } else { trials - count }, trials)),
        }
    }
}

impl Iterator for Trials<'_> {
    type Item = Result<(usize, usize), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.points.next()?.and_then(|point| self.pair(point)))
    }
}
