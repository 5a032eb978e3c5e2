//! A list that was wrapped with no marker, as Fortran writes it: full lines, and then a shorter one.
//!
//! Rows of different lengths can look the same, so this only gives cause for a note.

use std::ops::RangeInclusive;

use super::line::Line;

/// List-directed output fills up to 80 columns, with entries that may differ in width.
const NEARLY_FULL: RangeInclusive<usize> = 56..=80;

/// Watches the rows of a file for as long as they are full lines.
#[derive(Default)]
pub struct Wrap {
    lines: u64,
    cells: usize,
    width: usize,
    is_over: bool,
}

impl Wrap {
    /// Whether this row is the first to fall short of full lines above it.
    pub fn ends_at(&mut self, line: &Line) -> bool {
        let cells = line.cells.len();
        let width = line.text.len();
        if self.lines == 0 {
            self.cells = cells;
            self.width = width;
        }
        let is_wide = NEARLY_FULL.contains(&self.width);
        let is_full = cells == self.cells && (line.is_indented() || width == self.width)
            || is_wide && NEARLY_FULL.contains(&width) && width.abs_diff(self.width) < width / cells.max(1);
        let is_shorter = !is_full && cells < self.cells && width < self.width;
        let is_end = !self.is_over && is_shorter && (self.lines > 1 || line.is_indented() || is_wide);
        self.lines += 1;
        self.is_over |= !is_full;
        is_end
    }
}
