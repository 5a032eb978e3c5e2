//! A file of trials: two columns, the successes and the trials of each observation.

use std::io::Read;

use bincp::Number;
use bincp::limits::MAX_ORDER;

use super::error::Error;
use super::options::Options;
use super::points::{Point, Points};

/// What a header can say of the columns. Each would give a plausible answer if it were read as another.
#[derive(Clone, Copy)]
enum Columns {
    SuccessesAndTrials,
    TrialsAndSuccesses,
    /// As R's models take them.
    SuccessesAndFailures,
}

/// The successes and the trials of each line of a file.
pub struct Trials<'a> {
    points: Points<'a>,
    columns: Columns,
}

impl<'a> Trials<'a> {
    pub fn new(bytes: impl Read + Send + 'a, options: &Options) -> Result<Self, Error> {
        const TRIALS: [&str; 7] = ["n", "trials", "trial", "size", "total", "attempts", "tries"];
        let points = Points::named(bytes, options, ["successes", "trials"])?;
        let columns = match points.headings().map(|names| names.map(str::to_lowercase)) {
            Some([_, second]) if second.contains("fail") => Columns::SuccessesAndFailures,
            Some([first, second])
                if TRIALS.contains(&&*first) && !TRIALS.contains(&&*second) && options.column.is_none() =>
            {
                Columns::TrialsAndSuccesses
            }
            _ => Columns::SuccessesAndTrials,
        };
        Ok(Self { points, columns })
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
        let (successes, trials) = match (self.columns, whole(place)?, whole(weight)?) {
            (Columns::SuccessesAndTrials, successes, trials)
            | (Columns::TrialsAndSuccesses, trials, successes) => (successes, trials),
            (Columns::SuccessesAndFailures, successes, failures) => {
                (successes, successes.saturating_add(failures))
            }
        };
        match trials {
            _ if trials > MAX_ORDER => Err(fail(format!("the trials are past the limit of {MAX_ORDER}"))),
            _ if successes > trials => {
                Err(fail(format!("{successes} successes are more than the {trials} trials")))
            }
            _ => Ok((successes, trials)),
        }
    }
}

impl Iterator for Trials<'_> {
    type Item = Result<(usize, usize), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.points.next()?.and_then(|point| self.pair(point)))
    }
}
