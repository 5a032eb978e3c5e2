//! A line cut into cells, before anything is known of what its columns mean.

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};

use super::cell::Kind;
use super::row::{MAX_ENTRIES, too_many_entries};

/// Twice the longest problem leaves room for any labels and remarks beside it.
const MAX_CELLS: usize = 2 * MAX_ENTRIES;

/// Trimmed cells in one allocation, each ended by a NUL.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cells {
    text: String,
    count: usize,
}

impl Cells {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { text: String::with_capacity(bytes), count: 0 }
    }

    pub fn push(&mut self, cell: &str) {
        let cell = trim(cell);
        if cell.contains('\0') {
            self.text.push_str(&cell.replace('\0', "\u{fffd}"));
        } else {
            self.text.push_str(cell);
        }
        self.text.push('\0');
        self.count += 1;
    }

    /// Spreadsheets pad short rows with empty cells.
    pub fn drop_trailing_empties(&mut self) {
        while self.text.ends_with("\0\0") || self.text == "\0" {
            self.text.pop();
            self.count -= 1;
        }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.text.split_terminator('\0')
    }

    /// The cell in this column, which is empty past the line's end.
    pub fn get(&self, column: usize) -> &str {
        self.iter().nth(column).unwrap_or_default()
    }

    pub fn kinds(&self) -> impl Iterator<Item = Kind> + Clone {
        self.iter().map(Kind::of)
    }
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
    /// It is not UTF-8, and was read as Windows-1252.
    pub guessed_encoding: bool,
    /// Why the cells cannot be trusted.
    pub fault: Option<String>,
}

impl Line {
    pub fn is_blank(&self) -> bool {
        self.cells.is_empty() && self.fault.is_none()
    }

    /// Adds a cell, unless there are too many to be worth holding.
    pub fn push(&mut self, cell: &str) -> bool {
        let has_room = self.cells.len() < MAX_CELLS;
        if has_room {
            self.cells.push(cell);
        } else if !trim(cell).is_empty() {
            self.fault = Some(too_many_entries());
        }
        has_room || self.fault.is_none()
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
        let text = match self.separator {
            Separator::Bar => trim(text).strip_prefix('|').unwrap_or(text),
            Separator::Space => trim(text).trim_end_matches([';', ',']),
            _ => text,
        };
        if text.contains('"') {
            self.split_quoted(text, &mut line);
        } else if self.separator == Separator::Space {
            text.split_ascii_whitespace().all(|cell| line.push(cell));
        } else {
            text.split(char::from(self.separator as u8)).all(|cell| line.push(cell));
        }
        line.cells.drop_trailing_empties();
        line
    }

    fn split_quoted(&mut self, text: &str, line: &mut Line) {
        let separator = self.separator;
        let csv = self.csv.get_or_insert_with(|| {
            // The line has been cut already, and no UTF-8 text holds the byte 0xff.
            ReaderBuilder::new().delimiter(separator as u8).terminator(Terminator::Any(0xff)).build()
        });
        csv.reset();
        let (mut input, mut field, mut length) = (text.as_bytes(), vec![0; text.len() + 1], 0);
        loop {
            if length == 0 {
                // A quotation mark opens a cell only as its first byte, and people put spaces before it.
                let is_padding = |b: &&u8| **b == b' ' || (**b == b'\t' && separator != Separator::Tab);
                input = &input[input.iter().take_while(is_padding).count()..];
            }
            let (result, read, written) = csv.read_field(input, &mut field[length..]);
            (input, length) = (&input[read..], length + written);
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
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}'))
}
