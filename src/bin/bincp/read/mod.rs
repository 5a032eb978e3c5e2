//! Reads problems, points or trials from files as people save them: bytes in, rows out, in flat memory.
//!
//! The first lines settle the encoding, the separator, the decimal mark and the columns' meaning. A row that
//! does not fit is an error in its place, and a file that can be read in two ways is refused.
//!
//! Nothing here depends on the rest of the command, so that a fuzz target can include it.

mod across;
mod assignment;
mod cell;
mod column;
mod columns;
mod dense;
mod error;
mod frame;
mod head;
mod header;
mod line;
mod lists;
mod marker;
mod namelist;
mod names;
mod notation;
mod object;
mod options;
mod points;
mod printout;
mod row;
mod source;
mod table;
mod tally;
mod text;
mod trials;
mod wrap;

use std::io::Read;

pub use cell::Mark;
pub use error::Error;
pub use line::Separator;
pub use options::Options;
pub use points::{Point, Points};
pub use row::Row;
pub use trials::{Exposures, Trials};

use cell::{Kind, Spelling};
use column::{Column, Place};
use columns::Layout;
use line::{Cells, Line};
use options::Goal;
use source::Source;
use wrap::Wrap;

/// The rows of a file. After an `Err` there are no more.
pub struct Reader<'a> {
    source: Source<'a>,
    layout: Layout,
    is_one_column: bool,
    spelling: Spelling,
    /// Only bare numbers between spaces can have been wrapped.
    wrap: Option<Wrap>,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: impl Read + Send + 'a, options: &Options) -> Result<Self, Error> {
        let mut source = Source::new(bytes, options, Goal::Problems)?;
        if source.separator == Some(Separator::Comma)
            && options.decimal.is_none()
            && options.separator.is_none()
        {
            refuse_column_of_decimal_commas(source.names(), &source.rows())?;
        }
        let layout = source.classify(|columns| columns.entries());
        if !source.has_rows(layout.as_ref().ok()) {
            return Err(source.nothing_found());
        }
        let is_one_column = source.rows().iter().all(|row| row.len() == 1);
        let wrap = (source.separator == Some(Separator::Space) && !source.is_printout).then(Wrap::default);
        Ok(Self { layout: layout?, is_one_column, spelling: source.spelling(), wrap, source })
    }

    /// The guesses made since the last call, which the user should hear of.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.source.notes)
    }

    fn next_row(&mut self) -> Result<Option<Row>, Error> {
        while let Some(mut line) = self.source.next_line(&self.layout)? {
            if line.is_dense {
                return Ok(Some(Row {
                    line: line.number,
                    label: line.name,
                    cells: Ok(line.cells),
                    is_dense: true,
                }));
            }
            let columns = match &self.layout {
                Layout::Across(columns) => columns,
                Layout::Down(_) if !line.is_data() => continue,
                Layout::Down(place) => return self.read_down(*place, line).map(Some),
            };
            let number = line.number;
            let is_row = line.is_data() && !self.source.repeats_header(&line);
            let mut note = |note| self.source.note_once(number, note);
            if !is_row {
                if line.is_comment && columns.could_be_row(&line.cells) {
                    note("was skipped as a comment; quote its label if it is a row");
                }
                continue;
            }
            // Too far down to mark the file as a printout, it would still scale the rows that follow.
            if line.cells.len() == 2
                && line.cells.get(1) == "*"
                && Kind::of(line.cells.get(0)) == Kind::Number
            {
                return Err(Error::at(
                    number,
                    "this may be a common factor: give its array in a file of its own",
                ));
            }
            let label = line.name.take().or_else(|| columns.label(&line.cells));
            let cells = line.fault.take().map_or_else(|| columns.entries(&line, self.spelling), Err);
            if line.guessed_encoding && label.is_some() {
                note("was read as Windows-1252; pass --encoding if its label looks wrong");
            }
            if label.as_deref().is_some_and(|label| names::TOTALS.has(label)) {
                note("looks like a total, and is answered like any other row");
            }
            if label.is_none() && self.wrap.as_mut().is_some_and(|wrap| wrap.ends_at(&line)) {
                note(
                    "may end one list that was wrapped, but each line is answered as a row; \
                      put brackets around the lines to join them",
                );
            }
            return Ok(Some(Row { line: number, label, cells, is_dense: false }));
        }
        Ok(None)
    }

    fn read_down(&mut self, place: Place, first: Line) -> Result<Row, Error> {
        let mut column = Column::new(place, self.is_one_column, self.spelling);
        column.add(&first)?;
        while let Some(line) = self.source.next_line(&self.layout)? {
            if !line.is_comment {
                column.add(&line)?;
            }
        }
        Ok(Row { line: first.number, label: None, cells: Ok(column.finish()), is_dense: false })
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Row, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let row = self.next_row();
        self.source.pass(row)
    }
}

/// Lines such as `6,5` are either pairs of integers or one number each.
fn refuse_column_of_decimal_commas(header: Option<&Cells>, rows: &[&Cells]) -> Result<(), Error> {
    let is_one_number =
        |row: &&Cells| row.len() <= 2 && Kind::of(&row.iter().collect::<Vec<_>>().join(",")) == Kind::Number;
    let has_pairs = rows.iter().any(|row| row.len() == 2);
    if rows.len() > 1
        && has_pairs
        && header.is_none_or(|names| names.len() < 2)
        && rows.iter().all(is_one_number)
    {
        return Err(Error::new(format!(
            "each line may be two entries, or one number with a comma in it: \
             pass --separator comma for rows, or --decimal comma for one column{}",
            columns::OR_POINTS
        )));
    }
    Ok(())
}
