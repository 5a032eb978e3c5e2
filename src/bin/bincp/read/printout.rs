//! What a console printed, written again as a plain table or plain lists, with every row on the line it began.
//!
//! An array is printed in blocks of columns, and a marker says where each block starts. A block that starts
//! where the rows end is joined to them, one that starts at the first column is a new array, and anything
//! else means that a part is missing. Since the last block can spoil the first row, the text is held whole.

use std::mem::take;

use super::cell::{Kind, quoted};
use super::error::Error;
use super::marker::{
    Marker, before_backslash, calls_table, continues, is_heading, series_name, without_row_index,
};
use super::names::counts_from;
use super::notation::split_exponent;
use super::options::Goal;
use super::table::is_content;
use super::tally::Tally;
use super::text::Text;

/// Far more than a console holds, and little enough to keep in memory.
const MAX_BYTES: usize = 64 << 20;
const MAX_LINES: usize = 1_000_000;

/// All the lines of a text that must be held whole.
pub fn lines(mut text: Text) -> Result<Vec<String>, Error> {
    let mut lines = Vec::new();
    let mut size = 0;
    while let Some((line, _)) = text.read_line()? {
        size += line.len();
        if size > MAX_BYTES || lines.len() == MAX_LINES {
            let limit = format!("{MAX_LINES} lines and {} MiB", MAX_BYTES >> 20);
            return Err(Error::new(format!("a printout is limited to {limit}: save the rows as CSV")));
        }
        lines.push(line);
    }
    Ok(lines)
}

pub fn unwrap(lines: Vec<String>, goal: Goal, has_tallies: bool) -> Result<String, Error> {
    let mut printout = Printout { lines, goal, has_tallies, ..Printout::default() };
    let mut at = 0;
    while at < printout.lines.len() {
        at = printout.read(at)?;
    }
    printout.end_array()?;
    match printout.column {
        _ if goal == Goal::Points && printout.arrays > 1 => {
            Err(Error::new("several arrays were printed, but the points must be one"))
        }
        Some(at) if printout.arrays > 1 => Err(fail(
            at,
            "a column or a single number stands among other arrays: print it as a row, or give it alone",
        )),
        _ => Ok(printout.lines.join("\n")),
    }
}

#[derive(Default)]
struct Printout {
    lines: Vec<String>,
    goal: Goal,
    /// Whether a line of numbers may be the values of a frequency table.
    has_tallies: bool,
    /// Whether the last command makes one.
    calls_table: bool,
    array: Array,
    /// How many arrays have ended, and the line of one with a single column, which would run into the next.
    arrays: usize,
    column: Option<usize>,
}

#[derive(Default)]
struct Array {
    rows: Vec<Row>,
    /// The exponent of the common factor.
    scale: Option<i64>,
    /// The line that names the columns, and how many its first block has.
    heading: Option<(usize, usize)>,
    block: Option<Block>,
    /// Whether something has shown that another block must come.
    is_unfinished: bool,
}

struct Row {
    at: usize,
    /// The words before the entries, which each block repeats.
    label: String,
    width: usize,
}

#[derive(Clone, Copy)]
struct Block {
    at: usize,
    /// How many columns come before it.
    before: usize,
    width: usize,
    /// How many of its rows have been read.
    rows: usize,
    /// A vector's index heads one line, and MATLAB's rows have no labels.
    is_one_line: bool,
    has_labels: bool,
}

impl Printout {
    /// Reads the line at this index with those that continue it, and returns the index of the next.
    fn read(&mut self, at: usize) -> Result<usize, Error> {
        if !is_content(&self.lines[at]) {
            return Ok(at + 1);
        }
        if self.has_tallies
            && matches!(self.array, Array { scale: None, block: None, ref rows, .. } if rows.is_empty())
            && let Some(tally) = Tally::at(&self.lines, at, self.calls_table).filter(|tally| tally.is_sure)
        {
            let title = take(&mut self.array).heading.map_or(at, |(title, _)| title);
            self.lines[title..tally.end].fill(String::new());
            self.lines[at] = match self.goal {
                Goal::Problems => tally.counts()?,
                Goal::Points if self.arrays > 0 => String::new(),
                Goal::Points => {
                    // No title may stand above a list.
                    self.lines[..title].fill(String::new());
                    tally.list_of_pairs()
                }
            };
            self.arrays += 1;
            return Ok(tally.end);
        }
        let mut end = self.join_continued(at)?;
        let line = take(&mut self.lines[at]);
        let block =
            |before, width| Block { at, before, width, rows: 0, is_one_line: false, has_labels: false };
        match Marker::of(&line) {
            Some(Marker::Prompt(_)) => {
                self.calls_table = calls_table(&line);
                self.end_array()?;
                let goes_on =
                    |line: &&String| matches!(line.split_whitespace().next(), Some("+" | "..." | "...:"));
                end += self.lines[end..].iter().take_while(goes_on).count();
                self.lines[at..end].fill(String::new());
            }
            Some(Marker::Name(value)) => {
                self.end_array()?;
                if !value.trim().is_empty() {
                    self.add_row(at, value)?;
                }
            }
            Some(Marker::Factor(factor)) => {
                self.end_array()?;
                let is_one = |digits: &str| digits.parse() == Ok(1.0) && factor.contains(['e', 'E']);
                let (_, exponent) =
                    split_exponent(factor).filter(|(digits, _)| is_one(digits)).ok_or_else(|| {
                        fail(at, format!("the common factor {} is not of the form 1.0e+03", quoted(factor)))
                    })?;
                self.array.scale = Some(exponent);
            }
            // R prints a message as it prints a vector.
            Some(Marker::Index(0, message)) if message.starts_with('"') && is_heading(message) => {
                self.end_array()?
            }
            Some(Marker::Index(before, entries)) => {
                self.start_block(Block {
                    is_one_line: true,
                    ..block(before, entries.split_whitespace().count())
                })?;
                self.add_row(at, entries)?;
            }
            Some(Marker::Columns { before, width, is_wrapped }) => {
                self.start_block(Block { has_labels: !is_wrapped, ..block(before, width) })?;
                self.array.is_unfinished = is_wrapped && before == 0;
            }
            Some(Marker::Omission) => return Err(Error::omission(at as u64 + 1)),
            Some(Marker::Page) => {
                let message = "an array with three or more dimensions is printed in pages: \
                               give a dense tensor as a nested list, or its d + 1 distinct entries as a row";
                return Err(fail(at, message));
            }
            None if series_name(&line).is_some() => {
                self.end_array()?;
                self.lines[at] = line;
            }
            None if is_heading(&line) && without_row_index(&line).is_none() => {
                let names = before_backslash(&line).unwrap_or(&line);
                self.add_heading(
                    names,
                    Block { has_labels: true, ..block(0, names.split_whitespace().count()) },
                )?;
                self.array.is_unfinished |= names.len() < line.len();
            }
            None => self.add_row(at, &line)?,
        }
        Ok(end)
    }

    /// Follows a backslash or an open bracket to the end of what it continues.
    fn join_continued(&mut self, start: usize) -> Result<usize, Error> {
        let mut at = start;
        let mut depth = 0;
        let mut target = start;
        loop {
            let line = take(&mut self.lines[at]);
            // Mathematica's terminal starts a continued line as R starts a command.
            let line = if depth > 0 { line.strip_prefix('>').unwrap_or(&line) } else { &line };
            // Inside a list it breaks a long number anywhere, and may indent the rest.
            let line = if depth > 0 && target < at { line.trim_start() } else { line };
            depth = (depth + line.matches(['[', '(', '{']).count())
                .saturating_sub(line.matches([']', ')', '}']).count());
            let cut = before_backslash(line).filter(|cut| depth > 0 || at > start || !is_heading(cut));
            if at == start
                && cut.is_some_and(|cut| cut.ends_with("  ") && counts_from(0, cut.split_whitespace()))
            {
                return Err(fail(at, "a data frame's columns are wrapped: write it with `to_csv`"));
            }
            let cut = cut.or((depth > 0 && target < at && line.is_empty()).then_some(""));
            self.lines[target].push_str(cut.unwrap_or(line));
            at += 1;
            if cut.is_none() && depth == 0 {
                return Ok(at);
            } else if at == self.lines.len() {
                return Err(fail(
                    start,
                    "a bracket or a backslash continues past the end: the text is cut short",
                ));
            } else if cut.is_none() {
                target = at;
            }
        }
    }

    /// A line of words is a title, names the columns, or names those of the next block.
    fn add_heading(&mut self, names: &str, block: Block) -> Result<(), Error> {
        let above = self.array.heading.map(|(at, _)| at).filter(|_| !self.array.rows.is_empty());
        if let Some(above) =
            above.filter(|&above| self.array.is_unfinished || continues(&self.lines[above], names))
        {
            let before =
                self.array.block.map_or(self.array.rows[0].width, |block| block.before + block.width);
            self.lines[above].extend([" ", names.trim()]);
            self.array.is_unfinished = false;
            return self.start_block(Block { before, ..block });
        }
        let is_repeated =
            above.is_some_and(|above| self.lines[above].split_whitespace().eq(names.split_whitespace()));
        let may_go_on = self.array.block.is_none_or(|block| block.has_labels);
        if above.is_some()
            && may_go_on
            && !is_repeated
            && self.array.rows.last().is_some_and(|row| row.at + 1 == block.at)
        {
            return Err(fail(
                block.at,
                "these words may name more columns of the rows above: print wider lines",
            ));
        }
        if !self.array.rows.is_empty() {
            self.end_array()?;
        }
        self.array.heading = Some((block.at, block.width));
        self.lines[block.at] = names.into();
        Ok(())
    }

    fn start_block(&mut self, block: Block) -> Result<(), Error> {
        if block.before == 0 && (self.array.block.is_some() || !self.array.rows.is_empty()) {
            self.end_array()?;
        }
        self.end_block()?;
        let width = self.array.rows.first().map_or(0, |row| row.width);
        if width != block.before {
            let found = block.before + 1;
            let due = width + 1;
            return Err(fail(
                block.at,
                format!("this goes on at entry {found} of a row, but entry {due} is due"),
            ));
        }
        self.array.block = Some(block);
        Ok(())
    }

    fn add_row(&mut self, at: usize, line: &str) -> Result<(), Error> {
        let Array { rows, scale, heading, block, .. } = &mut self.array;
        let words: Vec<_> = line.split_whitespace().collect();
        let index = usize::from(without_row_index(line).is_some());
        let named = heading.map_or(usize::MAX, |(_, width)| width).min(words.len() - index);
        let width = block.map_or(named, |block| block.width);
        let may_label =
            |&count: &usize| block.is_none_or(|block| count == index || (block.has_labels && index == 0));
        let Some(labels) = words.len().checked_sub(width).filter(may_label) else {
            return Err(fail(
                at,
                format!("the line's number of entries is {}, not {width}", words.len() - index),
            ));
        };
        let label = words[..labels].join(" ");
        let entries = &words[labels..];
        if scale.is_some() && block.is_none() && rows.last().is_some_and(|row| row.at + 1 < at) {
            return Err(fail(at, "the common factor above may or may not reach this far: name each array"));
        }
        let entries = scaled(entries, *scale).map_err(|message| fail(at, message))?;
        let Some(block) = block else {
            self.lines[at] =
                if scale.is_some() { entries } else { without_row_index(line).unwrap_or(line).into() };
            rows.push(Row { at, label, width });
            return Ok(());
        };
        if block.is_one_line && block.rows > 0 {
            return Err(fail(at, "the line has no index, unlike the one above it"));
        }
        if block.before == 0 {
            let is_name = Kind::of(&label) == Kind::Text;
            self.lines[at] = if is_name { format!("{label:?} {entries}") } else { entries };
            rows.push(Row { at, label, width });
        } else {
            let row = rows.get_mut(block.rows).filter(|row| row.label == label && row.width == block.before);
            let row = row.ok_or_else(|| fail(at, "the line continues none of the rows above"))?;
            self.lines[row.at].extend([" ", &entries]);
            row.width += width;
        }
        block.rows += 1;
        Ok(())
    }

    fn end_block(&self) -> Result<(), Error> {
        match self.array.block {
            Some(block) if block.rows < self.array.rows.len().max(1) => {
                Err(fail(block.at, "rows are missing from the columns that start here"))
            }
            _ => Ok(()),
        }
    }

    fn end_array(&mut self) -> Result<(), Error> {
        self.end_block()?;
        let Array { rows, is_unfinished, .. } = take(&mut self.array);
        let Some(first) = rows.first() else { return Ok(()) };
        if is_unfinished {
            return Err(fail(first.at, "the row is wrapped, and the rest of its columns are missing"));
        }
        self.arrays += 1;
        let is_one_number = |row: &Row| Kind::of(self.lines[row.at].trim()) == Kind::Number;
        if rows.iter().all(is_one_number) {
            self.column = Some(first.at);
        }
        Ok(())
    }
}

/// The entries times a power of ten. Only their exponents change, so they keep the digits they were printed with.
fn scaled(entries: &[&str], scale: Option<i64>) -> Result<String, String> {
    let Some(scale) = scale else { return Ok(entries.join(" ")) };
    entries.iter().try_fold(String::new(), |row, &entry| match split_exponent(entry) {
        // A true zero is printed as a bare 0.
        Some((digits, _)) if digits.contains('.') && digits.parse() == Ok(0.0) => Err(format!(
            "{} has lost all its digits to the common factor: print the array after `format long e`",
            quoted(entry)
        )),
        Some((digits, exponent)) => Ok(row + &format!(" {digits}e{}", exponent + scale)),
        None if Kind::of(entry) == Kind::NotFinite => Ok(row + " " + entry),
        None => Err(format!("{} stands under a common factor, but is not a decimal", quoted(entry))),
    })
}

fn fail(at: usize, message: impl Into<String>) -> Error {
    Error::at(at as u64 + 1, message)
}
