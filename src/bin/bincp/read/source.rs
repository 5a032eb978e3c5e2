//! The lines of a file in any form, with the first of them read ahead and the header taken off.

use std::collections::VecDeque;
use std::io::{Cursor, Read};

use super::cell::{Kind, Spelling};
use super::columns::{Classifier, Layout, Sample};
use super::error::Error;
use super::head::Head;
use super::header::Header;
use super::line::{Cells, Line, Separator};
use super::lists::{Lists, is_bracketed, refuse_complex};
use super::marker::{calls_table, is_numbers, is_printout};
use super::options::{Goal, Options};
use super::table::Table;
use super::tally::Tally;
use super::text::Text;
use super::{assignment, header, namelist, printout};

enum Form<'a> {
    Table(Box<Table<'a>>),
    Lists(Box<Lists<'a>>),
}

impl Form<'_> {
    fn next_line(&mut self, goal: Goal) -> Result<Option<Line>, Error> {
        let mut line = match self {
            Self::Table(table) => table.next_line()?,
            Self::Lists(lists) => lists.next_line()?,
        };
        if let (Some(line), Goal::Problems) = (&mut line, goal) {
            line.limit_to_problem();
        }
        Ok(line)
    }
}

#[derive(Default)]
pub struct Source<'a> {
    goal: Goal,
    pub head: VecDeque<Line>,
    /// What follows the head: more lines, or the error that ended it early.
    rest: Option<Result<Form<'a>, Error>>,
    /// The last line of the head.
    last_seen: u64,
    pub header: Option<Header>,
    /// Lists have none.
    pub separator: Option<Separator>,
    pub is_printout: bool,
    /// Whether the lines are such as `m = 1, 1, 2, 6`.
    has_assignments: bool,
    /// The user's options, less a column that has been used to pick a member of an object.
    pub options: Options,
    pub notes: Vec<String>,
    /// What has been noted of some line, and is not said again of another.
    noted: Vec<&'static str>,
    has_passed: bool,
}

impl<'a> Source<'a> {
    pub fn new(bytes: impl Read + Send + 'a, options: &Options, goal: Goal) -> Result<Self, Error> {
        let mut source = Self { goal, options: options.clone(), ..Self::default() };
        let mut text = Text::new(bytes, options.encoding)?;
        let has_tallies = options.header != Some(false);
        source.is_printout = (has_tallies && source.opens_with_tally(text.opening()))
            || is_printout(text.opening(), is_bracketed(text.opening()));
        if namelist::is_namelist(text.opening()) {
            text = Text::new(Cursor::new(namelist::unwrap(&printout::lines(text)?)?), None)?;
        } else if source.is_printout {
            let unwrapped = printout::unwrap(printout::lines(text)?, goal, has_tallies)?;
            text = Text::new(Cursor::new(unwrapped), None)?;
        }
        let form = if options.separator.is_none() && is_bracketed(text.opening()) {
            refuse_complex(text.opening())?;
            Form::Lists(Box::new(Lists::new(text, options.column.clone(), goal)))
        } else {
            let table = Table::new(text, options)?;
            source.separator = Some(table.separator());
            Form::Table(Box::new(table))
        };
        let mut head = source.read_head(form)?;
        source.header = header::take(&mut head, &source.options, goal, source.separator, &mut source.notes)?;
        // Under a header, the first cell is what the header says.
        if let Some(separator) =
            source.separator.filter(|_| source.names().is_none_or(|names| names.len() < 2))
        {
            let rows: Vec<_> = head.iter().filter(|line| line.is_data()).collect();
            source.has_assignments = assignment::are_assignments(&rows, separator, &source.options)?;
        }
        source.head = head.into_iter().map(|line| source.with_name(line)).collect();
        Ok(source)
    }

    fn with_name(&self, line: Line) -> Line {
        match self.separator {
            Some(separator) if self.has_assignments => assignment::split(line, separator),
            _ => line,
        }
    }

    /// The names of the columns.
    pub fn names(&self) -> Option<&Cells> {
        self.header.as_ref().map(|header| &header.names)
    }

    /// What the classifier makes of the head, when it is asked this `question`.
    pub fn classify<T>(&mut self, question: impl FnOnce(&mut Classifier) -> T) -> T {
        let mut classifier = Classifier::new(Sample::new(self.header.as_ref(), self.rows()), &self.options);
        let answer = question(&mut classifier);
        let mut notes = classifier.notes;
        self.notes.append(&mut notes);
        answer
    }

    fn opens_with_tally(&mut self, opening: &str) -> bool {
        // A long table runs past the opening, and four turns of it are enough to tell.
        const TURNS: usize = 4;
        let Some(start) = opening.lines().position(is_numbers) else { return false };
        let lines: Vec<_> = opening.lines().take(start + 2 * TURNS).collect();
        let tally = Tally::at(&lines, start, lines[..start].iter().any(|line| calls_table(line)));
        let Some(tally) = tally else { return false };
        if !tally.is_sure {
            let note =
                "was read as data, but may be the values of R's table(x): if so, save it with write.csv";
            self.note_once(start as u64 + 1, note);
        } else if !tally.is_plain && self.goal == Goal::Problems && self.options.header.is_none() {
            // `nearest` and `fit` have an answer for any row.
            let note = "was taken for the values of R's table(x); pass --header no if it is a problem";
            self.note_once(start as u64 + 1, note);
        }
        tally.is_sure
    }

    /// The first lines. Those before an error are still answered, unless it says that some were left out.
    fn read_head(&mut self, mut form: Form<'a>) -> Result<Vec<Line>, Error> {
        let mut lines = Vec::new();
        let mut head = Head::default();
        let mut ending = None;
        while head.wants_more() {
            match form.next_line(self.goal) {
                Ok(Some(line)) => {
                    head.count(
                        line.cells.bytes(),
                        !line.is_comment && line.cells.kinds().any(Kind::is_entry),
                    );
                    self.last_seen = line.number;
                    lines.push(line);
                }
                Err(error) if error.is_omission => return Err(error),
                other => {
                    ending = other.err();
                    break;
                }
            }
        }
        let key = self.options.column.take_if(|_| matches!(&form, Form::Lists(lists) if lists.used_key));
        if key.is_some() && self.options.errors.is_some() {
            return Err(Error::at(
                1,
                "--errors can name a column of a table, but not a key: list the errors",
            ));
        }
        self.rest = Some(ending.map_or(Ok(form), Err));
        Ok(lines)
    }

    /// Whether the head has a row, or a comment that is one under this layout.
    pub fn has_rows(&self, layout: Option<&Layout>) -> bool {
        let fits = |(layout, names): (&Layout, _)| self.rows().iter().any(|row| layout.fits(names, row));
        self.head.iter().any(Line::is_data) || layout.zip(self.names()).is_some_and(fits)
    }

    /// The rows of the head, from which the columns are judged.
    pub fn rows(&self) -> Vec<&Cells> {
        if self.has_rows(None) {
            let sound =
                self.head.iter().filter(|line| line.is_data() && line.fault.is_none() && !line.is_dense);
            return sound.map(|line| &line.cells).collect();
        }
        // Every label may start like a comment.
        let is_as_wide = |cells: &&Cells| self.names().is_some_and(|names| names.len() == cells.len());
        self.head.iter().filter_map(|line| line.uncommented.as_deref()).filter(is_as_wide).collect()
    }

    pub fn spelling(&self) -> Spelling {
        match (self.options.decimal, self.separator) {
            (Some(mark), _) => Spelling::Given(mark),
            (None, Some(Separator::Space)) => Spelling::NoCommas,
            (None, separator) => Spelling::infer(
                self.rows().into_iter().flat_map(Cells::iter),
                separator == Some(Separator::Semicolon),
            ),
        }
    }

    /// Why a file with no rows, or none in its head, gives no answer.
    pub fn nothing_found(&mut self) -> Error {
        let what = match self.goal {
            Goal::Problems => "problem",
            Goal::Points => "points",
        };
        let has_more = match self.rest.take().transpose() {
            Ok(form) => form.is_some_and(|mut form| matches!(form.next_line(self.goal), Ok(Some(_)))),
            Err(error) => return error,
        };
        let extent = if has_more { format!(" in the first {} lines", self.last_seen) } else { String::new() };
        Error::new(format!("no {what} found: there is no row of numbers{extent}"))
    }

    pub fn next_line(&mut self, layout: &Layout) -> Result<Option<Line>, Error> {
        let mut line = match (self.head.pop_front(), &mut self.rest) {
            (Some(line), _) => Some(line),
            (None, Some(Ok(form))) => form.next_line(self.goal)?.map(|line| self.with_name(line)),
            _ => self.rest.take().transpose().map(|_| None)?,
        };
        if let (Some(line), Some(header)) = (&mut line, self.names())
            && let Some(cells) = line.uncommented.take().filter(|cells| layout.fits(header, cells))
        {
            line.cells = *cells;
            line.is_comment = false;
            self.note_once(line.number, "starts like a comment, but fits the header and was read as a row");
        }
        Ok(line)
    }

    /// Files that were joined end to end repeat their header.
    pub fn repeats_header(&self, line: &Line) -> bool {
        Some(&line.cells) == self.names() && !line.cells.kinds().all(Kind::is_entry)
    }

    pub fn note_once(&mut self, line: u64, note: &'static str) {
        if !self.noted.contains(&note) {
            self.noted.push(note);
            self.notes.push(format!("line {line} {note}"));
        }
    }

    /// The item, after which no more lines come unless it is a good one. A file that ends before its first, because all its rows
    /// were skipped, is an error.
    pub fn pass<T>(&mut self, mut item: Result<Option<T>, Error>) -> Option<Result<T, Error>> {
        if !std::mem::replace(&mut self.has_passed, true) && matches!(item, Ok(None)) {
            item = Err(self.nothing_found());
        }
        if !matches!(item, Ok(Some(_))) {
            (self.head, self.rest) = Default::default();
        }
        item.transpose()
    }
}
