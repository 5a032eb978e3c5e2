//! A file of trials: two columns, the successes and the trials of each observation.

use std::io::Read;

use bincp::Number;
use bincp::limits::MAX_ORDER;

use super::cell::quoted;
use super::error::Error;
use super::options::Options;
use super::points::{Point, Points};

/// What a column counts. Each would give a plausible answer if it were read as another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Count {
    Successes,
    Failures,
    Trials,
}

impl Count {
    /// What a heading says, if it is one that leaves no doubt.
    fn of(heading: &str) -> Option<Self> {
        const TRIALS: [&str; 7] = ["n", "trials", "trial", "size", "total", "attempts", "tries"];
        match heading.to_lowercase() {
            name if name.contains("fail") => Some(Self::Failures),
            name if name.starts_with("succ") => Some(Self::Successes),
            name => TRIALS.contains(&&*name).then_some(Self::Trials),
        }
    }

    fn name(self) -> &'static str {
        ["successes", "failures", "trials"][self as usize]
    }
}

/// The successes and the trials of each line of a file.
pub struct Trials<'a> {
    points: Points<'a>,
    columns: [Count; 2],
    note: Option<String>,
}

impl<'a> Trials<'a> {
    pub fn new(bytes: impl Read + Send + 'a, options: &Options) -> Result<Self, Error> {
        use Count::{Failures, Successes, Trials};
        let points = Points::named(bytes, options, ["successes", "trials"])?;
        let said = points.headings().map_or([None; 2], |names| names.map(Count::of));
        let columns = match said {
            [Some(Trials), Some(Failures)] => [Trials, Failures],
            [_, Some(Failures)] => [Successes, Failures],
            // The user's order counts for more than a name.
            _ if options.column.is_some() => [Successes, Trials],
            [Some(Failures), Some(Trials)] => [Failures, Trials],
            [Some(Failures), _] => [Failures, Successes],
            [Some(Trials), None | Some(Successes)] => [Trials, Successes],
            _ => [Successes, Trials],
        };
        // Beside the trials, any other name is taken for the successes.
        let is_guess = options.column.is_none() && said.contains(&None) && !said.contains(&Some(Trials));
        let note =
            points.headings().filter(|_| is_guess || !columns.contains(&Successes)).map(|[first, second]| {
                let [a, b] = columns.map(Count::name);
                let hint =
                    if is_guess { ". If that is wrong, name them successes, failures or trials" } else { "" };
                format!("{} is read as the {a}, and {} as the {b}{hint}", quoted(first), quoted(second))
            });
        Ok(Self { points, columns, note })
    }

    pub fn take_notes(&mut self) -> Vec<String> {
        self.points.take_notes().into_iter().chain(self.note.take()).collect()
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
        let of = |count| self.columns.iter().position(|column| *column == count).map(|at| numbers[at]);
        let trials = of(Count::Trials).unwrap_or(numbers[0].saturating_add(numbers[1]));
        let part = if of(Count::Successes).is_some() { Count::Successes } else { Count::Failures };
        match of(part).unwrap_or_default() {
            _ if trials > MAX_ORDER => Err(fail(format!("the trials are past the limit of {MAX_ORDER}"))),
            count if count > trials => Err(fail(format!(
                "{count} {} are more than the {trials} trials; --column SUCCESSES,TRIALS chooses the columns",
                part.name()
            ))),
            count => Ok((if part == Count::Successes { count } else { trials - count }, trials)),
        }
    }
}

impl Iterator for Trials<'_> {
    type Item = Result<(usize, usize), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.points.next()?.and_then(|point| self.pair(point)))
    }
}
