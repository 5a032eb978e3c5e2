//! One problem down a column. A missing line would shift every later entry, so none is passed over.

use super::cell::{Kind, Spelling, quoted};
use super::error::Error;
use super::line::{Cells, Line, MAX_ENTRIES, too_many_entries};
use super::names::TOTALS;
use super::row::push_entry;

/// Where the entries stand in the table.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub at: usize,
    /// The column of their error bars.
    pub errors: Option<usize>,
    /// The column that holds each entry's k.
    pub order: Option<usize>,
    /// Whether the first column labels the lines.
    pub has_labels: bool,
}

pub struct Column {
    place: Place,
    spelling: Spelling,
    /// Nothing else stands in the table, so a blank line is an empty cell.
    is_alone: bool,
    entries: Cells,
    /// The first empty cell since the last entry.
    gap: Option<u64>,
    /// Blank lines since the last entry, and between the first two: some files are double-spaced.
    blanks: usize,
    spacing: Option<usize>,
    last_blank: u64,
}

impl Column {
    pub fn new(place: Place, is_alone: bool, spelling: Spelling) -> Self {
        Self {
            place,
            spelling,
            is_alone,
            entries: Cells::default(),
            gap: None,
            blanks: 0,
            spacing: None,
            last_blank: 0,
        }
    }

    pub fn add(&mut self, line: &Line) -> Result<(), Error> {
        let fail = |message: String| Err(Error::at(line.number, message));
        let cell = line.cells.get(self.place.at);
        let k = self.entries.len();
        if let Some(fault) = &line.fault {
            return fail(fault.clone());
        }
        if line.is_blank() {
            self.blanks += 1;
            self.last_blank = line.number;
            return Ok(());
        }
        if self.is_alone && line.cells.len() > 1 {
            return fail("this line has several cells, but those above it make one column".into());
        }
        if cell.is_empty() {
            self.gap.get_or_insert(line.number);
            return Ok(());
        }
        if let Some(gap) = self.gap {
            return Err(Error::at(gap, "the column has an empty cell"));
        }
        let blanks = std::mem::take(&mut self.blanks);
        let is_spaced_evenly = k == 0 || *self.spacing.get_or_insert(blanks) == blanks;
        if self.is_alone && !is_spaced_evenly {
            return Err(Error::at(
                self.last_blank,
                "this blank line may be a missing entry: fill it in or remove it",
            ));
        }
        if TOTALS.has(line.cells.get(0)) {
            return fail("a total is not an entry: remove this line".into());
        }
        self.place.order.map_or(Ok(()), |at| check_order(k, line.cells.get(at)).or_else(fail))?;
        if Kind::of(cell) != Kind::Number {
            return fail(format!("{} is not a finite number", quoted(cell)));
        }
        if k == MAX_ENTRIES {
            return fail(too_many_entries());
        }
        match self.place.errors.map(|at| line.cells.get(at)) {
            Some(error) if Kind::of(error) != Kind::Number => {
                fail(format!("the error {} is not a finite number", quoted(error)))
            }
            Some(error) => {
                push_entry(&mut self.entries, &format!("{cell}±{error}"), self.spelling).or_else(fail)
            }
            None => push_entry(&mut self.entries, cell, self.spelling).or_else(fail),
        }
    }

    pub fn finish(self) -> Cells {
        self.entries
    }
}

/// Whether the k that a table gives for an entry is the one that is due.
pub fn check_order(k: usize, given: &str) -> Result<(), String> {
    if given.replace(',', ".").parse() == Ok(k as f64) {
        return Ok(());
    }
    Err(format!(
        "entry {k} is due, not {}: a table lists every k from 0, also one whose count is 0",
        quoted(given)
    ))
}
