//! Reads problems from files as people save them: bytes in, rows out, in flat memory.
//!
//! The first lines settle the encoding, the separator, the decimal mark and the columns' meaning. A row that
//! does not fit is an error in its place, and a file that can be read in two ways is refused.
//!
//! Nothing here depends on the rest of the command, so that a fuzz target can include it.

mod across;
mod cell;
mod column;
mod error;
mod head;
mod header;
mod layout;
mod line;
mod lists;
mod marker;
mod names;
mod notation;
mod object;
mod options;
mod printout;
mod row;
mod table;
mod text;

use std::io::{Cursor, Read};
use std::vec;

pub use cell::Mark;
pub use error::Error;
pub use line::Separator;
pub use options::Options;
pub use row::Row;

use cell::{Kind, Spelling};
use column::{Column, Place};
use head::Head;
use layout::Layout;
use line::{Cells, Line};
use lists::Lists;
use table::Table;
use text::Text;

enum Source<'a> {
    Table(Box<Table<'a>>),
    Lists(Lists<'a>),
}

impl<'a> Source<'a> {
    fn new(bytes: impl Read + Send + 'a, options: &Options) -> Result<Self, Error> {
        let mut text = Text::new(bytes, options.encoding)?;
        if marker::is_printout(text.opening(), lists::is_bracketed(text.opening())) {
            text = Text::new(Cursor::new(printout::unwrap(text)?), None)?;
        }
        Ok(if options.separator.is_none() && lists::is_bracketed(text.opening()) {
            Self::Lists(Lists::new(text, options.column.clone()))
        } else {
            Self::Table(Box::new(Table::new(text, options)?))
        })
    }

    fn next_line(&mut self) -> Result<Option<Line>, Error> {
        match self {
            Self::Table(table) => table.next_line(),
            Self::Lists(lists) => lists.next_line(),
        }
    }
}

/// The rows of a file. After an `Err` there are no more.
pub struct Reader<'a> {
    head: vec::IntoIter<Line>,
    /// What follows the head: more lines, or the error that ended it early.
    rest: Option<Result<Source<'a>, Error>>,
    header: Option<Cells>,
    layout: Layout,
    is_one_column: bool,
    spelling: Spelling,
    notes: Vec<String>,
    /// What has been noted of some line, and is not said again of another.
    noted: Vec<&'static str>,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: impl Read + Send + 'a, options: &Options) -> Result<Self, Error> {
        let mut source = Source::new(bytes, options)?;
        let (mut head, ending) = read_head(&mut source);
        let last_seen = head.last().map_or(0, |line| line.number);
        let (separator, options) = match &source {
            Source::Table(table) => (Some(table.separator()), options.clone()),
            Source::Lists(lists) if lists.used_key => (None, Options { column: None, ..options.clone() }),
            Source::Lists(_) => (None, options.clone()),
        };

        let mut notes = Vec::new();
        let mut header = header::take(&mut head, &options, separator == Some(Separator::Space), &mut notes)?;
        let data = head.iter().filter(|line| !line.is_blank() && !line.is_comment);
        let has_data = data.clone().next().is_some();
        let rows: Vec<&Cells> = if has_data {
            data.filter(|line| line.fault.is_none()).map(|line| &line.cells).collect()
        } else {
            // Every label may start like a comment.
            let is_as_wide = |cells: &&Cells| header.as_ref().is_some_and(|names| names.len() == cells.len());
            head.iter().filter_map(|line| line.uncommented.as_deref()).filter(is_as_wide).collect()
        };
        if separator == Some(Separator::Comma) && options.decimal.is_none() && options.separator.is_none() {
            refuse_column_of_decimal_commas(header.as_ref(), &rows)?;
        }
        let layout = Layout::infer(&mut header, &rows, &options, &mut notes);
        let has_rows = match (&layout, &header) {
            (Ok(layout), Some(names)) if !has_data => rows.iter().any(|row| layout.fits(names, row)),
            _ => has_data,
        };
        if !has_rows {
            let has_more = ending.is_none() && matches!(source.next_line(), Ok(Some(_)));
            let extent = if has_more { format!(" in the first {last_seen} lines") } else { String::new() };
            return Err(
                ending.unwrap_or(Error::new(format!("no problem found: there is no row of numbers{extent}")))
            );
        }
        let layout = layout?;
        let spelling = match (options.decimal, separator) {
            (Some(mark), _) => Spelling::Given(mark),
            (None, Some(Separator::Space)) => Spelling::NoCommas,
            _ => Spelling::infer(
                rows.iter().flat_map(|row| row.iter()),
                separator == Some(Separator::Semicolon),
            ),
        };
        let is_one_column = rows.iter().all(|row| row.len() == 1);
        Ok(Self {
            head: head.into_iter(),
            rest: Some(ending.map_or(Ok(source), Err)),
            header,
            layout,
            is_one_column,
            spelling,
            notes,
            noted: Vec::new(),
        })
    }

    /// The guesses made since the last call, which the user should hear of.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    fn next_line(&mut self) -> Result<Option<Line>, Error> {
        let mut line = match (self.head.next(), &mut self.rest) {
            (Some(line), _) => Some(line),
            (None, Some(Ok(source))) => source.next_line()?,
            _ => self.rest.take().transpose().map(|_| None)?,
        };
        if let (Some(line), Some(header)) = (&mut line, &self.header)
            && let Some(cells) = line.uncommented.take().filter(|cells| self.layout.fits(header, cells))
        {
            (line.cells, line.is_comment) = (*cells, false);
            self.note_once(line, "starts like a comment, but fits the header and was read as a row");
        }
        Ok(line)
    }

    fn next_row(&mut self) -> Result<Option<Row>, Error> {
        while let Some(mut line) = self.next_line()? {
            let columns = match &self.layout {
                Layout::Across(columns) => columns,
                Layout::Down(_) if line.is_comment || line.is_blank() => continue,
                Layout::Down(place) => return self.read_down(*place, line).map(Some),
            };
            // Files that were joined end to end repeat their header.
            let repeats_header =
                Some(&line.cells) == self.header.as_ref() && !line.cells.kinds().all(Kind::is_entry);
            if line.is_comment || line.is_blank() || repeats_header {
                if line.is_comment && columns.could_be_row(&line.cells) {
                    self.note_once(&line, "was skipped as a comment; quote its label if it is a row");
                }
                continue;
            }
            // Too far down to mark the file as a printout, it would still scale the rows that follow.
            if line.cells.len() == 2
                && line.cells.get(1) == "*"
                && Kind::of(line.cells.get(0)) == Kind::Number
            {
                return Err(Error::at(
                    line.number,
                    "this may be a common factor: give its array in a file of its own",
                ));
            }
            let label = line.name.take().or_else(|| columns.label(&line.cells));
            let cells = line.fault.take().map_or_else(|| columns.entries(&line, self.spelling), Err);
            if line.guessed_encoding && label.is_some() {
                self.note_once(&line, "was read as Windows-1252; pass --encoding if its label looks wrong");
            }
            if label.as_deref().is_some_and(names::names_a_total) {
                self.note_once(&line, "looks like a total, and is answered like any other row");
            }
            return Ok(Some(Row { line: line.number, label, cells }));
        }
        Ok(None)
    }

    fn note_once(&mut self, line: &Line, note: &'static str) {
        if !self.noted.contains(&note) {
            self.noted.push(note);
            self.notes.push(format!("line {} {note}", line.number));
        }
    }

    fn read_down(&mut self, place: Place, first: Line) -> Result<Row, Error> {
        let mut column = Column::new(place, self.is_one_column, self.spelling);
        column.add(&first)?;
        while let Some(line) = self.next_line()? {
            if !line.is_comment {
                column.add(&line)?;
            }
        }
        Ok(Row { line: first.number, label: None, cells: Ok(column.finish()) })
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Row, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = self.next_row().transpose();
        if !matches!(item, Some(Ok(_))) {
            (self.head, self.rest) = Default::default();
        }
        item
    }
}

/// The first lines, and the error that cut them short. The rows before an error are still answered.
fn read_head(source: &mut Source) -> (Vec<Line>, Option<Error>) {
    let (mut lines, mut head) = (Vec::new(), Head::default());
    while head.wants_more() {
        match source.next_line() {
            Ok(Some(line)) => {
                head.count(line.cells.bytes(), !line.is_comment && line.cells.kinds().any(Kind::is_entry));
                lines.push(line);
            }
            ending => return (lines, ending.err()),
        }
    }
    (lines, None)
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
        return Err(Error::new(
            "each line may be two entries, or one number with a comma in it: \
             pass --separator comma for rows, or --decimal comma for one column",
        ));
    }
    Ok(())
}
