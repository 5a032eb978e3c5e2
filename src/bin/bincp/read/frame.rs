//! A header that has one name fewer than the rows have cells. A data frame is written so, since its row names have no heading.
//!
//! A title can have as many words by chance. So the line must look like a frame's, or like a title, or else the flags must say.

use std::collections::BTreeSet;

use super::cell::Kind;
use super::error::Error;
use super::line::{Line, Separator, usual_width};
use super::marker::stands_over;
use super::names::{Series, is_sentence};
use super::notation::is_digits;
use super::options::Options;

/// The first rows of a table, which may be those of a data frame.
pub struct Frame<'l> {
    rows: Vec<&'l Line>,
    width: usize,
}

impl<'l> Frame<'l> {
    pub fn new(lines: &'l [Line]) -> Self {
        let rows: Vec<_> = lines.iter().filter(|line| line.is_data() && line.fault.is_none()).collect();
        Self { width: usual_width(rows.iter().map(|row| &row.cells)), rows }
    }

    fn first_cells(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().map(|row| row.cells.get(0))
    }

    /// Whether the first column could be what is left of the rows' numbers after a filter or a sort.
    fn may_have_row_numbers(&self) -> bool {
        let mut seen = BTreeSet::new();
        self.first_cells().all(|cell| is_digits(cell) && seen.insert(cell))
    }

    fn is_one_short(&self, line: &Line) -> bool {
        line.is_data() && line.cells.len() + 1 == self.width
    }

    /// Whether `line` is one name short, and indented past the start of the first row.
    fn is_indented_over(&self, line: &Line) -> bool {
        self.is_one_short(line) && self.rows.first().is_some_and(|row| row.indent() < line.indent())
    }

    /// Whether `line` leaves room for row names, and has its names where a console would print them.
    pub fn is_lined_up_under(&self, line: &Line) -> bool {
        self.is_indented_over(line) && stands_over(&line.text, &self.rows[0].text)
    }

    /// Whether `line` is one name short, and is set off from row names as programs do it: by its indent, or by quotation marks.
    pub fn is_headed_by(&self, line: &Line) -> bool {
        self.is_lined_up_under(line)
            || (self.is_indented_over(line) && self.may_have_row_numbers())
            || (self.is_one_short(line) && line.text.starts_with('"') && self.has_quoted_row_numbers())
    }

    /// Whether the first cells are whole numbers in quotation marks, as R writes row names, and the last cells have none.
    fn has_quoted_row_numbers(&self) -> bool {
        let is_quoted = |row: &&Line| row.text.starts_with('"') && !row.text.ends_with('"');
        self.width > 1 && self.rows.iter().all(is_quoted) && self.may_have_row_numbers()
    }

    /// Which of the lines `above` the rows is a header that leaves out the row names. `best_fit` would be the header otherwise.
    pub fn header_among(
        &self,
        above: &[Line],
        best_fit: Option<usize>,
        separator: Option<Separator>,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Option<usize>, Error> {
        // A line of types or units may follow it.
        let mut last_two = above.len().saturating_sub(2)..above.len();
        if let Some(at) = last_two.find(|&at| self.is_headed_by(&above[at])) {
            return Ok(Some(at));
        }
        let touches_rows =
            |&at: &usize| self.rows.first().is_some_and(|row| row.number == above[at].number + 1);
        let Some(at) = best_fit.or(above.len().checked_sub(1).filter(touches_rows)) else { return Ok(None) };
        Ok(self.is_named_by(&above[at], separator, options, notes)?.then_some(at))
    }

    /// Whether `line` names all columns but a first one of row names, though it is not set off from them.
    fn is_named_by(
        &self,
        line: &Line,
        separator: Option<Separator>,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<bool, Error> {
        let is_full = |row: &&Line| (row.cells.len()..=row.cells.len() + row.empties).contains(&self.width);
        if !self.is_one_short(line) || !self.rows.iter().all(is_full) {
            return Ok(false);
        }
        if self.first_cells().all(|cell| Kind::of(cell) == Kind::Text) {
            return Ok(true);
        }
        // Any words are parted by spaces, but only names by the rows' own separator.
        let is_separated = separator != Some(Separator::Space) && line.cells.len() > 1;
        let is_series = Series::find(line.cells.iter()).is_some_and(|series| series.is_unbroken());
        let is_title = !is_series && is_prose(line, self.rows[0]);
        let is_numbered = self.may_have_row_numbers();
        if !is_numbered && (is_title || is_series || !is_separated) {
            return Ok(false);
        }
        if let Some(labels) = &options.labels {
            return Ok(!labels.is_empty() && !is_title);
        }
        if is_title && options.header.is_none() {
            if options.column.is_none() {
                notes.push(format!(
                    "line {} was taken for a title; pass --label 1 if it names the columns after the row numbers",
                    line.number
                ));
            }
            return Ok(false);
        }
        if options.header.is_some()
            || (is_numbered && (is_series || is_separated || options.column.is_some()))
        {
            return Ok(true);
        }
        let may_be_decimals = separator == Some(Separator::Comma)
            && self.width == 2
            && self.rows.iter().all(|row| is_digits(row.cells.get(1)));
        let or_decimals =
            if may_be_decimals { "; or --decimal comma if each line is one number" } else { "" };
        let message =
            format!("this line has one name fewer than the rows have cells: {ROW_NAMES}{or_decimals}");
        Err(Error::at(line.number, message))
    }

    /// Refuses what may be row names in a table with no header.
    pub fn refuse_quoted_row_numbers(&self, options: &Options) -> Result<(), Error> {
        if options.labels.is_none() && options.column.is_none() && self.has_quoted_row_numbers() {
            let message = format!("the first cell is a whole number in quotation marks: {ROW_NAMES}");
            return Err(Error::at(self.rows[0].number, message));
        }
        Ok(())
    }
}

const ROW_NAMES: &str = "pass --label 1 if the first column holds row names, or --label none if it is data";

/// Whether `line` is written as a title is, and not as the names over `row` would be.
fn is_prose(line: &Line, row: &Line) -> bool {
    is_sentence(line.text.trim()) || (line.text.contains(", ") && !row.text.contains(", "))
}
