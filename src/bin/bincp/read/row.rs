//! A problem as the reader hands it on, and what is said of a bad entry.

use bincp::Number;

use super::cell::{Kind, Spelling, is_elision, quoted};
use super::line::{Cells, MAX_ENTRIES, too_many_entries};
use super::notation::respell;

/// One problem. Its numbers are still text, so that many rows can be parsed side by side.
#[derive(Debug)]
pub struct Row {
    /// Where it starts in the file, from 1.
    pub line: u64,
    pub label: Option<String>,
    pub(super) cells: Result<Cells, String>,
}

impl Row {
    /// The place of a problem that has no entries of its own, as points have none.
    pub fn at(line: u64) -> Self {
        Self { line, label: None, cells: Ok(Cells::default()) }
    }

    /// The entries, or what is wrong with the row.
    pub fn entries(&self) -> Result<Vec<Number>, String> {
        let cells = self.cells.as_ref().map_err(String::clone)?;
        if cells.len() > MAX_ENTRIES {
            return Err(too_many_entries());
        }
        let mut entries = Vec::with_capacity(cells.len());
        for (k, cell) in cells.iter().enumerate() {
            entries.push(parse(cell).map_err(|error| bad_entry(k, cell, &error))?);
        }
        Ok(entries)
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
    entries.push(&spelling.normalize(cell).map_err(|why| format!("entry {k}, {}, {why}", quoted(cell)))?);
    Ok(())
}
