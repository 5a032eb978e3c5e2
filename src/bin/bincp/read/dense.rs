//! A list that is nested three or more deep: all 2ᵈ entries of a tensor, as one line.

use bincp::limits::MAX_DENSE_ORDER;

use super::line::Line;
use super::text::MAX_ROW_BYTES;

/// Two levels of lists are rows of problems.
pub const LEAST_ORDER: usize = 3;

/// Gathers the innermost lists, and checks the shape.
pub struct Dense {
    /// The length of the lists at each level, from the outermost, once one of them has ended.
    shape: Vec<Option<usize>>,
    is_ragged: bool,
    line: Line,
}

impl Dense {
    /// For a list whose first number stands in `order` brackets.
    pub fn new(order: usize) -> Self {
        Self { shape: vec![None; order], is_ragged: false, line: Line::default() }
    }

    /// Takes in an item that does not fit any shape.
    pub fn mark_ragged(&mut self) {
        self.is_ragged = true;
    }

    /// Takes in that a list at this `level` had so many items.
    pub fn end_list(&mut self, level: usize, length: usize) {
        self.is_ragged |= self.shape.get_mut(level).is_none_or(|due| *due.get_or_insert(length) != length);
    }

    /// Takes in an innermost list.
    pub fn add(&mut self, level: usize, row: Line) {
        self.is_ragged |= level + 1 != self.shape.len();
        self.end_list(level, row.cells.len());
        if self.line.cells.bytes() > MAX_ROW_BYTES {
            self.line.fault =
                Some(format!("the list is longer than the limit of {} MiB", MAX_ROW_BYTES >> 20));
        } else if row.fault.is_some() {
            self.line.fault = self.line.fault.take().or(row.fault);
        } else if self.is_binary() {
            row.cells.iter().for_each(|cell| self.line.cells.push(cell));
        }
    }

    fn is_binary(&self) -> bool {
        !self.is_ragged && self.shape.iter().flatten().all(|&length| length == 2)
    }

    pub fn finish(self) -> Line {
        const RULE: &str = "a list nested three or more deep is a dense tensor, with 2 in every dimension";
        let lengths: Vec<_> = self.shape.iter().flatten().map(usize::to_string).collect();
        match self.line.fault {
            Some(fault) => Line::faulty(fault),
            None if self.is_ragged => Line::faulty(format!("{RULE}, but this one is ragged")),
            None if !self.is_binary() => {
                Line::faulty(format!("{RULE}, but this one has the shape ({})", lengths.join(", ")))
            }
            None if lengths.len() > MAX_DENSE_ORDER => {
                Line::faulty(format!("a dense tensor is limited to order {MAX_DENSE_ORDER}"))
            }
            None => Line { is_dense: true, ..self.line },
        }
    }
}
