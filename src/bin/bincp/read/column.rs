//! One problem down a column. A missing line would shift every later entry, so none is passed over.

use super::cell::{Kind, Spelling, quoted};
use super::error::Error;
use super::header::{names_a_total, names_the_order};
use super::line::{Cells, Line, MAX_ENTRIES, too_many_entries};
use super::row::push_entry;

pub struct Column {
    at: usize,
    spelling: Spelling,
    /// Nothing else stands in the table, so a blank line is an empty cell.
    is_alone: bool,
    /// The column that holds each entry's k.
    order: Option<usize>,
    entries: Cells,
    /// The first empty cell since the last entry.
    gap: Option<u64>,
    /// Blank lines since the last entry, and between the first two: some files are double-spaced.
    blanks: usize,
    spacing: Option<usize>,
    last_blank: u64,
}

impl Column {
    pub fn new(at: usize, header: Option<&Cells>, is_alone: bool, spelling: Spelling) -> Self {
        let order =
            header.and_then(|names| names.iter().position(names_the_order)).filter(|&order| order != at);
        Self {
            at,
            spelling,
            is_alone,
            order,
            entries: Cells::default(),
            gap: None,
            blanks: 0,
            spacing: None,
            last_blank: 0,
        }
    }

    pub fn add(&mut self, line: &Line) -> Result<(), Error> {
        let fail = |message: String| Err(Error::at(line.number, message));
        let (cell, k) = (line.cells.get(self.at), self.entries.len());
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
        if names_a_total(line.cells.get(0)) {
            return fail("a total is not an entry: remove this line".into());
        }
        if let Some(order) = self.order.map(|at| line.cells.get(at))
            && order.replace(',', ".").parse() != Ok(k as f64)
        {
            return fail(format!("entry {k} is due, not {}: a column lists every k from 0", quoted(order)));
        }
        if Kind::of(cell) != Kind::Number {
            return fail(format!("{} is not a finite number", quoted(cell)));
        }
        if k == MAX_ENTRIES {
            return fail(too_many_entries());
        }
        push_entry(&mut self.entries, cell, self.spelling).or_else(fail)
    }

    pub fn finish(self) -> Cells {
        self.entries
    }
}
