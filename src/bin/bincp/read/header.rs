//! Where the data starts, which line above it names the columns, and what those names say.

use std::collections::BTreeMap;

use super::cell::{Kind, is_digits, quoted};
use super::error::Error;
use super::line::{Cells, Line};
use super::options::Options;

/// Names of the column that holds k, in a table with one entry a line.
const ORDER_NAMES: [&str; 5] = ["k", "order", "power", "degree", "successes"];
/// Words in the name of a column that tells rows apart, though it holds numbers.
const LABEL_WORDS: [&str; 20] = [
    "id",
    "index",
    "idx",
    "label",
    "name",
    "cell",
    "row",
    "case",
    "sample",
    "run",
    "step",
    "iteration",
    "no",
    "time",
    "t",
    "year",
    "x",
    "y",
    "z",
    "unnamed",
];

pub fn names_the_order(name: &str) -> bool {
    ORDER_NAMES.iter().any(|known| name.eq_ignore_ascii_case(known))
}

pub fn names_a_total(label: &str) -> bool {
    ["total", "sum"].iter().any(|known| label.eq_ignore_ascii_case(known))
}

pub fn names_a_label(name: &str) -> bool {
    let is_known = |word: &str| LABEL_WORDS.iter().any(|known| word.eq_ignore_ascii_case(known));
    name.is_empty() || name.split(|c: char| !c.is_alphanumeric()).any(is_known)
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
    members: Vec<(usize, usize)>,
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

/// Removes the titles and the header from the first lines of a file, and returns the header.
///
/// `spaced` says that spaces separate the cells, so that the words of a title look like names.
pub fn take(
    lines: &mut Vec<Line>,
    options: &Options,
    spaced: bool,
    notes: &mut Vec<String>,
) -> Result<Option<Cells>, Error> {
    if options.header == Some(false) {
        return Ok(None);
    }
    let start = data_start(lines);
    let mut above: Vec<Line> = lines.drain(..start).filter(|line| !line.is_blank()).collect();
    let rows: Vec<&Cells> =
        lines.iter().filter(|l| !l.is_blank() && !l.is_comment).map(|l| &l.cells).collect();
    let width = rows.iter().map(|cells| cells.len()).max().unwrap_or(0);
    let chosen = choose(&above, width, spaced);
    if let (true, None, Some(line), Some(first)) = (spaced, chosen, above.last(), rows.first()) {
        refuse_names_with_spaces(line, first, width)?;
    }

    let has_written_header = chosen.is_some_and(|at| !above[at].is_comment && above[at].cells.len() > 1);
    let first_row_is_header =
        !has_written_header && is_header_of_numbers(lines, &rows, options, chosen.is_some())?;
    let header = if first_row_is_header {
        Some(lines.remove(0).cells)
    } else if let Some(at) = chosen {
        // Under the header, a line of words gives units. A word alone is a row that lacks its entries.
        let (words, short): (Vec<_>, Vec<_>) =
            above.drain(at + 1..).partition(|line| line.is_comment || line.cells.len() > 1);
        for line in words.iter().filter(|line| !line.is_comment) {
            notes.push(format!("line {} has no entries and was skipped", line.number));
        }
        lines.splice(..0, short);
        if width == 1 && lines.first().is_some_and(|first| first.number > above[at].number + 1) {
            notes.push(format!("line {} is not counted as an entry of the column", above[at].number + 1));
        }
        above.pop().map(|line| line.cells)
    } else {
        None
    };
    let has_number =
        |cells: &Cells| cells.iter().flat_map(str::split_whitespace).any(|w| Kind::of(w) == Kind::Number);
    for line in above.iter().filter(|line| !line.is_comment && has_number(&line.cells)) {
        notes.push(format!("line {} was taken for a title; pass --header no if it is data", line.number));
    }
    if let Some(name) = header.as_ref().filter(|header| header.len() == 1 && has_number(header)) {
        notes.push(format!("{} was taken for a header; pass --header no if it is data", quoted(name.get(0))));
    }
    Ok(header)
}

/// The first line with entries. Among rows of many numbers, a title such as "Run 5 of 12" is not one.
fn data_start(lines: &[Line]) -> usize {
    let filled = |line: &Line| line.cells.kinds().filter(|&kind| kind != Kind::Empty).collect::<Vec<_>>();
    let has_pair = |kinds: &[Kind]| kinds.windows(2).any(|pair| pair[0].is_entry() && pair[1].is_entry());
    let mut with_entries = (lines.iter().enumerate())
        .filter(|(_, line)| !line.is_comment)
        .map(|(at, line)| (at, line.fault.is_some() || line.name.is_some(), filled(line)))
        .filter(|(_, is_row, kinds)| *is_row || kinds.iter().any(|kind| kind.is_entry()));
    // A few lines are enough to show whether rows have several numbers.
    let sample: Vec<_> = with_entries.clone().take(9).collect();
    let is_wide = 2 * sample.iter().filter(|(_, _, kinds)| has_pair(kinds)).count() >= sample.len();
    let first =
        with_entries.find(|(_, is_row, kinds)| *is_row || !is_wide || has_pair(kinds) || kinds[0].is_entry());
    first.map_or(lines.len(), |(at, ..)| at)
}

/// Which of the lines above the data is its header: the one with numbered names, or else the best fit.
fn choose(above: &[Line], width: usize, spaced: bool) -> Option<usize> {
    let merit = |at: usize| {
        let Line { cells, is_comment, .. } = &above[at];
        // R and pandas leave out the name of the label column.
        let fits = |series: Series| {
            !spaced || (series.is_unbroken() && [cells.len(), cells.len() + 1].contains(&width))
        };
        let is_series = Series::find(cells.iter()).is_some_and(fits);
        if *is_comment {
            // A comment may be anything, such as a row that was switched off.
            let is_words = !cells.kinds().any(Kind::is_entry);
            let fits = cells.len() == width && is_words && at + 1 == above.len() && width > 1;
            return fits.then_some((is_series, false, 0));
        }
        let names = cells.iter().filter(|name| !name.is_empty()).count();
        (is_series || cells.len() == width || (!spaced && cells.len() > 1))
            .then_some((is_series, true, names))
    };
    let candidates = (0..above.len()).filter_map(|at| Some((merit(at)?, at)));
    // Of two full lines the upper has the names and the lower the units. Over one column, a title comes first.
    let best = if width > 1 { candidates.rev().max_by_key(|c| c.0) } else { candidates.max_by_key(|c| c.0) };
    best.map(|(_, at)| at)
}

/// In `cell id m0 m1` over three numbers, the names say that one is no entry, but do not line up to say which.
fn refuse_names_with_spaces(line: &Line, first_row: &Cells, width: usize) -> Result<(), Error> {
    let entries = first_row.kinds().filter(|kind| kind.is_entry()).count();
    match Series::find(line.cells.iter()) {
        Some(series)
            if series.is_unbroken() && line.cells.len() > width && series.members.len() < entries =>
        {
            Err(Error::at(
                line.number,
                "the header has more words than the rows have cells: quote any name that has a space",
            ))
        }
        _ => Ok(()),
    }
}

/// Whether the first row is a header after all: a data frame numbers its columns 0, 1, 2.
fn is_header_of_numbers(
    lines: &[Line],
    rows: &[&Cells],
    options: &Options,
    has_other: bool,
) -> Result<bool, Error> {
    let Some(first) = lines.first().filter(|first| first.name.is_none() && rows.len() > 1) else {
        return Ok(false);
    };
    let cells = &first.cells;
    let has_corner = matches!(Kind::of(cells.get(0)), Kind::Empty | Kind::Text);
    let numbers = cells.iter().skip(usize::from(has_corner));
    let is_numbered = numbers.clone().all(is_digits) && counts_from(0, numbers.clone()) && !cells.is_empty();
    if options.header == Some(true) {
        return Ok(is_numbered || !has_other);
    }
    if is_numbered && cells.get(0).is_empty() {
        return Ok(true);
    }
    if is_numbered && numbers.count() > 2 && rows.iter().all(|row| row.len() <= cells.len()) {
        let message = "0, 1, 2, … may number the columns or be a problem: pass --header yes or --header no";
        return Err(Error::at(first.number, message));
    }
    Ok(false)
}
