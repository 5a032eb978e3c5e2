//! The columns of a file of problems: one problem a row, or one down a column.

use super::super::across::{Columns, Vouched};
use super::super::cell::{Kind, quoted};
use super::super::column::Place;
use super::super::error::Error;
use super::super::line::Cells;
use super::super::names::{ERRORS, ORDERS, Series, TALLIES, counts_from, names_a_label};
use super::classifier::Classifier;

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

impl Classifier<'_> {
    pub fn entries(&mut self) -> Result<Layout, Error> {
        if let Some(column) = &self.options.column {
            let at = self.find(column)?;
            let errors = self.options.errors.as_ref().map(|name| self.find(name)).transpose()?;
            return Ok(Layout::Down(Place { errors, ..self.place(at, &[]) }));
        }
        let labels = self.labels()?;
        let columns = if self.options.labels.is_some() {
            Columns { others: labels.clone(), labels, vouched: Vouched::User, ..Columns::default() }
        } else if let Some(series) = Series::find(self.sample.names.iter().copied()) {
            self.by_series(&series)?
        } else {
            self.between_words(labels)
        };
        let entries: Vec<_> = (0..self.sample.width).filter(|at| !columns.others.contains(at)).collect();
        let is_users_choice = columns.vouched == Vouched::User;
        match entries[..] {
            [only] if self.sample.rows.len() > 1 && is_users_choice => {
                return Ok(Layout::Down(self.place(only, &columns.labels)));
            }
            [only] if self.sample.rows.len() > 1 => return self.down(only),
            _ if is_users_choice => return Ok(Layout::Across(columns)),
            [first, ..] if columns.numbered.is_none() => self.check_first_entry(first)?,
            _ => {}
        }
        self.refuse_transposed()?;
        Ok(Layout::Across(columns))
    }

    /// Under `m0, m1, m2`, the names say which columns are the entries, and in which order.
    fn by_series(&self, series: &Series) -> Result<Columns, Error> {
        let sample = &self.sample;
        let numbered = series.positions();
        if !series.is_unbroken() {
            return Err(Error::new(format!(
                "the header's numbers, from {} on, skip or repeat: entries must be consecutive. \
                 Pass --label none to read the columns as they stand, or --column to read one",
                sample.describe(numbered[0])
            )));
        }
        let others: Vec<_> = (0..sample.names.len()).filter(|at| !numbered.contains(at)).collect();
        for &at in &others {
            let is_named_so = series.starts_at_zero() && names_a_label(sample.name(at));
            let is_label = is_named_so || (at == 0 && sample.has_row_names);
            if !is_label && sample.count(at, Kind::Number) > sample.count(at, Kind::Text) {
                return Err(self.label_or_entry(at, "holds numbers, but is not numbered like the others"));
            }
        }
        let leading: Vec<_> = (0..sample.names.len()).take_while(|at| others.contains(at)).collect();
        let labels = if leading.is_empty() { others.iter().copied().take(1).collect() } else { leading };
        let width = Some(sample.names.len());
        Ok(Columns { labels, others, numbered: Some(numbered), width, vouched: Vouched::Header })
    }

    /// Otherwise the entries stand between the `leading` labels and any columns of words at the end.
    fn between_words(&self, leading: Vec<usize>) -> Columns {
        let sample = &self.sample;
        let is_spanned = sample.is_spanned();
        let trailing = self.remarks(leading.len() + 1);
        Columns {
            others: leading.iter().copied().chain(trailing.clone()).collect(),
            labels: if leading.is_empty() { trailing.take(1).collect() } else { leading },
            numbered: None,
            width: is_spanned.then_some(sample.names.len()),
            vouched: if is_spanned { Vouched::Header } else { Vouched::Nobody },
        }
    }

    /// One number a line is one problem, unless labels beside them say that they are unrelated.
    fn down(&mut self, only: usize) -> Result<Layout, Error> {
        let sample = &self.sample;
        let in_order =
            |series: Series| series.is_unbroken() && series.positions().into_iter().eq(0..sample.rows.len());
        if sample.width == 1
            || counts_from(0, sample.column(0))
            || Series::find(sample.column(0)).is_some_and(in_order)
        {
            return Ok(Layout::Down(self.place(only, &[])));
        }
        Err(Error::new(format!(
            "each row has only one entry: pass --column {} to read them as one problem, \
             or --from points if they are samples",
            sample.describe(only)
        )))
    }

    /// What stands beside a column of entries, where the user has called the columns in `labels` labels.
    fn place(&mut self, at: usize, labels: &[usize]) -> Place {
        let sample = &self.sample;
        let is_tally = TALLIES.has(sample.name(at));
        let before = at.checked_sub(1).filter(|before| !labels.contains(before) && sample.is_whole(*before));
        // A name such as `id` says that a column is not k. R calls the values that it has counted `x`.
        let may_hold_k =
            |&at: &usize| sample.names.get(at).is_none_or(|&name| name == "x" || !names_a_label(name));
        let named = sample.names.iter().position(|name| ORDERS.has(name)).filter(|&order| order != at);
        let order = named.or(before.filter(may_hold_k).filter(|_| is_tally));
        // Row names may be the values of a frequency table, or show that rows were left out.
        let are_telling_names = sample.has_row_names && (is_tally || !sample.counts_up(0));
        let suggests_k =
            |&at: &usize| (may_hold_k(&at) && sample.is_rising(at)) || (at == 0 && are_telling_names);
        if let (None, Some(before)) = (order, before.filter(suggests_k))
            && !counts_from(0, sample.column(before))
        {
            let name = sample.describe(before);
            self.notes.push(format!(
                "the entries were taken for k = 0, 1, 2, …, which is not what column {name} has"
            ));
        }
        let has_labels = labels.contains(&0) || self.looks_like_labels(0) || names_a_label(sample.name(0));
        Place { at, errors: None, order, has_labels: at > 0 && has_labels }
    }

    /// Refuses a first entry that may be the k of a `k,value` table, or a row's number.
    fn check_first_entry(&mut self, first: usize) -> Result<(), Error> {
        let sample = &self.sample;
        let name = sample.name(first);
        let is_named = !name.is_empty();
        let is_whole = sample.is_whole(first);
        let is_one_of_two = sample.width == first + 2;
        if is_named && (ORDERS.has(name) || (names_a_label(name) && (is_whole || sample.is_rising(first)))) {
            return Err(self.label_or_entry(first, "may number the rows"));
        }
        if sample.rows.len() > 1 && is_one_of_two && is_whole && TALLIES.has(sample.name(first + 1)) {
            return Err(self.label_or_entry(first, "may hold the values that were counted"));
        }
        let from_zero = counts_from(0, sample.column(first));
        let is_counting = from_zero || counts_from(1, sample.column(first));
        let enough = if is_named { 2 } else { 3 };
        if is_counting && sample.rows.len() >= enough && sample.is_rectangular() {
            let has_decimals =
                sample.rows.iter().flat_map(|row| row.iter()).any(|cell| cell.contains(['.', ',']));
            if from_zero || is_one_of_two || (is_whole && (has_decimals || is_named)) {
                return Err(self.label_or_entry(first, "counts the rows"));
            }
            if is_whole {
                let name = sample.describe(first);
                self.notes.push(format!(
                    "column {name} counts the rows, and was read as an entry; if not, pass --label {name}"
                ));
            }
        }
        // Several rows or a header would show whether `run 5` is a label.
        if let ([row], [], 1) = (&sample.rows[..], &sample.names[..], first)
            && let Some((_, last)) = row.get(0).rsplit_once(' ')
            && Kind::of(last) == Kind::Number
        {
            let label = quoted(row.get(0));
            self.notes
                .push(format!("{label} was taken for a label; if it ends in an entry, put = before that"));
        }
        Ok(())
    }

    /// Refuses rows that are labelled `m0`, `m1`, `m2`.
    fn refuse_transposed(&self) -> Result<(), Error> {
        let is_moment = |series: &Series| {
            ["m", "mu", "μ", "µ", "moment"].contains(&series.stem.trim_matches([' ', '_', '[']))
        };
        if Series::find(self.sample.column(0))
            .is_some_and(|series| series.starts_at_zero() && is_moment(&series))
        {
            return Err(Error::new(
                "the rows are labelled like moments, so the problems may run down the columns: \
                 pass --column to read one of those, or --label 1 to read the rows",
            ));
        }
        Ok(())
    }

    /// The refusal of a column that may or may not hold entries.
    fn label_or_entry(&self, at: usize, why: &str) -> Error {
        let sample = &self.sample;
        let name = sample.describe(at);
        let has_values = |&at: &usize| sample.count(at, Kind::Number) > 0 && !ERRORS.has(sample.name(at));
        let mut beside = (at + 1..sample.width).filter(has_values);
        let down = match beside.clone().find(|&at| TALLIES.has(sample.name(at))).or(beside.next()) {
            Some(values) => {
                format!("pass --column {} for one problem down a column,", sample.describe(values))
            }
            None if ORDERS.has(sample.name(at)) => {
                "for one problem, count how often each value from 0 comes and give those counts; or pass"
                    .into()
            }
            None => "pass".into(),
        };
        let has_two_columns = sample.width == 2 || (sample.width == 3 && sample.has_row_names);
        let or_points = if has_two_columns { OR_POINTS } else { "" };
        let flags = format!(
            "{down} --label {name} if it labels the rows, or --label none if it is an entry{or_points}"
        );
        self.doubt(at, why, &flags)
    }
}
