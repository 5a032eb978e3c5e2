//! How many digits a person is shown: what the eye takes in, and none that the data leave open without its error.

use bincp::front::Answer;
use bincp::front::numbers::{decade, distance};
use bincp::{Decomposition, Number};

use crate::args::Precision;
use crate::figure::{Figure, Padded, Real, brief};
use crate::job::Job;

/// What the eye takes in at a glance. `--digits` asks for more.
pub const GLANCE_DIGITS: usize = 5;
/// So many tell any two doubles apart.
pub const ROUND_TRIP_DIGITS: usize = 17;

#[derive(Clone, Copy)]
pub enum Show {
    Asked(Option<usize>),
    Glance(usize),
}

impl Show {
    pub fn new<T: Real>(job: &Job, answer: &Answer<T>) -> Self {
        // A certificate holds for the vectors as they are printed.
        if job.digits.is_some() || job.precision != Precision::Auto || job.distance.certify {
            return Self::Asked(job.digits);
        }
        Self::Glance(GLANCE_DIGITS).telling_apart(answer.terms().map_or(&[], Decomposition::nodes))
    }

    /// Without the digits that were added to tell numbers apart.
    pub fn afresh(self) -> Self {
        if let Self::Glance(_) = self { Self::Glance(GLANCE_DIGITS) } else { self }
    }

    /// With enough digits that neighbours which differ do not print alike.
    pub fn telling_apart<T: Real>(self, numbers: &[T]) -> Self {
        let Self::Glance(least) = self else { return self };
        let tells = |&digits: &usize| {
            let text = |number| Figure(number, Some(digits - 1)).to_string();
            numbers.windows(2).all(|pair| pair[0] == pair[1] || text(&pair[0]) != text(&pair[1]))
        };
        Self::Glance((least..=f64::DIGITS as usize).step_by(2).find(tells).unwrap_or(ROUND_TRIP_DIGITS + 1))
    }

    /// The digits for a table of `given` entries beside those that they were `moved` to: all that were typed, and two of the
    /// largest change.
    pub fn for_change<T: Real>(self, given: &[Number], moved: &[T]) -> Option<usize> {
        let least = match self {
            Self::Asked(digits) => return digits,
            Self::Glance(_) => GLANCE_DIGITS,
        };
        let reads_back =
            |entry: &Number, digits| brief(entry, digits).parse().is_ok_and(|back: Number| back == *entry);
        let typed = given.iter().filter(|entry| !entry.is_exact() || entry.to_f64().fract() == 0.0);
        let typed =
            typed.filter_map(|entry| (least..=ROUND_TRIP_DIGITS).find(|&digits| reads_back(entry, digits)));
        let agreeing = given
            .iter()
            .zip(moved)
            .map(|(given, moved)| (decade(given) - decade(&distance(given, &moved.into()))).max(0.0));
        let agreeing = agreeing.fold(f64::INFINITY, f64::min).min(ROUND_TRIP_DIGITS as f64) as usize;
        Some(typed.fold(least, usize::max).max(agreeing + 2)).filter(|&digits| digits < ROUND_TRIP_DIGITS)
    }

    pub fn number<T: Real>(self, number: &T) -> String {
        Figure(number, self.digits(number)).to_string()
    }

    /// A log-likelihood or the like. Its differences matter, so at a glance it has three decimals.
    pub fn criterion<T: Real>(self, number: &T) -> String {
        match (self, Number::from(number).to_f64()) {
            (Self::Glance(_), near) if (0.1..1e12).contains(&near.abs()) => format!("{near:.3}"),
            _ => self.afresh().number(number),
        }
    }

    /// Whether the `error` reaches a digit that [`number`](Self::number) would show.
    pub fn is_open<T: Real>(self, number: &T, error: &T) -> bool {
        let digits = self.digits(number).unwrap_or(ROUND_TRIP_DIGITS);
        decade(&error.into()) + 2f64.log10() > decade(&number.into()).floor() + 1.0 - digits as f64
    }

    /// Whether `number` is zero for all that the data say, and would show as zero in the last place of `largest`.
    pub fn is_noise<T: Real>(self, number: &T, error: &T, largest: &T) -> bool {
        decade(&number.into()) <= decade(&error.into()) && !self.is_open(largest, error)
    }

    /// A number and its error, which is rounded up to one digit. At a glance, the number ends in the same place.
    pub fn with_error<T: Real>(self, number: &T, error: &T) -> [String; 2] {
        let size = decade(&error.into());
        if size == f64::NEG_INFINITY {
            return [self.number(number), "0".into()];
        }
        // Past 9, the next digit up is a 1 in the next place.
        let place = (size + (10.0f64 / 9.0).log10()).floor();
        let lead = 10f64.powf(size - place).ceil();
        let error = format!("{lead}e{place}")
            .parse()
            .map_or_else(|_| Figure(error, Some(1)).to_string(), |x| brief(&x, 1));
        let fixed = (decade(&number.into()).floor() - place + 1.0).max(1.0) as usize;
        match self {
            Self::Glance(_) => match self.digits(number).unwrap_or(ROUND_TRIP_DIGITS) {
                digits if digits < fixed => [Figure(number, Some(digits)).to_string(), error],
                _ => [Padded(number, fixed).to_string(), error],
            },
            Self::Asked(_) => [self.number(number), error],
        }
    }

    /// A number in a sentence, with its error if that reaches its digits.
    pub fn measured<T: Real>(self, number: &T, error: Option<&T>) -> String {
        match error {
            Some(error) if self.is_open(number, error) => self.with_error(number, error).join(" ± "),
            _ => self.number(number),
        }
    }

    fn digits<T: Real>(self, number: &T) -> Option<usize> {
        match self {
            Self::Asked(digits) => digits,
            Self::Glance(digits) if digits > ROUND_TRIP_DIGITS => None,
            // The zero before the point takes a digit's place, which keeps a column of mixed sizes even.
            Self::Glance(digits) => Some(digits - usize::from(Number::from(number).to_f64().abs() < 1.0)),
        }
    }
}
