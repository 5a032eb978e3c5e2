//! A line cut into cells, before anything is known of what its columns mean.

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};

use super::cell::{ERROR_MARKS, Kind};

pub const MAX_ENTRIES: usize = bincp::limits::MAX_LONG_ENTRIES;

pub fn too_many_entries() -> String {
    format!(
        "there are more than {MAX_ENTRIES} entries, the limit for `fit` and for `nearest` on rounded moments. Otherwise the order is limited to {}",
        bincp::limits::MAX_ORDER
    )
}

/// Twice the longest problem leaves room for any labels and remarks beside it.
const MAX_PROBLEM_CELLS: usize = 2 * MAX_ENTRIES;
/// A row of samples is held whole, and so many cells take 80 MB beside their text.
const MAX_CELLS: usize = 10_000_000;

/// Trimmed cells, end to end in one string.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cells {
    text: String,
    ends: Vec<usize>,
}

impl Cells {
    pub fn with_capacity(bytes: usize) -> Self {
        // Room for the rows of most files, which then never reallocate.
        Self { text: String::with_capacity(bytes), ends: Vec::with_capacity(16) }
    }

    pub fn push(&mut self, cell: &str) {
        self.text.push_str(trim(cell));
        self.ends.push(self.text.len());
    }

    /// Spreadsheets pad short rows with empty cells.
    pub fn drop_trailing_empties(&mut self) {
        while self.len().checked_sub(1).is_some_and(|last| self.get(last).is_empty()) {
            self.ends.pop();
        }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// About as many bytes as the cells took in the file.
    pub fn bytes(&self) -> usize {
        self.text.len() + self.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.get(column))
    }

    /// The cell in this column, which is empty past the line's end.
    pub fn get(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        &self.text[column.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub fn kinds(&self) -> impl Iterator<Item = Kind> + Clone {
        self.iter().map(Kind::of)
    }
}

impl<'c> FromIterator<&'c str> for Cells {
    fn from_iter<I: IntoIterator<Item = &'c str>>(items: I) -> Self {
        let mut cells = Self::default();
        items.into_iter().for_each(|cell| cells.push(cell));
        cells
    }
}

/// The number of cells that most rows have, and of two such numbers the earlier.
pub fn usual_width<'c>(rows: impl Iterator<Item = &'c Cells>) -> usize {
    let widths: Vec<_> = rows.map(Cells::len).collect();
    let frequency = |width: &usize| widths.iter().filter(|other| *other == width).count();
    widths.iter().copied().rev().max_by_key(frequency).unwrap_or(0)
}

/// One line of a table, or one innermost list of a bracketed file.
#[derive(Debug, Default)]
pub struct Line {
    /// Where it starts in the file, from 1.
    pub number: u64,
    pub cells: Cells,
    /// A name given outside the cells, as in `inlet = [1, 2, 3]`.
    pub name: Option<String>,
    pub is_comment: bool,
    /// In a table, the line as it was written.
    pub text: String,
    /// Its cells are all 2ᵈ entries of a tensor.
    pub is_dense: bool,
    /// How many empty cells were dropped from its end.
    pub empties: usize,
    /// A comment's cells with its mark left on the first, in case that is a label such as `#1`.
    pub uncommented: Option<Box<Cells>>,
    /// It is not UTF-8, and was read as Windows-1252.
    pub guessed_encoding: bool,
    /// Why the cells cannot be trusted.
    pub fault: Option<String>,
}

impl Line {
    pub fn faulty(fault: impl Into<String>) -> Self {
        Self { fault: Some(fault.into()), ..Self::default() }
    }

    pub fn is_blank(&self) -> bool {
        self.cells.is_empty() && self.fault.is_none()
    }

    /// How many spaces it starts with.
    pub fn indent(&self) -> usize {
        self.text.bytes().take_while(|&byte| byte == b' ').count()
    }

    pub fn is_indented(&self) -> bool {
        self.indent() > 0
    }

    pub fn is_data(&self) -> bool {
        !self.is_blank() && !self.is_comment
    }

    /// Whether it has words, and nothing that stands for a number.
    pub fn is_words(&self) -> bool {
        !self.is_comment
            && !self.cells.is_empty()
            && self.fault.is_none()
            && !self.cells.kinds().any(Kind::is_entry)
    }

    /// Adds a cell, unless there are too many to be worth holding.
    pub fn push(&mut self, cell: &str) -> bool {
        let has_room = self.cells.len() < MAX_CELLS;
        if has_room {
            self.cells.push(cell);
        } else if !trim(cell).is_empty() {
            self.fault = Some(format!("the row has more than {MAX_CELLS} cells: write one a line"));
        }
        has_room || self.fault.is_none()
    }

    /// Cuts a line that is too long to be a problem.
    pub fn limit_to_problem(&mut self) {
        if !self.is_dense && self.cells.len() > MAX_PROBLEM_CELLS {
            self.cells = self.cells.iter().take(MAX_PROBLEM_CELLS).collect();
            self.fault = (!self.is_comment).then(too_many_entries);
            self.uncommented = None;
        }
    }
}

/// What stands between cells. Spaces count as one however many there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Separator {
    Tab = b'\t',
    Semicolon = b';',
    Bar = b'|',
    Comma = b',',
    Space = b' ',
}

/// The text without the spaces around ±.
fn join_error_bars(text: &str) -> String {
    let join = |text: String, mark: &str| text.split(mark).map(trim).collect::<Vec<_>>().join(mark);
    ERROR_MARKS.into_iter().fold(text.into(), join)
}

/// Cuts lines at one separator, with the quoting rules of CSV.
pub struct Splitter {
    separator: Separator,
    /// Built at the first quotation mark, since its tables take longer to make than a small file to read.
    csv: Option<csv_core::Reader>,
}

impl Splitter {
    pub fn new(separator: Separator) -> Self {
        Self { separator, csv: None }
    }

    pub fn separator(&self) -> Separator {
        self.separator
    }

    pub fn split(&mut self, text: &str) -> Line {
        let mut line = Line { cells: Cells::with_capacity(text.len() + 1), ..Line::default() };
        let joined =
            (self.separator == Separator::Space && text.contains(['±', '+'])).then(|| join_error_bars(text));
        let text = match self.separator {
            Separator::Bar => trim(text).strip_prefix('|').unwrap_or(text),
            Separator::Space => trim(joined.as_deref().unwrap_or(text)).trim_end_matches([';', ',']),
            _ => text,
        };
        if text.contains('"') {
            self.split_quoted(text, &mut line);
        } else if self.separator == Separator::Space {
            text.split_ascii_whitespace().all(|cell| line.push(cell));
        } else {
            text.split(char::from(self.separator as u8)).all(|cell| line.push(cell));
        }
        let written = line.cells.len();
        line.cells.drop_trailing_empties();
        line.empties = written - line.cells.len();
        line
    }

    fn split_quoted(&mut self, text: &str, line: &mut Line) {
        let separator = self.separator;
        let csv = self.csv.get_or_insert_with(|| {
            // The line has been cut already, and no UTF-8 text holds the byte 0xff.
            ReaderBuilder::new().delimiter(separator as u8).terminator(Terminator::Any(0xff)).build()
        });
        csv.reset();
        let mut input = text.as_bytes();
        let mut field = vec![0; text.len() + 1];
        let mut length = 0;
        loop {
            if length == 0 {
                // A quotation mark opens a cell only as its first byte, and people put spaces before it.
                let is_padding = |b: &&u8| **b == b' ' || (**b == b'\t' && separator != Separator::Tab);
                input = &input[input.iter().take_while(is_padding).count()..];
            }
            let (result, read, written) = csv.read_field(input, &mut field[length..]);
            input = &input[read..];
            length += written;
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } if line.push(&String::from_utf8_lossy(&field[..length])) => {
                    length = 0
                }
                _ => return,
            }
        }
    }
}

/// Removes white space and what is as invisible: padding NULs, a DOS end mark, a second byte-order mark.
pub fn trim(text: &str) -> &str {
    if let [first, .., last] = text.as_bytes()
        && first.is_ascii_graphic()
        && last.is_ascii_graphic()
    {
        return text;
    }
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_holds_ten_million_cells_and_no_more() {
        let mut line = Line::default();
        assert!((0..10_000_000).all(|_| line.push("1")));
        assert!(!line.push("1") && line.fault.is_some());
    }
}
