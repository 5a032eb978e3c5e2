//! What the names of columns and rows say.

use std::collections::BTreeMap;

use super::notation::is_digits;

/// Words that mean the same in a header, in any case.
pub struct Words(&'static [&'static str]);

impl Words {
    /// Whether the whole name is one of these.
    pub fn has(&self, name: &str) -> bool {
        is_one_of(name, self.0)
    }

    /// Whether a word of the name is one of these. A single letter counts only as a whole name, and a unit not at all.
    fn occur_in(&self, name: &str) -> bool {
        let name = name.split(['(', '[']).next().unwrap_or_default().trim();
        self.has(name) || words(name).any(|word| word.len() > 1 && self.has(word))
    }
}

/// The column that holds k, in a table with one entry a line.
pub const ORDERS: Words = Words(&["k", "order", "power", "degree", "successes"]);
/// The column of a frequency table that says how often each value came, as programs name it.
pub const TALLIES: Words = Words(&["freq", "frequency", "count", "counts", "n", "proportion"]);
/// A column that stands beside the entries and says how they were measured.
pub const ERRORS: Words = Words(&["trials", "err", "error", "sd", "se", "std", "sigma"]);
/// A row that adds up the others.
pub const TOTALS: Words = Words(&["total", "sum"]);
/// A column that tells problems apart, though it holds numbers.
#[rustfmt::skip]
const LABELS: Words = Words(&[
    "id", "index", "idx", "label", "name", "cell", "row", "case", "sample", "run", "step", "iteration", "no", "time", "t",
    "year", "x", "y", "z", "unnamed",
]);
/// The last word of a name for numbers that measure nothing.
const IDENTIFIERS: Words = Words(&["id", "idx", "no", "nr"]);
/// Things that are often numbered, one a row.
#[rustfmt::skip]
const COUNTERS: Words = Words(&[
    "index", "i", "label", "name", "cell", "row", "case", "sample", "run", "step", "iteration", "trial", "obs",
    "observation", "subject", "patient", "participant", "item", "replicate", "batch", "experiment",
]);
/// Where a point lies.
#[rustfmt::skip]
pub const PLACES: Words = Words(&[
    "x", "place", "places", "node", "nodes", "abscissa", "position", "size", "sizes", "diameter", "radius", "length",
    "height", "age",
]);
/// How much of the mass a point has.
#[rustfmt::skip]
const WEIGHTS: Words = Words(&[
    "w", "wt", "weight", "weights", "mass", "p", "prob", "probability", "pmf", "pdf", "density", "share", "fraction",
    "percent", "%", "abundance", "intensity", "amplitude",
]);
/// How many trials a row had. The second list counts only as a whole name: `total_hits` are not the trials.
const TRIALS: Words = Words(&["trials", "attempts", "tries"]);
const SIZES: Words = Words(&["n", "trial", "size", "total"]);
/// How many events a row had, and how long or how many were at risk.
#[rustfmt::skip]
const EVENTS: Words = Words(&[
    "k", "y", "count", "counts", "events", "claims", "cases", "deaths", "failures", "defects", "accidents", "observed",
]);
#[rustfmt::skip]
const EXPOSURES: Words = Words(&[
    "t", "e", "exposure", "exposures", "time", "years", "hours", "duration", "population", "expected",
]);

pub fn is_one_of(name: &str, known: &[&str]) -> bool {
    known.iter().any(|known| name.eq_ignore_ascii_case(known))
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// Whether words read as a title does: `Two tensors`, `raw moments:` or `run 5`.
pub fn is_sentence(text: &str) -> bool {
    let (first, rest) = text.split_once(' ').unwrap_or((text, ""));
    let mut letters = first.trim_end_matches([',', ':']).chars();
    let is_capitalized = letters.next().is_some_and(char::is_uppercase)
        && !letters.as_str().is_empty()
        && letters.all(char::is_lowercase);
    let goes_on_small = rest.is_empty() || rest.split(' ').any(|word| word.starts_with(char::is_lowercase));
    (is_capitalized && goes_on_small) || text.ends_with([':', '.']) || rest.split(' ').any(is_digits)
}

pub fn names_a_label(name: &str) -> bool {
    name.is_empty() || words(name).any(|word| LABELS.has(word))
}

/// What a name says of a column of points or of trials.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// `id`: it only tells the rows apart.
    Identifier,
    /// `run`: it may number the rows, or be data.
    Counter,
    Place,
    /// `count`: how often each place came.
    Tally,
    Weight,
    /// `sd`: it describes another column.
    Spread,
    Successes,
    Failures,
    Trials,
    Unknown,
}

impl Meaning {
    /// The meaning of a name that says that its column tells the rows apart, or may.
    pub fn of_label(name: &str) -> Option<Self> {
        let is_camel_case = |word: &str| {
            let stem = word.strip_suffix("ID").or(word.strip_suffix("Id"));
            stem.is_some_and(|stem| stem.ends_with(char::is_lowercase))
        };
        match words(name).collect::<Vec<_>>()[..] {
            [.., last] if IDENTIFIERS.has(last) || is_camel_case(last) => Some(Self::Identifier),
            // pandas gives this name to row names that it has read back.
            ["Unnamed", "0"] => Some(Self::Identifier),
            [thing] if COUNTERS.has(thing) => Some(Self::Counter),
            [thing, last] if COUNTERS.has(thing) && is_one_of(last, &["number", "num", "index"]) => {
                Some(Self::Counter)
            }
            _ => None,
        }
    }

    pub fn is_known(name: &str) -> bool {
        let meanings = [Self::among_points(name), Self::among_trials(name)];
        Self::of_label(name).is_some() || meanings != [Self::Unknown; 2]
    }

    pub fn among_points(name: &str) -> Self {
        let is_tally = TALLIES.occur_in(name) || Words(&["number"]).occur_in(name);
        // A name such as `size fraction` says both, and so nothing.
        match (PLACES.occur_in(name), is_tally, WEIGHTS.occur_in(name)) {
            (true, false, false) => Self::Place,
            (false, true, _) => Self::Tally,
            (false, false, true) => Self::Weight,
            _ if ERRORS.has(name) => Self::Spread,
            _ => Self::Unknown,
        }
    }

    pub fn among_trials(name: &str) -> Self {
        let name = name.to_lowercase();
        if name.contains("fail") {
            Self::Failures
        } else if words(&name).any(|word| word.starts_with("succ")) {
            Self::Successes
        } else if TRIALS.occur_in(&name) || SIZES.has(&name) {
            Self::Trials
        } else {
            Self::Unknown
        }
    }

    /// A count stands for the successes, and an exposure for the trials. A name such as `expected cases` is the exposure.
    pub fn among_exposures(name: &str) -> Self {
        if EXPOSURES.occur_in(name) {
            Self::Trials
        } else if EVENTS.occur_in(name) {
            Self::Successes
        } else {
            Self::Unknown
        }
    }
}

/// Whether the cells are `start`, `start + 1` and so on.
pub fn counts_from<'c>(start: u32, cells: impl Iterator<Item = &'c str>) -> bool {
    cells.zip(start..).all(|(cell, k)| cell.parse() == Ok(f64::from(k)))
}

/// Names that differ by a running number, such as `m0`, `m1`, `m2`.
#[derive(Debug)]
pub struct Series {
    /// What comes before the number, in lower case.
    pub stem: String,
    /// Each name's number and position, by rising number.
    pub members: Vec<(usize, usize)>,
}

impl Series {
    /// The longest series among the names. One that starts at 0 comes first, even if it has gaps.
    pub fn find<'c>(names: impl Iterator<Item = &'c str>) -> Option<Self> {
        let mut stems = BTreeMap::<String, Vec<_>>::new();
        for (position, name) in names.enumerate() {
            let Some(at) = name.find(|c: char| c.is_ascii_digit()) else { continue };
            let digits = name[at..].split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
            if let Ok(number) = digits.parse() {
                stems.entry(name[..at].to_lowercase()).or_default().push((number, position));
            }
        }
        let all = stems.into_iter().filter(|(_, members)| members.len() > 1).map(|(stem, mut members)| {
            members.sort_unstable();
            Self { stem, members }
        });
        let plausible = all.filter(|series| series.starts_at_zero() || series.is_unbroken());
        plausible.max_by_key(|series| (series.starts_at_zero(), series.members.len()))
    }

    pub fn starts_at_zero(&self) -> bool {
        self.members[0].0 == 0
    }

    pub fn is_unbroken(&self) -> bool {
        self.members.windows(2).all(|pair| pair[1].0 - pair[0].0 == 1)
    }

    pub fn positions(&self) -> Vec<usize> {
        self.members.iter().map(|member| member.1).collect()
    }
}
