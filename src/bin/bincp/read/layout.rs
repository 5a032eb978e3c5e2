//! What a table's columns mean, judged from its header and first rows.
//!
//! One column too many or too few shifts every entry and still gives a plausible answer. So a table that
//! can be read in two ways is refused, with the flags that choose between them.

use super::across::{Columns, Vouched};
use super::cell::{Kind, quoted};
use super::column::Place;
use super::error::Error;
use super::line::Cells;
use super::names::{
    Series, counts_from, names_a_label, names_a_side_column, names_a_tally, names_the_order, numbers_the_rows,
};
use super::notation::is_digits;
use super::options::Options;

pub const OR_POINTS: &str =
    "; or pass --from points if each line is a place and its weight, or to `fit` --from trials";

/// How the problems lie in a table.
#[derive(Debug)]
pub enum Layout {
    /// One problem a row.
    Across(Columns),
    /// One problem down a column.
    Down(Place),
}

impl Layout {
    pub fn infer(
        header: Option<&Cells>,
        rows: &[&Cells],
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let sample = Sample::new(header, rows);
        if let Some(column) = &options.column {
            let at = sample.find(column, notes)?;
            let errors = options.errors.as_ref().map(|name| sample.find(name, notes)).transpose()?;
            return Ok(Self::Down(Place { errors, ..sample.place(at, &[], notes) }));
        }
        if let Some(labels) = &options.labels {
            let labels = labels.iter().map(|name| sample.find(name, notes)).collect::<Result<Vec<_>, _>>()?;
            let columns =
                Columns { others: labels.clone(), labels, vouched: Vouched::User, ..Columns::default() };
            let entries = sample.entry_columns(&columns);
            return Ok(if entries.len() == 1 && rows.len() > 1 {
                Self::Down(sample.place(entries[0], &columns.labels, notes))
            } else {
                Self::Across(columns)
            });
        }
        let columns = match Series::find(sample.names.iter().copied()) {
            Some(series) => sample.by_series(&series)?,
            None => sample.by_content(),
        };
        match sample.entry_columns(&columns)[..] {
            [only] if rows.len() > 1 => sample.down(only, notes),
            [first, ..] if columns.numbered.is_none() => {
                sample.refuse_other_readings(first, notes).map(|()| Self::Across(columns))
            }
            _ => sample.refuse_transposed().map(|()| Self::Across(columns)),
        }
    }

    /// Whether a comment with these cells is a row after all: it has a label, and fills the header's columns.
    pub fn fits(&self, header: &Cells, cells: &Cells) -> bool {
        let is_entry = |at: &usize| match self {
            Self::Across(columns) => !columns.others.contains(at),
            Self::Down(place) => *at == place.at,
        };
        let has_labels = match self {
            Self::Across(columns) => columns.labels.contains(&0),
            Self::Down(place) => place.has_labels,
        };
        let mut kinds = (0..cells.len()).filter(is_entry).map(|at| Kind::of(cells.get(at)));
        has_labels
            && cells.len() == header.len()
            && kinds.clone().any(Kind::is_entry)
            && kinds.all(|kind| kind != Kind::Text)
    }
}

/// R and pandas write a header that is one name short, since the labels have none.
pub fn with_label_column(names: &Cells, rows: &[&Cells]) -> Option<Cells> {
    let are_labels = rows.iter().all(|row| Kind::of(row.get(0)) == Kind::Text) || numbers_the_rows(rows);
    let is_short = !rows.is_empty() && rows.iter().all(|row| row.len() == names.len() + 1);
    (are_labels && is_short).then(|| std::iter::once("").chain(names.iter()).collect())
}

/// The header and the first rows, cell by cell.
pub struct Sample<'c> {
    names: Vec<&'c str>,
    rows: Vec<Vec<&'c str>>,
    width: usize,
}

impl<'c> Sample<'c> {
    pub fn new(header: Option<&'c Cells>, rows: &[&'c Cells]) -> Self {
        let names = header.map(|names| names.iter().collect()).unwrap_or_default();
        let width = rows.iter().map(|row| row.len()).max().unwrap_or(0);
        Self { names, rows: rows.iter().map(|row| row.iter().collect()).collect(), width }
    }

    fn column(&self, at: usize) -> impl Iterator<Item = &'c str> + Clone {
        self.rows.iter().map(move |row| row.get(at).copied().unwrap_or_default())
    }

    fn count(&self, at: usize, kind: Kind) -> usize {
        self.column(at).filter(|cell| Kind::of(cell) == kind).count()
    }

    fn name(&self, at: usize) -> &str {
        self.names.get(at).copied().unwrap_or_default()
    }

    fn is_rectangular(&self) -> bool {
        self.rows.iter().all(|row| row.len() == self.width)
    }

    fn entry_columns(&self, columns: &Columns) -> Vec<usize> {
        (0..self.width).filter(|at| !columns.others.contains(at)).collect()
    }

    /// How a flag would name this column.
    fn describe(&self, at: usize) -> String {
        self.names.get(at).filter(|name| !name.is_empty()).map_or((at + 1).to_string(), |name| quoted(name))
    }

    /// The first few columns, as flags would name them.
    pub fn list(&self) -> String {
        let width = self.width.max(self.names.len());
        let names: Vec<_> = (0..width.min(12)).map(|at| self.describe(at)).collect();
        names.join(", ") + if width > names.len() { ", …" } else { "" }
    }

    /// One more way to read a table of two columns, beside any row names.
    fn or_points(&self) -> &str {
        let row_names = usize::from(self.width == 3 && self.names.first() == Some(&""));
        if self.width == 2 + row_names { OR_POINTS } else { "" }
    }

    /// The column with this name, or else at this position from 1.
    pub fn find(&self, wanted: &str, notes: &mut Vec<String>) -> Result<usize, Error> {
        let wanted = wanted.trim();
        let matching =
            |same: &dyn Fn(&str) -> bool| (0..self.names.len()).filter(|&at| same(self.names[at])).collect();
        let mut named: Vec<usize> = matching(&|name| name == wanted);
        if named.is_empty() {
            named = matching(&|name| name.to_lowercase() == wanted.to_lowercase());
        }
        let position = wanted.parse::<usize>().ok().filter(|n| (1..=self.width).contains(n)).map(|n| n - 1);
        match (&named[..], position) {
            (&[at], Some(position)) if at != position => {
                notes.push(format!("took the column named {wanted}, which is at position {}", at + 1));
                Ok(at)
            }
            (&[at], _) | (&[], Some(at)) => Ok(at),
            ([], None) => {
                Err(Error::new(format!("there is no column {}, only {}", quoted(wanted), self.list())))
            }
            _ => Err(Error::new(format!("several columns are named {}: give its position", quoted(wanted)))),
        }
    }

    /// Under `m0, m1, m2`, the names say which columns are the entries, and in which order.
    fn by_series(&self, series: &Series) -> Result<Columns, Error> {
        let numbered = series.positions();
        if !series.is_unbroken() {
            return Err(Error::new(format!(
                "the header's numbers, from {} on, skip or repeat: entries must be consecutive. \
                 Pass --label none to read the columns as they stand, or --column to read one",
                self.describe(numbered[0])
            )));
        }
        let others: Vec<_> = (0..self.names.len()).filter(|at| !numbered.contains(at)).collect();
        for &at in &others {
            let name = self.names[at];
            let is_label = (at == 0 && name.is_empty()) || (series.starts_at_zero() && names_a_label(name));
            if !is_label && self.count(at, Kind::Number) > self.count(at, Kind::Text) {
                return Err(self.unsure_column(at, "holds numbers, but is not numbered like the others"));
            }
        }
        let leading: Vec<_> =
            others.iter().copied().zip(0..).take_while(|(at, k)| at == k).map(|p| p.0).collect();
        let labels = if leading.is_empty() { others.iter().copied().take(1).collect() } else { leading };
        let width = Some(self.names.len());
        Ok(Columns { labels, others, numbered: Some(numbered), width, vouched: Vouched::Header })
    }

    /// Otherwise the columns of text at either end are no entries, nor is a first one without a name.
    fn by_content(&self) -> Columns {
        let spans = self.names.len() >= self.width;
        let is_label = |at: usize| match self.names.get(at) {
            Some(&"") if at == 0 => true,
            Some(name) if spans && names_a_label(name) && self.count(at, Kind::Number) == 0 => true,
            _ => self.count(at, Kind::Text) > self.count(at, Kind::Number),
        };
        let leading = (0..self.width.saturating_sub(1)).take_while(|&at| is_label(at)).count();
        // In a single row, or in ragged ones, a word at the end is more likely a damaged entry.
        let may_trail = self.rows.len() > 1 && (spans || self.is_rectangular());
        let is_remark =
            |&at: &usize| may_trail && self.count(at, Kind::Number) == 0 && self.count(at, Kind::Text) > 0;
        let end = self.width - (leading + 1..self.width).rev().take_while(is_remark).count();
        Columns {
            labels: if leading > 0 { (0..leading).collect() } else { (end..self.width).take(1).collect() },
            others: (0..leading).chain(end..self.width).collect(),
            numbered: None,
            width: spans.then_some(self.names.len()),
            vouched: if spans { Vouched::Header } else { Vouched::Nobody },
        }
    }

    /// One number a line is one problem, unless labels beside them say that they are unrelated.
    fn down(&self, only: usize, notes: &mut Vec<String>) -> Result<Layout, Error> {
        let in_order =
            |series: Series| series.is_unbroken() && series.positions().into_iter().eq(0..self.rows.len());
        if self.width == 1
            || counts_from(0, self.column(0))
            || Series::find(self.column(0)).is_some_and(in_order)
        {
            return Ok(Layout::Down(self.place(only, &[], notes)));
        }
        let name = self.describe(only);
        Err(Error::new(format!(
            "each row has only one entry: pass --column {name} to read them as one problem, \
             or --from points if they are samples"
        )))
    }

    /// What stands beside a column of entries, where the user has called the columns in `labels` labels.
    fn place(&self, at: usize, labels: &[usize], notes: &mut Vec<String>) -> Place {
        let named = self.names.iter().position(|name| names_the_order(name)).filter(|&order| order != at);
        let before = at.checked_sub(1).filter(|before| !labels.contains(before) && self.may_hold_k(*before));
        let order = named.or(before.filter(|_| names_a_tally(self.name(at))));
        if let (None, Some(before)) = (order, before)
            && self.column(before).map(str::parse::<u64>).map(Result::ok).is_sorted_by(|a, b| a < b)
            && !counts_from(0, self.column(before))
        {
            let name = self.describe(before);
            notes.push(format!(
                "the entries were taken for k = 0, 1, 2, …, which is not what column {name} has"
            ));
        }
        let is_text = self.count(0, Kind::Text) > self.count(0, Kind::Number);
        Place {
            errors: None,
            at,
            order,
            has_labels: at > 0 && (labels.contains(&0) || is_text || names_a_label(self.name(0))),
        }
    }

    /// Whether a column has whole numbers, and no name such as `id`. R calls the values that it has counted `x`.
    fn may_hold_k(&self, at: usize) -> bool {
        let is_label = self.names.get(at).is_some_and(|&name| name != "x" && names_a_label(name));
        !is_label && self.column(at).all(is_digits)
    }

    /// Refuses a first entry that may be the k of a `k,value` table, or a row's number.
    fn refuse_other_readings(&self, first: usize, notes: &mut Vec<String>) -> Result<(), Error> {
        let cells = self.column(first);
        let name = self.names.get(first).copied().filter(|name| !name.is_empty());
        let values: Vec<f64> = cells.clone().map_while(|cell| cell.parse().ok()).collect();
        let is_whole = cells.clone().all(is_digits);
        let is_rising = values.len() == self.rows.len() && values.is_sorted_by(|a, b| a < b);
        if name.is_some_and(|name| names_the_order(name) || (names_a_label(name) && (is_whole || is_rising)))
        {
            return Err(self.unsure_column(first, "may number the rows"));
        }
        if self.rows.len() > 1 && self.width == first + 2 && is_whole && names_a_tally(self.name(first + 1)) {
            return Err(self.unsure_column(first, "may hold the values that were counted"));
        }
        let from_zero = counts_from(0, cells.clone());
        let enough = if name.is_some() { 2 } else { 3 };
        if self.rows.len() >= enough && self.is_rectangular() && (from_zero || counts_from(1, cells)) {
            let has_decimals = self.rows.iter().flatten().any(|cell| cell.contains(['.', ',']));
            if from_zero || self.width == first + 2 || (is_whole && (has_decimals || name.is_some())) {
                return Err(self.unsure_column(first, "counts the rows"));
            }
            if is_whole {
                let name = self.describe(first);
                notes.push(format!(
                    "column {name} counts the rows, and was read as an entry; if not, pass --label {name}"
                ));
            }
        }
        self.refuse_transposed()
    }

    /// Refuses rows that are labelled `m0`, `m1`, `m2`.
    fn refuse_transposed(&self) -> Result<(), Error> {
        let is_moment = |series: &Series| {
            ["m", "mu", "μ", "µ", "moment"].contains(&series.stem.trim_matches([' ', '_', '[']))
        };
        if Series::find(self.column(0)).is_some_and(|series| series.starts_at_zero() && is_moment(&series)) {
            return Err(Error::new(
                "the rows are labelled like moments, so the problems may run down the columns: \
                 pass --column to read one of those, or --label 1 to read the rows",
            ));
        }
        Ok(())
    }

    fn unsure_column(&self, at: usize, why: &str) -> Error {
        let name = self.describe(at);
        let has_values =
            |&at: &usize| self.count(at, Kind::Number) > 0 && !names_a_side_column(self.name(at));
        let mut beside = (at + 1..self.width).filter(has_values);
        let down = match beside.clone().find(|&at| names_a_tally(self.name(at))).or(beside.next()) {
            Some(values) => format!("pass --column {} for one problem down a column,", self.describe(values)),
            None if names_the_order(self.name(at)) => {
                "for one problem, count how often each value from 0 comes and give those counts; or pass"
                    .into()
            }
            None => "pass".into(),
        };
        Error::new(format!(
            "column {name} {why}, so the table can be read in several ways: {down} \
             --label {name} if it labels the rows, or --label none if it is an entry{}",
            self.or_points()
        ))
    }
}
