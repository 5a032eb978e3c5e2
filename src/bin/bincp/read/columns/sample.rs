//! The header and the first rows of a table, and the plain facts about each column.

use super::super::cell::{Kind, quoted};
use super::super::header::Header;
use super::super::line::{Cells, usual_width};
use super::super::notation::is_digits;

pub struct Sample<'c> {
    /// Empty if there is no header.
    pub(super) names: Vec<&'c str>,
    pub(super) rows: Vec<&'c Cells>,
    /// The number of cells in the longest row.
    pub(super) width: usize,
    /// Whether the header sets the first column apart, as a data frame does with its row names.
    pub(super) has_row_names: bool,
    pub(super) may_be_title: bool,
}

impl<'c> Sample<'c> {
    pub fn new(header: Option<&'c Header>, rows: Vec<&'c Cells>) -> Self {
        Self {
            names: header.map(|header| header.names.iter().collect()).unwrap_or_default(),
            width: rows.iter().map(|row| row.len()).max().unwrap_or(0),
            has_row_names: header.is_some_and(|header| header.has_row_names),
            may_be_title: header.is_some_and(|header| header.may_be_title),
            rows,
        }
    }

    pub(super) fn column(&self, at: usize) -> impl Iterator<Item = &'c str> + Clone {
        self.rows.iter().map(move |row| row.get(at))
    }

    pub(super) fn count(&self, at: usize, kind: Kind) -> usize {
        self.column(at).filter(|cell| Kind::of(cell) == kind).count()
    }

    pub(super) fn name(&self, at: usize) -> &'c str {
        self.names.get(at).copied().unwrap_or_default()
    }

    /// Whether the header has a name for every column.
    pub(super) fn is_spanned(&self) -> bool {
        self.names.len() >= self.width
    }

    pub(super) fn is_rectangular(&self) -> bool {
        self.rows.iter().all(|row| row.len() == self.width)
    }

    pub(super) fn usual_width(&self) -> usize {
        usual_width(self.rows.iter().copied())
    }

    pub(super) fn is_whole(&self, at: usize) -> bool {
        self.column(at).all(is_digits)
    }

    /// The same, though they may be written as `1.0`.
    pub(super) fn has_whole_values(&self, at: usize) -> bool {
        self.column(at).all(|cell| {
            let (whole, decimals) = cell.split_once(['.', ',']).unwrap_or((cell, ""));
            is_digits(whole) && decimals.bytes().all(|digit| digit == b'0')
        })
    }

    /// Whether a column has only numbers, and each pair of neighbours is in this `order`.
    pub(super) fn is_sorted(&self, at: usize, order: impl Fn(f64, f64) -> bool) -> bool {
        let values: Result<Vec<f64>, _> = self.column(at).map(str::parse).collect();
        values.is_ok_and(|values| values.is_sorted_by(|a, b| order(*a, *b)))
    }

    pub(super) fn is_rising(&self, at: usize) -> bool {
        self.is_sorted(at, |a, b| a < b)
    }

    /// Whether a column has several whole numbers, each one more than the last.
    pub(super) fn counts_up(&self, at: usize) -> bool {
        self.rows.len() > 1 && self.has_whole_values(at) && self.is_sorted(at, |a, b| b == a + 1.0)
    }

    /// How a flag would name this column.
    pub(super) fn describe(&self, at: usize) -> String {
        let name = self.name(at);
        let is_unique = self.names.iter().filter(|other| **other == name).count() == 1;
        if is_unique && !name.is_empty() { quoted(name) } else { (at + 1).to_string() }
    }

    /// The first few columns, as flags would name them.
    pub(super) fn list(&self) -> String {
        let width = self.width.max(self.names.len());
        let names: Vec<_> = (0..width.min(12)).map(|at| self.describe(at)).collect();
        names.join(", ") + if width > names.len() { ", …" } else { "" }
    }
}
