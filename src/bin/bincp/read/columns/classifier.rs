//! What is judged alike in every table: which columns are labels or remarks, and which one a flag names.

use std::ops::Range;

use super::super::cell::{Kind, quoted};
use super::super::error::Error;
use super::super::names::{PLACES, names_a_label};
use super::super::options::Options;
use super::super::table::comment;
use super::sample::Sample;

pub struct Classifier<'c> {
    pub(super) sample: Sample<'c>,
    pub(super) options: &'c Options,
    /// The guesses that the user should hear of.
    pub notes: Vec<String>,
}

impl<'c> Classifier<'c> {
    pub fn new(sample: Sample<'c>, options: &'c Options) -> Self {
        Self { sample, options, notes: Vec::new() }
    }

    /// The columns that tell the rows apart: those in `--label` and any row names, or else the first few that look like labels.
    pub(super) fn labels(&mut self) -> Result<Vec<usize>, Error> {
        let Some(wanted) = &self.options.labels else {
            // The last column is left for the numbers.
            let candidates = 0..self.sample.width.saturating_sub(1);
            return Ok(candidates.take_while(|&at| self.looks_like_labels(at)).collect());
        };
        let mut labels = wanted.iter().map(|name| self.find(name)).collect::<Result<Vec<_>, _>>()?;
        if !labels.is_empty() && !labels.contains(&0) && self.looks_like_labels(0) {
            labels.insert(0, 0);
        }
        Ok(labels)
    }

    pub(super) fn looks_like_labels(&self, at: usize) -> bool {
        let sample = &self.sample;
        let numbers = sample.count(at, Kind::Number);
        let is_word = |cell: &&str| Kind::of(cell) == Kind::Text || comment(cell).is_some();
        let is_named_so =
            sample.is_spanned() && names_a_label(sample.name(at)) && !PLACES.has(sample.name(at));
        (at == 0 && sample.has_row_names)
            || (is_named_so && numbers == 0)
            || sample.column(at).filter(is_word).count() > numbers
    }

    /// The columns of words at the end, from the column `least` on.
    pub(super) fn remarks(&self, least: usize) -> Range<usize> {
        let sample = &self.sample;
        // In a single row, or in ragged ones, a word at the end is more likely a damaged number.
        let may_trail = sample.rows.len() > 1 && (sample.is_spanned() || sample.is_rectangular());
        let is_remark = |&at: &usize| {
            may_trail && sample.count(at, Kind::Number) == 0 && sample.count(at, Kind::Text) > 0
        };
        let count = (least..sample.width).rev().take_while(is_remark).count();
        sample.width - count..sample.width
    }

    /// The column with this name, or else at this position from 1.
    pub(super) fn find(&mut self, wanted: &str) -> Result<usize, Error> {
        let wanted = wanted.trim();
        let names = &self.sample.names;
        let matching = |same: &dyn Fn(&str) -> bool| (0..names.len()).filter(|&at| same(names[at])).collect();
        let mut named: Vec<usize> = matching(&|name| name == wanted);
        if named.is_empty() {
            named = matching(&|name| name.to_lowercase() == wanted.to_lowercase());
        }
        let position =
            wanted.parse::<usize>().ok().filter(|n| (1..=self.sample.width).contains(n)).map(|n| n - 1);
        match (&named[..], position) {
            (&[at], Some(position)) if at != position => {
                self.notes.push(format!("took the column named {wanted}, which is at position {}", at + 1));
                Ok(at)
            }
            (&[at], _) | (&[], Some(at)) => Ok(at),
            ([], None) => {
                Err(Error::new(format!("there is no column {}, only {}", quoted(wanted), self.sample.list())))
            }
            _ => Err(Error::new(format!("several columns are named {}: give its position", quoted(wanted)))),
        }
    }

    /// The refusal of a table that the column `at` gives several readings. `flags` choose between them.
    pub(super) fn doubt(&self, at: usize, why: &str, flags: &str) -> Error {
        let name = self.sample.describe(at);
        Error::new(format!("column {name} {why}, so the table can be read in several ways: {flags}"))
    }
}
