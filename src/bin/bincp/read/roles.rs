//! Which columns of a file of points hold the places, the weights and the labels.

use super::cell::{Kind, quoted};
use super::column::Place;
use super::error::Error;
use super::layout::{Layout, Sample, with_label_column};
use super::line::{Cells, Separator};
use super::names::{names_a_label, numbers_the_rows};
use super::notation::is_digits;
use super::source::Source;
use super::table::comment;

pub struct Roles {
    pub place: usize,
    pub weight: Option<usize>,
    pub labels: Vec<usize>,
    /// How many cells a line has.
    pub width: usize,
    /// The file is one line, and each cell that is no label is a sample.
    pub is_one_row: bool,
    /// Only its words say that the first column holds labels.
    pub has_text_labels: bool,
    /// Commas were taken for separators, and nothing shows that they are.
    pub may_have_decimal_commas: bool,
    /// The column of places, which tells a row whose label starts like a comment.
    pub layout: Layout,
}

/// What the two numbers of a line are called.
pub type Names = [&'static str; 2];

impl Roles {
    pub fn infer(source: &mut Source, [first_name, second_name]: Names) -> Result<Self, Error> {
        let rows = source.rows();
        let (options, mut notes) = (&source.options, Vec::new());
        // One name over two columns may be a title.
        let has_one_name =
            source.header.as_ref().is_some_and(|names| names.len() == 1) && usual_width(&rows) == 2;
        let header = (source.header.as_ref())
            .filter(|_| !has_one_name || rows.iter().all(|row| Kind::of(row.get(0)) == Kind::Text))
            .map(|names| with_label_column(names, &rows).unwrap_or(names.clone()));
        let sample = Sample::new(header.as_ref(), &rows);
        let width = match &header {
            Some(names) if options.column.is_none() => names.len(),
            names => usual_width(&rows).max(names.as_ref().map_or(0, Cells::len)),
        };

        let named = options.labels.iter().flatten().map(|name| sample.find(name, &mut notes));
        let mut labels = named.collect::<Result<Vec<_>, _>>()?;
        let may_infer = width > 1 && !labels.contains(&0) && options.labels != Some(Vec::new());
        let is_unnamed = header.as_ref().is_some_and(|names| names.get(0).is_empty());
        let is_word = |cell: &str| Kind::of(cell) == Kind::Text || comment(cell).is_some();
        let is_text = 2 * rows.iter().filter(|row| is_word(row.get(0))).count() > rows.len();
        labels.extend((may_infer && (is_unnamed || is_text)).then_some(0));

        let mut values = (0..width).filter(|at| !labels.contains(at));
        let (first, second, has_more) = (values.next(), values.next(), values.next().is_some());
        let is_one_line = rows.len() == 1 && header.is_none() && options.column.is_none();
        let (place, weight) = match (&options.column, first) {
            (Some(wanted), _) => pick(&sample, wanted, &mut notes)?,
            (None, None) => return Err(Error::new("every column is a label, so none holds the points")),
            (None, Some(first)) if !has_more || is_one_line => (first, second),
            (None, Some(_)) => {
                return Err(Error::new(format!(
                    "the table has {width} columns, {}: choose with --column {},{}{}",
                    sample.list(),
                    first_name.to_uppercase(),
                    second_name.to_uppercase(),
                    if first_name == "place" { ", or with --column NAME for samples" } else { "" }
                )));
            }
        };

        let may_have_decimal_commas = source.separator == Some(Separator::Comma)
            && (options.separator, options.decimal, &header) == (None, None, &None)
            && rows
                .iter()
                .all(|row| row.len() <= 2 && row.iter().skip(1).all(is_digits) && !row.get(0).contains('.'));
        if width == 2
            && weight.is_some()
            && header.is_none()
            && options.column.is_none()
            && first_name == "place"
        {
            let other = other_reading(&rows, has_one_name, may_have_decimal_commas);
            notes.extend(other.map(|other| format!("two cells were read as a place and a weight; {other}")));
        }
        if let Some(names) = header.as_ref().filter(|names| names.len() > 1 && !is_unnamed)
            && let Some(number) = names.iter().find(|name| Kind::of(name) == Kind::Number)
            && options.header.is_none()
        {
            notes.push(format!(
                "{} was taken for a column's name; pass --header no if it is data",
                quoted(number)
            ));
        }
        let has_text_labels = may_infer && is_text && !is_unnamed && options.column.is_none();
        let has_labels = place > 0
            && (labels.contains(&0) || header.as_ref().is_some_and(|names| names_a_label(names.get(0))));
        source.notes.append(&mut notes);
        source.header = header;
        Ok(Self {
            place,
            weight,
            labels,
            width,
            is_one_row: is_one_line && has_more,
            has_text_labels,
            may_have_decimal_commas,
            layout: Layout::Down(Place { at: place, errors: None, order: None, has_labels }),
        })
    }
}

/// What to do if two columns without names are no places and weights, where something suggests that.
fn other_reading(rows: &[&Cells], has_one_name: bool, may_have_decimal_commas: bool) -> Option<&'static str> {
    let is_fraction = |row: &&Cells| row.get(1).len() > 1 && row.get(1).starts_with('0');
    if may_have_decimal_commas && (has_one_name || rows.iter().any(is_fraction)) {
        Some("pass --decimal comma if each line is one number")
    } else if has_one_name && numbers_the_rows(rows) {
        Some("pass --label 1 if the first numbers the rows")
    } else {
        (rows.len() == 1).then_some("put them on two lines if they are samples")
    }
}

/// The number of cells that most rows have, and of two such numbers the earlier.
fn usual_width(rows: &[&Cells]) -> usize {
    let widths = rows.iter().map(|row| row.len());
    widths
        .clone()
        .rev()
        .max_by_key(|&width| widths.clone().filter(|&other| other == width).count())
        .unwrap_or(0)
}

/// The column that is wanted, or else the two that stand on either side of a comma.
fn pick(sample: &Sample, wanted: &str, notes: &mut Vec<String>) -> Result<(usize, Option<usize>), Error> {
    let mut picked = sample.find(wanted, notes).map(|place| (place, None));
    for (comma, _) in wanted.match_indices(',') {
        picked = picked.or_else(|_| {
            Ok((sample.find(&wanted[..comma], notes)?, Some(sample.find(&wanted[comma + 1..], notes)?)))
        });
    }
    match picked? {
        (place, Some(weight)) if place == weight => {
            Err(Error::new(format!("--column {} names one column twice", quoted(wanted))))
        }
        picked => Ok(picked),
    }
}
