//! R's printed `table(x)`: a title, then by turns a line of values and a line of their counts.

use super::column::check_order;
use super::error::Error;
use super::marker::{is_numbers, stands_over};
use super::table::comment;

/// Two rows of numbers can look the same, so R's own signs are counted: the title, which is one word or a blank
/// line, and a space at the end of the values.
pub struct Tally {
    /// Each value with its line and its count.
    pub pairs: Vec<(u64, String, String)>,
    /// The index of the line after it.
    pub end: usize,
    /// Whether it is read as a table.
    pub is_sure: bool,
    /// Whether a command has called for it, or it has both signs with a word for its title.
    pub is_plain: bool,
}

impl Tally {
    /// The table whose first values are on the line with this index, if it shows either sign or a command has called for it.
    pub fn at(lines: &[impl AsRef<str>], start: usize, is_called: bool) -> Option<Self> {
        let line = |at: usize| lines.get(at).map_or("", AsRef::as_ref);
        let mut pairs = Vec::new();
        let mut values = Vec::new();
        let mut end = start;
        while is_numbers(line(end)) {
            // No console is so narrow that it wraps after two values: those are two columns.
            (end == start || pairs.len() > 2).then_some(())?;
            (is_numbers(line(end + 1)) && stands_over(line(end), line(end + 1))).then_some(())?;
            let mut counts = line(end + 1).split_whitespace();
            for word in line(end).split_whitespace() {
                values.push(value(word)?);
                pairs.push((end as u64 + 1, word.to_owned(), counts.next()?.to_owned()));
            }
            (counts.next().is_none() && pairs.len() > 1).then_some(())?;
            end += 2;
        }
        let title = start.checked_sub(1).map(line).filter(|above| comment(above).is_none());
        let title = title.map(|title| title.split_whitespace().count());
        let is_padded = line(start).ends_with(' ');
        let is_rising = values.is_sorted_by(|a, b| a < b);
        let is_plain = is_called || (is_padded && title == Some(1));
        let is_sure = is_called || (is_rising && is_padded && matches!(title, Some(0 | 1)));
        let mut tally = Self { pairs, end, is_sure, is_plain };
        // No CP problem starts 0, 1, 2.
        tally.is_sure |= tally.pairs.len() > 2 && tally.counts().is_ok();
        // A table may have been sorted by its counts, but then it needs both signs.
        let has_one_sign = is_padded || (title == Some(1) && tally.pairs.len() > 2);
        (end > start && (is_plain || (is_rising && has_one_sign))).then_some(tally)
    }

    /// The counts as one row.
    pub fn counts(&self) -> Result<String, Error> {
        self.pairs.iter().enumerate().try_fold(String::new(), |row, (k, (line, value, count))| {
            check_order(k, value)
                .map_err(|why| Error::at(*line, why + "; --from points reads any values"))?;
            Ok(row + count + " ")
        })
    }

    /// The values and their counts, as a list on one line.
    pub fn list_of_pairs(&self) -> String {
        self.pairs.iter().map(|(_, value, count)| format!("[{value},{count}]")).collect()
    }
}

/// R names a value by its shortest spelling, and puts the missing ones last.
fn value(word: &str) -> Option<f64> {
    let digits = word.split('e').next()?;
    let is_shortest = !(digits.contains('.') && digits.ends_with(['0', '.']));
    if word == "<NA>" { Some(f64::INFINITY) } else { word.parse().ok().filter(|_| is_shortest) }
}
