//! The tables in an answer for a person, and how many digits they show.

use std::fmt::{self, Write};

use bincp::{Decomposition, Nearest, Recurrence};

use super::figure::{Figure, Real, brief};
use crate::answer::Answer;
use crate::args::{Form, Precision};
use crate::job::Job;
use crate::read::Row;

/// What the eye takes in at a glance. `--digits` asks for more.
pub const GLANCE_DIGITS: usize = 5;

/// How many digits to show.
#[derive(Clone, Copy)]
pub enum Show {
    Asked(Option<usize>),
    Glance(usize),
}

impl Show {
    pub fn new<T: Real>(job: &Job, answer: &Answer<T>) -> Self {
        if job.digits.is_some() || job.precision != Precision::Auto {
            return Self::Asked(job.digits);
        }
        Self::Glance(GLANCE_DIGITS).telling_apart(answer.terms().map_or(&[], Decomposition::nodes))
    }

    /// With enough digits that neighbours which differ do not print alike.
    pub fn telling_apart<T: Real>(self, numbers: &[T]) -> Self {
        let Self::Glance(least) = self else { return self };
        let tells = |&digits: &usize| {
            let text = |number| Figure(number, Some(digits - 1)).to_string();
            numbers.windows(2).all(|pair| pair[0] == pair[1] || text(&pair[0]) != text(&pair[1]))
        };
        (least..=f64::DIGITS as usize).step_by(2).find(tells).map_or(Self::Asked(None), Self::Glance)
    }

    pub fn number<T: Real>(&self, number: &T) -> String {
        match *self {
            Self::Asked(digits) => Figure(number, digits).to_string(),
            // The zero before the point takes a digit's place, which keeps a column of mixed sizes even.
            Self::Glance(digits) => {
                let is_below_one = number.clone().into().to_f64().abs() < 1.0;
                Figure(number, Some(digits - usize::from(is_below_one))).to_string()
            }
        }
    }

    fn column<'n, T: Real>(&self, name: &'static str, numbers: impl IntoIterator<Item = &'n T>) -> Column {
        Column { name, cells: numbers.into_iter().map(|number| self.number(number)).collect() }
    }
}

pub struct Column {
    name: &'static str,
    pub cells: Vec<String>,
}

pub fn term_table<T: Real>(job: &Job, show: &Show, terms: &Decomposition<T>) -> Vec<Column> {
    let (nodes, weights) = (terms.nodes(), terms.weights());
    let coordinate = |name, at: usize| show.column(name, terms.vectors().iter().map(|vector| &vector[at]));
    match job.form {
        Form::Entries => vec![
            coordinate("α", 0),
            coordinate("β", 1),
            show.column("node", nodes),
            show.column("weight", weights),
        ],
        Form::Counts => vec![
            show.column("chance", nodes),
            show.column("share", &shares(weights)),
            show.column("count", weights),
        ],
        Form::Moments => vec![show.column("node", nodes), show.column("weight", weights)],
    }
}

/// Each weight's part of the total. They are scaled by the largest first, since the total may overflow.
fn shares<T: Real>(weights: &[T]) -> Vec<T> {
    let Some(largest) = weights.iter().reduce(|a, b| if b > a { b } else { a }) else { return Vec::new() };
    let scaled = weights.iter().map(|weight| weight.clone() / largest.clone());
    let total = scaled.clone().reduce(|a, b| a + b);
    scaled.zip(std::iter::repeat(total).flatten()).map(|(weight, total)| weight / total).collect()
}

pub fn entry_table<T: Real>(show: &Show, row: &Row, nearest: &Nearest<T>) -> Vec<Column> {
    let digits = if let Show::Glance(digits) | Show::Asked(Some(digits)) = show {
        *digits
    } else {
        f64::DIGITS as usize
    };
    let given = row.entries().unwrap_or_default().iter().map(|entry| brief(entry, digits)).collect();
    vec![
        index(nearest.entries().len()),
        Column { name: "given", cells: given },
        show.column("nearest", nearest.entries()),
    ]
}

pub fn recurrence_table<T: Real>(show: &Show, recurrence: &Recurrence<T>) -> Vec<Column> {
    let mut columns = vec![show.column("alpha", recurrence.alpha()), show.column("beta", recurrence.beta())];
    // These two are numbered from 1.
    for (name, values) in [("zeta", recurrence.zeta()), ("canonical", recurrence.canonical())] {
        if !values.is_empty() {
            let mut column = show.column(name, values);
            column.cells.insert(0, String::new());
            columns.push(column);
        }
    }
    columns.insert(0, index(columns.iter().map(|column| column.cells.len()).max().unwrap_or(0)));
    columns
}

fn index(length: usize) -> Column {
    Column { name: "k", cells: (0..length).map(|k| k.to_string()).collect() }
}

pub fn write_table(out: &mut String, columns: &[Column]) -> fmt::Result {
    let width = |(at, column): (usize, &Column)| {
        let longest = column.cells.iter().map(String::len).fold(column.name.chars().count(), usize::max);
        (longest + 2).max((8 + at).min(10))
    };
    let widths: Vec<usize> = columns.iter().enumerate().map(width).collect();
    let height = columns.iter().map(|column| column.cells.len()).max().unwrap_or(0);
    for line in 0..=height {
        out.push('\n');
        for (column, width) in columns.iter().zip(&widths) {
            let cell =
                line.checked_sub(1).map_or(column.name, |at| column.cells.get(at).map_or("", String::as_str));
            // A format string's width has 16 bits, and a number may be longer.
            out.extend(std::iter::repeat_n(' ', width - cell.chars().count()));
            out.push_str(cell);
        }
        out.truncate(out.trim_end_matches(' ').len());
    }
    out.write_char('\n')
}
