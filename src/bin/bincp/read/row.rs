//! A problem as the reader hands it on, and what is said of a bad entry.

use bincp::{BinaryTensor, Number};

use super::cell::{Kind, Spelling, is_elision, quoted, with_error_bar};
use super::line::{Cells, MAX_ENTRIES, too_many_entries};
use super::notation::respell;

/// One problem. Its numbers are still text, so that many rows can be parsed side by side.
#[derive(Debug)]
pub struct Row {
    /// Where it starts in the file, from 1.
    pub line: u64,
    pub label: Option<String>,
    pub(super) cells: Result<Cells, String>,
    /// The cells are all 2ᵈ entries of a tensor.
    pub is_dense: bool,
}

impl Row {
    /// Why a dense row cannot stand for anything else.
    pub const DENSE_IS_A_TENSOR: &str =
        "a list nested three or more deep is a dense tensor, and holds no counts, moments or points";

    /// The place of a problem that has no entries of its own, as points have none.
    pub fn at(line: u64) -> Self {
        Self { line, label: None, cells: Ok(Cells::default()), is_dense: false }
    }

    /// The entries, or what is wrong with the row.
    pub fn entries(&self) -> Result<Vec<Number>, String> {
        self.measurements().map(|(entries, _)| entries)
    }

    /// The tensor of a row that is dense.
    pub fn tensor(&self) -> Result<BinaryTensor, String> {
        let cells = self.cells.as_ref().map_err(String::clone)?;
        let read = |(k, cell)| parse(cell).map_err(|error| bad_entry(k, cell, &error));
        let array = cells.iter().enumerate().map(read).collect::<Result<Vec<_>, _>>()?;
        BinaryTensor::from_dense(&array).map_err(|error| error.to_string())
    }

    /// The entries and their error bars, which all or none of them have.
    pub fn measurements(&self) -> Result<(Vec<Number>, Vec<Number>), String> {
        if self.is_dense {
            return Ok((self.tensor()?.entries().to_vec(), Vec::new()));
        }
        let cells = self.cells.as_ref().map_err(String::clone)?;
        if cells.len() > MAX_ENTRIES {
            return Err(too_many_entries());
        }
        let mut entries = Vec::with_capacity(cells.len());
        let mut errors = Vec::new();
        for (k, cell) in cells.iter().enumerate() {
            let read = |cell| parse(cell).map_err(|error| bad_entry(k, cell, &error));
            match parse(cell) {
                Ok(entry) => entries.push(entry),
                Err(error) => {
                    let (value, bar) = with_error_bar(cell).ok_or_else(|| bad_entry(k, cell, &error))?;
                    entries.push(read(value)?);
                    errors.push(read(bar)?);
                }
            }
            if !errors.is_empty() && errors.len() != entries.len() {
                return Err(format!("entries 0 and {k} differ: give every entry an error bar, or none"));
            }
        }
        Ok((entries, errors))
    }

    /// The memory that the row holds, roughly.
    pub fn bytes(&self) -> usize {
        self.cells.as_ref().map_or(0, Cells::bytes) + self.label.as_ref().map_or(0, String::len)
    }
}

/// A number as the library reads it, or as some program writes it.
pub fn parse(cell: &str) -> Result<Number, bincp::Error> {
    cell.parse().or_else(|error| respell(cell).ok_or(error)?.parse())
}

fn bad_entry(k: usize, cell: &str, error: &bincp::Error) -> String {
    let mut parts = cell.split([' ', '\t', ',', ';']).filter(|part| !part.is_empty());
    if cell.is_empty() {
        format!("entry {k} is empty")
    } else if is_elision(cell) {
        format!("entry {k}: {} stands for entries that were left out: print them all", quoted(cell))
    } else if parts.clone().count() > 1 && parts.all(|part| Kind::of(part) == Kind::Number) {
        format!(
            "entry {k}, {}, is several numbers: use one kind of separator, or pass --separator",
            quoted(cell)
        )
    } else {
        format!("entry {k}: {error}")
    }
}

pub fn push_entry(entries: &mut Cells, cell: &str, spelling: Spelling) -> Result<(), String> {
    let k = entries.len();
    let spelled =
        |part| spelling.normalize(part).map_err(|why| format!("entry {k}, {}, {why}", quoted(part)));
    match with_error_bar(cell) {
        Some((value, error)) => entries.push(&format!("{}±{}", spelled(value)?, spelled(error)?)),
        None => entries.push(&spelled(cell)?),
    }
    Ok(())
}
